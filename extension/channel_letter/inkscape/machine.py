"""Machine: open the operator's console."""

import os
from pathlib import Path

from ..base.errors import Refusal
from ..base.language import _
from ..console import launch
from . import canvas, preview_layer
from .dialog import Call, beside_drawing


def run(call: Call) -> None:
    launch.open_console(_program(call), call.values["machine"], call.values["stock"], call.values["port"])


def _program(call: Call) -> Path | None:
    if typed := call.values["program"]:
        if file := beside_drawing(call, typed):
            return file
        raise Refusal(_("{file} cannot be found. Choose the G-code file with the … button.").format(file=typed))
    record = preview_layer.recorded(canvas.load(call.document))
    # The drawing may have been bent on another computer.
    return Path(record.program) if record and record.program and os.path.isfile(record.program) else None
