"""Closed loops of points, and many of them packed in one array so that numpy can treat them all at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .edges import Floats, Points

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


def pack(loops: Sequence[Points]) -> tuple[Points, Integers]:
    """All the points, and the number of the loop that each belongs to."""
    if not len(loops):
        return np.zeros(0, complex), np.zeros(0, np.int64)
    sizes = [len(loop) for loop in loops]
    return np.concatenate(loops).astype(complex), np.repeat(np.arange(len(loops), dtype=np.int64), sizes)


def run_starts(values: NDArray[Any]) -> Integers:
    """Where each run of equal values begins."""
    begins = np.ones(len(values), bool)
    begins[1:] = values[1:] != values[:-1]
    return np.flatnonzero(begins)


def distinct(values: NDArray[Any]) -> NDArray[Any]:
    """As np.unique, which first imports all of numpy.ma."""
    ordered = np.sort(values, axis=None)
    return np.asarray(ordered[run_starts(ordered)])


def successors(loop_of: Integers) -> Integers:
    """For each packed point, the index of the next one round its loop."""
    following = np.arange(1, len(loop_of) + 1, dtype=np.int64)
    starts = run_starts(loop_of)
    following[starts - 1] = np.roll(starts, 1)
    return following


def spread(counts: Integers) -> tuple[Integers, Integers]:
    """For counts (2, 3): the owners (0, 0, 1, 1, 1) and the steps (0, 1, 0, 1, 2)."""
    owner = np.repeat(np.arange(len(counts), dtype=np.int64), counts)
    return owner, np.arange(len(owner), dtype=np.int64) - (np.cumsum(counts) - counts)[owner]


def cross(first: Points, second: Points) -> Floats:
    return np.asarray(first.real * second.imag - first.imag * second.real)


def steps(loop: Points) -> Points:
    """The vector from each point to the next."""
    return np.concatenate((loop[1:], loop[:1])) - loop


def area(loop: Points) -> float:
    """Positive for an anticlockwise loop."""
    relative = loop - loop[0]
    return float(cross(relative[:-1], relative[1:]).sum() / 2)


def perimeter(loop: Points) -> float:
    return float(np.abs(steps(loop)).sum())


def bounds(points: Points) -> tuple[complex, complex]:
    """The corners with the least and the greatest coordinates."""
    return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())


def centre(points: Points) -> complex:
    return sum(bounds(points)) / 2


def without_repeats(loop: Points, within_mm: float = 1e-6) -> Points:
    """The loop less each point that the next one repeats."""
    return loop[np.abs(steps(loop)) > within_mm]


def segments_cross(starts: Points, ends: Points, other_starts: Points, other_ends: Points) -> Flags:
    """Whether each segment crosses its other. The arrays broadcast."""
    step, other_step = ends - starts, other_ends - other_starts
    straddled = (cross(step, other_starts - starts) > 0) != (cross(step, other_ends - starts) > 0)
    straddling = cross(other_step, starts - other_starts) * cross(other_step, ends - other_starts) < 0
    return np.asarray(straddled & straddling)
