"""Parts as DXF; and the backs with their lighting, which is a drawing and not for cutting."""

import io
import math
from collections.abc import Sequence
from itertools import pairwise

from ...base.lengths import Unit
from ...letters.lighting.model import Lighting
from ...letters.part import Part
from ..job_mark import stamp
from ..markup import quarters
from ..measures import MM_PER_UNIT
from .layers import HOLE_LAYERS, LAYERS, LIGHTING_LAYERS, extent, loops_by_layer


def as_dxf(parts: Sequence[Part], units: Unit, mark: str, lighting: Lighting | None = None) -> str:
    """AutoCAD 2000: the oldest version that states its units. Each loop is one closed polyline of lines and arcs."""
    from ezdxf.filemanagement import new
    from ezdxf.units import IN, MM

    unit_mm = MM_PER_UNIT[units]
    document = new("R2000", units=MM if units == "mm" else IN)
    document.header["$HYPERLINKBASE"] = stamp(mark)  # free text that this version has, and that no cutter uses
    space = document.modelspace()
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
            vertices = [(*scaled(edge.start), math.tan(edge.turn / 4)) for edge in quarters(loop)]
            space.add_lwpolyline(vertices, format="xyb", close=True, dxfattribs={"layer": layer})
    if lighting:
        for name, colour in LIGHTING_LAYERS.items():
            document.layers.add(name, color=colour)
        for letter in lighting.letters.values():
            for corners in lighting.corners(letter).tolist():
                space.add_lwpolyline(map(scaled, corners), format="xy", close=True, dxfattribs={"layer": "LEDS"})
            for string in letter.strings:
                for layer, routes in [("STRINGS", string.wires), ("JUMPERS", string.jumpers)]:
                    for start, end in (hop for route in routes for hop in pairwise(route)):
                        space.add_line(scaled(start), scaled(end), dxfattribs={"layer": layer})
    low, high = extent(parts)
    space.reset_extents((*scaled(low), 0), (*scaled(high), 0))
    size = (high - low) / unit_mm
    document.set_modelspace_vport(1.1 * max(size.imag, size.real / 1.5), scaled((low + high) / 2))
    stream = io.StringIO()
    document.write(stream)
    return stream.getvalue()
