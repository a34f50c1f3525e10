"""The font programs that a PDF embeds, TrueType, CFF and Type 1, with their glyphs by number."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from io import BytesIO
from typing import Any, NamedTuple

from fontTools import agl, cffLib
from fontTools.encodings.MacRoman import MacRoman
from fontTools.encodings.StandardEncoding import StandardEncoding

from ....geometry.curves.drawn import Affine, Curves, scaling
from ..glyphs import drawn_curves, glyph_curves
from . import truetype
from .document import matrix
from .truetype import CharacterMap
from .type1 import read_type1

SYMBOL, MACINTOSH = (3, 0), (1, 0)
UNICODE = ((3, 1), (3, 10), (0, 4), (0, 3), (0, 2), (0, 1), (0, 0))
SYMBOL_PAGES = (0xF000, 0, 0xF100, 0xF200)  # where a symbol cmap may keep its 256 codes


class Outline(NamedTuple):
    """A glyph, in ems."""

    curves: Curves
    advance: float


@dataclass
class FontFile:
    """Its look-ups give a glyph's number, or 0 for none: the glyph that stands for a missing one."""

    count: int
    outline: Callable[[int], Outline]
    numbers: Mapping[str, int] = field(default_factory=dict)  # by the glyph's name
    own_encoding: Mapping[int, str] = field(default_factory=dict)
    maps: Mapping[tuple[int, int], CharacterMap] = field(default_factory=dict)
    is_keyed_by_cid: bool = False

    def by_code(self, code: int) -> int:
        """Looks a code up in the font's own encoding."""
        tries = [(SYMBOL, page + code) for page in SYMBOL_PAGES] + [(MACINTOSH, code)]
        return self._first(tries) or self.numbers.get(self.own_encoding.get(code, ""), 0)

    def by_name(self, name: str) -> int:
        """Looks up a name from the PDF's encoding. A PostScript font goes by names first, and TrueType last."""
        own, character = self.numbers.get(name, 0), agl.toUnicode(name)
        if own and self.own_encoding:
            return own
        found = self.by_character(ord(character)) if len(character) == 1 else 0
        return found or self._first([(MACINTOSH, MacRoman.index(name))] if name in MacRoman else []) or own

    def by_character(self, point: int) -> int:
        named = (self.numbers.get(name, 0) for name in (agl.UV2AGL.get(point, ""), f"uni{point:04X}"))
        return self._first([(kind, point) for kind in UNICODE]) or max(named)

    def by_cid(self, cid: int) -> int:
        return self.numbers.get(f"cid{cid:05d}", 0) if self.is_keyed_by_cid else cid if 0 < cid < self.count else 0

    @property
    def has_unicode(self) -> bool:
        return any(kind in self.maps for kind in UNICODE)

    def _first(self, tries: list[tuple[tuple[int, int], int]]) -> int:
        found = (self.maps[kind].glyph(code) for kind, code in tries if kind in self.maps)
        return next((number for number in found if 0 < number < self.count), 0)


def font_file(data: bytes) -> FontFile:
    """Reads a font of the kind that its first bytes tell; the PDF's own word for that is often wrong."""
    if data[:4] in truetype.SIGNATURES:
        return _open_type(truetype.tables_of(data))
    return _compact(data) if data[:1] == b"\1" else _type_1(data)


def _open_type(tables: dict[bytes, bytes]) -> FontFile:
    if tables[b"CFF "]:
        font = _compact(tables[b"CFF "])
    else:
        outlines = truetype.Outlines(tables)
        to_em = scaling(1 / outlines.units_per_em)
        font = FontFile(
            outlines.count,
            lambda number: _in_ems(drawn_curves(partial(outlines.draw, number)), outlines.advance(number), to_em),
            truetype.glyph_numbers(tables[b"post"]),
        )
    font.maps = truetype.character_maps(tables[b"cmap"])
    return font


def _compact(data: bytes) -> FontFile:
    fonts = cffLib.CFFFontSet()
    fonts.decompile(BytesIO(data), None)
    top = fonts.topDictIndex[0]
    is_cid = "ROS" in top.rawDict
    if is_cid and top.rawDict.get("charset", 0) <= 2:  # each glyph's CID is its number
        top.charset = [f"cid{number:05d}" for number in range(top.numGlyphs)]
    top.rawDict.setdefault("charset", 0)  # the format's defaults, which fontTools lacks
    for face in top.FDArray if is_cid else [top]:
        face.rawDict.setdefault("Private", (0, 0))
    glyphs, names = top.CharStrings, top.charset

    def outline(number: int) -> Outline:
        face = top.FDArray[glyphs.getItemAndSelector(names[number])[1] or 0] if is_cid else None
        inner = face and face.rawDict.get("FontMatrix")
        to_em = matrix(top.rawDict.get("FontMatrix")) @ matrix(list(inner)) if inner else matrix(list(top.FontMatrix))
        return _in_ems(glyph_curves(glyphs, names[number]), glyphs[names[number]].width, to_em)

    encoding: Any = StandardEncoding
    with suppress(Exception):  # most PDFs give an encoding of their own
        encoding = StandardEncoding if is_cid or isinstance(top.Encoding, str) else top.Encoding
    numbers = {name: number for number, name in enumerate(names)}
    return FontFile(len(names), outline, numbers, dict(enumerate(encoding)), is_keyed_by_cid=is_cid)


def _type_1(data: bytes) -> FontFile:
    font = read_type1(data)
    names, to_em = [".notdef", *(name for name in font.glyphs if name != ".notdef")], matrix(font.matrix)
    return FontFile(
        len(names),
        lambda number: _in_ems(glyph_curves(font.glyphs, names[number]), font.glyphs[names[number]].width, to_em),
        {name: number for number, name in enumerate(names)},
        font.encoding or dict(enumerate(StandardEncoding)),
    )


def _in_ems(curves: Curves, advance: float | None, to_em: Affine) -> Outline:
    return Outline(curves.mapped(to_em), (advance or 0) * to_em.x.real)
