"""Drain holes in a back: one in every place where water would stand with the sign upright."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..geometry.distance import nearest_on_loop
from ..geometry.edges import Points
from ..geometry.loops import Flags, segments_cross
from ..geometry.regions.offset import offset

RIM_MM = 2.0  # of back, left between a hole and the edge
MOST_STANDING_MM = 25.0  # a hole any higher above the floor is of little use
LEVEL_MM = 0.5  # a floor that rises by less is flat
SPACING_MM = 300.0  # along a flat floor
_TIPPED = 1 + 5e-5j


class Pool(NamedTuple):
    floor: complex
    brim_mm: float  # the height at which it spills into a lower one


def drain_holes(
    back: Sequence[Points], diameter_mm: float, flange_mm: float = 0.0
) -> tuple[list[complex], list[complex]]:
    """The holes' centres, and the low points at which no hole fits."""
    inset_mm = diameter_mm / 2 + RIM_MM + flange_mm
    room = offset(back, -inset_mm)
    holes: list[complex] = []
    undrained = []
    for pool in pools(back, least_depth_mm=inset_mm):
        nearest = [nearest_on_loop(pool.floor, loop)[1] for loop in room]
        highest_mm = min(pool.brim_mm, pool.floor.imag + MOST_STANDING_MM + flange_mm) + diameter_mm / 2
        usable = [centre for centre in nearest if centre.imag < highest_mm and _in_sight(pool.floor, centre, back)]
        if not usable:
            undrained.append(pool.floor)
            continue
        centre = min(usable, key=lambda centre: abs(centre - pool.floor))
        if all(abs(centre - other) >= diameter_mm + RIM_MM for other in holes):
            holes.append(centre)
    return holes, undrained


def pools(back: Sequence[Points], least_depth_mm: float) -> list[Pool]:
    """The back is tipped by a hair, so that of two dips that are just as low the left one stands for both."""
    return [
        pool._replace(floor=pool.floor / _TIPPED) for loop in back for pool in _pools(loop * _TIPPED, least_depth_mm)
    ]


def _pools(loop: Points, least_depth_mm: float) -> Iterator[Pool]:
    into, out_of = loop - np.roll(loop, 1), np.roll(loop, -1) - loop
    holds_water = (into.imag < 0) & (out_of.imag >= 0) & ((out_of * into.conj()).imag > 0)
    for index in np.flatnonzero(holds_water):
        onward = np.roll(loop, -index)
        backward = np.roll(onward[::-1], 1)
        level_mm = float(onward[0].imag)
        brim_mm = min(
            _until(onward, onward.imag < level_mm).imag.max(), _until(backward, backward.imag <= level_mm).imag.max()
        )
        if brim_mm - level_mm >= least_depth_mm:
            floor = np.concatenate([_until(way, way.imag > level_mm + LEVEL_MM) for way in (onward, backward)]).real
            count = max(math.ceil(np.ptp(floor) / SPACING_MM), 1)
            for x in floor.min() + np.ptp(floor) * (np.arange(count) + 0.5) / count:
                yield Pool(nearest_on_loop(complex(x, level_mm), loop)[1], float(brim_mm))


def _until(points: Points, stop: Flags) -> Points:
    """The first point, and those after it up to the first stop."""
    stops = np.flatnonzero(stop[1:])
    return points[: stops[0] + 1] if len(stops) else points


def _in_sight(floor: complex, centre: complex, back: Sequence[Points]) -> bool:
    """Whether water can run straight from the low point to the hole, with no gap in the letter between."""
    start = np.array(floor + (centre - floor) * 0.05)
    return not any(segments_cross(start, np.array(centre), loop, np.roll(loop, -1)).any() for loop in back)
