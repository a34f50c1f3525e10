"""From a dialog's values to a job. A parameter has the name of the field that it sets."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ..base.errors import Cost, Notice, Refusal
from ..base.language import _
from ..drawing.read import read_document
from ..job import Job, make_job
from ..orders.kept import FROM_FILE, from_dialog
from ..orders.record import ATTRIBUTE, JobRecord, read_record, record_text
from ..orders.settings import Settings, order_for, read_to_size, settings_of
from ..shop import sale
from ..shop.profiles import named_files
from .canvas import Element, keep, kept
from .dialog import Call, beside_drawing, in_dialog_words, label_of, parameters, value_of
from .moved import about_remembered, with_practice
from .preview_layer import Record, recorded

# What drew a preview whose record is older than these parameters.
BEFORE_THEY_WERE_ASKED = {"auto_smooth": False, "frame": "keep", "keep_details": True, "page": 0, "scale": 1}
BEFORE_THEY_WERE_ASKED |= {"colours": "weld", "build": "face-lit", "cap_height_mm": 0}
_OF_THE_RUN = ("as_previewed", "output", "send", "port")  # and so not kept: a drawing never says where to write


def last_job(root: Element) -> JobRecord | None:
    return read_record(kept(root, ATTRIBUTE))


def keep_job(root: Element, record: JobRecord, call: Call) -> None:
    """Apart from the preview, whose layer the user may delete."""
    settings = {name: value for name, value in call.values.items() if name not in _OF_THE_RUN}
    keep(root, ATTRIBUTE, record_text(replace(record, settings=settings)))


def as_asked(root: Element, call: Call) -> Call:
    """The call with the settings that the job is to be made with: the dialog's, or those kept in the drawing."""
    call = with_practice(call)
    preview, bent = recorded(root), last_job(root)
    previewed = _restored({**BEFORE_THEY_WERE_ASKED, **preview.settings}) if preview and preview.settings else {}
    as_bent = _restored(bent.settings) if bent else {}
    if not call.values["as_previewed"]:
        if preview and not preview.program and (changed := _differing(previewed, call)):
            message = _(
                "These settings differ from those of the last preview: {fields}. "
                'To make what was previewed, tick "Use the settings kept in the drawing".'
            )
            return replace(call, warnings=(*call.warnings, message.format(fields=changed)))
        return call
    if not previewed and not as_bent:
        message = _('This drawing has no preview and has not been bent. Untick "Use the settings kept in the drawing".')
        raise Refusal(message)
    # A further file can still be asked for.
    of_files = call.values.keys() - parameters("preview").keys() - {"dxf_r12", "decimal_comma"}
    asked = {name: call.values[name] for name in of_files if call.values[name] is True}
    is_bent_last = bent and not (preview and not preview.program)
    values = call.values | (as_bent if is_bent_last else {}) | previewed | asked
    return replace(call, values=values, kept_scale=bent.scale if bent and is_bent_last and as_bent else None)


def _differing(settings: Mapping[str, Any], call: Call) -> str:
    known = parameters("bend")
    return "; ".join(
        label_of(known[name]) for name in settings if settings[name] != call.values.get(name, settings[name])
    )


def job_of(root: Element, call: Call, may_lay_flat: bool = False) -> tuple[Job, Settings]:
    """`may_lay_flat` is for Preview, which is not told whether Bend will write flat returns."""
    name = call.saved_as.name if call.saved_as else _("Unsaved drawing")
    earlier = last_job(root)
    try:
        settings = settings_of(_values(call) | {"kept_sale": kept(root, sale.ATTRIBUTE)})
        drawing = read_to_size(partial(read_document, root, name), settings, earlier, call.kept_scale)
        order = order_for(drawing, settings, earlier)
        job = make_job(drawing, replace(order, lays_flat=order.lays_flat or may_lay_flat))
    except Refusal as refusal:
        raise Refusal(in_dialog_words(str(refusal))) from refusal
    return in_dialog_terms(replace(job, notices=(*_about_the_dialog(call, job, earlier), *job.notices))), settings


def in_dialog_terms(job: Job) -> Job:
    return replace(job, notices=tuple(replace(notice, text=in_dialog_words(notice.text)) for notice in job.notices))


def _values(call: Call) -> dict[str, Any]:
    values = from_dialog(call.values) | {name: profile(call, name) for name in ("stock", "machine")}
    values["ids"] = call.ids
    if rates := values.get("rates"):
        values["rates"] = str(beside_drawing(call, rates) or rates)
    if (module := values.get("led_module")) and (file := beside_drawing(call, module)) and os.path.isfile(file):
        values["led_module"] = str(file)
    return values


def _about_the_dialog(call: Call, job: Job, earlier: JobRecord | None) -> Iterator[Notice]:
    used = {job.machine.name, *(batch.stock.name for batch in job.batches)}
    if missed := call.unlisted - used - set(named_files("modules")):
        # A dialog that lacks the profile last chosen falls back on the default without a word.
        message = _(
            "These profiles of yours were missing from the dialog's lists: {names}. "
            "Check the stock and machine of this job. Restart Inkscape to have them listed."
        )
        yield Notice(message.format(names=", ".join(sorted(missed))), cost=Cost.SIGN)
    yield from (Notice(warning, cost=Cost.SIGN) for warning in call.warnings)
    # Inkscape remembers the settings of whichever drawing was bent last.
    if earlier and earlier.mark != job.mark and (changed := _differing(_restored(earlier.settings), call)):
        message = _("These settings differ from those of this drawing's last job: {fields}.")
        yield Notice(message.format(fields=changed), routine=True)
    yield from about_remembered(call, job)


def profile(call: Call, parameter: str) -> str | None:
    """The name or the file of the chosen "stock" or "machine"."""
    chosen: str | None = call.values[parameter]
    if chosen != FROM_FILE:
        return chosen
    typed: str | None = call.values[f"{parameter}_file"]
    if not typed:
        message = _('"{field}" on the Advanced tab is blank. Fill it in, or choose from the list on the first tab.')
        raise Refusal(message.format(field=label_of(parameters("preview")[f"{parameter}_file"])))
    names = named_files("stock" if parameter == "stock" else "machines")
    file = beside_drawing(call, typed)
    return str(file) if file and file.is_file() and typed not in names else typed


def to_record(call: Call, program: str | None = None) -> Record:
    return Record({name: call.values[name] for name in parameters("preview")}, program)


def _restored(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The recorded settings, checked as if they had been typed: the drawing may have come from anywhere."""
    try:
        return {
            name: value_of(param, "" if settings[name] is None else str(settings[name]))
            for name, param in parameters("bend").items()
            if name in settings and name not in _OF_THE_RUN
        }
    except Refusal:
        return {}
