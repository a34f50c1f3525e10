"""Feeding a rigid part out of the head in many ways at once, to find folds with which it hits nothing.

A fold swings the whole part one way round the head. Counted on round the part from the head, each point's bearing only
rises, or only falls, and the machine stands behind the head. So a part that is clear before a fold and at its furthest,
and does not then cross the strip that is coming in, was clear all the way.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..geometry.edges import Floats, Points, advance
from ..geometry.loops import Flags, Integers
from ..machine.collision import Rolled
from ..machine.machine import Folding
from ..machine.springing import flanks

_STEP_MM, _STEP_TURN = 30.0, math.radians(12)
_LOOK_TURN = math.radians(30)  # of a curve, from one look at the part to the next
_BEFORE_FOLD_MM = np.array([7.0, 16.0])  # the nose is narrow, so a leg's first points are close together
_SHARP_MM = 4.5  # behind the head, within which a leg is too near its own fold to be in any danger
# Assumed: every fold and curve is a little off, which tells the more, the further along the strip a point is.
_DOUBT_DEG, _DOUBT_SHARE, _MOST_DOUBT_MM = 3.0, 0.025, 25.0
_TOUCH_COST = 2.5  # of a touch while the part is rolled, which it may survive, in folds


class Choice(NamedTuple):
    """What may be done at one notch. Each is by way of feeding out, and then by option."""

    degrees: Floats
    costs: Floats  # infinite for what may not be done


class Start(NamedTuple):
    at_mm: float
    cost: float


class Best(NamedTuple):
    start: int
    degrees: Floats  # for each notch; 0 for those outside the piece
    cost: float


class _Ways(NamedTuple):
    points: Points  # in the machine's frame, from the leading end to the head
    starts: Integers
    costs: Floats
    degrees: Floats

    def taken(self, rows: Integers | Flags) -> "_Ways":
        return _Ways(self.points[rows], self.starts[rows], self.costs[rows], self.degrees[rows])

    def with_start(self, index: int, cost: float) -> "_Ways":
        """With one more, of which nothing is out yet."""
        points, degrees = np.pad(self.points, ((0, 1), (0, 0))), np.pad(self.degrees, ((0, 1), (0, 0)))
        return _Ways(points, np.append(self.starts, index), np.append(self.costs, cost), degrees)


class Swinging:
    def __init__(self, folding: Folding, outline: tuple[complex, ...], margin_mm: float) -> None:
        self._leg_mm, self._over = folding.leg_mm, math.radians(folding.springback_deg + _DOUBT_DEG)
        # How wide the machine is at each distance behind the head: on the left, and on the right below 0.
        sides = []
        for flank in flanks(tuple(point + 1j * math.copysign(margin_mm, point.imag) for point in outline)):
            behind = np.append(_SHARP_MM, -flank.x[flank.x < -_SHARP_MM][::-1])
            widths = np.maximum.accumulate(np.interp(-behind, flank.x, flank.y))
            sides.append(np.array([np.append(_SHARP_MM - 1e-3, behind), np.append(0.0, widths)]))
        self._behind, self._widths = np.hstack((sides[1][:, ::-1] * [[-1], [1]], sides[0]))
        self._sweep_mm = folding.sweep_mm + margin_mm

    def search(
        self,
        part: Rolled,
        notches_mm: Floats,
        starts: Sequence[Start],
        length_mm: float,
        choose: Callable[[int, Floats, Floats], Choice],
        beam: "Beam",
    ) -> Best:
        """The cheapest way to feed out `length_mm` of the part from one of the starts.

        `choose` is given a notch's index, and for each way how far that is from its start, and the fold made before it.
        """
        starts_mm = np.array([start.at_mm for start in starts])
        at, headings = _places(part, np.concatenate((notches_mm, starts_mm, starts_mm + length_mm)), notches_mm)
        lengths = np.diff(at)
        places = np.append(0j, -advance(headings[:-1], np.diff(headings) / lengths, lengths).cumsum().conj())
        notch_at, births, deaths = (
            at.searchsorted(row - 1e-3) for row in (notches_mm, starts_mm, starts_mm + length_mm)
        )
        notches, looks = {place: index for index, place in enumerate(notch_at.tolist())}, _looks(headings)
        born, dead = set(births.tolist()), set(deaths.tolist())

        ways = _Ways(np.zeros((0, 1), np.complex64), np.zeros(0, int), np.zeros(0), np.zeros((0, len(notches_mm))))
        best, last = Best(0, np.zeros(len(notches_mm)), math.inf), int(births.min())
        for now in sorted(place for place in {*notches, *looks, *born, *dead} if last <= place <= deaths.max()):
            unturn, count = np.exp(1j * headings[now]), now + 1 - int(at.searchsorted(at[now] - length_mm - 1e-3))
            new = ((places[last : now + 1] - places[now]) * unturn).astype(np.complex64)
            turned = ways.points * np.complex64(unturn * np.exp(-1j * headings[last])) + new[0]
            points = np.hstack((turned, np.broadcast_to(new[1:], (len(turned), now - last))))[:, -count:]
            ways, last = ways._replace(points=points), now
            out_mm = at[now] - starts_mm[ways.starts]
            beyond_mm = np.minimum(at[now] - at[now + 1 - points.shape[1] : now + 1], out_mm[:, None]) - self._leg_mm
            if now in looks:
                ways.costs[:] += _TOUCH_COST * self._are_blocked(points, beyond_mm)
            if now in notches:
                index = notches[now]
                ways = self._folded(ways, index, choose(index, out_mm, ways.degrees[:, index - 1]), beyond_mm)
                ways = ways.taken(beam.kept(ways, best.cost))
            if now in dead:
                is_done = deaths[ways.starts] == now
                if is_done.any() and ways.costs[row := np.where(is_done, ways.costs, np.inf).argmin()] < best.cost:
                    best = Best(int(ways.starts[row]), ways.degrees[row], float(ways.costs[row]))
                ways = ways.taken(~is_done)
            for start in np.flatnonzero(births == now).tolist() if now in born else ():
                ways = ways.with_start(start, starts[start].cost)
        return best

    def _folded(self, ways: _Ways, index: int, choice: Choice, beyond_mm: Floats) -> _Ways:
        rows, options = np.nonzero(choice.costs < math.inf)
        ways, degrees = ways.taken(rows), choice.degrees[rows, options]
        ways.costs[:] += choice.costs[rows, options]
        ways.degrees[:, index] = degrees
        made = np.flatnonzero(degrees)
        if len(made):
            turns = np.radians(degrees[made])[:, None]
            furthest = ways.points[made] * np.exp(1j * (turns + np.sign(turns) * self._over)).astype(np.complex64)
            ways.costs[made[self._are_blocked(furthest, beyond_mm[rows[made]])]] = math.inf
            ways.points[made] *= np.exp(1j * turns).astype(np.complex64)
        return ways

    def _are_blocked(self, points: Points, beyond_mm: Floats) -> Flags:
        """`beyond_mm` is how far along the strip each point lies beyond the leg that the head works on."""
        x, y, doubts = points.real, points.imag, (_DOUBT_SHARE * beyond_mm).clip(0, _MOST_DOUBT_MM)
        widths = np.interp(np.copysign(np.minimum(x, 0), y), self._behind, self._widths)
        is_blocked = (np.abs(y) < widths + doubts * (x < 0)) | (beyond_mm > 0) & (
            np.abs(points) < self._sweep_mm + doubts
        )
        crosses = (y[:, 1:] * y[:, :-1] < 0) & (x[:, 1:] + x[:, :-1] < 0)
        return np.asarray(is_blocked.any(axis=1) | crosses.any(axis=1))


class Beam(NamedTuple):
    """Which ways go on. One that has cost more may pay later, so each start keeps some at each level of cost."""

    level: float
    levels: float
    width: int  # at each; those whose part stands furthest in front of the head

    def kept(self, ways: _Ways, bound: float) -> Integers:
        rows = np.flatnonzero(ways.costs < bound)
        starts, costs = ways.starts[rows], ways.costs[rows]
        least = np.full(starts.max(initial=0) + 1, np.inf)
        np.minimum.at(least, starts, costs)
        levels = np.round((costs - least[starts]) / self.level)
        groups = starts * 1e6 + levels
        order = np.lexsort((-ways.points.real.sum(axis=1)[rows], groups))
        groups = groups[order]
        ranks = np.arange(len(order)) - groups.searchsorted(groups)
        return np.asarray(rows[order[(ranks < self.width) & (levels[order] < self.levels)]])


def _places(part: Rolled, needed_mm: Floats, notches_mm: Floats) -> Rolled:
    """The part at fewer places than it is proved at."""
    steps = np.maximum(np.diff(part.at_mm) / _STEP_MM, np.abs(np.diff(part.headings)) / _STEP_TURN)
    counted = np.append(0.0, steps.cumsum())
    even = np.interp(np.arange(counted[-1]), counted, part.at_mm)
    at = np.concatenate((even, needed_mm, (notches_mm[:, None] - _BEFORE_FOLD_MM).ravel().clip(0)))
    at = np.unique(at.round(3))
    return Rolled(at, np.interp(at, *part))


def _looks(headings: Floats) -> set[int]:
    """Along a straight a part only moves away from the machine. It is looked at along curves, and where they end."""
    turns = np.diff(headings)
    ways = np.sign(turns) * (np.abs(turns) > 1e-4)
    is_end = (ways != 0) & (np.append(ways[1:], 0) != ways)
    return set((1 + np.flatnonzero(is_end | (np.diff(np.abs(turns).cumsum() // _LOOK_TURN, prepend=0) > 0))).tolist())
