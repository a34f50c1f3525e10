"""The strip between slot and pin, a cell at a time: what each cell remembers, and how it yields.

A long strip is cut into overlapping lanes that advance side by side, since the head forgets all within a few spans.
Curvatures and moments are in units of first yield.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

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


class _Cells(NamedTuple):
    """By cell and lane, all counted in the direction of the push."""

    shares: Floats  # of the slot's moment
    weights: Floats
    kept: Floats
    against: Floats  # the greatest moment that it has felt the other way
    kept_against: Floats  # and what that left


def _balance(law: Law, cells: _Cells, spring: Floats, goal: Floats, guess: Floats) -> tuple[Floats, Floats]:
    """The moments at which spring × moment + Σ weights × fresh yield = goal, and that yield.

    This is Newton's method on the slot's curvature: on the moment it would leap across the knee. It is kept between no
    load and the load at which the newest cell alone would meet the goal.
    """
    alone = np.interp(goal / cells.weights[0], law.kept, law.moments)
    trying, low, high = np.minimum(guess, alone), np.zeros(len(goal)), 1.001 * alone + goal / cells.weights[0]
    moments, yielded, lanes = trying.copy(), np.zeros_like(cells.kept), np.arange(len(goal))
    for _round in range(_MOST_ROUNDS):
        # Masing's rule: metal bent one way yields back along the same curve at twice the scale.
        felt = cells.shares * trying
        is_returning = felt < cells.against
        bent, rate = law.after(np.maximum(felt, (felt + cells.against) / 2))
        fresh = np.maximum(bent + is_returning * (bent - cells.kept_against) - cells.kept, 0.0)
        short = goal - spring * trying - np.einsum("ij,ij->j", cells.weights, fresh)
        moments[lanes], yielded[:, lanes] = trying, fresh

        left = np.flatnonzero(np.abs(short) > 1e-3 * cells.weights[0] + 1e-5 * goal)
        if not len(left):
            break
        slope = spring + np.einsum("ij,ij,ij->j", cells.weights, cells.shares, rate * (fresh > 0))
        cells = _Cells(*(values.take(left, axis=1) for values in cells))
        lanes = lanes[left]
        spring, goal, trying, low, high, short, slope = np.array([spring, goal, trying, low, high, short, slope])[
            :, left
        ]
        at_slot, rate = law.after(trying)
        loaded = trying + at_slot
        low, high = np.where(short > 0, loaded, low), np.where(short > 0, high, loaded)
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
        cells = _Cells(shares, weights, kept, against, self.law.after(against)[0])
        moments[lanes], fresh = _balance(self.law, cells, spring[lanes], goal[lanes], guess[lanes])

        felt = shares * (moments[lanes] * sides)
        self._kept[rows, lanes] = (kept + fresh) * sides
        self._most[rows, lanes] = np.maximum(most, felt)
        self._least[rows, lanes] = np.maximum(least, -felt)
        return moments
