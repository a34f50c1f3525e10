"""Finds hairline gaps between welded loops, and the patches that close them."""

from collections.abc import Sequence

import numpy as np

from ..boxes import TangleError, near_pairs
from ..edges import Floats, Points
from ..loops import Integers, pack, run_starts, successors

OVERLAP_MM = 0.0003  # into the body on each side, so that rounding leaves no crack
PARALLEL = np.radians(10)
SHORTEST_CRACK = 200  # in widths, there and back: anything shorter is the tip of a sharp corner
MOST_PATCHES = 20_000


def patches(loops: Sequence[Points], width_mm: float) -> list[Points]:
    """Anticlockwise quadrilaterals over the places where sides face each other across less than the width."""
    points, loop_of = pack(loops)
    if not len(points) or width_mm <= 0:
        return []
    points, loop_of, along = _thinned(points, loop_of, width_mm)
    ends = points[successors(loop_of)]
    sides = ends - points
    lengths = np.abs(sides)
    perimeters = np.bincount(loop_of, lengths)
    found: list[Points] = []
    for one, other in near_pairs(points, ends, width_mm):
        facing = (sides[one] * np.conj(sides[other])).real < -np.cos(PARALLEL) * lengths[one] * lengths[other]
        one, other = one[facing], other[facing]
        patch, begin, end = _between(points[one], ends[one], points[other], ends[other], width_mm)
        middle = patch.mean(axis=1)
        way = np.abs(along[one] + np.abs(middle - points[one]) - along[other] - np.abs(middle - points[other]))
        far_round = np.minimum(way, perimeters[loop_of[one]] - way) + end - begin > SHORTEST_CRACK * width_mm
        found.extend(patch[(end - begin > 3 * OVERLAP_MM) & ((loop_of[one] != loop_of[other]) | far_round)])
        if len(found) > MOST_PATCHES:
            raise TangleError
    return found


def _thinned(points: Points, loop_of: Integers, spacing: float) -> tuple[Points, Integers, Floats]:
    """Leaves out crowded nodes, which would all be near each other. Also gives how far along each node is."""
    following = successors(loop_of)
    lengths = np.abs(points[following] - points)
    reached = np.cumsum(lengths)
    keep = np.floor(reached / spacing) != np.floor((reached - lengths) / spacing)
    keep[following[lengths > spacing / 2]] = True
    keep[run_starts(loop_of)] = True
    keep |= lengths > spacing / 2
    return points[keep], loop_of[keep], (reached - lengths)[keep]


def _between(a: Points, b: Points, c: Points, d: Points, width: float) -> tuple[Points, Floats, Floats]:
    """The patch between each pair of sides ab and cd, and how far along ab it begins and ends."""
    # In this frame ab runs along the x axis from the origin, and the gap, on its right, is at positive y.
    unit = (b - a) / np.abs(b - a)
    near, far = np.conj((d - a) / unit), np.conj((c - a) / unit)
    slope = (far.imag - near.imag) / (far.real - near.real)
    slope = np.where(np.abs(slope) < 1e-12, 1e-12, slope)
    limits = [near.real + (gap - near.imag) / slope for gap in (-OVERLAP_MM, width * 1.0001)]
    begin = np.maximum(np.maximum(near.real, 0), np.minimum(*limits))
    end = np.minimum(np.minimum(far.real, np.abs(b - a)), np.maximum(*limits))
    x = np.array([begin, end])
    gap = near.imag + (x - near.real) * slope
    top = x + 1j * (gap + OVERLAP_MM)
    corners = a + unit * np.conj(np.array([x[0] - 1j * OVERLAP_MM, top[0], top[1], x[1] - 1j * OVERLAP_MM]))
    return corners.T, begin, end
