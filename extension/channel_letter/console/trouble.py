"""The last error, which the page shows for as long as its cause lasts."""

import traceback
from typing import NamedTuple

from ..base.errors import Refusal
from ..base.language import _
from ..operating.controls import Controls

EMERGENCY_ALARM = 10


class Trouble(NamedTuple):
    text: str = ""
    causes: frozenset[str] = frozenset()  # the inputs behind it, by their letters in the status
    alarm: bool = False  # whether the board stood in alarm
    afterword: str = ""  # what is left to say once it is over

    def is_over(self, controls: Controls) -> bool:
        if self.causes:
            return not self.causes & _tripped(controls)
        return self.alarm and controls.board.status.state != "Alarm"


def trouble_at(controls: Controls, error: Exception) -> Trouble:
    status, causes = controls.board.status, _tripped(controls)
    if controls.is_ours and status.alarm == EMERGENCY_ALARM and f"{EMERGENCY_ALARM})" in str(error):
        return Trouble(str(error), frozenset("E"), afterword=_("The emergency stop was pressed, and is released."))
    return Trouble(in_words(error), causes if isinstance(error, Refusal) else frozenset(), status.state == "Alarm")


def in_words(error: Exception) -> str:
    if isinstance(error, Refusal):
        return str(error)
    traceback.print_exception(error)
    return _("Channel Letter has a fault, and stopped the machine: {error}").format(error=repr(error))


def _tripped(controls: Controls) -> frozenset[str]:
    letters = frozenset(controls.board.status.inputs) & frozenset("EDXYZA" if controls.is_ours else "DXYZA")
    return letters if controls.sees_strip else letters | {"M"}
