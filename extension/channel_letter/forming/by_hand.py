"""Choosing what the machine leaves straight, to be curved by hand, so that a piece comes out.

A piece that collides has curled too far. It opens most, for the least length, where it is tight and far from what hits.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..machine.collision import Hit, Rolled
from ..machine.plan import Arc

STRETCH_MM = 20.0  # one more stretch to find and curve is as much work as this much more length
_SHORTEST_MM = 12.0  # for a hand to get hold of, and for the head to let go in
_FIRST_TURN, _MOST_TURN = math.radians(12), math.radians(28)
_APART_MM = 4.0  # less, while one is being chosen: a new stretch in a tight place is soon made longer
_SAME_TROUBLE_MM = 150.0


class BlockedError(Exception):
    """The piece collides even where it is straight."""


class HandWork:
    """The stretches of one piece that are left straight. They grow with each collision."""

    def __init__(self) -> None:
        self.stretches: list[tuple[float, float]] = []  # in order, and apart
        self._turn, self._trouble_mm = _FIRST_TURN, -math.inf

    @property
    def work_mm(self) -> float:
        """Their length, and something for each."""
        return sum(high - low + STRETCH_MM for low, high in self.stretches)

    def relieve(self, part: Rolled, hit: Hit) -> float:
        """Leaves more straight, to take the hit aside. Returns where on the piece the change begins."""
        out = float(hit.at_mm[-1])
        self._turn = min(1.7 * self._turn, _MOST_TURN) if out < self._trouble_mm + _SAME_TROUBLE_MM else _FIRST_TURN
        self._trouble_mm = out
        start, end = self._best_stretch(self.applied_to(part), hit)
        apart = [(low, high) for low, high in self.stretches if low > end + 1e-6 or high < start - 1e-6]
        joined = [at for stretch in self.stretches if stretch not in apart for at in stretch] + [start, end]
        self.stretches = sorted([*apart, (min(joined), max(joined))])
        return start

    def applied_to(self, part: Rolled) -> Rolled:
        if not self.stretches:
            return part
        middles = (part.at_mm[1:] + part.at_mm[:-1]) / 2
        is_rolled = np.ravel(self.stretches).searchsorted(middles) % 2 == 0
        return Rolled(part.at_mm, np.append(0.0, (np.diff(part.headings) * is_rolled).cumsum()))

    def marked_on(self, arcs: Sequence[Arc]) -> list[Arc]:
        """The arcs, parted where the stretches end. No sliver is left to roll beside one."""
        marked = []
        for arc in arcs:
            for low, high in self.stretches:
                if min(high, arc.to_mm) > max(low, arc.from_mm) + 0.01:
                    low = low if low - arc.from_mm > _SHORTEST_MM / 4 else arc.from_mm
                    high = high if arc.to_mm - high > _SHORTEST_MM / 4 else arc.to_mm
                    marked += [replace(arc, to_mm=low), Arc(low, high, arc.radius_mm, by_hand=True)]
                    arc = replace(arc, from_mm=high)
            marked.append(arc)
        return [arc for arc in marked if arc.to_mm > arc.from_mm]

    def _best_stretch(self, part: Rolled, hit: Hit) -> tuple[float, float]:
        """Of the stretches that turn one way by about the present turn, the one that does most for its work."""
        count = int(part.at_mm.searchsorted(hit.at_mm[-1] + _SHORTEST_MM, side="right"))
        at, turns = part.at_mm[:count], np.diff(part.headings[:count])
        ways = np.sign(turns) * (np.abs(turns) > 1e-7)
        rolled = np.flatnonzero(ways)
        if not len(rolled):
            raise BlockedError
        # Each stretch stays within its curve. It is short of the turn only where it is the whole curve.
        bounds = np.flatnonzero(np.diff(ways, prepend=2, append=2))
        curve = bounds.searchsorted(rolled, side="right")
        turned, turn = np.append(0.0, np.abs(turns).cumsum()), 0.93 * self._turn
        shortest = 0.9 * _SHORTEST_MM
        on = np.maximum(turned.searchsorted(turned + turn), at.searchsorted(at + shortest))
        back = np.minimum(turned.searchsorted(turned - turn), at.searchsorted(at - shortest)) - 1
        low, high = bounds[curve - 1], bounds[curve]
        firsts = np.maximum(np.minimum(rolled, back[high]), low)
        lasts = np.where(rolled > back[high], high, np.minimum(on[firsts], high))

        ahead = int((hit.points.real > 0).argmax())  # the first place, from the hit, that is in front of the head
        side = math.copysign(1, hit.points[max(ahead - 1, 0) : ahead + 1].imag.sum())
        levers = np.interp((at[1:] + at[:-1]) / 2, hit.at_mm, side * (hit.points.real - hit.points[0].real), 0.0, 0.0)
        gains = np.append(0.0, (levers * turns).cumsum())
        ends = np.ravel(self.stretches)
        is_end = ends.searchsorted(at - 1e-6) != ends.searchsorted(at + 1e-6)
        lengths = at[lasts] - at[firsts]
        work = np.where(is_end[firsts] | is_end[lasts], lengths, np.maximum(lengths, _SHORTEST_MM) + _APART_MM)
        worth = (gains[lasts] - gains[firsts]) / work
        # Where nothing helps, the last that was rolled goes, until the piece is straight.
        best = int(worth.argmax()) if worth.max() > 1e-9 else -1
        return float(at[firsts[best]]), float(at[lasts[best]])
