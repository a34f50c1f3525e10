"""The settings that a drawing keeps from its last Bend, for a job that is made without the dialog."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args, get_type_hints

from ..base.errors import Refusal
from ..base.language import _
from ..drawing.model import Reading
from ..forming.choices import Choices
from ..outputs.options import Extras
from ..shop.profiles import DEFAULT, named_files
from ..shop.style import Style

FROM_FILE = ":file"  # chosen in a list of profiles: the one that is typed in another field
_ZERO_IS_NOT_GIVEN = ("tolerance_mm", "max_piece_mm", "sign_height_mm", "cap_height_mm", "page", "thickness_mm")


def from_dialog(values: Mapping[str, Any]) -> dict[str, Any]:
    """A dialog has no blank number, and no list of names."""
    layers = tuple(name.strip() for name in (values.get("layers") or "").split(",") if name.strip())
    return {**values, **{name: values.get(name) or None for name in _ZERO_IS_NOT_GIVEN}, "layers": layers}


def kept_settings(stored: Mapping[str, Any], drawing: Path) -> dict[str, Any]:
    """By the settings' names. They are checked, since the drawing may have come from anywhere."""
    kinds: dict[str, Any] = {"machine": str, "cap_height_mm": float, "stock_file": str, "machine_file": str}
    for kind in (Reading, Choices, Style, Extras):
        kinds = get_type_hints(kind) | kinds
    kinds["layers"] = str
    known = {name: value for name, value in stored.items() if name in kinds and name != "ids" and value is not None}
    if not all(_suits(value, kinds[name]) for name, value in known.items()):
        message = _("{file}: the settings kept in it are damaged. Bend it again in Inkscape, or add --afresh.")
        raise Refusal(message.format(file=drawing.name))
    values = from_dialog(known)
    for name, names in (("stock", named_files("stock")), ("machine", named_files("machines"))):
        typed = values.pop(f"{name}_file", None)
        if values.get(name) == FROM_FILE:
            values[name] = typed if typed in names else _beside(drawing, typed)
    values["rates"] = _beside(drawing, values.get("rates"))
    return {name: value for name, value in values.items() if value is not None}


def unusual(values: Mapping[str, Any]) -> str:
    """Lists those that are not at their defaults."""
    usual = vars(Reading()) | vars(Style()) | vars(Choices()) | vars(Extras()) | {"stock": DEFAULT}
    others = {name: value for name, value in values.items() if value != usual.get(name)}
    return "; ".join(name if value is True else f"{name} = {value}" for name, value in others.items())


def _beside(drawing: Path, typed: str | None) -> str | None:
    return typed and str(drawing.parent / typed)


def _suits(value: object, kind: Any) -> bool:
    options = get_args(kind) or (kind,)
    if type(value) in (int, float):
        return (float in options or type(value) in options) and isinstance(value, int | float) and abs(value) < 1e9
    if isinstance(value, str):
        words = [word for option in options for word in get_args(option) or (option,)]
        return value in words or (str in words and value.isprintable())
    return type(value) in options
