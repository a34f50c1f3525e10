"""From a dialog's values to a job. A parameter has the name of the field that it sets."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from ..base.errors import Cost, Notice, Refusal
from ..base.language import _
from ..drawing.model import Reading
from ..drawing.read import read_document
from ..forming.choices import Choices
from ..job import Job, bend
from ..machine.profile import load_machine
from ..shop.profiles import load_stock, named_files
from .canvas import Element
from .dialog import Call, beside_drawing, in_dialog_words, label_of, parameters, value_of
from .preview_layer import Record

FROM_FILE = ":file"
ZERO_IS_NOT_GIVEN = ("tolerance_mm", "max_piece_mm", "sign_height_mm", "page", "thickness_mm")
# What drew a preview whose record is older than these parameters.
BEFORE_THEY_WERE_ASKED = {"auto_smooth": False, "frame": "keep", "keep_details": True, "page": 0, "scale": 1}


def bend_as_asked(root: Element, call: Call, record: Record | None) -> tuple[Job, Call]:
    """The job, and the call with the settings that it was really made with."""
    previewed = _restored(record) if record else {}
    notices = []
    if call.values.get("as_previewed"):
        if not previewed:
            raise Refusal(_('This drawing has no preview. Untick "Use the settings of the preview on the canvas".'))
        call = replace(call, values=call.values | previewed)
    elif record and not record.program and (changed := [n for n in previewed if previewed[n] != call.values[n]]):
        message = _(
            "These settings differ from those of the last preview: {fields}. "
            'To make what was previewed, tick "Use the settings of the preview on the canvas".'
        )
        known = parameters("preview")
        notices.append(
            Notice(message.format(fields="; ".join(label_of(known[name]) for name in changed)), cost=Cost.SIGN)
        )
    job = make_job(root, call)
    return replace(job, notices=(*notices, *job.notices)), call


def make_job(root: Element, call: Call) -> Job:
    values = call.values | {name: call.values[name] or None for name in ZERO_IS_NOT_GIVEN}
    machine = load_machine(profile(call, "machine"))
    stock = load_stock(profile(call, "stock"), values["thickness_mm"])
    layers = tuple(name.strip() for name in (values["layers"] or "").split(",") if name.strip())
    reading = Reading(**fields_of(Reading, values | {"ids": call.ids, "layers": layers}))
    choices = Choices(**fields_of(Choices, values))
    try:
        drawing = read_document(root, call.saved_as.name if call.saved_as else _("Unsaved drawing"), reading)
        job = bend(drawing, machine, stock, choices)
    except Refusal as refusal:
        raise Refusal(in_dialog_words(str(refusal))) from refusal
    notices = [replace(notice, text=in_dialog_words(notice.text)) for notice in job.notices]
    notices[:0] = [Notice(warning, cost=Cost.SIGN) for warning in call.warnings]
    if missed := call.unlisted - {stock.name, machine.name}:
        # A dialog that lacks the profile last chosen falls back on the default without a word.
        message = _(
            "These profiles of yours were missing from the dialog's lists: {names}. "
            "Check the stock and machine of this job. Restart Inkscape to have them listed."
        )
        notices.insert(0, Notice(message.format(names=", ".join(sorted(missed))), cost=Cost.SIGN))
    return replace(job, notices=tuple(notices))


def fields_of(kind: type, values: Mapping[str, Any]) -> dict[str, Any]:
    return {field.name: values[field.name] for field in fields(kind) if field.name in values}


def profile(call: Call, parameter: str) -> str | None:
    """The name or the file of the chosen "stock" or "machine"."""
    chosen: str | None = call.values[parameter]
    if chosen != FROM_FILE:
        return chosen
    typed: str | None = call.values[f"{parameter}_file"]
    if not typed:
        message = _('"{field}" on the Profiles tab is blank. Fill it in, or choose from the list on the first tab.')
        raise Refusal(message.format(field=label_of(parameters("preview")[f"{parameter}_file"])))
    names = named_files("stock" if parameter == "stock" else "machines")
    file = beside_drawing(call, typed)
    return str(file) if file and file.is_file() and typed not in names else typed


def to_record(call: Call, program: str | None = None) -> Record:
    return Record({name: call.values[name] for name in parameters("preview")}, program)


def _restored(record: Record) -> dict[str, Any]:
    """The recorded settings, checked as if they had been typed: the drawing may have come from anywhere."""
    if not record.settings:
        return {}
    settings = {**BEFORE_THEY_WERE_ASKED, **record.settings}
    try:
        return {
            name: value_of(param, "" if settings[name] is None else str(settings[name]))
            for name, param in parameters("preview").items()
            if name in settings
        }
    except Refusal:
        return {}
