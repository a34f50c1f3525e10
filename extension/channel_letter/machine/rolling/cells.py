"""A piece as the head sees it: a row of short cells, from its leading end to a span past its tail."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...geometry.loops import distinct
from ...shop.stock import Stock
from ..machine import Machine
from ..plan import Arc, Notch, Plan
from . import Model
from .contact import CELLS
from .inverse import cells_to_wait
from .law import Floats

# A sudden change of curvature would stop the feed, so it is eased over as long as shifts the wall by no more than this.
_EASING_OFFSET_MM = 0.04
_LONGEST_EASING_MM = 14.0
_WORTH_MAKING_UP_MM = 0.05
_WORTH_A_SWING_MM = 0.3  # where the pin would have to come over for that alone
_GATE_MM = 2.5  # rolling fades out over this much before a groove, and in again after it
_SCORE_MARGIN_MM = 0.5
_EASY_TURN = 0.3  # radians in the span, after which the other pin can always take over at once
_CATCH_UP = 0.03  # 1/mm
_LEAST_TURN = 1e-4


class Thinning(NamedTuple):
    from_mm: float
    to_mm: float
    thinness: float  # the share of the thickness that is left
    is_score: bool
    fold_deg: float = 0.0


# How far out a groove must be before the head can curl the strip behind it one way, +1 or -1.
Unrolled = Callable[[Thinning, float], float]


def cell_ends_mm(length_mm: float, model: Model) -> Floats:
    count = math.ceil((length_mm + max(model.lag_mm, 0)) / model.cell_mm) + 1
    return np.arange(1, count + 1) * model.cell_mm


def feeds_mm(length_mm: float, model: Model, machine: Machine) -> Floats:
    """The feed's position as each cell has just left the mouth."""
    return cell_ends_mm(length_mm, model) + machine.cutter_to_bender_mm - model.lag_mm


def grooves_of(plan: Plan, thickness_mm: float) -> list[Thinning]:
    """In order, with the score at each end."""
    depths = {cut.fold: cut.depth_mm for cut in plan.cuts}
    found = [
        Thinning(min(xs), max(xs), 1 - depths[n] / thickness_mm, False, deg) for (n, deg), xs in plan.grooves().items()
    ]
    score = 1 - depths[0] / thickness_mm
    return [Thinning(0.0, 0.0, score, True), *sorted(found), Thinning(plan.length_mm, plan.length_mm, score, True)]


def turned(arcs: Sequence[Arc], places_mm: Floats) -> Floats:
    """Radians, from the leading end to each place."""
    if not arcs:
        return np.zeros(len(places_mm))
    ends = np.array([(arc.from_mm, arc.to_mm) for arc in arcs])
    turns = np.array([(0.0, (arc.to_mm - arc.from_mm) / arc.radius_mm) for arc in arcs])
    return np.asarray(np.interp(places_mm, ends.ravel(), turns.cumsum()))


def rollable(
    arcs: Sequence[Arc],
    by_hand: Sequence[Arc],
    grooves: Sequence[Thinning],
    model: Model,
    unrolled: Unrolled | None = None,
) -> Floats:
    """The curvature to ask of each cell: the piece's arcs, eased, and made up for behind each groove."""
    ends, cell = cell_ends_mm(grooves[-1].to_mm, model), model.cell_mm
    # Rounded, so that the cells of one arc are all the same.
    wanted = np.round(np.diff(turned(arcs, ends), prepend=0.0) / cell, 9)
    if not arcs:
        return wanted
    straight_ends = [place for arc in by_hand for place in (arc.from_mm, arc.to_mm)]
    _ease(wanted, arcs, [groove.to_mm for groove in grooves] + straight_ends, cell)
    middles = ends - cell / 2
    for groove in grooves[1:]:
        near = slice(max(int((groove.from_mm - 2 * _GATE_MM) / cell), 0), int(groove.to_mm / cell) + 1)
        if wanted[near].any():
            margin = _SCORE_MARGIN_MM * groove.is_score
            wanted[near] *= np.clip((groove.from_mm - margin - ends[near]) / _GATE_MM, 0.0, 1.0)
    for groove, following in pairwise(grooves):
        side = slice(int(groove.to_mm / cell), int(following.from_mm / cell))
        dead_mm = unrolled_mm(groove, model)
        if unrolled:
            dead_mm = max(dead_mm, unrolled(groove, np.sign(wanted[side][:CELLS].sum())))
        _make_up(wanted[side], middles[side] - groove.to_mm, dead_mm, model)
    _wait_at_reversals(wanted, model)
    return wanted.clip(-model.tightest, model.tightest)


def as_rolled(
    arcs: Sequence[Arc],
    notches: Sequence[Notch],
    length_mm: float,
    model: Model,
    stock: Stock,
    unrolled: Unrolled | None = None,
) -> tuple[Arc, ...]:
    """A piece's arcs as they will leave the head: what `rollable` asks for, with nothing of those left for the hand."""
    rolled, by_hand = [arc for arc in arcs if not arc.by_hand], [arc for arc in arcs if arc.by_hand]
    if not rolled:
        return ()
    left, score = (1 - depth / stock.thickness_mm for depth in (stock.notch_depth_mm, stock.score_depth_mm))
    lead, tail = (Thinning(at, at, score, True) for at in (0.0, length_mm))
    grooves = [*(Thinning(notch.at_mm, notch.at_mm, left, False, notch.fold_deg) for notch in notches), tail]
    cells = rollable(rolled, by_hand, [lead, *grooves], model, unrolled)
    return as_arcs(cells, rolled, [groove.to_mm for groove in grooves], model)


def as_arcs(curvatures: Floats, meant: Sequence[Arc], cuts_mm: Sequence[float], model: Model) -> tuple[Arc, ...]:
    """A piece's cells as a few arcs, for following it out of the machine. The last cut is its parting score."""
    if not curvatures.any():
        return ()
    ends = [place for arc in meant for place in (arc.from_mm, arc.to_mm)]
    behind = [at + spans * model.span_mm for at in cuts_mm for spans in (0, 0.8, 1.7)]
    places = distinct(np.clip([0, model.span_mm, 2 * model.span_mm, *ends, *behind], 0, cuts_mm[-1]).round(2))
    turns = np.diff(np.interp(places, cell_ends_mm(cuts_mm[-1], model), curvatures.cumsum() * model.cell_mm))
    rows = zip(places.tolist(), places[1:].tolist(), turns.tolist(), strict=False)
    return tuple(Arc(low, high, (high - low) / turn) for low, high, turn in rows if abs(turn) > _LEAST_TURN)


def unrolled_mm(groove: Thinning, model: Model) -> float:
    """Until a groove is this far out of the slot, it would fold before the strip behind it could yield."""
    if groove.is_score:  # and the piece is snapped off with its score at the pins
        return max(model.span_mm, model.lag_mm) + _SCORE_MARGIN_MM
    return model.span_mm * (1 - groove.thinness**2) - _GATE_MM / 2


def _ease(wanted: Floats, arcs: Sequence[Arc], stops_mm: Sequence[float], cell: float) -> None:
    """Turns each step of the curvature into a ramp with the same turn. No ramp crosses one of `stops_mm`."""
    steps: dict[float, float] = {}
    for arc in arcs:
        for place, change in ((arc.from_mm, 1 / arc.radius_mm), (arc.to_mm, -1 / arc.radius_mm)):
            steps[round(place, 3)] = steps.get(round(place, 3), 0.0) + change
    places, changes = np.array(list(steps.items())).T
    to_stop = np.abs(places[:, None] - stops_mm).min(axis=1)
    halves = np.sqrt(6 * _EASING_OFFSET_MM / (np.abs(changes) + 1e-12))
    halves = np.minimum(halves, np.minimum(to_stop, _LONGEST_EASING_MM / 2)).clip(1e-6)[:, None]
    reach = math.ceil(_LONGEST_EASING_MM / 2 / cell) + 1
    edges = (places / cell).astype(int)[:, None] + np.arange(-reach, reach + 2)
    extra_turn = changes[:, None] * np.maximum(halves - np.abs(edges * cell - places[:, None]), 0) ** 2 / (4 * halves)
    np.add.at(wanted, edges[:, :-1].clip(0, len(wanted) - 1), np.diff(extra_turn) / cell)
    wanted[np.abs(wanted) < 1e-8] = 0.0


def _wait_at_reversals(wanted: Floats, model: Model) -> None:
    """Puts off a curve that turns back straight after a tight one, and then rolls the turn that it lost."""
    rolled = np.flatnonzero(wanted)
    turns = np.flatnonzero(np.diff(np.sign(wanted[rolled])))
    for last, first in zip(rolled[turns].tolist(), rolled[turns + 1].tolist(), strict=True):
        ahead = wanted[max(last + 1 - CELLS, 0) : last + 1]
        ahead = ahead * (ahead * wanted[last] > 0)
        if first - last > CELLS or abs(ahead.sum()) * model.cell_mm < _EASY_TURN:
            continue
        resumes = last + 1 + cells_to_wait(model, ahead)
        lost, after = wanted[first:resumes].sum(), wanted[resumes:]
        wanted[first:resumes] = 0.0
        for index in range(min(len(after), 3 * CELLS)):  # as soon as it can be
            room = math.copysign(min(model.tightest, abs(after[index]) + _CATCH_UP), lost) - after[index]
            added = min(lost, room, key=abs)
            after[index], lost = after[index] + added, lost - added


def _make_up(side: Floats, from_groove_mm: Floats, dead_mm: float, model: Model) -> None:
    """Leaves the start of a side straight, and rolls the next stretch tighter.

    The extra turn brings the side's tip back to where it belongs. The fold, which the hand sets, takes up the rest.
    """
    if not side[: int((dead_mm + _GATE_MM) / model.cell_mm) + 2].any():
        return
    gate = np.clip((from_groove_mm - dead_mm) / _GATE_MM, 0.0, 1.0)
    tip_off = (side * (1 - gate)) @ from_groove_mm  # in units of a cell
    side *= gate
    is_pin_there = (side[from_groove_mm < dead_mm + model.span_mm] * tip_off > 0).any()
    if abs(tip_off) * model.cell_mm < (_WORTH_MAKING_UP_MM if is_pin_there else _WORTH_A_SWING_MM):
        return
    for spans in (0.7, 1.4, 2.8):
        hump = np.sin(np.pi * np.clip((from_groove_mm - dead_mm) / (spans * model.span_mm), 0.0, 1.0)).round(9)
        if hump.sum() < 2:  # the next groove comes too soon
            return
        hump *= tip_off / (hump @ from_groove_mm)
        if np.abs(side + hump).max() <= model.tightest:
            break
    side += hump
