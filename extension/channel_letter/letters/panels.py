"""Faces and backs, in the letter's own frame. They follow the wall as it is meant to be formed, which they must fit."""

from collections.abc import Sequence

import numpy as np

from ..base.errors import Cost
from ..base.language import _
from ..geometry.distance import to_segments
from ..geometry.edges import Points, flatten
from ..geometry.loops import area, steps
from ..geometry.regions.offset import Pen, stroke
from ..geometry.regions.weld import difference
from ..program.result import Batch
from .letter import Letter
from .part import Material, Panel
from .problems import Problem, problem
from .walls import SAG_MM, parallels

CRUMB_MM2 = 4.0  # an island or a hole smaller than this is not worth cutting


def back(letter: Letter, batch: Batch) -> tuple[Panel, list[Problem]]:
    clearance_mm, reliefs = letter.back_inside_mm, []
    if batch.choices.overlap_mm and clearance_mm >= 0:  # with less, the wall stands on the back
        # An overlap lies against the wall's hidden face, a thickness farther in.
        pen = Pen(3 * batch.stock.thickness_mm + 2 * clearance_mm)
        tabs = (flatten(wall.formed.tab) - letter.origin for wall in letter.walls)
        reliefs = [loop for tab in tabs for loop in stroke(tab, False, pen, SAG_MM)]
    loops, broken = _inset(letter, batch.stock.thickness_mm / 2 + clearance_mm, reliefs)
    message = _(
        "Too thin in places for the back, which is broken or missing there: {names}."
        " Use a smaller clearance, or a bolder or larger letter."
    )
    material: Material = "clear" if letter.style.build == "halo" else "metal"
    return Panel(letter.name, letter.number, material, loops), problem(message, Cost.SHAPE, broken)


def face(letter: Letter, batch: Batch) -> tuple[Panel, list[Problem]]:
    loops, broken = _inset(letter, -batch.stock.thickness_mm / 2 - letter.style.face_outside_mm, [])
    message = _(
        "The face's allowance closes a gap in it, or breaks it: {names}."
        " Use an allowance nearer to 0, or a larger letter."
    )
    material: Material = "metal" if letter.style.build == "halo" else "acrylic"
    return Panel(letter.name, letter.number, material, loops), problem(message, Cost.SHAPE, broken)


def _inset(letter: Letter, inward_mm: float, cuts: Sequence[Points]) -> tuple[tuple[Points, ...], list[complex]]:
    """The loops so far inside the middle of the metal, and a place to mark if they do not make one whole part."""
    walls, inset = ([loop - letter.origin for loop in parallels(letter.walls, mm)] for mm in (0.0, inward_mm))
    starts, sides = np.concatenate(walls), np.concatenate([steps(wall) for wall in walls])

    def is_real(loop: Points) -> bool:
        """A loop that shrinks past nothing turns inside out, and is known by being too near to a wall."""
        some = loop[:: max(len(loop) // 8, 1), None]
        return bool(to_segments(some, starts, sides).min() > abs(inward_mm) - 0.05)

    loops = tuple(loop for loop in difference(inset, cuts) if abs(area(loop)) > CRUMB_MM2 and is_real(loop))
    is_whole = len(loops) == len(walls) and sum(area(loop) > 0 for loop in loops) == 1
    return loops, [] if is_whole else [letter.middle]
