"""Where closed loops cross."""

from collections.abc import Sequence

import numpy as np

from ..boxes import near_pairs
from ..edges import Points
from ..loops import area, cross, pack, successors
from .winding import windings

# A nudge far below any real size, in no likely direction. It decides on which side of a segment a node lies when it
# lies exactly on it, so that a crossing through a node is found once.
NUDGE = complex(0.8191e-9, 0.5737e-9)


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
    """A point of each loop that has been moved wholly through another, or through itself, and so crosses nothing."""
    holders = [
        [
            around.keys() - {own}
            for own, around in enumerate(windings(np.array([one[0] for one in loops]), *pack(loops)))
        ]
        for loops in (before, after)
    ]
    moved = zip(before, after, *holders, strict=True)
    return np.array(
        [old[0] for old, new, was_in, is_in in moved if was_in - is_in or area(old) * area(new) < 0], complex
    )
