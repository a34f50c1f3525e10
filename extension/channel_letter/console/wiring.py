"""The Wiring tab: the board's settings that depend on how it is wired, and so are in no profile."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import N_, _
from ..base.typed import Range, read_number, tidy
from ..machine.axes import BOARD_LETTERS, Axis
from ..machine.machine import Machine
from ..operating.controls import Controls
from .requests import Json, field, not_understood, unit_in
from .session import Session

BEYOND_TRAVEL = 10.0  # mm or degrees: a home sensor stands within the travel, or just outside it


class Row(NamedTuple):
    """One setting: tick boxes if it has `ticks` or `axes`, or else a number."""

    number: int
    meaning: str
    ticks: tuple[str, ...] = ()  # their labels, from the lowest bit up
    axes: str = ""  # a tick for each of these that the machine has
    is_for_homing: bool = False  # which leaves the feed out
    home_of: str = ""  # the axis whose position at its home sensor this is
    in_grbl: bool = True

    def bits(self, machine: Machine) -> list[tuple[int, str]]:
        axes = sorted((1 << axis.index, axis.letter) for axis in self._axes(machine) if axis.letter in self.axes)
        return axes + [(1 << index, label) for index, label in enumerate(self.ticks)]

    def is_on(self, controls: Controls) -> bool:
        has_axis = any(
            axis.letter in (self.axes or self.home_of or BOARD_LETTERS) for axis in self._axes(controls.machine)
        )
        return has_axis and self.number in controls.settings and (self.in_grbl or controls.is_ours)

    def _axes(self, machine: Machine) -> Iterable[Axis]:
        return machine.homed_axes if self.is_for_homing else machine.axes.values()


ROWS = (
    Row(3, N_("The motor runs the other way"), axes="XYZA"),
    Row(4, N_("The drivers' ENABLE is inverted"), ("",)),
    Row(2, N_("The STEP pulse is inverted"), axes="XYZA"),
    Row(0, N_("Length of a STEP pulse, µs")),
    Row(22, N_("The machine has home sensors"), ("",), is_for_homing=True),
    Row(23, N_("The home sensor is at the low end"), axes="XYZA", is_for_homing=True),
    Row(43, N_("The home sensor is low at home"), axes="YA", in_grbl=False),
    Row(152, N_("Z at the home sensor, {unit}"), home_of="Z", in_grbl=False),
    Row(153, N_("A at the home sensor, degrees"), home_of="A", in_grbl=False),
    Row(44, N_("Strip sensors that are fitted"), ("1", "2"), in_grbl=False),
)


def rows(session: Session) -> Json:
    controls, unit = session.driver.controls, lengths.unit()
    shown = [_shown(row, controls, unit) for row in ROWS if row.is_on(controls)] if controls else []
    return {"rows": shown, "unit": unit}


def write(session: Session, request: Json) -> None:
    """Takes one tick, as `bit` and `on`, or a number as it was `typed`."""
    controls, number = session.driver.controls, field(request, "number", int)
    row = next((row for row in ROWS if row.number == number and controls and row.is_on(controls)), None)
    if controls is None or row is None:
        raise not_understood()
    value: float
    if bits := dict(row.bits(controls.machine)):
        if (bit := field(request, "bit", int)) not in bits:
            raise not_understood()
        value = int(controls.settings[number]) & ~bit | bit * field(request, "on", bool)
    else:
        value = _read(row, field(request, "typed", str), controls.machine, unit_in(request))
    session.perform("write_settings", lambda each: each.write_settings({number: value}), "wiring")


def _shown(row: Row, controls: Controls, unit: lengths.Unit) -> Json:
    is_inches = unit == "in" and row.home_of and not controls.machine.axes[row.home_of].is_angle
    return {
        "number": row.number,
        "meaning": _(row.meaning).format(unit=unit),
        "bits": row.bits(controls.machine),
        "value": round(controls.settings[row.number] / (lengths.MM_PER_INCH if is_inches else 1), 4),
    }


def _read(row: Row, typed: str, machine: Machine, unit: lengths.Unit) -> float:
    if row.home_of:
        axis = machine.axes[row.home_of]
        allowed = Range(axis.low - BEYOND_TRAVEL, axis.high + BEYOND_TRAVEL, axis.is_angle)
        return read_number(typed, f"${row.number}", allowed, unit)
    if not re.fullmatch(r"[0-9]{1,3}([.,][0-9]{1,2})?", digits := tidy(typed[:40])):
        message = _('${number}: "{text}" is not a number. Type one such as 5.')
        raise Refusal(message.format(number=row.number, text=digits))
    return float(digits.replace(",", "."))
