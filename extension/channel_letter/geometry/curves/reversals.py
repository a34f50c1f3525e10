"""Straightening a curve where it changes its way, so that the head can swing across while the strip feeds on."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..edges import Edge, Floats, Points, line
from ..loops import distinct
from .bridges import from_arc
from .course import HAIR_MM, TANGENT, Course, Patch

_ENOUGH_MM = 40.0  # of straight, for a swing that costs no time
_REACH_MM = 90.0
_TOGETHER_MM = 45.0  # one straight may do for reversals this close together
_HALF_CHORDS_MM = np.array([4.0, 11.0, 20.0, 32.0])
_LEAVES = np.linspace(0.0, 1.0, 12) ** 1.5
_SAMPLE_MM = 4.0
_SWING_MM = 60.0  # a reversal that goes is worth this much more straight
_ERROR_MM = 10.0  # and the whole tolerance this much less
_LEAST_GAIN_MM = 4.0
_WIDE_MM = 60.0  # no arc that is added is tighter than this, unless the curve there is


class _Reversal(NamedTuple):
    low: float  # the last arc before it ends here
    high: float  # and the first after it starts here
    changes: int


class _End(NamedTuple):
    """For each chord, the best way to leave it for the course."""

    at: Floats  # on the course
    along: Floats  # the chord's line, from its middle
    errors: Floats  # inf where there is no way


def straightened(course: Course, tolerance_mm: float) -> list[Patch]:
    patches = []
    for low, high in _runs(course):
        reversals = _reversals(course, low, high)
        bounds = [low, *((one.high + other.low) / 2 for one, other in pairwise(reversals)), high]
        for reversal, (first, last) in zip(reversals, pairwise(bounds), strict=False):
            patch = _patch(course, reversal, first, last, tolerance_mm)
            if patch:
                patches.append(patch)
    return patches


def _runs(course: Course) -> Iterator[tuple[float, float]]:
    """The curves between corners and long straights. The straights that were drawn stay as they are."""
    stops = []
    for leg, kink in zip(course.legs, course.kinks, strict=True):
        if not leg.edge.curvature and leg.edge.length > _ENOUGH_MM:
            stops.append((leg.from_mm, leg.to_mm))
        elif abs(kink) > TANGENT or leg.is_kept:
            stops.append((leg.from_mm, leg.from_mm))
    if not stops:
        tightest = max(course.legs, key=lambda leg: round(abs(leg.edge.curvature), 5))
        stops = [((tightest.from_mm + tightest.to_mm) / 2,) * 2]
    for (_from, low), (high, _to) in pairwise([*stops, (stops[0][0] + course.lap_mm, 0.0)]):
        if high - low > 2 * _HALF_CHORDS_MM[0]:
            yield low, high


def _reversals(course: Course, low: float, high: float) -> list[_Reversal]:
    arcs = [(course.legs[index].edge.curvature, start, end) for index, start, end in course.between(low, high)]
    found: list[_Reversal] = []
    for (one, _start, end), (other, start, _end) in pairwise(arc for arc in arcs if arc[0]):
        if one * other < 0:
            if found and end - found[-1].high < _TOGETHER_MM:
                found[-1] = _Reversal(found[-1].low, start, found[-1].changes + 1)
            else:
                found.append(_Reversal(end, start, 1))
    return found


def _patch(course: Course, reversal: _Reversal, low: float, high: float, tolerance_mm: float) -> Patch | None:
    """An arc, a straight and an arc. The straight runs through two points of the course, or from a corner."""
    backs = np.maximum(reversal.low - np.append(_HALF_CHORDS_MM, _REACH_MM / 1.5), low + HAIR_MM)
    ons = np.minimum(reversal.high + np.append(_HALF_CHORDS_MM, _REACH_MM / 1.5), high - HAIR_MM)
    back, on = np.meshgrid(course.points(distinct(backs)), course.points(distinct(ons)))
    middle = (reversal.low + reversal.high) / 2
    ways = ((on - back) / np.abs(on - back)).ravel()
    origins = back.ravel() + ways * ((course.points(np.array([middle])) - back.ravel()) / ways).real
    first = _end(course, middle, reversal.low, max(low, reversal.low - _REACH_MM), -1, origins, ways, tolerance_mm)
    last = _end(course, middle, reversal.high, min(high, reversal.high + _REACH_MM), 1, origins, ways, tolerance_mm)
    lengths, errors = first.along + last.along, np.maximum(first.errors, last.errors)
    gains = np.minimum(lengths, _ENOUGH_MM) - _ERROR_MM * errors / tolerance_mm
    gains += _SWING_MM * (reversal.changes - 1) if reversal.changes > 1 else reversal.low - reversal.high
    best = int(np.where(lengths > 1, gains, -np.inf).argmax())
    if not (lengths[best] > 1 and gains[best] > _LEAST_GAIN_MM):
        return None
    ends = np.array([first.at[best], last.at[best]])
    (start, end), (heading, end_heading) = course.points(ends).tolist(), course.headings(ends).tolist()
    straight = line(*(origins[best] + ways[best] * np.array([-first.along[best], last.along[best]])).tolist())
    edges = [_arc(start, straight.start, heading), straight, _arc(end, straight.end, end_heading + math.pi).reversed()]
    return Patch(float(ends[0]), float(ends[1]), [edge for edge in edges if edge.length > 1e-4], float(errors[best]))


def _end(
    course: Course, middle: float, near: float, far: float, way: int, origins: Points, ways: Points, tolerance_mm: float
) -> _End:
    """Seen from each chord, looking `way` along it. The arc is tangent to the chord and to the course."""
    leaves = near + way * HAIR_MM + (far - near - 2 * way * HAIR_MM) * _LEAVES
    turn = (way * ways).conj()[:, None]
    points = (course.points(leaves) - origins[:, None]) * turn
    angles = np.angle(way * np.exp(1j * course.headings(leaves)) * turn) + 1e-12
    tangents = points.imag / np.sin(angles)  # from the course to where its tangent meets the chord
    along = points.real - tangents * (1 + np.cos(angles))
    curvatures = np.tan(angles / 2) / (tangents + 1e-12)
    own, beside = course.curvatures(leaves), way * course.curvatures(leaves[:1])
    able = (tangents > 1) & (curvatures * beside > 0) & (np.abs(angles) < 1.2)
    able &= np.abs(curvatures) < np.maximum(1.1 * np.abs(own), 1 / _WIDE_MM)
    # A chord may run right into a corner, whose fold then takes up the turn.
    index = next(course.between(far + HAIR_MM / 2, far + 1))[0]
    if (
        abs(course.kinks[index]) > TANGENT
        and abs(math.remainder(course.legs[index].from_mm - far, course.lap_mm)) < 1e-6
    ):
        is_at_corner = np.abs(points[:, -1].imag) < 1e-7
        able[is_at_corner, -1], along[is_at_corner, -1] = True, points[is_at_corner, -1].real

    at = np.linspace(middle, far, int(abs(far - middle) / _SAMPLE_MM) + 3)
    chord, leave = np.nonzero(able)
    local = ((course.drawn(at) - origins[:, None]) * turn)[chord] - along[chord, leave, None]
    misses = from_arc(local, curvatures[chord, leave, None] * (local.real > 1e-4))
    errors = np.full(able.shape, np.inf)
    errors[chord, leave] = (misses * (way * (at - leaves[leave, None]) <= 0)).max(axis=1)
    errors[errors > tolerance_mm] = np.inf
    best = (np.minimum(along, _ENOUGH_MM / 2) - _ERROR_MM / 2 * errors / tolerance_mm).argmax(axis=1)
    rows = np.arange(len(best))
    return _End(leaves[best], along[rows, best], errors[rows, best])


def _arc(start: complex, end: complex, heading: float) -> Edge:
    chord = line(start, end)
    half_turn = math.remainder(chord.heading - heading, math.tau)
    if chord.length < 1e-4 or not half_turn:
        return chord
    curvature = 2 * math.sin(half_turn) / chord.length
    return Edge(start, heading, 2 * half_turn / curvature, curvature)
