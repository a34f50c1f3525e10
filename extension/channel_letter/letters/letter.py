"""A letter: its outlines, its style, and its walls if it is bent."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..drawing.model import HOLE_MARKS, Drawing, Mark, Outline
from ..forming.flange.plan import depth_lost_mm
from ..forming.limits import tab_sag_mm
from ..forming.wall import MARK_REACH_MM
from ..geometry.distance import nearest_on_loop, to_polyline
from ..geometry.edges import Points
from ..geometry.loops import area, bounds, perimeter
from ..program.result import Batch
from ..shop.style import Drains, Style
from .back_shape import encloses
from .walls import Wall, walls_by_letter

_SAME_MM = 0.02  # two letters that differ by less are identical
_MOST_COMPARED = 100


@dataclass(frozen=True, eq=False)
class Letter:
    name: str
    number: int  # as in the drawing's outlines
    outlines: tuple[Outline, ...]  # the outer first
    style: Style
    batch: Batch | None = None  # of its coil, if it is bent
    walls: tuple[Wall, ...] = ()  # the outer strip's first
    marks: tuple[Mark, ...] = ()  # those for its holes

    @cached_property
    def bounds(self) -> tuple[complex, complex]:
        return bounds(self.outlines[0].points)

    @property
    def colour(self) -> str | None:
        """Its face's, as #rrggbb."""
        return self.outlines[0].origin.colour

    @property
    def origin(self) -> complex:
        """Of the letter's own frame, in which its parts are worked out."""
        return self.bounds[0]

    @cached_property
    def loops(self) -> list[Points]:
        """As drawn, in its own frame."""
        return [outline.points - self.origin for outline in self.outlines]

    @cached_property
    def perimeter_mm(self) -> float:
        return sum(map(perimeter, self.loops))

    @cached_property
    def area_mm2(self) -> float:
        return sum(map(area, self.loops))

    @property
    def depth_mm(self) -> float:
        """Of its return, overall. A flange takes its share of the strip's height."""
        return self.batch.stock.height_mm - depth_lost_mm(self.style.flange_mm, self.batch.stock) if self.batch else 0.0

    @property
    def drains(self) -> Drains:
        return (self.style.drains or self.batch.choices.drains) if self.batch else "none"

    @property
    def back_inside_mm(self) -> float:
        """The back's clearance. On a flange it keeps off the round of the fold, and off the chords that tabs make."""
        wanted_mm = self.style.back_inside_mm
        if not (self.batch and self.style.flange_mm) or wanted_mm < 0:  # it then lies behind the flange
            return wanted_mm
        return max(wanted_mm, self.batch.stock.fold_radius_mm + tab_sag_mm(self.batch.choices))

    @property
    def middle(self) -> complex:
        """In its own frame."""
        return (self.bounds[1] - self.origin) / 2


def letters_of(drawing: Drawing, batches: Sequence[Batch], style_of: Callable[[Outline], Style]) -> list[Letter]:
    """The letters of one copy of the sign, and then the backers that are to be made. There is a batch for each coil."""
    grouped = by_letter([*drawing.outlines, *drawing.backers])
    chosen = {number: style_of(outlines[0]) for number, outlines in grouped.items()}
    for number in {backer.letter for backer in drawing.backers if chosen[backer.letter].build == "none"}:
        del grouped[number]
    bent = {number: (batch, walls) for batch in batches for number, walls in walls_by_letter(batch).items()}
    marks = _hole_marks(drawing.marks, grouped)
    letters = []
    for number, own in grouped.items():
        batch, walls = bent.get(number, (None, ()))
        letters.append(Letter(own[0].name, number, tuple(own), chosen[number], batch, walls, tuple(marks[number])))
    return letters


def by_letter(outlines: Sequence[Outline]) -> dict[int, list[Outline]]:
    grouped: dict[int, list[Outline]] = {}
    for outline in outlines:
        grouped.setdefault(outline.letter, []).append(outline)
    return grouped


def _hole_marks(marks: Sequence[Mark], letters: dict[int, list[Outline]]) -> dict[int, list[Mark]]:
    """A mark far from every letter is taken to belong to one that is not selected."""

    def off_mm(place: complex, outlines: Sequence[Outline]) -> float:
        loops = [outline.points for outline in outlines]
        if encloses(loops, np.array([place]))[0]:
            return 0.0
        return min(abs(nearest_on_loop(place, loop)[1] - place) for loop in loops)

    found: dict[int, list[Mark]] = defaultdict(list)
    for mark in marks:
        if mark.kind in HOLE_MARKS:
            distance_mm, number = min((off_mm(mark.place, outlines), number) for number, outlines in letters.items())
            if distance_mm <= MARK_REACH_MM:
                found[number].append(mark)
    return found


def first_identical(letters: Sequence[Letter], bands: dict[int, tuple[float, float]]) -> dict[int, int]:
    """For each letter, the first that has the same shape, style, walls and marks, and the same band on a raceway."""
    known: dict[tuple[object, ...], list[Letter]] = defaultdict(list)
    found = {}
    for letter in letters:
        kinds = tuple(mark.kind for mark in letter.marks)
        style = letter.style, id(letter.batch), len(letter.outlines), len(letter.walls), kinds, letter.number in bands
        length = round(letter.perimeter_mm)
        others = (other for by in (0, -1, 1) for other in known[style, length + by][-_MOST_COMPARED:])
        first = next((other for other in others if _is_same(letter, other, bands)), letter)
        found[letter.number] = first.number
        if first is letter:
            known[style, length].append(letter)
    return found


def _is_same(letter: Letter, other: Letter, bands: dict[int, tuple[float, float]]) -> bool:
    def figures(one: Letter) -> Points:
        places = [one.bounds[1], *(mark.place for mark in one.marks), *(wall.piece.start for wall in one.walls)]
        sizes = [*bands.get(one.number, ()), *(wall.piece.length_mm for wall in one.walls)]
        return np.append(np.array(places) - one.origin, sizes)

    return bool(np.abs(figures(letter) - figures(other)).max() < _SAME_MM) and all(
        (len(one) == len(its) and np.abs(one - its).max() < _SAME_MM)
        or to_polyline(one, np.append(its, its[0])).max() < _SAME_MM
        for one, its in zip(letter.loops, other.loops, strict=True)
    )
