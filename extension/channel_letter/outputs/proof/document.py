"""The proof's pages: first the pictures, the price and the approval; then the drawings, which name no price."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from ...base.errors import Cost, Notice, Refusal
from ...base.language import _
from ...geometry.curves.drawn import Affine
from ...geometry.loops import bounds
from ...job import Job
from ...letters.lighting.model import Lighting
from ...letters.part import Warn
from ...letters.sign import make_sign
from ...pricing.price import Price
from ...pricing.quote import Quote
from ...shop.details import shop_details
from ..canvas.pdf import Page, pdf_file
from ..canvas.shapes import Box, Canvas, Font, Pen
from ..figures.dimensions import INK
from ..measures import Measures
from ..options import Extras
from ..templates.paper import SIZES
from .builds import makeups_of
from .column import BODY_MM, QUIET, RULE, SMALL_MM, Column, PlainMeasures
from .elevation import elevation
from .sections import sections
from .views import draw_views
from .wall import picture_in, wall_of

_MARGIN_MM, _HEAD_MM, _FOOT_MM, _GAP_MM = 12.0, 21.0, 4.0, 7.0
_ASIDE_MM = 72.0
_ROUND_ELEVATION_MM = 37.0  # its heading, dimensions and notes
_LOGO = 48 + 15j


def proof_pdf(job: Job, extras: Extras, quote: Quote, folder: Path | None, warn: Warn) -> bytes:
    """`folder` is the drawing's, where a linked photograph is looked for."""
    job, measures = _lit(job, quote, warn), PlainMeasures(extras.units, extras.decimal_comma)
    sign, paper = job.sign, _paper(extras)
    body = Box(_MARGIN_MM * (1 + 1j) + 1j * _FOOT_MM, paper - _MARGIN_MM * (1 + 1j) - 1j * _HEAD_MM)
    box = Box(*bounds(np.array([letter.bounds for letter in sign.made]).ravel()))
    backdrop = job.drawing.backdrop._replace(colour=extras.proof_wall or job.drawing.backdrop.colour)

    front = Canvas()
    draw_views(
        front, sign, box, wall_of(sign, box, backdrop, folder, warn), Box(body.low, body.high - _ASIDE_MM - _GAP_MM)
    )
    _draw_aside(front, _offer(job, box, quote.price, measures), body)
    canvases, head = [front, *_drawings(job, box, measures, body)], _head(job, quote.sale.customer, body, warn)
    for number, canvas in enumerate(canvases, 1):
        canvas.place(head)
        words = _("Page {number} of {count}").format(number=number, count=len(canvases))
        canvas.text(complex(body.high.real, _MARGIN_MM - 1), words, SMALL_MM, Font(QUIET, "end"))
    title = " · ".join(filter(None, [_("Sign proof"), quote.sale.customer, job.mark]))
    content, misprinted = pdf_file([Page(canvas, paper) for canvas in canvases], title, job.mark)
    if misprinted:
        message = _("These words do not print properly on the proof: {names}. Install Inkscape, and a font for them.")
        warn(Notice(message.format(names=", ".join(f'"{text}"' for text in misprinted)), cost=Cost.WORK))
    return content


def _paper(extras: Extras) -> complex:
    """On its side. It is for an office printer, whatever the templates are for."""
    named = {"a4": "A4", "a3": "A4", "letter": "Letter", "tabloid": "Letter"}.get((extras.paper or "").strip().lower())
    return complex(*SIZES[named or ("A4" if extras.units == "mm" else "Letter")][::-1])


def _lit(job: Job, quote: Quote, warn: Warn) -> Job:
    """A job that lays out no modules has them laid out here, for the proof alone."""
    if job.sign.lighting or not job.sign.bent:
        return job
    letters = [replace(letter, style=replace(letter.style, leds=True)) for letter in job.sign.letters]
    try:
        lighting = make_sign(job.drawing, letters, _unsaid, None, _unsaid).lighting
    except Refusal as refusal:
        warn(Notice(_("The proof shows the sign unlit. {reason}").format(reason=refusal), cost=Cost.WORK))
        return job
    if quote.price and not quote.price.workings:
        message = _("The proof shows the sign lit, but its price is from costs that have no lighting. Add --leds.")
        warn(Notice(message, cost=Cost.SIGN))
    return replace(job, sign=replace(job.sign, lighting=lighting))


def _unsaid(_notice: Notice) -> None:
    """Parts that are not made earn no warning."""


def _head(job: Job, customer: str, body: Box, warn: Warn) -> Canvas:
    """And the foot: what every page has."""
    canvas, shop = Canvas(), shop_details()
    rule = complex(body.low.real, body.high.imag + 4)
    left, right = rule, rule + body.size.real
    canvas.lines([[left, right]], Pen(INK, 0.5))
    if shop.logo:
        try:
            logo = picture_in(shop.logo)
            size = logo.size * min(_LOGO.real / logo.size.real, _LOGO.imag / logo.size.imag)
            canvas.picture(logo, Affine(size.real, 1j * size.imag, left + 1j * (2.5 + (_LOGO - size).imag / 2)))
            left += size.real + 4
        except Refusal as refusal:
            message = _("The proof has no logo, since the shop's cannot be used. {reason}")
            warn(Notice(message.format(reason=refusal), cost=Cost.WORK))
    room = (right - left).real / 2 - 3
    issued = " · ".join([_("Job {mark}").format(mark=job.mark), date.today().isoformat()])
    if shop.name or shop.contact:
        issued = f"{_('Sign proof')} · {issued}" if customer else issued
        titles = shop.name, customer or _("Sign proof")
    else:
        titles = _("Sign proof"), customer
    canvas.text(left + 9.5j, titles[0], 6, Font(INK, bold=True, longest=room))
    canvas.text(left + 4j, shop.contact, BODY_MM, Font(QUIET, longest=room))
    canvas.text(right + 9.5j, titles[1], 6, Font(INK, "end", longest=room))
    canvas.text(right + 4j, issued, BODY_MM, Font(QUIET, "end"))
    words = _("Colours and light are a simulation, and will differ on the finished sign. Check all sizes on site.")
    canvas.text(complex(body.low.real, _MARGIN_MM - 1), words, SMALL_MM, Font(QUIET))
    return canvas


def _offer(job: Job, box: Box, price: Price | None, measures: Measures) -> Column:
    column = Column(_ASIDE_MM)
    column.heading(_("Your sign"))
    column.row(_("Overall size"), measures.size(box.size.real, box.size.imag))
    column.row(_("Sign area"), measures.area(box.size.real * box.size.imag / 1e6))
    if job.choices.copies > 1:
        column.row(_("Identical signs"), str(job.choices.copies))
    depths: dict[str, list[float]] = {}
    for makeup in makeups_of(job.sign):
        depths.setdefault(makeup.title, []).extend([makeup.depth_mm] if makeup.metal else [])
    for title, own in depths.items():
        deep = ", ".join(dict.fromkeys(map(measures.rough, sorted(own))))
        column.row(title, _("{length} deep").format(length=deep) if own else _("unlit"))
    if (lighting := job.sign.lighting) and lighting.modules:
        column.row(_("LED lighting"), f"{measures.number(lighting.watts, 1)} W")
    if price:
        column.skip(5)
        _add_price(column, price, measures)
    return column


def _add_price(column: Column, price: Price, measures: Measures) -> None:
    column.heading(_("Price"))
    for line in price.lines:
        column.row(line.text, measures.money(line.amount))
    if price.tax_percent is not None:
        column.skip(0.6)
        column.rule(RULE)
        column.skip(1)
        column.row(_("Subtotal"), measures.money(price.subtotal))
        percent = measures.number(price.tax_percent, 4).rstrip("0").rstrip(".,")
        column.row(_("Tax, {percent} %").format(percent=percent), measures.money(price.tax))
    column.skip(0.6)
    column.rule(RULE)
    column.skip(1.2)
    column.row(_("Total"), measures.money(price.total, price.currency), 4.4, bold=True)


def _draw_aside(canvas: Canvas, offer: Column, body: Box) -> None:
    """The approval stands at the foot. An offer too long for the rest is set smaller."""
    approval = Column(_ASIDE_MM)
    approval.heading(_("Approval"))
    approval.note(_("Please check the spelling, sizes and colours. By signing you approve the sign as shown here."))
    for words in (_("Customer's signature"), _("Landlord's signature, if needed")):
        approval.skip(12)
        approval.rule(Pen(INK, 0.2))
        approval.skip(0.4)
        approval.canvas.text(complex(_ASIDE_MM - 20, -approval.height - SMALL_MM), _("Date"), SMALL_MM, Font(QUIET))
        approval.note(words)
    left = body.high.real - _ASIDE_MM
    canvas.place(approval.canvas, complex(left, body.low.imag + approval.height))
    canvas.place(
        offer.canvas, complex(left, body.high.imag), min(1, (body.size.imag - approval.height - 4) / offer.height)
    )


def _electrical_load(lighting: Lighting, measures: Measures, width: float) -> Column:
    column = Column(width)
    column.heading(_("Electrical load"), _("For one sign"))
    for module, count in (+lighting.counts).items():
        each = f"{measures.number(module.watts, 2)} W" + (f", {module.volts:g} V" if module.volts else "")
        column.row(_("LED modules of {each}").format(each=each), str(count))
    supplies = lighting.supplies
    for watts, count in Counter(supply.rated_watts for supply in supplies).items():
        column.row(_("Power supplies of {watts} W").format(watts=f"{watts:g}"), str(count))
    fullest = max(supply.watts / supply.rated_watts for supply in supplies)
    column.row(_("Greatest load on a supply"), f"{100 * fullest:.0f} %")
    column.row(_("Load of all the modules"), f"{measures.number(lighting.watts, 1)} W", bold=True)
    column.skip(1.5)
    column.note(_("The supplies draw somewhat more than this from the mains. Their labels give the current."))
    return column


def _drawings(job: Job, box: Box, measures: Measures, body: Box) -> list[Canvas]:
    """With one row of sections, the elevation leaves room for it. With more it may fill its page."""
    half, lighting = (body.size.real - _GAP_MM) / 2, job.sign.lighting
    cards, is_lit = sections(job, measures, half), bool(lighting and lighting.modules)
    cards += [_electrical_load(lighting, measures, half)] if lighting and is_lit else []
    rows = [cards[at : at + 2] for at in range(0, len(cards), 2)]
    tallest = body.size.imag - _ROUND_ELEVATION_MM - (cards[0].height + 4) * (len(rows) == 1)
    first = [elevation(job.sign, box, measures, body.size.real, tallest)]
    pages = [*_flowed([first, *rows], body)]
    if len(pages) == 2 and len(cards) == 3:  # the last card must not have a page to itself
        shared = [*_flowed([first, rows[1]], body), *_flowed(rows[:1], body)]
        return shared if is_lit and len(shared) == 2 else [*_flowed([first], body), *_flowed(rows, body)]
    return pages


def _flowed(rows: Sequence[Sequence[Column]], body: Box) -> Iterator[Canvas]:
    """Pages, each with as many rows as fit."""
    page, top = Canvas(), body.high.imag
    for row in rows:
        height = max(column.height for column in row)
        if page.items and top - height < body.low.imag - 1:
            yield page
            page, top = Canvas(), body.high.imag
        for index, column in enumerate(row):
            page.place(column.canvas, complex(body.low.real + index * (column.width + _GAP_MM), top))
        top -= height + 4
    yield page
