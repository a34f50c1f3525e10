"""A finger's test folds. Angles count in the way that is tested."""

import numpy as np

from ....shop.stock import Stock
from ...machine import Machine
from ...operations import Bend, Roll
from ...rolling.law import Floats
from . import Finger, set_up
from .contact import Shape
from .setup import Setup

TEST_FOLDS_DEG = (30.0, 85.0, 120.0)


def angles_to_try_deg(way: int, machine: Machine, stock: Stock) -> list[float]:
    """The finger's angles for a few test folds, spread over all that it can fold."""
    setup = _set_up(machine, stock)
    folds = np.array(TEST_FOLDS_DEG) * min(setup.folding.laws[way].most_deg / max(TEST_FOLDS_DEG), 1)
    return [float(round(angle)) for angle in _finger_deg(way * folds, setup)]


def expected_fold_deg(way: int, finger_deg: float, machine: Machine, stock: Stock) -> float:
    folds = np.arange(1.0, 160, 3)
    return float(np.interp(finger_deg, _finger_deg(way * folds, _set_up(machine, stock)), folds))


def fold_path(notch_mm: float, way: int, finger_deg: float, machine: Machine, stock: Stock) -> list[Bend]:
    """Folds the notch that was cut with the feed at `notch_mm`."""
    swing = Roll(_set_up(machine, stock).fold_x(notch_mm), way * finger_deg)
    return machine.head.test_path([swing], way, machine, stock)


def fold_lag_mm(machine: Machine, stock: Stock) -> float:
    """How far before the finger a notch is folded."""
    return machine.cutter_to_bender_mm - _set_up(machine, stock).to_fold_mm


def _finger_deg(folds_deg: Floats, setup: Setup) -> Floats:
    at, straight = np.full(len(folds_deg), 2 * setup.folding.leg_mm), Shape(np.zeros(1), np.zeros(1))
    return setup.folding.swings(straight, at, folds_deg, 0 * at, np.zeros(0)).finger_deg


def _set_up(machine: Machine, stock: Stock) -> Setup:
    assert isinstance(machine.head, Finger), "no other head lists this step"
    return set_up(machine.head, machine, stock)
