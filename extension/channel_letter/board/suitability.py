"""Whether a board can work a machine at all, whatever its settings."""

from collections.abc import Mapping

from ..base.errors import Refusal
from ..base.language import _
from ..machine.axes import LETTERS
from ..machine.machine import Machine
from ..machine.part import COOLANT
from .board import Board
from .settings import FITTED_AXES


def require_axes(board: Board, machine: Machine) -> None:
    names = {"port": board.port.name, "machine": machine.name}
    for axis in machine.axes.values():
        if axis.index >= len(board.status.machine):
            message = _(
                "The board on {port} has no {axis} axis, which the machine “{machine}” needs. Choose the profile of "
                "this machine, or use “channel-letter flash” on a Mega."
            )
            raise Refusal(message.format(axis=axis.letter, **names))
    is_usual = all(axis.letter == LETTERS[axis.job] for axis in machine.axes.values())
    if board.is_ours and not (is_usual and all(output.number != COOLANT for output in machine.outputs)):
        message = _(
            "The machine “{machine}” is not wired for Channel Letter's firmware, which is on {port}. That has the feed "
            "on X, the depth on Y, the stroke on Z and the head on A, and no coolant output. Choose another profile, "
            "or correct “axis” and “output” in this one."
        )
        raise Refusal(message.format(**names))


def require_firmware(board: Board, settings: Mapping[int, float], machine: Machine) -> None:
    """Our earlier firmware homes every axis, and raises a finger again after a fault."""
    is_as_first_built = len(machine.axes) == len(LETTERS) and not machine.working_outputs
    if board.is_ours and FITTED_AXES not in settings and not is_as_first_built:
        message = _(
            "The firmware on {port} is too old for the machine “{machine}”. Use Install Firmware in Inkscape, or "
            "“channel-letter flash”: its settings are kept."
        )
        raise Refusal(message.format(port=board.port.name, machine=machine.name))


def require_same_letters(board: Board, connected_for: Machine, machine: Machine) -> None:
    """On other firmware the zeros and the feed's count are kept by letter, from the moment of connecting."""
    before, now = ({letter: axis.job for letter, axis in each.axes.items()} for each in (connected_for, machine))
    if not board.is_ours and before != now:
        message = _(
            "The board was connected for the machine “{before}”, and “{machine}” has other axes. Open a program for "
            "this machine, or connect again."
        )
        raise Refusal(message.format(before=connected_for.name, machine=machine.name))
