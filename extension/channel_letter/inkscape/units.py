"""Units and Machine: those two commands, for someone who never opens a terminal. Their words appear in a dialog."""

from ..commands import machine, units
from .dialog import Call


def run(call: Call) -> None:
    if call.values["machine"]:
        machine.change(call.values["machine"])
    units.change(call.values["shop_units"])
