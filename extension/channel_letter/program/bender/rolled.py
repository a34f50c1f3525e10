"""What the head's model makes of a program's pieces."""

from collections.abc import Sequence

import numpy as np

from ...base.errors import Refusal
from ...base.language import _
from ...forming.strip import Arc
from ...machine.machine import Machine
from ...machine.plan import Plan
from ...machine.rolling import Model
from ...machine.rolling.cells import cell_ends_mm
from ...machine.rolling.forward import Feeding, form
from ...machine.rolling.law import Floats
from ...shop.stock import Stock

_MOST_CELLS = 2_000_000  # about 2 km of different pieces, in under 1 GB
_LEAST_TURN = 1e-4
_KINK_DEG = 1.0


def roll(plans: Sequence[Plan], model: Model, machine: Machine, stock: Stock) -> list[Floats]:
    """For each piece, the curvature of every cell as it leaves the head. Copies are formed once."""
    unique = {(plan.length_mm, plan.cuts, plan.rolls): plan for plan in plans}
    if sum(length for length, _cuts, _pins in unique) > _MOST_CELLS * model.cell_mm:
        raise Refusal(_("This program holds more strip than can be checked at once. Bend the sign in several jobs."))
    formed = form(model, [_feeding(plan, model, machine, stock) for plan in unique.values()], stock.thickness_mm)
    by_moves = dict(zip(unique, formed, strict=True))
    return [by_moves[plan.length_mm, plan.cuts, plan.rolls] for plan in plans]


def _feeding(plan: Plan, model: Model, machine: Machine, stock: Stock) -> Feeding:
    xs = cell_ends_mm(plan, model) + machine.cutter_to_bender_mm - model.lag_mm
    pins, depths = np.zeros(len(xs)), np.zeros(len(xs))
    if plan.rolls:
        at, degrees = np.array(plan.rolls).T
        pins = np.interp(xs, at, degrees)
        # A swing out and back between two cells would go unseen, yet it kinks the strip.
        cells = xs.searchsorted(at).clip(1, len(xs) - 1)
        beyond = np.abs(degrees - (pins[cells] + pins[cells - 1]) / 2) - np.abs(pins[cells] - pins[cells - 1]) / 2
        pins[cells[beyond > _KINK_DEG]] = degrees[beyond > _KINK_DEG]
    for cut in plan.cuts:
        cell = min(max(int(cut.x / model.cell_mm), 0), len(xs) - 1)
        depths[cell] = min(max(cut.depth_mm / stock.thickness_mm, 0.0), 0.9)
    depths[0] = depths[min(int(plan.length_mm / model.cell_mm), len(xs) - 1)]
    return Feeding(pins, depths)


def as_arcs(plan: Plan, curvatures: Floats, model: Model) -> tuple[Arc, ...]:
    """The same in a few arcs, for following the piece out of the machine."""
    if not curvatures.any():
        return ()
    meant = [place for arc in plan.label.arcs for place in (arc.from_mm, arc.to_mm)]
    behind = [cut.x + spans * model.span_mm for cut in plan.cuts for spans in (0, 0.8, 1.7)]
    places = np.unique(np.clip([0, model.span_mm, 2 * model.span_mm, *meant, *behind], 0, plan.length_mm).round(2))
    turns = np.diff(np.interp(places, cell_ends_mm(plan, model), curvatures.cumsum() * model.cell_mm))
    rows = zip(places.tolist(), places[1:].tolist(), turns.tolist(), strict=False)
    return tuple(Arc(low, high, (high - low) / turn) for low, high, turn in rows if abs(turn) > _LEAST_TURN)
