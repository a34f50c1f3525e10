"""The job sheet: one HTML file with no scripts and nothing to fetch, laid out for A4 and Letter."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from pathlib import Path

from ... import __version__
from ...base.language import _, code
from ...job import Job
from ...letters.sign import Sign
from ..canvas.shapes import Box
from ..canvas.svg import inline
from ..job_mark import stamp
from ..light_picture import lit_faces
from ..marks import MarkedPiece
from ..markup import Markup, tag
from ..measures import Measures
from ..options import Extras
from .estimate import Estimate
from .labels import labels
from .letters import key, letter_page
from .sketches import PAGE_WIDTH_MM, sign_sketch
from .summary import pieces_table, summary_panels, supplies_table

_HEAD = Markup(
    '<meta charset="utf-8"><meta name="viewport" content="width=760">'
    '<meta http-equiv="Content-Security-Policy"'
    """ content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">"""
)


def job_sheet(job: Job, sign: Sign, pieces: Sequence[MarkedPiece], estimate: Estimate, extras: Extras) -> str:
    measures = Measures(extras.units, extras.decimal_comma)
    title = _("Job sheet: {name}").format(name=job.drawing.name)
    style = Markup(Path(__file__).with_name("sheet.css").read_text(encoding="utf-8"))
    mark = _("Job {mark}").format(mark=job.mark)
    issued = tag("p", tag("b", mark), f" · {date.today().isoformat()} · Channel Letter {__version__}")
    by_letter = groupby(pieces, lambda piece: job.drawing.outlines[piece.strip.outline].letter)
    body = [
        tag("header", tag("h1", title), issued),
        tag("div", sign_sketch(pieces), class_="centred"),
        summary_panels(job, estimate, extras, measures),
        *_notices(job),
        *_lighting(job, sign, measures),
        pieces_table(job, pieces, estimate, measures),
        key(job, pieces, measures),
        *(letter_page(list(own), job.choices.copies, mark, measures) for _letter, own in by_letter),
        labels(job, pieces, measures),
    ]
    head = tag("head", _HEAD, tag("title", title), tag("style", style))
    page = tag("html", head, tag("body", *body), lang=code())
    return f"<!DOCTYPE html>\n<!-- {stamp(job.mark)} -->\n{page}\n"


def _notices(job: Job) -> Iterator[Markup]:
    for routine, title, style in [(False, _("Warnings"), "warnings"), (True, _("Remarks"), "remarks")]:
        if texts := dict.fromkeys(notice.text for notice in job.notices if notice.routine == routine):
            yield tag("section", tag("h2", title), tag("ul", *(tag("li", text) for text in texts)), class_=style)


def _lighting(job: Job, sign: Sign, measures: Measures) -> Iterator[Markup]:
    if sign.lighting:
        box = Box(*job.drawing.bounds)
        view = box.grown(0.02 * abs(box.size))
        scale = min(PAGE_WIDTH_MM / view.size.real, 40 / view.size.imag)
        drawn = tag("div", inline(lit_faces(sign, sign.lighting, view), view, scale), class_="centred")
        yield tag(
            "section", tag("h2", _("Lighting")), drawn, supplies_table(sign.lighting, measures), class_="lighting"
        )
