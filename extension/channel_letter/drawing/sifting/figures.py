"""A closed loop as the eye takes it: a box, a disc, a blob or a letter."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...geometry.distance import to_segments
from ...geometry.edges import Floats, Points
from ...geometry.loops import area, bounds, perimeter, steps
from ..artwork import Box, Name, Shape

_COMPASS = np.exp(-2j * np.pi * np.arange(48) / 48)


@dataclass(eq=False)
class Figure:
    points: Points
    shapes: tuple[Shape, ...]  # what it was made from
    is_wire: bool = False  # unfilled; otherwise it is an edge of what is filled
    children: list["Figure"] = field(default_factory=list)  # those that lie directly within it

    @cached_property
    def signed_area(self) -> float:
        return area(self.points)

    @property
    def area(self) -> float:
        return abs(self.signed_area)

    @cached_property
    def perimeter(self) -> float:
        return perimeter(self.points)

    @cached_property
    def box(self) -> Box:
        return Box(*bounds(self.points))

    @cached_property
    def solidity(self) -> float:
        """The share of its convex hull that it fills."""
        relative = self.points[:: 1 + len(self.points) // 20_000] - self.points[0]
        hull = relative[(relative[:, None] * _COMPASS).real.argmax(axis=0)]
        return self.area / max(area(hull), 1e-12)

    @cached_property
    def squareness(self) -> float:
        """The share that it fills of the rectangle along its longest side."""
        sides = steps(self.points)
        turned = Box(*bounds(self.points * np.exp(-1j * np.angle(sides[np.abs(sides).argmax()]))))
        return self.area / max(turned.area, 1e-12)

    @property
    def is_convex(self) -> bool:
        return self.solidity > 0.97

    @property
    def is_box(self) -> bool:
        """Its corners may be rounded."""
        return self.squareness > 0.93 and self.solidity > 0.99

    @property
    def is_rectangle(self) -> bool:
        return self.squareness > 0.998

    @property
    def is_round(self) -> bool:
        return 4 * math.pi * self.area > 0.965 * self.perimeter**2

    @property
    def is_letter_like(self) -> bool:
        """It has bays or counters, which a box, a disc and most counters lack."""
        return bool(self.children) or self.solidity < 0.9

    @property
    def is_body(self) -> bool:
        """The outer edge of something filled."""
        return not self.is_wire and self.signed_area > 0

    @property
    def is_meant(self) -> bool:
        return any(shape.meant for shape in self.shapes)

    @property
    def name(self) -> Name:
        return self.shapes[0].name if self.shapes else Name()

    @property
    def labels(self) -> str:
        """Its own name and its layer's."""
        return " ".join(f"{shape.name.title} {shape.layer}" for shape in self.shapes[:1]).replace("_", " ")

    @property
    def colour(self) -> str | None:
        shape = self.shapes[0]
        return shape.stroke.colour if shape.stroke and (self.is_wire or not shape.fill) else shape.fill

    @property
    def pen(self) -> tuple[str, str | None]:
        return self.shapes[0].layer, self.colour

    def family(self) -> Iterator["Figure"]:
        """Itself, and all that lies within it."""
        waiting = [self]
        while waiting:
            yield (figure := waiting.pop())
            waiting += figure.children

    def distances(self, points: Points) -> Floats:
        """From each of a few points to its edge."""
        return np.asarray(to_segments(points[:, None], self.points, steps(self.points)).min(axis=1))

    def spots(self) -> Points:
        """A few of its points, from all round it."""
        return self.points[:: 1 + len(self.points) // 16]

    def gap_to(self, inner: "Figure") -> float:
        """The mean width of the band between it and one within it."""
        return 2 * (self.area - inner.area) / (self.perimeter + inner.perimeter)


def box_round(boxes: Iterable[Box]) -> Box:
    return Box(*bounds(np.array(list(boxes), complex).ravel()))
