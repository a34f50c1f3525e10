"""Rounding a slight corner, a small step or a bend that is a little too tight, with two tangent arcs."""

import numpy as np

from ..edges import Edge, Floats, Points
from ..loops import distinct
from .course import HAIR_MM, Course, Patch

REACH_MM = 14.0  # on either side of what it bridges
_ENDS = 21  # tried on either side
_GENTLENESS = 4.0  # what the tightest bend counts for, where the whole tolerance counts for 1
_MOST_TURN = 4.0


def bridge(
    course: Course,
    low: float,
    high: float,
    room_mm: tuple[float, float],
    radii_mm: tuple[float, float],
    tolerance_mm: float,
) -> Patch | None:
    """The best arcs from before `low` to after `high`: wide, and yet close to the drawing.

    They may reach `room_mm` before and after. `radii_mm` are the least to the left and to the right.
    """
    # Short ends lie closest together, as a sharp bend has the least to spare.
    reaches = np.linspace(0.0, 1.0, _ENDS) ** 1.5 * REACH_MM + HAIR_MM
    firsts, lasts = (distinct(np.minimum(reaches, max(room, HAIR_MM))) for room in room_mm)
    ends = np.concatenate((low - firsts, high + lasts))
    points, headings = course.points(ends), course.headings(ends)
    first, last = np.divmod(np.arange(len(firsts) * len(lasts)), len(lasts))
    last += len(firsts)
    turn = headings[last] - headings[first]
    joint = points[first] + (points[last] - points[first]) * (0.5 - 0.5j * np.tan(turn / 4))
    ways = np.exp(-1j * headings)
    chords = np.array(((joint - points[first]) * ways[first], (points[last] - joint) * ways[last]))
    curvatures = 2 * chords.imag / (np.abs(chords) ** 2 + 1e-12) * [[1], [-1]]
    tightness = np.maximum(curvatures * radii_mm[0], -curvatures * radii_mm[1]).max(axis=0)
    able = np.flatnonzero((tightness <= 1) & (chords.real.min(axis=0) > 0.25) & (np.abs(turn) < _MOST_TURN))
    if not len(able):
        return None
    first, last, joint, curvatures, chords = first[able], last[able], joint[able], curvatures[:, able], chords[:, able]

    at = _samples(course, ends[first].min(), ends[last].max(), low, high)
    drawn = course.drawn(at)
    is_second = ((drawn - joint[:, None]) * (points[last] - points[first]).conj()[:, None]).real > 0
    local = (drawn - points[:, None]) * ways[:, None]
    misses = from_arc(np.where(is_second, local[last], local[first]), np.where(is_second, *curvatures[::-1, :, None]))
    errors = (misses * ((at >= ends[first, None]) & (at <= ends[last, None]))).max(axis=1)
    # Curvature that changes its sign costs the head a long swing.
    swing = np.maximum(-curvatures.prod(axis=0), 0.0) ** 0.5 * radii_mm[0]
    costs = (errors / tolerance_mm) ** 2 + _GENTLENESS * (tightness[able] ** 2 + swing)
    best = int(np.where(errors <= tolerance_mm, costs, np.inf).argmin())
    if errors[best] > tolerance_mm:
        return None
    start, end = first[best], last[best]
    one = _arc(complex(points[start]), float(headings[start]), complex(chords[0, best]))
    other = _arc(one.end, one.end_heading, complex(chords[1, best]).conjugate())
    edges = [one, other]
    if abs(one.curvature - other.curvature) < 1e-6:
        length = one.length + other.length
        edges = [one._replace(length=length, curvature=(one.turn + other.turn) / length)]
    return Patch(float(ends[start]), float(ends[end]), edges, float(errors[best]))


def _samples(course: Course, begin: float, finish: float, low: float, high: float) -> Floats:
    joints = [start for _index, start, _end in course.between(low - HAIR_MM, high + HAIR_MM)]
    outside = np.arange(0.5, REACH_MM, 1.0)
    at = np.concatenate((low - outside, joints, np.linspace(low, high, int(high - low) + 2), high + outside))
    return np.asarray(at[(at >= begin) & (at <= finish)])


def from_arc(local: Points, curvature: Floats) -> Floats:
    """From the circle that passes through 0 along +x."""
    power = local.imag - curvature * (local.real**2 + local.imag**2) / 2
    return np.asarray(np.abs(2 * power / (1 + np.sqrt(np.abs(1 - 2 * curvature * power)))))


def _arc(start: complex, heading: float, chord: complex) -> Edge:
    """`chord` is as seen along the heading."""
    half_turn = float(np.angle(chord))
    if abs(half_turn) < 1e-7:
        return Edge(start, heading, abs(chord))
    curvature = 2 * chord.imag / abs(chord) ** 2
    return Edge(start, heading, 2 * half_turn / curvature, curvature)
