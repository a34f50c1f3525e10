"""Where a flange is parted into tabs. A tab is stiff, so along a curve it makes the wall a chord."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from ...geometry.edges import Edge, Floats, Points, advance, columns
from ...shop.stock import Stock
from ..metal import fold_allowance
from ..strip import Piece

NARROWEST_TAB_MM = 4.0  # a curve that needs narrower tabs than this gets none
_SHORTEST_STRAIGHT_MM = 12.0  # that gets a tab of its own
_FIRST_PITCH_MM = 8.0
_AIMS = (0.95, 0.95, 0.9, 0.85, 0.8, 0.7)  # of the sag allowed, in turn; after the last a tab that sags is halved
_SHARES = np.linspace(0, 1, 9)

Places = Callable[[Floats], Points]


class Wall(Protocol):
    """The middle of one piece's metal, in the drawing."""

    @property
    def piece(self) -> Piece: ...
    @property
    def edges(self) -> Sequence[Edge]: ...
    @property
    def stations_mm(self) -> Sequence[float]: ...


class Root(NamedTuple):
    """The straight stretch of wall on which one tab stands. The flange is on its left."""

    from_mm: float
    to_mm: float
    start: complex
    way: complex  # a unit step along it
    fold: float  # radians, toward the flange, at its start

    @property
    def length_mm(self) -> float:
        return self.to_mm - self.from_mm


def roots_of(wall: Wall, stock: Stock, sag_mm: float) -> list[Root]:
    """From the leading end to the overlap. If the piece's grooved face is on the right, the drawing is mirrored."""
    piece, places = wall.piece, _places(wall)
    joint_mm = piece.length_mm - piece.overlap_mm
    folds = {0.0: 0.0, joint_mm: 0.0}
    for notch in piece.notches:
        if notch.at_mm < joint_mm + 1e-4:
            folds[notch.at_mm if notch.at_mm < joint_mm - 1e-4 else joint_mm] = notch.fold_deg
    stretches: list[tuple[float, ...]] = []  # each with the part of it that is clear of the folds
    for (low, first), (high, second) in pairwise(sorted(folds.items())):
        middle = (low + high) / 2
        begin, finish = low + fold_allowance(first, stock) / 2, high - fold_allowance(second, stock) / 2
        begin, finish = (begin, finish) if finish > begin + 0.01 else (middle - 0.005, middle + 0.005)
        cuts = [at for curve in _curves(piece, begin, finish) for at in _pitched(places, *curve, sag_mm)]
        cuts = [at for at in cuts if begin < at < finish]
        stretches += zip([low, *cuts], [*cuts, high], [begin, *cuts], [*cuts, finish], strict=True)
    lows, highs, begins, finishes = np.array(stretches).T
    starts, ends = places(begins), places(finishes)
    ways = (ends - starts) / np.abs(ends - starts)
    starts = (starts + ends) / 2 - ways * ((begins + finishes) / 2 - lows)
    rows = zip(lows.tolist(), highs.tolist(), starts.tolist(), ways.tolist(), strict=True)
    return [Root(*row, math.radians(folds.get(row[0], 0.0))) for row in rows]


def turn_between(before: Root, after: Root) -> float:
    """In radians, toward the flange. The fold tells which way a hairpin goes."""
    return after.fold + cmath.phase(after.way / before.way * cmath.rect(1, -after.fold))


def _places(wall: Wall) -> Places:
    start, heading, length, curvature = columns(wall.edges)
    stations = np.array(wall.stations_mm)
    stretch = length / np.maximum(np.diff(stations), 1e-12)

    def places(at_mm: Floats) -> Points:
        edge = stations[1:-1].searchsorted(at_mm)
        found = start[edge] + advance(heading[edge], curvature[edge], (at_mm - stations[edge]) * stretch[edge])
        return np.asarray(found if wall.piece.groove_left else found.conj())

    return places


def _curves(piece: Piece, from_mm: float, to_mm: float) -> Iterator[tuple[float, float]]:
    """The stretches of one side that lie between its long straights."""
    ends: list[float] = []
    for arc in piece.arcs:
        low, high = max(arc.from_mm, from_mm), min(arc.to_mm, to_mm)
        if high - low > 0.01:
            if ends and low - ends[-1] < _SHORTEST_STRAIGHT_MM:
                ends[-1] = high
            else:
                ends += [low if low - from_mm >= _SHORTEST_STRAIGHT_MM else from_mm, high]
    if ends and to_mm - ends[-1] < _SHORTEST_STRAIGHT_MM:
        ends[-1] = to_mm
    return zip(ends[::2], ends[1::2], strict=True)


def _pitched(places: Places, from_mm: float, to_mm: float, sag_mm: float) -> list[float]:
    """The ends of the fewest chords that sag alike, and by no more than `sag_mm`."""

    def sags(cuts: Floats) -> Floats:
        points = places(cuts[:-1, None] + (cuts[1:] - cuts[:-1])[:, None] * _SHARES)
        chords = points[:, -1:] - points[:, :1]
        return np.asarray(np.abs(((points - points[:, :1]) * chords.conj() / np.abs(chords)).imag).max(axis=1))

    cuts = np.linspace(from_mm, to_mm, 1 + math.ceil((to_mm - from_mm) / _FIRST_PITCH_MM))
    found = sags(cuts)
    for aim in _AIMS:
        # A chord's sag grows as the square of its length.
        tabs = np.append(0.0, np.sqrt(found / (aim * sag_mm) + 1e-9).cumsum())
        cuts = np.interp(np.linspace(0, tabs[-1], 1 + math.ceil(tabs[-1])), tabs, cuts)
        if (found := sags(cuts)).max() <= sag_mm:
            break
    while (sagging := (found > sag_mm) & (np.diff(cuts) > NARROWEST_TAB_MM)).any():
        cuts = np.sort(np.append(cuts, ((cuts[:-1] + cuts[1:]) / 2)[sagging]))
        found = sags(cuts)
    return [from_mm, *cuts[1:-1].tolist(), to_mm]
