"""From a drawn outline to its strip."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..drawing.model import MarkKind, Outline
from ..geometry import loops
from ..geometry.curves.course import Course
from ..geometry.curves.fitting import fit_course
from ..geometry.distance import nearest_on_loop
from ..geometry.edges import Points
from ..machine.machine import Machine
from ..shop.stock import Stock
from .choices import Choices
from .drains import clear_of, low_points
from .grooves import spend_grooves
from .lap import Lap, develop
from .limits import FOLDING_ROOM_MM, inward_mm, limits_of
from .metal import fold_allowance
from .pieces import Cutting, cut_up
from .seam import joints, marked_seam
from .strip import Notch, Piece, Strip
from .wall import TooSmallError, Wall, build_wall

_SNAP_MM = 4.0  # from a mark to the corner that it means
_ROUGH_SHARE = 0.85
_SAME_MM = 0.002  # the rounding of a file's coordinates
_MOST_COMPARED = 100


class Made(NamedTuple):
    strip: Strip
    wall: Wall
    holes_left_out: tuple[complex, ...]
    crowded: tuple[complex, ...]  # grooves that a given tolerance has put too close to the next to be folded alone


class _Shape(NamedTuple):
    """What an outline's strip owes to its shape and marks, and not to its name."""

    points: Points
    wall: Wall
    lap: Lap
    cuttings: list[Cutting]

    def moved(self, to: Points) -> "_Shape":
        by = complex((to - self.points).mean())
        return _Shape(to, self.wall.moved(by), self.lap.moved(by), self.cuttings)


class StripMaker:
    """Makes the strips of one job. A letter that comes again is worked out once, and so comes out just the same."""

    def __init__(self, machine: Machine, stock: Stock, choices: Choices) -> None:
        self.machine, self.stock, self.choices = machine, stock, choices
        self._known: dict[tuple[int, int], list[_Shape]] = defaultdict(list)

    def make(self, outline: Outline, index: int, marks: dict[MarkKind, list[complex]], caution: int = 0) -> Made:
        """Raises TooSmallError for an outline that leaves no room for its folds.

        Each degree of `caution` keeps the part further from a collision: the pins do not roll quite what is meant.
        """
        points, setup = outline.points, (self.machine, self.stock, self.choices)
        known = [] if marks else self._known[len(points), caution]
        for shape in known[-_MOST_COMPARED:]:
            shifts = points - shape.points
            if abs(shifts[-1] - shifts[0]) < _SAME_MM and np.abs(shifts - shifts[0]).max() < _SAME_MM:
                return _made(outline, index, shape.moved(points), *setup)
        known.append(_shape(points, marks, *setup, caution))
        return _made(outline, index, known[-1], *setup)


def _shape(
    points: Points, marks: dict[MarkKind, list[complex]], machine: Machine, stock: Stock, choices: Choices, caution: int
) -> _Shape:
    perimeter = loops.perimeter(points)
    limits = limits_of(machine, stock, choices)
    area = loops.area(points)
    tightest = limits.folds.of(area)
    if abs(area) < max(math.pi * tightest**2, perimeter * tightest / 2, 2 * limits.least_spacing_mm**2):
        raise TooSmallError
    fitting = partial(fit_course, points, limits.curve_mm, min(limits.bends), rough_mm=_ROUGH_SHARE * limits.detail_mm)
    course = fitting()
    forced = list({_notch_place(nearest_on_loop(place, points)[1], course): None for place in marks.get("notch", [])})
    if forced:
        course = fitting(breaks=forced)
    wall = build_wall(spend_grooves(course, limits, forced), limits, forced, marks.get("no-notch", []))
    # The strip is measured from its leading end back, so what is left along the feed is right along the strip.
    groove_left = (machine.groove_side == "right") == (choices.edge_up == "face")
    lap = develop(wall, stock, inward_mm(stock, choices), groove_left)
    seam = marked_seam(lap, marks["seam"][-1], _SNAP_MM) if "seam" in marks else None
    cuttings = cut_up(
        lap, joints(lap, choices.overlap_mm, machine.head.span_mm), seam, machine, stock, choices, caution
    )
    return _Shape(points, wall, lap, cuttings)


def _made(outline: Outline, index: int, shape: _Shape, machine: Machine, stock: Stock, choices: Choices) -> Made:
    points, wall, lap, cuttings = shape
    holes, left_out = _drain_holes(lap, cuttings, machine, choices) if outline.kind == "outer" else ([], [])
    names = (
        [outline.name]
        if len(cuttings) == 1
        else [f"{outline.name} ({n + 1}/{len(cuttings)})" for n in range(len(cuttings))]
    )
    start = cuttings[0].from_mm
    pieces = tuple(
        _piece(name, lap, cutting, start, holes, stock, choices) for name, cutting in zip(names, cuttings, strict=True)
    )
    notches, arcs = lap.between(start, lap.length_mm)
    once = tuple(notch for notch in notches if notch.at_mm < lap.length_mm)
    strip = Strip(outline.name, outline.kind, index, loops.perimeter(points), lap.length_mm, once, tuple(arcs), pieces)
    folds = [span.centre_mm for span in lap.spans if span.is_fold]
    following = [*folds[1:], *(at + lap.length_mm for at in folds[:1])]
    crowded = [lap.pose(at)[0] for at, then in zip(folds, following, strict=True) if then - at < 0.99 * FOLDING_ROOM_MM]
    return Made(strip, wall, tuple(left_out), tuple(crowded))


def _notch_place(mark: complex, course: Course) -> complex:
    """A mark beside a corner means that corner."""
    corners = [leg.edge.start for leg in course.legs if leg.at_corner]
    nearest = min(corners, key=lambda corner: abs(corner - mark), default=mark)
    return nearest if abs(nearest - mark) <= _SNAP_MM else mark


def _piece(
    name: str, lap: Lap, cutting: Cutting, seam_mm: float, holes: Sequence[float], stock: Stock, choices: Choices
) -> Piece:
    length = cutting.length_mm + choices.overlap_mm

    def is_wanted(notch: Notch) -> bool:
        """A fold at the very end of the overlap would only weaken the parting score."""
        return (
            notch.at_mm < cutting.length_mm + 1e-6 or notch.at_mm + fold_allowance(notch.fold_deg, stock) + 1 < length
        )

    notches = tuple(filter(is_wanted, lap.between(cutting.from_mm, length)[0]))
    own_holes = sorted(at for hole in holes if (at := (hole - cutting.from_mm) % lap.length_mm) < cutting.length_mm)
    start, heading = lap.pose(cutting.from_mm)
    return Piece(
        name=name,
        from_mm=cutting.from_mm - seam_mm,
        length_mm=length,
        overlap_mm=choices.overlap_mm,
        notches=notches,
        arcs=tuple(cutting.arcs),
        holes_mm=tuple(own_holes),
        start=start,
        heading_deg=math.degrees(heading) % 360,
        groove_left=lap.groove_left,
        end=lap.pose(cutting.from_mm + cutting.length_mm)[0],
    )


def _drain_holes(
    lap: Lap, cuttings: Sequence[Cutting], machine: Machine, choices: Choices
) -> tuple[list[float], list[complex]]:
    """Positions on the lap, and the low places at which there is no room for one."""
    if choices.drains != "return" or machine.punch is None:
        return [], []
    blocked = [(span.from_mm, span.to_mm) for span in lap.spans if span.is_fold]
    blocked += [(cutting.from_mm, cutting.from_mm + choices.overlap_mm) for cutting in cuttings]
    radius = machine.punch.diameter_mm / 2
    holes, left_out = [], []
    for low in low_points(lap):
        hole = clear_of(low, blocked, lap.length_mm, radius)
        if hole is None:
            left_out.append(lap.pose(low)[0])
        else:
            holes.append(hole)
            blocked.append((hole - radius, hole + radius))
    return holes, left_out
