"""How far a wall strays from its drawing."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..geometry.distance import to_polyline
from ..geometry.edges import Edge, Floats, Points, spread

_SAG_MM = 0.002
_SAMPLE_MM = 10.0
_SLIVER_MM = 1.1
_POINT = math.radians(120)


def strays(edges: Sequence[Edge], is_fold: Sequence[bool], drawn: Points) -> tuple[Points, Floats]:
    """Places on the wall's drawn face and on the drawn outline, and how far each is from the other.

    No fold is sharp, so the drawing counts as rounded by it: whatever is drawn in the wedge between a fold and the
    corner that its two sides would make is no deviation.
    """
    wall, owners = spread(edges, _SAG_MM, _SAMPLE_MM)
    outline = np.append(drawn, drawn[0])
    folded = np.array(is_fold)[owners]
    plain = wall[:-1][~(folded & np.roll(folded, 1))]
    if not len(plain):
        plain = wall
    from_wall = to_polyline(plain, outline)
    from_drawing = to_polyline(drawn, wall)
    suspects = np.flatnonzero(from_drawing > from_wall.max())
    if len(suspects) and any(is_fold):
        from_drawing[suspects] = np.minimum(from_drawing[suspects], _from_wedges(drawn[suspects], edges, is_fold))
    return np.concatenate((plain, drawn)), np.concatenate((from_wall, from_drawing))


def _from_wedges(points: Points, edges: Sequence[Edge], is_fold: Sequence[bool]) -> Floats:
    """Each point's distance from the nearest wedge: outside a fold, and inside both its sides carried on.

    The sides of a sharp point may curve any way. There, all that is narrower than the fold is part of the wedge.
    """
    count = len(edges)

    def bend_beside(index: int, way: int) -> float:
        """The side's curvature. An arc may stop a hair short of its fold, so a sliver does not count."""
        index = (index + way) % count
        if edges[index].length < _SLIVER_MM and not is_fold[index]:
            index = (index + way) % count
        return 0.0 if is_fold[index] else edges[index].curvature

    rows = []
    for first in (index for index in range(count) if is_fold[index]):
        # A joint, or a change of the head, leaves one fold as several edges.
        turn = 0.0
        for last in (index % count for index in range(first, first + count)):
            if not is_fold[last] or edges[last].turn * turn < 0 or abs(turn + edges[last].turn) > math.pi + 1e-3:
                break
            turn += edges[last].turn
            rows.append(_wedge(bend_beside(first, -1), edges[first], edges[last], bend_beside(last, 1), turn))
    start, way_in, bend_in, end, way_out, bend_out, turns, reach = map(np.array, zip(*rows, strict=True))
    side, is_point = np.sign(turns), np.abs(turns) > _POINT
    nearest = np.full(len(points), np.inf)
    for at in range(0, len(points), 256):
        batch = points[at : at + 256]
        which, wedge = np.nonzero(np.abs(batch[:, None] - start) <= reach)
        ahead, behind = (batch[which] - start[wedge]) * way_in[wedge], (batch[which] - end[wedge]) * way_out[wedge]
        outside = [
            side[wedge] * (bend[wedge] * local.real**2 / 2 - local.imag)
            for local, bend in ((ahead, bend_in), (behind, bend_out))
        ]
        chord = (end - start)[wedge]
        over_chord = (batch[which] - start[wedge] - chord / 2) * chord.conj() / (np.abs(chord) + 1e-12)
        beside_point = np.where(is_point[wedge], np.abs(over_chord.real) - np.abs(chord) / 2, np.inf)
        distance = np.maximum(np.minimum(np.maximum(*outside), beside_point), 0.0)
        np.minimum.at(nearest, at + which, np.where(side[wedge] * over_chord.imag <= 0, distance, np.inf))
    return nearest


class _Wedge(NamedTuple):
    start: complex
    way_in: complex  # multiplying by it turns the side before the fold onto +x
    bend_in: float
    end: complex
    way_out: complex
    bend_out: float
    turn: float
    reach: float


def _wedge(bend_in: float, first: Edge, last: Edge, bend_out: float, turn: float) -> _Wedge:
    radius = 1 / max(abs(first.curvature), 1e-3)
    reach = 2 * radius * math.tan(min(abs(turn), 3.1) / 2) + 1.0
    way_in, way_out = cmath.rect(1, -first.heading), cmath.rect(1, -last.end_heading)
    return _Wedge(first.start, way_in, bend_in, last.end, way_out, bend_out, turn, reach)
