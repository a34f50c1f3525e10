"""What became of the strip, worked out from the STEP and DIR pins alone. It uses none of the product's code."""

from typing import NamedTuple

import numpy as np

from rig import STEPS_PER_UNIT

CUTTER_TO_PINS_MM = 300.0
THICKNESS_MM = 0.8
SCORE_DEPTH_MM = 0.75 * THICKNESS_MM


class Metal(NamedTuple):
    """One piece. Positions are from its leading end."""

    length_mm: float
    grooves_mm: tuple
    rolls: tuple  # (from_mm, to_mm, pin_deg)


def path_between(rig, *moments):
    """For each stretch from one moment to the next or to now: rows of X, Y, Z, A, with straight runs as their ends."""
    seconds, steps = rig.steps()
    starts = np.searchsorted(seconds, moments, side="right") - 1
    for start, end in zip(starts, [*starts[1:], len(steps)], strict=True):
        part = steps[start : end + 1]
        keep = np.ones(len(part), dtype=bool)
        keep[1:-1] = np.diff(part, n=2, axis=0).any(axis=1)
        yield part[keep] / STEPS_PER_UNIT


def finished_pieces(path, height_mm, first_touch_deg=7.13):
    """The pieces whose parting score reached the pins. `path` holds X, Y, Z, A from the moment of zeroing."""
    x, y, z, a = (path - [path[0, 0], 0, 0, 0]).T
    crosses_middle = (z[:-1] - height_mm / 2 + 1e-6) * (z[1:] - height_mm / 2 + 1e-6) < 0
    strokes = [(x[i], y[i]) for i in np.flatnonzero(crosses_middle & (y[:-1] > 0))]
    in_strip = (y > 0) & (z > 0) & (z < height_mm)
    assert not np.any(np.diff(x)[in_strip[:-1] | in_strip[1:]]), "the strip was fed against the cutter"

    rolls = []
    for i in np.flatnonzero((np.diff(x) > 0) & (np.abs(a[:-1]) > first_touch_deg)):
        start, end = x[i] - CUTTER_TO_PINS_MM, x[i + 1] - CUTTER_TO_PINS_MM
        if rolls and rolls[-1][1:] == (start, a[i]):
            start = rolls.pop()[0]
        rolls.append((start, end, a[i]))

    pieces, origin = [], 0.0
    for end in (at for at, depth in strokes if abs(depth - SCORE_DEPTH_MM) < 0.01):
        if x.max() < end + CUTTER_TO_PINS_MM - 0.002:
            break
        grooves = tuple(round(at - origin, 4) for at, _depth in strokes if origin < at < end)
        own = [(max(low, origin) - origin, min(high, end) - origin, pin) for low, high, pin in rolls]
        own = tuple(tuple(np.round(roll, 4).tolist()) for roll in own if roll[1] - roll[0] > 0.01)
        pieces.append(Metal(round(end - origin, 4), grooves, own))
        origin = end
    return pieces


def same_metal(made, wanted):
    """To well within a step of the feed."""

    def figures(piece):
        return np.array([piece.length_mm, *piece.grooves_mm, *np.ravel(piece.rolls)])

    pairs = [(figures(one), figures(other)) for one, other in zip(made, wanted, strict=False)]
    return len(made) == len(wanted) and all(a.shape == b.shape and np.abs(a - b).max() < 2e-4 for a, b in pairs)
