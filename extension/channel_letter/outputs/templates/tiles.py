"""A full-size drawing on as many sheets as it takes, each with match marks, scale bars, a title and a map."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ...base.language import _
from ...base.lengths import MM_PER_INCH, Unit
from ...geometry.edges import Points
from ...geometry.loops import bounds, spread
from ...letters.back_shape import roughly
from ..canvas.pdf import Page
from ..canvas.shapes import Box, Canvas, Font, Pen
from ..figures.colours import BLACK, GREY, PALE
from .paper import INK_STEP_MM, LOWER_LEFT, OVERLAP_MM, UPPER_RIGHT, Paper, Tile, Tiling, neighbours, tile_name, tiled

THIN = Pen(BLACK, 0.15)
_LEFT_MM = LOWER_LEFT.real
_MAP = 52 + 18j
_MARKS_APART_MM = 600.0  # along a plotter's long edge


class Figure(NamedTuple):
    title: str
    key: str
    parts: Sequence[Canvas]  # a sheet carries only those that reach it
    outlines: Sequence[Points]  # for the map


def tiled_pages(figure: Figure, paper: Paper, about: str, units: Unit) -> Iterator[Page]:
    inks = [_ink(part) for part in figure.parts]
    tiling = tiled(np.concatenate(inks), paper)
    boxes = np.array([Box(*bounds(ink)).grown(10) for ink in inks])
    frame, printed = _frame(figure, tiling, about, units), set(tiling.tiles)
    window = Box(LOWER_LEFT, LOWER_LEFT + tiling.window).corners
    for tile in tiling.tiles:
        canvas, corner = Canvas(), tiling.corner(tile)
        canvas.place(frame)
        if len(printed) > 1:
            _draw_place(canvas, tiling, tile)
        for other, (start, end, inward) in zip(neighbours(tile), _sides(tiling), strict=True):
            if other in printed:
                canvas.place(_join(start, end))
                canvas.labels([((start + end) / 2 + 4.5 * inward, tile_name(other), 3.0)], Font(GREY))
        # Last, so that no match mark hides a cross.
        below, above = boxes[:, 0] - corner - tiling.window, boxes[:, 1] - corner
        for index in np.flatnonzero((below.real < 0) & (below.imag < 0) & (above.real > 0) & (above.imag > 0)).tolist():
            canvas.place(figure.parts[index], LOWER_LEFT - corner, clip=[window])
        yield Page(canvas, tiling.page, figure.title if tile == tiling.tiles[0] else "")


def _ink(canvas: Canvas) -> Points:
    """Points on all that is drawn, no farther apart than INK_STEP_MM."""
    traces = list(canvas.traces())
    starts = np.concatenate([points[:-1] for points in traces])
    steps = np.concatenate([points[1:] for points in traces]) - starts
    counts = (np.abs(steps) // INK_STEP_MM).astype(np.int64) + 2
    side, step = spread(counts)
    return np.asarray(starts[side] + steps[side] * step / (counts[side] - 1))


def _frame(figure: Figure, tiling: Tiling, about: str, units: Unit) -> Canvas:
    """All that is the same on every sheet of a drawing."""
    canvas, width_mm = Canvas(), tiling.window.real
    titles = [(complex(_LEFT_MM, 29), figure.title, 5.0), (complex(_LEFT_MM, 24.5), about, 2.8)]
    canvas.texts(titles, Font(longest=width_mm - _MAP.real - 20))
    canvas.text(complex(_LEFT_MM, 10), figure.key, 2.5, Font(GREY, longest=width_mm))
    count, step_mm, length = (10, 10.0, "100 mm") if units == "mm" else (4, MM_PER_INCH, "4 in")
    for start, way in [(complex(_LEFT_MM, 14.5), 1 + 0j), (complex(_LEFT_MM - 2, LOWER_LEFT.imag), 1j)]:
        ticks = [start + way * step_mm * step for step in range(count + 1)]
        canvas.lines([(ticks[0], ticks[-1]), *((tick, tick + way * 2j) for tick in ticks)], THIN)
    advice = _("Print at 100 %, not to fit. Both bars must measure {length}.").format(length=length)
    if len(tiling.tiles) > 1:
        advice += " " + _("Cut on the dashed lines, and match the diamonds.")
        shift, scale = _map_place(tiling)
        canvas.loops((_on_map(tiling, tile) for tile in tiling.tiles), Pen(PALE, 0.08))
        canvas.loops((shift + roughly(outline, 2.0) * scale for outline in figure.outlines), Pen(BLACK, 0.1))
    canvas.text(complex(_LEFT_MM, 19), advice, 2.8, Font(longest=width_mm - _MAP.real - 5))
    return canvas


def _draw_place(canvas: Canvas, tiling: Tiling, tile: Tile) -> None:
    """The sheet's name, and its place on the map."""
    canvas.loops([_on_map(tiling, tile)], Pen(BLACK, 0.4))
    canvas.text(complex(tiling.page.real - UPPER_RIGHT.real - _MAP.real - 16, 28), tile_name(tile), 7, Font(longest=14))


@cache  # so that the PDF stores each once
def _join(start: complex, end: complex) -> Canvas:
    """A line to cut on, in the middle of the overlap, with marks to match."""
    canvas = Canvas()
    canvas.lines([(start, end)], Pen(PALE, 0.1, dash=2.0))
    along, count = (end - start) / abs(end - start), 1 + int(abs(end - start) // _MARKS_APART_MM)
    centres = [start + 20 * along + (end - start - 40 * along) * step / count for step in range(count + 1)]
    # Nothing like a cross, which would be drilled.
    canvas.loops([[at, at + reach, at + reach * 1j] for at in centres for reach in (4, -4)], Pen(GREY, 0.05, GREY))
    canvas.loops([[at + 4 * 1j**quarter for quarter in range(4)] for at in centres], Pen(GREY, 0.12))
    return canvas


def _sides(tiling: Tiling) -> list[tuple[complex, complex, complex]]:
    """In the order of a tile's neighbours: each side's two ends, and the way in from it."""
    low, high = LOWER_LEFT + OVERLAP_MM / 2 * (1 + 1j), LOWER_LEFT + tiling.window - OVERLAP_MM / 2 * (1 + 1j)
    upper_left, lower_right = complex(low.real, high.imag), complex(high.real, low.imag)
    return [(lower_right, high, -1), (low, lower_right, 1j), (low, upper_left, 1), (upper_left, high, -1j)]


def _map_place(tiling: Tiling) -> tuple[complex, float]:
    """The shift and the scale from the drawing to the map."""
    low, high = tiling.corner((tiling.rows - 1, 0)), tiling.corner((0, tiling.columns - 1)) + tiling.window
    scale = min(_MAP.real / (high - low).real, _MAP.imag / (high - low).imag)
    return complex(tiling.page.real - UPPER_RIGHT.real, 33) - high * scale, scale


def _on_map(tiling: Tiling, tile: Tile) -> list[complex]:
    (shift, scale), low = _map_place(tiling), tiling.corner(tile)
    return [shift + corner * scale for corner in Box(low, low + tiling.window).corners]
