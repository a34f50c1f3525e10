"""A piece laid flat, grooved face up, in as many rows as its dimensions need.

Every dimension counts from the leading end, so that errors in marking it with a tape do not add up.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...program.bender.formed import SAME_PLACE_MM
from ..canvas.shapes import Box, Canvas, Circle, Font, Pen
from ..marks import MarkedPiece
from ..measures import Measures
from .colours import BLACK, ROLLED, SEAM, WALL, WHITE
from .symbols import BALLOON, draw_balloons, hatching

# In type sizes:
_PITCH = 2 * BALLOON + 0.14  # of labels side by side
_BAND, _JOG, _DIGIT, _MARGIN = 2.1, 1.6, 0.6, 1.0
_USUAL_FILL, _MOST_FILL = 0.55, 0.85  # the share of a row's width that its labels take


class Dimension(NamedTuple):
    at_mm: float
    label: str = ""
    kind: str = "note"  # of balloon


class Row(NamedTuple):
    from_mm: float
    to_mm: float
    canvas: Canvas  # the band's upper edge starts at 0
    box: Box


def flat_rows(
    piece: MarkedPiece, width: float, em: float, measures: Measures, scale: float | None = None
) -> Iterator[Row]:
    """Rows no wider than `width`, in type of size `em`.

    With no scale they fill the width, and dimension the curves for the hand. With one, they show every curve's radius.
    """
    above, below = _cuts(piece), [] if scale else _curve_ends(piece)
    length_mm, room = piece.formed.length_mm, width - 2 * _MARGIN * em
    places = room / (_PITCH * em)
    full_mm = room / scale if scale else length_mm / math.ceil(max(len(above), len(below)) / (_USUAL_FILL * places))
    for from_mm, to_mm in _stretches(length_mm, full_mm, int(_MOST_FILL * places), above, below):
        canvas, ruler = Canvas(), _Ruler(from_mm, to_mm, room / full_mm)
        upper, lower = (
            [mark for mark in side if from_mm <= mark.at_mm and (mark.at_mm < to_mm or to_mm == length_mm)]
            for side in (above, below)
        )
        right = min(max(ruler.x(to_mm), len(upper) * _PITCH * em), room) if scale else room
        _draw_band(canvas, piece, ruler, em, measures if scale else None)
        top = _draw_dimensions(canvas, upper, ruler, right, 1, em, measures)
        bottom = _draw_dimensions(canvas, lower, ruler, right, -1, em, measures)
        yield Row(from_mm, to_mm, canvas, Box(complex(-_MARGIN * em, bottom), complex(right + _MARGIN * em, top)))


class _Ruler(NamedTuple):
    from_mm: float
    to_mm: float
    scale: float

    def x(self, at_mm: float) -> float:
        return (min(max(at_mm, self.from_mm), self.to_mm) - self.from_mm) * self.scale


def _cuts(piece: MarkedPiece) -> list[Dimension]:
    """What is scribed across the strip."""
    length_mm = piece.formed.length_mm
    marks = [Dimension(fold.at_mm, str(fold.number), fold.way) for fold in piece.folds if not fold.on_joint]
    marks += [Dimension(at_mm, "Ø") for at_mm in piece.planned.holes_mm]
    overlap_from_mm = length_mm - piece.formed.overlap_mm
    if piece.formed.overlap_mm and all(abs(mark.at_mm - overlap_from_mm) > SAME_PLACE_MM for mark in marks):
        marks.append(Dimension(overlap_from_mm))
    return sorted([Dimension(0.0, "0"), *marks, Dimension(length_mm)])


def _curve_ends(piece: MarkedPiece) -> list[Dimension]:
    starts = [Dimension(arc.from_mm, label) for label, arc in piece.by_hand.items()]
    ends = [Dimension(arc.to_mm) for arc in piece.by_hand.values()]
    return sorted(starts + [end for end in ends if all(abs(end.at_mm - start.at_mm) > 0.05 for start in starts)])


def _stretches(
    length_mm: float, full_mm: float, most: int, *sides: Sequence[Dimension]
) -> Iterator[tuple[float, float]]:
    """Where each row starts and ends. One with more than `most` dimensions on a side stops short."""
    from_mm, kept = 0.0, int(0.8 * most)
    while length_mm - from_mm > 1e-6:
        to_mm = length_mm if length_mm - from_mm < 1.001 * full_mm else from_mm + full_mm
        for side in sides:
            ahead = [mark.at_mm for mark in side if from_mm <= mark.at_mm <= to_mm]
            if len(ahead) > most and ahead[kept] > from_mm:
                to_mm = (ahead[kept - 1] + ahead[kept]) / 2
        yield from_mm, to_mm
        from_mm = to_mm


def _draw_band(canvas: Canvas, piece: MarkedPiece, ruler: _Ruler, em: float, radii: Measures | None) -> None:
    """With `radii`, the rolled curves are shown too, and each radius is written in those measures."""

    def stretch(from_mm: float, to_mm: float) -> list[complex]:
        left, right = ruler.x(from_mm), ruler.x(to_mm)
        return Box(left - 1j * band, right).corners if right > left else []

    band, length_mm = _BAND * em, piece.formed.length_mm
    arcs = [(ruler.x(arc.from_mm) - 0.5j * band, ruler.x(arc.to_mm) - 0.5j * band, arc) for arc in piece.planned.arcs]
    by_hand = ((left, right) for left, right, arc in arcs if arc.by_hand and left != right)
    canvas.lines(by_hand, hatching(band, em), "hand-curve")
    if radii:
        rolled = (stretch(arc.from_mm, arc.to_mm) for arc in piece.planned.arcs if not arc.by_hand)
        canvas.loops(rolled, Pen(WHITE, 0.05 * em, ROLLED))
        roomy = (((left + right) / 2, abs(arc.radius_mm)) for left, right, arc in arcs if abs(right - left) > 2.8 * em)
        canvas.labels(((at, f"R{radii.length(radius_mm, -1)}", 0.85 * em) for at, radius_mm in roomy), Font(WALL))
    canvas.loops([stretch(length_mm - piece.formed.overlap_mm, length_mm)], Pen(fill=SEAM))
    canvas.lines(((y, y + ruler.x(length_mm)) for y in (0j, -1j * band)), Pen(BLACK, 0.09 * em), "band")


def _draw_dimensions(
    canvas: Canvas, marks: Sequence[Dimension], ruler: _Ruler, right: float, way: int, em: float, measures: Measures
) -> float:
    """Above the band (way = 1) or below it (-1), as far as `right`. Gives the y that they reach."""
    edge, out = 0j if way > 0 else -1j * _BAND * em, 1j * way * em
    feet = [edge + ruler.x(mark.at_mm) for mark in marks]
    knees = [edge + x + _JOG * out for x in spread([foot.real for foot in feet], _PITCH * em, 0, right)]
    leaders = [(foot, foot + 0.3 * out, knee - 0.3 * out, knee) for foot, knee in zip(feet, knees, strict=True)]
    canvas.lines(leaders, Pen(BLACK, 0.05 * em))
    if way > 0:
        across = (
            Circle(foot - _BAND / 2 * out, 0.36 * em) if mark.label == "Ø" else (foot, foot - _BAND * out)
            for mark, foot in zip(marks, feet, strict=True)
        )
        canvas.lines(across, Pen(BLACK, 0.09 * em))
    labelled = list(zip(knees, marks, strict=True))
    figures = ((knee + 0.36 * em + 0.15 * out, measures.length(mark.at_mm), em) for knee, mark in labelled)
    canvas.texts(figures, Font(anchor="start" if way > 0 else "end", upward=True), "dimensions")
    rise = 0.3 + _DIGIT * len(measures.length(ruler.to_mm)) + BALLOON
    draw_balloons(canvas, [(knee + rise * out, mark.label, mark.kind) for knee, mark in labelled if mark.label], em)
    return (edge + out * (0.3 + (_JOG + rise + BALLOON) * bool(marks))).imag


def spread(wanted: Sequence[float], pitch: float, low: float, high: float) -> list[float]:
    """Places in the same order, a pitch apart and between the limits, as near as can be to those wanted."""
    runs: list[tuple[float, int]] = []  # where each run of touching labels would like to start, and how many it has

    def start(run: tuple[float, int]) -> float:
        return max(min(run[0], high - (run[1] - 1) * pitch), low)

    for place in wanted:
        runs.append((place, 1))
        while len(runs) > 1 and start(runs[-2]) + runs[-2][1] * pitch > start(runs[-1]):
            (later, many), (earlier, count) = runs.pop(), runs.pop()
            runs.append(((earlier * count + (later - count * pitch) * many) / (count + many), count + many))
    return [start(run) + step * pitch for run in runs for step in range(run[1])]
