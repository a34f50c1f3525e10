"""Faces and backs. They follow the wall as it is meant to be formed, since that is what they have to fit."""

from collections.abc import Sequence
from dataclasses import replace

from .. import lengths
from ..errors import Notice
from ..geometry.edges import Points
from ..geometry.loops import area
from ..geometry.offset import offset
from ..job import Job
from ..language import _, ngettext
from .drains import drain_holes
from .part import Hole, Panel, Warn
from .walls import Letter

CRUMB_MM2 = 4.0  # an island or a hole smaller than this is not worth cutting


def back(job: Job, letter: Letter, clearance_mm: float, warn: Warn) -> Panel:
    walls = letter.loops()
    loops = _without_crumbs(offset(walls, -job.stock.thickness_mm / 2 - clearance_mm))
    if not _is_whole(loops, walls):
        message = _(
            '"{name}" is too thin in places for its back, which is broken or missing there.'
            " Use a smaller clearance, or a bolder or larger letter."
        )
        warn(Notice(message.format(name=letter.name), (complex(walls[0].mean()),)))
    return Panel(letter.name, letter.number, loops)


def face(job: Job, letter: Letter, trim_cap_mm: float, warn: Warn) -> Panel:
    walls = letter.loops()
    loops = _without_crumbs(offset(walls, job.stock.thickness_mm / 2 + trim_cap_mm))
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


def _without_crumbs(loops: Sequence[Points]) -> tuple[Points, ...]:
    return tuple(loop for loop in loops if abs(area(loop)) > CRUMB_MM2)


def _is_whole(loops: Sequence[Points], walls: Sequence[Points]) -> bool:
    return len(loops) == len(walls) and sum(area(loop) > 0 for loop in loops) == 1
