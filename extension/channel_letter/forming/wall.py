"""From a grooved outline to the wall that metal can follow: a fold at every corner, with room for each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..geometry.curves.course import TANGENT
from ..geometry.edges import Edge, flatten, line
from .folds import Fillet, FoldRadii, fillet, trimmed, turn_between
from .grooves import Grooved
from .limits import Limits
from .simplify import make_room, tip_loss

_MOST_PASSES = 60
_MOST_CROWDED = 1500  # more is noise, and would take minutes to simplify
_PASSES_THAT_MAY_KEEP_SIDES = 25
_NOTABLE_TIP_MM = 3.0
_SHORTEST_BEND_MM = 6.0
MARK_REACH_MM = 10.0


class TooSmallError(Exception):
    """The outline leaves no room for its folds."""


@dataclass(frozen=True)
class Wall:
    """The wall's drawn face: a closed tangent chain with the letter's body on its left."""

    edges: tuple[Edge, ...]
    folds: frozenset[int]
    simplified: tuple[complex, ...]
    blunted: tuple[complex, ...]  # sharp tips that a fold cuts well short
    unremoved: tuple[complex, ...]  # no-notch marks that could not be followed

    def moved(self, by: complex) -> "Wall":
        places = (tuple(place + by for place in kind) for kind in (self.simplified, self.blunted, self.unremoved))
        return Wall(tuple(edge.moved(by) for edge in self.edges), self.folds, *places)


def build_wall(
    outline: Grooved, limits: Limits, forced: Sequence[complex] = (), removed: Sequence[complex] = ()
) -> Wall:
    """`forced` are joints that get a notch even if smooth; the corners nearest to `removed` are rolled instead."""
    edges = outline.edges
    winding = sum(edge.turn + turn_between(previous, edge) for previous, edge in pairwise([edges[-1], *edges]))
    unremoved = []
    for place in removed:
        rolled = _rolled_corner(_runs(edges, forced), place, limits)
        if rolled is None and not _is_rolled(edges, place, forced):
            unremoved.append(place)
        edges = rolled or edges
    simplified = list(outline.simplified)
    for passes in range(_MOST_PASSES):
        runs = _runs(edges, forced)
        if not runs:
            return Wall(tuple(edges), frozenset(), tuple(simplified), (), tuple(unremoved))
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
            if tip_loss(fold.arc.turn, limits.folds) > _NOTABLE_TIP_MM
        ]
        return Wall(tuple(chain), frozenset(indices), tuple(simplified), tuple(tips), tuple(unremoved))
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
        runs[before][-1], kept, runs[after][0] = make_room(
            runs[before][-1], run[0], runs[after][0], limits.folds, limits.least_spacing_mm, must_remove
        )
        runs[index] = [kept] if kept else []
    edges = []
    for edge in (edge for run in runs for edge in run if edge.length > 1e-9):
        rolls = abs(edge.curvature) * limits.bends.of(edge.curvature) < 1.001  # a moved end may have tightened it
        edges += [edge] if rolls else _chords([edge], limits.curve_mm)
    if len(edges) < 3 and not any(edge.curvature for edge in edges):
        raise TooSmallError
    return edges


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
    radius = max(1.05 * max(limits.bends), _SHORTEST_BEND_MM / turn)
    found = fillet(before, after, FoldRadii(radius, radius))
    if found is None:
        return None
    runs[index - 1], runs[index] = trimmed(before, 0, found.back_mm), trimmed(after, found.on_mm, 0)
    if min(sum(edge.length for edge in run) for run in (runs[index - 1], runs[index])) < limits.span_mm:
        return None
    runs[index].insert(0, found.arc)
    return [edge for run in runs for edge in run]
