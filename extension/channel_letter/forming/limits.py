"""What a machine, a stock and a tolerance allow of a wall's drawn face, and how much strip a program may hold."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from ..base.errors import Refusal
from ..base.language import _
from ..base.lengths import coil
from ..drawing.model import Drawing, Outline
from ..geometry.loops import perimeter
from ..machine.machine import Machine
from ..machine.operations import groove_width
from ..shop.stock import Stock
from .choices import Choices, with_flange
from .folds import FoldRadii
from .metal import one_stroke_deg

# From one groove to the next. Pliers need the first in a row of folds. Two folds alone can be held from outside.
_ROW_SPACING_MM, FOLDING_ROOM_MM = 3.0, 2.0
_FIT_SHARE = 0.8  # the rest of a tolerance is for the reader's chords and the motors' steps
_REVERSAL_SHARE = 0.7
_CHORDS_MM = 0.025
MOST_STRIP_MM = 2_000_000  # in one copy, which the virtual bender forms in under 1 GB
_MOST_WITH_COPIES_MM = 10_000_000


class Limits(NamedTuple):
    folds: FoldRadii
    least_radii: FoldRadii  # the tightest that roll
    span_mm: float  # beside a groove, in which the strip can hardly be curved
    spacing_mm: float  # from one groove to the next, if the tolerance allows
    least_spacing_mm: float  # and in any case
    one_stroke: float  # radians: the sharpest fold that one cut allows
    curve_mm: float  # how far a rolled curve may be planned from the drawing
    reversal_mm: float  # a straight where a curve changes its way, for a head to cross over in
    detail_mm: float  # and anything else


def check_strip(drawing: Drawing, outlines: Iterable[Outline], choices: Choices) -> None:
    """Refuses, before any planning, outlines that take more strip than one program may hold."""
    longest = (choices.max_piece_mm or math.inf) - choices.overlap_mm
    laps = [perimeter(outline.points) for outline in outlines]
    strip_mm = sum(lap + choices.overlap_mm * (1 + lap // longest) for lap in laps)
    if strip_mm > MOST_STRIP_MM:
        message = _(
            "{file}: the letters take {length} of strip, and the limit is {limit}. Check the drawing's size, or bend"
            " it in parts."
        )
        raise Refusal(message.format(file=drawing.name, length=coil(strip_mm, 0), limit=coil(MOST_STRIP_MM, 0)))
    if (all_mm := strip_mm * choices.copies) > _MOST_WITH_COPIES_MM:
        message = _("{file}: {count} copies take {length} of strip, and the limit is {limit}. Make {most} at a time.")
        sizes = {"length": coil(all_mm, 0), "limit": coil(_MOST_WITH_COPIES_MM, 0)}
        most = int(_MOST_WITH_COPIES_MM // strip_mm)
        raise Refusal(message.format(file=drawing.name, count=choices.copies, most=most, **sizes))


def inward_mm(stock: Stock, choices: Choices) -> float:
    """From the drawn outline to the middle of the metal, toward the letter's body."""
    return stock.thickness_mm / 2 if choices.wall == "inside" else -stock.thickness_mm / 2


def tab_sag_mm(choices: Choices) -> float:
    """How far a flange's tab, which is a chord, may stray from its curve: what fitting that leaves of the tolerance."""
    return 0.9 * (choices.detail_mm - _FIT_SHARE * with_flange(choices).curve_mm)


def limits_of(machine: Machine, stock: Stock, choices: Choices) -> Limits:
    inward = inward_mm(stock, choices)

    def on_drawn_face(middle_mm: float) -> FoldRadii:
        return FoldRadii(max(middle_mm + inward, 1e-4), max(middle_mm - inward, 1e-4))

    touching = max(groove_width(stock.notch_depth_mm, machine.cutter.angle_deg), stock.thickness_mm)
    closest = max(touching, machine.cutter.fold_spacing_mm)
    return Limits(
        folds=on_drawn_face(stock.fold_radius_mm + stock.thickness_mm / 2),
        least_radii=on_drawn_face(
            machine.head.min_radius_mm + stock.thickness_mm / 4
        ),  # the neutral axis lies inside the middle
        span_mm=machine.head.span_mm,
        spacing_mm=max(_ROW_SPACING_MM, closest),
        least_spacing_mm=max(FOLDING_ROOM_MM, closest) if choices.tolerance_mm is None else closest,
        one_stroke=math.radians(one_stroke_deg(machine)),
        curve_mm=_FIT_SHARE * choices.curve_mm,
        reversal_mm=max(_FIT_SHARE * choices.curve_mm, _REVERSAL_SHARE * choices.detail_mm * machine.has("bend")),
        detail_mm=max(_FIT_SHARE * choices.detail_mm, 0.92 * choices.detail_mm - _CHORDS_MM),
    )
