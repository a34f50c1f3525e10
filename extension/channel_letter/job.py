"""The whole pipeline, from a drawing to a checked program."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

import numpy as np

from . import notices
from .base import lengths
from .base.errors import Notice, Refusal
from .base.language import _
from .drawing.model import Drawing, MarkKind
from .forming.choices import Choices
from .forming.limits import inward_mm
from .forming.make import Made, StripMaker
from .forming.wall import MARK_REACH_MM, TooSmallError
from .geometry.distance import nearest_on_loop
from .machine.limits import check_stock
from .machine.machine import Machine
from .program.bender.deviation import measure
from .program.bender.formed import FormedPiece
from .program.bender.run import run_program
from .program.gcode.header import with_misses
from .program.planner import write_program
from .program.result import Job
from .shop.stock import Stock

__all__ = ["Job", "bend"]

_NOTABLE_MISS_MM = 1.0
_NOTABLE_MISS_SHARE = 0.0005  # of the length: along many metres, whole steps of the pins add up to as much
_MOST_CAUTION = 2


def bend(
    drawing: Drawing, machine: Machine, stock: Stock, choices: Choices, progress: Callable[[], object] = lambda: None
) -> Job:
    """Plans the drawing and proves the program. `progress` is called once for each outline."""
    found = [*drawing.notices, *check_stock(machine, stock)]
    if choices.drains == "return" and machine.punch is None:
        message = _('The machine "{machine}" has no punch. Add one to its profile, or put the drain holes in the back.')
        raise Refusal(message.format(machine=machine.name))
    marks = _marks_by_outline(drawing, found)

    maker = StripMaker(machine.with_stock(stock), stock, choices)
    made: list[Made] = []
    for index, outline in enumerate(drawing.outlines):
        try:
            made.append(maker.make(outline, index, marks[index]))
        except TooSmallError:
            found.append(notices.too_small(drawing, outline, stock))
        progress()
    if not made:
        raise Refusal(f"{drawing.name}: {found[-1].text}")

    # The pins roll not quite what is meant, so a part that was planned as just clear may need more room.
    for caution in range(1, _MOST_CAUTION + 2):
        strips = tuple(one.strip for one in made)
        gcode = write_program([piece for strip in strips for piece in strip.pieces], machine, stock, choices.copies)
        run = run_program(gcode, machine, stock)
        formed = iter(run.pieces)
        walls = [list(islice(formed, len(strip.pieces))) for strip in strips]
        colliding = [any(piece.collides for piece in wall) for wall in walls]
        if caution > _MOST_CAUTION or not any(colliding):
            break
        for place in np.flatnonzero(colliding):
            index = strips[place].outline
            made[place] = maker.make(drawing.outlines[index], index, marks[index], caution)
    if run.faults:
        message = _("{file}: the virtual bender rejects the program, so none is written. Check the profiles. {fault}")
        raise Refusal(message.format(file=drawing.name, fault=run.faults[0]))
    gcode = with_misses(gcode, {piece.number: piece.miss_mm for piece in run.pieces})
    inward = inward_mm(stock, choices)
    deviations = [
        measure(wall, drawing.outlines[strip.outline].points, -inward, choices.detail_mm)
        for strip, wall in zip(strips, walls, strict=True)
    ]

    for one, deviation in zip(made, deviations, strict=True):
        found += notices.about_strip(drawing, one, deviation, stock, choices)
    found += notices.left_for_the_hand(strips, walls)
    found += notices.walls_that_meet(drawing, walls, inward)
    found += _unrollable(drawing, [piece for wall in walls for piece in wall])
    worst = tuple(deviation.worst_mm for deviation in deviations)
    return Job(drawing, machine, stock, choices, strips, gcode, run, worst, notices.digest(found))


def _unrollable(drawing: Drawing, pieces: Sequence[FormedPiece]) -> Iterator[Notice]:
    one = _(
        "The head cannot roll the curve of {things}, as it comes too soon after a groove. Finish it by hand, or make"
        " the letter larger."
    )
    several = _(
        "The head cannot roll a curve that comes too soon after a groove, in {count} pieces: {things}. Finish them by"
        " hand, or make the letters larger."
    )
    for piece in pieces:
        if piece.miss_mm and piece.miss_mm > max(_NOTABLE_MISS_MM, _NOTABLE_MISS_SHARE * piece.length_mm):
            fields = {"place": drawing.place(piece.miss_place), "miss": lengths.length(piece.miss_mm, 1)}
            thing = _('"{name}" at {place} ({miss} off)').format(name=piece.name, **fields)
            yield Notice(
                one.format(things=thing), (piece.miss_place,), several=several, thing=thing, size=piece.miss_mm
            )


def _marks_by_outline(drawing: Drawing, found: list[Notice]) -> dict[int, dict[MarkKind, list[complex]]]:
    """A mark far from every outline is taken to belong to a letter that is not selected."""
    marks: dict[int, dict[MarkKind, list[complex]]] = defaultdict(dict)
    for mark in drawing.marks:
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
