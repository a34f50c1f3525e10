"""A fitted outline beside its drawing. A position is a distance along the drawing, and may lie in another lap."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ..edges import Edge, Floats, Points, advance, columns, wrapped
from .stretch import Stretch

TANGENT = 1e-5  # radians: a joint that turns by less is smooth
HAIR_MM = 1e-6  # a position this far from a corner is on one side of it


class Leg(NamedTuple):
    """An edge, and what it stands for."""

    edge: Edge
    from_mm: float
    to_mm: float
    at_corner: bool  # it starts at a drawn corner
    is_chord: bool  # one segment of a drawn curve, which was too tight or too rough to fit
    is_kept: bool = False  # its start must stay a joint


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
        self._bounds = np.array([*self.starts_mm, legs[-1].to_mm])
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

    def _in_lap(self, at: Floats) -> tuple[Floats, Floats]:
        laps, rest = np.divmod(at - self.starts_mm[0], self.lap_mm)
        return laps, rest + self.starts_mm[0]

    def drawn(self, at: Floats) -> Points:
        return np.asarray(np.interp(at % self.lap_mm, self.drawing.along, self.drawing.points))

    def points(self, at: Floats) -> Points:
        at = self._in_lap(at)[1]
        owner = self._bounds[1:-1].searchsorted(at, side="right")
        start, heading, _length, curvature = self._columns
        into = (at - self._bounds[owner]) * self._scales[owner]
        return np.asarray(start[owner] + advance(heading[owner], curvature[owner], into))

    def curvatures(self, at: Floats) -> Floats:
        return self._columns[3][self._bounds[1:-1].searchsorted(self._in_lap(at)[1], side="right")]

    def headings(self, at: Floats) -> Floats:
        """With no jumps of a whole turn."""
        laps, at = self._in_lap(at)
        return np.asarray(np.interp(at, self._knots, self._headings) + laps * self._turn)

    def between(self, from_mm: float, to_mm: float) -> Iterator[tuple[int, float, float]]:
        """The index of each leg that reaches in between two positions, and where it starts and ends."""
        lap = math.floor((from_mm - self.starts_mm[0]) / self.lap_mm)
        index = max(bisect_right(self.starts_mm, from_mm - lap * self.lap_mm) - 1, 0)
        while (low := self.starts_mm[index] + lap * self.lap_mm) < to_mm - HAIR_MM / 10:
            high = self.legs[index].to_mm + lap * self.lap_mm
            if high > from_mm + HAIR_MM / 10:
                yield index, low, high
            more, index = divmod(index + 1, len(self.legs))
            lap += more

    def legs_between(self, from_mm: float, to_mm: float) -> Iterator[Leg]:
        for index, low, high in self.between(from_mm, to_mm):
            leg, begin, finish = self.legs[index], max(from_mm, low), min(to_mm, high)
            scale = leg.edge.length / (high - low)
            yield Leg(leg.edge.part((begin - low) * scale, (finish - low) * scale), begin, finish, False, leg.is_chord)

    def patched(self, patches: Sequence[Patch], kept: Sequence[complex] = ()) -> "Course":
        """The patches are in order, and do not overlap. Lines that continue each other become one, except at `kept`."""
        legs = [] if patches else list(self.legs)
        for patch, following in zip(patches, [*patches[1:], None], strict=False):
            end = following.from_mm if following else patches[0].from_mm + self.lap_mm
            legs += laid_along(patch.edges, patch.from_mm, patch.to_mm)
            legs += self.legs_between(patch.to_mm, end)
        joined: list[Leg] = []
        for leg in (leg for leg in legs if leg.edge.length > 10 * HAIR_MM):
            is_kept = any(abs(leg.edge.start - place) < 0.05 for place in kept)
            leg = leg._replace(from_mm=joined[-1].to_mm if joined else legs[0].from_mm, is_kept=is_kept)
            joined.append(_as_one(joined.pop(), leg) if joined and _continues(joined[-1], leg) else leg)
        joined[-1] = joined[-1]._replace(to_mm=legs[0].from_mm + self.lap_mm)
        if len(joined) > 1 and _continues(joined[-1], joined[0]):
            first = joined.pop(0)
            joined[-1] = _as_one(joined[-1], first._replace(to_mm=first.to_mm + self.lap_mm))
        return Course(joined, self.drawing)


def laid_along(edges: Sequence[Edge], from_mm: float, to_mm: float) -> list[Leg]:
    """Each edge stands for its share of the drawing between two positions."""
    scale = (to_mm - from_mm) / max(sum(edge.length for edge in edges), HAIR_MM)
    bounds = [*accumulate((edge.length * scale for edge in edges[:-1]), initial=from_mm), to_mm]
    return [Leg(edge, low, high, False, False) for edge, (low, high) in zip(edges, pairwise(bounds), strict=True)]


def _continues(one: Leg, other: Leg) -> bool:
    is_straight = one.edge.curvature == other.edge.curvature == 0
    return is_straight and not other.is_kept and abs(wrapped(other.edge.heading - one.edge.heading)) < TANGENT


def _as_one(one: Leg, other: Leg) -> Leg:
    return one._replace(edge=one.edge._replace(length=one.edge.length + other.edge.length), to_mm=other.to_mm)
