"""The fonts that an SVG carries in itself, which Inkscape does not use: SVG fonts, and web fonts as data."""

import base64
import re
from collections.abc import Callable
from contextlib import suppress
from io import BytesIO
from typing import Any, NamedTuple

from ....base.errors import Refusal
from ....geometry.curves.drawn import Curves, scaling
from ... import limits
from .markup import Element, tag_of
from .paths import path_curves
from .styles import Style

FONT_FACE = re.compile(r"@font-face\s*\{([^{}]*)\}", re.IGNORECASE)
DATA = re.compile(r"base64,([\w+/=\s]+)")
MOST_FACES = 100
LONGEST_LIGATURE = 3


class Glyph(NamedTuple):
    text: str
    curves: Curves  # in ems, with y up
    advance: float


class Face(NamedTuple):
    weight: float
    is_italic: bool
    glyph: Callable[[str], Glyph | None]  # for a character or a ligature
    kerning: Callable[[str, str], float]  # in ems


class OwnFonts:
    def __init__(self, root: Element) -> None:
        self._faces: dict[str, list[Face]] = {}
        for font in list(root.iter("{*}font"))[:MOST_FACES]:
            for face in font.findall("{*}font-face")[:1]:
                self._add(dict(font.attrib) | dict(face.attrib), *_svg_font(font, face))
        sheets = "".join(text for sheet in root.iter("{*}style") for text in sheet.itertext())
        for rule in FONT_FACE.findall(sheets)[:MOST_FACES]:
            for data in DATA.findall(rule)[:5]:
                if font := _web_font(data):
                    self._add(dict(re.findall(r"(font-[a-z]{5,6})\s*:\s*([^;]*)", rule)), *font)
                    break

    def __bool__(self) -> bool:
        return bool(self._faces)

    def face(self, style: Style) -> Face | None:
        """The nearest in style, of the first family that the text asks for."""
        weight, is_italic = _weight(style), _is_italic(style)
        faces = self._faces.get(_family(style), [])
        return min(faces, key=lambda face: (face.is_italic != is_italic, abs(face.weight - weight)), default=None)

    def _add(self, style: Style, glyph: Callable[[str], Glyph | None], kerning: Callable[[str, str], float]) -> None:
        self._faces.setdefault(_family(style), []).append(Face(_weight(style), _is_italic(style), glyph, kerning))


def _family(style: Style) -> str:
    return style.get("font-family", "").split(",")[0].strip(" '\"\n").casefold()


def _weight(style: Style) -> float:
    word = style.get("font-weight") or ("bold" if "bold" in style.get("font", "").split() else "")
    return float(word[:3]) if re.match(r"[0-9]{3}", word) else 700 if "bold" in word else 400


def _is_italic(style: Style) -> bool:
    return style.get("font-style", "").strip().startswith(("italic", "oblique"))


def _svg_font(font: Element, face: Element) -> tuple[Callable[[str], Glyph | None], Callable[[str, str], float]]:
    glyphs = {glyph.get("unicode"): glyph for glyph in reversed(font) if tag_of(glyph) == "glyph"}
    pairs = {
        (first, second): pair.get("k", "0")
        for pair in font.findall("{*}hkern")[:20_000]
        for first in pair.get("u1", "").split(",")[:10]
        for second in pair.get("u2", "").split(",")[:10]
    }

    def in_ems(number: str) -> float:
        return float(number) / float(face.get("units-per-em", "1000"))

    def glyph(text: str) -> Glyph | None:
        if text not in glyphs:
            return None
        curves = path_curves(" ".join(glyphs[text].xpath("@d | *[local-name()='path']/@d")))
        advance = glyphs[text].get("horiz-adv-x") or font.get("horiz-adv-x", "0")
        return Glyph(text, curves.mapped(scaling(in_ems("1"))), in_ems(advance))

    return glyph, lambda first, second: -in_ems(pairs.get((first, second), "0"))


def _web_font(data: str) -> tuple[Callable[[str], Glyph | None], Callable[[str, str], float]] | None:
    """TrueType, OpenType or WOFF. WOFF2 needs a compiled library."""
    from fontTools.ttLib import TTFont  # slow to import

    from ..glyphs import glyph_curves

    try:
        content = base64.b64decode(data)
        if content[:4] not in (b"\0\1\0\0", b"true", b"OTTO", b"wOFF"):
            return None
        font = TTFont(BytesIO(content))
        if content[:4] == b"wOFF":
            _check_unpacking(font, content)
        names, glyphs, em = font.getBestCmap() or {}, font.getGlyphSet(), font["head"].unitsPerEm
    except (Refusal, MemoryError):
        raise
    except Exception:  # fontTools meets a damaged font with errors of every kind; it is reported as missing
        return None

    def glyph(text: str) -> Glyph | None:
        name = names.get(ord(text)) if len(text) == 1 else None
        if name is None:
            return None
        return Glyph(text, glyph_curves(glyphs, name).mapped(scaling(1 / em)), glyphs[name].width / em)

    def kerning(first: str, second: str) -> float:
        with suppress(LookupError, AttributeError, TypeError):
            return float(_kerning(font, names[ord(first)], names[ord(second)]) / em)
        return 0.0

    return glyph, kerning


def _check_unpacking(font: Any, content: bytes) -> None:
    """fontTools would unpack a table whole, whatever size it claims."""
    import zlib

    total = 0
    for table in font.reader.tables.values():
        if table.length < table.origLength:
            packed = content[table.offset : table.offset + table.length]
            total += len(zlib.decompressobj().decompress(packed, limits.FILE_BYTES + 1))
            limits.check_bytes(total)


def _kerning(font: Any, first: str, second: str) -> float:
    if "GPOS" not in font:
        return float(font["kern"].kernTables[0].kernTable[first, second])
    table = font["GPOS"].table
    features = [record.Feature for record in table.FeatureList.FeatureRecord if record.FeatureTag == "kern"]
    for number in sorted({number for feature in features for number in feature.LookupListIndex}):
        for part in table.LookupList.Lookup[number].SubTable:
            pairs = getattr(part, "ExtSubTable", part)
            if pairs.LookupType != 2 or first not in pairs.Coverage.glyphs:
                continue
            if pairs.Format == 2:
                row = pairs.Class1Record[pairs.ClassDef1.classDefs.get(first, 0)]
                return float(getattr(row.Class2Record[pairs.ClassDef2.classDefs.get(second, 0)].Value1, "XAdvance", 0))
            for pair in pairs.PairSet[pairs.Coverage.glyphs.index(first)].PairValueRecord:
                if pair.SecondGlyph == second:
                    return float(getattr(pair.Value1, "XAdvance", 0))
    return 0.0
