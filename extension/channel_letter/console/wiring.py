"""The Wiring tab: the board's settings that depend on how it is wired, and so are in no profile."""

from typing import Any, NamedTuple

from ..base import lengths
from ..base.language import N_, _
from ..machine.axes import BOARD_LETTERS
from .session import Session

Bits = tuple[tuple[int, str], ...]
EACH_AXIS: Bits = tuple((1 << index, axis) for index, axis in enumerate(BOARD_LETTERS))
SWITCH: Bits = ((1, ""),)


class Row(NamedTuple):
    number: int
    meaning: str
    bits: Bits = ()  # none for a number
    in_grbl: bool = True
    is_length: bool = False

    @property
    def mm_per_unit(self) -> float:
        return lengths.MM_PER_INCH if self.is_length and lengths.unit() == "in" else 1


ROWS = (
    Row(3, N_("The motor runs the other way"), EACH_AXIS),
    Row(4, N_("The drivers' ENABLE is inverted"), SWITCH),
    Row(2, N_("The STEP pulse is inverted"), EACH_AXIS),
    Row(0, N_("Length of a STEP pulse, µs")),
    Row(22, N_("The machine has home sensors"), SWITCH),
    Row(23, N_("The home sensor is at the low end"), EACH_AXIS[1:]),
    Row(43, N_("The home sensor is low at home"), EACH_AXIS[1::2], in_grbl=False),
    Row(152, N_("Z at the home sensor, {unit}"), in_grbl=False, is_length=True),
    Row(153, N_("A at the home sensor, degrees"), in_grbl=False),
    Row(44, N_("Strip sensors that are fitted"), ((1, "1"), (2, "2")), in_grbl=False),
)


def rows(session: Session) -> dict[str, Any]:
    controls = session.driver.controls
    if controls is None:
        return {"rows": []}
    known = [row for row in ROWS if row.number in controls.settings and (row.in_grbl or controls.is_ours)]
    return {
        "rows": [
            {
                "number": row.number,
                "meaning": _(row.meaning).format(unit=lengths.unit()),
                "bits": row.bits,
                "value": round(controls.settings[row.number] / row.mm_per_unit, 4),
            }
            for row in known
        ]
    }
