"""The wall pattern: the whole sign at full size, to drill through."""

from collections.abc import Iterator

import numpy as np

from ...base.language import _
from ...geometry.edges import Points
from ...job import Job
from ...letters.back_shape import roughly
from ...letters.letter import Letter
from ...letters.part import Hole
from ...letters.raceways import Raceway
from ..canvas.shapes import Box, Canvas, Circle, Font, Pen
from ..figures.colours import BLACK, GREY, WALL
from ..figures.symbols import PAPER_EM_MM, draw_holes
from ..measures import Measures
from .tiles import THIN, Figure

_WORDS_APART_MM = 500.0


def wall_pattern(job: Job, measures: Measures) -> Figure:
    sign, parts, every = job.sign, [], []
    carried = {number for raceway in sign.raceways for number in raceway.letters}
    sizes: dict[str, None] = {}
    for letter in sign.made:
        canvas, outlines, holes = Canvas(), full_size(letter), sign.holes(letter.number)
        is_off_wall = bool(letter.style.raceway and letter.walls)  # a dot clear of the raceway hangs on a bracket
        drilled = [] if is_off_wall else [hole for hole in holes if hole.kind != "drain"]
        canvas.loops(outlines, THIN)
        draw_holes(canvas, drilled, PAPER_EM_MM)
        canvas.loops((Circle(one.centre, one.diameter_mm / 2) for one in holes if one not in drilled), Pen(GREY, 0.15))
        for hole in holes:
            name = _hole_name(hole, letter, letter.number in carried, measures)
            if hole.kind != "mounting" or is_off_wall or letter.style.build == "halo":
                canvas.text(hole.centre + (hole.diameter_mm / 2 + 1) * (1 + 0.5j), name, 3.0, Font(GREY))
            if hole in drilled:
                sizes[f"Ø {measures.fine(hole.diameter_mm)}, {name}"] = None
        parts.append(canvas)
        every += outlines
    key = _("Seen from the front. Level the long line, tape the pattern to the wall, and drill at each cross.")
    if sizes:
        key += " " + _("Holes: {sizes}.").format(sizes="; ".join(sizes))
    parts += [part for raceway in sign.raceways for part in _raceway(raceway, measures)]
    return Figure(_("Wall pattern"), key, [*parts, *_level_lines(job)], every)


def full_size(letter: Letter) -> list[Points]:
    """Its outlines, as finely as paper shows them."""
    return [roughly(outline.points, 0.02) for outline in letter.outlines]


def _hole_name(hole: Hole, letter: Letter, is_on_raceway: bool, measures: Measures) -> str:
    if hole.kind == "drain":
        return _("drain: do not drill")
    if is_on_raceway:
        return _("wire, into the raceway") if hole.kind == "wire" else _("into the raceway")
    if letter.style.raceway and letter.walls:
        return _("on a bracket")
    if hole.kind == "mounting" and letter.style.build == "halo":
        return _("stud, with a spacer of {length}").format(length=measures.rough(letter.style.standoff_mm))
    return {"wire": _("wire"), "stud": _("stud"), "mounting": _("screw")}[hole.kind]


def _raceway(raceway: Raceway, measures: Measures) -> Iterator[Canvas]:
    canvas, box = Canvas(), Box(raceway.low, raceway.high)
    canvas.loops([box.corners], Pen(GREY, 0.8))  # not dashed, as the lines to cut on are
    yield canvas
    words = _("RACEWAY, {size}: fix it to the wall, and these letters to it")
    words = words.format(size=measures.size(box.size.real, box.size.imag))
    yield from _along(box.low + 1j, box.high.real - 100, words)


def _level_lines(job: Job) -> Iterator[Canvas]:
    """The level line is a little below the middle of the sign, where two rows of sheets may join."""
    low, high = job.drawing.bounds
    middle, half = (low + high) / 2, (high - low) / 2
    canvas, level = Canvas(), middle - 1j * min(25.0, half.imag / 2)
    canvas.lines([(level - half.real - 15, level + half.real + 15)], Pen(BLACK, 0.25))
    canvas.lines([(middle - 1j * half.imag, middle + 1j * half.imag)], Pen(WALL, 0.25))
    canvas.text(complex(middle.real + 1.5, level.imag - 4.5), _("centre"), 3.5, Font(WALL))
    yield canvas
    yield from _along(level - half.real, high.real - 20, _("LEVEL"))


def _along(start: complex, last_mm: float, words: str) -> Iterator[Canvas]:
    """The words again and again, above a level line."""
    for x in np.arange(start.real, max(last_mm, start.real + 1), _WORDS_APART_MM).tolist():
        (canvas := Canvas()).text(complex(x + 2, start.imag + 1.2), words, 3.5, Font())
        yield canvas
