"""A fitted outline beside its drawing. A position is a distance along the drawing, and may lie in another lap."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .edges import Edge, Floats, Points, advance, columns, wrapped
from .stretch import Stretch

HAIR_MM = 1e-6  # a position this far from a corner is on one side of it


class Leg(NamedTuple):
    """An edge, and what it stands for."""

    edge: Edge
    from_mm: float
    to_mm: float
    at_corner: bool  # it starts at a drawn corner
    is_chord: bool  # one segment of a drawn curve, which was too tight or too rough to fit


class Patch(NamedTuple):
    """Edges that take the place of a part of a course. They leave it and join it along its tangent."""

    from_mm: float
    to_mm: float
    edges: list[Edge]
    error_mm: float


class Course:
    def __init__(self, legs: Sequence[Leg], drawn: Stretch) -> None:
        self.legs, self.drawing, self.lap_mm = legs, drawn, drawn.length
        self.starts_mm = [leg.from_mm for leg in legs]
        self.kinks = [wrapped(leg.edge.heading - last.edge.end_heading) for last, leg in pairwise([legs[-1], *legs])]
        self._columns = columns([leg.edge for leg in legs])
        self._bounds = np.array([*self.starts_mm, self.lap_mm])
        self._scales = self._columns[2] / np.maximum(np.diff(self._bounds), 1e-12)
        # The tangent of a curve turns evenly from the middle of one chord to the middle of the next.
        knots, heading = [], legs[0].edge.heading - self.kinks[0]
        for leg, following, kink in zip(legs, [*legs[1:], legs[0]], self.kinks, strict=True):
            heading += kink
            inset = min(HAIR_MM / 2, (leg.to_mm - leg.from_mm) / 4)
            if leg.at_corner or not leg.is_chord:
                knots.append((leg.from_mm + inset, heading))
            if leg.is_chord:
                knots.append(((leg.from_mm + leg.to_mm) / 2, heading))
            heading += leg.edge.turn
            if following.at_corner or not leg.is_chord:
                knots.append((leg.to_mm - inset, heading))
        self._turn = math.tau * round((heading - legs[0].edge.heading + self.kinks[0]) / math.tau)
        first, last = knots[0], knots[-1]
        knots = [(last[0] - self.lap_mm, last[1] - self._turn), *knots, (first[0] + self.lap_mm, first[1] + self._turn)]
        self._knots, self._headings = np.array(knots).T.copy()

    def drawn(self, at: Floats) -> Points:
        return np.asarray(np.interp(at % self.lap_mm, self.drawing.along, self.drawing.points))

    def points(self, at: Floats) -> Points:
        at = at % self.lap_mm
        owner = self._bounds[1:-1].searchsorted(at, side="right")
        start, heading, _length, curvature = self._columns
        into = (at - self._bounds[owner]) * self._scales[owner]
        return np.asarray(start[owner] + advance(heading[owner], curvature[owner], into))

    def headings(self, at: Floats) -> Floats:
        """With no jumps of a whole turn."""
        laps, at = np.divmod(at, self.lap_mm)
        return np.asarray(np.interp(at, self._knots, self._headings) + laps * self._turn)

    def between(self, from_mm: float, to_mm: float) -> Iterator[tuple[int, float, float]]:
        """The index of each leg that reaches in between two positions, and where it starts and ends."""
        lap = math.floor(from_mm / self.lap_mm)
        index = max(bisect_right(self.starts_mm, from_mm - lap * self.lap_mm) - 1, 0)
        while (low := self.starts_mm[index] + lap * self.lap_mm) < to_mm - HAIR_MM / 10:
            high = self.legs[index].to_mm + lap * self.lap_mm
            if high > from_mm + HAIR_MM / 10:
                yield index, low, high
            more, index = divmod(index + 1, len(self.legs))
            lap += more

    def edges(self, from_mm: float, to_mm: float) -> list[Edge]:
        found = []
        for index, low, high in self.between(from_mm, to_mm):
            edge = self.legs[index].edge
            scale = edge.length / (high - low)
            found.append(edge.part((max(from_mm, low) - low) * scale, (min(to_mm, high) - low) * scale))
        return found

    def patched(self, patches: Sequence[Patch]) -> list[Edge]:
        """Once round. The patches are in order, and do not overlap."""
        if not patches:
            return [leg.edge for leg in self.legs]
        ends = [patch.from_mm for patch in patches[1:]] + [patches[0].from_mm + self.lap_mm]
        edges = []
        for patch, end in zip(patches, ends, strict=True):
            edges += patch.edges + self.edges(patch.to_mm, end)
        return [edge for edge in edges if edge.length > 10 * HAIR_MM]
