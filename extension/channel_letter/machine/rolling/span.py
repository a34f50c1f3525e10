"""The strip between slot and pin, a cell at a time: what each cell remembers, and how it yields.

A long strip is cut into overlapping lanes that advance side by side, since the head forgets all within a few spans.
Curvatures and moments are in units of first yield.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from .contact import CELLS
from .law import Floats, Law

_BATCH_CELLS = 50_000
_MOST_ROUNDS = 30


def batches(lengths: Sequence[int]) -> Iterator[slice]:
    """Which strips to take together, so that a large job needs no more memory than a small one."""
    first = cells = 0
    for index, length in enumerate(lengths):
        if cells > _BATCH_CELLS:
            yield slice(first, index)
            first, cells = index, 0
        cells += length
    if cells:
        yield slice(first, len(lengths))


class Lanes:
    """Lays runs of cells out as columns. Each begins `lead` cells early, to settle, and ends a window late."""

    def __init__(self, lengths: Sequence[int], lead: int) -> None:
        total = sum(lengths)
        # Short lanes take fewer steps, and long ones repeat less.
        own = int(np.clip(np.sqrt(total * (lead + CELLS) / 150), 8, 200))
        self.lead, self.steps = lead, lead + own + CELLS
        starts = np.concatenate(([0], np.cumsum(lengths)))
        runs = np.repeat(np.arange(len(lengths)), -(-np.array(lengths) // own))
        firsts = starts[runs] + own * (np.arange(len(runs)) - np.searchsorted(runs, runs))
        cells = firsts + np.arange(-lead, own + CELLS)[:, None]
        self._is_real = (cells >= starts[runs]) & (cells < starts[runs + 1])
        self._cells = cells.clip(0, total - 1)
        self._own = slice(lead, lead + own)

    def spread(self, values: Floats, beyond: float = 0.0) -> Floats:
        """By step and lane."""
        return np.where(self._is_real, values[self._cells], beyond)

    def gather(self, values: Floats) -> Floats:
        return np.asarray(values[self._own].T[self._is_real[self._own].T])


def _balance(law: Law, cells: Floats, spring: Floats, goal: Floats, guess: Floats) -> tuple[Floats, Floats]:
    """The moments at which spring × moment + Σ weights × fresh yield = goal, and that yield.

    `cells` holds, by cell and lane and in the direction of the push: the share of the slot's moment, the weight, the
    curvature kept, the greatest moment that it has felt the other way, and what that left.

    This is Newton's method on the slot's curvature: on the moment it would leap across the knee. It is kept between no
    load and the load at which the newest cell alone would meet the goal.
    """
    newest = goal / cells[1, 0]
    alone = np.interp(newest, law.kept, law.moments)
    trying, low, high = np.minimum(guess, alone), np.zeros(len(goal)), 1.001 * alone + newest
    near, lanes = 1e-3 * cells[1, 0] + 1e-5 * goal, None
    for _round in range(_MOST_ROUNDS):
        shares, weights, kept, against, kept_against = cells
        felt = shares * trying
        # Masing's rule: metal bent one way yields back along the same curve at twice the scale.
        bent, rate = law.after(np.maximum(felt, (felt + against) / 2))
        fresh = np.maximum(bent + (felt < against) * (bent - kept_against) - kept, 0.0)
        short = goal - spring * trying - (weights * fresh).sum(axis=0)
        if lanes is None:
            moments, yielded = trying, fresh
        else:
            moments[lanes], yielded[:, lanes] = trying, fresh

        (left,) = (np.abs(short) > near).nonzero()
        if not len(left):
            break
        slope = spring + (weights * shares * rate * (fresh > 0)).sum(axis=0)
        cells, lanes = cells.take(left, axis=2), left if lanes is None else lanes[left]
        rows = np.array((spring, goal, near, trying, low, high, short, slope)).take(left, axis=1)
        spring, goal, near, trying, low, high, short, slope = rows
        at_slot, rate = law.after(trying)
        loaded, is_short = trying + at_slot, short > 0
        low, high = np.where(is_short, loaded, low), np.where(is_short, high, loaded)
        loaded += short * (1 + rate) / np.maximum(slope, 1e-12)
        loaded = np.where((loaded >= low) & (loaded <= high), loaded, (low + high) / 2)
        trying = np.interp(loaded, law.loaded, law.moments)
    return moments, yielded


class Span:
    def __init__(self, law: Law, steps: int, ahead: Floats, grooves: tuple[Floats, Floats] | None = None) -> None:
        """`ahead` is the curvature of the strip that is out already. `grooves` are by step and lane: how many times
        more than whole strip a cell feels the moment, and how many times as far it turns as it yields.
        """
        self.law = law
        # The newest cell is the first row of a window that slides up these.
        self._kept = np.zeros((steps + CELLS, len(ahead)))
        self._kept[steps:] = ahead
        peaks = np.interp(np.abs(self._kept[-1]), law.kept, law.moments) * np.sign(ahead)
        self._most, self._least = np.zeros_like(self._kept), np.zeros_like(self._kept)
        self._most[steps:], self._least[steps:] = np.maximum(peaks, 0), np.maximum(-peaks, 0)
        whole = np.ones((CELLS, len(ahead)))
        self._grooves = [np.vstack((factors[::-1], whole)) for factors in grooves or ()]
        self._steps, self._window = steps, slice(steps, steps + CELLS)

    def feed(self) -> None:
        self._window = slice(self._window.start - 1, self._window.stop - 1)

    @property
    def curvatures(self) -> Floats:
        """The free curvature of the cells in the window."""
        return self._turned(self._window)

    @property
    def formed(self) -> Floats:
        """Every cell's free curvature, by step and lane."""
        return self._turned(slice(self._steps))[::-1]

    def _turned(self, rows: slice) -> Floats:
        return self._kept[rows] * self._grooves[1][rows] if self._grooves else self._kept[rows]

    def load(
        self, sides: Floats, shares: Floats, weights: Floats, spring: Floats, goal: Floats, guess: Floats
    ) -> Floats:
        """Pushes from those sides, ±1, with the moment at which spring × moment + Σ weights × fresh yield = goal.

        Returns that moment, which is 0 where the goal is not above 0.
        """
        is_pushed = goal > 0
        if not is_pushed.any():
            return np.zeros(len(goal))
        count = 1 + int(np.nonzero(shares.any(axis=1))[0][-1])
        rows = slice(self._window.start, self._window.start + count)
        shares, weights = shares[:count], weights[:count]
        if self._grooves:
            shares, weights = shares * self._grooves[0][rows], weights * self._grooves[1][rows]
        most, least, kept = self._most[rows], self._least[rows], self._kept[rows]
        # Picking out the lanes that are pushed would take longer than to balance the others at no load.
        sides = sides * is_pushed
        against = np.where(sides > 0, least, most) * is_pushed
        cells = np.array((shares, weights, kept * sides, against, self.law.after(against)[0]))
        moments, fresh = _balance(self.law, cells, spring, goal * is_pushed, guess * is_pushed)

        felt = shares * (moments * sides)
        kept += fresh * sides
        np.maximum(most, felt, out=most)
        np.maximum(least, -felt, out=least)
        return moments
