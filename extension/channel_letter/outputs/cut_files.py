"""Parts as DXF or SVG for a router or a laser. Holes come first, while the part is still held by the sheet."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..base.lengths import Unit
from ..geometry.edges import flatten
from ..geometry.loops import bounds
from ..letters.lighting.model import Lighting
from ..letters.part import Loop, Part
from .canvas import svg
from .canvas.shapes import Box
from .dxf import Dxf
from .markup import joined, tag

MARGIN_MM = 5.0
# Routers tell operations apart by layer, and lasers by colour: its AutoCAD number, and its SVG value.
LAYERS = {
    "DRAINS": (3, "#00ff00"),
    "COUNTERS": (5, "#0000ff"),
    "OUTLINES": (1, "#ff0000"),
    "MOUNTING": (6, "#ff00ff"),
    "WIRE": (4, "#00ffff"),
    "STUDS": (30, "#ff7f00"),  # blind, from the rear: never cut through
}
LIGHTING_LAYERS = {"LEDS": 30, "STRINGS": 8, "JUMPERS": 40}
HOLE_LAYERS = {"drain": "DRAINS", "mounting": "MOUNTING", "wire": "WIRE", "stud": "STUDS"}


def loops_by_layer(part: Part) -> list[tuple[str, Loop]]:
    return [("COUNTERS", loop) for loop in part.counters] + [("OUTLINES", loop) for loop in part.outlines]


def extent(parts: Sequence[Part]) -> tuple[complex, complex]:
    return bounds(np.concatenate([flatten(loop) for part in parts for loop in part.outlines]))


def as_svg(parts: Sequence[Part], title: str, mark: str) -> str:
    """One user unit is a millimetre. Cutters' programs read little SVG, so there is no transform and no CSS."""
    box = Box(*extent(parts)).grown(MARGIN_MM)
    top_left, groups = complex(box.low.real, box.high.imag), []
    for part in parts:
        shapes = []
        for hole in part.holes:
            centre, colour = (hole.centre - top_left).conjugate(), LAYERS[HOLE_LAYERS[hole.kind]][1]
            shapes.append(tag("circle", cx=centre.real, cy=centre.imag, r=hole.diameter_mm / 2, stroke=colour))
        for layer, loop in loops_by_layer(part):
            data = svg.path_data([[edge.moved(-top_left) for edge in loop]], closed=True)
            shapes.append(tag("path", d=data, stroke=LAYERS[layer][1]))
        groups.append(tag("g", tag("title", part.name), *shapes, fill="none", stroke_width=0.1))
    view = Box(-1j * math.ceil(box.size.imag), math.ceil(box.size.real))
    return svg.document(joined(*groups), view, 1.0, title, mark)


def as_dxf(
    parts: Sequence[Part], units: Unit, mark: str, lighting: Lighting | None = None, is_r12: bool = False
) -> str:
    """Each loop is one closed polyline. With `lighting` it is a drawing for the bench, and not for cutting."""
    dxf = Dxf(units, is_r12)
    holes = [HOLE_LAYERS[hole.kind] for part in parts for hole in part.holes]
    colours = {name: LAYERS[name][0] for name in ["DRAINS", "COUNTERS", "OUTLINES", *holes]}
    for part in parts:
        for hole in part.holes:
            dxf.add_circle(HOLE_LAYERS[hole.kind], hole.centre, hole.diameter_mm / 2)
        for layer, loop in loops_by_layer(part):
            edges = list(svg.quarters(loop))
            dxf.add_loop(layer, [edge.start for edge in edges], [edge.turn for edge in edges])
    if lighting:
        colours |= LIGHTING_LAYERS
        for letter in lighting.letters.values():
            for corners in letter.corners.tolist():
                dxf.add_loop("LEDS", corners)
            for string in letter.strings:
                for layer, routes in [("STRINGS", string.wires), ("JUMPERS", (*string.jumpers, string.lead))]:
                    for start, end in (hop for route in routes for hop in pairwise(route)):
                        dxf.add_line(layer, start, end)
    return dxf.text(colours, Box(*extent(parts)), mark)
