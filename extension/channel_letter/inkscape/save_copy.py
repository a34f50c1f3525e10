"""Save a Copy. Inkscape writes what we return, and leaves the old file alone if we return nothing."""

import sys
from pathlib import Path

from ..base.errors import Refusal
from ..base.language import _
from ..outputs.programs import program_files
from . import canvas
from .dialog import Call
from .settings import as_asked, job_of


def run(call: Call) -> bytes:
    root = canvas.load(call.document)
    job, _settings = job_of(root, as_asked(root, call))
    if not job.machine.has("feed"):
        raise Refusal(_('The machine "{machine}" takes no G-code. Use Bend.').format(machine=job.machine.name))
    if len(job.programs) != 1:
        message = _("This sign takes {count} programs, and Save a Copy writes just one. Use Bend.")
        raise Refusal(message.format(count=len(job.programs)))
    # There is no canvas to put them on, and routine remarks alone are not worth a dialog.
    if not all(notice.routine for notice in job.notices):
        heading = _("The G-code is saved when you close this. Mind these warnings:")
        note = _("Note: {text}")
        said = [note.format(text=notice.text) if notice.routine else notice.text for notice in job.notices]
        print(heading, *said, sep="\n\n", file=sys.stderr)
    return program_files(job, Path("sign.gcode"), {}).popitem()[1].encode()
