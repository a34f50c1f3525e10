"""Sorting what a program does into its pieces."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base import lengths
from ...base.language import N_
from ...forming.metal import groove_widening
from ...shop.machine import Machine
from ...shop.stock import Stock
from ..plan import Cut, Pin, Plan
from .controller import Trace
from .header import Header, read_cut_comment, read_pause_comment

_SLACK_MM = 0.02
_LONGEST_PIECE_MM = 1e6


class Found(NamedTuple):
    plan: Plan
    from_x: float
    pause_line: int


def read_pieces(header: Header, trace: Trace, machine: Machine, stock: Stock) -> list[Found]:
    """Each piece, as the moves make it. Whatever does not add up becomes one of the trace's faults."""
    for line in trace.reversals:
        trace.fault(N_("Line {line} feeds the strip backward. Bend the drawing again."), line=line)
    cuts = _cuts_by_piece(header, trace, machine, stock)
    pauses = {read_pause_comment(pause.comment): pause for pause in trace.pauses}
    lead = machine.feed.on_step(machine.cutter_to_bender_mm)
    found, origin, first_pin = [], 0.0, 0
    for number, label in header.labels.items():
        scores = [cut for cut in cuts[number] if not cut.fold]
        length = scores[0].x - origin if len(scores) == 1 else 0.0
        if number not in pauses or not 0 <= label.overlap_mm < length <= _LONGEST_PIECE_MM:
            message = N_(
                "Piece {piece} has no parting score or no pause: the program is cut short or damaged."
                " Bend the drawing again."
            )
            trace.fault(message, piece=number)
            break
        end, pause = scores[0].x, pauses[number]
        if abs(pause.x - end - lead) > _SLACK_MM:
            message = N_(
                "Line {line} pauses when the score of piece {piece} is not at the pins."
                " Bend the drawing again for this machine."
            )
            trace.fault(message, line=pause.line, piece=number)
        if not all(origin <= cut.x <= end for cut in cuts[number]):
            trace.fault(N_("A notch of piece {piece} lies outside it. Bend the drawing again."), piece=number)
        pins = _pins(trace.pins[first_pin : pause.pins], origin, lead, machine)
        first_pin = pause.pins - 1
        to_punch = machine.punch.cutter_to_punch_mm if machine.punch else 0.0
        punches = [x - origin for x in trace.punches_x if origin <= x - to_punch < end]
        own = [
            cut._replace(x=machine.feed.on_step(cut.x - origin))
            for cut in (*(cut for cut in cuts[number] if cut.fold), *scores)
        ]
        found.append(Found(Plan(label, tuple(own), pins, tuple(punches)), origin, pause.line))
        _check_grooves(found[-1].plan, trace, machine, stock)
        origin = end
    return found


def _pins(path: Sequence[Pin], origin: float, lead: float, machine: Machine) -> tuple[Pin, ...]:
    """A piece's own part of the path. It starts when its leading end reaches the pins."""
    if not any(deg for _x, deg in path):
        return ()
    own = [Pin(max(machine.feed.on_step(x - origin), lead), deg) for x, deg in path]
    if path[0].x < origin + lead - 1e-6:  # the first piece's pins may get ready on the way
        early = sum(x < origin + lead - 1e-6 for x, _deg in path)
        ready = np.interp(origin + lead, *np.array(path[early - 1 : early + 1]).T)
        own[:early] = [Pin(lead, 0.0), Pin(lead, machine.pins.on_step(ready))]
    return tuple(own)


def _cuts_by_piece(header: Header, trace: Trace, machine: Machine, stock: Stock) -> dict[int, list[Cut]]:
    cuts: dict[int, list[Cut]] = defaultdict(list)
    for stroke in trace.strokes:
        told = read_cut_comment(stroke.comment)
        if told is None or told[0] not in header.labels or abs(told[2]) > 180:
            trace.fault(
                N_("Line {line} cuts a groove that belongs to no piece. Bend the drawing again."), line=stroke.line
            )
            continue
        piece, fold, fold_deg = told
        depth = stock.notch_depth_mm if fold else stock.score_depth_mm
        if not stroke.is_whole or abs(stroke.depth_mm - depth) > _SLACK_MM + 1 / machine.depth.steps_per_unit:
            message = N_(
                "Line {line} must cut {depth} deep over all the strip's {height}."
                " Bend the drawing again for this stock."
            )
            trace.fault(
                message, line=stroke.line, depth=lengths.length(depth, 2), height=lengths.length(stock.height_mm)
            )
        cuts[piece].append(Cut(stroke.x, stroke.depth_mm, fold, fold_deg))
    return cuts


def _check_grooves(plan: Plan, trace: Trace, machine: Machine, stock: Stock) -> None:
    for (fold, fold_deg), xs in plan.grooves().items():
        middle = (min(xs) + max(xs)) / 2
        to_end = min(middle, plan.length_mm - middle)
        # The angle is rounded in the text, and may have been just either side of needing a wider groove.
        least, most = (groove_widening(fold_deg + doubt, to_end, machine, stock) for doubt in (-1e-4, 1e-4))
        if not least - _SLACK_MM <= max(xs) - min(xs) <= most + _SLACK_MM:
            message = N_(
                "Piece {piece}, fold {fold}: the groove is not as wide as {angle:.0f}° needs. Bend the drawing again."
            )
            trace.fault(message, piece=plan.label.number, fold=fold, angle=fold_deg)
