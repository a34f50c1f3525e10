"""The virtual bender: it runs G-code text, and forms the strip that comes out.

The grooves and the arcs that the program means give the wall, with the operator's folds taken to be exact. The moves of
the bend axis go through the model of the head, and what comes out is laid on that wall.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ...base import lengths
from ...base.language import N_
from ...machine.collision import Obstacles
from ...machine.machine import Machine
from ...machine.operations import Lift
from ...machine.plan import Arc, Label, Notch
from ...machine.rolling import fitted, format_1
from ...machine.rolling.cells import as_arcs
from ...shop.stock import Stock
from ..gcode.controller import Trace, trace_program
from ..gcode.header import read_header
from ..gcode.readback import Found, read_pieces
from .formed import FormedPiece, Run
from .rolled import originals, roll
from .sides import lay_sides, places_to_work_mm
from .wall import form_wall

LARGEST_GAP_MM = 0.5
_RADIUS_SLACK = 1.05  # the head overshoots a long arc's angle a little, on its way into it


def run_program(text: str, machine: Machine, stock: Stock, look_ahead: bool = True) -> Run:
    """Without `look_ahead` the times are those of a board that stops after every move."""
    header, stock = read_header(text), machine.cutter.as_folded(stock)
    trace = trace_program(text, machine, stock, look_ahead)
    is_format_1 = header is not None and header.version == 1
    _check_radii(trace, machine, stock, is_format_1)
    found = read_pieces(header, trace, machine, stock) if header else []
    pieces = (
        _as_first_planned(found, machine, stock) if is_format_1 else _through_the_head(found, trace, machine, stock)
    )
    for one, piece in zip(found, pieces, strict=True):
        _check_piece(piece, one.plan.label, trace, machine)
    strip_mm = pieces[-1].from_mm + pieces[-1].length_mm if pieces else 0.0
    strokes = len(trace.strokes())
    least = strokes * machine.cutter.stroke_seconds(stock) + strip_mm / machine.feed.top_speed
    lines, seconds = tuple(trace.lines), tuple(trace.line_seconds)
    return Run(tuple(pieces), lines, seconds, strip_mm, strokes, least, tuple(trace.faults))


def _through_the_head(found: Sequence[Found], trace: Trace, machine: Machine, stock: Stock) -> list[FormedPiece]:
    if not found or not machine.has("bend"):
        return [form_wall(one, one.plan.label.arcs, stock)[0] for one in found]
    model, obstacles, formed = fitted(machine, stock), Obstacles(machine, stock), {}
    firsts = originals([one.plan for one in found], model, machine, stock)
    distinct = {first: found[first].plan for first in firsts}
    for (first, plan), cells in zip(distinct.items(), roll([*distinct.values()], model, machine, stock), strict=True):
        piece, starts_mm = form_wall(found[first], plan.label.arcs, stock)
        lines, miss, place, fit, kinks = lay_sides(plan, cells, piece.wall, starts_mm, model)
        piece = replace(piece, sides=lines, miss_mm=miss, miss_place=place, fit_mm=fit, kinks_mm=kinks)
        piece = replace(piece, is_calibrated=model.is_calibrated, to_work_mm=places_to_work_mm(plan, piece, model))
        piece = _fed_out(piece, as_arcs(cells, plan.label.arcs, [cut.x for cut in plan.cuts], model), obstacles)
        fault = partial(trace.fault, piece=piece.number, name=piece.name)
        free_mm = machine.head.check_path(plan, cells, machine, stock, fault)
        formed[first] = replace(piece, free_mm=min(piece.free_mm, free_mm))
    return [
        formed[first] if one is found[first] else _repeated(formed[first], one)
        for one, first in zip(found, firsts, strict=True)
    ]


def _as_first_planned(found: Sequence[Found], machine: Machine, stock: Stock) -> list[FormedPiece]:
    return [
        _fed_out(
            form_wall(one, format_1.arcs_of(one.plan, machine, stock), stock, keeps_arcs=False)[0],
            format_1.arcs_of(one.plan, machine, stock, merged=True),
            Obstacles(machine, stock),
        )
        for one in found
    ]


def _fed_out(piece: FormedPiece, rolled: tuple[Arc, ...], obstacles: Obstacles) -> FormedPiece:
    notches = [Notch(fold.at_mm, fold.fold_deg, fold.machine_deg) for fold in piece.notched().values()]
    passage = obstacles.follow_folded(rolled, notches, piece.length_mm)
    return replace(piece, rolled=rolled, contacts=passage.contacts, free_mm=passage.free_mm)


def _repeated(piece: FormedPiece, again: Found) -> FormedPiece:
    label = again.plan.label
    by = label.start - piece.wall[0].start
    return replace(
        piece,
        number=label.number,
        name=label.name,
        from_mm=again.from_x,
        pause_line=again.pause_line,
        wall=tuple(edge.moved(by) for edge in piece.wall),
        tab=tuple(edge.moved(by) for edge in piece.tab),
        folds=tuple(replace(fold, place=fold.place + by) for fold in piece.folds),
        gap_mm=abs(piece.wall[-1].end + by - label.end),
        sides=tuple(side + by for side in piece.sides),
        miss_place=piece.miss_place + by,
    )


def _check_radii(trace: Trace, machine: Machine, stock: Stock, is_format_1: bool) -> None:
    if any(trace.each(Lift)):  # then an angle alone does not say what is rolled: see Head.check_path
        return
    for deg, line in trace.furthest_bends.values():
        curvature = abs(format_1.curvature(stock, deg) if is_format_1 else fitted(machine, stock).curvature(deg))
        if curvature * machine.head.min_radius_mm > (1.001 if is_format_1 else _RADIUS_SLACK):
            message = N_("Line {line} rolls a radius of {radius}, and the machine's least is {least}.")
            radii = {"radius": lengths.length(1 / curvature, 1), "least": lengths.length(machine.head.min_radius_mm)}
            trace.fault(message, line=line, **radii)


def _check_piece(piece: FormedPiece, label: Label, trace: Trace, machine: Machine) -> None:
    names = {"piece": piece.number, "name": piece.name}
    # Each fold is up to half a step of the feed from its place, which shifts all that follows.
    by_steps = sum(abs(math.sin(math.radians(fold.fold_deg) / 2)) for fold in piece.folds) + 0.5
    if piece.gap_mm > max(LARGEST_GAP_MM, by_steps / machine.feed.steps_per_unit + 0.1):
        message = N_(
            "Piece {piece}, {name}, would not close: its end misses by {gap}. The program was changed, or bent with"
            " other profiles. Bend the drawing again."
        )
        trace.fault(message, gap=lengths.length(piece.gap_mm, 2), **names)
    elif piece.miss_mm and label.miss_mm is not None and piece.miss_mm > label.miss_mm + LARGEST_GAP_MM:
        message = N_(
            "Piece {piece}, {name}, would not close: a side misses its shape by {gap}. The program was changed, or bent"
            " with other profiles. Bend the drawing again."
        )
        trace.fault(message, gap=lengths.length(piece.miss_mm, 1), **names)
    elif piece.collides:
        message = N_(
            "Piece {piece}, {name}, would hit the machine or itself after {length}."
            " Bend the drawing again for this machine."
        )
        trace.fault(message, length=lengths.length(piece.free_mm, 0), **names)
