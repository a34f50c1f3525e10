"""Faces and backs. They follow the wall as it is meant to be formed, since that is what they have to fit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..base import lengths
from ..base.errors import Notice
from ..base.language import _, ngettext
from ..geometry.distance import to_segments
from ..geometry.edges import Points, flatten
from ..geometry.loops import area, steps
from ..geometry.regions.offset import Pen, stroke
from ..geometry.regions.weld import difference
from ..program.result import Job
from .drains import drain_holes
from .part import Hole, Panel, Warn
from .walls import SAG_MM, Letter

CRUMB_MM2 = 4.0  # an island or a hole smaller than this is not worth cutting


def back(job: Job, letter: Letter, clearance_mm: float, warn: Warn) -> Panel:
    reliefs = []
    if job.choices.overlap_mm and clearance_mm >= 0:  # with less, the wall stands on the back
        # An overlap lies against the wall's hidden face, a thickness farther in.
        pen = Pen(3 * job.stock.thickness_mm + 2 * clearance_mm)
        reliefs = [loop for wall in letter.walls for loop in stroke(flatten(wall.formed.tab), False, pen, SAG_MM)]
    walls = letter.parallels(0.0)
    loops = _inset(letter, walls, job.stock.thickness_mm / 2 + clearance_mm, reliefs)
    if not _is_whole(loops, walls):
        message = _(
            '"{name}" is too thin in places for its back, which is broken or missing there.'
            " Use a smaller clearance, or a bolder or larger letter."
        )
        warn(Notice(message.format(name=letter.name), (complex(walls[0].mean()),)))
    return Panel(letter.name, letter.number, loops)


def face(job: Job, letter: Letter, trim_cap_mm: float, warn: Warn) -> Panel:
    walls = letter.parallels(0.0)
    loops = _inset(letter, walls, -job.stock.thickness_mm / 2 - trim_cap_mm, [])
    if not _is_whole(loops, walls):
        message = _(
            'The trim-cap allowance closes a gap in the face of "{name}", or breaks it.'
            " Use an allowance nearer to 0, or a larger letter."
        )
        warn(Notice(message.format(name=letter.name), (complex(walls[0].mean()),)))
    return Panel(letter.name, letter.number, loops)


def drained(job: Job, back: Panel, diameter_mm: float, warn: Warn) -> Panel:
    centres, undrained = drain_holes(back.loops, diameter_mm)
    if undrained:
        message = ngettext(
            'The back of "{name}" has no room for a {diameter} drain hole at {count} low point: {places}.'
            " Choose smaller holes, or drill the return there.",
            'The back of "{name}" has no room for a {diameter} drain hole at {count} low points: {places}.'
            " Choose smaller holes, or drill the return there.",
            len(undrained),
        )
        listed = ", ".join(map(job.drawing.place, undrained))
        text = message.format(name=back.name, diameter=lengths.length(diameter_mm), count=len(undrained), places=listed)
        warn(Notice(text, tuple(undrained)))
    return replace(back, holes=(*back.holes, *(Hole("drain", centre, diameter_mm) for centre in centres)))


def _inset(letter: Letter, walls: Sequence[Points], inward_mm: float, cuts: Sequence[Points]) -> tuple[Points, ...]:
    """A loop that shrinks past nothing turns inside out, and is known by being too near to a wall."""
    starts, sides = np.concatenate(walls), np.concatenate([steps(wall) for wall in walls])

    def is_real(loop: Points) -> bool:
        some = loop[:: max(len(loop) // 8, 1), None]
        return bool(to_segments(some, starts, sides).min() > abs(inward_mm) - 0.05)

    loops = difference(letter.parallels(inward_mm), cuts)
    return tuple(loop for loop in loops if abs(area(loop)) > CRUMB_MM2 and is_real(loop))


def _is_whole(loops: Sequence[Points], walls: Sequence[Points]) -> bool:
    return len(loops) == len(walls) and sum(area(loop) > 0 for loop in loops) == 1
