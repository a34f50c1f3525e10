"""The strip between slot and pin, a cell at a time: what each cell remembers, and how it yields.

A long strip is cut into overlapping lanes that advance side by side, since the head forgets all within a few spans.
Curvatures and moments are in units of first yield.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from .balance import Cells, balance
from .contact import CELLS
from .law import Floats, Law

_BATCH_CELLS = 50_000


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
        window = self._window
        lanes: NDArray[np.intp] = np.flatnonzero(goal > 0)
        moments = np.zeros(len(goal))
        if not len(lanes):
            return moments
        count = 1 + int(np.flatnonzero(shares.any(axis=1))[-1])
        rows, sides = slice(window.start, window.start + count), sides[lanes]

        def own(values: Floats) -> Floats:
            return values.take(lanes, axis=1)

        shares, weights = own(shares[:count]), own(weights[:count])
        if self._grooves:
            shares, weights = shares * own(self._grooves[0][rows]), weights * own(self._grooves[1][rows])
        most, least, kept = own(self._most[rows]), own(self._least[rows]), own(self._kept[rows]) * sides
        against = np.where(sides > 0, least, most)
        cells = Cells(shares, weights, kept, against, self.law.after(against)[0])
        moments[lanes], fresh = balance(self.law, cells, spring[lanes], goal[lanes], guess[lanes])

        felt = shares * (moments[lanes] * sides)
        self._kept[rows, lanes] = (kept + fresh) * sides
        self._most[rows, lanes] = np.maximum(most, felt)
        self._least[rows, lanes] = np.maximum(least, -felt)
        return moments
