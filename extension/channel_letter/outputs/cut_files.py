"""Parts as DXF or SVG for a router or a laser. Holes come first, while the part is still held by the sheet."""

import io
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
from .job_mark import stamp
from .markup import joined, tag
from .measures import MM_PER_UNIT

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
    """AutoCAD 2000, the oldest version that states its units, or else R12. Each loop is one closed polyline.

    With `lighting` it is a drawing for the bench, and not for cutting.
    """
    from ezdxf.filemanagement import new
    from ezdxf.units import IN, MM

    unit_mm = MM_PER_UNIT[units]
    document = new("R12", units=0) if is_r12 else new("R2000", units=MM if units == "mm" else IN)
    document.header["$HYPERLINKBASE"] = stamp(mark)  # free text that no cutter uses; R12 has only comments
    space = document.modelspace()
    add_polyline = space.add_polyline2d if is_r12 else space.add_lwpolyline
    holes = [HOLE_LAYERS[hole.kind] for part in parts for hole in part.holes]
    for name in dict.fromkeys(["DRAINS", "COUNTERS", "OUTLINES", *holes]):
        document.layers.add(name, color=LAYERS[name][0])

    def scaled(point: complex) -> tuple[float, float]:
        return round(point.real / unit_mm, 6), round(point.imag / unit_mm, 6)

    for part in parts:
        for hole in part.holes:
            radius = hole.diameter_mm / 2 / unit_mm
            space.add_circle(scaled(hole.centre), radius, dxfattribs={"layer": HOLE_LAYERS[hole.kind]})
        for layer, loop in loops_by_layer(part):
            vertices = [(*scaled(edge.start), math.tan(edge.turn / 4)) for edge in svg.quarters(loop)]
            add_polyline(vertices, format="xyb", close=True, dxfattribs={"layer": layer})
    if lighting:
        for name, colour in LIGHTING_LAYERS.items():
            document.layers.add(name, color=colour)
        for letter in lighting.letters.values():
            for corners in letter.corners.tolist():
                add_polyline(map(scaled, corners), format="xy", close=True, dxfattribs={"layer": "LEDS"})
            for string in letter.strings:
                for layer, routes in [("STRINGS", string.wires), ("JUMPERS", (*string.jumpers, string.lead))]:
                    for start, end in (hop for route in routes for hop in pairwise(route)):
                        space.add_line(scaled(start), scaled(end), dxfattribs={"layer": layer})
    low, high = extent(parts)
    space.reset_extents((*scaled(low), 0), (*scaled(high), 0))
    size = (high - low) / unit_mm
    document.set_modelspace_vport(1.1 * max(size.imag, size.real / 1.5), scaled((low + high) / 2))
    stream = io.StringIO()
    document.write(stream)
    return f"999\n{stamp(mark)}\n" * is_r12 + stream.getvalue()
