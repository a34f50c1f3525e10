"""Parts as SVG."""

import math
from collections.abc import Sequence

from ...letters.part import Part
from ..job_mark import stamp
from ..markup import path_data, tag
from .layers import HOLE_LAYERS, LAYERS, extent, loops_by_layer

MARGIN_MM = 5.0


def as_svg(parts: Sequence[Part], title: str, mark: str) -> str:
    """One user unit is a millimetre."""
    low, high = extent(parts)
    top_left = complex(low.real - MARGIN_MM, high.imag + MARGIN_MM)
    width, height = (math.ceil(side + 2 * MARGIN_MM) for side in ((high - low).real, (high - low).imag))
    groups = []
    for part in parts:
        shapes = []
        for hole in part.holes:
            centre, colour = (hole.centre - top_left).conjugate(), LAYERS[HOLE_LAYERS[hole.kind]][1]
            shapes.append(tag("circle", cx=centre.real, cy=centre.imag, r=hole.diameter_mm / 2, stroke=colour))
        for layer, loop in loops_by_layer(part):
            shapes.append(tag("path", d=path_data(loop, top_left) + "Z", stroke=LAYERS[layer][1]))
        groups.append(tag("g", tag("title", part.name), *shapes, fill="none", stroke_width=0.1))
    page = {"width": f"{width}mm", "height": f"{height}mm", "viewBox": f"0 0 {width} {height}"}
    root = tag("svg", tag("title", title), *groups, xmlns="http://www.w3.org/2000/svg", **page)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- {stamp(mark)} -->\n{root}\n'
