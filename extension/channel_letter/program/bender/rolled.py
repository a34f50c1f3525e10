"""What the head's model makes of a program's pieces."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...base.errors import Refusal
from ...base.language import _
from ...forming.limits import MOST_STRIP_MM
from ...machine.machine import Machine
from ...machine.operations import Lift
from ...machine.plan import Plan
from ...machine.rolling import Model
from ...machine.rolling.cells import feeds_mm
from ...machine.rolling.forward import Feeding, form
from ...machine.rolling.law import Floats
from ...machine.rolling.lifting import finger_at
from ...shop.stock import Stock

_SAME_DEG = 0.002
_KINK_DEG = 1.0


def originals(plans: Sequence[Plan], model: Model, machine: Machine, stock: Stock) -> list[int]:
    """For each piece, the index of the first that is the same but for its name and its place in the drawing.

    The next piece's grooves interrupt a piece's rolls, so those are compared as paths, and not move by move.
    """
    firsts: dict[object, tuple[int, Floats]] = {}
    found, distinct_mm = [], 0.0
    for index, plan in enumerate(plans):
        key = (
            plan.cuts,
            (*plan.folds, *(bend for bend in plan.path if isinstance(bend, Lift))),
            replace(plan.label, number=0, name="", start=0j, end=0j, miss_mm=None),
        )
        pins = _feeding(plan, model, machine, stock).pins_deg
        first, known = firsts.setdefault(key, (index, pins))
        found.append(first if np.abs(pins - known).max() < _SAME_DEG else index)
        distinct_mm += plan.length_mm * (found[-1] == index)
        if distinct_mm > 1.25 * MOST_STRIP_MM:  # splits add overlaps
            raise Refusal(
                _("This program holds more strip than can be checked at once. Bend the sign in several jobs.")
            )
    return found


def roll(plans: Sequence[Plan], model: Model, machine: Machine, stock: Stock) -> list[Floats]:
    """For each piece, the curvature of every cell as it leaves the head."""
    return form(model, [_feeding(plan, model, machine, stock) for plan in plans], stock.thickness_mm)


def _feeding(plan: Plan, model: Model, machine: Machine, stock: Stock) -> Feeding:
    xs = feeds_mm(plan.length_mm, model, machine)
    pins: Floats = np.zeros(len(xs))
    depths, ways = np.zeros(len(xs)), None
    if any(isinstance(bend, Lift) for bend in plan.path):
        pins, ways = finger_at(plan.path, xs, model)
    elif plan.path:
        at, degrees = np.array([(bend.x, bend.deg) for bend in plan.path]).T
        pins = np.interp(xs, at, degrees)
        # A swing out and back between two cells would go unseen, yet it kinks the strip.
        cells = xs.searchsorted(at).clip(1, len(xs) - 1)
        beyond = np.abs(degrees - (pins[cells] + pins[cells - 1]) / 2) - np.abs(pins[cells] - pins[cells - 1]) / 2
        pins[cells[beyond > _KINK_DEG]] = degrees[beyond > _KINK_DEG]
    for cut in plan.cuts:
        cell = min(max(int(cut.x / model.cell_mm), 0), len(xs) - 1)
        depths[cell] = min(max(cut.depth_mm / stock.thickness_mm, 0.0), 0.9)
    depths[0] = depths[min(int(plan.length_mm / model.cell_mm), len(xs) - 1)]
    return Feeding(pins, depths, ways)
