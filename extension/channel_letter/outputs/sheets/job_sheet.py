"""The job sheet: one HTML file with no scripts and nothing to fetch, laid out for A4 and Letter."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from ... import __version__
from ...errors import Notice
from ...job import Job
from ...language import _, code
from ...shop.rates import kg_per_metre
from ..job_mark import stamp
from ..marks import MarkedPiece
from ..markup import Markup, joined, table, tag
from ..measures import Measures, clock
from ..options import Extras
from .estimate import Estimate, Tally
from .letters import key, kind_of, piece_section
from .sketches import sign_sketch

_HEAD = Markup(
    '<meta charset="utf-8"><meta name="viewport" content="width=760">'
    """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"""
)
_HATCHING = Markup(
    '<svg class="patterns"><pattern id="hatch" width="1.2" height="1.2" patternUnits="userSpaceOnUse"'
    ' patternTransform="rotate(45)"><rect width="0.4" height="1.2" fill="#c2410c"></rect></pattern></svg>'
)


def job_sheet(
    job: Job, pieces: Sequence[MarkedPiece], estimate: Estimate, extras: Extras, notices: Sequence[Notice]
) -> str:
    measures = Measures(extras.units, extras.decimal_comma)
    title = _("Job sheet: {name}").format(name=job.drawing.name)
    style = Markup(Path(__file__).with_name("sheet.css").read_text(encoding="utf-8"))
    warnings = [tag("li", text) for text in dict.fromkeys(notice.text for notice in notices)]
    summary = [_setting(job, extras, measures), _needs(job, estimate, measures), _costs(estimate, measures)]
    body = [
        tag("header", tag("h1", title), tag("p", f"{date.today().isoformat()} · Channel Letter {__version__}")),
        tag("div", sign_sketch(pieces), class_="centred"),
        tag("div", *summary, class_="summary"),
        tag("section", tag("h2", _("Warnings")), tag("ul", *warnings), class_="warnings") if warnings else "",
        _pieces(job, pieces, estimate, measures),
        key(job, pieces, measures),
        *(piece_section(piece, job.choices.copies, measures) for piece in pieces),
    ]
    head = tag("head", _HEAD, tag("title", title), tag("style", style))
    page = tag("html", head, tag("body", _HATCHING, *body), lang=code())
    return f"<!DOCTYPE html>\n<!-- {stamp(job.mark)} -->\n{page}\n"


def _panel(title: str, rows: Sequence[Sequence[object]], notes: Sequence[str]) -> Markup:
    return tag("section", tag("h2", title), table([], rows, "facts"), *(tag("p", note) for note in notes))


def _setting(job: Job, extras: Extras, measures: Measures) -> Markup:
    low, high = job.drawing.bounds
    stock, choices = job.stock, job.choices
    rows = [
        (_("Size"), measures.size((high - low).real, (high - low).imag)),
        (_("Copies"), choices.copies),
        (_("Machine"), job.machine.name),
        (_("Stock"), stock.name),
        (_("Strip height"), measures.with_unit(stock.height_mm)),
        (_("Thickness"), measures.fine(stock.thickness_mm)),
        (_("Wall"), _("inside the outline") if choices.wall == "inside" else _("outside the outline")),
        (_("Upper edge"), _("to the face") if choices.edge_up == "face" else _("to the back")),
    ]
    notes = []
    if extras.backs:
        rows.append((_("Back's clearance"), measures.fine(extras.back_clearance_mm)))
        notes += [_("The backs' cut file is mirrored.")] * (extras.mirror in ("backs", "both"))
    if extras.faces:
        rows.append((_("Trim-cap allowance"), measures.fine(extras.trim_cap_mm)))
        notes += [_("The faces' cut file is mirrored.")] * (extras.mirror in ("faces", "both"))
    return _panel(_("The sign"), rows, notes)


def _needs(job: Job, estimate: Estimate, measures: Measures) -> Markup:
    whole = estimate.whole
    rows = [
        (_("Strip needed"), tag("b", measures.coil(whole.strip_mm))),
        (_("Its weight"), measures.weight(kg_per_metre(job.stock) * whole.strip_mm / 1000)),
        (_("Scrap"), measures.with_unit(estimate.overhead.strip_mm)),
        (_("In overlaps"), measures.with_unit(sum(piece.overlap_mm for piece in job.run.pieces))),
        (_("Machine time"), clock(whole.machine_s)),
        (_("Handling time"), clock(whole.handling_s)),
        (_("Time in all"), tag("b", clock(whole.operator_s))),
        (_("Pieces an hour"), measures.number(estimate.pieces_an_hour, 1)),
    ]
    lead = measures.with_unit(job.machine.cutter_to_bender_mm)
    notes = [_("A further {length} stays in the machine.").format(length=lead)]
    if estimate.rates.handling_assumed:
        notes.append(_("Handling time is assumed, not measured."))
    return _panel(_("Metal and time"), rows, notes)


def _costs(estimate: Estimate, measures: Measures) -> Markup:
    rates = estimate.rates
    cost = estimate.whole.cost(rates)
    if cost.total is None:
        message = _("No cost is shown, because the shop has given no rates. Write them in {file}, and bend again.")
        return _panel(_("Cost"), [], [message.format(file=rates.file)])

    def money(amount: float | None) -> str:
        return _("no rate given") if amount is None else f"{measures.number(amount, 2)}\xa0{rates.currency}".strip()

    def item(name: str, amount: float | None, rate: float, unit: str) -> tuple[Markup, str]:
        price = "" if amount is None else tag("small", f"{measures.number(rate, 3 if rate < 1 else 2)}/{unit}")
        return joined(name, " ", price), money(amount)

    unit, unit_mm = measures.coil_unit
    rows: list[Sequence[object]] = [
        item(_("Metal"), cost.metal, (rates.metal_per_metre or 0) * unit_mm / 1000, unit),
        item(_("Labour"), cost.labour, rates.labour_per_hour or 0, "h"),
        item(_("Power"), cost.power, rates.power_per_kwh or 0, "kWh"),
        (_("Total, incomplete") if None in cost else _("Total"), tag("b", money(cost.total))),
    ]
    if estimate.copies > 1:
        rows.append((_("Each copy"), money(cost.total / estimate.copies)))
    notes = [_("For the returns only: not faces, backs, trim cap or lights.")]
    if None in cost:
        notes.append(_("Give the missing rates in {file}.").format(file=rates.file))
    return _panel(_("Cost"), rows, notes)


def _pieces(job: Job, pieces: Sequence[MarkedPiece], estimate: Estimate, measures: Measures) -> Markup:
    priced = estimate.whole.cost(estimate.rates).total is not None

    def totals(tally: Tally) -> list[str]:
        cost = measures.number(tally.cost(estimate.rates).total or 0, 2)
        return [measures.length(tally.strip_mm), clock(tally.machine_s), clock(tally.handling_s), *[cost] * priced]

    heading = [_("Piece"), _("Name"), _("Kind"), _("Length, {unit}").format(unit=measures.units), _("Folds")]
    heading += [_("Curves"), _("Quantity"), _("Strip, {unit}").format(unit=measures.units), _("Machine time")]
    heading += [_("Handling time"), *[_("Cost")] * priced]
    rows: list[Sequence[object]] = []
    for piece, tally in zip(pieces, estimate.pieces, strict=True):
        number = tag("a", piece.formed.number, href=f"#piece-{piece.formed.number}")
        name = joined(piece.planned.name, tag("strong", _("by hand")) if piece.hand_curves else "")
        each = [measures.length(piece.formed.length_mm), piece.folds_to_make, len(piece.curves)]
        rows.append([number, name, kind_of(piece), *each, estimate.copies, *totals(tally)])
    rows.append(["", _("Scrap and setting up"), "", "", "", "", "", *totals(estimate.overhead)])
    rows.append(["", _("Total"), "", "", "", "", len(job.run.pieces), *totals(estimate.whole)])
    return tag("section", tag("h2", _("Pieces")), table(heading, rows, "pieces"))
