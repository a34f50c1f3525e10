"""Outlines for words that PDF's standard font lacks, so that a name in any script prints on any printer.

Most scripts are set straight from a font on this computer. Those that join their letters, or run from right to left,
are set by Inkscape.
"""

import os
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ...drawing.readers.inkscape import InkscapeError, run_actions
from ..markup import tag

Contour = list[tuple[complex, ...]]  # a point to start from; then an end for each line, or three points for a curve
_LIKELY = ("dejavusans.", "arial.", "segoeui.", "notosans-regular", "msyh.", "cjk", "unicode", "gothic", "sans")


class Outlined(NamedTuple):
    contours: list[Contour]  # for a type size of 1, with y up from the baseline
    width: float
    exact: bool = True


def is_standard(words: str) -> bool:
    return words == words.encode("cp1252", "ignore").decode("cp1252")


def outlined(texts: Iterable[str]) -> dict[str, Outlined | None]:
    """For each text that needs outlines. None if this computer has no font for it."""
    wanted = [words for words in dict.fromkeys(texts) if not is_standard(words)]
    glyphs = _glyphs({character for words in wanted for character in words})
    found = {words: _side_by_side(words, glyphs) if set(words) <= glyphs.keys() else None for words in wanted}
    if shaped := [words for words, plain in found.items() if plain and not plain.exact]:
        with suppress(InkscapeError):
            found |= _set_by_inkscape(shaped)
    return found


def _needs_shaping(character: str) -> bool:
    joins = "\u0590" <= character <= "\u109f" or "\u1100" <= character <= "\u11ff" or "\u1780" <= character <= "\u18af"
    return joins or unicodedata.category(character)[0] == "M" or unicodedata.bidirectional(character) in ("R", "AL")


def _side_by_side(words: str, glyphs: dict[str, Outlined]) -> Outlined:
    contours: list[Contour] = []
    at = 0.0
    for glyph in map(glyphs.__getitem__, words):
        contours += [[tuple(point + at for point in step) for step in contour] for contour in glyph.contours]
        at += glyph.width
    return Outlined(contours, at, not any(map(_needs_shaping, words)))


def _font_files() -> list[Path]:
    folders = ["/usr/share/fonts", "/usr/local/share/fonts", "/run/host/fonts", "~/.fonts", "~/.local/share/fonts"]
    folders += ["/System/Library/Fonts", "/Library/Fonts", "~/Library/Fonts"]
    folders += ["$WINDIR/Fonts", "$LOCALAPPDATA/Microsoft/Windows/Fonts"]
    files = [
        Path(folder, name)
        for root in folders
        for folder, _inner, names in os.walk(os.path.expanduser(os.path.expandvars(root)))
        for name in names
        if name.lower().endswith((".ttf", ".otf", ".ttc"))
    ]
    return sorted(files, key=lambda file: ([part not in file.name.lower() for part in _LIKELY], len(file.name), file))


def _glyphs(characters: set[str]) -> dict[str, Outlined]:
    if not characters:
        return {}
    from fontTools.ttLib import TTFont

    glyphs: dict[str, Outlined] = {}
    for file in _font_files():
        # A font that cannot be read is no worse than one that lacks the character.
        with suppress(Exception), TTFont(file, fontNumber=0, lazy=True) as font:
            names = font.getBestCmap()
            for character in characters - glyphs.keys():
                if ord(character) in names:
                    glyphs[character] = _glyph(font, names[ord(character)])
        if len(glyphs) == len(characters):
            break
    return glyphs


def _glyph(font: Any, name: str) -> Outlined:
    from fontTools.pens.svgPathPen import SVGPathPen

    shapes, em = font.getGlyphSet(), font["head"].unitsPerEm
    pen = SVGPathPen(shapes)
    shapes[name].draw(pen)
    return Outlined(list(_contours(pen.getCommands(), (1 / em, 0, 0, 1 / em, 0, 0))), shapes[name].width / em)


def _contours(path_data: str, matrix: tuple[float, ...]) -> Iterator[Contour]:
    from fontTools.pens.recordingPen import RecordingPen
    from fontTools.pens.transformPen import TransformPen
    from fontTools.svgLib.path import parse_path

    pen = RecordingPen()
    parse_path(path_data, TransformPen(pen, matrix))
    contour: Contour = []
    for command, pairs in pen.value:
        points = tuple(complex(*pair) for pair in pairs)
        if command == "qCurveTo":
            points = ((contour[-1][-1] + 2 * points[0]) / 3, (points[1] + 2 * points[0]) / 3, points[1])
        if points:
            contour.append(points)
        else:
            yield contour
            contour = []


def _set_by_inkscape(texts: list[str]) -> dict[str, Outlined]:
    from lxml import etree

    style = "font-family:sans-serif;font-size:100px"
    rows = [tag("text", words, id=f"words{row}", x=0, y=0, style=style) for row, words in enumerate(texts)]
    given = tag("svg", *rows, xmlns="http://www.w3.org/2000/svg").encode()
    try:
        root = etree.fromstring(run_actions(given, "select-all;object-to-path"))
    except etree.XMLSyntaxError as error:
        raise InkscapeError from error
    found = {}
    for row, words in enumerate(texts):
        paths = (path.get("d", "") for text in root.iterfind(f".//*[@id='words{row}']") for path in text.iter())
        if contours := [contour for data in paths for contour in _contours(data, (0.01, 0, 0, -0.01, 0, 0))]:
            found[words] = Outlined(contours, max(step[-1].real for contour in contours for step in contour))
    return found
