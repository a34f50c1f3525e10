"""Style: store how the selected letters are built on those very objects, where it is kept with the drawing."""

from collections.abc import Iterator
from dataclasses import fields

from lxml import etree

from ..base.errors import Refusal
from ..base.language import _
from ..shop.style import Style
from ..shop.style_text import Changes, read_stored, stored_text
from . import canvas
from .canvas import OURS, SVG, Element
from .dialog import Call

ATTRIBUTE = f"{OURS}style"
OTHER, REMOVE = ":other", ":remove"
_TEXTS = {f"{SVG}text", f"{SVG}flowRoot"}
_GROUPS = {f"{SVG}g", f"{SVG}a", f"{SVG}switch"}


def run(call: Call) -> bytes:
    root = canvas.load(call.document)
    text = None if call.values["build"] == REMOVE else stored_text(_changes(call))
    if text:
        read_stored(text)  # refuses now what Bend would refuse later
    selected = [element for element in root.iter(tag=etree.Element) if element.get("id") in call.ids]
    if call.ids and not selected:
        raise Refusal(_("The selected objects are not in the drawing. Select the letters again."))
    selected = [_holder(element, is_styled=bool(text)) for element in selected]
    for element in [each for top in selected for each in _with_members(top)] or [root]:
        if text:
            element.set(ATTRIBUTE, text)
        else:
            element.attrib.pop(ATTRIBUTE, "")
    return canvas.dump(root)


def _holder(element: Element, is_styled: bool) -> Element:
    """A text's style goes on a group round it too, since Object to Path drops it from the text itself."""
    parent = element.getparent()
    if element.tag not in _TEXTS or parent is None or parent.tag == f"{SVG}switch":
        return element
    if parent.tag == f"{SVG}g" and len(parent) == 1 and parent.get(ATTRIBUTE):
        return parent
    if not is_styled:
        return element
    group = etree.Element(f"{SVG}g", nsmap=canvas.PREFIXES)
    element.addprevious(group)
    group.append(element)
    return group


def _with_members(element: Element) -> Iterator[Element]:
    """A group's members are styled too, so that they keep the style when it is ungrouped."""
    yield element
    if element.tag in _GROUPS:
        for member in element.iterchildren(tag=etree.Element):
            yield from _with_members(member)


def _changes(call: Call) -> Changes:
    values = call.values | {
        name: call.values[name] or None for name in ("depth_mm", "thickness_mm", "raceway_height_mm")
    }
    for name in ("return_colour", "trim_colour"):
        if values[name] == OTHER:
            values[name] = _as_hex(values[f"other_{name}"])
    given = {field.name: values[field.name] for field in fields(Style) if values.get(field.name) is not None}
    return given | {"led_module": values["led_module"]}  # None is a choice here: the one that suits


def _as_hex(rgba: str | None) -> str:
    """Inkscape gives a colour as one number, which some versions sign."""
    try:
        return f"#{int(rgba or '', 0) >> 8 & 0xFFFFFF:06x}"
    except ValueError:
        raise Refusal(_("The colour cannot be read. Open the dialog and choose it again.")) from None
