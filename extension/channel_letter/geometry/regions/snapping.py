"""Snap rounding: loops on an integer grid, with a node wherever they meet, so that no two segments cross.

Every node and every crossing makes its grid cell hot, and a segment is led through the middle of each hot cell that
it passes (J. D. Hobby's method). All decisions are made in exact integers, so no input can leave them inconsistent.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..boxes import TangleError, near_pairs
from ..edges import Points
from ..loops import Flags, Integers, bounds, pack, successors

GRID_MM = 1e-4
MOST_CELLS = 1 << 30  # across the grid, so that products fit 64 bits. Beyond 107 m the grid is made coarser.
MOST_CROSSINGS = 100_000
MOST_DETOURS = 2_000_000


class Snapped(NamedTuple):
    """Packed loops. A loop that has shrunk to one cell is missing."""

    cells: Points  # whole numbers, which floats hold exactly
    loop_of: Integers
    origin: complex
    grid_mm: float

    @property
    def points(self) -> Points:
        return self.origin + self.cells * self.grid_mm


def exact_cross(first: Points, second: Points) -> Integers:
    x1, y1, x2, y2 = (part.astype(np.int64) for part in (first.real, first.imag, second.real, second.imag))
    return np.asarray(x1 * y2 - y1 * x2)


def cell_keys(cells: Points) -> Integers:
    """One number for each cell."""
    return np.asarray(cells.real.astype(np.int64) << 31 | cells.imag.astype(np.int64))


def snap(loops: Sequence[Points]) -> Snapped:
    points, loop_of = pack(loops)
    if not len(points):
        return Snapped(points, loop_of, 0j, GRID_MM)
    low, high = bounds(points)
    origin = complex(np.floor(low.real), np.floor(low.imag))
    grid_mm = GRID_MM
    while max((high - origin).real, (high - origin).imag) / grid_mm >= MOST_CELLS - 1:
        grid_mm *= 2
    starts, loop_of = _distinct(np.round((points - origin) / grid_mm), loop_of)
    ends = starts[successors(loop_of)]

    segment, cell = _detours(starts, ends)
    if len(segment):
        along = ((cell - starts[segment]) * np.conj((ends - starts)[segment])).real
        order = np.lexsort((along, segment))
        segment, cell = segment[order], cell[order]
        starts, loop_of = np.insert(starts, segment + 1, cell), np.insert(loop_of, segment + 1, loop_of[segment])
        starts, loop_of = _distinct(starts, loop_of)
    return Snapped(starts, loop_of, origin, grid_mm)


def _distinct(cells: Points, loop_of: Integers) -> tuple[Points, Integers]:
    moves = cells != cells[successors(loop_of)]
    return cells[moves], loop_of[moves]


def _detours(starts: Points, ends: Points) -> tuple[Integers, Points]:
    """Each hot cell that a segment passes between its ends, with that segment."""
    segments, cells = [np.zeros(0, np.int64)], [np.zeros(0, complex)]
    detour_count = 0

    def try_cells(segment: Integers, cell: Points) -> None:
        nonlocal detour_count
        hit = _passes(starts[segment], ends[segment], cell)
        segments.append(segment[hit])
        cells.append(cell[hit])
        detour_count += len(cells[-1])
        if detour_count > MOST_DETOURS:
            raise TangleError

    crossed: list[Points] = []
    involved = np.zeros(len(starts), bool)
    for first, second in near_pairs(starts, ends, 1):
        # Segments that go on from each other are most of the pairs, and cannot meet unless they double back.
        one, other = ends[first] - starts[first], ends[second] - starts[second]
        in_a_row = (ends[first] == starts[second]) | (ends[second] == starts[first])
        may_meet = ~in_a_row | ((one * np.conj(other)).real <= 0)
        first, second = first[may_meet], second[may_meet]
        involved[first] = involved[second] = True
        try_cells(first, starts[second])
        try_cells(second, starts[first])
        crossed.append(_crossing_cells(starts[first], ends[first], starts[second], ends[second]))
        if sum(map(len, crossed)) > MOST_CROSSINGS:
            raise TangleError

    if any(map(len, crossed)):
        hot, near = np.unique(np.concatenate(crossed)), np.flatnonzero(involved)
        for first, second in near_pairs(np.append(starts[near], hot), np.append(ends[near], hot), 0):
            lower, higher = np.minimum(first, second), np.maximum(first, second)
            mixed = (lower < len(near)) & (higher >= len(near))
            try_cells(near[lower[mixed]], hot[higher[mixed] - len(near)])
    return np.concatenate(segments), np.concatenate(cells)


def _passes(start: Points, end: Points, cell: Points) -> Flags:
    """Whether the segment passes the cell, its own end cells aside. A cell owns its lower and left sides."""
    step, from_start, from_end = end - start, cell - start, cell - end
    between = (from_start.real * from_end.real <= 0) & (from_start.imag * from_end.imag <= 0)
    dx, dy = step.real.astype(np.int64), step.imag.astype(np.int64)
    aside = 2 * exact_cross(step, from_start)
    through = (np.abs(aside) < np.abs(dx) + np.abs(dy)) | (aside == dx - dy)
    return np.asarray(between & through & (from_start != 0) & (from_end != 0))


def _crossing_cells(a: Points, b: Points, c: Points, d: Points) -> Points:
    """The cells in which segments ab and cd cross, for the pairs that do."""
    before, after = exact_cross(d - c, a - c), exact_cross(d - c, b - c)
    sides = np.sign(exact_cross(b - a, c - a)) * np.sign(exact_cross(b - a, d - a))
    hit = (np.sign(before) * np.sign(after) < 0) & (sides < 0)
    # Python's own integers, since these products need 92 bits.
    part, whole = before[hit].astype(object), (before - after)[hit].astype(object)
    step = (b - a)[hit]
    x, y = ((2 * part * run.astype(np.int64).astype(object) + whole) // (2 * whole) for run in (step.real, step.imag))
    return np.asarray(a[hit] + x.astype(float) + 1j * y.astype(float))
