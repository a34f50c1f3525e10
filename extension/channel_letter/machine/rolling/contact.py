"""Where a pin must stand to touch a strip of a given shape.

The strip leaves the slot's mouth at the origin, along +x, and is cut into short cells. Each column of an array is a
strip of its own, and row 0 is the cell at the slot. The pin pushes from below, toward +y. For the other pin,
mirror the strip.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .law import Floats, moment_leaving

CELLS_IN_SPAN = 12
CELLS = 20  # inside a tight curve the pin touches well beyond the span
_SUMS = np.tril(np.ones((CELLS, CELLS)))
_TO_MIDDLES = _SUMS - np.eye(CELLS) / 2
STRAIGHT_SHARES = np.maximum(1 - np.arange(CELLS) / CELLS_IN_SPAN, 0.0)[:, None]


@dataclass(frozen=True)
class Head:
    """The head with a strip in it. For a fit, a field may be an array with a value for each column."""

    span_mm: Floats | float  # from the slot's mouth to the pin's middle, at first touch
    orbit_mm: float
    reach_mm: Floats | float  # from the pin's middle to the strip's
    give_mm: Floats | float  # the slot is no rigid clamp: the strip flexes in it as this much more length would
    yield_curvature: Floats | float
    hardening: Floats | float
    rounding: Floats | float

    @property
    def cell_mm(self) -> Floats | float:
        return self.span_mm / CELLS_IN_SPAN


class Contact(NamedTuple):
    push_deg: Floats  # beyond the pin's first touch on straight strip
    shares: Floats  # of the slot's moment, at the near edge of each cell
    levers_deg: Floats  # how far the pin follows when a cell's curvature grows by one of first yield
    spring_deg: Floats  # and when the moment at the slot grows by one of first yield, elastically


def touch(head: Head, kept: Floats, moments: Floats, shares: Floats) -> Contact:
    """`kept` is each cell's free curvature, in units of first yield. The load adds its elastic part to that."""
    cell = head.cell_mm
    middles = np.maximum(shares - 0.5 / CELLS_IN_SPAN, 0.0)
    turns = (kept + moments * middles) * (head.yield_curvature * cell)
    headings = _TO_MIDDLES @ turns + moments * (head.yield_curvature * head.give_mm)
    # Single precision is ample for a direction, and several times quicker.
    cos, sin = np.cos(headings, dtype=np.float32), np.sin(headings, dtype=np.float32)
    xs, ys = (_TO_MIDDLES @ cos) * cell, (_TO_MIDDLES @ sin) * cell

    # The pin's middle lies where the line that runs beside the strip crosses the orbit.
    at_touch = np.arcsin(head.reach_mm / head.orbit_mm)
    pivot = head.span_mm - head.orbit_mm * np.cos(at_touch)
    out, up = xs + head.reach_mm * sin - pivot, ys - head.reach_mm * cos
    beyond = np.sqrt(out * out + up * up) - head.orbit_mm
    crossed = beyond[1:] > 0
    crossed[-1] = True
    before = crossed.argmax(axis=0) * turns.shape[1] + np.arange(turns.shape[1])
    after = before + turns.shape[1]
    inside = beyond.take(before)
    part = np.minimum(inside / np.minimum(inside - beyond.take(after), -1e-6), 2.0)
    out, up, heading = (row.take(before) + part * (row.take(after) - row.take(before)) for row in (out, up, headings))
    swing = np.arctan2(up, out)

    along, across = np.cos(heading), np.sin(heading)
    levers = np.maximum(((out + pivot) - xs) * along + (up - ys) * across, 0.0)
    whole = np.maximum((out + pivot) * along + up * across, cell)
    shares = np.maximum(((out + pivot) - xs + cos * (cell / 2)) * along + (up - ys + sin * (cell / 2)) * across, 0.0)
    shares[before // turns.shape[1] + 1 < np.arange(CELLS)[:, None]] = 0.0  # a curl may swing back past the pin
    deg_per_mm = np.degrees(head.yield_curvature / head.orbit_mm) / np.maximum(np.cos(swing - heading), 0.2)
    levers *= deg_per_mm * cell
    spring = (levers * middles).sum(axis=0) + deg_per_mm * whole * head.give_mm
    shares = np.minimum(shares / whole, 1.0)
    shares[0], levers[0] = 1.0, np.maximum(levers[0], deg_per_mm * cell * cell)
    return Contact(np.degrees(swing + at_touch), shares, levers, spring)


def steady_push_deg(head: Head, curvatures: Floats) -> Floats:
    """The push that rolls a long arc of each of these curvatures, which are in 1/mm."""
    kept = np.broadcast_to(curvatures / head.yield_curvature, (CELLS, len(curvatures)))
    moments = moment_leaving(kept[0], head.hardening, head.rounding)
    contact = touch(head, kept, moments, STRAIGHT_SHARES)
    for _round in range(2):
        contact = touch(head, kept, moments, contact.shares)
    return contact.push_deg
