"""One coil in one machine with a finger: what planning and checking both need to know."""

import math
from typing import NamedTuple

import numpy as np

from ....shop.stock import Stock
from ...machine import Machine
from ...operations import Bend
from ...plan import Plan
from ...rolling import Model
from ...rolling.cells import Thinning
from .contact import Shape
from .folds import CLEAR_MM, FingerFolding, Swings

_SHARPEST_DEG = 140.0


class Setup(NamedTuple):
    machine: Machine
    stock: Stock
    model: Model  # its `tightest` is what can be tapped
    folding: FingerFolding
    most_rolled: float  # the curvature beyond which the finger taps
    to_fold_mm: float  # from the cutter to where a notch is folded

    def fold_x(self, notch_mm: float) -> float:
        """The feed's position with that notch level with the nose's tip."""
        return notch_mm + self.to_fold_mm

    def unrolled_mm(self, groove: Thinning, way: float) -> float:
        """A notch must have passed the finger, which needs more room inside a fold than outside it.

        It counts as folded whether it is or not, so that a side's shape does not depend on which folds are made.
        """
        sizes = self.folding.sizes
        ahead_mm = sizes.orbit_mm - sizes.pivot_mm
        if groove.fold_deg * way < 0:
            half = math.radians(min(abs(groove.fold_deg), _SHARPEST_DEG)) / 2
            return ahead_mm + (sizes.reach_mm + CLEAR_MM) * math.tan(half)
        return ahead_mm + CLEAR_MM if groove.is_score else ahead_mm - CLEAR_MM

    def swings(self, plan: Plan, shape: Shape) -> Swings:
        """For each of the plan's folds."""
        strokes = {number: (min(xs), max(xs)) for (number, _deg), xs in plan.grooves().items()}
        firsts, lasts = np.array([strokes[fold.fold] for fold in plan.folds]).T
        grooves = np.sort([(first + last) / 2 for first, last in strokes.values()])
        folds_deg = np.array([fold.machine_deg for fold in plan.folds])
        return self.folding.swings(shape, (firsts + lasts) / 2, folds_deg, lasts - firsts, grooves)

    def on_steps(self, bend: Bend) -> Bend:
        axis = self.machine.axis("bend")
        deg = axis.on_step(min(max(bend.deg, axis.low + 0.01), axis.high - 0.01))
        return bend._replace(x=self.machine.feed.on_step(bend.x), deg=deg)
