"""A part of a course as the polygon with the fewest corners: a row of notches.

Each side is one of many candidates: the course's tangents, as they are and moved into the bend, and chords across
steps. Two candidates make a corner. The polygon is the cheapest path through the corners, which does not depend on
the way round: a serif and its mirror image come out alike.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..distance import to_segments
from ..edges import Edge, Floats, Points, line
from ..loops import Flags, Integers, distinct
from .course import HAIR_MM, Course, Patch

REACH_MM = 6.0  # on either side of what it replaces
_WINDOW = 18  # samples from one side to the next, at most. A side on a circle takes about 11.
_INWARD = np.array([0.0, 0.5, 0.96])  # of the tolerance
_HARMLESS_TIP_MM = 2.0  # a fold rounds any sharp point by about this much
_WORST_MM = 1.5
_LEAST_MM = 0.06
_MARK_MM = 0.6  # from a corner that must be kept, to where it is made


class Rules(NamedTuple):
    tolerance_mm: float
    radii_mm: tuple[float, float]  # to which a corner is rounded, where it turns left and where it turns right
    spacing_mm: float  # along the middle of the metal, from the middle of one corner to that of the next
    costly_turn: float  # a sharper turn to the left counts nearly as two corners


class _Sides(NamedTuple):
    at: Floats  # where on the course it was taken
    sample: Integers  # the index of that place
    origin: Points
    heading: Floats
    is_first: Flags
    is_last: Flags
    is_exact: Flags  # a tangent as it is


class _Corners(NamedTuple):
    before: Integers  # the two sides
    after: Integers
    place: Points
    leaves_mm: Floats  # where the corner counts as being along each side, for the spacing
    joins_mm: Floats
    error_mm: Floats
    cost: Floats


def sample_count(course: Course, low: float, high: float, tolerance_mm: float) -> float:
    """The work of `polygon` grows as the square of this."""
    return float(_measure(course, low, high)[1][-1]) / math.sqrt(tolerance_mm)


def polygon(
    course: Course,
    low: float,
    high: float,
    room_mm: tuple[float, float],
    rules: Rules,
    kept: Sequence[float] = (),
    may_stray: bool = False,
) -> Patch | None:
    """Lines from before `low` to after `high`, with a corner at each position in `kept`.

    With `may_stray`, the nearest that the spacing allows will do, though it exceeds the tolerance.
    """
    sides, drawn, samples = _sides(course, low, high, room_mm, rules)
    limit = max(_WORST_MM, 2 * rules.tolerance_mm) if may_stray else 1.05 * rules.tolerance_mm
    corners = _corners(sides, drawn, samples.searchsorted(kept), rules, limit)
    # Where the course was cut short, the next polygon has its own corner just beyond.
    inset = [0.0 if room else rules.spacing_mm / 2 for room in room_mm]
    path = _cheapest(corners, sides, rules.spacing_mm, inset)
    if not path:
        return None
    first, last = corners.before[path[0]], corners.after[path[-1]]
    points = [complex(sides.origin[first]), *corners.place[path].tolist(), complex(sides.origin[last])]
    edges: list[Edge] = [line(*pair) for pair in pairwise(points)]
    for end, side in ((0, first), (-1, last)):  # too short, perhaps, to tell its own heading
        edges[end] = edges[end]._replace(heading=float(sides.heading[side]))
    error = max(float(corners.error_mm[path].max()), _beside_corners(corners, path, sides, drawn, rules))
    if error > limit and not may_stray and (closer := 0.97 * rules.tolerance_mm * limit / error) > _LEAST_MM:
        return polygon(course, low, high, room_mm, rules._replace(tolerance_mm=closer), kept)
    return Patch(float(sides.at[first]), float(sides.at[last]), edges, error)


def _beside_corners(corners: _Corners, path: list[int], sides: _Sides, drawn: Points, rules: Rules) -> float:
    """How far the rounded corners are from the drawing. The search only estimates that."""
    headings = sides.heading[np.array((corners.before[path], corners.after[path]))]
    turns = headings[1] - headings[0]
    radii = np.where(turns < 0, *rules.radii_mm[::-1])
    ways = np.exp(1j * headings)
    ends = corners.place[path] + ways * radii * np.tan(np.abs(turns) / 2) * [[-1], [1]]
    is_plain = (corners.error_mm[path] > 0) & (np.abs(turns) < 2.6)
    beside = to_segments(ends[:, is_plain].reshape(-1, 1), drawn[:-1], np.diff(drawn)).min(axis=1)
    # What is drawn inside a corner's round lies so far short of it.
    spokes = drawn[:, None] - (ends[0] + 1j * np.sign(turns) * radii * ways[0])
    is_within = ((spokes / ways[0]).real > 0) & ((spokes / ways[1]).real < 0) & is_plain
    return float(max(beside.max(initial=0.0), ((radii - np.abs(spokes)) * is_within).max()))


def _measure(course: Course, low: float, high: float) -> tuple[Floats, Floats]:
    """Positions, and a measure up to each that grows by about the same over every side of a good polygon."""
    at = np.linspace(low + HAIR_MM, high - HAIR_MM, int(2 * (high - low)) + 2)
    step = max(at[1] - at[0], HAIR_MM)
    curvatures = np.minimum(np.abs(np.diff(course.headings(at))) / step, 0.4)
    return at, np.concatenate(([0.0], (step * (np.sqrt(5 * curvatures) + 0.25)).cumsum()))


def _sides(
    course: Course, low: float, high: float, room_mm: tuple[float, float], rules: Rules
) -> tuple[_Sides, Points, Floats]:
    """The candidates in order, and the drawing's point and position at each sample."""
    along, measure = _measure(course, low, high)
    count = 2 * math.ceil(measure[-1] / math.sqrt(rules.tolerance_mm) / 2) + 1
    drawn_corners = [
        start
        for index, start, _end in course.between(low - HAIR_MM, high + HAIR_MM)
        if start > low - HAIR_MM and course.legs[index].at_corner
    ]
    inner = np.interp(np.linspace(0, measure[-1], count), measure, along)
    if drawn_corners:
        inner = inner[np.abs(inner[:, None] - drawn_corners).min(axis=1) > 0.05]
    beside = [start + way * HAIR_MM for start in drawn_corners for way in (-1, 1) if low < start + way * HAIR_MM < high]
    inner = np.sort(np.concatenate((inner, beside)))
    reaches = np.array([0.0, 0.25, 0.55, 1.0]) * REACH_MM
    firsts, lasts = (distinct(np.minimum(reaches, room)) + HAIR_MM for room in room_mm)
    at = np.concatenate((low - firsts[::-1], inner, high + lasts))
    points, headings, drawn = course.points(at), course.headings(at), course.drawn(at)

    within = np.arange(len(firsts), len(firsts) + len(inner))
    half = 0.7 * rules.spacing_mm
    inward = 1j * np.exp(1j * headings[within]) * np.sign(course.headings(inner + half) - course.headings(inner - half))
    origins = [points, *(drawn[within] + inward * share * rules.tolerance_mm for share in _INWARD[1:])]
    ways = [headings, headings[within], headings[within]]
    if len(drawn_corners) > 1:
        back, on = course.drawn(inner - half), course.drawn(inner + half)
        origins.append((back + on) / 2)
        ways.append(headings[within] + np.angle((on - back) * np.exp(-1j * headings[within])))
    sample = np.concatenate([np.arange(len(at))] + [within] * (len(origins) - 1))
    order = sample.argsort(kind="stable")
    sample = sample[order]
    is_first, is_last = sample < len(firsts), sample >= len(at) - len(lasts)
    origin, heading = np.concatenate(origins)[order], np.concatenate(ways)[order]
    return _Sides(at[sample], sample, origin, heading, is_first, is_last, order < len(at)), drawn, at


def _corners(sides: _Sides, drawn: Points, kept: Integers, rules: Rules, limit_mm: float) -> _Corners:
    """Every pair of sides that meets near enough to the drawing between them. `kept` are the samples after those."""
    ways = np.exp(1j * sides.heading)
    left = ((drawn - sides.origin[:, None]) * ways.conj()[:, None]).imag  # of each side, each sample is so far
    window = len(drawn) if len(drawn) < 1.6 * _WINDOW else _WINDOW
    apart = sides.sample - sides.sample[:, None]
    one, other = np.nonzero((apart > 0) & (apart <= window) & ~sides.is_last[:, None] & ~sides.is_first)
    begin, finish, turn = sides.sample[one], sides.sample[other], sides.heading[other] - sides.heading[one]
    is_sharp = (sides.at[other] - sides.at[one] < 3 * HAIR_MM) & sides.is_exact[one] & sides.is_exact[other]
    way, size, middle = np.where(turn < 0, -1.0, 1.0), np.abs(turn), (begin + finish) // 2
    radius = np.where(turn < 0, rules.radii_mm[1], rules.radii_mm[0])
    # The corner must lie between the two samples. One more sample rules out most pairs cheaply.
    able = (size > 0.01) & (size < 3.1) & (way * (left[one, begin] - left[other, begin]) < 1e-4)
    able &= way * (left[one, finish] - left[other, finish]) > -1e-4
    depth = np.minimum(way * left[one, middle], way * left[other, middle])
    able &= (depth > -limit_mm) & (depth < limit_mm + radius * np.minimum(size**2 / 8, 1.0))
    for sample in kept:
        able |= is_sharp & (finish == sample)
    one, other, begin, finish, turn, way, size, radius, is_sharp = (
        values[able] for values in (one, other, begin, finish, turn, way, size, radius, is_sharp)
    )

    spanned = np.minimum(begin + np.arange((finish - begin).max(initial=1) + 1)[:, None], finish)
    inside = way * left.take(one * len(drawn) + spanned), way * left.take(other * len(drawn) + spanned)
    errors = np.where(is_sharp, 0.0, _errors(*inside, size, radius))
    step = sides.origin[other] - sides.origin[one]
    leaves = np.where(is_sharp, 0.0, (step.conj() * ways[other]).imag / np.where(is_sharp, 1.0, np.sin(turn)))
    place = sides.origin[one] + leaves * ways[one]
    joins = ((place - sides.origin[other]) * ways[other].conj()).real
    able = (errors <= limit_mm) & ~(sides.is_first[one] & (leaves < -1e-4)) & ~(sides.is_last[other] & (joins > 1e-4))
    for sample in kept:
        able &= (begin >= sample) | (finish < sample) | (np.abs(place - drawn[sample]) <= _MARK_MM)

    share = errors / rules.tolerance_mm
    cost = 1 + 0.95 * (turn > rules.costly_turn) + 0.02 * share**2 + np.where(share > 1.05, 5 * share - 2, 0.0)
    # Of equals, take the one that keeps most of the course, and then the lowest: a mirror leaves both as they are.
    cost += 1e-4 * (sides.at[other] - sides.at[one]) + 1e-9 * (place - drawn.mean()).imag
    shortening = radius * np.tan(np.minimum(size, 3.1) / 2) - sum(rules.radii_mm) * size / 4
    found = _Corners(one, other, place, leaves - shortening, joins + shortening, errors, cost)
    return _Corners(*(column[able] for column in found))


def _errors(inside_one: Floats, inside_other: Floats, size: Floats, radius: Floats) -> Floats:
    """How far each rounded corner strays. The rows say how far inside its two sides the drawing's samples are."""
    depth, past = np.minimum(inside_one, inside_other), inside_one - inside_other
    beside = np.where(np.maximum(inside_one, inside_other) > radius, depth, 0.0).max(axis=0, initial=0.0)
    # The drawing lies deepest where it crosses from one side to the other.
    row, columns = np.clip((past < 0).sum(axis=0), 1, len(past) - 1), np.arange(len(size))
    short, beyond = past[row - 1, columns], past[row, columns]
    share = np.clip(-short / np.maximum(beyond - short, 1e-12), 0.0, 1.0)
    deepest = inside_one[row - 1, columns] * (1 - share) + inside_one[row, columns] * share
    tip = (deepest - radius) / np.maximum(np.cos(size / 2), 0.02) + radius
    blunted = np.where(deepest > 0.05, -tip - _HARMLESS_TIP_MM, 0.0)
    outside = -depth.min(axis=0, initial=0.0)
    drawn_back = np.minimum(-tip, outside / np.maximum(np.cos(size / 2), 0.5))  # by sides that cut into the drawing
    return np.asarray(np.max((outside, beside, tip, blunted, drawn_back), axis=0))


def _cheapest(corners: _Corners, sides: _Sides, spacing_mm: float, inset_mm: Sequence[float]) -> list[int]:
    """Bellman's method. Sorted by where they join their second side, the corners that may precede one are a run."""
    if not len(corners.cost):
        return []
    far = 1e4  # longer than any side, and dearer than any polygon
    joins = corners.after * far + np.clip(corners.joins_mm, -far / 3, far / 3)
    order = joins.argsort()
    side, drop = corners.after[order], 2 * far * corners.after[order]
    latest = joins[order].searchsorted(corners.before * far + corners.leaves_mm - spacing_mm, side="right") - 1
    follows = (latest >= 0) & (side[latest] == corners.before)
    starts = sides.is_first[corners.before] & ((corners.leaves_mm >= inset_mm[0]) | (not inset_mm[0]))
    ends = sides.is_last[corners.after] & ((corners.joins_mm <= -inset_mm[1]) | (not inset_mm[1]))
    totals = np.where(starts, corners.cost, far)
    for _corner in sides.sample:
        least = np.minimum.accumulate(totals[order] - drop) + drop
        better = np.minimum(totals, np.where(follows, least[latest] + corners.cost, far))
        if (totals - better).max() < 1e-7:
            break
        totals = better
    path = [int(np.where(ends, totals, 2 * far).argmin())]
    if not ends[path[0]] or totals[path[0]] > far - 1:
        return []
    while not starts[path[-1]]:
        earlier = order[side.searchsorted(corners.before[path[-1]]) : latest[path[-1]] + 1]
        path.append(int(earlier[totals[earlier].argmin()]))
    return path[::-1]
