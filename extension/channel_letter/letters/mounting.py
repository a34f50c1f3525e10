"""Mounting holes and the wire hole: near the middle of a stroke, and clear of all else on the back."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..geometry.edges import Floats, Points
from .back_shape import BackShape, batches, one_in_each
from .lighting.placing import to_rectangles
from .part import Hole

EDGE_MM = 12.7  # from a mounting hole's rim to the back's edge, where the stroke allows
LEAST_EDGE_MM = 2.0
PERIMETER_MM = 508.0  # for each mounting hole
AREA_MM2 = 52_300.0
_ROOM_MM = (2.0, 5.0)  # round a hole: the least, and enough for a nut or a grommet
_SPACER_MM = 15.0  # between two holes, for what stands behind them
_SPREAD = 0.35  # of the letter's size: its mounting holes should reach at least so far apart
_WIDEST_MM = 60.0  # any place this far from the edge is as good as the middle


class Modules(NamedTuple):
    centres: Points
    headings: Points
    half: complex


class Holes(NamedTuple):
    holes: list[Hole]
    near_edge: list[complex]
    missing: bool


def holes_wanted(perimeter_mm: float, area_mm2: float) -> int:
    return max(2, math.ceil(perimeter_mm / PERIMETER_MM), math.ceil(area_mm2 / AREA_MM2))


def place_holes(
    shape: BackShape, drains: Sequence[Hole], modules: Modules | None, count: int, mounting_mm: float, wire_mm: float
) -> Holes:
    """Places the mounting holes and then the wire hole, or the wire hole first if it would have no room."""
    places, depths, central = _sites(shape)
    if not len(places):
        return Holes([], [], True)
    beside = np.full(len(places), np.inf)
    if modules:
        for at in batches(len(places), len(modules.centres)):
            beside[at] = to_rectangles(places[at, None], *modules).min(axis=1)
    middle = complex(np.average(places, weights=depths))

    def merits(others: Sequence[Hole], diameter_mm: float, edge_mm: float) -> Floats:
        """From 1 for a perfect site down to 0 for an impossible one."""
        centres = np.array([hole.centre for hole in others], complex)
        room = np.abs(places[:, None] - centres) - [hole.diameter_mm / 2 for hole in others]
        to_hole = room.min(axis=1, initial=np.inf) - diameter_mm / 2
        spare = np.minimum(beside - diameter_mm / 2, to_hole)
        rim = depths - diameter_mm / 2
        merit = (0.25 + 0.75 * central) * np.where(spare < _ROOM_MM[1], 0.6, 1) * np.where(rim < edge_mm, 0.1, 1)
        merit *= np.where(to_hole < _SPACER_MM, 0.4, 1)
        return np.asarray(merit * (rim >= LEAST_EDGE_MM) * (spare >= _ROOM_MM[0]))

    def wire_hole(others: Sequence[Hole]) -> list[Hole]:
        """A place by the first module, on its side of any gap in the letter."""
        feed, merit = modules.centres[0] if modules else middle, merits(others, wire_mm, 2 * LEAST_EDGE_MM)
        best = places[np.argsort(-merit / (np.abs(places - feed) + 40))[: min(np.count_nonzero(merit), 60)]]
        first = int(shape.has_clear_line(best, np.array(feed)).argmax()) if modules and len(best) else 0
        return [Hole("wire", complex(place), wire_mm) for place in best[first : first + 1]]

    def mounting_holes(others: Sequence[Hole], edge_mm: float = EDGE_MM) -> list[Hole]:
        """Each as far as it can be from the rest. The first is chosen again once it has one to be far from."""
        merit, chosen = merits(others, mounting_mm, edge_mm), list[Hole]()
        apart = np.abs(places - middle) + 2 * mounting_mm + _ROOM_MM[0]
        for turn in range(count + 1):
            score = merit * apart**2 * (apart >= mounting_mm + _ROOM_MM[0])
            if not score.any():
                break
            place = complex(places[score.argmax()])
            chosen = [*chosen[turn == 1 :], Hole("mounting", place, mounting_mm)]
            apart = np.abs(places - place) if turn < 2 else np.minimum(apart, np.abs(places - place))
        if edge_mm and chosen and _size_mm(np.array([hole.centre for hole in chosen])) < _SPREAD * _size_mm(places):
            return mounting_holes(others, 0.0)  # a hole near the edge is better than a letter that can turn
        return chosen

    mounting = mounting_holes(drains)
    if not (wire := wire_hole([*drains, *mounting])):
        wire = wire_hole(drains)
        mounting = mounting_holes([*drains, *wire])
    centres = np.array([hole.centre for hole in mounting], complex)
    near_edge = centres[shape.clearance(centres) - mounting_mm / 2 < EDGE_MM].tolist() if mounting else []
    return Holes([*mounting, *wire], near_edge, len(mounting) < count or not wire)


def _size_mm(points: Points) -> float:
    return math.hypot(np.ptp(points.real), np.ptp(points.imag))


def _sites(shape: BackShape) -> tuple[Points, Floats, Floats]:
    """Places on the back; how far each is from the edge; and how central, from 0 at the edge to 1 in the middle."""
    middles = shape.middles
    shares = np.array([0.0, 0.2, 0.4, 0.6, 0.8])[:, None]
    places = (middles.centres - middles.normals * middles.radii * shares).ravel()
    places = places[(middles.radii * (1 - shares)).ravel() > LEAST_EDGE_MM]
    places = places[one_in_each(places, max(math.sqrt(shape.area_mm2) / 40, 2.0))]
    depths = shape.clearance(places)
    largest = np.argsort(-middles.radii)
    discs = largest[one_in_each(middles.centres[largest], max(middles.radii.max() / 4, 8.0))]
    radii = middles.radii[discs]
    half_widths = np.concatenate(
        [
            (radii * (np.abs(places[at, None] - middles.centres[discs]) < radii)).max(axis=1)
            for at in batches(len(places), len(discs))
        ]
    )
    return places, depths, np.minimum(depths / np.clip(half_widths, 1, _WIDEST_MM), 1) ** 2
