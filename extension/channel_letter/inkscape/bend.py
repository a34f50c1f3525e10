"""Bend: write the G-code and whatever else is asked for, draw the preview, and perhaps open the console."""

import os
import sys
from dataclasses import replace
from pathlib import Path

from ..base.errors import Refusal
from ..base.files import recover_beside, writing
from ..base.language import _
from ..notices import digest
from ..outputs import extras
from ..outputs.job_mark import stale_papers
from . import canvas, preview_layer
from .dialog import Call, beside_drawing, in_dialog_words
from .settings import bend_as_asked, fields_of, profile, to_record

DRAWINGS = {".svg", ".svgz", ".dxf", ".pdf", ".ai", ".eps", ".ps", ".cdr", ".plt", ".hpgl"}


def run(call: Call) -> bytes:
    program = _program_file(call)
    recover_beside(program)
    root = canvas.load(call.document)
    job, call = bend_as_asked(root, call, preview_layer.recorded(root))

    rates = call.values["rates"] and str(beside_drawing(call, call.values["rates"]) or call.values["rates"])
    module = call.values["led_module"]
    if module and (file := beside_drawing(call, module)) and os.path.isfile(file):
        module = str(file)
    try:
        wanted = extras.Extras(**fields_of(extras.Extras, call.values | {"rates": rates, "led_module": module}))
        made = extras.make(job, wanted, program)
    except Refusal as refusal:
        raise Refusal(in_dialog_words(str(refusal))) from refusal
    with writing(program) as write:
        notices = digest([*made.job.notices, *stale_papers(program, job.mark, made.files)])
        reworded = (replace(notice, text=in_dialog_words(notice.text)) for notice in notices)
        job = replace(made.job, notices=tuple(reworded))

        status = [_("Written: {file}").format(file=program)]
        if made.files:
            status.append(_("Beside it: {files}").format(files=", ".join(file.name for file in made.files)))
        preview_layer.show(root, job, status, to_record(call, str(program)), made.sign)
        write({program: job.gcode, **made.files})

    if call.values["send"]:
        from ..console.launch import open_console

        try:
            open_console(program, profile(call, "machine"), profile(call, "stock"), call.values["port"])
        except Refusal as refusal:  # the files stand, and so must the preview of them
            message = _("{file} was written, but not sent. {reason}")
            print(message.format(file=program, reason=refusal), file=sys.stderr)
    return canvas.dump(root)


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
