"""Preview: the one entry with live preview. It runs at every change, so it writes nothing and opens no dialog."""

from ..base.errors import Refusal
from ..base.language import N_, _
from . import canvas, preview_layer
from .dialog import Call, in_dialog_words
from .moved import with_practice
from .settings import job_of, to_record

# Inkscape adds this check box itself, but looks its words up in our catalogue.
LIVE_PREVIEW = N_("Live preview"), N_("Is the effect previewed live on canvas?")


def run(call: Call) -> bytes:
    root, call = canvas.load(call.document), with_practice(call)
    try:
        job = job_of(root, call, may_lay_flat=True)[0]
    except Refusal as refusal:
        preview_layer.show_refusal(root, str(refusal))
    else:
        status = [_("This is only a preview: no file was written.")]
        is_drained = any(piece.holes_mm for strip in job.strips for piece in strip.pieces)
        if is_drained and job.machine.has("feed") and not job.machine.punch:
            message = _(
                'The machine "{machine}" has no punch: for these drain holes, ask Bend for --returns or --tapes.'
            )
            status.append(in_dialog_words(message.format(machine=job.machine.name)))
        preview_layer.show(root, job, status, to_record(call))
    return canvas.dump(root)
