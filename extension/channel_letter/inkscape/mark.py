"""Mark: put the designer's wishes for seams, notches and holes on the canvas, where they are kept with the drawing."""

from typing import Any

import inkex
from lxml import etree

from ..base.errors import Refusal
from ..base.language import N_, _
from ..outputs.figures.colours import HOLE, SEAM, WALL
from . import canvas
from .canvas import INKSCAPE, OURS, SVG, Element
from .dialog import Call

RADIUS_PX = 11
_RING = [1j ** (step / 4) for step in range(17)]
# A name, a colour, and a shape whose bounding box is centred on 0: that is where the mark acts.
LOOKS: dict[str, tuple[str, str, list[list[complex]]]] = {
    "seam": (N_("Seam mark"), SEAM, [[-1, 1j, 1, -1j, -1], [0.45j, -0.45j]]),
    "notch": (
        N_("Notch mark"),
        WALL,
        [[-1 + 1j, 1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j], [-0.6 + 0.9j, 0, 0.6 + 0.9j]],
    ),
    "no-notch": (
        N_("No-notch mark"),
        "#c51162",
        [[-1 + 1j, 1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j, 1 - 1j], [1 + 1j, -1 - 1j]],
    ),
    "move-hole": (N_("Moved hole"), HOLE, [_RING, [-0.25, 0.25], [-0.25j, 0.25j]]),
    "add-hole": (N_("Added hole"), HOLE, [_RING, [-1, 1], [-1j, 1j]]),
    "wire-hole": (N_("Wire hole"), HOLE, [_RING, [point / 2 for point in _RING]]),
}


def run(call: Call) -> bytes:
    root = canvas.load(call.document)
    centre, pixel = canvas.view(root)
    places = [_node_place(root, node) for node in call.nodes] or [centre]
    layer = _marks_layer(root)
    label, colour, strokes = LOOKS[call.values["kind"]]
    for place in places:
        corners = [[place + complex(point).conjugate() * RADIUS_PX * pixel for point in stroke] for stroke in strokes]
        data = " ".join("M " + " ".join(f"{point.real:.9g},{point.imag:.9g}" for point in stroke) for stroke in corners)
        style = f"fill:#ffffff;fill-opacity:0.6;stroke:{colour};stroke-width:{2 * pixel:.4g};stroke-linejoin:round"
        mark = etree.SubElement(layer, f"{SVG}path", id=canvas.unused_id(root, f"{call.values['kind']}-mark"))
        mark.attrib.update({"d": data, "style": style, f"{INKSCAPE}label": _(label)})
        mark.attrib.update({f"{OURS}mark": call.values["kind"], f"{OURS}version": "1"})
    return canvas.dump(root)


def _marks_layer(root: Element) -> Element:
    """The layer for new marks, which are placed in the document's frame: so not one that has been moved."""
    layers = [layer for layer in root.findall(f"{SVG}g[@{OURS}marks]") if not layer.get("transform")]
    layer = layers[0] if layers else canvas.add_layer(root, "channel-letter-marks", _("Channel Letter marks"))
    layer.set(f"{OURS}marks", "1")
    canvas.raise_to_top(root, layer)
    return layer


def _node_place(root: Element, node: str) -> complex:
    identifier, subpath, index = node.rsplit(":", 2)
    owners = [element for element in root.iter(f"{SVG}path") if element.get("id") == identifier]
    # The Node tool shows the path from before any path effect.
    nodes = _nodes(owners[0].get(f"{INKSCAPE}original-d") or owners[0].get("d", "")) if owners else []
    try:
        point = nodes[int(subpath)][int(index)]
    except IndexError:
        message = _(
            'The place of a selected node of "{name}" cannot be worked out. '
            "Select no node, add the mark, and drag it there."
        )
        raise Refusal(message.format(name=identifier)) from None
    for element in (owners[0], *owners[0].iterancestors()):
        point = inkex.Transform(element.get("transform")).apply_to_point(point)
    return complex(point.x, point.y)


def _nodes(data: str) -> list[list[Any]]:
    """Each subpath's nodes, up to its first arc, to which the Node tool adds nodes of its own."""
    path = inkex.Path(data).to_absolute()
    subpaths: list[list[Any]] = []
    counting = True
    for segment, end in zip(path, path.end_points, strict=True):
        if segment.letter == "M":
            subpaths.append([])
            counting = True
        counting = counting and segment.letter not in "AZ"
        if counting and subpaths:
            subpaths[-1].append(end)
    return [nodes for nodes in subpaths if nodes]
