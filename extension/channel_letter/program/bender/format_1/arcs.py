"""The arcs that a program in format 1 was meant to roll."""

import math
from functools import lru_cache
from itertools import pairwise

from ....forming.strip import Arc
from ....machine.machine import Machine
from ....machine.plan import Plan
from ....shop.stock import Side, Stock
from .curve import Curve, fit_curve
from .springback import carried_over

_RAMP_PARTS = 16


def curvature(stock: Stock, pin_deg: float) -> float:
    side = stock.side(pin_deg)
    push = abs(pin_deg) - side.first_touch_deg
    if push <= 0:
        return 0.0
    return math.copysign(_curve(side, stock.yield_strain / stock.thickness_mm).curvature(push), pin_deg)


@lru_cache(maxsize=8)
def _curve(side: Side, springy: float) -> Curve:
    read = side.readings
    curve = fit_curve(
        [pin - read.first_touch_deg for pin, _radius in read.arcs], [radius for _pin, radius in read.arcs]
    )
    measured_on = read.yield_strain / read.thickness_mm
    return curve if math.isclose(measured_on, springy) else carried_over(curve, measured_on, springy)


def arcs_of(plan: Plan, machine: Machine, stock: Stock, merged: bool = False) -> tuple[Arc, ...]:
    """With `merged`, rolls within a step of each other are one arc, at their mean curvature."""
    arcs: list[Arc] = []
    last_deg = 0.0
    for (from_x, from_deg), (to_x, to_deg) in pairwise(plan.rolls):
        parts = 1 if from_deg == to_deg else _RAMP_PARTS
        for part in range(parts if to_x > from_x else 0):
            low, high = (from_x + (to_x - from_x) * n / parts - machine.cutter_to_bender_mm for n in (part, part + 1))
            pin_deg = from_deg + (to_deg - from_deg) * (part + 0.5) / parts
            turn = curvature(stock, pin_deg) * (high - low)
            if not turn:
                continue
            is_alike = abs(pin_deg - last_deg) * machine.axis("bend").steps_per_unit < 1.5
            if merged and is_alike and arcs and math.isclose(arcs[-1].to_mm, low):
                last = arcs.pop()
                low, turn = last.from_mm, turn + (last.to_mm - last.from_mm) / last.radius_mm
            arcs.append(Arc(low, high, (high - low) / turn))
            last_deg = pin_deg
    return tuple(arcs)
