"""From a grooved outline to the wall that metal can follow: a fold at every corner, with room for each."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ..geometry.curves.course import TANGENT
from ..geometry.edges import Edge, Points, flatten, line, wrapped
from .deviation import strays
from .folds import Fillet, FoldRadii, fillet, trimmed, turn_between
from .grooves import Grooved
from .limits import Limits

_MOST_PASSES = 60
_MOST_CROWDED = 1500  # more is noise, and would take minutes to simplify
_PASSES_THAT_MAY_KEEP_SIDES = 25
_NOTABLE_TIP_MM = 3.0
_SHORTEST_BEND_MM = 6.0
MARK_REACH_MM = 10.0
_LONGEST_POINT_MM = 6.0
_HARMLESS_TIP_MM = 2.0  # a fold rounds any sharp point by about this much


class TooSmallError(Exception):
    """The outline leaves no room for its folds."""


@dataclass(frozen=True)
class Wall:
    """The wall's drawn face: a closed tangent chain with the letter's body on its left."""

    edges: tuple[Edge, ...]
    folds: frozenset[int]
    simplified: tuple[complex, ...]
    blunted: tuple[complex, ...]  # sharp tips that a fold cuts well short
    marks_not_followed: tuple[complex, ...]  # no-notch marks that could not be followed

    def stray_mm(self, drawn: Points) -> float:
        return float(strays(self.edges, [index in self.folds for index in range(len(self.edges))], drawn)[1].max())


def build_wall(
    outline: Grooved, limits: Limits, forced: Sequence[complex] = (), removed: Sequence[complex] = ()
) -> Wall:
    """`forced` are joints that get a notch even if smooth; the corners nearest to `removed` are rolled instead."""
    edges = outline.edges
    winding = sum(edge.turn + turn_between(previous, edge) for previous, edge in pairwise([edges[-1], *edges]))
    marks_not_followed = []
    for place in removed:
        rolled = _rolled_corner(_runs(edges, forced), place, limits)
        if rolled is None and not _is_rolled(edges, place, forced):
            marks_not_followed.append(place)
        edges = rolled or edges
    simplified = list(outline.simplified)
    for passes in range(_MOST_PASSES):
        runs = _runs(edges, forced)
        if not runs:
            return Wall(tuple(edges), frozenset(), tuple(simplified), (), tuple(marks_not_followed))
        fillets = [fillet(runs[index - 1], run, limits.folds) for index, run in enumerate(runs)]
        crowded = _crowded(runs, fillets, limits)
        if len(crowded) > _MOST_CROWDED:
            break
        if crowded:
            simplified += [runs[index][0].start for index in crowded]
            edges = _relieved(runs, crowded, limits, passes >= _PASSES_THAT_MAY_KEEP_SIDES)
            continue
        folds = [found for found in fillets if found]
        sides = [
            trimmed(run, one.on_mm, other.back_mm)
            for run, one, other in zip(runs, folds, folds[1:] + folds[:1], strict=True)
        ]
        chain: list[Edge] = []
        indices = set()
        for fold, side in zip(folds, sides, strict=True):
            indices.add(len(chain))
            chain += [fold.arc, *side]
        turned = sum(edge.turn for edge in chain)
        if abs(abs(turned) - math.tau) > 0.01 or (simplified and turned * winding < -1):
            break
        tips = [
            run[0].start
            for run, fold in zip(runs, folds, strict=True)
            if _tip_loss(fold.arc.turn, limits.folds) > _NOTABLE_TIP_MM
        ]
        return Wall(tuple(chain), frozenset(indices), tuple(simplified), tuple(tips), tuple(marks_not_followed))
    raise TooSmallError


def _runs(edges: Sequence[Edge], forced: Sequence[complex]) -> list[list[Edge]]:
    """The tangent chains from corner to corner; none if there is no corner."""
    corners = [
        index
        for index, edge in enumerate(edges)
        if abs(turn_between(edges[index - 1], edge)) > TANGENT
        or any(abs(edge.start - place) < 0.05 for place in forced)
    ]
    if not corners:
        return []
    twice = [*edges, *edges]
    return [twice[first:last] for first, last in pairwise([*corners, corners[0] + len(edges)])]


def _crowded(runs: list[list[Edge]], fillets: list[Fillet | None], limits: Limits) -> list[int]:
    """The runs that are too short for their two folds, shortest first."""
    lengths = [sum(edge.length for edge in run) for run in runs]
    crowded = set()
    for index, (one, other) in enumerate(zip(fillets, fillets[1:] + fillets[:1], strict=True)):
        if one is None:
            crowded.add(min((index - 1) % len(runs), index, key=lengths.__getitem__))
        elif other is not None:
            left = lengths[index] - one.on_mm - other.back_mm
            if left < 0 or left + limits.folds.between(one.arc.turn, other.arc.turn) < limits.least_spacing_mm:
                crowded.add(index)
    return sorted(crowded, key=lambda index: round(lengths[index], 3))


def _relieved(runs: list[list[Edge]], crowded: list[int], limits: Limits, must_remove: bool) -> list[Edge]:
    touched: set[int] = set()
    for index in crowded:
        before, after = (index - 1) % len(runs), (index + 1) % len(runs)
        if touched & {before, index, after}:
            continue
        touched |= {before, index, after}
        run = runs[index]
        if len(run) > 1 or run[0].curvature:
            runs[index] = _chords(run, limits.curve_mm)
            continue
        if sum(map(len, runs)) <= (3 if must_remove else 2):
            raise TooSmallError
        runs[before][-1], kept, runs[after][0] = _make_room(
            runs[before][-1], run[0], runs[after][0], limits.folds, limits.least_spacing_mm, must_remove
        )
        runs[index] = [kept] if kept else []
    edges = []
    for edge in (edge for run in runs for edge in run if edge.length > 1e-9):
        rolls = abs(edge.curvature) * limits.least_radii.of(edge.curvature) < 1.001  # a moved end may have tightened it
        edges += [edge] if rolls else _chords([edge], limits.curve_mm)
    if len(edges) < 3 and not any(edge.curvature for edge in edges):
        raise TooSmallError
    return edges


class _Remedy(NamedTuple):
    change_mm: float  # roughly how far it moves the wall
    start: complex  # the crowded side's new ends; they are one point where it goes
    end: complex


def _make_room(
    before: Edge, side: Edge, after: Edge, radii: FoldRadii, spacing_mm: float, must_remove: bool
) -> tuple[Edge, Edge | None, Edge]:
    """The least change that relieves a short, straight side: the three edges again, without the side if it goes."""
    remedies = _remedies(before, side, after, radii, spacing_mm)
    remedy = min(
        (remedy for remedy in remedies if remedy.start == remedy.end or not must_remove),
        key=lambda remedy: remedy.change_mm,
    )
    kept = None if remedy.start == remedy.end else line(remedy.start, remedy.end)
    return _ending_at(before, remedy.start), kept, _ending_at(after.reversed(), remedy.end).reversed()


def _remedies(before: Edge, side: Edge, after: Edge, radii: FoldRadii, spacing_mm: float) -> Iterator[_Remedy]:
    first, second = turn_between(before, side), turn_between(side, after)
    both = first + second
    start, end = side.start, side.end
    way_in, way_out = cmath.rect(1, before.end_heading), cmath.rect(1, after.heading)

    # Shrink it to a point. That skews both neighbours along their whole length, so it is the last resort.
    tapered = max(_tip_loss(both, radii) - _HARMLESS_TIP_MM, 0.0) if first * second > 0 else 0.0
    yield _Remedy(side.length + spacing_mm + tapered, (start + end) / 2, (start + end) / 2)

    # Let its neighbours run on until they meet.
    if 1e-3 < abs(both) < math.radians(175):
        on, back = (side.length * math.sin(turn) / math.sin(both) for turn in (second, first))
        if on > -0.9 * before.length and back > -0.9 * after.length:
            height = abs(on * math.sin(first))
            if first * second > 0:
                lost = _tip_loss(both, radii) - _tip_loss(max(first, second, key=abs), radii)
                change = max(height - _tip_loss(both, radii), lost - height - _HARMLESS_TIP_MM, 0.0)
            else:
                change = height * side.length / max(abs(on), abs(back), side.length)
                change += max(max(abs(on), abs(back)) - 2 * side.length - spacing_mm, 0.0)
            # Curved neighbours meet somewhere else than their tangents do, and a long point is no small change.
            change += (abs(before.curvature) * on**2 + abs(after.curvature) * back**2) / 2 / abs(math.sin(both))
            change += max(max(on, back) - _LONGEST_POINT_MM, 0.0)
            yield _Remedy(change, start + on * way_in, start + on * way_in)

    if first * second > 0 and abs(both) > math.radians(120):  # the end of a hairline: widen it
        needed = sum(radii.of(turn) * math.tan(min(abs(turn), 3.0) / 2) for turn in (first, second))
        needed += max(spacing_mm - radii.between(first, second), 0.0)
        more = max(needed * 1.02 - side.length, 0.05) / 2
        yield _Remedy(more, side.point(-more), side.point(side.length + more))

    slide = spacing_mm / 2
    if first * second <= 0 and min(before.length, after.length) > 3 * slide:  # a small step: slant it
        change = min(slide, side.length * abs(math.sin(first)) / 2 + slide * abs(both))
        yield _Remedy(change, start - slide * way_in, end + slide * way_out)


def _tip_loss(turn: float, radii: FoldRadii) -> float:
    """How far a fold's round falls short of the sharp corner."""
    return radii.of(turn) * (1 / math.cos(min(abs(turn), 3.13) / 2) - 1)


def _ending_at(edge: Edge, end: complex) -> Edge:
    """The edge with another end. An arc keeps its first heading, so that it stays tangent to what comes before."""
    chord = line(edge.start, end)
    half_turn = wrapped(chord.heading - edge.heading)
    if not edge.curvature or not chord.length or not 1e-9 < abs(half_turn) < 3 or abs(2 * half_turn - edge.turn) > 1:
        return chord
    curvature = 2 * math.sin(half_turn) / chord.length
    return Edge(edge.start, edge.heading, 2 * half_turn / curvature, curvature)


def _chords(chain: Sequence[Edge], sag_mm: float) -> list[Edge]:
    return [line(*pair) for pair in pairwise(flatten(chain, sag_mm).tolist())]


def _is_rolled(edges: Sequence[Edge], place: complex, forced: Sequence[complex]) -> bool:
    """Whether a curve passes near the place, and no corner."""
    if any(abs(run[0].start - place) <= MARK_REACH_MM for run in _runs(edges, forced)):
        return False
    arcs = [edge for edge in edges if edge.curvature]
    return bool(arcs) and bool(abs(flatten(arcs, longest_mm=2.0) - place).min() <= MARK_REACH_MM)


def _rolled_corner(runs: list[list[Edge]], place: complex, limits: Limits) -> list[Edge] | None:
    """The outline with the corner at `place` rounded by the smallest bend that rolls, if there is room for one."""
    if len(runs) < 2:
        return None
    index = min(range(len(runs)), key=lambda index: abs(runs[index][0].start - place))
    before, after = runs[index - 1], runs[index]
    turn = abs(turn_between(before[-1], after[0]))
    if abs(after[0].start - place) > MARK_REACH_MM or turn < TANGENT:
        return None
    radius = max(1.05 * max(limits.least_radii), _SHORTEST_BEND_MM / turn)
    found = fillet(before, after, FoldRadii(radius, radius))
    if found is None:
        return None
    runs[index - 1], runs[index] = trimmed(before, 0, found.back_mm), trimmed(after, found.on_mm, 0)
    if min(sum(edge.length for edge in run) for run in (runs[index - 1], runs[index])) < limits.span_mm:
        return None
    runs[index].insert(0, found.arc)
    return [edge for run in runs for edge in run]
