"""A picture of a job: the formed walls over the letters, and under them a report and the flat strips."""

from __future__ import annotations

import statistics
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...base import lengths
from ...base.errors import Notice
from ...base.language import _, ngettext
from ...geometry.loops import bounds
from ...letters.walls import letters
from ..fit import fit_sentence
from ..job_mark import stamp
from ..report import lighting_lines
from . import ink
from .fittings import fittings, fittings_key
from .strips import flat_strips, key
from .walls import fold_numbers, formed_wall, trouble_spots

if TYPE_CHECKING:
    from ...job import Job
    from ...letters.sign import Sign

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
    parts = [_left_out(job, em), fittings(sign, em) if sign else ""]
    parts += [formed_wall(wall, job.stock.thickness_mm, em) for letter in letters(job) for wall in letter.walls]
    parts.append(fold_numbers(job.run.pieces[: len(pieces)], em))
    parts += [trouble_spots(notice, number, em) for number, notice in enumerate(_warnings(job), 1)]

    width = max(high.real - low.real, NARROWEST * em)
    corner = complex(low.real, low.imag - (MARGIN + 1) * em)
    # The warnings must be legible when the whole sign is in the window.
    report, report_height = _report(job, sign, status, corner, width, max(em, width / LONGEST_LINE))
    strips, strips_height = flat_strips(pieces, job.stock.height_mm, corner - report_height * 1j, width, em)
    height = report_height + strips_height
    sheet = ink.box(corner.real - 1.5 * em, corner.imag + em, width + 3 * em, height + 2 * em)
    parts += [ink.path(sheet, ink.DIM, 0.04 * em, ink.PAPER), report, strips]

    # What was left out of the sign can lie anywhere around it.
    reach = [low, high, corner + width - height * 1j, *(place for notice in _warnings(job) for place in notice.places)]
    if job.drawing.left_out:  # but a far-off note must not shrink the sign to a speck
        around = np.concatenate(job.drawing.left_out)
        reach += bounds(np.append(around[np.abs(around - (low + high) / 2) < 2 * abs(high - low)], low))
    xs, ys = [point.real for point in reach], [point.imag for point in reach]
    margin = MARGIN * em
    size = (max(xs) - min(xs) + 2 * margin, max(ys) - min(ys) + 2 * margin)
    return Picture("\n".join(parts), min(xs) - margin, -max(ys) - margin, *size)


def _warnings(job: Job) -> list[Notice]:
    return [notice for notice in job.notices if not notice.routine]


def _left_out(job: Job, em: float) -> str:
    lines = (
        points[np.r_[0, 1 + np.flatnonzero(np.diff(np.round(points * 20 / em)))]] for points in job.drawing.left_out
    )
    data = "".join(ink.polyline(*points.tolist()) for points in lines if len(points) > 1)
    return ink.path(data, ink.LEFT_OUT, 0.12 * em, extra=f'class="left-out" stroke-dasharray="{0.25 * em:.2f}"')


def _type_size(job: Job) -> float:
    """In mm: in proportion to a typical letter, and so legible whenever one letter fills the window."""
    outers = [outline.points for outline in job.drawing.outlines if outline.kind == "outer"]
    return statistics.median_high(float(max(np.ptp(points.real), np.ptp(points.imag))) for points in outers) / 24


def _report(
    job: Job, sign: Sign | None, status: Sequence[str], corner: complex, width: float, em: float
) -> tuple[str, float]:
    paragraphs = [(_headline(job), 1.2 * em, ink.INK, 'class="summary" font-weight="bold"')]
    paragraphs.append((fit_sentence(job.fit_mm, lengths.unit()), em, ink.INK, 'class="fit" font-weight="bold"'))
    lit = lighting_lines(sign.lighting) if sign and sign.lighting else []
    paragraphs += [(line, em, ink.INK, 'class="status"') for line in (*_set_up(job), *lit, *status)]
    for number, notice in enumerate(_warnings(job), 1):
        paragraphs.append((f"!{number} {notice.text}", em, ink.TROUBLE, 'class="warning"'))
    paragraphs += [(notice.text, em, ink.DIM, 'class="remark"') for notice in job.notices if notice.routine]
    keys = [key(), fittings_key(sign) if sign else ""]
    keys += [_("Grey and dotted: left out of the sign.")] * bool(job.drawing.left_out)
    paragraphs.append((" ".join(keys), 0.8 * em, ink.DIM, ""))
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
        "{size}: {count} piece, {length} of strip, {minutes} min {seconds} s",
        "{size}: {count} pieces, {length} of strip, {minutes} min {seconds} s",
        len(job.run.pieces),
    ).format(
        size=lengths.size(size.real, size.imag, 1),
        count=len(job.run.pieces),
        length=lengths.coil(job.run.strip_mm),
        minutes=minutes,
        seconds=seconds,
    )


def _set_up(job: Job) -> list[str]:
    stock = _("Job {mark}. Stock: {stock}, {size}. Machine: {machine}. Copies: {copies}.")
    if job.choices.wall == "inside":
        wall = _("The wall is inside the outline. As planned, it strays from it by {deviation} at most.")
    else:
        wall = _("The wall is outside the outline. As planned, it strays from it by {deviation} at most.")
    return [
        stock.format(
            mark=job.mark,
            stock=job.stock.name,
            size=lengths.size(job.stock.thickness_mm, job.stock.height_mm),
            machine=job.machine.name,
            copies=job.choices.copies,
        ),
        wall.format(deviation=lengths.length(max(job.deviations_mm), 2)),
    ]
