"""The pins' moves for whole pieces: the head's model, turned round, within the play that straight strip leaves."""

import math
from collections.abc import Sequence

import numpy as np

from ....geometry.loops import Flags
from ....shop.stock import Stock
from ...machine import Machine
from ...operations import Roll
from ...plan import Plan
from ...rolling import Model, fitted
from ...rolling.cells import Thinning, cell_ends_mm, feeds_mm, grooves_of, rollable
from ...rolling.corridor import Corridor, thread
from ...rolling.inverse import Standing, follow, stray_deg, strays_deg
from ...rolling.law import Floats
from ...rolling.span import batches

_CLEAR_DEG, _CLEAR_UNCALIBRATED_DEG = 0.3, 1.5  # how far an idle pin keeps from the strip
_BRINK = 1.2  # of the first yield's moment: next to a curve a pin may push this hard, which leaves next to nothing
_APPROACH_DEG_PER_MM = 0.15  # gentle enough for the feed to keep its speed
_GROOVE_FOLD_RAD = 0.03  # a passing notch may be folded by this much


def plan_rolls(plans: Sequence[Plan], machine: Machine, stock: Stock) -> list[tuple[Roll, ...]]:
    """For each piece, from the pause before it to its own. Pieces do not depend on each other."""
    curved, model = [plan for plan in plans if plan.label.arcs], fitted(machine, stock)
    together = batches([math.ceil(plan.length_mm / model.cell_mm) for plan in curved])
    paths = (path for batch in together for path in _paths(curved[batch], model, machine, stock))
    return [_on_steps(*next(paths), machine) if plan.label.arcs else () for plan in plans]


def _paths(curved: Sequence[Plan], model: Model, machine: Machine, stock: Stock) -> list[tuple[Floats, Floats]]:
    grooves = [grooves_of(plan, stock.thickness_mm) for plan in curved]
    wanted = [
        rollable(plan.label.arcs, plan.label.by_hand, own, model) for plan, own in zip(curved, grooves, strict=True)
    ]
    rows = zip(curved, grooves, wanted, follow(model, wanted), strict=True)
    return thread([_corridor(*row, model, machine) for row in rows])


def _corridor(
    plan: Plan, grooves: Sequence[Thinning], wanted: Floats, standing: Standing, model: Model, machine: Machine
) -> Corridor:
    ends = cell_ends_mm(plan.length_mm, model)
    clear = _CLEAR_DEG if model.is_calibrated else _CLEAR_UNCALIBRATED_DEG
    spare = _spare_deg(grooves, ends, standing.spring_deg, clear, model)
    low, high = (
        edge + sign * np.minimum(spare, _approach_deg(sign * wanted > 0, ends, standing.spring_deg).clip(-clear))
        for sign, edge in ((-1, standing.low_deg), (1, standing.high_deg))
    )
    middle = (low + high) / 2
    stray = stray_deg(model)
    low, high = np.minimum(low, middle - stray), np.maximum(high, middle + stray)

    strays, weights = strays_deg(model, wanted)
    is_rolled = wanted != 0
    low = np.where(is_rolled, standing.pins_deg - strays, low).clip(machine.axis("bend").low, machine.axis("bend").high)
    high = np.where(is_rolled, standing.pins_deg + strays, high).clip(
        machine.axis("bend").low, machine.axis("bend").high
    )

    first = machine.feed.on_step(machine.cutter_to_bender_mm)
    last = first + plan.length_mm
    xs = feeds_mm(plan.length_mm, model, machine)
    inside = (xs > first + 0.1) & (xs < last - 0.1)
    return Corridor(
        np.concatenate(([first], xs[inside], [last])), *(np.pad(row[inside], 1) for row in (low, high, weights))
    )


def _approach_deg(is_rolled: Flags, ends: Floats, spring_deg: float) -> Floats:
    """How far an idle pin may push, on its way to or from the cells that it rolls."""
    before = np.maximum.accumulate(np.where(is_rolled, ends, -np.inf))
    after = np.minimum.accumulate(np.where(is_rolled, ends, np.inf)[::-1])[::-1]
    return np.asarray(_BRINK * spring_deg - _APPROACH_DEG_PER_MM * np.minimum(ends - before, after - ends))


def _spare_deg(grooves: Sequence[Thinning], ends: Floats, spring_deg: float, clear_deg: float, model: Model) -> Floats:
    """How far a pin may push while a groove is between it and the slot."""
    spare = np.full(len(ends), np.inf)
    for groove in grooves:
        near = slice(*ends.searchsorted([groove.from_mm, groove.to_mm + model.span_mm]))
        share = (1 - (ends[near] - groove.to_mm) / model.span_mm).clip(0.01, 1.0)
        folding = np.degrees(_GROOVE_FOLD_RAD * share * model.span_mm / model.head.orbit_mm)
        most = -clear_deg if groove.is_score else 1.5 * spring_deg * groove.thinness**2 / share + folding
        spare[near] = np.minimum(spare[near], most)
    return spare


def _on_steps(xs: Floats, pins_deg: Floats, machine: Machine) -> tuple[Roll, ...]:
    knots = zip(
        xs.tolist(),
        pins_deg.clip(machine.axis("bend").low + 0.01, machine.axis("bend").high - 0.01).tolist(),
        strict=True,
    )
    return tuple(Roll(machine.feed.on_step(x), machine.axis("bend").on_step(pin)) for x, pin in knots)
