"""Threading a corridor with few straight moves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...geometry.loops import Flags
from .law import Floats

_LEVEL = 1e-4  # from one place to the next
_LONG = 20  # places
_MOST_LEANING = 5  # half-widths of the corridor, summed over the places of one move


class Corridor(NamedTuple):
    """At each of some rising places. Where a weight is above 0, the middle is wanted; elsewhere anything between."""

    xs: Floats
    low: Floats
    high: Floats
    weights: Floats


def thread(corridors: Sequence[Corridor]) -> list[tuple[Floats, Floats]]:
    """The corners of a path through each, from its first place to its last."""
    xs, low, high, weights = (np.concatenate(column) for column in zip(*corridors, strict=True))
    lengths = np.array([len(corridor.xs) for corridor in corridors])
    lasts = lengths.cumsum() - 1
    values, is_wanted = (low + high) / 2, weights > 0
    is_fixed = _level_ends(values, is_wanted)
    is_fixed[lasts] = is_fixed[lasts - lengths + 1] = True
    along = np.concatenate(([0.0], np.abs(np.diff(xs)).cumsum()))

    # Each round puts a corner where each move is furthest out, as Douglas and Peucker do.
    is_corner = is_fixed.copy()
    per_half_width = 2 * weights / np.maximum(high - low, 1e-3)
    open_places = np.flatnonzero(~is_corner)
    while len(open_places):
        corners = np.flatnonzero(is_corner)
        line = np.interp(along[open_places], along[corners], values[corners])
        out = np.maximum(low[open_places] - line, line - high[open_places])
        starts = np.diff(corners.searchsorted(open_places), prepend=-1) > 0
        firsts, moves = np.flatnonzero(starts), starts.cumsum() - 1
        worst = np.maximum.reduceat(out, firsts)[moves]
        # Small strays to one side add up along a move, so they count too.
        leanings = (values[open_places] - line) * per_half_width[open_places]
        is_leaning = (np.abs(np.add.reduceat(leanings, firsts)) > _MOST_LEANING)[moves] & (worst <= 1e-6)
        out = np.where(is_leaning, np.abs(leanings), out)
        worst = np.maximum.reduceat(out, firsts)[moves]
        is_out = worst > 1e-6
        found = np.flatnonzero(is_out & (out == worst))
        new = open_places[found]
        inset = np.minimum((high - low)[new] / 2, 0.05)
        values[new] = np.where(is_wanted[new], values[new], line[found].clip(low[new] + inset, high[new] - inset))
        is_corner[new] = True
        open_places = open_places[is_out & ~is_corner[open_places]]

    corners = np.flatnonzero(is_corner)
    ideal = np.where(is_wanted, (low + high) / 2, 0.0)
    evened = _evened(along, ideal, weights, corners, values[corners], is_fixed[corners] | ~is_wanted[corners])
    splits = corners.searchsorted(lasts[:-1] + 1)
    return list(zip(np.split(xs[corners], splits), np.split(evened, splits), strict=True))


def _level_ends(values: Floats, is_wanted: Flags) -> Flags:
    """The ends of each long stretch at one value, which they are given. There the pins should stand quite still."""
    is_level = (np.abs(np.diff(values)) < _LEVEL) & is_wanted[1:] & is_wanted[:-1]
    firsts, lasts = np.flatnonzero(np.diff(is_level, prepend=False, append=False)).reshape(-1, 2).T
    firsts, lasts = firsts[lasts - firsts >= _LONG], lasts[lasts - firsts >= _LONG]
    values[firsts] = values[lasts] = values[(firsts + lasts) // 2]
    ends = np.zeros(len(values), bool)
    ends[firsts] = ends[lasts] = True
    return ends


def _evened(
    along: Floats, ideal: Floats, weights: Floats, corners: NDArray[np.intp], values: Floats, is_fixed: Flags
) -> Floats:
    """The corners' values by least squares, so that each move strays as much above the ideal as below it."""
    moves = np.minimum(corners.searchsorted(np.arange(len(along)), side="right") - 1, len(corners) - 2)
    late = (along - along[corners][moves]) / np.maximum(np.diff(along[corners]), 1e-9)[moves]
    early, count = 1 - late, len(corners)
    strays = weights * (ideal - early * values[moves] - late * values[moves + 1])

    def summed(at_start: Floats, at_end: Floats) -> Floats:
        return np.add(np.bincount(moves, at_start, count), np.bincount(moves + 1, at_end, count), dtype=float)

    diagonal = (summed(weights * early**2, weights * late**2) + np.where(is_fixed, 1e12, 0.02)).tolist()
    beside = np.bincount(moves, weights * early * late, count).tolist()
    shifts = summed(strays * early, strays * late).tolist()
    for index in range(1, count):  # Thomas's method
        share = beside[index - 1] / diagonal[index - 1]
        diagonal[index] -= share * beside[index - 1]
        shifts[index] -= share * shifts[index - 1]
    shifts.append(0.0)
    for index in reversed(range(count)):
        shifts[index] = (shifts[index] - beside[index] * shifts[index + 1]) / diagonal[index]
    return np.asarray(values + np.where(is_fixed, 0.0, shifts[:-1]))
