"""What goes on which layer. Holes come first, while the part is still held by the sheet."""

from collections.abc import Sequence

import numpy as np

from ...geometry.edges import flatten
from ...geometry.loops import bounds
from ...letters.part import Loop, Part

# Routers tell operations apart by layer, and lasers by colour: its AutoCAD number, and its SVG value.
LAYERS = {
    "DRAINS": (3, "#00ff00"),
    "COUNTERS": (5, "#0000ff"),
    "OUTLINES": (1, "#ff0000"),
    "MOUNTING": (6, "#ff00ff"),
    "WIRE": (4, "#00ffff"),
}
LIGHTING_LAYERS = {"LEDS": 30, "STRINGS": 8, "JUMPERS": 40}
HOLE_LAYERS = {"drain": "DRAINS", "mounting": "MOUNTING", "wire": "WIRE"}


def loops_by_layer(part: Part) -> list[tuple[str, Loop]]:
    return [("COUNTERS", loop) for loop in part.counters] + [("OUTLINES", loop) for loop in part.outlines]


def extent(parts: Sequence[Part]) -> tuple[complex, complex]:
    return bounds(np.concatenate([flatten(loop) for part in parts for loop in part.outlines]))
