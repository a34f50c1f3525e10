"""The preview's layer. It also remembers the settings that drew it, and the program written with them."""

import json
import textwrap
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from lxml import etree

from ..base.language import _
from ..outputs.canvas.shapes import Box, Canvas, Font, Pen
from ..outputs.canvas.svg import STYLE, elements
from ..outputs.figures.colours import TROUBLE, WHITE
from ..outputs.preview import CHARACTER_WIDTH, picture
from . import canvas
from .canvas import INKSCAPE, OURS, SODIPODI, SVG, Element

if TYPE_CHECKING:
    from ..job import Job

RECORD_VERSION = 1


class Record(NamedTuple):
    settings: Mapping[str, Any]
    program: str | None = None  # the G-code file; None after a mere preview


def show(root: Element, job: "Job", status: Sequence[str], record: Record) -> None:
    a, b, c, d, e, f = job.drawing.to_document
    matrix = " ".join(f"{number + 0.0:.12g}" for number in (a, b, -c, -d, e, f))  # the picture has y down
    group = _replace(root, picture(job, status)[0], f"matrix({matrix})")
    group.set(f"{OURS}record", json.dumps({"version": RECORD_VERSION, **record._asdict()}))


def show_refusal(root: Element, message: str) -> None:
    """Draws the message in the middle of the window, at a size that can be read there."""
    centre, pixel = canvas.view(root)
    lines = [line for paragraph in message.splitlines() for line in textwrap.wrap(paragraph, 60)]
    drawn, half = Canvas(), complex(30 * 16 * CHARACTER_WIDTH + 16, 11 * len(lines) + 13)
    drawn.loops([Box(-half, half).corners], Pen(TROUBLE, 2, WHITE))
    for row, line in enumerate(lines):
        drawn.text(complex(16 - half.real, half.imag - 29 - 22 * row), line, 16, Font(TROUBLE), "refusal")
    _replace(root, drawn, f"translate({centre.real:.9g} {centre.imag:.9g}) scale({pixel:.9g})")


def recorded(root: Element) -> Record | None:
    for group in root.iterfind(f".//*[@{OURS}record]"):
        with suppress(ValueError, TypeError, KeyError, RecursionError):
            stored = json.loads(group.get(f"{OURS}record", ""))
            if stored["version"] == RECORD_VERSION and isinstance(stored["program"], str | None):
                return Record(dict(stored["settings"]), stored["program"])
    return None


def _replace(root: Element, drawn: Canvas, transform: str) -> Element:
    """Deletes only what we drew: anything that the user has put on the layer stays."""
    layers = []
    for element in root.findall(f".//*[@{OURS}preview]"):
        if element.get(f"{INKSCAPE}groupmode") == "layer":
            layers.append(element)
        elif (parent := element.getparent()) is not None:
            parent.remove(element)
    layer = layers[0] if layers else canvas.add_layer(root, "channel-letter-preview", _("Channel Letter preview"))
    layer.set(f"{OURS}preview", "1")
    layer.set(f"{SODIPODI}insensitive", "true")  # locked, so that clicks reach the letters under it
    canvas.raise_to_top(root, layer)
    group = etree.fromstring(f'<g xmlns="{SVG[1:-1]}">{elements(drawn)}</g>', etree.XMLParser(huge_tree=True))
    layer.append(group)
    group.attrib.update({"transform": transform, "style": STYLE, f"{OURS}preview": "1"})
    return group
