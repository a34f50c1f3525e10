"""Where each blank lies: in rows along the sheets, which stand one below another."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from ...base import lengths
from ...base.errors import Refusal
from ...base.language import _
from ...program.result import Batch
from ...shop.sheet import MARGIN_MM, Sheet
from ..canvas.shapes import Box
from .blank import Blank

GAP_MM = 8.0  # between two blanks: a 1/4 in cutter passes
_BETWEEN_SHEETS_MM = 60.0


class PackedSheet(NamedTuple):
    box: Box
    batch: Batch


class Packing(NamedTuple):
    corners: dict[int, complex]  # each blank's lower left, by its number
    sheets: list[PackedSheet]  # with no sheet size, one for each coil, as large as it must be


def packed(blanks: Sequence[Blank], sheet: Sheet | None) -> Packing:
    """Coils never share a sheet, as they differ in metal or in colour."""
    corners, sheets, top_mm = {}, [], 0.0
    for _coil, same in groupby(blanks, key=lambda blank: id(blank.batch)):
        own = list(same)
        rows, pitch_mm = _rows(own, sheet) if sheet else [[blank] for blank in own], own[0].height_mm + GAP_MM
        longest_mm = max(blank.length_mm for blank in own)
        size = complex(*sheet) if sheet else complex(longest_mm, len(rows) * pitch_mm - GAP_MM) + (2 + 2j) * MARGIN_MM
        count = math.floor((size.imag - 2 * MARGIN_MM + GAP_MM) / pitch_mm + 1e-6)
        for first in range(0, len(rows), count):
            for index, row in enumerate(rows[first : first + count], 1):
                corner = complex(MARGIN_MM, top_mm - MARGIN_MM - index * pitch_mm + GAP_MM)
                for blank in row:
                    corners[blank.number] = corner
                    corner += blank.length_mm + GAP_MM
            sheets.append((complex(0, top_mm - size.imag), size, own[0].batch))
            top_mm -= size.imag + _BETWEEN_SHEETS_MM
    origin = sheets[-1][0]  # cutters' programs like no negative numbers
    return Packing(
        {number: corner - origin for number, corner in corners.items()},
        [PackedSheet(Box(low - origin, low - origin + size), batch) for low, size, batch in sheets],
    )


def _rows(blanks: Sequence[Blank], sheet: Sheet) -> list[list[Blank]]:
    """The longest first, each into the first row that has room."""
    rows: list[list[Blank]] = []
    rooms_mm: list[float] = []
    for blank in sorted(blanks, key=lambda blank: -blank.length_mm):
        if max(blank.length_mm - sheet.length_mm, blank.height_mm - sheet.width_mm) > 1e-6 - 2 * MARGIN_MM:
            message = _(
                'Piece {number}, "{name}", is {size}, and does not fit a sheet of {sheet} with a margin of {margin}.'
                " Give a larger sheet, or a shallower return."
            )
            sizes = {"size": lengths.size(blank.length_mm, blank.height_mm, 1), "sheet": lengths.size(*sheet)}
            raise Refusal(
                message.format(number=blank.number, name=blank.name, margin=lengths.length(MARGIN_MM), **sizes)
            )
        row = next((row for row, room_mm in enumerate(rooms_mm) if room_mm >= blank.length_mm), len(rows))
        if row == len(rows):
            rows.append([])
            rooms_mm.append(sheet.longest_piece_mm)
        rows[row].append(blank)
        rooms_mm[row] -= blank.length_mm + GAP_MM
    return rows
