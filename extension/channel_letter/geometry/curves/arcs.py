"""A stretch as few tangent lines and arcs: start with too few, move their knots, and add one where that fails."""

from itertools import pairwise

import numpy as np

from ..edges import Edge
from .chain import Chain, Ends
from .stretch import Stretch

_MOST_ARCS = 24  # longer stretches are fitted in parts, which keeps the time linear
_FLAT_RADIUS_MM = 2000.0  # a wider arc with next to no rise is tried as a line
_CLOSED_MM = 2e-4
_STRAY_FACTOR = 0.215


def fit_arcs(stretch: Stretch, tolerance_mm: float, ends: Ends) -> list[Edge] | None:
    """Few tangent lines and arcs within the tolerance, or None where the stretch is too rough for that."""
    knots = _guess_knots(stretch, tolerance_mm)
    if len(knots) <= _MOST_ARCS + 1:
        return _solve(Chain(stretch, knots, tolerance_mm, ends))
    parts = -(-len(knots) // (_MOST_ARCS // 2))
    cuts = [knots[part * (len(knots) - 1) // parts] for part in range(parts + 1)]
    headings = [ends.start_heading, *map(stretch.tangent, cuts[1:-1]), ends.end_heading]
    if ends.turn is not None:
        headings[0], headings[-1] = stretch.tangent(0), stretch.tangent(0) + ends.turn
    edges: list[Edge] = []
    for (first, last), pair in zip(pairwise(cuts), pairwise(headings), strict=True):
        part = stretch.between(first, last)
        fitted = _solve(Chain(part, _guess_knots(part, tolerance_mm), tolerance_mm, Ends(*pair)))
        if fitted is None:
            return None
        edges += fitted
    return edges


def _solve(chain: Chain) -> list[Edge] | None:
    edges = _converge(chain, spare_arcs=4 + len(chain.lengths))
    flat = ~chain.lines & (np.abs(chain.curvatures) * chain.lengths**2 / 8 < chain.tolerance_mm / 8)
    flat &= np.abs(chain.curvatures) < 1 / _FLAT_RADIUS_MM
    if edges is None or not flat.any():
        return edges
    chain.lines, chain.curvatures = chain.lines | flat, np.where(flat, 0.0, chain.curvatures)
    return _converge(chain, spare_arcs=0) or edges


def _converge(chain: Chain, spare_arcs: int) -> list[Edge] | None:
    """Moving knots leaves a passing error of second order, so choices go by the errors that a step foresees."""
    tolerance = chain.tolerance_mm
    chain.measure()
    foreseen = chain.step(hold_knots=True)
    age = 0  # steps since the chain last changed its make-up
    for _round in range(13 * (spare_arcs + 1)):
        chain.measure()
        if np.abs(chain.errors).max() <= tolerance and chain.sample_hidden_errors():
            chain.measure()
            foreseen = np.abs(chain.errors)
        worst, hoped = float(np.abs(chain.errors).max()), float(foreseen.max())
        if not worst < 1e4:
            return None
        if worst <= tolerance and (age or worst < tolerance / 30):
            if np.abs(chain.gaps).max() < _CLOSED_MM:
                return chain.edges()
            if age < 12:
                foreseen = chain.step(hold_knots=True, only_close=True)
                age += 1
                continue
        patience = 9 if hoped <= tolerance else 4 if hoped < 1.4 * tolerance else 2
        if age >= patience:
            spare_arcs -= 1
            if spare_arcs < 0 or not chain.add_arc(chain.along[foreseen.argmax()]):
                return None
            age = 0
            chain.measure()
        elif age and hoped > 0.9 * tolerance:  # Lawson's reweighting, from least squares toward least worst
            chain.weights = chain.weights * np.sqrt(foreseen / hoped + 0.1)
            chain.weights *= chain.even.sum() / chain.weights.sum()
        foreseen = chain.step(hold_knots=age > 0 and hoped <= tolerance)
        age += 1
    return None


def _guess_knots(stretch: Stretch, tolerance_mm: float) -> list[int]:
    """Nodes that part the stretch into straights and likely arcs, with both ends.

    On an arc, heading is linear in distance. A curve whose heading strays from a straight-line fit by an RMS of e
    radians over a length L strays from its best arc by about 0.215·e·L, which running sums give in constant time.
    """
    straights = np.flatnonzero(stretch.straight).tolist()
    fixed = sorted({0, len(stretch.headings), *straights, *(node + 1 for node in straights)})
    knots = [0]
    for first, last in pairwise(fixed):
        if last - first > 2:
            knots += [first + node for node in _inner_knots(stretch.between(first, last), tolerance_mm)]
        knots.append(last)
    return knots


def _inner_knots(curve: Stretch, tolerance_mm: float) -> list[int]:
    weight = curve.along[1:] - curve.along[:-1]
    s = curve.along[1:] - weight / 2 - curve.along[0]
    h = curve.headings - curve.headings[0]
    sums = np.zeros((6, len(s) + 1))
    np.cumsum(
        np.array([weight, weight * s, weight * h, weight * s * s, weight * s * h, weight * h * h]), 1, out=sums[:, 1:]
    )
    rows = sums.T.tolist()
    limit = (tolerance_mm / _STRAY_FACTOR) ** 2

    def is_one_arc(first: int, last: int) -> bool:
        a, b = rows[min(first, last)], rows[max(first, last)]
        length, sum_s, sum_h = b[0] - a[0], b[1] - a[1], b[2] - a[2]
        spread = b[3] - a[3] - sum_s * sum_s / length
        covariance = b[4] - a[4] - sum_s * sum_h / length
        stray = b[5] - a[5] - sum_h * sum_h / length - covariance * covariance / max(spread, 1e-12)
        return bool(stray * length <= limit)

    def greedy(node: int, goal: int) -> list[int]:
        way = 1 if goal > node else -1
        found: list[int] = []
        while True:
            most = abs(goal - node)
            good, bad = min(2, most), 8
            while bad < most and is_one_arc(node, node + way * bad):
                good, bad = bad, 2 * bad
            if bad >= most:
                if good == most or is_one_arc(node, goal):
                    return found
                bad = most
            while bad - good > 1:
                middle = (good + bad) // 2
                good, bad = (middle, bad) if is_one_arc(node, node + way * middle) else (good, middle)
            node += way * good
            found.append(node)

    # Each direction overshoots its own way, and leaves a stub at its end. Their mean does neither.
    forward = greedy(0, len(s))
    backward = greedy(len(s), 0)[::-1] if forward else []
    if len(forward) != len(backward):
        return forward
    return [(one + other) // 2 for one, other in zip(forward, backward, strict=True)]
