"""The zeros of Y, Z and A on a board with other firmware, which counts from its own switches."""

import re
from collections.abc import Mapping

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import _
from ..base.typed import read_length
from ..machine.machine import Machine
from .board import Board

LETTERS = "YZA"
BEYOND = 1.0  # mm or degrees: a home switch stands a little outside the travel
SAME = 0.0025  # reports have three decimals


class Zeros:
    """The board's work offset for Y, Z and A. A reset wipes the part that `G92` made, so it is remembered here."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._kept = board.status.offset[1:]
        self._from_switch = False

    @property
    def position(self) -> dict[str, float]:
        places = zip(LETTERS, self._board.status.machine[1:], self._kept, strict=True)
        return {letter: place - offset for letter, place, offset in places}

    def unset(self, machine: Machine) -> bool:
        """Whether the offset must still be set: the board's position cannot be true."""
        return self._from_switch or not all(_within(machine, *each) for each in self.position.items())

    def homed(self, offset_before: tuple[float, ...], pull_off: float) -> None:
        if not _same(offset_before[1:], self._board.status.offset[1:]):  # a start-up line has set it
            self._kept = self._board.status.offset[1:]
        # Within the travel, and still wrong: homing takes the cutter away from the strip, not onto it.
        self._from_switch = abs(self._kept[0]) < SAME and abs(self.position["Y"]) <= pull_off + SAME
        self.restore()

    def restore(self) -> None:
        if self._board.status.state == "Idle" and not _same(self._kept, self._board.status.offset[1:]):
            self._board.set_offset("G21G92" + _words(self.position))

    def set(self, position: Mapping[str, float], machine: Machine, lasting: bool) -> None:
        """Tells the board its position. `lasting` stores the offset, which is right only if homing is repeatable."""
        if self.unset(machine) and not position.keys() >= set(LETTERS):  # one may lie within its travel by chance
            raise Refusal(_("Give all three: Y, Z and A."))
        wanted = self.position | dict(position)
        for letter, value in wanted.items():
            _check(machine, letter, value)
        if lasting:
            fed = self._board.status.work[0]
            self._board.set_offset("G21G54", "G92.1", "G10L20P1" + _words(wanted), f"G92X{fed:.3f}")
        else:
            self._board.set_offset("G21G92" + _words(wanted))
        self._kept = self._board.status.offset[1:]
        if not _same(tuple(wanted.values()), tuple(self.position.values())):
            raise Refusal(_("The board did not keep the work offset. Check that its firmware takes G10 L20 and G92."))
        self._from_switch = False

    def guide(self) -> str:
        message = _(
            "The board believes that it is at {position}, which cannot be right: its work offset is not set for this "
            "machine. Measure where the axes stand now, and enter that. Y is minus the gap between the cutter's tip "
            "and the strip, Z the tip's height above the strip's lower edge, and A the pins' angle from straight."
        )
        return message.format(position=position_in_words(self.position))


def usual_home(machine: Machine, pull_off: float) -> dict[str, float]:
    """Where homing leaves a machine whose sensors stand where the profile and the wiring guide put them."""
    return {letter: machine.axes[letter].home + pull_off for letter in LETTERS}


def read_position(typed: Mapping[str, str], machine: Machine) -> dict[str, float]:
    """A position in mm and degrees, from what an operator typed for some of Y, Z and A."""
    position = {}
    for letter, text in typed.items():
        text = text.replace("−", "-")
        if letter != "A":
            position[letter] = read_length(text, letter)
        elif re.fullmatch(r"\s*[-+]?(\d+[.,]?\d*|[.,]\d+)\s*°?\s*", text):
            position[letter] = float(text.replace(",", ".").replace("°", ""))
        else:
            raise Refusal(_("Give A in degrees, such as -1.5."))
        _check(machine, letter, position[letter])
    return position


def position_in_words(position: Mapping[str, float]) -> str:
    return ", ".join(f"{letter} {_shown(letter, position[letter])}" for letter in LETTERS)


def _shown(letter: str, value: float) -> str:
    return f"{round(value, 2) + 0.0:g}°" if letter == "A" else lengths.length(round(value, 2) + 0.0)


def _check(machine: Machine, letter: str, value: float) -> None:
    if letter not in tuple(LETTERS):
        raise Refusal(_("Give the position of Y, Z or A."))
    if not _within(machine, letter, value):
        travel = machine.axes[letter]
        message = _("{axis} cannot be at {value}: it travels from {low} to {high}. Measure it again.")
        shown = {"value": value, "low": travel.low, "high": travel.high}
        raise Refusal(message.format(axis=letter, **{key: _shown(letter, at) for key, at in shown.items()}))


def _within(machine: Machine, letter: str, value: float) -> bool:
    travel = machine.axes[letter]
    return travel.low - BEYOND <= value <= travel.high + BEYOND


def _same(first: tuple[float, ...], second: tuple[float, ...]) -> bool:
    return all(abs(one - other) < SAME for one, other in zip(first, second, strict=True))


def _words(position: Mapping[str, float]) -> str:
    return "".join(f"{letter}{value:.3f}" for letter, value in position.items())
