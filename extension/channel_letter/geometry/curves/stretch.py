"""A part of an outline with no corner in it."""

import math
from typing import NamedTuple

from ..edges import Floats, Points
from ..loops import Flags


class Stretch(NamedTuple):
    points: Points
    along: Floats  # each point's distance from some earlier place
    headings: Floats  # of each segment, with no jumps of a whole turn
    straight: Flags  # for each segment

    @property
    def length(self) -> float:
        return float(self.along[-1] - self.along[0])

    def between(self, first: int, last: int) -> "Stretch":
        nodes, segments = slice(first, last + 1), slice(first, last)
        return Stretch(self.points[nodes], self.along[nodes], self.headings[segments], self.straight[segments])

    def reversed(self) -> "Stretch":
        return Stretch(self.points[::-1], -self.along[::-1], self.headings[::-1] + math.pi, self.straight[::-1])

    def tangent(self, node: int) -> float:
        """The heading of the curve at a node: exact on a circle, and beside a straight."""
        count = len(self.headings)
        if node < count and (self.straight[node] or count == 1):
            return float(self.headings[node])
        if node and (self.straight[node - 1] or count == 1):
            return float(self.headings[node - 1])
        left = min(max(node - 1, 0), count - 2)
        first, second, third = self.along[left : left + 3].tolist()
        share = (2 * self.along[node] - first - second) / (third - first)
        return float(self.headings[left] + share * (self.headings[left + 1] - self.headings[left]))
