"""Where the parts lie in a cut file, and which way up."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..base.errors import Notice
from ..base.language import _
from ..drawing.model import Drawing
from ..geometry.edges import Edge, flatten
from ..geometry.loops import area, bounds
from ..geometry.regions.crossings import crossings
from .arcs import as_arcs
from .part import Loop, Panel, Part, Warn

GAP_MM = 10.0  # between parts that had to be moved apart


def as_part(panel: Panel) -> Part:
    outlines = tuple(as_arcs(loop) for loop in panel.loops if area(loop) > 0)
    return Part(panel.name, outlines, tuple(as_arcs(loop) for loop in panel.loops if area(loop) < 0), panel.holes)


def laid_out(drawing: Drawing, parts: Sequence[Part], mirror: bool, warn: Warn) -> list[Part]:
    """The parts as on the sign, or in a row if one would cut into another; mirrored if asked."""
    parts = [part for part in parts if part.outlines]
    loops = [flatten(loop)[:-1] for part in parts for loop in (*part.outlines, *part.counters)]
    if len(parts) > 1 and len(clashes := crossings(loops)):
        message = _("Neighbouring letters overlap in a cut file, so its parts are set in a row. Check their spacing.")
        warn(Notice(message, tuple(clashes.tolist())))
        parts = list(_in_a_row(parts))
    if mirror:
        low, high = drawing.bounds
        parts = [_mirrored(part, (low + high).real / 2) for part in parts]
    return parts


def _in_a_row(parts: Sequence[Part]) -> Iterator[Part]:
    left_mm = 0.0
    for part in parts:
        low, high = bounds(np.concatenate([flatten(loop) for loop in part.outlines]))
        yield _shifted(part, left_mm - low)
        left_mm += (high - low).real + GAP_MM


def _shifted(part: Part, shift: complex) -> Part:
    return _mapped(part, lambda loop: tuple(edge.moved(shift) for edge in loop), lambda point: point + shift)


def _mirrored(part: Part, axis_mm: float) -> Part:
    def reflected(point: complex) -> complex:
        return 2 * axis_mm - point.conjugate()

    def turned_over(loop: Loop) -> Loop:
        edges = (Edge(reflected(edge.start), math.pi - edge.heading, edge.length, -edge.curvature) for edge in loop)
        return tuple(edge.reversed() for edge in edges)[::-1]  # so that the cutter still goes round the same way

    return _mapped(part, turned_over, reflected)


def _mapped(part: Part, loop: Callable[[Loop], Loop], point: Callable[[complex], complex]) -> Part:
    outlines, counters = tuple(map(loop, part.outlines)), tuple(map(loop, part.counters))
    holes = tuple(hole._replace(centre=point(hole.centre)) for hole in part.holes)
    return replace(part, outlines=outlines, counters=counters, holes=holes)
