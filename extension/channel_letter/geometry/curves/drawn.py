"""Drawn curves, kept exact until the sign's size is known, and then turned into points."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..edges import Floats, Points
from ..loops import Integers, cross, spread

MOST_TURN = math.radians(7.5)  # between chords, so that a small curve is not taken for corners
SHORTEST_CHORD_SAGS = 10


class Affine(NamedTuple):
    """Where the unit vectors and the origin go."""

    x: complex = 1
    y: complex = 1j
    shift: complex = 0

    def __matmul__(self, inner: "Affine") -> "Affine":
        return Affine(self.vector(inner.x), self.vector(inner.y), self.point(inner.shift))

    def vector(self, vector: complex) -> complex:
        return self.x * vector.real + self.y * vector.imag

    def point(self, point: complex) -> complex:
        return self.vector(point) + self.shift

    def points(self, points: Points) -> Points:
        return np.asarray(self.x * points.real + self.y * points.imag + self.shift)

    @property
    def determinant(self) -> float:
        return (self.x.conjugate() * self.y).imag

    @property
    def stretch(self) -> float:
        """The most that any length grows."""
        return float(np.abs([self.x - 1j * self.y, self.x + 1j * self.y]).mean())

    def inverse(self) -> "Affine":
        size = self.determinant
        linear = Affine(complex(self.y.imag, -self.x.imag) / size, complex(-self.y.real, self.x.real) / size)
        return linear._replace(shift=-linear.vector(self.shift))


def scaling(factor: float) -> Affine:
    return Affine(factor, factor * 1j)


class Curves(NamedTuple):
    """Paths of cubic Béziers and elliptic arcs, one row (start, p, q, end) for each.

    A Bézier has no sweep, and p and q are its handles. An arc is start + (p - start)(cos t - 1) + (q - start) sin t,
    for t up to its sweep. So an affine map of the rows maps both kinds exactly.
    """

    rows: Points
    sweeps: Floats
    sizes: tuple[int, ...]  # the number of rows in each path
    closed: tuple[bool, ...]

    def mapped(self, affine: Affine) -> "Curves":
        return self._replace(rows=affine.points(self.rows))

    def reversed(self) -> "Curves":
        start, p, q, end = self.rows[::-1].T
        sweeps = self.sweeps[::-1]
        cos, sin, is_arc = np.cos(sweeps), np.sin(sweeps), sweeps != 0
        first = np.where(is_arc, end + (p - start) * cos + (q - start) * sin, q)
        second = np.where(is_arc, end + (q - start) * cos - (p - start) * sin, p)
        return Curves(np.column_stack((end, first, second, start)), -sweeps, self.sizes[::-1], self.closed[::-1])


class Pencil:
    """Draws Curves."""

    def __init__(self, start: complex = 0j) -> None:
        self.at = self.start = start
        self._rows: list[tuple[complex, complex, complex, complex]] = []
        self._sweeps: list[float] = []
        self._sizes: list[int] = []
        self._closed: list[bool] = []
        self._path_begins = 0

    def move(self, to: complex) -> None:
        self._end_path(closed=False)
        self.at = self.start = to

    def line(self, to: complex) -> None:
        self.cubic(self.at, to, to)

    def quadratic(self, handle: complex, to: complex) -> None:
        self.cubic(self.at + (handle - self.at) * 2 / 3, to + (handle - to) * 2 / 3, to)

    def cubic(self, first: complex, second: complex, to: complex) -> None:
        self._rows.append((self.at, first, second, to))
        self._sweeps.append(0.0)
        self.at = to

    def arc(self, major: complex, minor: complex, begin: float, sweep: float, to: complex | None = None) -> None:
        """Goes on along centre + major·cos t + minor·sin t, from t = begin, where the pencil is."""
        radial = major * math.cos(begin) + minor * math.sin(begin)
        tangent = minor * math.cos(begin) - major * math.sin(begin)
        if to is None:
            to = self.at + radial * (math.cos(sweep) - 1) + tangent * math.sin(sweep)
        self.cubic(self.at + radial, self.at + tangent, to)
        self._sweeps[-1] = sweep

    def bulge(self, bulge: float, to: complex) -> None:
        """A circular arc whose bulge is the tangent of a quarter of its sweep."""
        if abs(bulge) < 1e-9 or to == self.at:
            self.line(to)
            return
        sweep = 4 * math.atan(bulge)
        radial = (to - self.at) / (2j * math.sin(sweep / 2)) * cmath.rect(1, -sweep / 2)
        self.arc(radial, radial * 1j, 0, sweep, to)

    def ellipse(self, centre: complex, major: complex, minor: complex) -> None:
        self.move(centre + major)
        for quarter in range(4):
            self.arc(major, minor, quarter * math.pi / 2, math.pi / 2, self.start if quarter == 3 else None)
        self.close()

    def polygon(self, corners: Sequence[complex], closed: bool = True) -> None:
        self.move(corners[0])
        for corner in corners[1:]:
            self.line(corner)
        self.close() if closed else self.move(self.at)

    def follow(self, curves: Curves) -> None:
        """Goes on along curves of one path, after a line to their start."""
        self.line(complex(curves.rows[0, 0]))
        self._rows += map(tuple, curves.rows.tolist())
        self._sweeps += curves.sweeps.tolist()
        self.at = self._rows[-1][3]

    def close(self) -> None:
        if self.at != self.start:
            self.line(self.start)
        self._end_path(closed=True)

    def _end_path(self, closed: bool) -> None:
        if len(self._rows) > self._path_begins:
            self._sizes.append(len(self._rows) - self._path_begins)
            self._closed.append(closed)
            self._path_begins = len(self._rows)

    def curves(self) -> Curves:
        self._end_path(closed=False)
        rows = np.array(self._rows, complex).reshape(-1, 4)
        return Curves(rows, np.array(self._sweeps, float), tuple(self._sizes), tuple(self._closed))


def chord_counts(rows: Points, sweeps: Floats, sag: float) -> Floats:
    """Into how many equal steps each row must be cut, for no chord to stray by more than the sag."""
    start, p, q, end = rows.T
    bend = np.maximum(np.abs(start - 2 * p + q), np.abs(p - 2 * q + end))
    legs = np.array([p - start, q - p, end - q])
    turn = np.abs(np.angle(np.array([legs[1], legs[2]]) * np.conj(legs[:2]) + 0.0)).sum(axis=0)
    length = np.abs(legs).sum(axis=0)
    counts = np.sqrt(0.75 * bend / sag)

    chord = end - start
    aside = np.maximum(np.abs(cross(chord, p - start)), np.abs(cross(chord, q - start)))
    straight = (aside <= sag / 4 * np.abs(chord)) & (length <= np.abs(chord) + sag / 4) & (sweeps == 0)

    radius = (np.abs(p - start - 1j * (q - start)) + np.abs(p - start + 1j * (q - start))) / 2
    is_arc = sweeps != 0
    counts = np.where(is_arc, np.abs(sweeps) * np.sqrt(radius / (8 * sag)), counts)
    turn, length = np.where(is_arc, np.abs(sweeps), turn), np.where(is_arc, np.abs(sweeps) * radius, length)
    counts = np.maximum(counts, np.minimum(turn / MOST_TURN, length / (SHORTEST_CHORD_SAGS * sag)))
    return np.where(straight, 1, np.maximum(np.ceil(counts - 1e-6), 1))


def points_along(rows: Points, sweeps: Floats, counts: Integers, sizes: Sequence[int]) -> list[Points]:
    """The points of each path, with both its ends."""
    if not len(sizes):
        return []
    last_rows = np.cumsum(sizes) - 1
    taken = counts.copy()
    taken[last_rows] += 1
    row, step = spread(taken)
    t = step / counts[row]
    start, p, q, end = rows.T
    points = start[row] + t * (
        (3 * (p - start))[row] + t * ((3 * (start - 2 * p + q))[row] + t * (end - start + 3 * (p - q))[row])
    )
    on_arc = np.flatnonzero(sweeps[row])
    arc = row[on_arc]
    angle = t[on_arc] * sweeps[arc]
    points[on_arc] = start[arc] - (p - start)[arc] * 2 * np.sin(angle / 2) ** 2 + (q - start)[arc] * np.sin(angle)
    path_ends = np.cumsum(taken)[last_rows]
    points[path_ends - 1] = end[last_rows]
    return [points[begin:finish] for begin, finish in zip([0, *path_ends[:-1]], path_ends, strict=True)]
