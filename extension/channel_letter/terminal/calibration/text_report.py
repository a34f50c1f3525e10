"""A coil's curve in a terminal."""

import math
from textwrap import fill

from ...base import lengths
from ...base.language import _
from ...calibration.readings.report import SideReport

_COLUMNS, _ROWS = 56, 12


def report_text(report: SideReport) -> str:
    lines = [report.title]
    if report.rows:
        lines += [*_chart(report), "", *_table(report)]
    notes = [report.verdict, *(row.warning for row in report.rows if row.warning)]
    return "\n".join([*lines, *(fill(note, 79) for note in notes)])


def _table(report: SideReport) -> list[str]:
    heads = (head.format(unit=lengths.unit()) for head in (_("Radius, {unit}"), _("Fitted, {unit}")))
    cells = [[_("Pin angle"), *heads, _("Left out, %"), ""]]
    for row in report.rows:
        error = "" if row.left_out_percent is None else f"{row.left_out_percent:+.1f}"
        radii = (lengths.number(radius, 1) for radius in (row.radius_mm, row.fitted_mm))
        cells.append([f"{row.pin_deg:g}", *radii, error, "!" * bool(row.warning)])
    return [
        "".join(cell.rjust(len(head) + 3) for cell, head in zip(row, cells[0], strict=True)).rstrip() for row in cells
    ]


def _chart(report: SideReport) -> list[str]:
    """The radius, on a logarithmic scale, against the pin angle."""
    marks = [(pin, radius, ".") for pin, radius in report.line]
    marks += [(row.pin_deg, row.radius_mm, "!" if row.warning else "o") for row in report.rows]
    first, last = min(mark[0] for mark in marks), max(mark[0] for mark in marks)
    least, most = min(mark[1] for mark in marks), max(mark[1] for mark in marks)
    grid = [[" "] * _COLUMNS for _row in range(_ROWS)]
    for pin, radius, mark in marks:
        down = math.log(most / radius) / math.log(most / least)
        grid[round(down * (_ROWS - 1))][round((pin - first) / (last - first) * (_COLUMNS - 1))] = mark
    labels = {
        row: lengths.length(most * (least / most) ** (row / (_ROWS - 1)), 0) for row in (0, _ROWS // 2, _ROWS - 1)
    }
    lines = [f"{labels.get(number, ''):>9} |{''.join(row)}".rstrip() for number, row in enumerate(grid)]
    return [*lines, f"{'+':>11}{'-' * _COLUMNS}", f"{'':11}{f'{first:.1f}°':<8}{f'{last:.1f}°':>{_COLUMNS - 8}}"]
