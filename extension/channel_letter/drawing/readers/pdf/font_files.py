"""The font programs that a PDF embeds: TrueType, CFF and Type 1, through fontTools."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

from fontTools import agl, cffLib, t1Lib
from fontTools.encodings.MacRoman import MacRoman
from fontTools.encodings.StandardEncoding import StandardEncoding
from fontTools.ttLib import TTFont

from ....geometry.curves.drawn import Affine, scaling
from .document import matrix


@dataclass
class FontFile:
    glyphs: Any  # by name
    to_em: Callable[[str], Affine]
    order: list[str]
    own_encoding: Mapping[int, str] = field(default_factory=dict)  # from a code
    by_unicode: Mapping[int, str] = field(default_factory=dict)
    by_mac_code: Mapping[int, str] = field(default_factory=dict)
    is_keyed_by_cid: bool = False

    def named(self, name: str) -> str | None:
        """The glyph that an encoding's name stands for."""
        character = agl.toUnicode(name)
        if len(character) == 1 and ord(character) in self.by_unicode:
            return self.by_unicode[ord(character)]
        if name in MacRoman and MacRoman.index(name) in self.by_mac_code:
            return self.by_mac_code[MacRoman.index(name)]
        return name if name in self.glyphs else None

    def numbered(self, number: int) -> str | None:
        if self.is_keyed_by_cid:
            return f"cid{number:05d}" if f"cid{number:05d}" in self.glyphs else None
        return self.order[number] if 0 < number < len(self.order) else None


def font_file(data: bytes) -> FontFile:
    """Its first bytes tell its kind; the PDF's own word for that is often wrong."""
    if data[:4] in (b"\0\1\0\0", b"true", b"OTTO"):
        return _open_type(TTFont(BytesIO(data)))
    if data[:1] == b"\1":
        fonts = cffLib.CFFFontSet()
        fonts.decompile(BytesIO(data), None)
        return _compact(fonts.topDictIndex[0])
    return _type_1(data)


def _open_type(font: Any) -> FontFile:
    if "CFF " in font:
        return _compact(font["CFF "].cff.topDictIndex[0])
    try:
        order = font.getGlyphOrder()
    except Exception:  # a subset's table of names is often cut short
        order = [f"glyph{number}" for number in range(font["maxp"].numGlyphs)]
        font.setGlyphOrder(order)
    maps: dict[tuple[int, int], Mapping[int, str]] = {}
    with suppress(Exception):  # a CID font has no need of one
        maps = {(table.platformID, table.platEncID): table.cmap for table in font["cmap"].tables}
    by_unicode = maps.get((3, 1)) or next((cmap for (platform, _id), cmap in maps.items() if platform == 0), {})
    own = {code % 256: name for code, name in maps.get((3, 0), {}).items()} or maps.get((1, 0)) or by_unicode
    to_em = scaling(1 / font["head"].unitsPerEm)
    return FontFile(font.getGlyphSet(), lambda name: to_em, order, own, by_unicode, maps.get((1, 0), {}))


def _compact(top: Any) -> FontFile:
    glyphs, is_cid = top.CharStrings, hasattr(top, "ROS")

    def to_em(name: str) -> Affine:
        inner = top.FDArray[glyphs.getItemAndSelector(name)[1] or 0].rawDict.get("FontMatrix") if is_cid else None
        if not inner:
            return matrix(list(top.FontMatrix))
        return matrix(top.rawDict.get("FontMatrix")) @ matrix(list(inner))

    encoding = [] if is_cid else StandardEncoding if isinstance(top.Encoding, str) else top.Encoding
    return FontFile(glyphs, to_em, top.charset, dict(enumerate(encoding)), is_keyed_by_cid=is_cid)


def _type_1(data: bytes) -> FontFile:
    if data[:1] == b"\x80":  # in the segments of a .pfb file
        segments, at = [], 0
        while data[at : at + 2] in (b"\x80\1", b"\x80\2"):
            end = at + 6 + int.from_bytes(data[at + 2 : at + 6], "little")
            segments.append(data[at + 6 : end])
            at = end
        data = b"".join(segments)
    if b"cleartomark" not in data[-1000:]:  # a PDF may leave the trailer out, and fontTools looks for it
        data += b"\n" + (b"0" * 64 + b"\n") * 8 + b"cleartomark\n"
    font = t1Lib.T1Font.__new__(t1Lib.T1Font)  # its constructor only opens a file by name
    font.data, font.encoding = data, "latin-1"
    to_em = matrix(list(font["FontMatrix"]))
    return FontFile(font.getGlyphSet(), lambda name: to_em, [], dict(enumerate(font["Encoding"])))
