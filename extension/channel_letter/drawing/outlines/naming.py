"""Puts letters in reading order, and names them as the designer would."""

import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from ...base.language import _
from ...geometry.loops import bounds, centre
from ..artwork import Box, Shape
from ..findings import plain
from ..model import Origin, Outline
from .origins import backers_origin, origin_of
from .painting import Letter
from .spelling import characters_of_bodies


@dataclass
class _Row:
    bottom: float
    top: float
    letters: list[Letter]


def outlines_of(letters: Sequence[Letter], shapes: Sequence[Shape]) -> tuple[Outline, ...]:
    """`shapes` are in the order in which they were drawn, which is that of a text's characters."""
    ordered = _in_reading_order(letters)
    taken: set[str] = set()
    outlines = []
    for number, (letter, title) in enumerate(zip(ordered, _numbered(_titles(ordered, shapes)), strict=True)):
        name = title or _("Shape {number}").format(number=number + 1)
        outlines += _named(letter, name, number, origin_of(letter.sources), taken)
    return tuple(outlines)


def outlines_of_backers(backers: Sequence[Letter], letters: Sequence[Outline]) -> tuple[Outline, ...]:
    """Their names and numbers carry on from those of the letters."""
    taken, origins = {outline.name for outline in letters}, {outline.origin for outline in letters}
    outlines = []
    for count, backer in enumerate(_in_reading_order(backers) if backers else (), 1):
        name = _("Backer") if len(backers) == 1 else _("Backer {number}").format(number=count)
        outlines += _named(backer, name, letters[-1].letter + count, backers_origin(backer.sources, origins), taken)
    return tuple(outlines)


def _named(letter: Letter, title: str, number: int, origin: Origin, taken: set[str]) -> list[Outline]:
    """Its outer, then its counters from the top down."""
    name, corner = _unique(title, taken), bounds(letter.loops[0])[0]
    outlines = [Outline(name, "outer", letter.loops[0], number, origin)]
    counters = sorted(letter.loops[1:], key=lambda loop: _downwards(centre(loop) - corner))
    pattern = _("{letter} counter") if len(counters) == 1 else _("{letter} counter {number}")
    for count, loop in enumerate(counters, 1):
        outlines.append(
            Outline(_unique(pattern.format(letter=name, number=count), taken), "counter", loop, number, origin)
        )
    return outlines


def _downwards(place: complex) -> tuple[int, float]:
    """The odd fraction keeps round sizes away from the point where rounding could go either way."""
    return -round(place.imag + 0.123), place.real


def _in_reading_order(letters: Sequence[Letter]) -> list[Letter]:
    """The tallest letters start the rows. Dots, accents and commas join the nearest."""
    boxes = [bounds(letter.loops[0]) for letter in letters]
    heights = [(high - low).imag for low, high in boxes]
    usual = statistics.median_high(heights)
    rows: list[_Row] = []
    for index in sorted(range(len(letters)), key=lambda index: -heights[index]):
        (low, high), height = boxes[index], heights[index]
        middle = (low + high).imag / 2
        is_small = height < usual / 2
        near = [
            row
            for row in rows
            if (row.bottom - usual / 2 <= middle <= row.top + usual / 2 and is_small)
            or _is_accent(letters[index], low.imag, high.imag, row)
            or (row.bottom <= middle <= row.top and height > 0.4 * (row.top - row.bottom))
        ]
        if near:
            min(near, key=lambda row: abs((row.bottom + row.top) / 2 - middle)).letters.append(letters[index])
        else:
            rows.append(_Row(low.imag, high.imag, [letters[index]]))
    rows.sort(key=lambda row: -row.top)
    return [letter for row in rows for letter in sorted(row.letters, key=_left_to_right)]


def _is_accent(letter: Letter, bottom: float, top: float, row: _Row) -> bool:
    reach = 0.45 * (row.top - row.bottom)
    is_near = top - bottom < reach and row.bottom - reach < top and bottom < row.top + reach
    return is_near and any(source.name.text and source in row.letters[0].sources for source in letter.sources)


def _left_to_right(letter: Letter) -> tuple[float, float]:
    middle = centre(letter.loops[0])
    return round(middle.real, 1), middle.imag


def _titles(letters: Sequence[Letter], shapes: Sequence[Shape]) -> list[str]:
    bodies: dict[Shape, list[Box]] = {}
    for letter in letters:
        for source in letter.sources:
            if len(source.name.text) > 1:  # a text that was made into one path
                bodies.setdefault(source, []).append(Box(*bounds(letter.loops[0])))
    characters = {source: iter(characters_of_bodies(source.name.text, boxes)) for source, boxes in bodies.items()}

    def text_of(source: Shape) -> str:
        return next(characters[source]) if source in characters else source.name.text

    order = {shape: at for at, shape in enumerate(shapes)}
    titles = []
    for letter in letters:
        sources = sorted(letter.sources, key=order.__getitem__)
        title = "+".join(dict.fromkeys(source.name.title for source in sources if source.name.title))
        # Where a text's characters cannot be told apart, each of its glyphs has the whole text for a name.
        runs = groupby(map(text_of, sources))
        titles.append(plain(f"{title} {''.join(''.join(run) if len(text) == 1 else text for text, run in runs)}"))
    return titles


def _numbered(titles: Sequence[str]) -> list[str]:
    totals = Counter(titles)
    seen: Counter[str] = Counter()
    numbered = []
    for title in titles:
        seen[title] += 1
        numbered.append(f"{title} {seen[title]}" if title and totals[title] > 1 else title)
    return numbered


def _unique(name: str, taken: set[str]) -> str:
    fresh, count = name, 1
    while fresh in taken:
        count += 1
        fresh = f"{name} ({count})"
    taken.add(fresh)
    return fresh
