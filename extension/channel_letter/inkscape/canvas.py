"""The user's document, and the layers that we keep in it."""

import sys
from pathlib import Path

from lxml import etree

from ..base.errors import Refusal
from ..base.language import _

SVG = "{http://www.w3.org/2000/svg}"
INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
SODIPODI = "{http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd}"
OURS = "{urn:channel-letter}"
PREFIXES = {"channelletter": OURS[1:-1], "inkscape": INKSCAPE[1:-1], "sodipodi": SODIPODI[1:-1]}

Element = etree._Element

etree.register_namespace("channelletter", OURS[1:-1])  # for our attributes on the user's own elements


def load(document: Path | None) -> Element:
    # An embedded photograph of the shop front can be larger than lxml allows by default.
    parser = etree.XMLParser(huge_tree=True, resolve_entities=False, no_network=True, strip_cdata=False)
    try:
        return etree.fromstring(document.read_bytes() if document else sys.stdin.buffer.read(), parser)
    except (OSError, etree.XMLSyntaxError) as error:
        message = _("The drawing that Inkscape handed over cannot be read ({reason}). Save it, and open it again.")
        raise Refusal(message.format(reason=error)) from error


def dump(root: Element) -> bytes:
    return etree.tostring(root.getroottree(), encoding="UTF-8", xml_declaration=True)


def add_layer(root: Element, wanted_id: str, label: str) -> Element:
    layer = etree.SubElement(root, f"{SVG}g", id=unused_id(root, wanted_id), nsmap=PREFIXES)
    layer.set(f"{INKSCAPE}groupmode", "layer")
    layer.set(f"{INKSCAPE}label", label)
    return layer


def kept(root: Element, attribute: str) -> str | None:
    return next((holder.get(attribute) for holder in root.iterfind(f"*[@{attribute}]")), None)


def keep(root: Element, attribute: str, text: str | None) -> None:
    """Stores the text with the drawing, where nothing shows it; None removes it."""
    for holder in root.findall(f"{SVG}metadata[@{attribute}]"):
        root.remove(holder)
    if text is not None:
        name = unused_id(root, f"channel-letter-{attribute.removeprefix(OURS)}")
        etree.SubElement(root, f"{SVG}metadata", {"id": name, attribute: text}, nsmap=PREFIXES)


def raise_to_top(root: Element, layer: Element) -> None:
    """Puts the layer on top, visible and unmoved: what is drawn on it must be seen, where it is drawn."""
    root.append(layer)
    layer.set("style", "display:inline")
    if "transform" in layer.attrib:
        del layer.attrib["transform"]


def unused_id(root: Element, wanted: str) -> str:
    taken = {element.get("id") for element in root.iter(tag=etree.Element)}
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}-{number}"
    return name


def view(root: Element) -> tuple[complex, float]:
    """The middle of the user's window, and the size of a pixel there, in user units."""
    from inkex.units import convert_unit

    try:
        left, top, width, height = map(float, root.get("viewBox", "").replace(",", " ").split())
    except ValueError:
        left, top = 0, 0
        width, height = (convert_unit(root.get(side, ""), "px") for side in ("width", "height"))
    units_per_px = width / (convert_unit(root.get("width", ""), "px") or width) if width else 1.0
    try:
        [window] = root.findall(f"{SODIPODI}namedview")
        x, y, zoom = (float(window.get(f"{INKSCAPE}{name}", "")) for name in ("cx", "cy", "zoom"))
        return complex(left, top) + complex(x, y) * units_per_px, units_per_px / zoom
    except (ValueError, ZeroDivisionError):
        return complex(left + width / 2, top + height / 2), (width or 1000) / 1000
