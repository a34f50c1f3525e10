"""From the codes in a PDF's strings to glyphs, their widths and their characters."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from fontTools import agl
from fontTools.encodings.MacRoman import MacRoman
from fontTools.encodings.StandardEncoding import StandardEncoding

from ....base.errors import Refusal
from ....geometry.curves.drawn import Curves
from ... import limits
from ..glyphs import glyph_curves
from .document import Document, Object, floats, get, items, matrix
from .font_files import FontFile, font_file
from .tokens import operations

WINDOWS = [agl.UV2AGL.get(ord(bytes([code]).decode("cp1252", "replace")), ".notdef") for code in range(256)]
ENCODINGS = {"/WinAnsiEncoding": WINDOWS, "/MacRomanEncoding": MacRoman, "/StandardEncoding": StandardEncoding}
SYMBOLIC = 4


class Glyph(NamedTuple):
    character: str
    width: float  # in ems
    curves: Curves | None = None  # in ems; None if the file does not hold them
    procedure: Object = None  # a Type 3 glyph is a little page of its own
    is_word_space: bool = False


class Font:
    def __init__(self, font: Object, document: Document, tally: limits.Tally) -> None:
        self._font, self._document, self._tally = font, document, tally
        self._is_composite = get(font, "/Subtype") == "/Type0"
        self._face = items(get(font, "/DescendantFonts"))[0] if self._is_composite else font
        self._glyphs: dict[int, Glyph] = {}
        self.name = re.sub(r"^/([A-Z]{6}\+)?", "", str(get(font, "/BaseFont", default="?")))
        self.matrix = matrix(get(font, "/FontMatrix", default=[0.001, 0, 0, 0.001, 0, 0]))
        self.resources = get(font, "/Resources")
        self.is_vertical = self._is_composite and get(font, "/Encoding") == "/Identity-V"

    def glyphs(self, text: bytes) -> Iterator[Glyph]:
        step = self._cids[0] if self._is_composite else 1
        for at in range(0, len(text), step):
            code = int.from_bytes(text[at : at + step], "big")
            if code not in self._glyphs:
                self._glyphs[code] = self._glyph(code)._replace(is_word_space=step == 1 and code == 32)
            yield self._glyphs[code]

    def _glyph(self, code: int) -> Glyph:
        if self._is_composite:
            cid = code if self._cids[1] is None else self._cids[1].get(code, -1)
            width, name = self._cid_width(cid), ""
        else:
            widths, index = get(self._font, "/Widths", default=[]), code - int(get(self._font, "/FirstChar", default=0))
            missing = get(self._font, "/FontDescriptor", "/MissingWidth", default=0 if widths else 500)
            width, name = floats([widths[index] if 0 <= index < len(widths) else missing])[0], self._names.get(code, "")
        fallback = "" if self._is_composite else agl.toUnicode(name or StandardEncoding[code])
        glyph = Glyph(self._characters.get(code, fallback), width * self.matrix.x.real)
        if get(self._font, "/Subtype") == "/Type3":
            return glyph._replace(procedure=get(self._font, "/CharProcs", "/" + name))
        if self._file is None:
            return glyph
        try:
            found = self._numbered(self._file, cid) if self._is_composite else self._named(self._file, code, name)
            if not found or found == ".notdef":
                return glyph
            return glyph._replace(curves=glyph_curves(self._file.glyphs, found).mapped(self._file.to_em(found)))
        except (Refusal, MemoryError):
            raise
        except Exception:  # fontTools meets a damaged glyph with errors of every kind; it is reported as missing
            return glyph

    def _named(self, file: FontFile, code: int, name: str) -> str | None:
        is_symbolic = int(get(self._face, "/FontDescriptor", "/Flags", default=0)) & SYMBOLIC
        if not name or (is_symbolic and get(self._font, "/Subtype") == "/TrueType" and not file.by_unicode):
            return file.own_encoding.get(code) or file.named(name or StandardEncoding[code])
        return file.named(name) or (file.own_encoding.get(code) if get(self._font, "/Subtype") == "/TrueType" else None)

    def _numbered(self, file: FontFile, cid: int) -> str | None:
        table = get(self._face, "/CIDToGIDMap")
        if hasattr(table, "get_data") and cid >= 0:
            cid = int.from_bytes(self._document.data(table)[2 * cid : 2 * cid + 2], "big")
        return file.numbered(cid)

    def _cid_width(self, cid: int) -> float:
        entries, at = self._cid_widths, 0
        while at + 1 < len(entries):
            self._tally.add(words=1)
            first, second = int(entries[at]), entries[at + 1]
            if isinstance(second, list) and 0 <= cid - first < len(second):
                return floats([second[cid - first]])[0]
            if not isinstance(second, list) and first <= cid <= second:
                return float(entries[at + 2])
            at += 2 if isinstance(second, list) else 3
        return float(get(self._face, "/DW", default=1000))

    @cached_property
    def _cid_widths(self) -> list[Object]:
        return items(get(self._face, "/W"))

    @cached_property
    def _file(self) -> FontFile | None:
        streams = [get(self._face, "/FontDescriptor", key) for key in ("/FontFile", "/FontFile2", "/FontFile3")]
        stream = next((stream for stream in streams if stream is not None), None)
        if stream is None:
            return None
        data = self._document.data(stream)
        try:
            return font_file(data)
        except (Refusal, MemoryError):
            raise
        except Exception:
            return None

    @cached_property
    def _names(self) -> dict[int, str]:
        encoding = get(self._font, "/Encoding")
        base = encoding if isinstance(encoding, str) else get(encoding, "/BaseEncoding")
        names, code = dict(enumerate(ENCODINGS.get(base, ()))), 0
        for entry in items(get(encoding, "/Differences")):
            if isinstance(entry, str):
                names[code] = entry[1:]
            code = code + 1 if isinstance(entry, str) else int(entry)
        return names

    @cached_property
    def _cids(self) -> tuple[int, dict[int, int] | None]:
        """The bytes in a code, and each code's CID unless they are the same. The named Asian maps are not known."""
        encoding = get(self._font, "/Encoding")
        if not hasattr(encoding, "get_data"):
            return 2, None if str(encoding).startswith("/Identity") else {}
        ranges = list(self._ranges(encoding, "cid"))
        cids = {code: int(target) + step for _size, codes, target in ranges for step, code in enumerate(codes)}
        return max((size for size, _codes, _target in ranges), default=2) or 2, cids

    @cached_property
    def _characters(self) -> dict[int, str]:
        stream, characters = get(self._font, "/ToUnicode"), {}
        try:
            for _size, codes, target in self._ranges(stream, "bf") if hasattr(stream, "get_data") else ():
                for step, code in enumerate(codes):
                    text = (target[step] if isinstance(target, list) else target)[:20].decode("utf-16-be", "ignore")
                    characters[code] = text if isinstance(target, list) else text[:-1] + chr(ord(text[-1]) + step)
        except (ValueError, LookupError, TypeError, AttributeError):
            pass  # they only name the letters
        return characters

    def _ranges(self, stream: Object, kind: str) -> Iterator[tuple[int, range, Object]]:
        """Of a CMap: the bytes in a code, a run of codes, and what the first stands for."""
        for operator, operands in operations(self._document.data(stream), self._tally):
            size = {f"end{kind}char": 2, f"end{kind}range": 3}.get(operator)
            for at in range(0, len(operands) - size + 1, size) if size else ():
                assert size
                first, last = (int.from_bytes(operands[index][:2], "big") for index in (at, at + size - 2))
                self._tally.add(words=max(last - first, 0))
                yield len(operands[at]), range(first, last + 1), operands[at + size - 1]
