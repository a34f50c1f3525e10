"""Test pieces for a finger: their paths, and what a tape reads on them. Angles count in the way that is tested."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ...operations import Bend, Lift, Roll
from .contact import Shape
from .folds import CLEAR_MM
from .setup import Setup

_TEST_FOLDS_DEG = (20.0, 45.0, 90.0, 120.0)


def angles_to_try_deg(way: int, setup: Setup) -> list[float]:
    """The finger's angles for a few test folds, spread over all that it can fold."""
    folding = setup.folding
    folds = way * np.unique(np.minimum(_TEST_FOLDS_DEG, folding.laws[way].most_deg))
    at, straight = np.full(len(folds), 2 * folding.leg_mm), Shape(np.zeros(1), np.zeros(1))
    return [float(round(angle)) for angle in folding.swings(straight, at, folds, 0 * at, np.zeros(0)).finger_deg]


def lifted(rolls: Sequence[Roll], way: int, setup: Setup) -> list[Bend]:
    """The finger rises beside straight strip, follows those rolls, which are on the bend axis, and drops."""
    clear = way * (setup.folding.sizes.straight_deg(CLEAR_MM) + setup.folding.laws[way].offset_deg)
    first, last = rolls[0].x, rolls[-1].x
    path: list[Bend] = [Lift(first, clear, True), *rolls, Roll(last, clear), Lift(last, clear, False)]
    return [setup.on_steps(bend) for bend in path]


def fold_path(notch_mm: float, way: int, finger_deg: float, setup: Setup) -> list[Bend]:
    """Folds the notch that was cut with the feed at `notch_mm`."""
    return lifted([Roll(setup.fold_x(notch_mm), way * finger_deg)], way, setup)


def fold_from_gap(leg_mm: float, other_leg_mm: float, gap_mm: float) -> float:
    """From the distance between the legs' ends. All is measured inside the fold. It suits folds of over 60°."""
    cosine = (gap_mm**2 - leg_mm**2 - other_leg_mm**2) / (2 * leg_mm * other_leg_mm)
    return math.degrees(math.acos(min(max(cosine, -1.0), 1.0)))


def fold_from_rise(leg_mm: float, rise_mm: float) -> float:
    """From how high one leg's end stands while the other lies flat on the bench. It suits folds of under 60°."""
    return math.degrees(math.asin(min(rise_mm / leg_mm, 1.0)))


def stock_folds(tests: Iterable[tuple[float, float]]) -> list[list[float]]:
    """A side's `folds`, from pairs of the finger's angle and the fold. Those at one angle give their mean."""
    at_angle: dict[float, list[float]] = {}
    for finger_deg, fold_deg in tests:
        at_angle.setdefault(round(finger_deg, 2), []).append(fold_deg)
    return [[angle, round(sum(folds) / len(folds), 1)] for angle, folds in sorted(at_angle.items())]
