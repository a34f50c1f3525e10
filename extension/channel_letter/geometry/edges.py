"""Lines and arcs. A point is a complex number: x + iy, in mm, with y up."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]
Floats = NDArray[np.float64]


class Edge(NamedTuple):
    """A line or an arc. Headings are in radians; curvature is 1/radius, positive to the left, 0 on a line."""

    start: complex
    heading: float
    length: float
    curvature: float = 0.0

    @property
    def turn(self) -> float:
        return self.curvature * self.length

    @property
    def end(self) -> complex:
        return self.point(self.length)

    @property
    def end_heading(self) -> float:
        return self.heading + self.curvature * self.length

    def point(self, along: float) -> complex:
        half_turn = self.curvature * along / 2
        chord = along * math.sin(half_turn) / half_turn if half_turn else along
        return self.start + cmath.rect(chord, self.heading + half_turn)

    def part(self, begin: float, finish: float) -> "Edge":
        """The stretch between two distances along the edge, which may lie beyond its ends."""
        return Edge(self.point(begin), self.heading + self.curvature * begin, finish - begin, self.curvature)

    def reversed(self) -> "Edge":
        return Edge(self.end, self.end_heading + math.pi, self.length, -self.curvature)

    def moved(self, by: complex) -> "Edge":
        return Edge(self.start + by, self.heading, self.length, self.curvature)

    def offset(self, left: float) -> "Edge":
        """The parallel edge, `left` mm to the left. An arc whose centre it reaches shrinks to a point."""
        scale = max(1 - self.curvature * left, 1e-6)
        start = self.start + cmath.rect(left, self.heading + math.pi / 2)
        return Edge(start, self.heading, self.length * scale, self.curvature / scale)


def line(start: complex, end: complex) -> Edge:
    return Edge(start, cmath.phase(end - start), abs(end - start))


def wrapped(angle: float) -> float:
    """The same direction, between -π and π."""
    return math.remainder(angle, math.tau)


def advance(heading: Floats, curvature: Floats, along: Floats) -> Points:
    """Where each arc is, `along` mm from its start and relative to it."""
    half_turn = curvature * along / 2 + 1e-30  # keeps sin(x)/x finite on lines
    return np.asarray(along * np.sin(half_turn) / half_turn * np.exp(1j * (heading + half_turn)))


def columns(edges: Sequence[Edge]) -> tuple[Points, Floats, Floats, Floats]:
    """The edges' starts, headings, lengths and curvatures."""
    start, heading, length, curvature = zip(*edges, strict=True)
    return np.array(start, complex), np.array(heading, float), np.array(length, float), np.array(curvature, float)


def flatten(edges: Sequence[Edge], sag_mm: float = 0.005, longest_mm: float = math.inf) -> Points:
    """Points along the edges, both ends included, whose chords stray by at most `sag_mm`."""
    return spread(edges, sag_mm, longest_mm)[0]


def spread(edges: Sequence[Edge], sag_mm: float, longest_mm: float) -> tuple[Points, NDArray[np.int_]]:
    """The points that `flatten` gives, and the index of the edge that each chord stands for."""
    start, heading, length, curvature = columns(edges)
    per_mm = np.maximum(np.sqrt(np.abs(curvature) / (8 * sag_mm)), 1 / longest_mm)
    counts = np.maximum(np.ceil(length * per_mm), 1).astype(int)
    owner = np.repeat(np.arange(len(edges)), counts)
    step = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
    points = start[owner] + advance(heading[owner], curvature[owner], step * (length / counts)[owner])
    return np.append(points, edges[-1].end), owner
