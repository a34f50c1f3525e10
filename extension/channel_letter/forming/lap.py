"""Development: once round a wall, measured along the neutral axis in the direction that the strip is fed."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from ..geometry.edges import Edge
from ..shop.stock import Stock
from .metal import neutral_shift
from .strip import Arc, Notch
from .wall import Wall


class Span(NamedTuple):
    """A straight, an arc or a fold."""

    from_mm: float
    to_mm: float
    turn: float  # radians, toward the grooved face
    is_fold: bool
    middle: Edge  # the middle of the metal, in the drawing

    @property
    def centre_mm(self) -> float:
        return (self.from_mm + self.to_mm) / 2


@dataclass(frozen=True)
class Lap:
    """Positions count from an arbitrary place, and may run on into the next lap."""

    spans: tuple[Span, ...]
    groove_left: bool

    @property
    def length_mm(self) -> float:
        return self.spans[-1].to_mm

    def span_at(self, at_mm: float) -> Span:
        return self.spans[bisect_right(self.spans, at_mm % self.length_mm, key=lambda span: span.from_mm) - 1]

    def pose(self, at_mm: float) -> tuple[complex, float]:
        """The place and the heading, in the drawing."""
        span = self.span_at(at_mm)
        along = span.middle.length * (at_mm % self.length_mm - span.from_mm) / (span.to_mm - span.from_mm)
        return span.middle.point(along), span.middle.heading + span.middle.curvature * along

    def between(self, from_mm: float, length_mm: float) -> tuple[list[Notch], list[Arc]]:
        """The notches and arcs of a length of strip, its ends included, counted from its start."""
        notches: list[Notch] = []
        arcs: list[Arc] = []
        lap_mm = self.length_mm
        for lap in range(math.floor((from_mm - 1e-6) / lap_mm), math.floor((from_mm + length_mm + 1e-6) / lap_mm) + 1):
            shift = lap * lap_mm - from_mm
            first = bisect_right(self.spans, -shift - 1e-3, key=lambda span: span.to_mm)
            for span in self.spans[
                first : bisect_right(self.spans, length_mm - shift + 1e-3, key=lambda span: span.from_mm)
            ]:
                if span.is_fold:
                    at = span.centre_mm + shift
                    if -1e-6 < at < length_mm + 1e-6:
                        at = 0.0 if at < 1e-6 else length_mm if at > length_mm - 1e-6 else at
                        notches.append(Notch(at, math.degrees(span.turn)))
                elif span.turn:
                    low, high = max(span.from_mm + shift, 0.0), min(span.to_mm + shift, length_mm)
                    radius = (span.to_mm - span.from_mm) / span.turn
                    if high - low < 1e-6:
                        continue
                    if arcs and abs(arcs[-1].to_mm - low) < 1e-6 and math.isclose(arcs[-1].radius_mm, radius):
                        low = arcs.pop().from_mm
                    arcs.append(Arc(low, high, radius))
        return notches, arcs


def develop(wall: Wall, stock: Stock, inward_mm: float, groove_left: bool) -> Lap:
    """`inward_mm` is from the drawn face to the middle of the metal, toward the letter's body."""
    middles = [(edge.offset(inward_mm), index in wall.folds) for index, edge in enumerate(wall.edges)]
    if not groove_left:
        middles = [(edge.reversed(), is_fold) for edge, is_fold in reversed(middles)]
    lengths = [edge.length - abs(edge.turn) * neutral_shift(stock) for edge, _is_fold in middles]
    ends = list(accumulate(lengths, initial=0.0))
    way = 1 if groove_left else -1
    spans = [
        Span(low, high, way * edge.turn, is_fold, edge)
        for low, high, (edge, is_fold) in zip(ends, ends[1:], middles, strict=False)
    ]
    return Lap(tuple(spans), groove_left)
