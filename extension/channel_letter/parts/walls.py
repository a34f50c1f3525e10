"""Each piece as it is meant to be formed. Parts and templates rest on this, and not on what the head makes of it."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..forming.metal import fold_allowance, neutral_shift
from ..forming.strip import Piece, Strip
from ..geometry.edges import Edge, Points, flatten
from ..job import Job
from ..shop.stock import Stock

SAG_MM = 0.002


@dataclass(frozen=True)
class Wall:
    """The middle of one piece's metal. Positions are those of its strip: on the neutral axis, from the leading end."""

    number: int  # as in the program
    strip: Strip
    piece: Piece
    edges: tuple[Edge, ...]  # with the overlap
    stations_mm: tuple[float, ...]  # where each edge starts, and the last one ends

    @property
    def joint_mm(self) -> float:
        """Where the overlap begins."""
        return self.piece.length_mm - self.piece.overlap_mm

    @property
    def showing(self) -> list[Edge]:
        return self.between(0.0, self.joint_mm)

    @property
    def tab(self) -> list[Edge]:
        return self.between(self.joint_mm, self.piece.length_mm)

    def between(self, from_mm: float, to_mm: float) -> list[Edge]:
        edges = []
        for edge, (low, high) in zip(self.edges, pairwise(self.stations_mm), strict=True):
            begin, finish = max(from_mm, low), min(to_mm, high)
            if finish - begin > 1e-9:
                stretch = edge.length / (high - low)
                edges.append(edge.part((begin - low) * stretch, (finish - low) * stretch))
        return edges

    def pose(self, at_mm: float) -> tuple[complex, complex]:
        """The place, and a unit step along the strip."""
        index = min(max(bisect_right(self.stations_mm, at_mm) - 1, 0), len(self.edges) - 1)
        edge, low, high = self.edges[index], self.stations_mm[index], self.stations_mm[index + 1]
        along = edge.length * (at_mm - low) / (high - low)
        return edge.point(along), complex(np.exp(1j * (edge.heading + edge.curvature * along)))

    def outward(self, at_mm: float) -> complex:
        """A unit step away from the letter's body."""
        return self.pose(at_mm)[1] * (-1j if self.piece.groove_left else 1j)


@dataclass(frozen=True)
class Letter:
    name: str
    number: int  # as in the drawing's outlines
    walls: tuple[Wall, ...]  # the outer strip's first

    def loops(self) -> list[Points]:
        """The middle of the metal, once round each strip, with the body on the left."""
        strips = dict.fromkeys(wall.strip.outline for wall in self.walls)
        return [_joined([wall for wall in self.walls if wall.strip.outline == index]) for index in strips]


def letters(job: Job) -> list[Letter]:
    planned = [(strip, piece) for strip in job.strips for piece in strip.pieces]
    walls: dict[int, list[Wall]] = {}
    for number, (strip, piece) in enumerate(planned, 1):
        letter = job.drawing.outlines[strip.outline].letter
        walls.setdefault(letter, []).append(_wall(number, strip, piece, job.stock))
    return [Letter(own[0].strip.name, letter, tuple(own)) for letter, own in walls.items()]


def _wall(number: int, strip: Strip, piece: Piece, stock: Stock) -> Wall:
    bends = [(arc.from_mm, arc.to_mm, 1 / arc.radius_mm) for arc in piece.arcs]
    for notch in piece.notches:
        if half_mm := fold_allowance(notch.fold_deg, stock) / 2:
            bends.append((notch.at_mm - half_mm, notch.at_mm + half_mm, math.radians(notch.fold_deg) / (2 * half_mm)))
    changes = [change for low, high, curvature in bends for change in ((low, curvature), (high, -curvature))]
    way, shift_mm = 1 if piece.groove_left else -1, neutral_shift(stock)
    place, heading, curvature = piece.start, math.radians(piece.heading_deg), 0.0
    edges, stations = [], [0.0]
    for at_mm, more in sorted([*changes, (piece.length_mm, 0.0)]):
        step_mm = min(at_mm, piece.length_mm) - stations[-1]
        if step_mm > 1e-7:
            turn = curvature * step_mm if abs(curvature) > 1e-9 else 0.0
            middle_mm = step_mm + abs(turn) * shift_mm
            edges.append(Edge(place, heading, middle_mm, way * turn / middle_mm))
            stations.append(stations[-1] + step_mm)
            place, heading = edges[-1].end, edges[-1].end_heading
        curvature += more
    return Wall(number, strip, piece, tuple(edges), tuple(stations))


def _joined(walls: Sequence[Wall]) -> Points:
    """Ends that miss by a hair are drawn together, as joining them does."""
    runs = [flatten(wall.showing, SAG_MM) for wall in walls]
    stretches = []
    for index, points in enumerate(runs):
        along = np.concatenate(([0.0], np.abs(np.diff(points)).cumsum()))
        behind, ahead = runs[index - 1][-1] - points[0], runs[(index + 1) % len(runs)][0] - points[-1]
        stretches.append((points + (behind + (ahead - behind) * along / along[-1]) / 2)[:-1])
    loop = np.concatenate(stretches)
    return loop if walls[0].piece.groove_left else loop[::-1]
