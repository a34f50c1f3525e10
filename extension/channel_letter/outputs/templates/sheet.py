"""What each printed sheet has besides its drawing: match marks, scale bars, a title and a map."""

from collections.abc import Sequence

from ...base.language import _
from ...base.lengths import MM_PER_INCH, Unit
from ...geometry.edges import Points
from .paper import LOWER_LEFT, OVERLAP_MM, UPPER_RIGHT, Tile, Tiling, tile_name
from .pen import BLACK, GREY, PALE, Pen

_LEFT_MM = LOWER_LEFT.real
_MAP = 52 + 18j
_MARKS_APART_MM = 600.0  # along a plotter's long edge


def draw_frame(pen: Pen, tiling: Tiling, title: str, about: str, key: str, units: Unit) -> None:
    """All that is the same on every sheet of a drawing."""
    width_mm = tiling.window.real
    pen.text(complex(_LEFT_MM, 29), title, 5.0, most_mm=width_mm - _MAP.real - 20)
    pen.text(complex(_LEFT_MM, 24.5), about, 2.8, most_mm=width_mm - _MAP.real - 20)
    pen.text(complex(_LEFT_MM, 10), key, 2.5, GREY, most_mm=width_mm)
    count, step_mm, length = (10, 10.0, "100 mm") if units == "mm" else (4, MM_PER_INCH, "4 in")
    for start, way in [(complex(_LEFT_MM, 14.5), 1 + 0j), (complex(_LEFT_MM - 2, LOWER_LEFT.imag), 1j)]:
        ticks = [start + way * step_mm * step for step in range(count + 1)]
        pen.lines([(ticks[0], ticks[-1]), *((tick, tick + way * 2j) for tick in ticks)], 0.15)
    advice = _("Print at 100 %, not to fit. Both bars must measure {length}.").format(length=length)
    if len(tiling.tiles) > 1:
        advice += " " + _("Cut on the dashed lines, and match the diamonds.")
    pen.text(complex(_LEFT_MM, 19), advice, 2.8, most_mm=width_mm - _MAP.real - 5)


def draw_map(pen: Pen, tiling: Tiling, outlines: Sequence[Points]) -> None:
    shift, scale = _map_place(tiling)
    window = tiling.window
    sheets = [[tiling.corner(tile) + to for to in (0, window.real, window, 1j * window.imag)] for tile in tiling.tiles]
    pen.shapes([[shift + corner * scale for corner in sheet] for sheet in sheets], 0.08, PALE)
    pen.shapes([shift + outline * scale for outline in outlines], 0.1, BLACK)


def draw_own(pen: Pen, tiling: Tiling, tile: Tile, others: Sequence[Tile | None]) -> None:
    """The sheet's name, its place on the map, and the name of its neighbour on each side."""
    shift, scale = _map_place(tiling)
    pen.box(shift + tiling.corner(tile) * scale, tiling.window * scale, 0.4, BLACK)
    pen.text(complex(tiling.page.real - UPPER_RIGHT.real - _MAP.real - 16, 28), tile_name(tile), 7.0, most_mm=14)
    for other, (start, end, inward) in zip(others, _sides(tiling), strict=True):
        if other:
            pen.number((start + end) / 2 + 4.5 * inward, tile_name(other), 3.0, GREY)


def draw_join(pen: Pen, tiling: Tiling, side: int) -> None:
    """A line to cut on, in the middle of the overlap, with marks to match."""
    start, end, _inward = _sides(tiling)[side]
    pen.lines([(start, end)], 0.1, PALE, dash=2.0)
    along, count = (end - start) / abs(end - start), 1 + int(abs(end - start) // _MARKS_APART_MM)
    centres = [start + 20 * along + (end - start - 40 * along) * step / count for step in range(count + 1)]
    # Nothing like a cross, which would be drilled.
    pen.shapes([[at, at + reach, at + reach * 1j] for at in centres for reach in (4, -4)], 0.05, GREY, GREY)
    pen.shapes([[at + 4 * 1j**quarter for quarter in range(4)] for at in centres], 0.12, GREY)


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
