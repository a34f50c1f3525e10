"""A PDF's gradients, or shadings: the one colour that stands for each, and how far each reaches."""

import math
from contextlib import suppress

import numpy as np

from ....geometry.curves.drawn import Affine, Curves, Pencil
from ....geometry.edges import Points
from ....geometry.loops import bounds
from ...artwork import WHITE, Box
from .canvas import outline_of
from .colours import Colours, key_of
from .document import DAMAGE, Document, Object, floats, get, items, matrix, rectangle
from .functions import pairs
from .meshes import MESHES, Mesh, read_mesh

FUNCTION, AXIAL, RADIAL = 1, 2, 3
SAMPLES = 9
LARGEST_MESH_BYTES = 200_000  # some 2,000 patches; reading more would use up the limit on effort
SLACK = 0.005  # of a gradient's length or radius: one that was fitted to its shape cuts nothing off it


class Gradient:
    """With None for the shading, it has no colour and no edges."""

    def __init__(self, shading: Object, colours: Colours, document: Document) -> None:
        self._shading, self._kind = shading, get(shading, "/ShadingType")
        self._mesh: Mesh | None = None
        self.colour: str | None = None  # the mean, which is white only if it is white throughout
        with suppress(*DAMAGE):
            if self._kind in MESHES and len(data := document.data(shading)) <= LARGEST_MESH_BYTES:
                self._mesh = read_mesh(shading, data)
            self.colour = self._mean_colour(colours)

    @property
    def is_unread_mesh(self) -> bool:
        return self._kind in MESHES and not self._mesh

    def _mean_colour(self, colours: Colours) -> str:
        function, space = get(self._shading, "/Function"), get(self._shading, "/ColorSpace")
        if self._mesh:
            samples = self._mesh.corner_colours[:: len(self._mesh.corner_colours) // 100 + 1]
        else:
            spans = pairs(get(self._shading, "/Domain")) or [(0, 1)] * (2 if self._kind == FUNCTION else 1)
            lows, highs = np.transpose(spans)
            samples = np.linspace(lows, highs, SAMPLES).tolist()
        if function is not None or not self._mesh:
            samples = [colours.functions.evaluate(function, sample) for sample in samples]
        inked = [rgb for sample in samples if (rgb := colours.rgb(space, sample)) and key_of(rgb) != WHITE]
        return key_of(np.mean(inked, axis=0).tolist()) if inked else WHITE

    def edges(self, frame: Affine, curves: Curves) -> list[Curves]:
        """The outlines at which it stops short of filling the curves. `frame` leads from its space to theirs."""
        if not frame.determinant:
            return []
        shading, points = self._shading, frame.inverse().points(curves.rows.ravel())
        extends = [bool(flag) for flag in items(get(shading, "/Extend", default=[False, False]))]
        found = [outline_of(rectangle(get(shading, "/BBox")))] if get(shading, "/BBox") else []
        if self._kind == AXIAL:
            found += _band(floats(get(shading, "/Coords")), extends, points)
        elif self._kind == RADIAL:
            found += _discs(floats(get(shading, "/Coords")), extends, points[::4])
        elif self._kind == FUNCTION:
            left, right, bottom, top = floats(get(shading, "/Domain", default=[0, 1, 0, 1]))
            domain = Box(complex(left, bottom), complex(right, top))
            found.append(outline_of(domain).mapped(matrix(get(shading, "/Matrix"))))
        elif self._mesh and not _is_fitted(self._mesh.outline, points):
            found.append(self._mesh.outline)
        return [outline.mapped(frame) for outline in found]


def _is_fitted(mesh: Curves, points: Points) -> bool:
    """Whether a mesh was made from the very path that it fills, whose outline is then the more exact."""
    if len(points) <= 4 * 5 or not len(mesh.rows):  # a rectangle only bounds it
        return False
    ours, theirs = Box(*bounds(mesh.rows.ravel())), Box(*bounds(points))
    return abs(ours.low - theirs.low) + abs(ours.high - theirs.high) < SLACK * theirs.long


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
