"""From a drawn outline to its strip."""

import cmath
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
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
from .choices import DETAIL_MM, Choices
from .drains import clear_of, low_points
from .grooves import spend_grooves
from .lap import Lap, develop
from .limits import FOLDING_ROOM_MM, inward_mm, limits_of
from .metal import fold_allowance
from .pieces import LapPiece, PiecePlanner
from .seam import joints, marked_seam
from .strip import Notch, Piece, Strip
from .wall import TooSmallError, Wall, build_wall

_SNAP_MM = 4.0  # from a mark to the corner that it means
_ROUGH_SHARE = 0.85
_SAME_MM = 0.002  # the rounding of a file's coordinates
_GRAIN_MM = 2.0**-20  # coarser than what arithmetic leaves of an outline's place in the drawing
_ASKEW = cmath.rect(1, -0.4)  # a direction in which no usual side is level
Marks = dict[MarkKind, list[complex]]


class Made(NamedTuple):
    """An outline's strip, and the places in the drawing that its designer should hear of."""

    strip: Strip
    origin: complex  # of the outline's own frame
    original: int  # the index of the first outline with this shape
    is_simplified: bool
    blunted: tuple[complex, ...]  # sharp tips that a fold cuts well short
    marks_not_followed: tuple[complex, ...]  # no-notch marks that could not be followed
    holes_left_out: tuple[complex, ...]
    crowded: tuple[complex, ...]  # grooves that a given tolerance has put too close to the next to be folded alone

    def placed(self, outline: Outline, index: int, origin: complex) -> "Made":
        """The same strip for an outline whose frame stands at `origin`."""
        by, count = origin - self.origin, len(self.strip.pieces)
        names = [f"{outline.name} ({n + 1}/{count})" for n in range(count)] if count > 1 else [outline.name]
        pieces = tuple(
            replace(piece, name=name, start=piece.start + by, end=piece.end + by)
            for name, piece in zip(names, self.strip.pieces, strict=True)
        )
        strip = replace(self.strip, name=outline.name, outline=index, pieces=pieces)
        places = self.blunted, self.marks_not_followed, self.holes_left_out, self.crowded
        return Made(strip, origin, self.original, self.is_simplified, *(tuple(at + by for at in row) for row in places))


class StripMaker:
    """Makes the strips of one stock. Each shape is worked out once, in a frame of its own."""

    def __init__(self, machine: Machine, stock: Stock, choices: Choices, drain_mm: float = 0.0) -> None:
        """`drain_mm` is the diameter of a drain hole in the return, or 0 for none."""
        self._setup = machine, stock, choices, drain_mm
        self._known: dict[tuple[int, int, int], list[tuple[Points, Made]]] = defaultdict(list)

    def make(self, outline: Outline, index: int, marks: Marks, caution: int = 0) -> Made:
        """Raises TooSmallError for an outline that leaves no room for its folds. See PiecePlanner for `caution`."""
        points, size = outline.points, round(10 * loops.perimeter(outline.points))
        for near in () if marks else (size, size - 1, size + 1):
            for own, made in self._known[len(points), near, caution]:
                origin = complex(points.mean() - own.mean())
                if np.abs(np.roll(points, -np.abs(points - origin).argmin()) - origin - own).max() < _SAME_MM:
                    return made.placed(outline, index, origin)
        first = int((points * _ASKEW).real.argmin())
        origin = complex(points[first])
        own = np.round((np.roll(points, -first) - origin) / _GRAIN_MM) * _GRAIN_MM
        own_marks = {kind: [place - origin for place in places] for kind, places in marks.items()}
        made = _made(replace(outline, points=own), index, own_marks, *self._setup, caution)
        if not marks:
            self._known[len(points), size, caution].append((own, made))
        return made.placed(outline, index, origin)


def _made(
    outline: Outline,
    index: int,
    marks: Marks,
    machine: Machine,
    stock: Stock,
    choices: Choices,
    drain_mm: float,
    caution: int,
) -> Made:
    wall = _wall_within_tolerance(outline.points, marks, machine, stock, choices)
    # The strip is measured from its leading end back, so what is left along the feed is right along the strip.
    groove_left = (machine.groove_side == "right") == (choices.edge_up == "face")
    lap = develop(wall, stock, inward_mm(stock, choices), groove_left)
    seam = marked_seam(lap, marks["seam"][-1], _SNAP_MM) if "seam" in marks else None
    span_mm = machine.with_stock(stock).head.span_mm
    planner = PiecePlanner(lap, joints(lap, choices.overlap_mm, span_mm), machine, stock, choices, caution)
    cuts = planner.cut_up(seam)
    holes, left_out = (
        _drain_holes(lap, cuts, drain_mm / 2, choices) if drain_mm and outline.kind == "outer" else ([], [])
    )

    start, perimeter = cuts[0].from_mm, loops.perimeter(outline.points)
    pieces = tuple(_piece(outline.name, lap, cut, start, holes, stock, choices) for cut in cuts)
    notches, arcs = lap.between(start, lap.length_mm)
    folded = [
        replace(notch, at_mm=(piece.from_mm + notch.at_mm + _SAME_MM) % lap.length_mm - _SAME_MM)
        for piece in pieces
        for notch in piece.notches
    ]
    once = _with_folds([notch for notch in notches if notch.at_mm < lap.length_mm], folded)
    strip = Strip(outline.name, outline.kind, index, perimeter, lap.length_mm, once, tuple(arcs), pieces)
    folds = [span.centre_mm for span in lap.spans if span.is_fold]
    following = [*folds[1:], *(at + lap.length_mm for at in folds[:1])]
    crowded = [lap.pose(at)[0] for at, then in zip(folds, following, strict=True) if then - at < 0.99 * FOLDING_ROOM_MM]
    return Made(
        strip, 0j, index, bool(wall.simplified), wall.blunted, wall.marks_not_followed, tuple(left_out), tuple(crowded)
    )


def _wall_within_tolerance(points: Points, marks: Marks, machine: Machine, stock: Stock, choices: Choices) -> Wall:
    """A loose tolerance is halved for as long as the wall goes beyond it, or cannot be built.

    Two curves that are each within it can meet so sharply that their fold falls far short of the corner.
    """
    tolerance_mm, tried = choices.detail_mm, []
    if tolerance_mm <= DETAIL_MM:
        return _wall(points, marks, machine, stock, choices)
    while choices.detail_mm > DETAIL_MM / 2:
        with suppress(TooSmallError):
            wall = _wall(points, marks, machine, stock, choices)
            if (stray_mm := wall.stray_mm(points)) < 0.98 * tolerance_mm:
                return wall
            tried.append((stray_mm, wall))
        choices = replace(choices, tolerance_mm=choices.detail_mm / 2)
    if not tried:
        raise TooSmallError
    return min(tried, key=lambda one: one[0])[1]


def _wall(points: Points, marks: Marks, machine: Machine, stock: Stock, choices: Choices) -> Wall:
    limits = limits_of(machine.with_stock(stock), stock, choices)
    perimeter, area = loops.perimeter(points), loops.area(points)
    tightest = limits.folds.of(area)
    if abs(area) < max(math.pi * tightest**2, perimeter * tightest / 2, 2 * limits.least_spacing_mm**2):
        raise TooSmallError
    fitting = partial(
        fit_course, points, limits.curve_mm, min(limits.least_radii), rough_mm=_ROUGH_SHARE * limits.detail_mm
    )
    course = fitting()
    if any(leg.is_chord or leg.edge.curvature for leg in course.legs):
        machine.head.check_rolls(machine, stock)
    forced = list({_notch_place(nearest_on_loop(place, points)[1], course): None for place in marks.get("notch", [])})
    if forced:
        course = fitting(breaks=forced)
    return build_wall(spend_grooves(course, limits, forced), limits, forced, marks.get("no-notch", []))


def _notch_place(mark: complex, course: Course) -> complex:
    """A mark beside a corner means that corner."""
    corners = [leg.edge.start for leg in course.legs if leg.at_corner]
    nearest = min(corners, key=lambda corner: abs(corner - mark), default=mark)
    return nearest if abs(nearest - mark) <= _SNAP_MM else mark


def _piece(
    name: str, lap: Lap, cut: LapPiece, seam_mm: float, holes: Sequence[float], stock: Stock, choices: Choices
) -> Piece:
    length = cut.length_mm + choices.overlap_mm

    def is_wanted(notch: Notch) -> bool:
        """A fold at the very end of the overlap would only weaken the parting score."""
        return notch.at_mm < cut.length_mm + 1e-6 or notch.at_mm + fold_allowance(notch.fold_deg, stock) + 1 < length

    notches = _with_folds(filter(is_wanted, lap.between(cut.from_mm, length)[0]), cut.folded)
    own_holes = sorted(at for hole in holes if (at := (hole - cut.from_mm) % lap.length_mm) < cut.length_mm)
    start, heading = lap.pose(cut.from_mm)
    return Piece(
        name=name,
        from_mm=cut.from_mm - seam_mm,
        length_mm=length,
        overlap_mm=choices.overlap_mm,
        notches=notches,
        arcs=tuple(cut.arcs),
        holes_mm=tuple(own_holes),
        start=start,
        heading_deg=math.degrees(heading) % 360,
        groove_left=lap.groove_left,
        end=lap.pose(cut.from_mm + cut.length_mm)[0],
    )


def _with_folds(notches: Iterable[Notch], folded: Iterable[Notch]) -> tuple[Notch, ...]:
    """Each notch, with the `machine_deg` of the folded one that is at its place."""
    made = sorted((notch.at_mm, notch.machine_deg) for notch in folded if notch.machine_deg)

    def with_fold(notch: Notch) -> Notch:
        index = bisect_left(made, (notch.at_mm - _SAME_MM,))
        is_made = index < len(made) and made[index][0] < notch.at_mm + _SAME_MM
        return replace(notch, machine_deg=made[index][1]) if is_made else notch

    return tuple(map(with_fold, notches))


def _drain_holes(
    lap: Lap, cuts: Sequence[LapPiece], radius: float, choices: Choices
) -> tuple[list[float], list[complex]]:
    """Positions on the lap, and the low places at which there is no room for one."""
    blocked = [(span.from_mm, span.to_mm) for span in lap.spans if span.is_fold]
    blocked += [(cut.from_mm, cut.from_mm + choices.overlap_mm) for cut in cuts]
    holes, left_out = [], []
    for low in low_points(lap):
        hole = clear_of(low, blocked, lap.length_mm, radius)
        if hole is None:
            left_out.append(lap.pose(low)[0])
        else:
            holes.append(hole)
            blocked.append((hole - radius, hole + radius))
    return holes, left_out
