"""Mounting holes, studs and the wire hole: spread over the letter, near the middle of a stroke.

They are placed before the light, and know nothing of it but the room that modules usually take. They lie on a
grid, and their merits are rounded, so that the last digits of a drawing's coordinates cannot move them.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..geometry.edges import Floats, Points
from ..geometry.loops import Flags, bounds, cross
from .back_shape import BackShape, raster, to_rectangles
from .drains import MOST_STANDING_MM, pools
from .nearby import batches, nearest
from .part import Hole, Seat

EDGE_MM = 12.7  # from a mounting hole's rim to the back's edge, where the stroke allows
LEAST_EDGE_MM = 2.0
PERIMETER_MM = 508.0  # for each mounting hole
AREA_MM2 = 52_300.0
ROOM_MM = (2.0, 5.0)  # round a hole: the least, and enough for a nut or a grommet
_FACETS_MM = 0.5  # by which a wall, and so its back, may lie inside the drawing
_SPACER_MM = 15.0  # between two holes, for what stands behind them
_SPREAD = 0.35  # of the letter's size: its mounting holes should reach at least so far apart
_DEEP_MM = 45.0  # any place this far from the edge is as good as the middle
_LANE_MM = 11.5  # to each side of a stroke's middle: left for modules and their wire, where the stroke allows
_SEATS = (27.5 + 10.5j, 13 + 10j)  # half the room that a large and a small module take
_DEEP_LETTER_MM = 60.0  # from this depth on, modules are usually large
_SEAT_GAP = 3.4  # half lengths, between two seats
_MOST_SEATS = 30
_PARALLEL = math.radians(145)
_MERITS = 32


class Wanted(NamedTuple):
    how_many: int
    mounting: Hole  # the kind and size of each
    wire: Hole | None  # None for a letter with no inside
    band: tuple[float, float] | None  # the heights between which all must lie
    depth_mm: float  # of the letter


class Holes(NamedTuple):
    holes: list[Hole]
    seats: list[Seat]  # kept free for modules


def holes_wanted(perimeter_mm: float, area_mm2: float) -> int:
    return max(2, math.ceil(perimeter_mm / PERIMETER_MM), math.ceil(area_mm2 / AREA_MM2))


def place_holes(shape: BackShape, drains: Sequence[Hole], wanted: Wanted) -> Holes:
    """With seats for the largest module that leaves room for them all. There may be fewer than are wanted."""
    if not shape.loops or not len((sites := _Sites(shape, wanted)).places):
        return Holes([], [])
    for half in _SEATS[wanted.depth_mm < _DEEP_LETTER_MM :] if wanted.wire else ():
        if (seats := sites.seats(half, drains)) and len(holes := sites.holes(drains, seats)) > wanted.how_many:
            return Holes(holes, seats)
    return Holes(sites.holes(drains, []), [])


class _Sites:
    """The places on a back at which a hole might go."""

    def __init__(self, shape: BackShape, wanted: Wanted) -> None:
        self.shape, self.wanted = shape, wanted
        # Fine enough for a thin stroke, in steps so that one size serves many shapes.
        self.cell_mm = float(np.clip(2 ** (round(2 * math.log2(shape.stroke_mm / 12)) / 2), 0.5, 64))
        self.cell_mm = max(self.cell_mm, 2.0 ** math.ceil(math.log2(shape.size_mm / 1500)))
        places = raster(shape.loops, self.cell_mm).points
        depths = shape.clearance(places) - _FACETS_MM if len(places) else np.zeros(0)
        self.places, self.depths = places[depths > LEAST_EDGE_MM], depths[depths > LEAST_EDGE_MM]
        half_widths, self.asides, self.headings = _across_the_stroke(shape, self.places)
        self.half_widths = np.maximum(half_widths - _FACETS_MM, self.depths)
        self.middle = sum(bounds(shape.starts)) / 2
        # Of two sites that are just as good, the higher wins, and then the one to the left.
        self.favour = 1 + 1e-6 * ((self.places - self.middle) * (-0.37 - 1j)).real / shape.size_mm
        self.dry = _is_dry(shape, self.places, wanted.wire) if wanted.wire else np.ones(len(self.places), bool)

    def seats(self, half: complex, drains: Sequence[Hole]) -> list[Seat]:
        """One as deep in the letter as there is room, and more in the widest parts of strokes that have no lane."""
        worth = np.floor(self.depths / 2) - np.abs(self.places - self.middle) / self.shape.size_mm + self.favour
        best = np.argsort(-worth)
        best = best[self.depths[best] > half.imag - 1]
        turns = np.exp(1j * np.radians([0, 90, 45, 135, 22.5, 67.5, 112.5, 157.5]))
        narrow = best[(self.half_widths[best] < _LANE_MM + EDGE_MM + 8) & (self.asides[best] < self.cell_mm)][:400]
        centres = np.append(np.repeat(self.places[best[:40]], len(turns)), self.places[narrow])
        headings = np.append(np.tile(turns, len(best[:40])), self.headings[narrow])
        fits = self.shape.has_room(centres, headings, half)
        for drain in drains:
            fits &= to_rectangles(np.array(drain.centre), centres, headings, half) > drain.diameter_mm / 2 + ROOM_MM[0]
        found: list[Seat] = []
        while fits.any() and len(found) < _MOST_SEATS:
            found.append(Seat(complex(centres[fits.argmax()]), complex(headings[fits.argmax()]), half))
            fits &= np.abs(centres - found[-1].centre) > _SEAT_GAP * half.real
        return found

    def holes(self, drains: Sequence[Hole], seats: Sequence[Seat]) -> list[Hole]:
        """The mounting holes and then the wire hole, or the wire hole first if it would have no room."""
        mounting = self._mounting_holes(drains, seats, EDGE_MM + 1)
        if not self.wanted.wire:
            return mounting
        if not (wire := self._wire_hole(self.wanted.wire, [*drains, *mounting], seats)):
            wire = self._wire_hole(self.wanted.wire, drains, seats)
            mounting = self._mounting_holes([*drains, *wire], seats, EDGE_MM + 1)
        return [*mounting, *wire]

    def _merits(self, hole: Hole, others: Sequence[Hole], seats: Sequence[Seat], edge_mm: float) -> Floats:
        """From 1 for a perfect site down to 0 for an impossible one."""
        radius_mm, to_hole = hole.diameter_mm / 2, np.full(len(self.places), np.inf)
        for size_mm in {other.diameter_mm for other in others}:
            centres = np.array([other.centre for other in others if other.diameter_mm == size_mm])
            to_hole = np.minimum(to_hole, nearest(self.places, centres, 50.0) - size_mm / 2 - radius_mm)
        to_seats = [to_rectangles(self.places, *seat) - radius_mm for seat in seats]
        spare = np.min([to_hole, *to_seats[:1]], axis=0)  # the first seat is kept at any cost
        rim, lane_mm = self.depths - radius_mm, _LANE_MM + radius_mm if self.wanted.wire else 0.0
        has_lane = self.half_widths - lane_mm - self.cell_mm / 2 > max(edge_mm, LEAST_EDGE_MM) + radius_mm
        best_mm = np.minimum(self.half_widths - lane_mm * has_lane - self.cell_mm / 2, _DEEP_MM)
        central = np.minimum(self.depths / np.maximum(best_mm, 1), 1) ** 3
        merit = np.round(_MERITS * (0.15 + 0.85 * central)) / _MERITS * self.favour
        merit *= np.where(has_lane & (self.asides < lane_mm), 0.4, 1)
        merit *= np.where(spare < ROOM_MM[1], 0.6, 1) * np.where(rim < edge_mm, 0.1, 1)
        merit *= np.where(to_hole < _SPACER_MM, 0.4, 1)
        merit *= np.where(np.min([to_hole, *to_seats], axis=0) < ROOM_MM[0], 0.03, 1)
        if band := self.wanted.band:
            margin_mm = radius_mm + min(EDGE_MM, (band[1] - band[0]) / 8)
            merit *= (self.places.imag > band[0] + margin_mm) & (self.places.imag < band[1] - margin_mm)
        return np.asarray(merit * (rim >= LEAST_EDGE_MM) * (spare >= ROOM_MM[0]))

    def _wire_hole(self, hole: Hole, others: Sequence[Hole], seats: Sequence[Seat]) -> list[Hole]:
        """Near the letter's middle, in a stroke that is wide enough for light."""
        score = self._merits(hole, others, seats, 2 * LEAST_EDGE_MM) * self.dry
        score *= np.where(self.half_widths < _SEATS[0].imag, 0.1, 1)
        score /= np.abs(self.places - self.middle) + self.shape.size_mm / 4
        return [hole._replace(centre=complex(self.places[score.argmax()]))] if score.any() else []

    def _mounting_holes(self, others: Sequence[Hole], seats: Sequence[Seat], edge_mm: float) -> list[Hole]:
        """Each as far as it can be from the rest. The first is chosen again once it has one to be far from."""
        hole, chosen = self.wanted.mounting, list[complex]()
        merit = self._merits(hole, others, seats, edge_mm)
        places, merit = self.places[merit > 0], merit[merit > 0]
        least_mm = hole.diameter_mm + ROOM_MM[0]
        apart = np.abs(places - self.middle) + 2 * least_mm
        for turn in range(self.wanted.how_many + 1):
            score = merit * apart**2 * (apart >= least_mm)
            if not score.any():
                break
            place = complex(places[score.argmax()])
            chosen = [*chosen[turn == 1 :], place]
            apart = np.abs(places - place) if turn < 2 else np.minimum(apart, np.abs(places - place))
        if edge_mm and chosen and _size_mm(np.array(chosen)) < _SPREAD * _size_mm(places):
            return self._mounting_holes(
                others, seats, 0.0
            )  # a hole near the edge is better than a letter that can turn
        return [hole._replace(centre=place) for place in chosen]


def _size_mm(points: Points) -> float:
    return math.hypot(np.ptp(points.real), np.ptp(points.imag))


def _across_the_stroke(shape: BackShape, places: Points) -> tuple[Floats, Floats, Points]:
    """At each place: the stroke's half width, the distance from its middle line, and that line's rounded heading."""
    middles, some = shape.middles, slice(None, None, max(len(shape.middles.radii) // 200, 1))
    centres, radii = middles.centres[some].astype(np.complex64), middles.radii[some].astype(np.float32)
    worth = radii * np.where(middles.facing[some] > _PARALLEL, 1, 0.5).astype(np.float32)
    near, widths, discs = places.astype(np.complex64), [], []
    for at in batches(len(places), len(radii)):
        xs, ys = near.real[at, None] - centres.real, near.imag[at, None] - centres.imag
        apart = np.sqrt(xs * xs + ys * ys)
        widths.append((radii * (apart < radii)).max(axis=1))
        discs.append((worth - apart / 2).argmax(axis=1))
    disc = np.concatenate(discs)
    asides = np.abs(cross(middles.headings[some][disc], places - middles.centres[some][disc]))
    return (
        np.concatenate(widths).astype(float),
        asides,
        np.exp(1j * np.round(np.angle(middles.headings[some][disc]) * 8) / 8),
    )


def _is_dry(shape: BackShape, places: Points, wire: Hole) -> Flags:
    """Whether a hole at each place is above the water that may stand below a drain. A dot has less room for that."""
    dry = np.ones(len(places), bool)
    depth_mm = min(MOST_STANDING_MM, float(np.ptp(shape.starts.imag)) / 3) + wire.diameter_mm / 2
    for pool in pools(shape.loops, ROOM_MM[0]):
        above_mm = places.imag - pool.floor.imag
        dry &= ~((above_mm > 0) & (above_mm < depth_mm))
    return dry
