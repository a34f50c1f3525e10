"""The letters from the front, in their own colours, and the raceways behind them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...letters.back_shape import roughly
from ..canvas.shapes import Box, Canvas, Pen
from .colours import GREY, LETTER

if TYPE_CHECKING:
    from ...letters.letter import Letter
    from ...letters.sign import Sign


def back_to_front(sign: Sign) -> list[Letter]:
    """The letters that are made. One that covers more is farther back, as a backer is."""
    return sorted(sign.made, key=lambda letter: -letter.area_mm2)


def draw_fronts(canvas: Canvas, sign: Sign, pen: Pen, sag_mm: float = 0.1, strength: float = 1.0) -> None:
    """Each is filled with its face's colour, and outlined with the pen. Less `strength` makes the colours paler."""

    for letter in back_to_front(sign):
        loops = (roughly(outline.points, sag_mm) for outline in letter.outlines)
        tint = bytes(round(255 - strength * (255 - part)) for part in bytes.fromhex((letter.colour or LETTER)[1:]))
        canvas.loops(loops, pen._replace(fill=f"#{tint.hex()}"), "face")


def draw_raceways(canvas: Canvas, sign: Sign, em: float) -> None:
    boxes = (Box(raceway.low, raceway.high).corners for raceway in sign.raceways)
    canvas.loops(boxes, Pen(GREY, 0.09 * em, dash=0.7 * em), "raceways")
