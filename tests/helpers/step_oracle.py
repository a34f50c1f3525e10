"""What became of the strip, worked out from the STEP and DIR pins alone. It uses none of the product's code."""

from typing import NamedTuple

import numpy as np

from rig import STEPS_PER_UNIT

CUTTER_TO_PINS_MM = 300.0
CORNER_ROUNDING_DEG = 0.05
THICKNESS_MM = 0.8
SCORE_DEPTH_MM = 0.75 * THICKNESS_MM


class Metal(NamedTuple):
    """One piece. Positions are from its leading end."""

    length_mm: float
    grooves_mm: tuple
    pins_deg: np.ndarray  # as each millimetre of it passes the pins


def path_between(rig, *moments):
    """For each stretch from one moment to the next or to now: rows of X, Y, Z, A, with straight runs as their ends."""
    seconds, steps = rig.steps()
    starts = np.searchsorted(seconds, moments, side="right") - 1
    for start, end in zip(starts, [*starts[1:], len(steps)], strict=True):
        part = steps[start : end + 1]
        keep = np.ones(len(part), dtype=bool)
        keep[1:-1] = np.diff(part, n=2, axis=0).any(axis=1)
        yield part[keep] / STEPS_PER_UNIT


def finished_pieces(path, height_mm):
    """The pieces whose parting score reached the pins. `path` holds X, Y, Z, A from the moment of zeroing."""
    x, y, z, a = (path - [path[0, 0], 0, 0, 0]).T
    crosses_middle = (z[:-1] - height_mm / 2 + 1e-6) * (z[1:] - height_mm / 2 + 1e-6) < 0
    strokes = [(x[i], y[i]) for i in np.flatnonzero(crosses_middle & (y[:-1] > 0))]
    in_strip = (y > 0) & (z > 0) & (z < height_mm)
    assert not np.any(np.diff(x)[in_strip[:-1] | in_strip[1:]]), "the strip was fed against the cutter"

    feeding = np.flatnonzero(np.diff(x) > 0)
    fed = np.column_stack([feeding, feeding + 1]).ravel()
    fed = fed[x[fed] >= np.maximum.accumulate(x[fed])]

    pieces, origin = [], 0.0
    for end in (at for at, depth in strokes if abs(depth - SCORE_DEPTH_MM) < 0.01):
        if x.max() < end + CUTTER_TO_PINS_MM - 0.002:
            break
        grooves = tuple(round(at - origin, 4) for at, _depth in strokes if origin < at < end)
        pins = np.interp(np.arange(origin + 0.5, end - 0.5) + CUTTER_TO_PINS_MM, x[fed], a[fed])
        pieces.append(Metal(round(end - origin, 4), grooves, pins))
        origin = end
    return pieces


def same_metal(made, wanted):
    """Grooves to well within a step of the feed. The firmware rounds the pins' corners less at a lower speed."""

    def is_same(one, other):
        places = [np.array([piece.length_mm, *piece.grooves_mm]) for piece in (one, other)]
        if places[0].shape != places[1].shape or np.abs(places[0] - places[1]).max() >= 2e-4:
            return False
        apart = np.abs(one.pins_deg - other.pins_deg)
        return apart.max() < CORNER_ROUNDING_DEG + 0.03 and apart.mean() < 0.005

    return len(made) == len(wanted) and all(map(is_same, made, wanted))
