"""Where closed loops cross."""

from collections.abc import Sequence

import numpy as np

from ..boxes import near_pairs
from ..edges import Points
from ..loops import area, cross, pack, perimeter, successors
from .winding import windings

# A nudge far below any real size, in no likely direction. It decides on which side of a segment a node lies when it
# lies exactly on it, so that a crossing through a node is found once.
NUDGE = complex(0.8191e-9, 0.5737e-9)
SAME_LINE_MM = 0.08  # loops that lie closer are one edge, shared by two letters side by side


def crossings(loops: Sequence[Points]) -> Points:
    """The points where the loops cross themselves or each other. Where they only touch, they may count or not."""
    starts, loop_of = pack(loops)
    following = successors(loop_of)
    distinct = np.abs(starts[following] - starts) > 1e-7
    starts, loop_of = starts[distinct], loop_of[distinct]
    following = successors(loop_of)
    ends = starts[following]
    found = [np.zeros(0, complex)]
    for first, second in near_pairs(starts, ends, 1e-8):
        apart = (following[first] != second) & (following[second] != first)
        one, other = np.minimum(first, second)[apart], np.maximum(first, second)[apart]
        a, b, c, d = starts[one], ends[one], starts[other] + NUDGE, ends[other] + NUDGE
        before, after = cross(d - c, a - c), cross(d - c, b - c)
        hit = (before * after < 0) & (cross(b - a, c - a) * cross(b - a, d - a) < 0)
        found.append(a[hit] + (b - a)[hit] * (before[hit] / (before - after)[hit]))
    return np.concatenate(found)


def passed_through(before: Sequence[Points], after: Sequence[Points]) -> Points:
    """A point of each loop that has moved wholly through one round it, or through itself, and so crosses nothing."""
    was_in, is_in = (windings(np.array([loop[0] for loop in loops]), *pack(loops)) for loops in (before, after))
    found = []
    for own, loop in enumerate(before):
        size = abs(area(loop)) + SAME_LINE_MM * perimeter(loop)
        has_swapped = any(own in is_in[other] and abs(area(before[other])) > size for other in was_in[own])
        if has_swapped or area(loop) * area(after[own]) < 0:
            found.append(loop[0])
    return np.array(found, complex)
