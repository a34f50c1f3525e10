"""Reads an embedded TrueType font one glyph and one character at a time.

Embedding cuts tables short and leaves others out, which fontTools refuses in a whole font; it only decodes the glyphs.
"""

import struct
from collections.abc import Mapping
from typing import Any

import numpy as np
from fontTools.ttLib.standardGlyphOrder import standardGlyphOrder
from fontTools.ttLib.tables._g_l_y_f import USE_MY_METRICS, Glyph, table__g_l_y_f

from ... import limits

SIGNATURES = (b"\0\1\0\0", b"true", b"OTTO", b"ttcf")


def _number(data: bytes, at: int, size: int = 2, signed: bool = False) -> int:
    """Reads a whole number, which is 0 beyond the end."""
    return int.from_bytes(data[at : at + size].ljust(size, b"\0"), "big", signed=signed)


def tables_of(font: bytes) -> dict[bytes, bytes]:
    """The tables that are needed, by their tags."""
    start = _number(font, 12, 4) if font[:4] == b"ttcf" else 0
    places: dict[bytes, slice] = {}
    for at in range(start + 12, min(start + 12 + 16 * _number(font, start + 4), len(font) - 15), 16):
        tag, _checksum, offset, length = struct.unpack_from(">4s3I", font, at)
        places.setdefault(tag, slice(offset, offset + length))
    needed = (b"head", b"hhea", b"hmtx", b"loca", b"glyf", b"cmap", b"post", b"CFF ")
    return {tag: font[places[tag]] if tag in places else b"" for tag in needed}


class CharacterMap:
    """One subtable of `cmap`."""

    def __init__(self, table: bytes = b"", start: int = 0) -> None:
        self._table, self._start = table, start

    def __bool__(self) -> bool:
        return bool(self._table)

    def glyph(self, code: int) -> int:
        """The glyph's number, or 0."""
        table, start = self._table, self._start
        match _number(table, start) if table else None:
            case 0 if code < 256:
                return _number(table, start + 6 + code, 1)
            case 4:
                size = _number(table, start + 6) // 2 * 2
                ends = np.frombuffer(table[start + 14 : start + 14 + size].ljust(size, b"\0"), ">u2")
                for segment in np.flatnonzero(ends >= code)[:1].tolist():
                    at = start + 16 + 2 * segment
                    first, delta, offset = (_number(table, at + size * column) for column in (1, 2, 3))
                    found = _number(table, at + 3 * size + offset + 2 * (code - first)) if offset else code
                    return (found + delta) % 65536 if code >= first and (found or not offset) else 0
            case 6 if 0 <= code - _number(table, start + 6) < _number(table, start + 8):
                return _number(table, start + 10 + 2 * (code - _number(table, start + 6)))
            case 12:
                count = min(_number(table, start + 12, 4), (len(table) - start - 16) // 12)
                groups = np.frombuffer(table, ">u4", 3 * count, start + 16).reshape(-1, 3)
                for first, _last, found in groups[(groups[:, 0] <= code) & (code <= groups[:, 1])][:1].tolist():
                    return int(found + code - first)
        return 0


def character_maps(table: bytes) -> dict[tuple[int, int], CharacterMap]:
    """The subtables of `cmap`, by their platform and encoding."""
    records = range(4, 4 + 8 * min(_number(table, 2), 50), 8)
    return {
        (_number(table, at), _number(table, at + 2)): CharacterMap(table, _number(table, at + 4, 4)) for at in records
    }


def glyph_numbers(post: bytes) -> dict[str, int]:
    """Each glyph's number by its name in `post`."""
    if _number(post, 0) == 1:
        return {name: number for number, name in enumerate(standardGlyphOrder)}
    count = _number(post, 32) if _number(post, 0, 4) == 0x20000 else 0
    names, at = list(standardGlyphOrder), 34 + 2 * count
    while count and at < len(post) and len(names) < 65536:
        names.append(post[at + 1 : at + 1 + post[at]].decode("latin-1"))
        at += 1 + post[at]
    indices = np.frombuffer(post[34 : 34 + 2 * count].ljust(2 * count, b"\0"), ">u2").tolist()
    return {names[index]: number for number, index in enumerate(indices) if index < len(names)}


class Outlines(table__g_l_y_f):  # type: ignore[misc]
    """A `glyf` table that finds each glyph only when it is asked for, with numbers for names."""

    def __init__(self, tables: Mapping[bytes, bytes]) -> None:
        super().__init__("glyf")
        self._tables = tables
        self._place_size = 4 if _number(tables[b"head"], 50) else 2
        self.count = len(tables[b"loca"]) // self._place_size - 1
        self.units_per_em = _number(tables[b"head"], 18)

    def getGlyphName(self, number: int) -> int:  # noqa: N802
        return number

    def __getitem__(self, number: int) -> Any:
        size = self._place_size
        start, end = (_number(self._tables[b"loca"], size * at, size) * 4 // size for at in (number, number + 1))
        glyph = Glyph(self._tables[b"glyf"][start : end if end >= start else start + 65536])
        glyph.expand(self)
        return glyph

    def advance(self, number: int) -> int:
        """The glyph's width. The last in `hmtx` serves all glyphs after it."""
        return _number(self._tables[b"hmtx"], 4 * max(min(number, _number(self._tables[b"hhea"], 34) - 1), 0))

    def draw(self, number: int, pen: Any) -> None:
        """Draws a glyph with its components in place, at the left side bearing that `hmtx` gives it."""
        glyph = self[number]
        if not glyph.numberOfContours:
            return
        self._count_nodes(glyph, limits.Tally())
        whole = Glyph()
        whole.coordinates, whole.endPtsOfContours, whole.flags = glyph.getCoordinates(self)
        whole.numberOfContours = len(whole.endPtsOfContours)
        whole.flags = bytearray(flag & 1 for flag in whole.flags)  # the other bits are reserved, and may be rubbish
        bearers = [part.glyphName for part in getattr(glyph, "components", ()) if part.flags & USE_MY_METRICS]
        whole.draw(pen, self, self._shift(bearers[-1] if bearers else number))

    def _shift(self, number: int) -> int:
        """How far a glyph's left side bearing lies from its own left edge. 0 if `hmtx` stops short of it."""
        metrics, wide = self._tables[b"hmtx"], _number(self._tables[b"hhea"], 34)
        at = 4 * number + 2 if number < wide else 2 * (wide + number)
        if not wide or at + 2 > len(metrics):
            return 0
        return _number(metrics, at, signed=True) - int(getattr(self[number], "xMin", 0))

    def _count_nodes(self, glyph: Any, tally: limits.Tally) -> None:
        """Holds a glyph to the limit before it is put together, since components may multiply each other."""
        tally.add(nodes=len(getattr(glyph, "coordinates", ())))
        for component in getattr(glyph, "components", ()):
            self._count_nodes(self[component.glyphName], tally)
