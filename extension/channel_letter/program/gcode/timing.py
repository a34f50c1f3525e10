"""How long the firmware takes over a program's moves. docs/firmware.md gives its rules for a chain and a corner."""

import math
from array import array
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.edges import Floats
from ...geometry.loops import Flags
from ...machine.axes import Axis, Position
from ...machine.machine import Machine

CORNER_ROUNDING = 0.05  # the firmware's $46: how far A (°) or Y (mm) may leave the programmed line at a corner
QUEUED_MOVES = 16
STEPS_READY_S = 0.022  # in a dense chain, the firmware settles its steps about this long before it takes them
SHORTEST_MOVE_S = 0.006

_X, _Y, _Z, _A = range(4)


class _Moves(NamedTuple):
    """Each is measured along its carrier: the first of X, Y, Z and A that moves."""

    length: Floats
    slopes: Floats  # N × 4, per unit of length
    speed: Floats
    top_speed: Floats
    acceleration: Floats


class _Corners(NamedTuple):
    """Between each move and the next."""

    reach: Floats  # of the rounding, into each of the two
    speed_squared: Floats  # the most; 0 is a stop
    acceleration: Floats


class Clock:
    """The machine time at the end of each line. It gathers all moves first: each depends on the next."""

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
        distances, axes = np.zeros((len(moves), 4)), [self._machine.feed] * 4  # an absent axis never moves
        for axis in self._machine.axes.values():
            distances[:, axis.index], axes[axis.index] = moves[:, 3 + Position._fields.index(axis.job)], axis
        took = chain_seconds(distances, moves[:, 1], moves[:, 2] > 0, axes, look_ahead=look_ahead)
        seconds[moves[:, 0].astype(int)] = took
        for line, waited in self._waits:
            seconds[line] += waited
        for started, needed in self._spin_ups:  # the firmware's on-delay
            seconds[needed] += max(self._machine.cutter.spin_up_s - seconds[started:needed].sum(), 0.0)
        ends: list[float] = seconds[1:].cumsum().tolist()
        return ends


def chain_seconds(
    distances: ArrayLike,
    feeds_per_second: ArrayLike,
    from_rest: ArrayLike,
    axes: Sequence[Axis],
    *,
    look_ahead: bool = True,
) -> Floats:
    """The time of each of N moves in a row.

    `distances` is N × 4: X, Y, Z and A, in whole steps' worth. A feed of infinity is a rapid. `from_rest` is true
    where a dwell, an M code or an S word comes before the move; every other stop is worked out here. A row of zeros
    takes no time, and passes its `from_rest` on. Without `look_ahead` every move starts from rest.
    """
    rows = np.asarray(distances, dtype=float).reshape(-1, 4)
    seconds = np.zeros(len(rows))
    moving = rows.any(axis=1)
    if not moving.any():
        return seconds
    feeds = np.broadcast_to(np.asarray(feeds_per_second, dtype=float), moving.shape)[moving]
    moves = _measure(rows[moving], feeds, axes)
    if look_ahead:
        rests = np.cumsum(np.broadcast_to(from_rest, moving.shape))[moving]
        may_join = (np.diff(rests) == 0) & np.isfinite(feeds[:-1] + feeds[1:])
        seconds[moving] = _run(moves, _round_corners(moves, may_join, axes))
    else:
        seconds[moving] = _leg_seconds(moves.length, moves.speed**2, moves.acceleration, 0.0, 0.0)
    return seconds


def _measure(rows: Floats, feeds: Floats, axes: Sequence[Axis]) -> _Moves:
    length = np.abs(rows[np.arange(len(rows)), (rows != 0).argmax(axis=1)])
    slopes = rows / length[:, None]
    sizes = np.abs(slopes).T
    top_speed = 1 / np.maximum.reduce([size / axis.top_speed for size, axis in zip(sizes, axes, strict=True)])
    acceleration = 1 / np.maximum.reduce([size / axis.acceleration for size, axis in zip(sizes, axes, strict=True)])
    along = np.maximum(np.sqrt(sizes[_X] ** 2 + sizes[_Y] ** 2 + sizes[_Z] ** 2), 1.0)
    return _Moves(length, slopes, np.minimum(feeds / along, top_speed), top_speed, acceleration)


def _lesser(values: Floats) -> Floats:
    return np.minimum(values[:-1], values[1:])


def _round_corners(moves: _Moves, may_join: Flags, axes: Sequence[Axis]) -> _Corners:
    before, after = moves.slopes[:-1], moves.slopes[1:]
    feeds_on = (before[:, _X] * after[:, _X] > 0) & (before[:, _Z] == 0) & (after[:, _Z] == 0)
    one_axis_on = (before == after).all(axis=1) & (np.count_nonzero(before, axis=1) == 1)
    # The feed override may double a speed.
    top = _lesser(np.minimum(np.minimum(moves.top_speed, 2 * moves.speed), moves.length / SHORTEST_MOVE_S)) ** 2

    tiny = 1e-12
    turns = {axis: np.abs(after[:, axis] - before[:, axis]) + tiny for axis in (_Y, _A)}
    steepest = {axis: np.maximum(np.abs(before[:, axis]), np.abs(after[:, axis])) + tiny for axis in turns}
    acceleration = _lesser(moves.acceleration)
    for axis in turns:
        acceleration = np.minimum(acceleration, axes[axis].acceleration / (2 * steepest[axis]))
    gain = 2 * np.minimum(*((axes[axis].acceleration - steepest[axis] * acceleration) / turns[axis] for axis in turns))
    sharpest = np.maximum(*turns.values())
    reach = np.minimum(np.minimum(4 * CORNER_ROUNDING / sharpest, _lesser(moves.length) / 2), top / gain)
    speed_squared = reach * gain

    stopping = 2 * moves.acceleration[:-1] * reach
    rounding = 4 * acceleration * reach + 2 * moves.acceleration[1:] * (moves.length[1:] - reach)
    joined = may_join & (feeds_on | one_axis_on) & (np.minimum(speed_squared, rounding) >= stopping)
    return _Corners(reach * joined, speed_squared * joined, acceleration)


def _run(moves: _Moves, corners: _Corners) -> Floats:
    """A move is three legs: out of one corner, straight on, and into the next. Speeds are squared throughout."""

    def legs(first: Floats, straight: Floats, last: Floats, end: float) -> Floats:
        return np.column_stack((np.append(end, first), straight, np.append(last, end))).ravel()

    straight = moves.length - np.append(0.0, corners.reach) - np.append(corners.reach, 0.0)
    length = legs(corners.reach, np.maximum(straight, 0.0), corners.reach, 0.0)
    acceleration = legs(corners.acceleration, moves.acceleration, corners.acceleration, 1.0)
    own = moves.speed**2
    top = legs(np.minimum(corners.speed_squared, own[1:]), own, np.minimum(corners.speed_squared, own[:-1]), 0.0)
    gained = np.append(0.0, np.cumsum(2 * acceleration * length))

    most = np.concatenate(([0.0], _lesser(top), [0.0]))
    most[:-1:3] = np.minimum(most[:-1:3], _stoppable(gained[::3], moves.acceleration))
    braking = np.minimum.accumulate((most + gained)[::-1])[::-1] - gained
    speeding_up = np.minimum.accumulate(most - gained) + gained
    at_ends = np.clip(np.minimum(braking, speeding_up), 0.0, most)
    seconds = _leg_seconds(length, top, acceleration, at_ends[:-1], at_ends[1:])
    return seconds[::3] + seconds[1::3] + seconds[2::3]


def _stoppable(gained: Floats, acceleration: Floats) -> Floats:
    """The squared speed at each move's start from which the machine can stop within what it has queued."""
    known = QUEUED_MOVES - 1
    ahead = np.append(gained[known:-1], np.full(known, math.inf))[: len(acceleration)] - gained[:-1]
    lag = acceleration * STEPS_READY_S
    return (np.sqrt(ahead + lag**2) - lag) ** 2


def _leg_seconds(
    length: Floats, top_squared: Floats, acceleration: Floats, in_squared: Floats | float, out_squared: Floats | float
) -> Floats:
    """A trapezoid, or a triangle if there is no room for one."""
    unbound = (in_squared + out_squared) / 2 + acceleration * length
    peak_squared = np.minimum(unbound, top_squared)
    peak = np.sqrt(peak_squared)
    cruising = np.divide(unbound - peak_squared, peak, out=np.zeros_like(peak), where=peak > 0)
    ramping: Floats = np.maximum(2 * peak - np.sqrt(in_squared) - np.sqrt(out_squared), 0.0)
    seconds: Floats = (ramping + cruising) / acceleration
    return seconds
