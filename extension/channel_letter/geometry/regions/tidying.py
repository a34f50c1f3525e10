"""Takes out nodes that add nothing to a shape: stutters and whiskers."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..edges import Points
from ..loops import cross, pack, steps, successors, without_repeats
from .snapping import GRID_MM

STANDS_OUT = 8  # a stutter is at least so many times shorter than the sides on either hand
WHISKER = np.radians(0.1)  # sharper than the chords of any drawn cusp


def without_stutters(loops: Sequence[Points], within_mm: float) -> list[Points]:
    """Keeps, of each cluster of nodes, the one that best keeps the shape. Finely drawn curves are left alone."""
    points, loop_of = pack(loops)
    moves = np.abs(points[successors(loop_of)] - points) > 1e-7
    points, loop_of = points[moves], loop_of[moves]
    following = successors(loop_of)
    preceding = np.empty_like(following)
    preceding[following] = np.arange(len(points))
    lengths = np.abs(points[following] - points)
    short = lengths < within_mm

    keep = np.ones(len(points), bool)
    for first in np.flatnonzero(short & ~short[preceding]).tolist():
        cluster = [first]
        while short[cluster[-1]] and len(cluster) < 10:
            cluster.append(following[cluster[-1]])
        nodes, before, after = points[cluster], points[preceding[first]], points[following[cluster[-1]]]
        size = np.abs(nodes - nodes[0]).max()
        if size < within_mm and size * STANDS_OUT < min(lengths[preceding[first]], lengths[cluster[-1]]):
            tilt = np.abs(cross(nodes - before, nodes[:1] - before)) / lengths[preceding[first]]
            tilt += np.abs(cross(nodes - after, nodes[-1:] - after)) / lengths[cluster[-1]]
            keep[cluster] = False
            keep[cluster[int(np.argmin(tilt))]] = True
    keep |= (np.bincount(loop_of, keep, len(loops)) < 3)[loop_of]  # a sliver stays, to be reported as one
    ends = np.searchsorted(loop_of[keep], np.arange(len(loops) + 1)).tolist()
    kept = points[keep]
    return [kept[begin:end] for begin, end in pairwise(ends)]


def without_whiskers(loop: Points) -> Points:
    """Cuts off the places where the loop goes out and comes back along the same line."""
    for _round in range(20):
        after = steps(loop)
        before = np.concatenate((after[-1:], after[:-1]))
        turn = after * np.conj(before)
        aside = np.abs(turn.imag)
        is_thin = (aside <= -WHISKER * turn.real) | (aside <= 5 * GRID_MM * np.maximum(np.abs(before), np.abs(after)))
        tips = (turn.real < 0) & is_thin
        if not tips.any() or len(loop) - tips.sum() < 3:
            break
        loop = without_repeats(loop[~tips])
    return loop
