"""What Inkscape asks of a menu entry. The .inx file alone says what the parameters and their defaults are."""

import math
import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lxml import etree

from ..base.errors import Refusal
from ..base.language import _
from ..base.typed import read_length
from ..installation.inch_fields import in_mm, is_length, is_twin, twin
from ..installation.layout import INX, menu_folder
from ..installation.profile_lists import LISTS

NONE = ":none"  # an option that means "not given": Inkscape takes an empty value for a missing one

# The flags that messages about a drawing suggest, and the parameters that do the same.
FLAGS = {
    "--returns": "returns",
    "--tapes": "tapes",
    "--smooth 0": "auto_smooth",
    "--cap-height": "cap_height_mm",
    "--colours": "colours",
    "--frame": "frame",
    "--join": "join_mm",
    "--keep-details": "keep_details",
    "--layer": "layers",
    "--page": "page",
    "--scale": "scale",
    "--sign-height": "sign_height_mm",
    "--smooth": "smooth_mm",
    "--strokes": "strokes",
    "--units": "units",
}


@dataclass(frozen=True)
class Call:
    values: dict[str, Any]  # by parameter; a blank one is None
    ids: tuple[str, ...]  # the selection
    nodes: tuple[str, ...]  # the selected nodes, each "ID:SUBPATH:NODE"
    document: Path | None  # Inkscape's copy of the drawing as it is now; None is standard input
    saved_as: Path | None  # where the user keeps the drawing, if anywhere
    unlisted: frozenset[str] = frozenset()  # the user's own profiles that the dialog did not offer
    warnings: tuple[str, ...] = ()  # about the installation, or the settings themselves
    remembered: Mapping[str, Any] = field(default_factory=dict)  # the hidden fields that are not at their defaults
    kept_scale: float | None = None  # the last job's, in place of any height


def parameters(entry: str) -> dict[str, etree._Element]:
    tree = etree.parse(menu_folder() / f"{entry}.inx")
    fields = (param for param in tree.iter(f"{INX}param") if param.get("type") != "notebook" and not is_twin(param))
    return {param.get("name", ""): param for param in fields}


def read_call(entry: str, words: Sequence[str]) -> Call:
    given: dict[str, list[str]] = {}
    document = None
    for word in words:
        if word.startswith("--"):
            name, _equals, text = word[2:].partition("=")
            given.setdefault(name, []).append(text)
        else:
            document = Path(word)
    # Empty for a drawing that was never saved; unset when the script is run by hand.
    saved_as = os.environ.get("DOCUMENT_PATH", document)
    values = {name: _given_value(param, given) for name, param in parameters(entry).items()}
    selection, nodes = tuple(given.get("id", ())), tuple(given.get("selected-nodes", ()))
    return Call(values, selection, nodes, document, Path(saved_as).absolute() if saved_as else None)


def label_of(param: etree._Element) -> str:
    return _(_shown(param).get("gui-text", "")).rstrip(": ")


def option_text(param: etree._Element, value: str) -> str:
    """What a list shows for that value. Any other is shown as it is."""
    return next((_(option.text or "") for option in param if option.get("value") == value), value)


def hidden_defaults(entry: str) -> dict[str, Any]:
    """Of the fields that the dialog no longer shows."""
    hidden = {name: param for name, param in parameters(entry).items() if _shown(param).get("gui-hidden")}
    return {name: value_of(param, _default(param)) for name, param in hidden.items()}


def _shown(param: etree._Element) -> etree._Element:
    following = param.getnext()
    return following if following is not None and is_twin(following) else param


def _given_value(param: etree._Element, given: Mapping[str, Sequence[str]]) -> Any:
    if is_length(param) and (inches := given.get(twin(param).get("name", ""))):
        return in_mm(param, value_of(twin(param), inches[-1]))
    return value_of(param, given.get(param.get("name", ""), [_default(param)])[-1])


def in_dialog_words(message: str) -> str:
    """Names the dialog's fields where a message names the command's flags, which a designer cannot use."""

    def named(flag: re.Match[str]) -> str:
        param, value = parameters("bend")[FLAGS[flag[1]]], flag[2] or ""
        label = f'"{label_of(param)}"'
        for option in param:
            if option.get("value") == value.strip():
                return f'{label} = "{_(option.text or "")}"'
        if not value[1:2].isdigit():
            return label + value
        if is_length(param):  # the field may not be in the flag's unit
            with suppress(Refusal):
                mm = read_length(value, "", bare="mm")
                value = f" {mm:g}" if _shown(param) is param else f" {math.ceil(round(mm / 0.0254, 6)) / 1000:g}"
        return f"{label} ={value}"

    message = re.sub(
        r'--part "[^"]*"|--(?:part|depth|led-module|raceway-height|raceway|standoff|backer|build)\b', _in_style, message
    )
    return re.sub(rf"(?<![^\s(])({'|'.join(FLAGS)})(?![\w-]|\.\d)( \w+(?:\.\d\w*)?)?", named, message)


def _in_style(_flag: re.Match[str]) -> str:
    return _("Extensions > Channel Letter > Style")


def value_of(param: etree._Element, text: str) -> Any:
    kind, text = param.get("type"), text.strip()
    if kind == "bool":
        return text.lower() == "true"
    if kind in ("int", "float"):
        return _number(param, text)
    if kind == "path":
        return _as_typed(text) or None
    # A profile or a paper need not be in the list: run without its dialog, an entry gets the one last chosen.
    fixed = kind == "optiongroup" and param.get("name") not in (*LISTS, "paper")
    if fixed and (text or NONE) not in [option.get("value") for option in param]:
        message = _('"{value}" is not one of the choices for "{field}". Open the dialog and choose again.')
        raise Refusal(message.format(value=text, field=label_of(param)))
    return None if text in ("", NONE) else text


def _default(param: etree._Element) -> str:
    return param[0].get("value", "") if param.get("type") == "optiongroup" else param.text or ""


def _number(param: etree._Element, text: str) -> float:
    least, most = float(param.get("min", 0)), float(param.get("max", 0))
    try:
        number = round(float(text.replace(",", ".")), 6)  # a spin button's 0.1 can arrive as 0.09999999999999998
    except ValueError:
        number = math.nan
    if not least <= number <= most:
        message = _('"{field}" is {value}. Give a number from {least:g} to {most:g}.')
        raise Refusal(message.format(field=label_of(param), value=text, least=least, most=most))
    return round(number) if param.get("type") == "int" else number


def _as_typed(text: str) -> str:
    """The path as the user typed it. Inkscape puts the extension's folder before one that is blank or relative."""
    path = Path(text)
    for folder in (path, *path.parents):
        if folder.is_absolute() and os.path.realpath(folder) == str(menu_folder()):
            return "" if folder == path else str(path.relative_to(folder))
    return text


def beside_drawing(call: Call, typed: str) -> Path | None:
    """The file that the user means. None if that depends on where an unsaved drawing is."""
    path = Path(os.path.expanduser(typed))
    if path.is_absolute():
        return path
    return call.saved_as.parent / path if call.saved_as else None
