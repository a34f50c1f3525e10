"""The order in which modules are wired.

A run is an uncut length of modules, each within its wire's reach of the next. A string is one or more runs, joined by
jumpers, on one lead from a supply. Wires keep to the back, and go round its corners and its screws.
"""

import heapq
import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...geometry.distance import to_segments
from ...geometry.loops import Flags, Integers
from ..back_shape import BackShape
from ..nearby import by_square, one_in_each, pairs_within
from .placing import Placement

Route = tuple[complex, ...]
SCREW_MM = 5.0  # from a wire to the rim of a mounting hole, where the stroke allows
_STOPS_MM = (40.0, 6.0)  # apart, down a stroke: usually, and where a wire must thread a hairline
_MOST_TRIALS = 60
_ROUND_A_SCREW = np.exp(1j * math.tau * (np.arange(6) + 0.5) / 6) / math.cos(math.pi / 6)
_DISTRICT = (400, 20)  # a letter of more modules than this is wired in squares so many reaches wide


class Run(NamedTuple):
    modules: tuple[int, ...]
    wire: Route  # from the first module's centre to the last one's, through them all
    feed: Route  # from the wire hole for a string's first run, and for any other from a module of an earlier one


class _Ways:
    """The modules, the wire hole, and places down each stroke and round each screw, linked where a wire can run."""

    def __init__(self, placed: Placement, as_cut: BackShape, apart_mm: float) -> None:
        shape, reach_mm = placed.shape, placed.module.reach_mm
        middles = shape.middles
        order = np.argsort(-middles.radii)
        order = order[((middles.facing[order] > 1.7) | (apart_mm == _STOPS_MM[1])) & (middles.radii[order] > 0)]
        stops = middles.centres[order][one_in_each(middles.centres[order], apart_mm)]

        screws = [hole for hole in placed.holes if hole.kind == "mounting"]
        self._screws = np.array([hole.centre for hole in screws], complex)
        radii = np.array([hole.diameter_mm / 2 for hole in screws])
        self._berths = np.maximum(np.minimum(radii + SCREW_MM, 0.8 * shape.clearance(self._screws)), radii)
        detours = (self._screws[:, None] + (self._berths[:, None] + 0.1) * _ROUND_A_SCREW).ravel()
        wire_holes = [hole.centre for hole in placed.holes if hole.kind == "wire"]

        self.count, self.reach_mm = len(placed.centres), reach_mm
        self.wire_holes = range(self.count, self.count + len(wire_holes))
        self.places = np.concatenate([placed.centres, wire_holes, stops, detours])
        self.links: list[list[tuple[int, float]]] = [[] for _place in self.places]
        one, other = pairs_within(self.places, self.places, reach_mm)
        far = np.abs(self.places[one] - self.places[other])
        wanted = (one < other) & ((one < self.wire_holes.stop) | (far < min(0.75 * reach_mm, 90.0, 6 * apart_mm)))
        wanted[wanted] = self._misses_screws(one[wanted], other[wanted])
        wanted[wanted] = as_cut.has_clear_line(self.places[one[wanted]], self.places[other[wanted]])
        for first, second, mm in zip(*(column[wanted].tolist() for column in (one, other, far)), strict=True):
            self.links[first].append((second, mm))
            self.links[second].append((first, mm))

    def _misses_screws(self, ones: Integers, others: Integers) -> Flags:
        starts, steps = self.places[ones], self.places[others] - self.places[ones]
        link, screw = pairs_within(starts + steps / 2, self._screws, self.reach_mm / 2 + self._berths.max(initial=0))
        hits = to_segments(self._screws[screw], starts[link], steps[link]) < self._berths[screw]
        return np.asarray(np.bincount(link[hits], minlength=len(starts)) == 0)

    def routes(
        self, sources: Iterable[int], within_mm: float, past_modules: bool = False
    ) -> Iterable[tuple[float, tuple[int, ...]]]:
        """To each module in turn, the nearest first: the length, and the places passed."""
        waiting: list[tuple[float, tuple[int, ...]]] = [(0.0, (source,)) for source in sorted(sources)]
        best = {path[0]: 0.0 for _mm, path in waiting}
        while waiting:
            mm, path = heapq.heappop(waiting)
            if mm > best[path[-1]]:
                continue
            if len(path) > 1 and path[-1] < self.count:
                yield mm, path
                if not past_modules:
                    continue
            for other, more_mm in self.links[path[-1]]:
                if mm + more_mm <= within_mm and mm + more_mm < best.get(other, math.inf) - 0.5:
                    best[other] = mm + more_mm
                    heapq.heappush(waiting, (mm + more_mm, (*path, other)))

    def route(self, path: Sequence[int]) -> Route:
        return tuple(self.places[list(path)].tolist())


def strings(placed: Placement, as_cut: BackShape) -> list[list[Run]]:
    """Wires the modules into strings, each a list of uncut runs. Wires graze corners, so they go by the back as cut."""
    count = len(placed.centres)
    for apart_mm in (min(placed.module.reach_mm / 3, _STOPS_MM[0]), _STOPS_MM[1]):
        ways = _Ways(placed, as_cut, apart_mm)
        leads = {path[-1]: (mm, path) for mm, path in ways.routes(ways.wire_holes, math.inf, past_modules=True)}
        if len(leads) == count or not ways.wire_holes:
            break
    districts = by_square(placed.centres, _DISTRICT[1] * placed.module.reach_mm if count > _DISTRICT[0] else math.inf)
    return [string for own in districts.values() for string in _strings(placed, ways, own.tolist(), leads)]


def _strings(
    placed: Placement, ways: _Ways, modules: Sequence[int], leads: dict[int, tuple[float, tuple[int, ...]]]
) -> list[list[Run]]:
    centres, headings, reach_mm = placed.centres, placed.headings, placed.module.reach_mm
    most = min(placed.module.per_string, placed.module.per_supply)
    hops = {(path[0], path[-1]): (mm, path) for one in modules for mm, path in ways.routes([one], reach_mm)}
    hops = {pair: hop for pair, hop in hops.items() if pair[::-1] in hops}

    def cost(pair: tuple[int, int]) -> float:
        """Wires leave a module at its ends, so a hop along a row is better than a shorter one across."""
        way = centres[pair[1]] - centres[pair[0]]
        return hops[pair][0] + 1.5 * sum(abs((way * headings[end].conjugate()).imag) for end in pair)

    chains = _rejoined(_chained(modules, sorted((pair for pair in hops if pair[0] < pair[1]), key=cost)), hops.keys())
    left = [part.tolist() for chain in chains for part in np.array_split(chain, math.ceil(len(chain) / most))]
    left.sort(key=len)

    def run(modules: Sequence[int], feed: Route) -> Run:
        passed = [modules[0], *(place for pair in pairwise(modules) for place in hops[pair][1][1:])]
        return Run(tuple(modules), ways.route(passed), feed)

    found = []
    while left:
        first = left.pop()
        to_head, to_tail = (leads.get(end, (math.inf, ())) for end in (first[0], first[-1]))
        string = [run(first if to_head <= to_tail else first[::-1], ways.route(min(to_head, to_tail)[1]))]
        while next_run := _nearest_run(ways, string, left, most):
            chain, path = next_run
            left.remove(chain)
            string.append(run(chain if chain[0] == path[-1] else chain[::-1], ways.route(path)))
        found.append(string)
    return found


def _chained(modules: Sequence[int], pairs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """Takes each hop in turn that joins the ends of two chains."""
    chain_at = {module: [module] for module in modules}
    for one, other in pairs:
        if one in chain_at and other in chain_at and chain_at[one] is not chain_at[other]:
            first, second = chain_at.pop(one), chain_at.pop(other)
            joined = (first if first[-1] == one else first[::-1]) + (second if second[0] == other else second[::-1])
            chain_at[joined[0]] = chain_at[joined[-1]] = joined
    return [chain for end, chain in chain_at.items() if end == chain[0]]


def _rejoined(chains: list[list[int]], hops: Iterable[tuple[int, int]]) -> list[list[int]]:
    """Fewer chains: where an end can reach back into its own chain, the chain can be made to end elsewhere."""
    near: dict[int, list[int]] = {}
    for one, other in hops:
        near.setdefault(one, []).append(other)
    done: list[list[int]] = []
    while chains:
        chain = chains.pop(min(range(len(chains)), key=lambda index: -len(chains[index])))
        ends = {other[end]: other for other in chains for end in (0, -1)}
        trials, seen = [chain, chain[::-1]], {chain[0], chain[-1]}
        for trial in trials:
            reached = near.get(trial[-1], [])
            if (end := next((module for module in reached if module in ends), None)) is not None:
                chains.remove(met := ends[end])
                chains.append(trial + (met if met[0] == end else met[::-1]))
                break
            for at in (trial.index(module) for module in reached if module in trial[:-2]):
                if trial[at + 1] not in seen and len(trials) < _MOST_TRIALS:
                    seen.add(trial[at + 1])
                    trials.append(trial[: at + 1] + trial[:at:-1])
        else:
            done.append(chain)
    return done


def _nearest_run(
    ways: _Ways, string: Sequence[Run], left: Sequence[list[int]], most: int
) -> tuple[list[int], tuple[int, ...]] | None:
    """The nearest that the string has room for, and the jumper's way to one of its ends."""
    wired = [module for run in string for module in run.modules]
    ends = {chain[end]: chain for chain in left if len(wired) + len(chain) <= most for end in (0, -1)}
    if not ends:
        return None
    routes = ways.routes(wired, _DISTRICT[1] * ways.reach_mm)
    return next(((ends[path[-1]], path) for _mm, path in routes if path[-1] in ends), None)
