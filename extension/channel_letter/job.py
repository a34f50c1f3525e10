"""The whole pipeline, from a drawing to a checked program."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from . import notices
from .base.errors import Notice, Refusal
from .base.language import _
from .drawing.model import HOLE_MARKS, Drawing, MarkKind
from .forming.choices import Choices
from .forming.limits import inward_mm
from .forming.make import Made, StripMaker
from .forming.wall import MARK_REACH_MM, TooSmallError
from .geometry.distance import nearest_on_loop
from .machine.limits import check_stock
from .machine.machine import Machine
from .program.gcode.header import with_misses
from .program.proving import by_strip, deviations, proved
from .program.result import Job
from .shop.stock import Stock

__all__ = ["Job", "bend"]


def bend(
    drawing: Drawing, machine: Machine, stock: Stock, choices: Choices, progress: Callable[[], object] = lambda: None
) -> Job:
    """Plans the drawing and proves the program. `progress` is called once for each outline."""
    found = [*drawing.notices, *check_stock(machine, stock)]
    if choices.drains == "return" and machine.punch is None:
        message = _('The machine "{machine}" has no punch. Add one to its profile, or put the drain holes in the back.')
        raise Refusal(message.format(machine=machine.name))
    marks = _marks_by_outline(drawing, found)

    maker = StripMaker(machine, stock, choices)
    made: list[Made] = []
    for index, outline in enumerate(drawing.outlines):
        try:
            made.append(maker.make(outline, index, marks[index]))
        except TooSmallError:
            found.append(notices.too_small(drawing, outline, stock))
        progress()
    if not made:
        raise Refusal(f"{drawing.name}: {found[-1].text}")

    def remake(index: int, caution: int) -> Made:
        return maker.make(drawing.outlines[index], index, marks[index], caution)

    planned = [one.strip for one in made]
    gcode, run = proved(made, remake, machine, stock, choices.copies)
    if run.faults:
        message = _("{file}: the virtual bender rejects the program, so none is written. Check the profiles. {fault}")
        raise Refusal(message.format(file=drawing.name, fault=run.faults[0]))
    gcode = with_misses(gcode, {piece.number: piece.miss_mm for piece in run.pieces})
    strips, walls = tuple(one.strip for one in made), by_strip(run.pieces, made)
    measured = list(deviations(drawing, made, walls, stock, choices))

    for one, deviation in zip(made, measured, strict=True):
        found += notices.about_strip(drawing, one, deviation, stock, choices)
    split = [strip for strip, first in zip(strips, planned, strict=True) if len(strip.pieces) > len(first.pieces)]
    found += [notices.split_to_clear(drawing, strip) for strip in split]
    found += notices.left_for_the_hand(strips, walls)
    found += notices.walls_that_meet(drawing, walls, inward_mm(stock, choices))
    found += notices.unrollable(drawing, [piece for wall in walls for piece in wall])
    worst = tuple(deviation.worst_mm for deviation in measured)
    return Job(drawing, machine, stock, choices, strips, gcode, run, worst, notices.digest(found))


def _marks_by_outline(drawing: Drawing, found: list[Notice]) -> dict[int, dict[MarkKind, list[complex]]]:
    """A mark far from every outline is taken to belong to a letter that is not selected."""
    marks: dict[int, dict[MarkKind, list[complex]]] = defaultdict(dict)
    for mark in (mark for mark in drawing.marks if mark.kind not in HOLE_MARKS):
        distances = [abs(nearest_on_loop(mark.place, outline.points)[1] - mark.place) for outline in drawing.outlines]
        index = int(np.argmin(distances))
        if distances[index] <= MARK_REACH_MM:
            places = marks[index].setdefault(mark.kind, [])
            if mark.kind == "seam" and places:
                found.append(notices.spare_seam_mark(drawing, drawing.outlines[index], places[-1]))
            places.append(mark.place)
        elif distances[index] <= 5 * MARK_REACH_MM:
            found.append(notices.stray_mark(drawing, mark.place))
    return marks
