"""Where to put the labels round a drawing, so that none hides another or the outline. Lengths are mm on the paper."""

import math
from collections.abc import Sequence

import numpy as np

from ...geometry.distance import to_segments
from ...geometry.edges import Floats, Points
from ...geometry.loops import segments_cross

RADIUS_MM = 2.3
_PITCH_MM = 2 * RADIUS_MM + 0.4
_SPOTS = np.outer([4.5, 7, 9.5, 12.5, 16, 20], np.exp(1j * math.tau * np.arange(24) / 24)).ravel()
_REACH_MM = float(np.abs(_SPOTS).max())
_ROUNDS = 3


def place_balloons(
    targets: Sequence[complex], outward: Sequence[complex], outlines: Sequence[Points], page: complex
) -> list[complex | None]:
    """A centre for each target's balloon, between 0 and `page`; None where the paper is too crowded.

    Each in turn takes its cheapest spot, given the others. A cost is in mm of leader that it would be worth to avoid.
    """
    points = np.array(targets, complex)
    spots = points[:, None] + np.array(outward, complex)[:, None] * _SPOTS
    fixed = _fixed_costs(points, spots, outlines, page)
    centres = np.full(len(points), np.nan, complex)
    for _round in range(_ROUNDS):
        before = centres.copy()
        for index, point in enumerate(points):
            centres[index] = np.nan
            near = np.flatnonzero(~np.isnan(centres) & (np.abs(points - point) < 2 * _REACH_MM + _PITCH_MM))
            costs = fixed[index] + _crowding(point, spots[index, :, None], points[near], centres[near])
            if np.isfinite(costs.min()):
                centres[index] = spots[index, costs.argmin()]
        if np.array_equal(before, centres, equal_nan=True):
            break
    _untangle(points, centres)
    return [None if np.isnan(centre) else complex(centre) for centre in centres]


def _fixed_costs(points: Points, spots: Points, outlines: Sequence[Points], page: complex) -> Floats:
    costs = np.tile(np.abs(_SPOTS) + 1.5 * np.abs(np.angle(_SPOTS)), (len(points), 1))
    starts = np.concatenate([outline[:-1] for outline in outlines])
    ends = np.concatenate([outline[1:] for outline in outlines])
    for index, point in enumerate(points):
        near = to_segments(point, starts, ends - starts) < _REACH_MM + _PITCH_MM
        ahead = spots[index, :, None]
        behind = point + (ahead - point) * 0.8 / np.abs(ahead - point)  # clear of the outline that it points at
        costs[index] += 12 * segments_cross(behind, ahead, starts[near], ends[near]).sum(axis=1)
        on_outline = to_segments(ahead, starts[near], (ends - starts)[near]) < RADIUS_MM + 1
        costs[index, on_outline.any(axis=1)] = np.inf
    to_border = np.minimum.reduce([spots.real, spots.imag, (page - spots).real, (page - spots).imag])
    return np.where(to_border < RADIUS_MM + 0.3, np.inf, costs)


def _crowding(point: complex, spots: Points, others: Points, centres: Points) -> Floats:
    here = np.array(point)
    hidden = to_segments(spots, others, centres - others) < RADIUS_MM + 0.3
    hiding = to_segments(centres, here, spots - here) < RADIUS_MM + 0.3
    costs = 40.0 * hidden + 40.0 * hiding + 20.0 * segments_cross(here, spots, others, centres)
    return np.asarray(np.where(np.abs(spots - centres) < _PITCH_MM, np.inf, costs).sum(axis=1))


def _untangle(points: Points, centres: Points) -> None:
    """Leaders that cross swap their balloons. That shortens them, so it comes to an end."""
    for _swap in range(len(points)):
        with np.errstate(invalid="ignore"):
            crossed = np.argwhere(segments_cross(points[:, None], centres[:, None], points, centres))
        if not len(crossed):
            return
        centres[crossed[0]] = centres[crossed[0][::-1]]
