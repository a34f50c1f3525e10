"""From pieces to what the machine does for each."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..forming.metal import groove_widening
from ..forming.strip import Piece
from ..machine.machine import Machine
from ..machine.operations import Fold, Groove, Punch, groove_width
from ..machine.plan import Label, Plan
from ..shop.stock import Stock
from .gcode.header import with_mark
from .gcode.writer import write_plans


def write_program(pieces: Sequence[Piece], machine: Machine, stock: Stock) -> str:
    return write_planned(plan_pieces(pieces, machine, stock), machine, stock)


def write_planned(plans: Sequence[Plan], machine: Machine, stock: Stock, first: int = 1) -> str:
    """The pieces are numbered from `first`."""
    numbered = [replace(plan, label=replace(plan.label, number=number)) for number, plan in enumerate(plans, first)]
    return with_mark(write_plans(numbered, machine, stock))


def plan_pieces(pieces: Sequence[Piece], machine: Machine, stock: Stock) -> list[Plan]:
    plans = [_cuts_and_label(piece, machine, stock) for piece in pieces]
    distinct = {(plan.cuts, plan.path, plan.label.arcs, plan.label.by_hand): plan for plan in plans}
    bent = dict(zip(distinct, machine.head.plan(list(distinct.values()), machine, stock), strict=True))
    alike = (bent[plan.cuts, plan.path, plan.label.arcs, plan.label.by_hand] for plan in plans)
    return [replace(plan, path=same.path) for plan, same in zip(plans, alike, strict=True)]


def _cuts_and_label(piece: Piece, machine: Machine, stock: Stock) -> Plan:
    on_step = machine.feed.on_step if machine.has("feed") else float
    lead = tail = None
    cuts, folds = [], []
    for number, notch in enumerate(piece.notches, 1):
        if notch.at_mm <= 0:
            lead = notch.fold_deg
        elif notch.at_mm >= piece.length_mm:
            tail = notch.fold_deg
        else:
            cuts += [
                Groove(on_step(notch.at_mm + aside), stock.notch_depth_mm, number, notch.fold_deg)
                for aside in passes(notch.fold_deg, min(notch.at_mm, piece.length_mm - notch.at_mm), machine, stock)
            ]
            if notch.machine_deg:
                folds.append(Fold(notch.at_mm, number, notch.machine_deg))
    cuts.append(Groove(on_step(piece.length_mm), stock.score_depth_mm, 0))
    punches = [on_step(at + machine.punch.cutter_to_punch_mm) for at in piece.holes_mm] if machine.punch else []
    label = Label(
        number=0,
        name=piece.name,
        overlap_mm=piece.overlap_mm,
        start=piece.start,
        heading_deg=piece.heading_deg,
        end=piece.end,
        groove_left=piece.groove_left,
        lead_fold_deg=lead,
        tail_fold_deg=tail,
        by_hand=tuple(arc for arc in piece.arcs if arc.by_hand),
        arcs=tuple(arc for arc in piece.arcs if not arc.by_hand),
    )
    return Plan(label, tuple(cuts), tuple(folds), tuple(Punch(x) for x in punches))


def passes(fold_deg: float, to_end_mm: float, machine: Machine, stock: Stock) -> list[float]:
    """Each stroke's distance from the middle of the groove. Ridges between strokes stay under half its depth."""
    widening = groove_widening(fold_deg, to_end_mm, machine, stock)
    if not widening:
        return [0.0]
    gaps = math.ceil(widening / (groove_width(stock.notch_depth_mm, machine.cutter.angle_deg) / 2))
    return [widening * (index / gaps - 0.5) for index in range(gaps + 1)]
