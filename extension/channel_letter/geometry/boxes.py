"""Which segments lie near each other, found without trying every pair.

The segments' boxes are the leaves of a binary tree, which is compared with itself one level at a time.
"""

from collections.abc import Iterator

import numpy as np

from ..base.errors import Refusal
from ..base.language import _
from .edges import Floats, Points
from .loops import Integers

MOST_COMPARISONS = 60_000_000
MOST_PAIRS = 8_000_000
BATCH = 1 << 13  # pairs handled at once: bounds the memory, and fits the processor's cache
RUN = 16  # segments in a row are neighbours already, so they are sorted in runs


class TangleError(Refusal):
    def __init__(self) -> None:
        super().__init__(
            _("Too many lines cross or crowd each other. Remove hatching and textures, or simplify the paths.")
        )


def near_pairs(starts: Points, ends: Points, within: float) -> Iterator[tuple[Integers, Integers]]:
    """Batches of index pairs whose boxes are at most `within` apart. Each pair comes once."""
    if len(starts) < 2:
        return
    order = _by_neighbourhood(starts)
    levels = _tree(starts, ends, order, within)
    unvisited = set(range(len(levels)))
    nothing = np.zeros(0, np.int64)
    waiting = [(len(levels) - 1, nothing, nothing)]
    compared = found = 0
    while waiting:
        level, first, second = waiting.pop()
        left, bottom, right, top = levels[level]
        if level in unvisited:
            unvisited.remove(level)
            elder = np.arange(0, len(left), 2)
            first, second = np.concatenate((first, elder)), np.concatenate((second, elder + 1))
        compared += len(first)
        if compared > MOST_COMPARISONS or found > MOST_PAIRS:
            raise TangleError
        for low, high in ((left, right), (bottom, top)):
            meet = np.flatnonzero((low[first] <= high[second]) & (low[second] <= high[first]))
            first, second = first[meet], second[meet]
        for at in range(0, max(len(first), 1), BATCH):
            one, other = first[at : at + BATCH], second[at : at + BATCH]
            if level == 0:
                found += len(one)
                yield order[one], order[other]
            else:
                one, other = 2 * one, 2 * other
                children = np.concatenate((one, one, one + 1, one + 1))
                waiting.append((level - 1, children, np.concatenate((other, other + 1, other, other + 1))))


def _tree(starts: Points, ends: Points, order: Integers, within: float) -> list[Floats]:
    """Rows of left, bottom, right and top for each level, from the leaves up."""
    boxes = _room_for(len(order))
    for axis, part in enumerate((np.real, np.imag)):
        one, other = part(starts)[order], part(ends)[order]
        np.minimum(one, other, out=boxes[axis, : len(order)])
        np.maximum(one, other, out=boxes[axis + 2, : len(order)])
    boxes[2:] += within
    levels = [boxes]
    while (count := boxes.shape[1] // 2) > 1:
        below, boxes = boxes, _room_for(count)
        np.minimum(below[:2, ::2], below[:2, 1::2], out=boxes[:2, :count])
        np.maximum(below[2:, ::2], below[2:, 1::2], out=boxes[2:, :count])
        levels.append(boxes)
    return levels


def _room_for(count: int) -> Floats:
    """An odd count is made even with a box that meets nothing."""
    boxes = np.empty((4, count + count % 2))
    boxes[:, -1] = np.inf, np.inf, -np.inf, -np.inf
    return boxes


def _by_neighbourhood(points: Points) -> Integers:
    """An order, along the Z curve, in which runs of points that lie close come close."""
    heads = points[::RUN]
    place = np.array([heads.real - heads.real.min(), heads.imag - heads.imag.min()])
    bits = (place * (0xFFFF / max(place.max(), 1e-9))).astype(np.int64)
    for shift, mask in ((8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555)):
        bits = (bits | bits << shift) & mask
    order = (np.argsort(bits[0] | bits[1] << 1)[:, None] * RUN + np.arange(RUN)).ravel()
    return np.asarray(order[order < len(points)], np.int64)
