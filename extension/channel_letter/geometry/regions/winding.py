"""Which loops go round which points."""

from collections.abc import Callable, Sequence

import numpy as np

from ..boxes import TangleError
from ..edges import Floats, Points
from ..loops import Integers, area, cross, pack, run_starts, spread, steps, successors

MOST_RAY_HITS = 40_000_000
MOST_ENCLOSURES = 2_000_000
BATCH = 1 << 18


def windings(
    probes: Points,
    starts: Points,
    loop_of: Integers,
    side: Callable[[Points, Points], Floats | Integers] = cross,
) -> list[dict[int, int]]:
    """For each probe, how often each of the packed loops winds round it, where that is not zero.

    The answer for a loop that passes through the probe means nothing.
    """
    found: list[dict[int, int]] = [{} for _probe in probes]
    if not len(probes) or not len(starts):
        return found
    if np.ptp(starts.imag) > np.ptp(starts.real):  # rays go the short way across the drawing
        probes, starts = probes * 1j, starts * 1j
    ends = starts[successors(loop_of)]
    order = np.argsort(probes.real)
    across = probes.real[order]
    at_start, at_end = np.searchsorted(across, starts.real), np.searchsorted(across, ends.real)
    struck = np.flatnonzero(at_start != at_end)
    first, counts = np.minimum(at_start, at_end)[struck], np.abs(at_end - at_start)[struck]
    if counts.sum() > MOST_RAY_HITS:
        raise TangleError

    enclosures = 0
    for batch in np.split(np.arange(len(struck)), run_starts(np.cumsum(counts) // BATCH)[1:]):
        which, step = spread(counts[batch])
        segment, probe = struck[batch][which], order[first[batch][which] + step]
        heading = ends[segment] - starts[segment]
        turn = np.sign(heading.real)
        below = np.sign(side(heading, probes[probe] - starts[segment])) == turn
        keys, key_of = np.unique(loop_of[segment[below]] * len(probes) + probe[below], return_inverse=True)
        totals = np.bincount(key_of, turn[below], len(keys)).astype(np.int64)
        enclosures += int(np.count_nonzero(totals))
        if enclosures > MOST_ENCLOSURES:
            raise TangleError
        for key, total in zip(keys[totals != 0].tolist(), totals[totals != 0].tolist(), strict=True):
            loop, at = divmod(key, len(probes))
            add_winding(found[at], loop, total)
    return found


def add_winding(counts: dict[int, int], key: int, turns: int) -> None:
    """Adds to a count, and keeps none that is zero."""
    total = counts.pop(key, 0) + turns
    if total:
        counts[key] = total


def outer_of(loops: Sequence[Points]) -> list[int]:
    """For welded loops: the index of the outer that each belongs to, which for an outer is its own.

    A counter with no outer round it gets -1.
    """
    areas = [area(loop) for loop in loops]
    counters = [index for index, size in enumerate(areas) if size < 0]
    probes = np.array([_middle_of_longest_side(loops[index]) for index in counters], complex)
    outers = list(range(len(loops)))
    for index, around in zip(counters, windings(probes, *pack(loops)), strict=True):
        outers[index] = min((loop for loop in around if areas[loop] > 0), key=areas.__getitem__, default=-1)
    return outers


def _middle_of_longest_side(loop: Points) -> complex:
    """A point of the loop that no other welded loop touches."""
    sides = steps(loop)
    longest = np.argmax(np.abs(sides))
    return complex(loop[longest] + sides[longest] / 2)
