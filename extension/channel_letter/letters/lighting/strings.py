"""The order in which modules are wired.

A run is an uncut length of modules, each within its wire's reach of the next. A string is one or more runs, joined by
jumpers, on one lead from a supply. Wires keep to the back, and go round its corners.
"""

import heapq
import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...geometry.edges import Points
from ..back_shape import BackShape, batches, one_in_each

Route = tuple[complex, ...]
_MOST_TRIALS = 60


class Run(NamedTuple):
    modules: tuple[int, ...]
    wire: Route  # from the first module's centre to the last one's, through them all
    jumper: Route  # from a module of an earlier run of the string; none for the first run


class _Ways:
    """The modules, and after them places down the middle of every stroke, linked where they can see each other."""

    def __init__(self, shape: BackShape, centres: Points, reach_mm: float) -> None:
        middles = shape.middles
        order = np.argsort(-middles.radii)
        order = order[(middles.facing[order] > 1.7) & (middles.radii[order] > 0)]
        stops = middles.centres[order][one_in_each(middles.centres[order], min(reach_mm / 3, 40.0))]
        self.places, self.count = np.append(centres, stops), len(centres)
        self.links: list[list[tuple[int, float]]] = [[] for _place in self.places]
        for batch in batches(len(self.places), len(self.places)):
            apart = np.abs(self.places[batch, None] - self.places)
            one, other = np.nonzero(apart <= reach_mm)
            far, one = apart[one, other], one + batch.start
            wanted = (one < other) & ((one < self.count) | (far < min(0.75 * reach_mm, 90.0)))
            wanted[wanted] = shape.has_clear_line(self.places[one[wanted]], self.places[other[wanted]])
            for first, second, mm in zip(*(column[wanted].tolist() for column in (one, other, far)), strict=True):
                self.links[first].append((second, mm))
                self.links[second].append((first, mm))

    def routes(self, sources: Iterable[int], within_mm: float) -> Iterable[tuple[float, tuple[int, ...]]]:
        """To each module in turn, the nearest first: the length, and the places passed."""
        waiting: list[tuple[float, tuple[int, ...]]] = [(0.0, (source,)) for source in sorted(sources)]
        best = {path[0]: 0.0 for _mm, path in waiting}
        while waiting:
            mm, path = heapq.heappop(waiting)
            if mm > best[path[-1]]:
                continue
            if len(path) > 1 and path[-1] < self.count:
                yield mm, path
                continue
            for other, more_mm in self.links[path[-1]]:
                if mm + more_mm <= within_mm and mm + more_mm < best.get(other, math.inf) - 0.5:
                    best[other] = mm + more_mm
                    heapq.heappush(waiting, (mm + more_mm, (*path, other)))

    def route(self, path: Sequence[int]) -> Route:
        return tuple(self.places[list(path)].tolist())


def strings(shape: BackShape, centres: Points, headings: Points, reach_mm: float, most: int) -> list[list[Run]]:
    """Wires the modules into strings of at most `most`, each a list of uncut runs."""
    ways = _Ways(shape, centres, reach_mm)
    hops = {(path[0], path[-1]): (mm, path) for one in range(len(centres)) for mm, path in ways.routes([one], reach_mm)}
    hops = {pair: hop for pair, hop in hops.items() if pair[::-1] in hops}

    def cost(pair: tuple[int, int]) -> float:
        """Wires leave a module at its ends, so a hop along a row is better than a shorter one across."""
        way = centres[pair[1]] - centres[pair[0]]
        return hops[pair][0] + 1.5 * sum(abs((way * headings[end].conjugate()).imag) for end in pair)

    chains = _rejoined(_chained(len(centres), sorted(hops, key=cost)), hops.keys())
    left = [part.tolist() for chain in chains for part in np.array_split(chain, math.ceil(len(chain) / most))]
    left.sort(key=len)

    def run(modules: Sequence[int], jumper: Route) -> Run:
        passed = [modules[0], *(place for pair in pairwise(modules) for place in hops[pair][1][1:])]
        return Run(tuple(modules), ways.route(passed), jumper)

    found = []
    while left:
        first = left.pop()
        # The lead comes to the end that is farther from the other runs, so that a jumper can carry on from the last.
        rest = centres[[chain[end] for chain in left for end in (0, -1)]]
        ends = [np.abs(rest - centres[end]).min() if left else -centres[end].imag for end in (first[0], first[-1])]
        string = [run(first if ends[0] >= ends[1] else first[::-1], ())]
        while next_run := _nearest_run(ways, string, left, most):
            chain, path = next_run
            left.remove(chain)
            string.append(run(chain if chain[0] == path[-1] else chain[::-1], ways.route(path)))
        found.append(string)
    return found


def _chained(count: int, pairs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """Takes each hop in turn that joins the ends of two chains."""
    chain_at = {module: [module] for module in range(count)}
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
    return next(((ends[path[-1]], path) for _mm, path in ways.routes(wired, math.inf) if path[-1] in ends), None)
