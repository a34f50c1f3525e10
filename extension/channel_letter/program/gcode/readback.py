"""Sorting what a program does into its pieces."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base import lengths
from ...base.language import N_
from ...forming.metal import groove_widening
from ...machine.machine import Machine
from ...machine.operations import Bend, Feed, Groove, Pause, Punch, Roll
from ...machine.plan import Plan
from ...shop.stock import Stock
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
    pauses = {read_pause_comment(line.comment): (line.number, pause.x) for line, pause in trace.each(Pause)}
    path_lines, path = _path(trace)
    punches = [punch.x for _line, punch in trace.each(Punch)]
    lead = machine.feed.on_step(machine.cutter_to_bender_mm)
    found, origin, last_pause = [], 0.0, 0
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
        end, (pause_line, pause_x) = scores[0].x, pauses[number]
        if abs(pause_x - end - lead) > _SLACK_MM:
            message = N_(
                "Line {line} pauses when the score of piece {piece} is not at the head."
                " Bend the drawing again for this machine."
            )
            trace.fault(message, line=pause_line, piece=number)
        if not all(origin <= cut.x <= end for cut in cuts[number]):
            trace.fault(N_("A notch of piece {piece} lies outside it. Bend the drawing again."), piece=number)
        first, last = (bisect_right(path_lines, line) for line in (last_pause, pause_line))
        bends = _own_path(path[first - 1 : last], origin, lead, machine)
        to_punch = machine.punch.cutter_to_punch_mm if machine.punch else 0.0
        punched = [Punch(x - origin) for x in punches if origin <= x - to_punch < end]
        own = [
            cut._replace(x=machine.feed.on_step(cut.x - origin))
            for cut in (*(cut for cut in cuts[number] if cut.fold), *scores)
        ]
        found.append(Found(Plan(label, tuple(own), bends, tuple(punched)), origin, pause_line))
        _check_grooves(found[-1].plan, trace, machine, stock)
        origin, last_pause = end, pause_line
    return found


def _path(trace: Trace) -> tuple[list[int], list[Bend | Feed]]:
    """Every corner in the path of the feed and the head, and the lines that lead to them."""
    done = [(line.number, one) for line in trace.lines for one in line.operations if isinstance(one, Bend | Feed)]
    return [0, *(number for number, _one in done)], [Feed(0.0), *(one for _number, one in done)]


def _own_path(path: Sequence[Bend | Feed], origin: float, lead: float, machine: Machine) -> tuple[Bend, ...]:
    """A piece's own part of the path, which is given from the corner before. A finger has none while it is down."""
    if all(isinstance(corner, Roll | Feed) for corner in path[1:]):
        rolls = [corner if isinstance(corner, Roll) else Roll(corner.x, 0.0) for corner in path]
        return _own_rolls(rolls, origin, lead, machine)
    return tuple(bend._replace(x=machine.feed.on_step(bend.x - origin)) for bend in path[1:] if isinstance(bend, Bend))


def _own_rolls(path: Sequence[Roll], origin: float, lead: float, machine: Machine) -> tuple[Roll, ...]:
    """They start when the piece's leading end reaches the head."""
    if not any(deg for _x, deg in path):
        return ()
    own = [Roll(max(machine.feed.on_step(x - origin), lead), deg) for x, deg in path]
    if path[0].x < origin + lead - 1e-6:  # the first piece's head may get ready on the way
        early = sum(x < origin + lead - 1e-6 for x, _deg in path)
        ready = np.interp(origin + lead, *np.array(path[early - 1 : early + 1]).T)
        own[:early] = [Roll(lead, 0.0), Roll(lead, machine.axis("bend").on_step(ready))]
    return tuple(own)


def _cuts_by_piece(header: Header, trace: Trace, machine: Machine, stock: Stock) -> dict[int, list[Groove]]:
    cuts: dict[int, list[Groove]] = defaultdict(list)
    for line, stroke in trace.strokes():
        told = read_cut_comment(line.comment)
        if told is None or told[0] not in header.labels or abs(told[2]) > 180:
            trace.fault(
                N_("Line {line} cuts a groove that belongs to no piece. Bend the drawing again."), line=line.number
            )
            continue
        piece, fold, fold_deg = told
        depth = stock.notch_depth_mm if fold else stock.score_depth_mm
        if stroke.covers != "all" or abs(stroke.depth_mm - depth) > _SLACK_MM + machine.cutter.depth_step_mm:
            message = N_(
                "Line {line} must cut {depth} deep over all the strip's {height}."
                " Bend the drawing again for this stock."
            )
            trace.fault(
                message, line=line.number, depth=lengths.length(depth, 2), height=lengths.length(stock.height_mm)
            )
        cuts[piece].append(Groove(stroke.x, stroke.depth_mm, fold, fold_deg))
    return cuts


def _check_grooves(plan: Plan, trace: Trace, machine: Machine, stock: Stock) -> None:
    # Both of a groove's flanks, and the piece's end, fall on whole steps of the feed.
    step = 1 / machine.feed.steps_per_unit
    slack = _SLACK_MM + step
    for (fold, fold_deg), xs in plan.grooves().items():
        middle = (min(xs) + max(xs)) / 2
        to_end = min(middle, plan.length_mm - middle)
        # The angle is rounded in the text, and may have been just either side of needing a wider groove.
        least, most = (
            groove_widening(fold_deg + way * 1e-4, max(to_end + way * step, 0), machine, stock) for way in (-1, 1)
        )
        if not least - slack <= max(xs) - min(xs) <= most + slack:
            message = N_(
                "Piece {piece}, fold {fold}: the groove is not as wide as {angle:.0f}° needs. Bend the drawing again."
            )
            trace.fault(message, piece=plan.label.number, fold=fold, angle=fold_deg)
