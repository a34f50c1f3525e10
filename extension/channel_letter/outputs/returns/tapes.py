"""The tapes' PDF: several tapes to a sheet of office paper, or to a roll.

A tape runs from one station to the next, and those are round figures on a tape measure hooked over the leading end.
Each tape is stuck down by its own stations and not by its neighbour, so errors do not add up.
"""

from collections.abc import Sequence
from itertools import groupby

from ...base.errors import Cost, Notice, Refusal
from ...base.language import _
from ...job import Job
from ...letters.part import Warn
from ..canvas.pdf import Page, pdf_file
from ..canvas.shapes import Canvas, Font
from ..figures.colours import GREY
from ..markup import printable
from ..measures import Measures
from ..options import Extras
from ..templates.paper import LONGEST_MM, ROLLS_MM, Paper, paper_named
from .blank import Blank
from .tape import RULES, SPARE_MM, Tape, TapeDrawer, tapes_of

MOST_PAGES = 10_000
_MARGIN_MM = 7.0  # which printers cannot reach
_FOOT_MM = 11.0
_APART_MM = 1.0

Placed = tuple[Tape, complex]  # with its lower left corner, from the upper left of the tapes on its page


def tapes_pdf(job: Job, blanks: Sequence[Blank], extras: Extras, warn: Warn) -> bytes:
    pages = _pages(job, blanks, paper_named(extras.paper, extras.units), Measures(extras.units, extras.decimal_comma))
    content, misprinted = pdf_file(pages, _about(job), job.mark)
    if misprinted:
        message = _("Some names do not print properly on the tapes. Install Inkscape, and a font for them.")
        warn(Notice(message, cost=Cost.WORK))
    return content


def _about(job: Job) -> str:
    return _("Job {mark}: {name}").format(mark=job.mark, name=printable(job.drawing.name)[:60])


def _pages(job: Job, blanks: Sequence[Blank], paper: Paper, measures: Measures) -> list[Page]:
    """The paper lies on its side. Each coil starts a page."""
    room = complex(paper.length_mm or LONGEST_MM, paper.width_mm - _FOOT_MM) - (2 + 2j) * _MARGIN_MM
    figure_mm = RULES[measures.units].figure_mm
    step_mm = (room.real - 2 * SPARE_MM) // figure_mm * figure_mm
    filled = [
        page
        for _coil, own in groupby(blanks, key=lambda blank: id(blank.batch))
        for page in _filled([tape for blank in own for tape in tapes_of(blank, step_mm)], room, bool(paper.length_mm))
    ]
    if len(filled) > MOST_PAGES:
        message = _("The tapes would take more than {count} sheets. Choose larger paper, or fewer letters.")
        raise Refusal(message.format(count=MOST_PAGES))
    pages = []
    for number, placed in enumerate(filled, 1):
        used_mm = max(corner.real + tape.size.real for tape, corner in placed) + 2 * _MARGIN_MM
        canvas, size = Canvas(), complex(paper.length_mm or max(used_mm, ROLLS_MM[0]), paper.width_mm)
        for tape, corner in placed:
            TapeDrawer(canvas, tape, corner + complex(_MARGIN_MM, size.imag - _MARGIN_MM), measures).draw()
        _draw_foot(canvas, job, placed[0][0].blank, f"{number} / {len(filled)}", size.real - 2 * _MARGIN_MM)
        firsts = [f"{tape.blank.number} {printable(tape.blank.name)[:40]}" for tape, _at in placed if not tape.earlier]
        pages.append(Page(canvas, size, ", ".join(firsts)))
    return pages


def _filled(tapes: Sequence[Tape], room: complex, is_sheet: bool) -> list[list[Placed]]:
    """In reading order. A roll's page is no longer than its longest tape needs, or than fills its width."""
    length_mm = room.real
    if not is_sheet:
        rows = room.imag // (max(tape.size.imag for tape in tapes) + _APART_MM)
        shared_mm = 1.2 * sum(tape.size.real + _APART_MM for tape in tapes) / rows
        length_mm = min(max(shared_mm, *(tape.size.real for tape in tapes)), length_mm)
    pages: list[list[Placed]] = [[]]
    left_mm = top_mm = bottom_mm = 0.0
    for tape in tapes:
        if left_mm + tape.size.real > length_mm + 1e-6:
            left_mm, top_mm = 0.0, bottom_mm + _APART_MM
        if top_mm + tape.size.imag > room.imag:
            pages.append([])
            left_mm = top_mm = bottom_mm = 0.0
        pages[-1].append((tape, complex(left_mm, -top_mm - tape.size.imag)))
        left_mm, bottom_mm = left_mm + tape.size.real + _APART_MM, max(bottom_mm, top_mm + tape.size.imag)
    return pages


def _draw_foot(canvas: Canvas, job: Job, blank: Blank, page: str, width_mm: float) -> None:
    coil = " ".join(filter(None, [printable(blank.batch.stock.name), blank.batch.colour]))
    sticking = _(
        "Print at 100 %, not to fit. Stick each tape on the inside face, flush with the back edge and with its title"
        " away from it. Set its arrowheads at their figures on one tape measure, hooked over the leading end."
    )
    key = _(
        "Solid line, shaded curve: bend up, toward the paper. Dashed: bend down. Grey: cut away. Small cross: rivet."
        " Large cross: drain hole."
    )
    foot = complex(_MARGIN_MM, _MARGIN_MM)
    canvas.text(foot + 7j, f"{_about(job)}  ·  {coil}  ·  {page}", 2.8, Font(bold=True, longest=width_mm))
    canvas.texts([(foot + 3.5j, sticking, 2.5), (foot, key, 2.5)], Font(GREY, longest=width_mm))
