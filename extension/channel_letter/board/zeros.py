"""The zeros of the cutter's and the head's axes on a board with other firmware, which counts from its own switches."""

import re
from collections.abc import Mapping

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import N_, _
from ..base.typed import read_length
from ..machine.axes import Axis
from ..machine.machine import Machine
from .board import Board

BEYOND = 1.0  # mm or degrees: a home switch stands a little outside the travel
SAME = 0.0025  # reports have three decimals
_MEANINGS = {
    "depth": N_("{axis} is minus the gap between the cutter's tip and the strip."),
    "stroke": N_("{axis} is the tip's height above the strip's lower edge."),
    "bend": N_("{axis} is the head's angle from straight ahead."),
}


class Zeros:
    """The board's work offset for all but the feed. A reset wipes what `G92` made, so it is remembered here."""

    def __init__(self, board: Board, machine: Machine) -> None:
        self._board = board
        self._places = {axis.letter: axis.index for axis in machine.homed_axes}
        self._kept = self._offset
        self._is_doubted = self._was_set = False

    @property
    def position(self) -> dict[str, float]:
        return {letter: self._board.status.machine[at] - self._kept[letter] for letter, at in self._places.items()}

    @property
    def _offset(self) -> dict[str, float]:
        return {letter: self._board.status.offset[at] for letter, at in self._places.items()}

    def unset(self, machine: Machine) -> bool:
        """Whether the offset must still be set: the board's position cannot be true."""
        return self._is_doubted or not all(_within(machine.axes[letter], at) for letter, at in self.position.items())

    def homed(self, offset_before: tuple[float, ...], pull_off: float, machine: Machine) -> None:
        if not _same({letter: offset_before[at] for letter, at in self._places.items()}, self._offset):
            self._kept = self._offset  # a start-up line has set it
        # Within the travel, and still wrong: homing takes the cutter away from the strip, not onto it.
        if machine.has("depth"):
            depth = machine.axis("depth").letter
            self._is_doubted = abs(self._kept[depth]) < SAME and abs(self.position[depth]) <= pull_off + SAME
        else:
            self._is_doubted = _is_zero(self._kept)
        self.restore()

    def unlocked(self, keeps_g92: bool, machine: Machine) -> None:
        """Without homing a board counts from where it was switched on, so an offset that outlived that is wrong."""
        is_fresh = not self._was_set and not any(self._board.status.machine[at] for at in self._places.values())
        if is_fresh and self._places:
            self._is_doubted = not machine.has("depth") if _is_zero(self._kept) else keeps_g92

    def restore(self) -> None:
        if self._board.status.state == "Idle" and not _same(self._kept, self._offset):
            self._board.set_offset("G21G92" + _words(self.position))

    def set(self, position: Mapping[str, float], machine: Machine, lasting: bool) -> None:
        """Tells the board its position. `lasting` stores the offset, which is right only if homing is repeatable."""
        if (
            self.unset(machine) and not position.keys() >= self._places.keys()
        ):  # one may lie within its travel by chance
            raise Refusal(_("Give them all: {axes}.").format(axes=", ".join(self._places)))
        wanted = self.position | dict(position)
        for letter, value in wanted.items():
            _check(_homed_axis(machine, letter), value)
        if lasting:
            fed = {machine.feed.letter: self._board.status.work[machine.feed.index]}
            self._board.set_offset("G21G54", "G92.1", "G10L20P1" + _words(wanted), "G92" + _words(fed))
        else:
            self._board.set_offset("G21G92" + _words(wanted))
        self._kept = self._offset
        if not _same(wanted, self.position):
            raise Refusal(_("The board did not keep the work offset. Check that its firmware takes G10 L20 and G92."))
        self._is_doubted, self._was_set = False, True

    def guide(self, machine: Machine) -> str:
        message = _(
            "The board believes that it is at {position}, which cannot be right: its work offset is not set for this "
            "machine. Measure where the axes stand now, and enter that."
        )
        meanings = (_(_MEANINGS[axis.job]).format(axis=axis.letter) for axis in machine.homed_axes)
        return " ".join([message.format(position=position_in_words(self.position, machine)), *meanings])


def usual_home(machine: Machine, pull_off: float) -> dict[str, float]:
    """Where homing leaves a machine whose sensors stand where the profile and the wiring guide put them."""
    return {axis.letter: axis.home + (-pull_off if axis.home > 0 else pull_off) for axis in machine.homed_axes}


def read_position(typed: Mapping[str, str], machine: Machine) -> dict[str, float]:
    """A position in mm and degrees, from what an operator typed for some of the axes."""
    position = {}
    for letter, text in typed.items():
        axis, text = _homed_axis(machine, letter), text.replace("−", "-")
        if not axis.is_angle:
            position[letter] = read_length(text, letter)
        elif re.fullmatch(r"\s*[-+]?(\d+[.,]?\d*|[.,]\d+)\s*°?\s*", text):
            position[letter] = float(text.replace(",", ".").replace("°", ""))
        else:
            raise Refusal(_("Give {axis} in degrees, such as -1.5.").format(axis=letter))
        _check(axis, position[letter])
    return position


def position_in_words(position: Mapping[str, float], machine: Machine) -> str:
    return ", ".join(f"{axis.letter} {_shown(axis, position[axis.letter])}" for axis in machine.homed_axes)


def _shown(axis: Axis, value: float) -> str:
    return f"{round(value, 2) + 0.0:g}°" if axis.is_angle else lengths.length(round(value, 2) + 0.0)


def _homed_axis(machine: Machine, letter: str) -> Axis:
    axes = {axis.letter: axis for axis in machine.homed_axes}
    if letter not in axes:
        raise Refusal(_("Give the position of one of these: {axes}.").format(axes=", ".join(axes)))
    return axes[letter]


def _check(axis: Axis, value: float) -> None:
    if not _within(axis, value):
        message = _("{axis} cannot be at {value}: it travels from {low} to {high}. Measure it again.")
        shown = {"value": value, "low": axis.low, "high": axis.high}
        raise Refusal(message.format(axis=axis.letter, **{key: _shown(axis, at) for key, at in shown.items()}))


def _within(axis: Axis, value: float) -> bool:
    return axis.low - BEYOND <= value <= axis.high + BEYOND


def _same(first: Mapping[str, float], second: Mapping[str, float]) -> bool:
    return all(abs(value - second[letter]) < SAME for letter, value in first.items())


def _is_zero(offset: Mapping[str, float]) -> bool:
    return all(abs(value) < SAME for value in offset.values())


def _words(position: Mapping[str, float]) -> str:
    return "".join(f"{letter}{value:.3f}" for letter, value in position.items())
