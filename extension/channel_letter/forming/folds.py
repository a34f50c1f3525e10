"""Rounding an outline's corners as the folds round them."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

from ..geometry.edges import Edge, wrapped

_NEARLY_A_CUSP = math.radians(170)


class FoldRadii(NamedTuple):
    """The radius that a fold leaves on the drawn face, where the outline turns left and where it turns right."""

    left_mm: float
    right_mm: float

    def of(self, turn: float) -> float:
        return self.left_mm if turn > 0 else self.right_mm

    def shortening(self, turn: float) -> float:
        """How much less metal there is than drawn side, from the middle of a fold to either side."""
        return self.of(turn) * math.tan(min(abs(turn), 3.1) / 2) - self.between(turn, 0.0)

    def between(self, first: float, second: float) -> float:
        """The metal from the middle of one fold to the middle of another that follows it at once."""
        return (abs(first) + abs(second)) / 2 * (self.left_mm + self.right_mm) / 2


class Fillet(NamedTuple):
    arc: Edge
    back_mm: float  # how much it takes off the side before the corner
    on_mm: float  # and off the side after it


def turn_between(before: Edge, after: Edge) -> float:
    return wrapped(after.heading - before.end_heading)


def fillet(before: Sequence[Edge], after: Sequence[Edge], radii: FoldRadii) -> Fillet | None:
    """The arc tangent to two tangent chains that meet at a corner. It may reach beyond their far ends."""
    last, first = before[-1], after[0]
    turn = turn_between(last, first)
    radius = radii.of(turn)
    setback = radius * math.tan(abs(turn) / 2)
    on_lines = not (last.curvature or first.curvature)
    on_lines = on_lines and (len(before) == 1 or setback < last.length) and (len(after) == 1 or setback < first.length)
    if on_lines or abs(turn) < 1e-3:
        heading = last.end_heading
        arc = Edge(
            first.start - cmath.rect(setback, heading), heading, abs(turn) * radius, math.copysign(1 / radius, turn)
        )
        return Fillet(arc, setback, setback)
    found = _between_curves(before, after, turn, radius)
    if found is None and abs(turn) > _NEARLY_A_CUSP:  # the fit may have tipped a cusp over
        found = _between_curves(before, after, turn - math.copysign(math.tau, turn), radii.of(-turn))
    return found


def _between_curves(before: Sequence[Edge], after: Sequence[Edge], turn: float, radius: float) -> Fillet | None:
    """Newton's method, until the two sides agree on the centre."""
    backward = [edge.reversed() for edge in reversed(before)]
    signed = math.copysign(radius, turn)
    back = on = radius * math.tan(min(abs(turn), _NEARLY_A_CUSP) / 2)
    for _step in range(30):
        (start, back_turn, back_curvature), (end, on_turn, on_curvature) = _walk(backward, back), _walk(after, on)
        back_way = cmath.rect(1, backward[0].heading + back_turn)
        on_way = cmath.rect(1, after[0].heading + on_turn)
        miss = (end + 1j * signed * on_way) - (start - 1j * signed * back_way)
        if abs(miss) < 1e-7:
            folded = turn - back_turn + on_turn
            if min(back, on) < 0 or not 0 < folded * math.copysign(1, turn) <= math.pi:
                return None
            return Fillet(Edge(start, cmath.phase(-back_way), abs(folded) * radius, 1 / signed), back, on)
        back_way *= 1 + signed * back_curvature
        on_way *= 1 - signed * on_curvature
        across = (back_way * on_way.conjugate()).imag
        if abs(across) < 1e-9:
            return None
        back += (miss * on_way.conjugate()).imag / across
        on += (miss * back_way.conjugate()).imag / across
    return None


def _walk(chain: Sequence[Edge], distance: float) -> tuple[complex, float, float]:
    """The place, the turn so far, and the curvature, at a distance along a tangent chain."""
    turned = 0.0
    for edge in chain[:-1]:
        if distance <= edge.length:
            break
        distance, turned = distance - edge.length, turned + edge.turn
    else:
        edge = chain[-1]
    return edge.point(distance), turned + edge.curvature * distance, edge.curvature


def trimmed(chain: Sequence[Edge], lead_mm: float, tail_mm: float) -> list[Edge]:
    finish = sum(edge.length for edge in chain) - tail_mm
    kept, at = [], 0.0
    for edge in chain:
        low, high = max(lead_mm - at, 0.0), min(finish - at, edge.length)
        if high - low > 1e-6:
            kept.append(edge.part(low, high))
        at += edge.length
    return kept
