"""How well a piece's sides fit. A side is the wall from one fold to the next.

At the bench the folds are set against the back, so each side is laid on its intended shape as well as it will go, and
misses by the greatest distance that is left.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...geometry.edges import Edge, Points, advance
from ...machine.plan import Plan
from ...machine.rolling import Model
from ...machine.rolling.cells import cell_ends_mm, turned
from ...machine.rolling.law import Floats
from ...machine.rolling.model import ERROR_CURVATURES
from .formed import FormedPiece
from .stiff import SLACK_MM, bows_left_mm

_FOLD_MM = 1.0  # either side of a groove belongs to the fold
_STANDARD_ERRORS = 1.5
# Assumed, for a calibrated coil and for another: how far off a curve's start is; the error in turn at each change of
# curvature, as a length of that curvature; and the error in a side's length, fixed and as a share.
_LAG_MM = {True: 0.5, False: 2.0}
_CHANGE_MM = {True: 0.1, False: 0.3}
_LENGTH_MM, _LENGTH_SHARE = {True: 0.1, False: 0.3}, {True: 0.0002, False: 0.001}
_EVERY = 3  # cells: fine enough for the standard errors and for a picture


class Sides(NamedTuple):
    lines: tuple[Points, ...]  # the middle of the metal in the drawing, for each side that the head bends
    miss_mm: float  # on the model
    place: complex  # of that miss
    fit_mm: float  # on metal, to be expected
    kinks_mm: tuple[float, ...] = ()  # the worst place in each side that will not spring onto its back


def lay_sides(plan: Plan, curvatures: Floats, wall: Sequence[Edge], starts_mm: Sequence[float], model: Model) -> Sides:
    """`starts_mm` say where on the strip each of the wall's edges begins."""
    label, cell = plan.label, model.cell_mm
    joint = plan.length_mm - label.overlap_mm
    bounds = np.array(sorted({0.0, joint, *(cut.x for cut in plan.cuts if cut.x < joint)}))
    lengthwise = _length_error_mm(float(np.diff(bounds).max()), model)
    if not label.arcs and not curvatures.any():
        return Sides((), 0.0, label.start, lengthwise)

    ends = cell_ends_mm(plan.length_mm, model)
    meant = turned(label.arcs, ends)
    sides = bounds.searchsorted(ends).clip(1, len(bounds) - 1)
    is_wall = (ends > bounds[sides - 1] + _FOLD_MM) & (ends < bounds[sides] - _FOLD_MM)
    is_bent = (np.abs(curvatures) + np.abs(np.diff(meant, prepend=0.0) / cell)) * np.roll(is_wall, 1) * is_wall > 1e-6
    cells = np.flatnonzero(is_wall & (np.bincount(sides, is_bent)[sides] > 0))
    if not len(cells):
        return Sides((), 0.0, label.start, lengthwise)
    is_end = np.diff(sides[cells], prepend=-1, append=-1) != 0
    cells = cells[is_end[1:] | is_end[:-1] | (cells % _EVERY == 0)]

    laying = _Laying(_points(wall, starts_mm, ends[cells]), sides[cells])
    way = 1 if label.groove_left else -1
    turns = np.vstack((curvatures.cumsum() * cell - meant, _STANDARD_ERRORS * _turn_errors(meant, model)))
    (made,) = laying.laid(way * turns[:1, cells])
    misses = np.abs(made - laying.points)
    spreads = np.abs(laying.laid(turns[1:, cells] * 1e-3) - laying.points) * 1e3
    # The spreads are linear in the errors, but a side that turns too far curls round, and stays about its own size.
    size = max(np.ptp(laying.points.real), np.ptp(laying.points.imag), misses.max())
    fit = min(np.hypot((misses + np.sqrt((spreads**2).sum(axis=0))).max(), lengthwise), size)
    kinks: tuple[float, ...] = ()
    if model.is_calibrated or misses.max() > SLACK_MM / 2:
        known = turns if model.is_calibrated else turns[:1]  # the doubts of an uncalibrated coil are everywhere
        kinks = _kinks_mm((known.cumsum(axis=1) * cell)[:, cells], ends[cells], sides[cells], model)
    lines = tuple(np.split(made, laying.firsts[1:]))
    return Sides(lines, float(misses.max()), complex(made[misses.argmax()]), float(fit), kinks)


def places_to_work_mm(plan: Plan, piece: FormedPiece, model: Model) -> tuple[float, ...]:
    """Where pressing the piece onto its back will not do. The seam takes up the length of the sides that end there."""
    joint, straight = plan.length_mm - plan.label.overlap_mm, list[list[float]]()
    for arc in plan.label.by_hand:
        if straight and arc.from_mm < straight[-1][1] + model.span_mm:
            straight[-1][1] = arc.to_mm
        elif arc.from_mm < joint:
            straight.append([arc.from_mm, arc.to_mm])
    between_folds = pairwise(fold.at_mm for fold in piece.notched().values())
    doubtful = [(start, end) for start, end in between_folds if _length_error_mm(end - start, model) > SLACK_MM]
    return tuple(sorted((*piece.kinks_mm, *((start + end) / 2 for start, end in (*straight, *doubtful)))))


def _length_error_mm(side_mm: float, model: Model) -> float:
    return _LENGTH_MM[model.is_calibrated] + _LENGTH_SHARE[model.is_calibrated] * side_mm


def _kinks_mm(offsets_mm: Floats, at_mm: Floats, sides: NDArray[np.intp], model: Model) -> tuple[float, ...]:
    left = bows_left_mm(offsets_mm, at_mm, sides, float(model.head.yield_curvature))
    return tuple(float(at_mm[(left * (sides == side)).argmax()]) for side in sorted(set(sides[left > SLACK_MM])))


def _turn_errors(meant: Floats, model: Model) -> Floats:
    """For each independent cause, by how much one standard error of it turns the strip up to each cell."""
    turns = np.diff(meant, prepend=0.0)
    curvatures = turns / model.cell_mm
    logs, known = np.log(np.abs(curvatures) + 1e-12), np.log(ERROR_CURVATURES)
    shares = [
        np.where(turns > 0, np.interp(logs, known, toward), np.interp(logs, known, away))
        for toward, away in model.standard_errors
    ]
    late = curvatures * _LAG_MM[model.is_calibrated]
    changes = np.abs(np.diff(curvatures, prepend=0.0)).cumsum() * _CHANGE_MM[model.is_calibrated]
    return np.vstack(((np.clip(shares, -1, 1) * turns).cumsum(axis=1), late, changes))


def _points(wall: Sequence[Edge], starts_mm: Sequence[float], places_mm: Floats) -> Points:
    owners = (np.searchsorted(starts_mm, places_mm) - 1).clip(0)
    starts, headings, curvatures = (
        np.array(column)[owners] for column in zip(*((e.start, e.heading, e.curvature) for e in wall), strict=True)
    )
    return np.asarray(starts + advance(headings, curvatures, places_mm - np.array(starts_mm)[owners]))


class _Laying:
    """Several sides' points, end to end."""

    def __init__(self, points: Points, sides: NDArray[np.intp]) -> None:
        is_first = np.diff(sides, prepend=-1) != 0
        self.points, self.firsts, self._own = points, np.flatnonzero(is_first), is_first.cumsum() - 1
        self._steps = np.diff(points, prepend=points[0]) * ~is_first
        self._counts = np.bincount(self._own)

    def _centred(self, points: Points) -> Points:
        return np.asarray(points - (np.add.reduceat(points, self.firsts, axis=-1) / self._counts)[..., self._own])

    def laid(self, turned_rad: Floats) -> Points:
        """Each row turns the strip by so much more at each point. Returns its sides, laid on the intended ones."""
        between = (turned_rad + np.roll(turned_rad, 1, axis=1)) / 2
        made, meant = self._centred((self._steps * np.exp(1j * between)).cumsum(axis=1)), self._centred(self.points)
        spins = np.exp(1j * np.angle(np.add.reduceat(made.conj() * meant, self.firsts, axis=1)))
        return np.asarray(self.points - meant + made * spins[:, self._own])
