"""The tabs of one letter, cut so that no two overlap once it is folded.

Neighbours are parted by a V or a slit. Where any other two would meet, each place goes to the tab whose root is nearer.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...geometry.boxes import near_pairs
from ...geometry.edges import Points
from ...geometry.loops import Flags, Integers, cross
from ...shop.stock import Stock
from ..metal import fold_allowance
from .edge import Tab, lowered, tabs_under
from .roots import NARROWEST_TAB_MM, Root, turn_between

GAP_MM = 0.5  # between two folded tabs, and so the width of a slit
_SHARPEST = math.radians(179)
_FACING = -0.7  # the cosine between two roots on opposite sides of a stroke

Corners = tuple[complex, complex, complex, complex]  # anticlockwise, from the start of the root


class Cut(NamedTuple):
    tabs: list[Tab]  # what is left on one root
    is_narrowed: bool  # by the other side of its stroke


class _Flank(NamedTuple):
    """One end of a tab."""

    setback_mm: float  # from the end of its root
    turn: float


def cut_tabs(strips: Sequence[Sequence[Root]], width_mm: float, stock: Stock) -> list[Cut]:
    """For each root of each strip, in order."""
    radius_mm = stock.fold_radius_mm + stock.thickness_mm / 2
    # From the middle of the wall to where the fold line would lie, if the folded tab were carried back to it.
    lift_mm = max(radius_mm - fold_allowance(90, stock) / 2, stock.thickness_mm / 2)
    roots = [root for strip in strips for root in strip]
    shapes: list[Corners] = []
    claims, following = [], []
    for strip in strips:
        partings = [_parting(*pair, lift_mm) for pair in pairwise([strip[-1], *strip, strip[0]])]
        following += [len(shapes) + (index + 1) % len(strip) for index in range(len(strip))]
        for root, ((_, first), (last, _)) in zip(strip, pairwise(partings), strict=True):
            shapes.append(_shape(root, first, last, width_mm))
            claims.append(_claim(root, first, last, shapes[-1][2].imag, lift_mm, radius_mm))

    starts, ways = (np.array(column)[:, None] for column in list(zip(*roots, strict=True))[2:4])
    placed = starts + ways * (np.array(shapes) + 1j * lift_mm), starts + ways * (np.array(claims) + 1j * lift_mm)
    rivals = _rivals(*placed, np.array(following))
    cuts = []
    for index, (root, (left, right, top_right, top_left)) in enumerate(zip(roots, shapes, strict=True)):
        edge, is_narrowed = [left, top_left, top_right, right], False
        for other in rivals[index] if top_left.imag else ():
            for start, end in _taken(root, roots[other], claims[other], lift_mm):
                was, edge = edge, lowered(edge, start, end)
                is_narrowed |= edge is not was and (roots[other].way / root.way).real < _FACING
        cuts.append(Cut(tabs_under([point + root.from_mm for point in edge], bool(rivals[index])), is_narrowed))
    return cuts


def _parting(before: Root, after: Root, lift_mm: float) -> tuple[_Flank, _Flank]:
    """The flanks of the V or the slit between two roots. Folded, those of a V lie either side of one line."""
    turn = min(turn_between(before, after), _SHARPEST)
    if turn <= 0:
        return _Flank(GAP_MM / 2, turn), _Flank(GAP_MM / 2, turn)
    half_way = (after.start - before.start - before.way * before.length_mm) / 2
    lean, clear_mm = math.tan(turn / 2), GAP_MM / 2 / math.cos(turn / 2)
    ahead, behind = half_way / before.way, (half_way / after.way).conjugate()
    first, second = (max((lift_mm - to.imag) * lean - to.real, 0.0) + clear_mm for to in (ahead, behind))
    return _Flank(first, turn), _Flank(second, turn)


def _trapezium(left: float, right: float, leans: Sequence[float], low: float, high: float) -> Corners:
    """`left` and `right` are at y = 0. It is a triangle if its sides meet below `high`."""
    first, second = leans
    high = min(high, (right - left) / (first + second)) if first + second > 0 else high
    lower, upper = ((complex(left + first * y, y), complex(right - second * y, y)) for y in (low, high))
    return lower[0], lower[1], upper[1], upper[0]


def _shape(root: Root, first: _Flank, last: _Flank, width_mm: float) -> Corners:
    left, right = first.setback_mm, root.length_mm - last.setback_mm
    if right - left < NARROWEST_TAB_MM - GAP_MM:
        return _trapezium(0.0, root.length_mm, (0.0, 0.0), 0.0, 0.0)
    return _trapezium(left, right, [math.tan(max(flank.turn, 0.0) / 2) for flank in (first, last)], 0.0, width_mm)


def _claim(root: Root, first: _Flank, last: _Flank, reach_mm: float, lift_mm: float, radius_mm: float) -> Corners:
    """What other tabs may have to keep out of: the tab, its wall, a gap round both, and the wedge that a slit opens."""
    leans, ends, behind_mm = [], [], lift_mm
    for flank in first, last:
        lean = math.tan(max(flank.turn, -math.pi / 2) / 2) if reach_mm else 0.0
        end_mm = (flank.setback_mm if reach_mm else 0.0) - GAP_MM * math.hypot(1, lean) + min(lean, 0.0) * lift_mm
        if flank.turn < -math.pi / 2:  # the round of a sharp fold juts out between its two tabs
            end_mm, behind_mm = end_mm - 2 * radius_mm, lift_mm + radius_mm
        leans.append(lean)
        ends.append(end_mm)
    return _trapezium(ends[0], root.length_mm - ends[1], leans, -behind_mm, reach_mm + GAP_MM)


def _rivals(shapes: Points, claims: Points, following: Integers) -> dict[int, list[int]]:
    """For each tab, the roots whose claims it reaches into, other than its two neighbours."""
    lows, highs = (end(claims.real, axis=1) + 1j * end(claims.imag, axis=1) for end in (np.min, np.max))
    rivals = defaultdict(list)
    for first, second in near_pairs(lows, highs, 0.0):
        apart = (following[first] != second) & (following[second] != first) & (first != second)
        own, other = np.append(first[apart], second[apart]), np.append(second[apart], first[apart])
        meet = ~(_is_outside(shapes[own], claims[other]) | _is_outside(claims[other], shapes[own]))
        for index, rival in zip(own[meet].tolist(), other[meet].tolist(), strict=True):
            rivals[index].append(rival)
    return rivals


def _is_outside(points: Points, polygons: Points) -> Flags:
    """For each row, whether all its points lie beyond one side of its convex polygon."""
    sides = (np.roll(polygons, -1, axis=1) - polygons)[:, :, None]
    return np.asarray(cross(sides, points[:, None, :] - polygons[:, :, None]).max(axis=2).min(axis=1) < -1e-6)


def _taken(root: Root, other: Root, claim: Corners, lift_mm: float) -> Iterator[tuple[complex, complex]]:
    """The near sides of what the other root takes of its claim, as they lie on this root's flat tab."""
    spin = other.way / root.way
    shift = (other.start - root.start) / root.way + 1j * lift_mm * (spin - 1)
    corners = [shift + spin * corner for corner in claim]
    corners = _clipped(corners, [at.imag + GAP_MM - own.imag for at, own in zip(corners, claim, strict=True)])
    corners = _clipped(corners, [at.imag for at in corners])
    return (side for side in pairwise(corners + corners[:1]) if side[1].real > side[0].real + 1e-6)


def _clipped(corners: list[complex], heights: list[float]) -> list[complex]:
    """The part of a convex polygon in which a height, given at its corners, is not negative."""
    if min(heights, default=0.0) >= 0:
        return corners
    kept = []
    for index, (corner, height) in enumerate(zip(corners, heights, strict=True)):
        before = heights[index - 1]
        if (before < 0) != (height < 0):
            kept.append(corner + (corners[index - 1] - corner) * height / (height - before))
        if height >= 0:
            kept.append(corner)
    return kept
