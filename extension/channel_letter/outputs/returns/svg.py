"""The returns' layers as SVG, with plain attributes and one user unit to the millimetre."""

import html
import math
from collections.abc import Iterator, Mapping

from ..canvas.shapes import Box
from ..canvas.svg import document
from ..markup import Markup, joined, tag
from .layers import Layer

_LAYER = {"xmlns:inkscape": "http://www.inkscape.org/namespaces/inkscape", "inkscape:groupmode": "layer"}
_CAPITAL = 0.72  # of a type size


def as_svg(layers: Mapping[str, Layer], box: Box, title: str, mark: str) -> str:
    """A laser goes by colour, and would burn a line twice: so a fold is only on the layer of its direction."""
    top_left = box.corners[3]
    groups = [
        tag("g", Markup("".join(_elements(layer, top_left))), id=name, **_LAYER, **{"inkscape:label": name})
        for name, layer in layers.items()
        if name != "FOLDS"
    ]
    return document(joined(*groups), Box(-1j * math.ceil(box.size.imag), math.ceil(box.size.real)), 1.0, title, mark)


def _elements(layer: Layer, top_left: complex) -> Iterator[str]:
    def pair(place: complex) -> str:
        return f"{place.real - top_left.real:.3f},{top_left.imag - place.imag:.3f}"

    pen = f'fill="none" stroke="{layer.colour}" stroke-width="0.1"'
    for loop in layer.loops:
        yield f'<path d="M{"L".join(map(pair, loop))}Z" {pen}/>\n'
    for first, last in layer.lines:
        yield f'<path d="M{pair(first)}L{pair(last)}" {pen}/>\n'
    for centre, radius in layer.circles:
        x, y = pair(centre).split(",")
        yield f'<circle cx="{x}" cy="{y}" r="{radius:.3f}" {pen}/>\n'
    for place, text, height_mm, is_upward in layer.words:
        x, y = pair(place).split(",")
        font = f'font-family="sans-serif" font-size="{height_mm / _CAPITAL:.2f}" fill="{layer.colour}"'
        turned = f' transform="rotate(-90 {x} {y})"' * is_upward
        yield f'<text x="{x}" y="{y}" {font}{turned}>{html.escape(text)}</text>\n'
