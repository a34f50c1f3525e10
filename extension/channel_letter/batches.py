"""The returns, coil by coil: from outlines to strips, and on to a checked program."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from . import notices
from .base.errors import Notice, Refusal
from .base.language import _
from .drawing.model import HOLE_MARKS, Drawing, MarkKind
from .forming.choices import Choices, with_flange
from .forming.flange.plan import depth_lost_mm
from .forming.limits import check_strip, inward_mm
from .forming.make import Made, StripMaker
from .forming.wall import MARK_REACH_MM, TooSmallError
from .geometry.distance import nearest_on_loop
from .machine.limits import check_stock
from .machine.machine import Machine
from .program.bender.formed import FormedPiece
from .program.gcode.header import with_misses
from .program.proving import by_strip, deviations, formed_by_hand, proved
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
    """A stock in one colour, and the letters that are made from it."""

    stock: Stock
    colour: str | None
    styles: dict[int, Style]  # by the letters' numbers
    drain_mm: float = 0.0  # the diameter of the drain holes that are cut in its flat returns


def coils_of(
    drawing: Drawing, styles: Mapping[int, Style], machine: Machine, usual_stock: str | None, thickness_mm: float | None
) -> list[Coil]:
    """In the order in which the letters first call for them. The thickness overrules the usual stock's alone."""
    usual = load_stock(usual_stock, thickness_mm)
    load = cache(load_stock)
    coils: dict[tuple[object, str | None], Coil] = {}
    for letter in dict.fromkeys(outline.letter for outline in drawing.outlines):
        style = styles[letter]
        if style.build in ("face-lit", "halo"):
            stock = load(style.stock, style.thickness_mm)
            stock = _to_depth(usual if stock.file == usual.file and not style.thickness_mm else stock, style, machine)
            key = (stock.file, stock.height_mm, stock.thickness_mm), style.return_colour
            coils.setdefault(key, Coil(stock, style.return_colour, {})).styles[letter] = style
    return list(coils.values())


def _to_depth(stock: Stock, style: Style, machine: Machine) -> Stock:
    """The same metal, in a strip as high as the style's depth and its flange take."""
    if style.depth_mm is None:
        return stock
    if machine.has("feed"):
        message = _(
            'On the machine "{machine}" the coil sets the depth. Leave out --depth, and choose a stock of that height.'
        )
        raise Refusal(message.format(machine=machine.name))
    return replace(stock, height_mm=style.depth_mm + depth_lost_mm(style.flange_mm, machine.cutter.as_folded(stock)))


def bend_coils(
    drawing: Drawing, coils: Sequence[Coil], machine: Machine, choices: Choices, progress: Callable[[], object]
) -> tuple[tuple[Batch, ...], list[Notice]]:
    """A batch for each coil that anything can be formed from, and what the designer must be told."""
    batches: list[Batch] = []
    found: list[Notice] = []
    first_piece, make = 1, bend if machine.has("feed") else bend_by_hand
    for coil, name in zip(coils, _names(coils), strict=True):
        try:
            batch = make(drawing, machine, coil.stock, choices, progress, coil.styles, first_piece, coil.drain_mm)
        except NothingFormedError as error:
            if coil.styles.keys() >= {outline.letter for outline in drawing.outlines}:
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
    styles: Mapping[int, Style] | None = None,
    first_piece: int = 1,
    drain_mm: float = 0.0,
) -> Program:
    """Plans the letters that have `styles`, or all, and proves their program. `progress` counts the outlines.

    With `drain_mm`, drain holes of that diameter are placed in the returns although the machine has no punch.
    """
    strips = _Strips(drawing, machine, stock, choices, drain_mm, styles)
    made = strips.made(progress)
    planned = [one.strip for one in made]
    gcode, run = proved(made, strips.make, machine, strips.stock, choices.copies, first_piece)
    if run.faults:
        message = _("{file}: the virtual bender rejects the program, so none is written. Check the profiles. {fault}")
        raise Refusal(message.format(file=drawing.name, fault=run.faults[0]))
    gcode = with_misses(gcode, {piece.number: piece.miss_mm for piece in run.pieces})
    final, walls = [one.strip for one in made], by_strip(run.pieces, made)
    split = [strip for strip, first in zip(final, planned, strict=True) if len(strip.pieces) > len(first.pieces)]
    strips.found += [notices.split_to_clear(drawing, strip) for strip in split]
    strips.found += notices.left_for_the_hand(final, walls) if machine.has("bend") else ()
    strips.found += notices.unrollable(drawing, (piece for wall in walls for piece in wall))
    return Program(**vars(strips.batch(made, walls)), gcode=gcode, run=run)


def bend_by_hand(
    drawing: Drawing,
    machine: Machine,
    stock: Stock,
    choices: Choices,
    progress: Callable[[], object],
    styles: Mapping[int, Style],
    first_piece: int,
    drain_mm: float,
) -> Batch:
    """Likewise, with no program."""
    strips = _Strips(drawing, machine, stock, choices, drain_mm, styles)
    made = strips.made(progress)
    return strips.batch(made, by_strip(formed_by_hand(made, machine, strips.stock, first_piece), made))


class _Strips:
    """Makes one coil's strips, and gathers what the designer must be told of them."""

    def __init__(
        self,
        drawing: Drawing,
        machine: Machine,
        stock: Stock,
        choices: Choices,
        drain_mm: float,
        styles: Mapping[int, Style] | None,
    ) -> None:
        self.drawing, self.machine, self.choices = drawing, machine, choices
        self.found = list(check_stock(machine, stock))
        self.stock = machine.cutter.as_folded(stock)
        drain_mm = machine.punch.diameter_mm if machine.punch else drain_mm
        styles = styles or {outline.letter: Style() for outline in drawing.outlines}
        ways = {letter: _way(style, choices) for letter, style in styles.items()}
        if not drain_mm and any(is_drained for _is_flanged, is_drained in ways.values()):
            message = _(
                'The machine "{machine}" has no punch. Add one to its profile, or put the drain holes in the back.'
            )
            raise Refusal(message.format(machine=machine.name))
        self._flanged = {letter for letter, (is_flanged, _is_drained) in ways.items() if is_flanged}
        self._marks = _marks_by_outline(drawing, self.found)
        makers = {
            (is_flanged, is_drained): StripMaker(
                machine, self.stock, with_flange(choices) if is_flanged else choices, drain_mm * is_drained
            )
            for is_flanged, is_drained in set(ways.values())
        }
        self._makers = {letter: makers[way] for letter, way in ways.items()}

    def make(self, index: int, caution: int = 0) -> Made:
        outline = self.drawing.outlines[index]
        return self._makers[outline.letter].make(outline, index, self._marks[index], caution)

    def made(self, progress: Callable[[], object]) -> list[Made]:
        drawing, made = self.drawing, []
        own = {at: one for at, one in enumerate(drawing.outlines) if one.letter in self._makers}
        check_strip(drawing, own.values(), self.choices)
        for index, outline in own.items():
            try:
                made.append(self.make(index))
            except TooSmallError:
                self.found.append(notices.too_small(drawing, outline, self.stock))
            progress()
        if not made:
            raise NothingFormedError(drawing, self.found)
        return made

    def batch(self, made: Sequence[Made], walls: Sequence[Sequence[FormedPiece]]) -> Batch:
        """Holds the formed walls to the drawing."""
        drawing, stock, choices = self.drawing, self.stock, self.choices
        measured, found = list(deviations(drawing, made, walls, stock, choices, self._flanged)), list[Notice]()
        for one, deviation in zip(made, measured, strict=True):
            found += notices.about_strip(drawing, one, deviation, stock, choices)
        found += [*self.found, *notices.walls_that_meet(drawing, walls, inward_mm(stock, choices))]
        strips, pieces = tuple(one.strip for one in made), tuple(piece for wall in walls for piece in wall)
        worst = tuple(deviation.worst_mm for deviation in measured)
        return Batch(drawing, self.machine, stock, choices, strips, pieces, worst, notices.digest(found))


def _way(style: Style, choices: Choices) -> tuple[bool, bool]:
    """Whether a return has a flange, and whether it has drain holes."""
    return bool(style.flange_mm), (style.drains or choices.drains) == "return"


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
