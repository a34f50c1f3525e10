"""Draws a spline of any degree and weights as cubic Béziers. docs/reading.md says why ezdxf does not."""

from typing import Any

import numpy as np

from ....geometry.curves.drawn import Pencil
from ....geometry.edges import Floats, Points
from ....geometry.loops import steps, without_repeats
from ... import limits

ERROR = 1e-7  # of a span's size: a ten-thousandth of a millimetre on a metre
MOST_PIECES = 64  # in a span
HIGHEST_DEGREE = 25

# A cubic is laid through the curve at the thirds of each piece, and tested at the sixths between them.
SIXTHS = np.linspace(0, 1, 7)
BERNSTEIN = np.array([(1 - SIXTHS) ** 3, 3 * SIXTHS * (1 - SIXTHS) ** 2, 3 * SIXTHS**2 * (1 - SIXTHS), SIXTHS**3]).T
HANDLES = np.array([[6, 0, 0, 0], [-5, 18, -9, 2], [2, -9, 18, -5], [0, 0, 0, 6]]) / 6


def draw_spline(pencil: Pencil, spline: Any, closed: bool) -> None:
    """Draws ezdxf's BSpline. Unweighted spans up to degree three come out exact, in one piece each."""
    degree, knots = spline.degree, np.array(spline.knots(), float)
    controls = np.array([complex(point.x, point.y) for point in spline.control_points])
    weights = np.array(spline.weights() or np.ones(len(controls)), float)
    if not (1 <= degree <= HIGHEST_DEGREE and (np.diff(knots) >= 0).all() and (weights > 0).all()):
        raise ValueError("spline")
    spans = np.arange(degree, len(controls))
    spans = spans[knots[spans + 1] - knots[spans] > 1e-12 * (knots[-1] - knots[0])]
    origin = controls[0]
    weighted = np.array([(controls - origin) * weights, weights])

    done: dict[int, Points] = {}
    pieces = 1
    while len(spans):
        limits.check_nodes(len(spans) * pieces * max(degree**2 // 4, 1))
        shares = ((np.arange(pieces)[:, None] + SIXTHS) / pieces).ravel()
        points = _evaluated(weighted, knots, degree, spans, shares).reshape(len(spans), pieces, 7)
        cubics = points[..., ::2] @ HANDLES.T
        error = np.abs(cubics @ BERNSTEIN.T - points).max(axis=(1, 2))
        size = np.abs(points - points[:, :1, :1]).max(axis=(1, 2))
        rough = (error > ERROR * size + 1e-12 * np.abs(controls - origin).max()) & (pieces < MOST_PIECES)
        done.update(zip(spans[~rough].tolist(), cubics[~rough] + origin, strict=True))
        spans, pieces = spans[rough], pieces * 2

    rows = [row for span in sorted(done) for row in done[span].tolist()]
    pencil.move(rows[0][0])
    for _start, first, second, end in rows:
        pencil.cubic(first, second, end)
    # The flag alone closes nothing: CAD programs draw a spline as its knots have it.
    if closed and abs(pencil.at - pencil.start) <= 1e-6 * np.abs(controls - origin).max():
        pencil.close()


def draw_closed_fit(pencil: Pencil, points: Points) -> None:
    """The closed cubic spline through fit points, parametrised by chord length as in CAD programs."""
    points = without_repeats(points, 0)
    after = steps(points)
    before = np.roll(after, 1)
    share = np.abs(after) / (np.abs(before) + np.abs(after))
    pull = 3 * (share * before / np.abs(before) + (1 - share) * after / np.abs(after))
    tangents = pull / 3
    for _round in range(40):  # each at least halves the error
        tangents = (pull - share * np.roll(tangents, 1) - (1 - share) * np.roll(tangents, -1)) / 2
    ends, thirds = np.roll(points, -1), np.abs(after) / 3
    pencil.move(complex(points[0]))
    for row in np.column_stack((points + tangents * thirds, ends - np.roll(tangents, -1) * thirds, ends)).tolist():
        pencil.cubic(*row)
    pencil.close()


def _evaluated(weighted: Points, knots: Floats, degree: int, spans: Any, shares: Floats) -> Points:
    """De Boor's algorithm, for each span at each share of its length."""
    t = knots[spans, None] + (knots[spans + 1] - knots[spans])[:, None] * shares
    column = [weighted[:, spans - degree + j, None] for j in range(degree + 1)]
    for level in range(1, degree + 1):
        for j in range(degree, level - 1, -1):
            low, high = knots[spans - degree + j, None], knots[spans + 1 + j - level, None]
            share = (t - low) / (high - low)
            column[j] = (1 - share) * column[j - 1] + share * column[j]
    return np.asarray(column[degree][0] / column[degree][1].real)
