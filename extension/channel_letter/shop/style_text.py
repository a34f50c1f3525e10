"""A style as text: typed after `--part`, or stored on an object in a drawing. Either gives some of a Style's fields."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, get_args, get_type_hints

from ..base.errors import Refusal
from ..base.language import _
from ..base.typed import read_length
from ..drawing.findings import plain
from .style import Style

STORED_VERSION = 1
SAME_AS_FACE = "face"  # for a colour

Changes = Mapping[str, Any]  # by the names of Style's fields

_TYPES = get_type_hints(Style)
_FIELDS = {name.removesuffix("_mm").replace("_", "-"): name for name in _TYPES}  # by their keys
_TRUTHS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_KEY = r"\s*[\w-]+\s*="


@dataclass(frozen=True)
class Part:
    """A style for the letters of one colour, layer or id."""

    which: str
    changes: Changes


def read_part(text: str) -> Part:
    """From WHICH:KEY=VALUE,KEY=VALUE. A layer's name and a file's may hold colons and commas."""
    found = re.fullmatch(rf"(.+?):({_KEY}.*)", text, re.DOTALL)
    try:
        if not found:
            message = _("Write a colour, layer or id, a colon, and then KEY=VALUE. The keys are {keys}.")
            raise Refusal(message.format(keys=", ".join(_FIELDS)))
        pairs = (pair.split("=", 1) for pair in re.split(rf",(?={_KEY})", found[2].rstrip(", ")))
        changes = dict(_typed(key.strip(), value.strip()) for key, value in pairs)
        replace(Style(), **changes)
    except Refusal as refusal:
        raise Refusal(f'--part "{plain(text)}": {refusal}') from refusal
    which = found[1].strip()
    return Part((which.startswith("#") and as_colour(which)) or which, changes)


def stored_text(changes: Changes) -> str:
    return json.dumps({"version": STORED_VERSION, **changes}, ensure_ascii=False)


def read_stored(text: str) -> Changes:
    """Checked like what is typed, since a drawing may come from anywhere."""
    damaged = Refusal(_("It is damaged."))
    try:
        stored = json.loads(text)
        version = stored.pop("version")
    except (ValueError, AttributeError, KeyError, TypeError, RecursionError) as error:
        raise damaged from error
    if version != STORED_VERSION or not stored.keys() <= _TYPES.keys():
        raise Refusal(_("It is from a later Channel Letter."))
    if not all(_suits(name, value) for name, value in stored.items()):
        raise damaged
    replace(Style(), **stored)
    return dict(stored)


def _kinds(name: str) -> list[Any]:
    """The types of that field, and the words that it may be."""
    return [each for kind in get_args(_TYPES[name]) or (_TYPES[name],) for each in get_args(kind) or (kind,)]


def _suits(name: str, value: object) -> bool:
    kinds = _kinds(name)
    if isinstance(value, str) and name.endswith("_colour"):
        return value == SAME_AS_FACE or value == as_colour(value)
    if isinstance(value, str):  # a profile's name, and never a path
        return value in kinds or (str in kinds and not re.search(r"[/\\:]|^~", value) and value.isprintable())
    if type(value) in (int, float):
        return float in kinds and isinstance(value, int | float) and abs(value) < 1e9
    return type(value) in kinds


def _typed(key: str, text: str) -> tuple[str, Any]:
    name = _FIELDS.get(key.lower().replace("_", "-").replace("color", "colour").removesuffix("-mm"))
    if name is None:
        message = _('There is no key "{key}". The keys are {keys}.')
        raise Refusal(message.format(key=plain(key), keys=", ".join(_FIELDS)))
    kinds, word = _kinds(name), text.lower()
    if float in kinds:
        return name, read_length(text, key, bare="mm")
    value: str | bool | None
    if name.endswith("_colour"):
        value, choices = word if word == SAME_AS_FACE else as_colour(word), ["#rrggbb", SAME_AS_FACE]
    elif bool in kinds:
        value, choices = _TRUTHS.get(word), ["yes", "no"]
    elif str in kinds:
        value, choices = text or None, [_("a profile's name or file")]
    else:
        value, choices = word if word in kinds else None, [kind for kind in kinds if isinstance(kind, str)]
    if value is None:
        message = _('{key} cannot be "{value}". Give one of these: {choices}.')
        raise Refusal(message.format(key=key, value=plain(text), choices=", ".join(choices)))
    return name, value


def as_colour(text: str) -> str | None:
    found = re.fullmatch(r"#?([0-9a-f]{6}|[0-9a-f]{3})", text.lower())
    return found and "#" + (found[1] if len(found[1]) == 6 else "".join(digit * 2 for digit in found[1]))
