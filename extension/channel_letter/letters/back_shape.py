"""Measuring a back, to place modules and holes on it: its edges, its strokes' middles, and clear lines across it."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..geometry.distance import to_segments
from ..geometry.edges import Floats, Points
from ..geometry.loops import Flags, Integers, area, bounds, cross, perimeter, segments_cross, steps

ROUGH_MM = 0.25  # how far the edges here may stray from the back's
_SAMPLES = 450  # round a letter, and more at its corners
_SAMPLE_MM = (3.0, 15.0)
_SAMPLE_TURN = math.radians(20)
_INSIDE_CORNER = 2.5  # an inside curve so many times tighter than the stroke is half wide counts as a corner
_BATCH = 60_000  # pairs handled at once: bounds the memory, and fits the processor's cache


class Middles(NamedTuple):
    """For places all round the edge, in order: the largest disc in the back that touches there."""

    centres: Points
    radii: Floats
    normals: Points  # from the edge to the centre
    headings: Points  # unit steps along the stroke
    facing: Floats  # radians between the two places that the disc touches: π between parallel sides
    at_inside_corner: Flags  # it touches an inside corner, so it lies where strokes meet
    loop_of: Integers


class Raster(NamedTuple):
    origin: complex  # the centre of cell [0, 0]; rows run up
    cell_mm: float
    inside: Flags

    @property
    def points(self) -> Points:
        rows, columns = np.nonzero(self.inside)
        return np.asarray(self.origin + (columns + 1j * rows) * self.cell_mm)


class BackShape:
    def __init__(self, loops: Sequence[Points]) -> None:
        self.loops = [roughly(loop) for loop in loops]
        self.starts = np.concatenate(self.loops)
        self.steps = np.concatenate([steps(loop) for loop in self.loops])
        self._edges = np.array([*self._near(self.starts), self.steps.real, self.steps.imag], np.float32)
        self.area_mm2 = sum(map(area, loops))
        self.middles = _middles(loops)

    def clearance(self, points: Points) -> Floats:
        """Each point's distance from the nearest edge."""
        (xs, ys, dxs, dys), found = self._edges, []
        per_square = 1 / (dxs * dxs + dys * dys + 1e-12)
        for batch in self._by(points):
            x, y = (own[:, None] - start for own, start in zip(self._near(points[batch]), (xs, ys), strict=True))
            share = np.minimum(np.maximum((x * dxs + y * dys) * per_square, 0), 1)
            found.append(((x - share * dxs) ** 2 + (y - share * dys) ** 2).min(axis=1))
        return np.asarray(np.sqrt(np.concatenate(found), dtype=float) - ROUGH_MM)

    def has_clear_line(self, starts: Points, ends: Points) -> Flags:
        """Whether the straight line from each start to its end crosses no edge."""
        starts, ends = np.broadcast_arrays(starts, ends)
        others = self.starts, self.starts + self.steps
        hidden = [
            segments_cross(starts[batch, None], ends[batch, None], *others).any(axis=1) for batch in self._by(starts)
        ]
        return np.asarray(~np.concatenate(hidden))

    def has_room(self, centres: Points, headings: Points, half: complex) -> Flags:
        """Whether no edge cuts each rectangle. `half` is half its length, and half its width."""
        long, wide = half.real + ROUGH_MM, half.imag + ROUGH_MM
        found = []
        for batch in self._by(centres):
            turned = headings[batch, None].conj()
            middle, reach = (self.starts + self.steps / 2 - centres[batch, None]) * turned, self.steps / 2 * turned
            along, across = np.abs(reach.real), np.abs(reach.imag)
            apart = (np.abs(middle.real) > long + along) | (np.abs(middle.imag) > wide + across)
            found.append((apart | (np.abs(cross(middle, reach)) > long * across + wide * along)).all(axis=1))
        return np.concatenate(found)

    def ranges(self, points: Points, directions: Points) -> Floats:
        """From each point, how far the first edge is in each direction."""
        xs, ys, dxs, dys = self._edges
        cosines, sines = (part.astype(np.float32)[:, None] for part in (directions.real, directions.imag))
        per_slant, found = 1 / (cosines * dys - sines * dxs + np.float32(1e-12)), []
        for batch in batches(len(points), per_slant.size):
            x, y = (start - own[:, None, None] for own, start in zip(self._near(points[batch]), (xs, ys), strict=True))
            far, share = (x * dys - y * dxs) * per_slant, (x * sines - y * cosines) * per_slant
            found.append(np.where((far > 0) & (np.abs(share - 0.5) <= 0.501), far, np.inf).min(axis=2))
        return np.concatenate(found).astype(float)

    def _near(self, points: Points) -> NDArray[np.float32]:
        """Rows of x and y. Counted from the letter itself, they can be half as precise, which is much quicker."""
        relative = points - self.starts[0]
        return np.array([relative.real, relative.imag], np.float32)

    def _by(self, points: Points) -> Iterator[slice]:
        return batches(len(points), len(self.starts))


def batches(count: int, each: int) -> Iterator[slice]:
    size = max(_BATCH // max(each, 1), 1)
    return (slice(first, first + size) for first in range(0, max(count, 1), size))


def nearest(points: Points, others: Points) -> Floats:
    """Each point's distance from the nearest of the others."""
    if not len(others):
        return np.full(len(points), np.inf)
    return np.concatenate([np.abs(points[at, None] - others).min(axis=1) for at in batches(len(points), len(others))])


def one_in_each(points: Points, cell_mm: float) -> Integers:
    """The index of the first point in each square of a grid."""
    return np.sort(np.unique(np.floor(points.real / cell_mm) + 1j * np.floor(points.imag / cell_mm), True)[1])


def raster(loops: Sequence[Points], cell_mm: float) -> Raster:
    """A grid, centred on the loops, and which of its points they enclose."""
    starts, step = np.concatenate(loops), np.concatenate([steps(loop) for loop in loops])
    low, high = bounds(starts)
    rows, columns = (math.ceil(side / cell_mm) + 2 for side in ((high - low).imag, (high - low).real))
    origin = (low + high) / 2 - complex(columns - 1, rows - 1) * cell_mm / 2
    ys = origin.imag + cell_mm * np.arange(rows)[:, None]
    row, edge = np.nonzero((starts.imag <= ys) != (np.concatenate([np.roll(loop, -1) for loop in loops]).imag <= ys))
    xs = starts[edge].real + step[edge].real * (ys[row, 0] - starts[edge].imag) / step[edge].imag
    crossed = np.zeros((rows, columns), np.int64)
    np.add.at(crossed, (row, np.ceil((xs - origin.real) / cell_mm).astype(int)), 1)
    return Raster(origin, cell_mm, crossed.cumsum(axis=1) % 2 == 1)


def roughly(loop: Points, within_mm: float = ROUGH_MM) -> Points:
    """Fewer of the loop's points, after Douglas and Peucker."""
    closed = np.append(loop, loop[0])
    kept = np.zeros(len(closed), bool)
    kept[[0, len(loop) // 3, 2 * len(loop) // 3, -1]] = True
    while True:
        firsts, side = np.flatnonzero(kept), kept.cumsum()[:-1] - 1
        strays = to_segments(loop, closed[firsts[:-1]][side], np.diff(closed[firsts])[side])
        worst = np.flatnonzero((strays > within_mm) & (strays == np.maximum.reduceat(strays, firsts[:-1])[side]))
        if not len(worst):
            return np.asarray(loop[kept[:-1]])
        kept[worst[np.unique(side[worst], True)[1]]] = True


def _middles(loops: Sequence[Points]) -> Middles:
    step_mm = float(np.clip(sum(map(perimeter, loops)) / _SAMPLES, *_SAMPLE_MM))
    sampled = [_samples(loop, step_mm / 2) for loop in loops]
    places, normals, bends = (np.concatenate(column) for column in zip(*sampled, strict=True))
    loop_of = np.repeat(np.arange(len(loops)), [len(one[0]) for one in sampled])[::2]
    near = (places - places[0]).astype(np.complex64)
    others = []
    for batch in batches(len(loop_of), len(near)):
        dx, dy = near.real - near.real[::2][batch, None], near.imag - near.imag[::2][batch, None]
        normal = normals[::2][batch, None].astype(np.complex64)
        others.append(((dx * normal.real + dy * normal.imag - 0.01) / (dx * dx + dy * dy + 1e-6)).argmax(axis=1))
    other = np.concatenate(others)
    chord, own = places[other] - places[::2], normals[::2]
    radii = np.abs(chord) ** 2 / np.maximum(2 * (chord * own.conj()).real, 1e-9)
    radii[radii > np.abs(near).max()] = 0.0  # a sliver too thin to sample
    centres = places[::2] + radii * own
    facing = np.minimum(*(np.abs(np.angle(way * own.conj())) for way in (centres - places[other], normals[other])))
    at_corner, other_at_corner = bends[::2] * radii < -_INSIDE_CORNER, bends[other] * radii < -_INSIDE_CORNER
    # Where only one side is smooth, the stroke follows that one.
    across = own * np.where(at_corner, 0.01, 1) - normals[other] * np.where(other_at_corner, 0.01, 1) + 1e-9 * own
    return Middles(centres, radii, own, -1j * across / np.abs(across), facing, at_corner | other_at_corner, loop_of)


def _samples(loop: Points, step_mm: float) -> tuple[Points, Points, Floats]:
    """Places round the loop, closer where it curves inward; their inward normals; and the curvature there."""
    sides = steps(loop)
    lengths = np.abs(sides) + 1e-12
    turns = np.angle(np.roll(sides, -1) * sides.conj())
    # A sharp corner belongs to its short side: a long straight beside it is not curved.
    ahead = np.where(lengths <= np.roll(lengths, -1), turns, 0.0)
    own_turns = ahead + np.roll(turns - ahead, 1)
    measure = np.concatenate(([0.0], (lengths / step_mm + np.maximum(-own_turns, 0) / _SAMPLE_TURN).cumsum()))
    count = max(2 * math.ceil(measure[-1] / 2), 16)
    at = (np.arange(count) + 0.5) * measure[-1] / count
    side = np.searchsorted(measure, at) - 1
    places = loop[side] + sides[side] * (at - measure[side]) / np.diff(measure)[side]
    normals = 1j * sides[side] / lengths[side]
    before, after = (np.angle(np.roll(normals, -way) * normals.conj()) * way for way in (-1, 1))
    bends = np.minimum(before / np.abs(places - np.roll(places, 1)), after / np.abs(places - np.roll(places, -1)))
    return places, normals, bends
