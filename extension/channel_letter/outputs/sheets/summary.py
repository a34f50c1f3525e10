"""The job sheet's figures for the whole job: its time, its cost and its price, and the list of its pieces."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from ...base.language import _
from ...job import Job
from ...pricing.estimate import Estimate
from ...pricing.materials import part_name
from ...pricing.price import Price
from ...pricing.quote import Quote
from ...program.verdict import verdict_on
from ...shop.money import cents
from ...shop.rates import AREAS, LENGTHS, MEASURED
from ..marks import MarkedPiece, Twins
from ..markup import Markup, joined, table, tag
from ..measures import Measures, clock
from .letters import kind_of
from .materials import swatch

Row = Sequence[object]
_UNITS = {"per_inch": "in", "per_cm": "cm"}


def summary_panels(job: Job, quote: Quote, estimate: Estimate, measures: Measures) -> Markup:
    panels = [_job_panel(job, estimate, measures), _cost_panel(job, estimate, measures)]
    if quote.price:
        panels.append(_price_panel(quote, quote.price, estimate, measures))
    elif estimate.total is not None:
        panels.append(_panel(_("Price"), [], [_("There is none without a rate by size, or a markup.")]))
    return tag("div", *panels, class_="summary")


def _panel(title: str, rows: Sequence[Row], notes: Sequence[str], style: str = "sums") -> Markup:
    return tag(
        "section", tag("h2", title), table([], rows, "facts"), tag("p", " ".join(notes)), class_=f"noted {style}"
    )


def _job_panel(job: Job, estimate: Estimate, measures: Measures) -> Markup:
    (low, high), choices, notes = job.drawing.bounds, job.choices, []
    rows: list[Row] = [(_("Size"), measures.size((high - low).real, (high - low).imag))]
    rows += [(_("Copies"), choices.copies)] * (choices.copies > 1)
    if job.batches:
        rows.append((_("Return"), _("inside the outline") if choices.wall == "inside" else _("outside the outline")))
    if job.programs:
        rows += [
            (_("Upper edge"), _("to the face") if choices.edge_up == "face" else _("to the back")),
            (_("Machine"), job.machine.name),
        ]
    if verdict := verdict_on(job.pieces):
        rows.append((_("Expected fit"), tag("b", verdict.headline)))
        notes.append(verdict.reason(measures.rough))
    whole, bench = estimate.whole, estimate.bench
    times = [
        (_("Machine time"), whole.machine_s),
        (_("Making up the returns"), sum(coil.whole.handling_s for coil in estimate.coils)),
        (_("Cutting"), bench.cutting_s),
        (_("Trimming"), bench.trim_s),
        (_("Assembly"), bench.assembly_s),
        (_("Wiring the modules"), bench.wiring_s),
    ]
    if whole.operator_s:
        rows += [(name, clock(seconds)) for name, seconds in times if seconds]
        rows.append((_("Time in all"), tag("b", clock(whole.operator_s))))
        notes += [_("Handling time is assumed, not measured.")] * estimate.rates.handling_assumed
    return _panel(_("The job"), rows, notes, "job")


def _cost_panel(job: Job, estimate: Estimate, measures: Measures) -> Markup:
    rates, total, unpriced = estimate.rates, estimate.total, estimate.unpriced
    where = _("Rates are set in Extensions > Channel Letter > Shop, or in {file}.").format(file=rates.file)
    if total is None:
        return _panel(
            _("Cost"), [], [_("No cost is shown, because the shop has given no rates for materials or time."), where]
        )
    rows: list[Row] = [
        (joined(name, " ", tag("small", rate)), measures.money(amount, rates.currency))
        for name, rate, amount in _costs(estimate, measures)
        if amount is not None
    ]
    rows.append((_("Total, incomplete") if unpriced else _("Total"), tag("b", measures.money(total, rates.currency))))
    if (copies := job.choices.copies) > 1:
        rows.append((_("Each copy"), measures.money(cents(float(total) / copies), rates.currency)))
    notes = [_("Labour is for the returns only.")] * (rates.labour_per_hour is not None and not rates.bench)
    if unpriced:
        notes += [_("Not in the total, for want of a rate: {things}.").format(things=", ".join(unpriced)), where]
    return _panel(_("Cost"), rows, notes)


def _costs(estimate: Estimate, measures: Measures) -> Iterator[tuple[str, str, Decimal | None]]:
    """Each one's name, rate and amount."""
    rates, cost = estimate.rates, estimate.cost
    (length, length_mm), (area, area_m2) = measures.coil_unit, measures.area_unit
    metals = {rates.metal_per_metre(coil.batch.stock) for coil in estimate.coils}
    metal = metals.pop() if len(metals) == 1 else None
    yield _("Metal"), "" if metal is None else _rate(metal * length_mm / 1000, f"/{length}", measures), cost.metal
    yield _("Labour"), _rate(rates.labour_per_hour or 0, "/h", measures), cost.labour
    yield _("Power"), _rate(rates.power_per_kwh or 0, "/kWh", measures), cost.power
    for part, amount in estimate.part_costs.items():
        per, size = "\xa0" + _("each"), 1.0
        if MEASURED.get(part) is AREAS:
            per, size = f"/{area}", area_m2
        elif MEASURED.get(part) is LENGTHS:
            per, size = f"/{length}", length_mm / 1000
        yield part_name(part), _rate(rates.parts.get(part, 0) * size, per, measures), amount


def _rate(amount: float, per: str, measures: Measures) -> str:
    return measures.number(amount, 3 if amount < 1 else 2) + per


def _price_panel(quote: Quote, price: Price, estimate: Estimate, measures: Measures) -> Markup:
    def money(amount: Decimal) -> str:
        return measures.money(amount, price.currency)

    def percent(value: float) -> str:
        return f"{value:g}\xa0%".replace(".", "," if measures.decimal_comma else ".")

    workings = [
        f"≈{measures.number(size, 1)}\xa0{_UNITS[per]} × {_rate(amount, '', measures)}"
        for _build, size, (amount, per) in price.workings
    ] or [_("cost + {percent}").format(percent=percent(estimate.rates.markup_percent or 0))]
    rows: list[Row] = [
        (joined(line.text, " ", tag("small", how)), money(line.amount))
        for line, how in zip(price.letters, workings, strict=True)
    ]
    rows += [(line.text, money(line.amount)) for line in price.extras]
    if price.tax_percent is not None:
        tax = joined(_("Tax"), " ", tag("small", percent(price.tax_percent)))
        rows += [(_("Subtotal"), money(price.subtotal)), (tax, money(price.tax))]
    rows.append((_("Price"), tag("b", money(price.total))))
    if (margin := quote.margin) is None:
        return _panel(_("Price"), rows, [])
    share = percent(round(100 * margin / price.of_letters)) if price.of_letters else ""
    rows.append((joined(_("Margin"), " ", tag("small", share)), money(margin)))
    notes = [_("The margin is on the letters, without extra lines or tax.")]
    return _panel(
        _("Price"), rows, notes + [_("It is less, by the costs that have no rate.")] * bool(estimate.unpriced)
    )


def pieces_table(job: Job, groups: Sequence[Twins], measures: Measures) -> Markup:
    """A row for the pieces that are alike."""
    has_coils, machine_folds = len(job.batches) > 1, any(piece.machine_folds for one in groups for piece in one.pieces)
    heading = [_("Piece"), _("Name"), _("Kind"), *[_("Stock")] * has_coils, _("Cut length"), _("Folds")]
    heading += [*[_("For the hand")] * machine_folds, _("Hand curves"), _("Quantity")]

    def row(piece: MarkedPiece, numbers: Sequence[int], twins: Twins) -> Row:
        link = tag("a", ", ".join(map(str, numbers)), href=f"#piece-{numbers[0]}")
        coil = [joined(twins.batch.stock.name, " ", swatch(twins.batch.colour))] * has_coils
        folds = [piece.folds_to_make, *[piece.wall.hand_folds] * machine_folds, piece.wall.hand_curves]
        size, count = measures.to_cut(piece.formed.length_mm), len(numbers) * job.choices.copies
        return [link, piece.planned.name, kind_of(piece), *coil, size, *folds, count]

    rows = [row(*alike, one) for one in groups for alike in zip(one.pieces, one.numbers, strict=True)]
    rows.append(["", _("Total"), *[""] * (len(heading) - 3), len(job.pieces) * job.choices.copies])
    return tag("section", tag("h2", _("Pieces")), table(heading, rows, "pieces"))
