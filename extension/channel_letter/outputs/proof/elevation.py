"""The sign from the front, at a scale that a rule has, with its dimensions."""

from fractions import Fraction
from itertools import chain, count

from ...base.language import _
from ...letters.lines import Line
from ...letters.sign import Sign
from ..canvas.metrics import text_width
from ..canvas.shapes import Box, Canvas, Font, Pen
from ..figures.dimensions import INK, TYPE_MM, draw_arrows, draw_dimension
from ..figures.fronts import draw_fronts, draw_raceways
from ..measures import Measures
from .column import QUIET, SMALL_MM, Column

_SCALES = {
    "mm": (1, 2, 3, 4, 5, 10, 15, 20, 25, 30, 40, 50, 75),
    "in": (1, 2, 4, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192),
}
_AWAY_MM = 6.0
_LABEL_MM = 19.0  # across a height's arrows and figure
_MOST_ABREAST = 3


def elevation(sign: Sign, box: Box, measures: Measures, width: float, tallest: float) -> Column:
    """The sign, which fills `box`, is drawn no taller than `tallest` mm of paper."""
    made = {letter.number for letter in sign.made}
    lines = [line for line in sign.lines if made.intersection(line.letters) and line.height_mm > 0]
    in_lines = {number for line in lines for number in line.letters}  # a backer is in none
    abreast = _abreast(lines)
    left = _LABEL_MM * (1 + max(abreast.values(), default=0)) + 2
    room = width - left - _LABEL_MM - _AWAY_MM
    scales = chain(_SCALES[measures.units], count(100, 50) if measures.units == "mm" else count(384, 192))
    ratio = next(one for one in scales if box.size.real <= one * room and box.size.imag <= one * tallest)

    column, size = Column(width), box.size / ratio
    column.heading(_("Elevation"), _("Scale {scale}, when printed at 100 %").format(scale=_scale(ratio, measures)))
    column.skip(_AWAY_MM + 7 + size.imag)
    canvas, low = column.canvas, complex(left + (room - size.real) / 2, -column.height)
    shift, fronts = low - box.low / ratio, Canvas()
    _draw_heights(canvas, abreast, low.real, shift, ratio, measures)
    draw_raceways(fronts, sign, 2 * ratio)
    draw_fronts(fronts, sign, Pen(INK, 0.12 * ratio), 0.02 * ratio)
    canvas.place(fronts, shift, 1 / ratio)
    draw_dimension(canvas, low + 1j * size.imag, low + size, 1j * _AWAY_MM, measures.rough(box.size.real))
    draw_dimension(canvas, low + size.real, low + size, _AWAY_MM, measures.rough(box.size.imag))
    column.skip(6)
    _draw_scale_bar(canvas, complex(width, -column.height - 2.5), ratio, measures)

    areas = _("Sign area: {area}, as the rectangle round it. The faces alone: {faces}.").format(
        area=measures.area(box.size.real * box.size.imag / 1e6),
        faces=measures.area(sum(letter.area_mm2 for letter in sign.made if letter.number in in_lines) / 1e6),
    )
    heights = [measures.rough(line.height_mm) for line in lines]
    notes = [
        _("Height of the capitals or tallest letters, line by line: {heights}.").format(heights="; ".join(heights[:24]))
    ]
    notes += [_("A dashed box is a raceway.")] * bool(sign.raceways)
    column.paragraph(areas, width=width - 70)
    column.paragraph(" ".join(notes), SMALL_MM, Font(QUIET), width - 70)
    return column


def _scale(ratio: int, measures: Measures) -> str:
    if measures.units == "mm" or ratio < 4:
        return f"1:{ratio}"
    inches = " ".join(str(term) for term in divmod(Fraction(12, ratio), 1) if term)
    return f"""{inches}" = 1'-0" (1:{ratio})"""


def _abreast(lines: list[Line]) -> dict[Line, int]:
    """How far out each line's dimension stands, so that those on one level keep apart."""
    places: dict[Line, int] = {}
    for line in sorted(lines, key=lambda line: -line.height_mm):
        level = [other for other in places if -line.height_mm < line.baseline_mm - other.baseline_mm < other.height_mm]
        is_repeated = any(abs(other.height_mm - line.height_mm) < 0.5 for other in level)
        if len(level) < _MOST_ABREAST and not is_repeated:
            places[line] = 1 + max((places[other] for other in level), default=-1)
    return {line: place for line, place in places.items() if place < _MOST_ABREAST}


def _draw_heights(
    canvas: Canvas, abreast: dict[Line, int], left: float, shift: complex, ratio: int, measures: Measures
) -> None:
    labelled: list[complex] = []
    for line, place in abreast.items():
        foot = complex(left - _AWAY_MM + 1 - place * _LABEL_MM, shift.imag + line.baseline_mm / ratio)
        head, right = foot + 1j * line.height_mm / ratio, shift.real + line.high.real / ratio
        middle, words = (foot + head) / 2, measures.rough(line.height_mm)
        if all(abs(middle - other) > TYPE_MM for other in labelled):  # the note under the drawing lists them all
            labelled.append(middle)
            canvas.lines([[end - 1.2, complex(right, end.imag)] for end in (foot, head)], Pen("#9aa0a8", 0.1))
            draw_arrows(canvas, foot, head)
            font = Font(INK, "end", bold=True, longest=_LABEL_MM - 4)
            canvas.text(middle - 1.8 - 0.36j * TYPE_MM, words, TYPE_MM, font)


def _draw_scale_bar(canvas: Canvas, right: complex, ratio: int, measures: Measures) -> None:
    """It stays true on a page that was printed to fit."""
    unit, unit_mm = measures.coil_unit
    lengths = (step * 10.0**power for power in range(3, -3, -1) for step in (5, 2, 1))
    length = next(one for one in lengths if one * unit_mm / ratio <= 50)
    words = f"{measures.number(length, 0 if length >= 1 else 1 if length >= 0.1 else 2)} {unit}"
    right -= SMALL_MM * text_width(words) + 1.5
    left, quarter = right - length * unit_mm / ratio, length * unit_mm / ratio / 4
    canvas.loops([Box(left, right + 1.2j).corners], Pen(INK, 0.13))
    canvas.loops((Box(left + at * quarter, left + (at + 1) * quarter + 1.2j).corners for at in (0, 2)), Pen(fill=INK))
    canvas.text(left - 1.5 - 0.3j, "0", SMALL_MM, Font(QUIET, "end"))
    canvas.text(right + 1.5 - 0.3j, words, SMALL_MM, Font(QUIET))
