"""What a coil's test folds tell: where the hinge stands, and how far a fold springs back.

A groove is a hinge, so the angle at which the finger holds a leg follows from the head's sizes. Springback hardly
changes with the fold, whereas a hinge that is out of place tells as the fold's sine. So a few folds tell the two apart.
"""

import math
from typing import NamedTuple

import numpy as np

from ....shop.stock import Side, Stock
from ...rolling.forward import GROOVE_WIDTHS
from ...rolling.law import Floats
from .contact import Sizes

_MOST_DEG = 135.0  # the most that commercial benders fold
_LEAST_TEST_DEG = 2.0  # a test that folds less may not have yielded at all
# Assumed: a fold springs back as this much strip does from its first yield, times thinness². A groove hardens more.
_SPRINGY_MM, _PLAIN_SPRINGY_MM = 45.0, 30.0
_HARDENED_DEG, _UNHARDENED = 20.0, 0.75  # a slight fold has hardened less, and springs back by this share
_FOLDS_DEG = np.array([0.0, 5, 10, 20, 40, 90, 180])
# Standard errors: of the stated axis, of the estimated springback as a share, and of a test fold.
_AXIS_MM, _SPRINGBACK_SHARE, _TEST_DEG = 0.5, 0.5, 0.3


class FoldLaw(NamedTuple):
    """Folding one way. Its folds have no sign."""

    folds_deg: Floats
    springbacks_deg: Floats
    offset_deg: float  # the first touch as measured, less what the sizes give
    most_deg: float

    def loaded_deg(self, folds_deg: Floats) -> Floats:
        return np.asarray(folds_deg + np.interp(folds_deg, self.folds_deg, self.springbacks_deg))


def hinge_mm(stock: Stock) -> float:
    """The length that bends, in a groove of one stroke or in plain strip."""
    return GROOVE_WIDTHS * stock.notch_depth_mm or 2 * stock.thickness_mm


def springback_deg(folds_deg: Floats, stock: Stock) -> Floats:
    """As estimated from the metal alone."""
    thinness = 1 - stock.notch_depth_mm / stock.thickness_mm
    springy_mm = _SPRINGY_MM * thinness**2 if stock.notch_depth_mm else _PLAIN_SPRINGY_MM
    hardened = 1 - (1 - _UNHARDENED) * np.exp(-folds_deg / _HARDENED_DEG)
    return np.asarray(np.degrees(springy_mm * 2 * stock.yield_strain / stock.thickness_mm) * hardened)


def _on_straight_leg(sizes: Sizes, stock: Stock) -> tuple[Floats, Floats]:
    """Angles of the finger, and of the leg that it holds."""
    loaded = np.arange(0.0, 171, 5)
    hinges = np.full(len(loaded), hinge_mm(stock))
    return sizes.touch(sizes.swung(sizes.along_mm.astype(complex), hinges, loaded))[0], loaded


def tests_of(side: Side, sizes: Sizes, stock: Stock) -> Floats:
    """Rows of the side's test folds: the finger's angles, the folds, and how much further the legs were held."""
    fingers, folds = np.array([test for test in side.folds if test[1] >= _LEAST_TEST_DEG]).reshape(-1, 2).T
    held = np.interp(fingers - side.first_touch_deg + sizes.straight_deg(), *_on_straight_leg(sizes, stock))
    return np.array([fingers, folds, held - folds])


def hinge_shift_mm(sizes: Sizes, stock: Stock) -> float:
    """How much further from the finger's axis the test folds' notches stood than the sizes say."""
    sides = stock.toward_groove, stock.away_from_groove
    if not any(side.folds for side in sides):
        return 0.0
    (_fingers, folds, beyond), (*_same, shifted) = (
        np.hstack([tests_of(side, tried, stock) for side in sides]) for tried in (sizes, sizes.shifted(_AXIS_MM))
    )
    estimated = springback_deg(folds, stock)
    causes = np.column_stack((beyond - shifted, _SPRINGBACK_SHARE * estimated)) / _TEST_DEG
    found = np.linalg.solve(causes.T @ causes + np.eye(2), causes.T @ (beyond - estimated) / _TEST_DEG)
    return float(np.clip(found[0] * _AXIS_MM, -sizes.orbit_mm / 6, sizes.orbit_mm / 6))


def fold_law(way: int, travel_deg: float, sizes: Sizes, stock: Stock) -> FoldLaw:
    """From the test folds of that way, or else of the other, or else from the metal's figures."""
    side = stock.side(way)
    tests = tests_of(side if side.folds else stock.side(-way), sizes, stock)
    _fingers, tested, beyond = tests[:, tests[1].argsort()]
    folds = np.sort(np.concatenate((_FOLDS_DEG, tested)))
    springbacks = springback_deg(folds, stock)
    if len(tested):
        springbacks = springbacks + np.interp(folds, tested, beyond - springback_deg(tested, stock))
    offset = side.first_touch_deg - sizes.straight_deg()
    by_travel = np.interp(travel_deg - offset - 1, *_on_straight_leg(sizes, stock)) - springbacks.max()
    return FoldLaw(folds, springbacks, offset, max(math.floor(min(_MOST_DEG, by_travel)), 0))
