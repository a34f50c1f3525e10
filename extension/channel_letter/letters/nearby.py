"""Finding the points near others without trying every pair, so that a letter's time grows only as its modules do."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

from ..geometry.edges import Floats, Points
from ..geometry.loops import Integers, bounds, run_starts

_BATCH = 60_000  # pairs handled at once: bounds the memory, and fits the processor's cache
_FEW = 200  # points: quicker to try them all than to look any up


class Nearby:
    """Points, filed by the squares of a grid, and numbered in the order in which they are added."""

    def __init__(self, points: Points, square_mm: float) -> None:
        self._square_mm, self._count = square_mm, 0
        self._filed: dict[complex, list[Integers]] = defaultdict(list)
        self.add(points)

    def add(self, points: Points) -> None:
        for square, own in by_square(points, self._square_mm).items():
            self._filed[square].append(own + self._count)
        self._count += len(points)

    def around(self, places: Points | complex, within_mm: float) -> Integers:
        """The numbers of all that are so near to the places, which lie together, and of some more."""
        if self._count <= _FEW or not np.size(places):
            return np.arange(self._count)
        low, high = bounds(np.atleast_1d(places))
        columns, rows = (
            range(
                math.floor((least - within_mm) / self._square_mm), math.floor((most + within_mm) / self._square_mm) + 1
            )
            for least, most in [(low.real, high.real), (low.imag, high.imag)]
        )
        found = [own for square in product(columns, rows) for own in self._filed.get(complex(*square), ())]
        return np.sort(np.concatenate(found)) if found else np.arange(0)


def by_square(points: Points, square_mm: float) -> dict[complex, Integers]:
    """The indices of the points in each square of a grid, by its column and row."""
    squares = _squares(points, square_mm)
    order = np.argsort(squares, kind="stable")
    firsts = run_starts(squares[order])
    return dict(zip(squares[order[firsts]].tolist(), np.split(order, firsts[1:]), strict=False))


def one_in_each(points: Points, square_mm: float) -> Integers:
    """The index of the first point in each square of a grid."""
    return np.sort(np.unique(_squares(points, square_mm), True)[1])


def _squares(points: Points, square_mm: float) -> Points:
    return np.asarray(np.floor(points.real / square_mm) + 1j * np.floor(points.imag / square_mm))


def pairs_within(points: Points, others: Points, within_mm: float) -> tuple[Integers, Integers]:
    """The indices of each point and other that are at most so far apart."""
    found = [(np.arange(0), np.arange(0))]
    for own, near in _neighbourhoods(points, others, within_mm):
        one, other = np.nonzero(np.abs(points[own, None] - others[near]) <= within_mm)
        found.append((own[one], near[other]))
    ones, their = zip(*found, strict=True)
    return np.concatenate(ones), np.concatenate(their)


def nearest(points: Points, others: Points, within_mm: float) -> Floats:
    """Each point's distance from the nearest of the others, or infinity if none is within the given one."""
    found = np.full(len(points), np.inf)
    for own, near in _neighbourhoods(points, others, within_mm):
        found[own] = np.abs(points[own, None] - others[near]).min(axis=1, initial=np.inf)
    return np.where(found <= within_mm, found, np.inf)


def _neighbourhoods(points: Points, others: Points, within_mm: float) -> Iterator[tuple[Integers, Integers]]:
    """Some of the points at a time, with the others that may be near them."""
    groups = [(np.arange(len(points)), np.arange(len(others)))]
    if min(len(points), len(others)) > _FEW:
        filed = Nearby(others, 2 * within_mm)
        groups = [(own, filed.around(points[own], within_mm)) for own in by_square(points, 4 * within_mm).values()]
    return ((own[batch], near) for own, near in groups for batch in batches(len(own), len(near)))


def batches(count: int, each: int) -> Iterator[slice]:
    size = max(_BATCH // max(each, 1), 1)
    return (slice(first, first + size) for first in range(0, max(count, 1), size))
