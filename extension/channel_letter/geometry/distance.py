"""How far points are from segments and polylines, and where they come nearest."""

from typing import NamedTuple

import numpy as np

from .boxes import TangleError, near_pairs
from .edges import Floats, Points
from .loops import Integers

MOST_FEET = 4_000_000
_BRANCHES = 6
_BATCH = 1024  # points at a time, which bounds the memory


def to_segments(points: Points, starts: Points, steps: Points) -> Floats:
    """Each point's distance from its own segment. The arrays broadcast."""
    relative = points - starts
    share = (relative * steps.conj()).real / (steps.real**2 + steps.imag**2 + 1e-30)
    return np.asarray(np.abs(relative - np.minimum(np.maximum(share, 0.0), 1.0) * steps))


def to_polyline(points: Points, polyline: Points) -> Floats:
    """Each point's exact distance from the polyline, in O(log n) a point.

    Runs of segments stand in for themselves as a chord and a thickness, and only near runs are opened.
    """
    last = len(polyline) - 1
    levels = []
    stride = 1
    while True:
        firsts = np.arange(0, last, stride)
        starts = polyline[firsts]
        steps = polyline[np.minimum(firsts + stride, last)] - starts
        if stride == 1:
            thickness = np.zeros(last)
        else:
            owner = np.arange(last) // stride
            thickness = np.maximum.reduceat(to_segments(polyline[:-1], starts[owner], steps[owner]), firsts)
        levels.append((starts, steps, thickness))
        if len(firsts) <= 2 * _BRANCHES:
            break
        stride *= _BRANCHES
    return np.concatenate([_descend(points[at : at + _BATCH], levels) for at in range(0, len(points), _BATCH)])


def _descend(points: Points, levels: list[tuple[Points, Points, Floats]]) -> Floats:
    top = len(levels[-1][0])
    which = np.arange(len(points))
    runs = np.broadcast_to(np.arange(top)[:, None], (top, len(points)))  # a column for each point: rows reduce quicker
    for depth in range(len(levels) - 1, -1, -1):
        starts, steps, thickness = levels[depth]
        runs = np.minimum(runs, len(starts) - 1)
        distance = to_segments(points[which], starts[runs], steps[runs])
        slack = thickness[runs]
        at_most = np.minimum.reduceat((distance + slack).min(axis=0), np.searchsorted(which, np.arange(len(points))))
        if depth:
            columns, near = np.nonzero((distance - slack <= at_most[which]).T)
            which, runs = which[columns], runs[near, columns] * _BRANCHES + np.arange(_BRANCHES)[:, None]
    return np.asarray(at_most)


def nearest_on_loop(place: complex, loop: Points) -> tuple[int, complex]:
    """The closed loop's nearest segment to `place`, and the nearest point on it."""
    steps = np.roll(loop, -1) - loop
    index = int(to_segments(np.array([place]), loop, steps).argmin())
    start, step = complex(loop[index]), complex(steps[index])
    share = ((place - start) / step).real if step else 0.0
    return index, start + min(max(share, 0.0), 1.0) * step


class Feet(NamedTuple):
    """One entry for each probe and segment that are near each other."""

    probe: Integers
    segment: Integers
    foot: Points  # the segment's point nearest to the probe


def feet_within(probes: Points, starts: Points, ends: Points, within: float) -> Feet:
    found = [Feet(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, complex))]
    count = 0
    for first, second in near_pairs(np.append(probes, starts), np.append(probes, ends), within):
        probe, segment = np.minimum(first, second), np.maximum(first, second) - len(probes)
        mixed = (probe < len(probes)) & (segment >= 0)
        probe, segment = probe[mixed], segment[mixed]
        start, step = starts[segment], ends[segment] - starts[segment]
        share = ((probes[probe] - start) * np.conj(step)).real / np.maximum(np.abs(step) ** 2, 1e-30)
        foot = start + np.clip(share, 0, 1) * step
        near = np.abs(foot - probes[probe]) <= within
        found.append(Feet(probe[near], segment[near], foot[near]))
        count += len(found[-1].probe)
        if count > MOST_FEET:
            raise TangleError
    return Feet(*(np.concatenate(column) for column in zip(*found, strict=True)))
