"""A closed outline as few lines and tangent arcs, with its corners kept."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..distance import nearest_on_loop, to_segments
from ..edges import Edge, Points, line, wrapped
from ..loops import Flags
from .arcs import fit_arcs
from .chain import Ends
from .corners import (
    after,
    before,
    find_corners,
    find_straights,
    find_tight,
    first_greatest,
    jitter_mm,
    without_idle_nodes,
)
from .course import Course, Leg, laid_along
from .stretch import Stretch

_SHORTEST_HALVED_MM = 60.0
_SHORTEST_FITTED_MM = 5.0
_ALIKE_MM = 0.01


def fit(loop: Points, tolerance_mm: float) -> list[Edge]:
    """Edges round the loop, within the tolerance of it."""
    return [leg.edge for leg in fit_course(loop, tolerance_mm).patched([]).legs]


def fit_course(
    loop: Points, tolerance_mm: float, radius_mm: float = 0.0, breaks: Sequence[complex] = (), rough_mm: float = 0.0
) -> Course:
    """Curves tighter than `radius_mm` stay as drawn. There is a corner at the point nearest to each of `breaks`.

    A loop or a stretch that is too rough for the tolerance may be fitted within as much as `rough_mm`.
    """
    jitter = jitter_mm(loop)
    tolerance_mm = max(tolerance_mm, min(2 * jitter, rough_mm))
    whole, corners, tight = _survey(loop, tolerance_mm, 4 * jitter, radius_mm, breaks)
    for first, last in pairwise(_changes(corners, tight)):
        is_short = whole.along[last] - whole.along[first] < _SHORTEST_FITTED_MM
        if is_short and (tight[first - 1] or tight[last % len(tight)]):
            tight[first:last] = True
    spans = list(pairwise(_changes(corners, tight)))
    turn = math.tau * round((whole.headings[-1] - whole.headings[0]) / math.tau)

    legs: list[Leg] = []
    spans.reverse()
    while spans:
        first, last = spans.pop()
        stretch = whole.between(first, last)
        edges = None
        if not tight[first]:
            is_whole = last - first == len(tight) and not corners[0]
            ends = Ends(turn=turn if is_whole else None)
            if tight[first - 1] and tight[last % len(tight)]:
                edges = _fit_by_halves(stretch, tolerance_mm)
            edges = edges or _fit_smooth(stretch, tolerance_mm, ends)
            if edges is None and stretch.length > _SHORTEST_HALVED_MM and last - first > 4:
                middle = first + _sharpest(stretch)
                spans += [(middle, last), (first, middle)]
                continue
            if edges is None and rough_mm > tolerance_mm:
                edges = _fit_smooth(stretch, rough_mm, ends)
        legs += _legs(stretch, edges, bool(corners[first]))
    return Course(legs, whole)


def _legs(stretch: Stretch, edges: list[Edge] | None, at_corner: bool) -> list[Leg]:
    """The fitted edges, or with none the stretch's own segments."""
    if edges is None:
        rows = zip(pairwise(stretch.points.tolist()), pairwise(stretch.along.tolist()), stretch.straight, strict=True)
        legs = [Leg(line(*ends), low, high, False, not is_straight) for ends, (low, high), is_straight in rows]
    else:
        legs = laid_along(edges, float(stretch.along[0]), float(stretch.along[-1]))
    return [legs[0]._replace(at_corner=at_corner), *legs[1:]]


def _survey(
    loop: Points, tolerance_mm: float, noise_mm: float, radius_mm: float, breaks: Sequence[complex]
) -> tuple[Stretch, Flags, Flags]:
    """The loop as one stretch from a place that does not depend on its noding, its corners, and its tight segments."""
    loop = without_idle_nodes(loop, tolerance_mm, noise_mm)
    forced = []
    for place in breaks:
        index, point = nearest_on_loop(place, loop)
        if np.abs(loop - point).min() > 1e-3:
            loop = np.insert(loop, index + 1, point)
        forced.append(point)
    steps = after(loop) - loop
    lengths, turns = np.abs(steps), np.angle(steps * before(steps).conj())
    corners = find_corners(lengths, turns, tolerance_mm, noise_mm)
    corners |= (
        before(corners) & after(corners) & (np.abs(turns) * np.minimum(lengths, before(lengths)) > 2 * tolerance_mm)
    )
    corners[[np.abs(loop - point).argmin() for point in forced]] = True
    straight = find_straights(lengths, corners)
    tight = find_tight(lengths, turns, corners, radius_mm) & ~straight
    if corners.any():
        first = int(corners.argmax())
    elif tight.any():
        first = int((tight != before(tight)).argmax())
    elif straight.any():
        first = first_greatest(lengths * straight, _ALIKE_MM)
    else:
        first = first_greatest(np.abs(loop - np.average(loop + steps / 2, weights=lengths)), _ALIKE_MM)
    return _started_at(first, _as_stretch(loop, straight), corners, tight)


def _as_stretch(loop: Points, straight: Flags) -> Stretch:
    points = np.append(loop, loop[0])
    steps = points[1:] - loop
    turns = np.angle(steps * before(steps).conj())
    turns[0] = np.angle(steps[0])
    return Stretch(points, np.concatenate(([0.0], np.abs(steps).cumsum())), turns.cumsum(), straight)


def _started_at(node: int, whole: Stretch, corners: Flags, tight: Flags) -> tuple[Stretch, Flags, Flags]:
    order = np.arange(node - len(corners), node)
    return _as_stretch(whole.points[:-1][order], whole.straight[order]), corners[order], tight[order]


def _changes(corners: Flags, kind: Flags) -> list[int]:
    """Both ends, the corners, and the nodes at which the segments change their kind."""
    return [0, *(np.flatnonzero(corners[1:] | (kind[1:] != kind[:-1])) + 1).tolist(), len(corners)]


def _fit_smooth(stretch: Stretch, tolerance_mm: float, ends: Ends) -> list[Edge] | None:
    points = stretch.points
    if len(points) == 2 or to_segments(points, points[:1], points[-1:] - points[0]).max() <= tolerance_mm:
        return [line(complex(points[0]), complex(points[-1]))] if ends.turn is None else None
    # Always from the gentler end, so that a curve and its mirror image get the same arcs.
    bend = np.abs(np.diff(stretch.headings)) @ (stretch.along[1:-1] - stretch.along[[0, -1]].mean())
    if bend > -1e-3 or ends.turn is not None:
        return fit_arcs(stretch, tolerance_mm, ends)
    edges = fit_arcs(stretch.reversed(), tolerance_mm, ends)
    return edges and [edge.reversed() for edge in reversed(edges)]


def _fit_by_halves(stretch: Stretch, tolerance_mm: float) -> list[Edge] | None:
    """A stretch that is its own mirror image, such as the foot of a stem, gets ends that are just alike."""
    start, end = complex(stretch.points[0]), complex(stretch.points[-1])
    if abs(end - start) < _SHORTEST_FITTED_MM or stretch.straight.all():
        return None
    way = (end - start) / abs(end - start)
    mirrored = end - ((stretch.points - start) / way).conj() * way
    opposite = np.interp(stretch.along[0] + stretch.along[-1] - stretch.along, stretch.along, stretch.points)
    middle = (stretch.along[0] + stretch.along[-1]) / 2
    node = int(stretch.along.searchsorted(middle - 0.01))
    if np.abs(mirrored - opposite).max() > tolerance_mm / 4 or node < 2:
        return None
    half = stretch.between(0, node)
    centre = complex(np.interp(middle, stretch.along, stretch.points))
    centre -= way * ((centre - (start + end) / 2) / way).real
    half = half._replace(points=np.append(half.points[:-1], centre), along=np.append(half.along[:-1], middle))
    level = float(half.headings[-1]) + wrapped(cmath.phase(way) - float(half.headings[-1]))
    edges = (
        fit_arcs(half, 0.75 * tolerance_mm, Ends(end_heading=level)) if abs(level - half.headings[-1]) < 0.2 else None
    )
    if not edges:
        return None
    return edges + [
        Edge(
            end - ((edge.end - start) / way).conjugate() * way,
            2 * edges[-1].end_heading - edge.end_heading,
            edge.length,
            edge.curvature,
        )
        for edge in reversed(edges)
    ]


def _sharpest(stretch: Stretch) -> int:
    """The node that turns most, in the middle half of the stretch."""
    turns = np.abs(np.diff(stretch.headings))
    quarter = len(turns) // 4
    return 1 + quarter + first_greatest(turns[quarter : len(turns) - quarter], 1e-3)
