"""Bend: write the G-code and whatever else is asked for, draw the preview, and perhaps open the console."""

import os
import sys
from pathlib import Path

from ..base.errors import Refusal
from ..base.files import recover_beside
from ..base.language import _
from ..job import Job
from ..orders.delivery import deliver
from ..outputs.report import price_sentence
from ..shop.profiles import locate
from . import canvas, preview_layer
from .dialog import Call, beside_drawing, in_dialog_words
from .settings import as_asked, in_dialog_terms, job_of, keep_job, last_job, profile, to_record

DRAWINGS = {".svg", ".svgz", ".dxf", ".pdf", ".ai", ".eps", ".ps", ".cdr", ".plt", ".hpgl"}


def run(call: Call) -> bytes:
    root = canvas.load(call.document)
    call = as_asked(root, call)
    output = _program_file(call)
    recover_beside(output)
    job, settings = job_of(root, call)
    try:
        job, files, record, quote = deliver(job, settings, output, last_job(root), call.saved_as, with_preview=False)
    except Refusal as refusal:
        raise Refusal(in_dialog_words(str(refusal))) from refusal

    if record.mark == job.mark:  # after a repair it is still the whole sign's
        keep_job(root, record, call)
    status = [_("Written: {file}").format(file=file) for file in files[:1]]
    if files[1:]:
        status.append(_("Beside it: {files}").format(files=", ".join(file.name for file in files[1:])))
    if quote.sale.customer:
        status.append(_("For {customer}").format(customer=quote.sale.customer))
    if quote.price:
        status.append(price_sentence(quote.price))
    preview_layer.show(root, in_dialog_terms(job), status, to_record(call, str(files[0] if job.programs else output)))
    if call.values["send"] and job.programs:
        _send(call, job, files[0])
    return canvas.dump(root)


def _send(call: Call, job: Job, program: Path) -> None:
    from ..console.launch import open_console

    # The console finds a profile by the name in the program, but must be given one that is only a file.
    stock = profile(call, "stock") if job.programs[0].stock.file == locate("stock", profile(call, "stock"))[1] else None
    try:
        open_console(program, profile(call, "machine"), stock, call.values["port"])
    except Refusal as refusal:  # the files stand, and so must the preview of them
        print(_("{file} was written, but not sent. {reason}").format(file=program, reason=refusal), file=sys.stderr)


def _program_file(call: Call) -> Path:
    usual_name = f"{call.saved_as.stem if call.saved_as else 'sign'}.gcode"
    file = beside_drawing(call, call.values["output"] or usual_name)
    if file is None:
        raise Refusal(_("The G-code has nowhere to go. Save the drawing first, or choose a G-code file in the dialog."))
    if os.path.isdir(file):
        return file / usual_name
    if file.suffix.lower() in DRAWINGS:
        message = _("{file} is the name of a drawing. Give the G-code file a name that ends in .gcode.")
        raise Refusal(message.format(file=file))
    return file if file.suffix else file.with_name(f"{file.name}.gcode")
