"""A PDF's gradients, or shadings: the one colour that stands for each, and how far each reaches."""

import math

import numpy as np

from ....geometry.curves.drawn import Affine, Curves, Pencil
from ....geometry.edges import Points
from ...artwork import WHITE, Box
from .canvas import outline_of
from .colours import Colours, key_of
from .document import DAMAGE, Object, floats, get, items, matrix, rectangle
from .functions import pairs

FUNCTION, AXIAL, RADIAL = 1, 2, 3
MESHES = (4, 5, 6, 7)
SAMPLES = 9
SLACK = 0.005  # of a gradient's length or radius: one that was fitted to its shape cuts nothing off it


def mean_colour(shading: Object, colours: Colours) -> str | None:
    """White only if it is white throughout. None for a mesh with a colour at each corner, and for a damaged one."""
    function, space = get(shading, "/Function"), get(shading, "/ColorSpace")
    try:
        spans = pairs(get(shading, "/Decode"))[2:] or pairs(get(shading, "/Domain"))
        spans = spans or [(0, 1)] * (2 if get(shading, "/ShadingType") == FUNCTION else 1)
        lows, highs = np.transpose(spans)
        inputs = np.linspace(lows, highs, SAMPLES).tolist()
        found = [colours.rgb(space, colours.functions.evaluate(function, at)) for at in inputs]
    except DAMAGE:
        return None
    inked = [rgb for rgb in found if rgb and key_of(rgb) != WHITE]
    return key_of(np.mean(inked, axis=0).tolist()) if inked else WHITE


def edges(shading: Object, frame: Affine, curves: Curves) -> list[Curves]:
    """The outlines at which a gradient stops short of filling the curves. `frame` leads from its space to theirs."""
    if not frame.determinant:
        return []
    kind, points = get(shading, "/ShadingType"), frame.inverse().points(curves.rows.ravel())
    extends = [bool(flag) for flag in items(get(shading, "/Extend", default=[False, False]))]
    found = [outline_of(rectangle(get(shading, "/BBox")))] if get(shading, "/BBox") else []
    if kind == AXIAL:
        found += _band(floats(get(shading, "/Coords")), extends, points)
    elif kind == RADIAL:
        found += _discs(floats(get(shading, "/Coords")), extends, points[::4])
    elif kind in MESHES and (decode := floats(get(shading, "/Decode"))):  # its corners lie within these bounds
        found.append(outline_of(rectangle([decode[at] for at in (0, 2, 1, 3)])))
    elif kind == FUNCTION:
        left, right, bottom, top = floats(get(shading, "/Domain", default=[0, 1, 0, 1]))
        found.append(
            outline_of(Box(complex(left, bottom), complex(right, top))).mapped(matrix(get(shading, "/Matrix")))
        )
    return [outline.mapped(frame) for outline in found]


def _band(coordinates: list[float], extends: list[bool], points: Points) -> list[Curves]:
    start, end = complex(*coordinates[:2]), complex(*coordinates[2:4])
    if start == end:
        return []
    along = (points - start) / (end - start)
    cuts = not extends[0] and along.real.min() < -SLACK, not extends[1] and along.real.max() > 1 + SLACK
    low = complex(0 if cuts[0] else min(along.real.min(), 1) - 1, along.imag.min() - 1)
    high = complex(1 if cuts[1] else max(along.real.max(), 0) + 1, along.imag.max() + 1)
    return [outline_of(Box(low, high)).mapped(Affine(end - start, (end - start) * 1j, start))] if any(cuts) else []


def _discs(coordinates: list[float], extends: list[bool], nodes: Points) -> list[Curves]:
    """What a circle sweeps as it grows from the smaller of two to the larger."""
    ends = [(coordinates[3 * at + 2], complex(*coordinates[3 * at : 3 * at + 2]), extends[at]) for at in (0, 1)]
    (small, start, shrinks), (large, end, grows) = sorted(ends, key=lambda circle: circle[0])
    if shrinks and large > small:
        small, start = 0, start - (end - start) * small / (large - small)
    is_nested, pencil = abs(end - start) <= large - small, Pencil()
    stops = not grows and np.abs(nodes - end).max() > large * (1 + SLACK)
    if not stops and not (is_nested and small):
        return []
    radius = large if stops else large + 2 * np.abs(nodes - end).max()
    pencil.ellipse(end, radius, radius * 1j)
    if small:
        pencil.ellipse(start, small, small * (-1j if is_nested else 1j))
    if not is_nested:
        sine = (small - large) / abs(end - start)
        right, left = (
            complex(sine, side * math.sqrt(1 - sine**2)) * (end - start) / abs(end - start) for side in (-1, 1)
        )
        pencil.polygon([start + small * right, end + large * right, end + large * left, start + small * left])
    return [pencil.curves()]
