"""From the codes in a PDF's strings to glyphs, their widths and their characters."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

from fontTools import agl
from fontTools.encodings.MacRoman import MacRoman
from fontTools.encodings.StandardEncoding import StandardEncoding

from ....base.errors import Refusal
from ....geometry.curves.drawn import Curves
from ... import limits
from .cmaps import CMap
from .document import Document, Object, floats, get, items, matrix, resolved
from .font_files import SYMBOL, FontFile, Outline, font_file

WINDOWS = [agl.UV2AGL.get(ord(bytes([code]).decode("cp1252", "replace")), ".notdef") for code in range(256)]
WINDOWS[0xA0], WINDOWS[0xAD] = "space", "hyphen"
WINDOWS[0xB2], WINDOWS[0xB3], WINDOWS[0xB9] = "twosuperior", "threesuperior", "onesuperior"
ENCODINGS = {"/WinAnsiEncoding": WINDOWS, "/MacRomanEncoding": MacRoman, "/StandardEncoding": StandardEncoding}
SYMBOLIC = 4


class Glyph(NamedTuple):
    character: str
    advance: float  # in ems, along the line; downwards, it is negative
    origin: complex = 0j  # the point of the glyph that is set on a vertical line
    curves: Curves | None = None  # in ems; None if the file does not hold them
    procedure: Object = None  # a Type 3 glyph is a little page of its own
    is_word_space: bool = False


class Font:
    """A font's dictionary. With None for that, every glyph is missing."""

    def __init__(self, font: Object, document: Document, tally: limits.Tally) -> None:
        self._font, self._document, self._tally = font, document, tally
        is_composite = get(font, "/Subtype") == "/Type0"
        self._cmap = CMap(get(font, "/Encoding"), document, tally) if is_composite else None
        self._face = next(iter(items(get(font, "/DescendantFonts"))), font)
        self._glyphs: dict[bytes, Glyph] = {}
        self._metric_arrays = {key: items(get(self._face, key)) for key in ("/W", "/W2")}
        self.matrix = matrix(get(font, "/FontMatrix", default=[0.001, 0, 0, 0.001, 0, 0]))
        self.resources = get(font, "/Resources")
        self.is_vertical = bool(self._cmap and self._cmap.is_vertical)

    def glyphs(self, text: bytes) -> Iterator[Glyph]:
        for code in self._cmap.codes(text) if self._cmap else (text[at : at + 1] for at in range(len(text))):
            if code not in self._glyphs:
                number = int.from_bytes(code, "big")
                glyph = self._composite_glyph(number, self._cmap.cid(number)) if self._cmap else self._glyph(number)
                self._glyphs[code] = glyph._replace(is_word_space=code == b" ")
            yield self._glyphs[code]

    def _glyph(self, code: int) -> Glyph:
        """The glyph of a simple font, in which a code is one byte."""
        widths, index = get(self._font, "/Widths", default=[]), code - int(get(self._font, "/FirstChar", default=0))
        missing = get(self._font, "/FontDescriptor", "/MissingWidth", default=0 if widths else 500)
        width = float(resolved(widths[index] if 0 <= index < len(widths) else missing) or 0)
        name = self._names.get(code, "")
        character = self._to_unicode.characters(code) or agl.toUnicode(name or StandardEncoding[code])
        glyph = Glyph(character, width * self.matrix.x.real)
        if get(self._font, "/Subtype") == "/Type3":
            return glyph._replace(procedure=get(self._font, "/CharProcs", "/" + name))
        if outline := self._outline(lambda file: self._number(file, code, name)):
            return glyph._replace(curves=outline.curves, advance=glyph.advance if widths else outline.advance)
        return glyph

    def _number(self, file: FontFile, code: int, name: str) -> int:
        """Finds a code's glyph. TrueType fonts are embedded in many ways, so each is tried in the format's order."""
        if not file.maps:
            return file.by_name(name) if name else file.by_code(code)
        is_symbolic = int(get(self._face, "/FontDescriptor", "/Flags", default=0)) & SYMBOLIC
        is_true_type = get(self._font, "/Subtype") == "/TrueType"
        if not name or (is_symbolic and is_true_type and (SYMBOL in file.maps or not file.has_unicode)):
            return file.by_code(code) or file.by_name(name or StandardEncoding[code]) or file.by_character(code)
        meant = self._to_unicode.characters(code)
        found = file.by_name(name) or (file.by_character(ord(meant)) if len(meant) == 1 else 0)
        return found or (file.by_code(code) if is_true_type else 0)

    def _composite_glyph(self, code: int, cid: int) -> Glyph:
        width = (self._metrics("/W", 1, cid) or floats(get(self._face, "/DW", default=1000)))[0]
        advance, origin = width, 0j
        if self.is_vertical:
            top, usual = floats(get(self._face, "/DW2", default=[880, -1000]))
            advance, x, y = self._metrics("/W2", 3, cid) or (usual, width / 2, top)
            origin = complex(x, y)
        table, mapped = get(self._face, "/CIDToGIDMap"), cid
        if hasattr(table, "get_data"):
            mapped = int.from_bytes(self._document.data(table)[2 * cid : 2 * cid + 2], "big")
        outline = self._outline(lambda file: file.by_cid(mapped))
        return Glyph(
            self._to_unicode.characters(code), advance / 1000, origin / 1000, outline.curves if outline else None
        )

    def _metrics(self, key: str, size: int, cid: int) -> list[float]:
        """The `size` numbers that the array W or W2 has for a CID, or none."""
        entries, at = self._metric_arrays[key], 0
        while at + 1 < len(entries):
            self._tally.add(words=1)
            first, second = entries[at : at + 2]
            if isinstance(second, list) and 0 <= cid - first < len(second) // size:
                return floats(second[int(cid - first) * size :][:size])
            if not isinstance(second, list) and first <= cid <= second:
                return floats(entries[at + 2 : at + 2 + size])
            at += 2 if isinstance(second, list) else 2 + size
        return []

    def _outline(self, find: Callable[[FontFile], int]) -> Outline | None:
        file = self._file
        with _unless_damaged():
            if file and (number := find(file)):
                return file.outline(number)
        return None

    @cached_property
    def _file(self) -> FontFile | None:
        streams = [get(self._face, "/FontDescriptor", key) for key in ("/FontFile", "/FontFile2", "/FontFile3")]
        stream = next((stream for stream in streams if stream is not None), None)
        if stream is None:
            return None
        data = self._document.data(stream)
        with _unless_damaged():
            return font_file(data) if data else None
        return None

    @cached_property
    def _names(self) -> dict[int, str]:
        """The glyph's name for each code that the PDF's encoding covers."""
        encoding = get(self._font, "/Encoding")
        base = encoding if isinstance(encoding, str) else get(encoding, "/BaseEncoding")
        names, code = dict(enumerate(ENCODINGS.get(base, ()))), 0
        for entry in items(get(encoding, "/Differences")):
            if isinstance(entry, str):
                names[code] = entry[1:]
            code = code + 1 if isinstance(entry, str) else int(entry)
        return names

    @cached_property
    def _to_unicode(self) -> CMap:
        return CMap(get(self._font, "/ToUnicode"), self._document, self._tally)


@contextmanager
def _unless_damaged() -> Iterator[None]:
    """fontTools meets damage with errors of every kind. The glyphs that it costs are reported as missing."""
    try:
        yield
    except (Refusal, MemoryError):
        raise
    except Exception:
        pass
