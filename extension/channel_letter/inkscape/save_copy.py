"""Save a Copy. Inkscape writes what we return, and leaves the old file alone if we return nothing."""

import sys

from ..base.language import _
from . import canvas, preview_layer
from .dialog import Call
from .settings import bend_as_asked


def run(call: Call) -> bytes:
    root = canvas.load(call.document)
    job, call = bend_as_asked(root, call, preview_layer.recorded(root))
    # There is no canvas to put them on, and routine remarks alone are not worth a dialog.
    if not all(notice.routine for notice in job.notices):
        heading = _("The G-code is saved when you close this. Mind these warnings:")
        note = _("Note: {text}")
        said = [note.format(text=notice.text) if notice.routine else notice.text for notice in job.notices]
        print(heading, *said, sep="\n\n", file=sys.stderr)
    return job.gcode.encode()
