"""A piece laid flat, grooved face up, in as many rows as its dimensions need.

Every dimension counts from the leading end, so that errors in marking it with a tape do not add up.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...base.language import _
from ...program.bender.formed import SAME_PLACE_MM
from ..marks import MarkedPiece
from ..markup import Markup, polyline, tag
from ..measures import Measures
from .balloons import RADIUS_MM
from .sketches import PAGE_WIDTH_MM, balloon, picture

_LEFT_MM, _RIGHT_MM = 3.0, PAGE_WIDTH_MM - 3.0
_PITCH_MM = 2 * RADIUS_MM + 0.4
_MOST_IN_A_ROW = 24
_CAPTION_MM = 5.5
_BAND_MM, _JOG_MM, _DIGIT_MM = 6.0, 4.5, 1.6


class Dimension(NamedTuple):
    at_mm: float
    label: str = ""
    style: str = "box"


class Row(NamedTuple):
    from_mm: float
    to_mm: float
    scale: float

    def x(self, at_mm: float) -> float:
        return _LEFT_MM + (min(max(at_mm, self.from_mm), self.to_mm) - self.from_mm) * self.scale


def flat_strip(piece: MarkedPiece, measures: Measures) -> Iterator[tuple[Markup, float]]:
    """Each row, and its height on the paper."""
    above, below = _cuts(piece), _curve_ends(piece)
    length_mm = piece.formed.length_mm
    rows = _rows(length_mm, above, below)
    for row in rows:
        upper, lower = (
            [mark for mark in side if row.from_mm <= mark.at_mm and (mark.at_mm < row.to_mm or row is rows[-1])]
            for side in (above, below)
        )
        reach_mm = _JOG_MM + _DIGIT_MM * len(measures.length(row.to_mm)) + _PITCH_MM + 1
        top = reach_mm if upper else 1.0
        bottom = top + _BAND_MM
        shapes = [*_band(piece, row, top), *_dimensions(upper, row, top, -1, measures)]
        shapes += _dimensions(lower, row, bottom, 1, measures)
        size = complex(PAGE_WIDTH_MM, bottom + (reach_mm if lower else 1.0))
        caption = _("Piece {number} laid flat, grooved face up, from {start} to {end}").format(
            number=piece.formed.number, start=measures.length(row.from_mm), end=measures.with_unit(row.to_mm)
        )
        yield tag("figure", tag("figcaption", caption), picture(size, *shapes), class_="flat"), size.imag + _CAPTION_MM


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


def _rows(length_mm: float, *sides: Sequence[Dimension]) -> list[Row]:
    """All to one scale. A crowded row stops short, and its labels spread out over the page."""
    full_mm = length_mm / math.ceil(max(map(len, sides)) / (0.8 * _MOST_IN_A_ROW))
    rows: list[Row] = []
    from_mm = 0.0
    while length_mm - from_mm > 1e-6:
        to_mm = length_mm if length_mm - from_mm < 1.001 * full_mm else from_mm + full_mm
        for side in sides:
            ahead = [mark.at_mm for mark in side if from_mm <= mark.at_mm <= to_mm]
            if len(ahead) > 1.25 * _MOST_IN_A_ROW and ahead[_MOST_IN_A_ROW] > from_mm:
                to_mm = (ahead[_MOST_IN_A_ROW - 1] + ahead[_MOST_IN_A_ROW]) / 2
        rows.append(Row(from_mm, to_mm, (_RIGHT_MM - _LEFT_MM) / full_mm))
        from_mm = to_mm
    return rows


def _band(piece: MarkedPiece, row: Row, top: float) -> Iterator[Markup]:
    def stretch(from_mm: float, to_mm: float, style: str) -> Iterator[Markup]:
        left, right = row.x(from_mm), row.x(to_mm)
        if right > left:
            yield tag("rect", x=left, y=top, width=right - left, height=_BAND_MM, class_=style)

    length_mm = piece.formed.length_mm
    for arc in piece.by_hand.values():
        yield from stretch(arc.from_mm, arc.to_mm, "hand-curve")
    yield from stretch(length_mm - piece.formed.overlap_mm, length_mm, "overlap")
    for y in (top, top + _BAND_MM):
        yield tag("path", d=polyline(complex(_LEFT_MM, y), complex(row.x(row.to_mm), y)), class_="thin")


def _dimensions(marks: Sequence[Dimension], row: Row, edge_y: float, way: int, measures: Measures) -> Iterator[Markup]:
    """Along the band's upper edge (way = -1) or its lower one."""
    places = [row.x(mark.at_mm) for mark in marks]
    digits_mm = _DIGIT_MM * len(measures.length(row.to_mm))
    for mark, x, label_x in zip(marks, places, spread(places, _PITCH_MM, _LEFT_MM, _RIGHT_MM), strict=True):
        foot, text_y = complex(x, edge_y), edge_y + way * (_JOG_MM + 0.4)
        knee = complex(label_x, edge_y + way * (_JOG_MM - 0.8))
        yield tag("path", d=polyline(foot, foot + way * 0.8j, knee, knee + way * 0.8j), class_="leader")
        if mark.label == "Ø":
            yield tag("circle", cx=x, cy=edge_y + _BAND_MM / 2, r=1.0, class_="thin")
        elif way < 0:
            yield tag("path", d=polyline(foot, foot + _BAND_MM * 1j), class_="thin")
        yield tag(
            "text",
            measures.length(mark.at_mm),
            transform=f"translate({label_x + 1:.2f},{text_y:.2f})rotate(-90)",
            text_anchor="start" if way < 0 else "end",
        )
        if mark.label:
            yield balloon(mark.label, mark.style, complex(label_x, text_y + way * (digits_mm + RADIUS_MM)))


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
