"""Where a strip may be joined, and where that looks best."""

import math
from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from ..geometry.edges import flatten
from .lap import Lap, Span

INSIDE_CORNER, TOP_CORNER, ON_TOP, CORNER, ANYWHERE = range(5)
_REAL_CORNER = math.radians(30)
_LOST_TURN = math.radians(12)  # within the head's span of a leading end, where nothing is rolled
_SPACING_MM = 40.0
_CLEAR_OF_FOLD_MM = 2.0


class Joint(NamedTuple):
    """Sorts best first."""

    awkward: bool  # a tight bend follows it too soon to be rolled, or its overlap runs into a fold
    visibility: int  # INSIDE_CORNER to ANYWHERE: how much a seam there shows
    depth_mm: float  # below the top of the outline
    x_mm: float
    at_mm: float


def joints(lap: Lap, overlap_mm: float, span_mm: float) -> list[Joint]:
    """Places for a seam or a split, best first: on an inside corner, or else on top, out of sight from the street."""
    way = 1 if lap.groove_left else -1
    folds = [span.centre_mm for span in lap.spans if span.is_fold]
    folds += [at + lap.length_mm for at in folds[:1]]
    ends = [span.to_mm + laps * lap.length_mm for laps in (0, 1) for span in lap.spans]
    rolled = np.cumsum([0.0] + [0.0 if span.is_fold else abs(span.turn) for span in lap.spans] * 2)
    left = min(span.middle.start.real for span in lap.spans)
    top = max(span.middle.start.imag for span in lap.spans)

    def faces_up(heading: float, slope_deg: float = 30) -> bool:
        return -way * math.cos(heading) > math.cos(math.radians(slope_deg))

    def joint(at: float, visibility: int, place: complex) -> Joint:
        cramped = (
            bool(folds) and folds[bisect_right(folds, at + 1e-6) % len(folds)] - at < overlap_mm + _CLEAR_OF_FOLD_MM
        )
        # Rounded, so that noise does not choose between equals.
        return Joint(cramped, visibility, round(top - place.imag + 0.01, 1), round(place.real - left + 0.01), at)

    found = []
    for span in lap.spans:
        edge = span.middle
        if span.is_fold:
            if abs(span.turn) < _REAL_CORNER:
                visibility = ANYWHERE
            elif span.turn < 0:
                visibility = INSIDE_CORNER
            else:
                visibility = TOP_CORNER if faces_up(edge.heading) or faces_up(edge.end_heading) else CORNER
            found.append(joint(span.centre_mm, visibility, edge.point(edge.length / 2)))
            continue
        for share in _shares(span, way):
            at = span.from_mm + share * (span.to_mm - span.from_mm)
            visibility = ON_TOP if faces_up(edge.heading + share * edge.turn, slope_deg=5) else ANYWHERE
            found.append(joint(at, visibility, edge.point(share * edge.length)))
    starts = np.array([one.at_mm for one in found])
    lost = np.diff(np.interp((starts, starts + span_mm), [0.0, *ends], rolled), axis=0)[0]
    return sorted(
        one._replace(awkward=one.awkward or turn > _LOST_TURN) for one, turn in zip(found, lost.tolist(), strict=True)
    )


def _shares(span: Span, way: int) -> list[float]:
    """Even steps along a straight or an arc, and the arc's very top."""
    length = span.to_mm - span.from_mm
    if length < 2 * _CLEAR_OF_FOLD_MM:
        return []
    count = 2 * int(length / _SPACING_MM / 2) + 1
    shares = [(index + 0.5) / count for index in range(count)]
    edge = span.middle
    if edge.curvature:
        level = math.pi if way > 0 else 0.0
        top = (math.copysign(1, edge.turn) * (level - edge.heading)) % math.tau / abs(edge.turn)
        shares += [top] if top < 1 else []
    return shares


def marked_seam(lap: Lap, place: complex, snap_mm: float) -> float:
    """The position nearest to a seam mark, or the middle of a fold within `snap_mm` of that."""
    best = (math.inf, 0.0)
    for span in lap.spans:
        points = flatten([span.middle], longest_mm=0.25)
        distance = np.abs(points - place)
        share = int(distance.argmin()) / (len(points) - 1)
        best = min(best, (float(distance.min()), span.from_mm + share * (span.to_mm - span.from_mm)))
    folds = [span for span in lap.spans if span.is_fold]
    nearest = min(folds, key=lambda span: abs(math.remainder(span.centre_mm - best[1], lap.length_mm)), default=None)
    if nearest and abs(math.remainder(nearest.centre_mm - best[1], lap.length_mm)) <= snap_mm + nearest.middle.length:
        return nearest.centre_mm
    return best[1] % lap.length_mm
