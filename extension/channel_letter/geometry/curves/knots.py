"""A first guess at where one arc should end and the next begin.

On an arc, heading is linear in distance. A curve whose heading strays from a straight-line fit by an RMS of e radians
over a length L strays from its best arc by about 0.215·e·L, which running sums give in constant time.
"""

from itertools import pairwise

import numpy as np

from .stretch import Stretch

_STRAY_FACTOR = 0.215


def guess_knots(stretch: Stretch, tolerance_mm: float) -> list[int]:
    """Nodes that part the stretch into straights and likely arcs, with both ends."""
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
