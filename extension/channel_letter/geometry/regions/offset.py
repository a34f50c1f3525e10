"""Parallel outlines: a body grown or shrunk, and the outline of a stroke.

Both draw a rough parallel of each side and weld it. Where the rough line doubles back, at an inside corner, it goes
by way of the corner itself; its windings then add up to one rectangle for each side and one wedge for each corner.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..edges import Points
from ..loops import spread, steps, without_repeats
from .weld import union

SAG_MM = 0.002


class Pen(NamedTuple):
    """How a stroke is drawn, in SVG's words."""

    width: float
    join: str = "round"  # or "miter", "bevel"
    cap: str = "round"  # or "butt", "square"
    miter_limit: float = 4.0


def offset(loops: Sequence[Points], distance_mm: float) -> list[Points]:
    """The outline of the body, which is on the loops' left, grown by the distance, or shrunk if that is negative.

    Corners that open are rounded. Parts may vanish, split or merge.
    """
    tidy = [loop for loop in (without_repeats(np.asarray(loop, complex)) for loop in loops) if len(loop) > 2]
    if not distance_mm:
        return union(tidy)
    if distance_mm > 0:
        return union([_parallel(loop, Pen(2 * distance_mm), SAG_MM) for loop in tidy])
    return union([_parallel(loop[::-1], Pen(-2 * distance_mm), SAG_MM)[::-1] for loop in tidy])


def stroke(path: Points, closed: bool, pen: Pen, sag: float) -> list[Points]:
    """Rough loops that cover, under the nonzero rule, what the pen draws along the path."""
    points = without_repeats(path, sag / 100)
    if len(points) < 2:
        if pen.cap == "butt":
            return []
        points, closed = np.array([path[0], path[0] + sag / 50]), False  # a dot
    elif not closed and abs(path[-1] - path[0]) <= sag / 100:
        points = np.append(points, path[-1])
    if closed:
        return [_parallel(points, pen, sag), _parallel(points[::-1], pen, sag)]
    if pen.cap == "square":
        points = points.copy()
        for end, inner in ((0, 1), (-1, -2)):
            points[end] += pen.width / 2 * (points[end] - points[inner]) / abs(points[end] - points[inner])
    return [_parallel(np.concatenate((points, points[-2:0:-1])), pen, sag, tips=(0, len(points) - 1))]


def _parallel(loop: Points, pen: Pen, sag: float, tips: tuple[int, ...] = ()) -> Points:
    """The rough parallel, half the pen's width to the right. The path turns about at the tips, which get caps."""
    distance = pen.width / 2
    after = steps(loop)
    before = np.roll(after, 1)
    turn = np.angle(after * np.conj(before))
    turn[np.abs(turn) > np.pi - 1e-9] = np.pi
    reach = 1 / np.cos(turn / 2)  # of the mitre, in half widths

    setback, room = distance * np.tan(np.abs(turn) / 2), np.minimum(np.abs(before), np.abs(after))
    mitred = np.where(turn < 0, 2 * setback <= room, distance * (reach - 1) <= sag / 2)
    rounded = np.full(len(loop), pen.join == "round")
    if pen.join == "miter":
        mitred |= (turn > 0) & (reach <= pen.miter_limit)
    rounded[list(tips)] = pen.cap == "round"
    inside = (turn < 0) & ~mitred

    chord_turn = min(np.sqrt(8 * sag / distance), np.radians(7.5))
    chords = np.where(rounded, np.ceil(np.abs(turn) / chord_turn), 1)
    counts = np.where(mitred, 1, np.where(inside, 3, chords + 1)).astype(np.int64)
    node, step = spread(counts)
    share = np.where(mitred[node], 0.5, step / np.maximum(counts[node] - 1, 1))
    radius = np.where(mitred[node], reach[node], np.where(inside[node] & (step == 1), 0, 1)) * distance
    right = -1j * before / np.abs(before)
    return np.asarray(loop[node] + radius * right[node] * np.exp(1j * share * turn[node]))
