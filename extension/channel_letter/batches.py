"""The returns, coil by coil: from outlines to strips, and on to a checked program."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from . import notices
from .base.errors import Notice, Refusal
from .base.language import _
from .drawing.model import HOLE_MARKS, Drawing, MarkKind
from .forming.choices import Choices
from .forming.limits import check_strip, inward_mm
from .forming.make import Made, StripMaker
from .forming.wall import MARK_REACH_MM, TooSmallError
from .geometry.distance import nearest_on_loop
from .machine.limits import check_stock
from .machine.machine import Machine
from .program.gcode.header import with_misses
from .program.proving import by_strip, deviations, proved
from .program.result import Batch, Program
from .shop.profiles import load_stock
from .shop.stock import Stock
from .shop.style import Style


class NothingFormedError(Refusal):
    """Every outline is too small for the coil."""

    def __init__(self, drawing: Drawing, found: Sequence[Notice]) -> None:
        super().__init__(f"{drawing.name}: {found[-1].text}")
        self.notices = found


class Coil(NamedTuple):
    """A stock in one colour, and the numbers of the letters that are made from it."""

    stock: Stock
    colour: str | None
    letters: set[int]


def coils_of(
    drawing: Drawing, styles: Mapping[int, Style], usual_stock: str | None, thickness_mm: float | None
) -> list[Coil]:
    """In the order in which the letters first call for them. The thickness overrules the usual stock's alone."""
    usual = load_stock(usual_stock, thickness_mm)
    stocks = {usual_stock: usual}
    coils: dict[tuple[object, str | None], Coil] = {}
    for letter in dict.fromkeys(outline.letter for outline in drawing.outlines):
        style = styles[letter]
        if style.build in ("face-lit", "halo"):
            if style.stock not in stocks:
                named = load_stock(style.stock)
                stocks[style.stock] = usual if named.file == usual.file else named
            stock, colour = stocks[style.stock], style.return_colour
            coils.setdefault((stock.file, colour), Coil(stock, colour, set())).letters.add(letter)
    return list(coils.values())


def bend_coils(
    drawing: Drawing, coils: Sequence[Coil], machine: Machine, choices: Choices, progress: Callable[[], object]
) -> tuple[tuple[Batch, ...], list[Notice]]:
    """A batch for each coil that anything can be formed from, and what the designer must be told."""
    batches: list[Batch] = []
    found: list[Notice] = []
    first_piece = 1
    for coil, name in zip(coils, _names(coils), strict=True):
        try:
            batch = bend(drawing, machine, coil.stock, choices, progress, coil.letters, first_piece)
        except NothingFormedError as error:
            if coil.letters >= {outline.letter for outline in drawing.outlines}:
                raise
            found += error.notices
            continue
        batches.append(replace(batch, colour=coil.colour, name=name))
        found += batch.notices
        first_piece += len(batch.pieces) * choices.copies
    return tuple(batches), found


def coil_name(stock_name: str) -> str:
    """The stock's name as part of a file's."""
    return re.sub(r"[^\w.-]+", "-", stock_name.removesuffix(".toml"))[:60]


def _names(coils: Sequence[Coil]) -> list[str]:
    """Each stock's name, with the colour where that tells two coils apart. Windows ignores the letters' case."""
    names: list[str] = []
    for coil in coils:
        name = coil_name(coil.stock.name)
        if coil.colour and sum(other.stock.file == coil.stock.file for other in coils) > 1:
            name += f"-{coil.colour[1:]}"
        names.append(f"{name}-{len(names) + 1}" if name.casefold() in map(str.casefold, names) else name)
    return names


def bend(
    drawing: Drawing,
    machine: Machine,
    stock: Stock,
    choices: Choices,
    progress: Callable[[], object] = lambda: None,
    letters: Container[int] | None = None,
    first_piece: int = 1,
) -> Program:
    """Plans these `letters`, or all, and proves their program. `progress` is called once for each outline."""
    found = list(check_stock(machine, stock))
    if choices.drains == "return" and machine.punch is None:
        message = _('The machine "{machine}" has no punch. Add one to its profile, or put the drain holes in the back.')
        raise Refusal(message.format(machine=machine.name))
    own = {at: outline for at, outline in enumerate(drawing.outlines) if letters is None or outline.letter in letters}
    check_strip(drawing, own.values(), choices)
    marks = _marks_by_outline(drawing, found)

    maker = StripMaker(machine, stock, choices)
    made: list[Made] = []
    for index, outline in own.items():
        try:
            made.append(maker.make(outline, index, marks[index]))
        except TooSmallError:
            found.append(notices.too_small(drawing, outline, stock))
        progress()
    if not made:
        raise NothingFormedError(drawing, found)

    def remake(index: int, caution: int) -> Made:
        return maker.make(drawing.outlines[index], index, marks[index], caution)

    planned = [one.strip for one in made]
    gcode, run = proved(made, remake, machine, stock, choices.copies, first_piece)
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
    pieces = tuple(piece for wall in walls for piece in wall)
    found += notices.unrollable(drawing, pieces)
    worst = tuple(deviation.worst_mm for deviation in measured)
    return Program(drawing, machine, stock, choices, strips, pieces, worst, notices.digest(found), gcode=gcode, run=run)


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
