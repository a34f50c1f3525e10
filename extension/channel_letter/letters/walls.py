"""Each piece as it is meant to be formed. Parts and papers rest on this, not on the ripples that the head leaves."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..forming.metal import neutral_shift
from ..forming.strip import Piece, Strip
from ..geometry.edges import Edge, Points, flatten
from ..program.bender.formed import SAME_PLACE_MM, FormedPiece
from ..program.result import Batch

SAG_MM = 0.002


@dataclass(frozen=True)
class Wall:
    """The middle of one piece's metal. Positions are those of its strip: on the neutral axis, from the leading end."""

    strip: Strip
    piece: Piece
    formed: FormedPiece
    edges: tuple[Edge, ...]  # with the overlap
    stations_mm: tuple[float, ...]  # where each edge starts, and the last one ends

    @property
    def hand_folds(self) -> int:
        """How many folds are made or finished by hand."""
        return sum(bool(fold.hand_deg) for fold in self.formed.notched().values())

    @property
    def hand_curves(self) -> int:
        """How many curves are bent by hand. Arcs that follow each other count as one."""
        arcs = [arc for arc in self.piece.arcs if arc.by_hand]
        return bool(arcs) + sum(later.from_mm - earlier.to_mm > SAME_PLACE_MM for earlier, later in pairwise(arcs))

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
        along = edge.length * (at_mm - low) / max(high - low, 1e-9)
        return edge.point(along), complex(np.exp(1j * (edge.heading + edge.curvature * along)))

    def outward(self, at_mm: float) -> complex:
        """A unit step away from the letter's body."""
        return self.pose(at_mm)[1] * (-1j if self.piece.groove_left else 1j)


def walls_by_letter(batch: Batch) -> dict[int, tuple[Wall, ...]]:
    """Those of one copy of the sign."""
    planned = [(strip, piece) for strip in batch.strips for piece in strip.pieces]
    shift_mm = neutral_shift(batch.stock)
    walls: dict[int, tuple[Wall, ...]] = {}
    for (strip, piece), formed in zip(planned, batch.pieces, strict=True):
        edges = (*formed.wall, *formed.tab)
        letter = batch.drawing.outlines[strip.outline].letter
        walls[letter] = (*walls.get(letter, ()), Wall(strip, piece, formed, edges, formed.stations_mm(shift_mm)))
    return walls


def parallels(walls: Sequence[Wall], inward_mm: float) -> list[Points]:
    """Once round each strip, so far from the middle of the metal, with the body on the left. Not yet welded."""
    strips = dict.fromkeys(wall.strip.outline for wall in walls)
    return [_joined([wall for wall in walls if wall.strip.outline == index], inward_mm) for index in strips]


def _parallel(edge: Edge, left_mm: float) -> Edge:
    """Beyond an arc's centre it runs backward, and makes a loop that welding removes."""
    scale = 1 - edge.curvature * left_mm
    if scale > -1e-6:
        return edge.offset(left_mm)
    return Edge(edge.offset(left_mm).start, edge.heading + math.pi, -scale * edge.length, -edge.curvature / scale)


def _joined(walls: Sequence[Wall], inward_mm: float) -> Points:
    """Ends that miss by a hair are drawn together, as joining them does."""
    left_mm = inward_mm if walls[0].piece.groove_left else -inward_mm
    runs = [flatten([_parallel(edge, left_mm) for edge in wall.formed.wall], SAG_MM) for wall in walls]
    stretches = []
    for index, points in enumerate(runs):
        along = np.concatenate(([0.0], np.abs(np.diff(points)).cumsum()))
        behind, ahead = runs[index - 1][-1] - points[0], runs[(index + 1) % len(runs)][0] - points[-1]
        stretches.append((points + (behind + (ahead - behind) * along / along[-1]) / 2)[:-1])
    loop = np.concatenate(stretches)
    return loop if walls[0].piece.groove_left else loop[::-1]
