"""Paper sizes, and how a full-size drawing is shared among sheets. Lengths are mm, with y up."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base import lengths
from ...base.errors import Refusal
from ...base.language import _
from ...base.typed import read_length
from ...geometry.edges import Points
from ...geometry.loops import bounds, run_starts, steps

SIZES = {"A4": (210.0, 297.0), "Letter": (215.9, 279.4), "A3": (297.0, 420.0), "Tabloid": (279.4, 431.8)}
ROLLS_MM = (200.0, 2000.0)
MOST_SHEETS = 10_000
LONGEST_MM = 5000.0  # PDF's own limit is 5080
# What a page keeps for itself: a margin that printers cannot reach, the scale bars and the title.
LOWER_LEFT, UPPER_RIGHT = 15 + 36j, 10 + 10j
OVERLAP_MM = 14.0
INK_STEP_MM = 3.0

Tile = tuple[int, int]  # row from the top, and column


class Paper(NamedTuple):
    width_mm: float
    length_mm: float | None  # None for a roll


def paper_named(name: str | None, units: lengths.Unit) -> Paper:
    wanted = (name or "").strip() or ("A4" if units == "mm" else "Letter")
    for known, size in SIZES.items():
        if known.casefold() == wanted.casefold():
            return Paper(*size)
    try:
        return Paper(read_length(wanted, "", *ROLLS_MM, bare="mm"), None)
    except Refusal:
        message = _(
            'There is no paper "{name}". Give {sizes}, or the width of a roll from {low:g} to {high:g} mm,'
            " such as 610 or 24in."
        )
        low, high = ROLLS_MM
        raise Refusal(message.format(name=wanted[:40], sizes=", ".join(SIZES), low=low, high=high)) from None


def check_sheets(outlines: Sequence[Points], paper: Paper) -> None:
    """Refuses, before any planning, outlines that must cross too many sheets: on their own, and on the wall pattern."""
    window = complex(paper.width_mm, paper.length_mm or LONGEST_MM) - LOWER_LEFT - UPPER_RIGHT - OVERLAP_MM * (1 + 1j)
    side_mm, each = max(window.real, window.imag), []
    for loop in outlines:
        along = np.append(0, np.abs(steps(loop)).cumsum())
        points = np.interp(np.arange(0, along[-1], side_mm / 4), along, np.append(loop, loop[0]))
        each.append(np.unique(np.floor(points.real / side_mm) + 1j * np.floor(points.imag / side_mm)))
    # A sheet is no larger than such a square.
    check_count(2 * len(np.unique(np.concatenate(each))))


def check_count(sheets: int) -> None:
    if sheets > MOST_SHEETS:
        message = _(
            "The templates would take more than {count} sheets. Check the sign's size, or choose larger paper or"
            " fewer letters."
        )
        raise Refusal(message.format(count=MOST_SHEETS))


@dataclass(frozen=True)
class Tiling:
    page: complex  # its width and height
    top_left: complex  # of the first tile, in the drawing
    rows: int
    columns: int
    tiles: tuple[Tile, ...]  # those worth printing, in reading order

    @property
    def window(self) -> complex:
        return self.page - LOWER_LEFT - UPPER_RIGHT

    def corner(self, tile: Tile) -> complex:
        """The lower left of what the tile shows, in the drawing."""
        step = self.window - OVERLAP_MM * (1 + 1j)
        return self.top_left + complex(tile[1] * step.real, -tile[0] * step.imag - self.window.imag)


def tile_name(tile: Tile) -> str:
    """As on a map: a letter for the row, and a number for the column."""
    rounds, rest = divmod(tile[0], 26)
    return f"{chr(ord('A') + rest) * (rounds + 1)}{tile[1] + 1}"


def tiled(ink: Points, paper: Paper) -> Tiling:
    """Upright or on its side, whichever takes fewer sheets. `ink` is points on all that is drawn, INK_STEP_MM apart."""
    low, high = bounds(ink)
    size = high - low + 2 * INK_STEP_MM * (1 + 1j)
    kept = LOWER_LEFT + UPPER_RIGHT

    def length_mm(needed_mm: float, kept_mm: float) -> float:
        pages = math.ceil((needed_mm - OVERLAP_MM) / (LONGEST_MM - kept_mm - OVERLAP_MM)) or 1
        return paper.length_mm or max(math.ceil((needed_mm - OVERLAP_MM) / pages + OVERLAP_MM + kept_mm), ROLLS_MM[0])

    pages = [
        complex(paper.width_mm, length_mm(size.imag, kept.imag)),
        complex(length_mm(size.real, kept.real), paper.width_mm),
    ]
    tilings = [_tiling_on(page, ink, (low + high) / 2, size) for page in pages]
    if not paper.length_mm:  # a shop buys a roll to be spared the joins
        return min(tilings, key=lambda tiling: (len(tiling.tiles), round(tiling.page.real * tiling.page.imag)))
    # A join costs more than a little paper does.
    return min(tilings, key=lambda tiling: len(tiling.tiles) * round(tiling.page.real * tiling.page.imag + 2e5))


def _tiling_on(page: complex, ink: Points, centre: complex, size: complex) -> Tiling:
    step = page - LOWER_LEFT - UPPER_RIGHT - OVERLAP_MM * (1 + 1j)
    columns = max(math.ceil((size.real - OVERLAP_MM) / step.real - 1e-9), 1)
    rows = max(math.ceil((size.imag - OVERLAP_MM) / step.imag - 1e-9), 1)
    top_left = centre + complex(-columns * step.real - OVERLAP_MM, rows * step.imag + OVERLAP_MM) / 2
    # A sheet is needed only for ink on its own side of the middle of each overlap.
    across, down = (ink - top_left).real - OVERLAP_MM / 2, (top_left - ink).imag - OVERLAP_MM / 2
    downs = [np.clip(np.floor((down + by) / step.imag), 0, rows - 1) for by in (-INK_STEP_MM, INK_STEP_MM)]
    overs = [np.clip(np.floor((across + by) / step.real), 0, columns - 1) for by in (-INK_STEP_MM, INK_STEP_MM)]
    keys = np.concatenate([row * columns + column for row in downs for column in overs])
    inked = {divmod(int(key), columns) for key in keys[run_starts(keys)].tolist()}
    return Tiling(page, top_left, rows, columns, tuple(sorted(_linked(inked))))


def neighbours(tile: Tile) -> Iterator[Tile]:
    yield from ((tile[0] + down, tile[1] + across) for down, across in ((0, 1), (1, 0), (0, -1), (-1, 0)))


def _linked(inked: set[Tile]) -> set[Tile]:
    """The inked sheets, and the blank ones needed to tape an island, such as a counter, in its right place."""
    left, joined = set(inked), set[Tile]()
    waiting = [min(left)]
    while True:
        for tile in waiting:
            if tile not in joined:
                joined.add(tile)
                left.discard(tile)
                waiting += [other for other in neighbours(tile) if other in left]
        if not left:
            return joined
        came_from = dict.fromkeys(sorted(joined), (0, 0))
        frontier = list(came_from)
        for tile in frontier:
            if tile in left:
                break
            new = [other for other in neighbours(tile) if other not in came_from and min(other) >= 0]
            came_from |= dict.fromkeys(new, tile)
            frontier += new
        waiting = []
        while tile not in joined:
            waiting.append(tile)
            tile = came_from[tile]
