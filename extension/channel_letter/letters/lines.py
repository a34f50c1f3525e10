"""Lines of letters, as a reader sees them: which letters stand side by side, on what baseline, and how high."""

from collections.abc import Sequence
from statistics import median, median_low
from typing import NamedTuple

import numpy as np

from ..drawing.model import Outline
from ..geometry.edges import Points
from ..geometry.loops import Integers, bounds, distinct

_LEAST_SHARE = 0.45  # of its neighbour's height: a shape any lower is a dot, an accent or another line
_WIDEST_GAP = 2.0  # heights, between the words of one line
_ACCENT_GAP = 0.35  # of a line's height, from one of its letters to a dot or an accent
_MOST_ACCENTS = 3  # side by side; more are a line of their own
_OVERSHOOT = 0.04  # of the height: a round letter dips so far below the baseline
_CAPITAL = 0.85  # of the tallest letter


class Line(NamedTuple):
    letters: tuple[int, ...]  # their numbers, from left to right, with the dots and accents
    low: complex
    high: complex
    baseline_mm: float
    height_mm: float  # of its capitals, or else of its tallest letters, above the baseline
    small_mm: float  # of its lowest letters: the same, if all are capitals


def lines_of(outlines: Sequence[Outline]) -> tuple[Line, ...]:
    """From the top of the sign down."""
    outers = [outline for outline in outlines if outline.kind == "outer"]
    if not outers:
        return ()
    lows, highs = np.array([bounds(outline.points) for outline in outers]).T
    heights = (highs - lows).imag
    rows = sorted(_side_by_side(lows, highs), key=lambda row: -heights[row].max())
    row_of, line_mm = np.full(len(outers), -1), np.zeros(len(outers))
    for number, row in enumerate(rows):
        gaps = np.full(len(outers), np.inf)
        if len(row) <= _MOST_ACCENTS:
            across, up = (_gaps(part(lows), part(highs), row[0]).clip(0) for part in (np.real, np.imag))
            apart = np.hypot(across / 3, up)  # punctuation stands a space away
            gaps = np.where(
                (apart < _ACCENT_GAP * line_mm) & (heights[row].max() < _LEAST_SHARE * line_mm), apart, gaps
            )
        if np.isfinite(gaps.min()):
            row_of[row] = row_of[gaps.argmin()]
        else:
            row_of[row], line_mm[row] = number, heights[row].max()
    lines = []
    for number in distinct(row_of):
        own = np.flatnonzero(row_of == number)
        numbers = tuple(outers[index].letter for index in own[np.argsort(lows[own].real, kind="stable")])
        box = bounds(np.append(lows[own], highs[own]))
        lines.append(Line(numbers, *box, *_heights(lows[rows[number]], highs[rows[number]])))
    return tuple(sorted(lines, key=lambda line: (-round(line.baseline_mm), line.low.real)))


def _gaps(lows: np.ndarray, highs: np.ndarray, index: int) -> np.ndarray:
    """From one span to each; negative by as much as they overlap."""
    return np.asarray(np.maximum(lows, lows[index]) - np.minimum(highs, highs[index]))


def _side_by_side(lows: Points, highs: Points) -> list[Integers]:
    heights, left, rows = (highs - lows).imag, np.ones(len(lows), bool), []
    while left.any():
        row = [int(left.argmax())]
        left[row] = False
        for index in row:
            lower, taller = np.minimum(heights, heights[index]), np.maximum(heights, heights[index])
            beside = left & (lower > _LEAST_SHARE * taller) & (_gaps(lows.imag, highs.imag, index) < -0.55 * lower)
            beside &= _gaps(lows.real, highs.real, index) < _WIDEST_GAP * taller
            left &= ~beside
            row += np.flatnonzero(beside).tolist()
        rows.append(np.array(row))
    return rows


def _heights(lows: Points, highs: Points) -> tuple[float, float, float]:
    """The baseline is that on which most letters stand, or of two such the higher, since tails hang below it."""
    feet, slack_mm = lows.imag, _OVERSHOOT * median((highs - lows).imag.tolist())
    stands = max((np.abs(feet - foot) <= slack_mm for foot in np.sort(feet)[::-1]), key=np.count_nonzero)
    baseline_mm = float(feet[stands].max())
    tops = (highs.imag[stands] - baseline_mm).tolist()
    return baseline_mm, median_low(top for top in tops if top >= _CAPITAL * max(tops)), min(tops)
