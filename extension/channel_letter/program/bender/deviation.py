"""Measuring a formed wall against its drawing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...forming.deviation import strays
from ...geometry.edges import Edge, Floats, Points
from .formed import FormedPiece

_APART_MM = 10.0


class Deviation(NamedTuple):
    worst_mm: float
    places: tuple[complex, ...]  # where it exceeds the tolerance, the worst first


def measure(pieces: Sequence[FormedPiece], drawn: Points, toward_groove_mm: float, tolerance_mm: float) -> Deviation:
    """The greatest distance, either way, between the drawn outline and the wall's drawn face, or at a joint."""
    edges: list[Edge] = []
    is_fold: list[bool] = []
    for piece in pieces:
        edges += piece.face(toward_groove_mm)
        is_fold += [index in piece.fold_edges for index in range(len(piece.wall))]
    places, distances = strays(edges, is_fold, drawn)
    distances = np.append(distances, [piece.gap_mm for piece in pieces])
    places = np.append(places, [piece.wall[-1].end for piece in pieces])
    return Deviation(float(distances.max()), _worst_places(places, distances, tolerance_mm))


def _worst_places(places: Points, distances: Floats, tolerance_mm: float) -> tuple[complex, ...]:
    beyond = np.flatnonzero(distances > tolerance_mm)
    left = places[beyond[np.argsort(-distances[beyond])]]
    worst = []
    while len(left):
        worst.append(complex(left[0]))
        left = left[np.abs(left - left[0]) > _APART_MM]
    return tuple(worst)
