"""A part's lines and arcs, back from the points that welding needed.

An arc was flattened into equal chords, so it is known by them. That is exact, and far quicker than fitting.
"""

import cmath
import math

import numpy as np

from ..geometry.edges import Edge, Points, line
from ..geometry.loops import steps, without_repeats
from .part import Loop

_SAME_MM = 0.0005  # welding moves a point by a fifth of this at most
_MOST_SAG_MM = 0.01  # between a chord and its arc: with any more, the corners are meant


def as_arcs(loop: Points) -> Loop:
    loop = without_repeats(loop, _SAME_MM)
    chords = steps(loop)
    lengths = np.abs(chords)
    turns = np.angle(chords * np.roll(chords, 1).conj())  # at the start of each chord
    follows = (np.abs(lengths - np.roll(lengths, 1)) < _SAME_MM) & (np.abs(turns) * lengths < 8 * _MOST_SAG_MM)
    follows &= ~np.roll(follows, 1) | (np.abs(turns - np.roll(turns, 1)) * lengths < 2 * _SAME_MM)
    first = int(follows.argmin())
    points, turns = np.roll(loop, -first), np.roll(turns, -first)
    points = np.append(points, points[0])
    starts = np.flatnonzero(~np.roll(follows, -first))[1:].tolist()
    runs = zip([0, *starts], [*starts, len(loop)], strict=True)
    return tuple(edge for low, high in runs for edge in _edges(points[low : high + 1], turns[low + 1 : high].sum()))


def _edges(points: Points, turned: float) -> list[Edge]:
    """Arcs through a run of points. Nothing checks a cut file later, so one that strays from them is halved."""
    start, end, count = complex(points[0]), complex(points[-1]), len(points) - 1
    if count == 1:
        return [line(start, end)]
    turn = float(turned) * count / (count - 1)
    if abs(turn) < 1.01 * math.pi / 2:
        length = abs(end - start) * (turn / 2 / math.sin(turn / 2) if turn else 1)
        arc = Edge(start, cmath.phase(end - start) - turn / 2, length, turn / length)
        seen = (points - start) * cmath.rect(1, -arc.heading)
        if np.abs(seen.imag - arc.curvature * np.abs(seen) ** 2 / 2).max() < _MOST_SAG_MM:
            return [arc]
    halves = points[: count // 2 + 1], points[count // 2 :]
    return [edge for half in halves for edge in _edges(half, np.angle(np.diff(half)[1:] / np.diff(half)[:-1]).sum())]
