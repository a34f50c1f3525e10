"""Measuring a back, to place modules and holes on it: its edges, its strokes' middles, and clear lines across it."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..geometry.distance import to_segments
from ..geometry.edges import Floats, Points
from ..geometry.loops import (
    Flags,
    Integers,
    area,
    bounds,
    cross,
    perimeter,
    segments_cross,
    spread,
    steps,
    without_repeats,
)
from ..geometry.regions.offset import offset
from .nearby import batches

ROUGH_MM = 0.25  # how far the edges here may stray from the back's
_SAMPLES = 450  # round a letter, and more at its corners
_SAMPLE_MM = (3.0, 15.0)
_SAMPLE_TURN = math.radians(20)
_INSIDE_CORNER = 2.5  # an inside curve so many times tighter than the stroke is half wide counts as a corner
_MOST_SAMPLES = 4000
_WARP_MM = 0.06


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
    """What is placed on it must not change with the last digits of its coordinates, which moving a letter does change.

    So its loops start at a place that the shape decides, and are warped by a hair: then no two places on a symmetrical
    letter tie, for those digits to choose between.
    """

    def __init__(self, loops: Sequence[Points], inset_mm: float = 0.0) -> None:
        low, high = bounds(np.concatenate(loops))
        self.size_mm = abs(high - low)
        loops = [without_repeats(loop, 0.01) for loop in (offset(loops, -inset_mm) if inset_mm else loops)]
        loops = [_from_its_side(_warped(loop, low, self.size_mm)) for loop in loops if len(loop) > 2]
        self._fine = sorted(loops, key=lambda loop: -area(loop))
        self.loops = [_evenly_rough(loop, ROUGH_MM / 2) for loop in self._fine]
        if not self.loops:
            return
        self.starts = np.concatenate(self.loops)
        self.steps = np.concatenate([steps(loop) for loop in self.loops])
        self._edges = np.array([*self._near(self.starts), self.steps.real, self.steps.imag], np.float32)
        self.area_mm2 = sum(map(area, loops))
        self.stroke_mm = 2 * self.area_mm2 / sum(map(perimeter, loops))  # its mean width

    @cached_property
    def middles(self) -> Middles:
        """A disc can slip out between the samples of a hairline's other side. Such a one gets no radius."""
        found = _middles(self._fine)
        is_real = encloses(self.loops, found.centres) & (self.clearance(found.centres) > found.radii / 2 - 1)
        lost_mm = found.radii * ~is_real
        return found._replace(centres=found.centres - found.normals * lost_mm, radii=found.radii - lost_mm)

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


def encloses(loops: Sequence[Points], points: Points) -> Flags:
    starts, step = np.concatenate(loops), np.concatenate([steps(loop) for loop in loops])
    tops, found = np.concatenate([np.roll(loop.imag, -1) for loop in loops]), []
    for batch in batches(len(points), len(starts)):
        own = points[batch]
        point, edge = np.nonzero((starts.imag <= own.imag[:, None]) != (tops <= own.imag[:, None]))
        on_right = cross(step[edge], own[point] - starts[edge]) * step[edge].imag > 0
        found.append(np.bincount(point[on_right], minlength=len(own)) % 2 == 1)
    return np.concatenate(found)


def to_rectangles(points: Points, centres: Points | complex, headings: Points | complex, half: complex) -> Floats:
    """Each point's distance from its own rectangle. The arrays broadcast."""
    seen = (points - centres) * np.conj(headings)
    beyond = np.maximum(np.abs(seen.real) - half.real, 0), np.maximum(np.abs(seen.imag) - half.imag, 0)
    return np.asarray(np.hypot(*beyond))


def raster(loops: Sequence[Points], cell_mm: float) -> Raster:
    """A grid, centred on the loops, and which of its points they enclose."""
    starts, step = np.concatenate(loops), np.concatenate([steps(loop) for loop in loops])
    low, high = bounds(starts)
    rows, columns = (math.ceil(side / cell_mm) + 2 for side in ((high - low).imag, (high - low).real))
    origin = (low + high) / 2 - complex(columns - 1, rows - 1) * cell_mm / 2
    ys = origin.imag + cell_mm * np.arange(rows)[:, None]
    row, edge = np.nonzero((starts.imag <= ys) != (np.concatenate([np.roll(loop, -1) for loop in loops]).imag <= ys))
    xs = starts[edge].real + step[edge].real * (ys[row, 0] - starts[edge].imag) / step[edge].imag
    crossed = np.zeros((rows, columns), np.uint8)
    np.add.at(crossed, (row, np.ceil((xs - origin.real) / cell_mm).astype(int)), 1)
    return Raster(origin, cell_mm, crossed.cumsum(axis=1, dtype=np.uint8) % 2 == 1)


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


def _evenly_rough(loop: Points, within_mm: float) -> Points:
    """The loop's corners, and points spaced along its curves. Unlike `roughly`, it changes little if the loop does."""
    closed, sides = np.append(loop, loop[0]), steps(loop)
    lengths = np.abs(sides)
    turns = np.abs(np.angle(sides * np.roll(sides, 1).conj()))
    is_corner = (turns > 0.3) | (turns * np.maximum(lengths, np.roll(lengths, 1)) > within_mm)
    soft = np.where(is_corner, 0.0, turns)
    chords = np.sqrt(lengths * np.maximum(soft, np.roll(soft, -1)) / (8 * within_mm) + 1e-3)  # that each side is worth
    along = np.concatenate(([0.0], chords.cumsum()))
    ends = along[np.unique([0, *np.flatnonzero(is_corner), len(loop)])]
    counts = np.ceil(np.diff(ends)).astype(np.int64)
    run, step = spread(counts)
    return np.asarray(np.interp(ends[run] + np.diff(ends)[run] * step / counts[run], along, closed))


def _warped(loop: Points, low: complex, size_mm: float) -> Points:
    across, up = (loop - low).real / size_mm, (loop - low).imag / size_mm
    return np.asarray(loop + _WARP_MM * ((0.9 + 0.5j) * across * up + (0.3 - 0.6j) * across**2 + (0.7j - 0.4) * up**2))


def _from_its_side(loop: Points) -> Points:
    """The loop, begun where its left side crosses a height at which no shape is likely to have a corner."""
    heights = loop.imag - loop.imag.min() - 0.4137 * np.ptp(loop.imag)
    following = np.roll(heights, -1)
    sides = np.flatnonzero((heights > 0) != (following > 0))
    if not len(sides):
        return loop
    crossings = loop[sides] + steps(loop)[sides] * heights[sides] / (heights - following)[sides]
    first = crossings.real.argmin()
    return without_repeats(np.append(crossings[first], np.roll(loop, -sides[first] - 1)))


def _middles(loops: Sequence[Points]) -> Middles:
    length_mm = sum(map(perimeter, loops))
    step_mm = max(float(np.clip(length_mm / _SAMPLES, *_SAMPLE_MM)), length_mm / _MOST_SAMPLES)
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
    ahead = turns / (1 + (lengths / np.roll(lengths, -1)) ** 4)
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
