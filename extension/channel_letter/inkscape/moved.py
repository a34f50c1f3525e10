"""The fields that have moved from Bend to Style or Shop.

Bend keeps them hidden, for scripts. Inkscape gives a hidden field the value that it had last, which nobody can see or
change. So the new place overrules it, it is pointed out wherever it still counts, and Shop can have it ignored.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..base.errors import Cost, Notice
from ..base.language import _
from ..base.preferences import chosen
from ..job import Job
from ..shop.practice import usual_settings
from .dialog import Call, hidden_defaults, label_of, option_text, parameters

IGNORED = "ignore"


def with_practice(call: Call) -> Call:
    """The call with the shop's practice in its hidden fields."""
    defaults = {name: value for name, value in hidden_defaults("bend").items() if name in call.values}
    usual = usual_settings(bool(call.values.get("job_sheet")))
    values = call.values | (defaults if chosen("remembered") == IGNORED else {})
    left = {name: values[name] for name in defaults if name not in (*usual, "port") and values[name] != defaults[name]}
    return replace(call, values=values | {name: usual[name] for name in defaults if name in usual}, remembered=left)


def about_remembered(call: Call, job: Job) -> Iterator[Notice]:
    known = parameters("bend")
    used = {name: value for name, value in call.remembered.items() if _is_used(name, value, call, job)}
    if used:
        message = _(
            "Bend remembers these from an earlier release, and has used them: {fields}."
            " They are now set in Style or in Shop, which can also have them ignored."
        )
        fields = "; ".join(label_of(known[name]) + _shown(name, value) for name, value in used.items())
        is_of_metal = "thickness_mm" in used  # it is of one coil, and is laid on whichever is chosen
        yield Notice(message.format(fields=fields), cost=Cost.SIGN, routine=not is_of_metal)


def _is_used(name: str, value: Any, call: Call, job: Job) -> bool:
    if call.values[name] != value:  # the drawing has kept another
        return False
    if name == "thickness_mm":
        return any(batch.stock.thickness_mm == value for batch in job.batches)
    return name == "led_module" or any(getattr(letter.style, name, value) == value for letter in job.sign.letters)


def _shown(name: str, value: Any) -> str:
    if value is True:
        return ""
    return f" = {value:g}" if isinstance(value, float) else f" = {option_text(parameters('bend')[name], value)}"
