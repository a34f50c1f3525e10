"""A picture of a job: the formed walls over the letters, and under them a report and the flat strips."""

from __future__ import annotations

import statistics
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...language import _, ngettext
from ..job_mark import stamp
from . import ink
from .strips import flat_strips, key
from .walls import fold_numbers, formed_wall, trouble_spots

if TYPE_CHECKING:
    from ...job import Job
    from ...parts.sign import Sign

# Set on the whole picture, so that it inherits nothing unwanted from the document that it is put in.
STYLE = "font-family:sans-serif;font-style:normal;font-weight:normal;stroke:none;stroke-linejoin:round"
NARROWEST = 56  # in type sizes, as are the next two
LONGEST_LINE = 110
MARGIN = 4.5


@dataclass(frozen=True)
class Picture:
    """SVG elements in the drawing's millimetres, but with y down."""

    body: str
    left: float
    top: float
    width: float
    height: float


def preview_svg(job: Job, sign: Sign | None = None) -> str:
    """A file of its own, at full size, with the letters too."""
    drawn = picture(job, sign=sign)
    letters = ink.area((outline.points for outline in job.drawing.outlines), ink.LETTER)
    paper = ink.path(ink.box(drawn.left, -drawn.top, drawn.width, drawn.height), fill=ink.PAPER)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f"<!-- {stamp(job.mark)} -->\n"
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:channelletter="urn:channel-letter" '
        f'width="{drawn.width:.2f}mm" height="{drawn.height:.2f}mm" '
        f'viewBox="{drawn.left:.2f} {drawn.top:.2f} {drawn.width:.2f} {drawn.height:.2f}">\n'
        f"<title>{ink.escaped(job.drawing.name)}</title>\n"
        f'<g channelletter:preview="1" style="{STYLE}">\n{paper}\n{letters}\n{drawn.body}\n</g>\n</svg>\n'
    )


def picture(job: Job, status: Sequence[str] = (), sign: Sign | None = None) -> Picture:
    """All but the letters themselves. `status` is more lines for the report."""
    low, high = job.drawing.bounds
    em = _type_size(job)
    planned = [piece for strip in job.strips for piece in strip.pieces]
    pieces = list(zip(planned, job.run.pieces, strict=False))  # the run goes on with further copies
    parts = [formed_wall(piece, formed, job.stock.thickness_mm, em) for piece, formed in pieces]
    parts.append(fold_numbers(job.run.pieces[: len(pieces)], em))
    parts += [trouble_spots(notice, number, em) for number, notice in enumerate(job.notices, 1)]

    width = max(high.real - low.real, NARROWEST * em)
    corner = complex(low.real, low.imag - (MARGIN + 1) * em)
    # The warnings must be legible when the whole sign is in the window.
    report, report_height = _report(job, status, corner, width, max(em, width / LONGEST_LINE))
    strips, strips_height = flat_strips(pieces, job.stock.height_mm, corner - report_height * 1j, width, em)
    height = report_height + strips_height
    sheet = ink.box(corner.real - 1.5 * em, corner.imag + em, width + 3 * em, height + 2 * em)
    parts += [ink.path(sheet, ink.DIM, 0.04 * em, ink.PAPER), report, strips]

    # What was left out of the sign can lie anywhere around it.
    reach = [low, high, corner + width - height * 1j, *(place for notice in job.notices for place in notice.places)]
    xs, ys = [point.real for point in reach], [point.imag for point in reach]
    margin = MARGIN * em
    size = (max(xs) - min(xs) + 2 * margin, max(ys) - min(ys) + 2 * margin)
    return Picture("\n".join(parts), min(xs) - margin, -max(ys) - margin, *size)


def _type_size(job: Job) -> float:
    """In mm: in proportion to a typical letter, and so legible whenever one letter fills the window."""
    outers = [outline.points for outline in job.drawing.outlines if outline.kind == "outer"]
    return statistics.median_high(float(max(np.ptp(points.real), np.ptp(points.imag))) for points in outers) / 24


def _report(job: Job, status: Sequence[str], corner: complex, width: float, em: float) -> tuple[str, float]:
    paragraphs = [(_headline(job), 1.2 * em, ink.INK, 'class="summary" font-weight="bold"')]
    paragraphs += [(line, em, ink.INK, 'class="status"') for line in (*_set_up(job), *status)]
    for number, notice in enumerate(job.notices, 1):
        paragraphs.append((f"!{number} {notice.text}", em, ink.TROUBLE, 'class="warning"'))
    paragraphs.append((key(), 0.8 * em, ink.DIM, ""))
    parts, depth = [], 0.0
    for words, size, colour, extra in paragraphs:
        for line in textwrap.wrap(words, int(width / (size * ink.CHARACTER_WIDTH)), break_on_hyphens=False):
            parts.append(ink.text(corner - (depth + size) * 1j, line, size, colour, extra))
            depth += 1.3 * size
        depth += 0.3 * em
    return "".join(parts), depth + 0.5 * em


def _headline(job: Job) -> str:
    low, high = job.drawing.bounds
    minutes, seconds = divmod(round(job.run.seconds), 60)
    size = high - low
    return ngettext(
        "{width:.1f} × {height:.1f} mm: {count} piece, {metres:.2f} m of strip, {minutes} min {seconds} s",
        "{width:.1f} × {height:.1f} mm: {count} pieces, {metres:.2f} m of strip, {minutes} min {seconds} s",
        len(job.run.pieces),
    ).format(
        width=size.real,
        height=size.imag,
        count=len(job.run.pieces),
        metres=job.run.strip_mm / 1000,
        minutes=minutes,
        seconds=seconds,
    )


def _set_up(job: Job) -> list[str]:
    stock = _("Stock: {stock}, {thickness:g} × {height:g} mm. Machine: {machine}. Copies: {copies}.")
    if job.choices.wall == "inside":
        wall = _("The wall is inside the outline. On the virtual bender it strays by {deviation:.2f} mm at most.")
    else:
        wall = _("The wall is outside the outline. On the virtual bender it strays by {deviation:.2f} mm at most.")
    return [
        stock.format(
            stock=job.stock.name,
            thickness=job.stock.thickness_mm,
            height=job.stock.height_mm,
            machine=job.machine.name,
            copies=job.choices.copies,
        ),
        wall.format(deviation=max(job.deviations_mm)),
    ]
