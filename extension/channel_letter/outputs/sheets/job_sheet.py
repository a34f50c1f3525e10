"""The job sheet: one HTML file with no scripts and nothing to fetch, laid out for A4 and Letter."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from ... import __version__
from ...base.language import _, code
from ...job import Job
from ...pricing.estimate import Estimate
from ...pricing.quote import Quote
from ..canvas.svg import inline
from ..job_mark import stamp
from ..light_picture import lit_box, on_dark_wall
from ..marks import MarkedPiece, twins_of
from ..markup import Markup, tag
from ..measures import Measures
from ..options import Extras
from .labels import labels
from .letters import key, letter_page
from .materials import materials_table, styles_table, supplies_table
from .sketches import PAGE_WIDTH_MM, sign_sketch
from .summary import pieces_table, summary_panels

_HEAD = Markup(
    '<meta charset="utf-8"><meta name="viewport" content="width=760">'
    '<meta http-equiv="Content-Security-Policy"'
    """ content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">"""
)


def job_sheet(job: Job, pieces: Sequence[MarkedPiece], quote: Quote, estimate: Estimate, extras: Extras) -> str:
    measures = Measures(extras.units, extras.decimal_comma)
    title = _("Job sheet: {name}").format(name=job.drawing.name)
    style = Markup(Path(__file__).with_name("sheet.css").read_text(encoding="utf-8"))
    mark = _("Job {mark}").format(mark=job.mark)
    issued = tag("p", tag("b", mark), f" · {date.today().isoformat()} · Channel Letter {__version__}")
    customer = [tag("p", _("For {customer}").format(customer=quote.sale.customer))] * bool(quote.sale.customer)
    body = [
        tag("header", tag("h1", title), *customer, issued),
        tag("div", sign_sketch(job, pieces), class_="centred"),
        summary_panels(job, quote, estimate, measures),
        *_notices(job),
        styles_table(job, measures),
        materials_table(job, estimate, extras, measures),
        *_lighting(job, measures),
    ]
    if groups := twins_of(job):
        body += [pieces_table(job, groups, measures), key(job, pieces, measures)]
        body += [*(letter_page(job, twins, measures) for twins in groups), labels(job, pieces, measures)]
    head = tag("head", _HEAD, tag("title", title), tag("style", style))
    page = tag("html", head, tag("body", *body), lang=code())
    return f"<!DOCTYPE html>\n<!-- {stamp(job.mark)} -->\n{page}\n"


def _notices(job: Job) -> Iterator[Markup]:
    for routine, title, style in [(False, _("Warnings"), "warnings"), (True, _("Remarks"), "remarks")]:
        if texts := dict.fromkeys(notice.text for notice in job.notices if notice.routine == routine):
            yield tag("section", tag("h2", title), tag("ul", *(tag("li", text) for text in texts)), class_=style)


def _lighting(job: Job, measures: Measures) -> Iterator[Markup]:
    if lighting := job.sign.lighting:
        box = lit_box(job)
        view = box.grown(0.02 * abs(box.size))
        scale = min(PAGE_WIDTH_MM / view.size.real, 40 / view.size.imag)
        drawn = tag("div", inline(on_dark_wall(job.sign, view), view, scale), class_="centred")
        yield tag("section", tag("h2", _("Lighting")), drawn, supplies_table(lighting, measures), class_="lighting")
