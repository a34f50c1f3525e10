"""The virtual bender: it runs G-code text, and forms the strip that comes out.

The grooves and the arcs that the program means give the wall, with the operator's folds taken to be exact. The moves of
the pins go through the model of the head, and what comes out is laid on that wall.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...base import lengths
from ...base.language import N_
from ...forming.collision import follow
from ...machine.machine import Machine
from ...machine.plan import Plan
from ...machine.rolling import fitted
from ...shop.stock import Stock
from ..gcode.controller import Trace, trace_program
from ..gcode.header import read_header
from ..gcode.readback import Found, read_pieces
from .format_1 import arcs as format_1
from .formed import FormedPiece, Run
from .rolled import as_arcs, roll
from .sides import lay_sides
from .wall import form_wall

LARGEST_GAP_MM = 0.5
_RADIUS_SLACK = 1.05  # the pins overshoot a long arc's angle a little, on their way into it


def run_program(text: str, machine: Machine, stock: Stock, look_ahead: bool = True) -> Run:
    """Without `look_ahead` the times are those of a board that stops after every move."""
    header = read_header(text)
    trace = trace_program(text, machine, stock, look_ahead)
    is_format_1 = header is not None and header.version == 1
    _check_radii(trace, machine, stock, is_format_1)
    found = read_pieces(header, trace, machine, stock) if header else []
    pieces = (_as_first_planned if is_format_1 else _through_the_head)(found, machine, stock)
    pieces = [_judged(piece, one.plan, trace, machine, stock) for one, piece in zip(found, pieces, strict=True)]
    strip_mm = pieces[-1].from_mm + pieces[-1].length_mm if pieces else 0.0
    strokes = len(trace.strokes())
    floor = strokes * machine.cutter.stroke_seconds(stock) + strip_mm / machine.feed.top_speed
    lines, seconds = tuple(trace.lines), tuple(trace.line_seconds)
    return Run(tuple(pieces), lines, seconds, strip_mm, strokes, floor, tuple(trace.faults))


def _through_the_head(found: Sequence[Found], machine: Machine, stock: Stock) -> list[FormedPiece]:
    if not found:
        return []
    model, pieces = fitted(machine, stock), []
    for one, curvatures in zip(found, roll([one.plan for one in found], model, machine, stock), strict=True):
        piece, starts_mm = form_wall(one, one.plan.label.arcs, stock)
        lines, miss, place, fit = lay_sides(one.plan, curvatures, piece.wall, starts_mm, model)
        rolled = as_arcs(one.plan, curvatures, model)
        pieces.append(replace(piece, rolled=rolled, sides=lines, miss_mm=miss, miss_place=place, fit_mm=fit))
    return pieces


def _as_first_planned(found: Sequence[Found], machine: Machine, stock: Stock) -> list[FormedPiece]:
    return [
        replace(
            form_wall(one, format_1.arcs_of(one.plan, machine, stock), stock)[0],
            rolled=format_1.arcs_of(one.plan, machine, stock, merged=True),
        )
        for one in found
    ]


def _check_radii(trace: Trace, machine: Machine, stock: Stock, is_format_1: bool) -> None:
    for pin_deg, line in trace.furthest_bends.values():
        curvature = abs(
            format_1.curvature(stock, pin_deg) if is_format_1 else fitted(machine, stock).curvature(pin_deg)
        )
        if curvature * machine.head.min_radius_mm > (1.001 if is_format_1 else _RADIUS_SLACK):
            message = N_("Line {line} rolls a radius of {radius}, and the machine's least is {least}.")
            radii = {"radius": lengths.length(1 / curvature, 1), "least": lengths.length(machine.head.min_radius_mm)}
            trace.fault(message, line=line, **radii)


def _judged(piece: FormedPiece, plan: Plan, trace: Trace, machine: Machine, stock: Stock) -> FormedPiece:
    """Notes the piece's faults, and gives it its contacts."""
    names = {"piece": piece.number, "name": piece.name}
    if piece.gap_mm > LARGEST_GAP_MM:
        message = N_(
            "Piece {piece}, {name}, would not close: its end misses by {gap}. The program was changed, or bent with"
            " other profiles. Bend the drawing again."
        )
        trace.fault(message, gap=lengths.length(piece.gap_mm, 2), **names)
        return piece
    if piece.miss_mm and plan.label.miss_mm is not None and piece.miss_mm > plan.label.miss_mm + LARGEST_GAP_MM:
        message = N_(
            "Piece {piece}, {name}, would not close: a side misses its shape by {gap}. The program was changed, or bent"
            " with other profiles. Bend the drawing again."
        )
        trace.fault(message, gap=lengths.length(piece.miss_mm, 1), **names)
        return piece
    passage = follow(piece.rolled, [fold.at_mm for fold in piece.notched().values()], piece.length_mm, machine, stock)
    if passage.free_mm < math.inf:
        message = N_(
            "Piece {piece}, {name}, would hit the machine or itself after {length}."
            " Bend the drawing again for this machine."
        )
        trace.fault(message, length=lengths.length(passage.free_mm, 0), **names)
    return replace(piece, contacts=passage.contacts, collides=passage.free_mm < math.inf)
