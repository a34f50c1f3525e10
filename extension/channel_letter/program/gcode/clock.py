"""The machine time at the end of each line of a program."""

from array import array
from collections.abc import Sequence

import numpy as np

from ...shop.machine import Machine
from .timing import chain_seconds


class Clock:
    """Gathers the moves first, since the time of one depends on those that follow."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._moves = array("d")  # for each: its line, feed, whether it starts from rest, then the distances
        self._waits: list[tuple[int, float]] = []
        self._spin_ups: list[tuple[int, int]] = []  # the lines of an M3, and of the first move that waits for it
        self._is_at_rest, self._spun_on = True, 0

    def wait(self, line: int, seconds: float = 0.0, spins_up: bool = False) -> None:
        self._waits.append((line, seconds))
        self._is_at_rest = True
        self._spun_on = line if spins_up else self._spun_on

    def move(self, line: int, distances: Sequence[float], feed_per_second: float, needs_spindle: bool) -> None:
        if needs_spindle and self._spun_on:
            self._spin_ups.append((self._spun_on, line))
            self._spun_on = 0
        self._moves.extend((line, feed_per_second, self._is_at_rest, *distances))
        self._is_at_rest = False

    def line_seconds(self, lines: int, look_ahead: bool) -> list[float]:
        seconds = np.zeros(lines + 1)
        moves = np.array(self._moves).reshape(-1, 7)
        axes = list(self._machine.axes.values())
        took = chain_seconds(moves[:, 3:], moves[:, 1], moves[:, 2] > 0, axes, look_ahead=look_ahead)
        seconds[moves[:, 0].astype(int)] = took
        for line, waited in self._waits:
            seconds[line] += waited
        for started, needed in self._spin_ups:  # the firmware's on-delay
            seconds[needed] += max(self._machine.spin_up_s - seconds[started:needed].sum(), 0.0)
        ends: list[float] = seconds[1:].cumsum().tolist()
        return ends
