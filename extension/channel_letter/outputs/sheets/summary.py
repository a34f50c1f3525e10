"""The job sheet's first page: what the sign is, what it takes, and what it costs."""

from collections.abc import Sequence

from ...base.language import _
from ...job import Job
from ...letters.lighting.model import Lighting
from ...shop.rates import kg_per_metre
from ..marks import MarkedPiece
from ..markup import Markup, joined, table, tag
from ..measures import Measures, clock, fit_shown
from ..options import Extras
from .estimate import Estimate, Item, Tally
from .letters import kind_of


def summary_panels(job: Job, estimate: Estimate, extras: Extras, measures: Measures) -> Markup:
    panels = [
        _sign_panel(job, extras, measures),
        _materials_panel(job, estimate, measures),
        _cost_panel(estimate, measures),
    ]
    return tag("div", *panels, class_="summary")


def supplies_table(lighting: Lighting, measures: Measures) -> Markup:
    module = lighting.module
    heading = [_("Supply"), _("Letters"), _("Modules"), _("Watts"), _("Of its rating")]
    rows = [
        [number, ", ".join(letters), count, measures.number(watts, 1), f"{100 * watts / rated:.0f}\xa0%"]
        for number, count, watts, letters, rated in lighting.supplies
    ]
    note = _(
        'Module "{module}", at most {pitch} apart, on supplies of {watts:g} W. Give each string its own lead, and never'
        " join the outputs of two supplies. The picture is a simulation of the light on the faces."
    ).format(module=module.name, pitch=measures.with_unit(lighting.pitch_mm), watts=module.supply_watts)
    return joined(table(heading, rows, "supplies"), tag("p", note))


def _item_name(item: Item) -> str:
    names = {"face": _("Faces"), "back": _("Backs"), "trim_cap": _("Trim cap")}
    return (names | {"module": _("LED modules"), "supply": _("Power supplies")})[item.kind]


def _item_amount(item: Item, measures: Measures) -> str:
    if item.kind in ("face", "back"):
        return measures.area(item.amount)
    return measures.coil(item.amount * 1000) if item.kind == "trim_cap" else f"{item.amount:.0f}"


def _panel(title: str, rows: Sequence[Sequence[object]], notes: Sequence[str]) -> Markup:
    return tag("section", tag("h2", title), table([], rows, "facts"), *(tag("p", note) for note in notes))


def _sign_panel(job: Job, extras: Extras, measures: Measures) -> Markup:
    low, high = job.drawing.bounds
    stock, choices, fit = job.stock, job.choices, fit_shown(job.fit_mm, measures.units)
    rows = [
        (_("Size"), measures.size((high - low).real, (high - low).imag)),
        (
            _("Expected fit"),
            tag("b", f"{fit.replace('.', ',') if measures.decimal_comma else fit}\xa0{measures.units}"),
        ),
        (_("Copies"), choices.copies),
        (_("Machine"), job.machine.name),
        (_("Stock"), stock.name),
        (_("Strip height"), measures.with_unit(stock.height_mm)),
        (_("Thickness"), measures.fine(stock.thickness_mm)),
        (_("Wall"), _("inside the outline") if choices.wall == "inside" else _("outside the outline")),
        (_("Upper edge"), _("to the face") if choices.edge_up == "face" else _("to the back")),
    ]
    notes = [_("The fit is how far the worst side between two folds may miss, by simulation.")]
    style = job.sign.letters[0].style
    if job.cuts_backs:
        rows.append((_("Back's clearance"), measures.fine(style.back_inside_mm)))
        notes += [_("The backs' cut file is mirrored.")] * (extras.mirror in ("backs", "both"))
    if job.cuts_faces:
        rows.append((_("Trim-cap allowance"), measures.fine(style.face_outside_mm)))
        notes += [_("The faces' cut file is mirrored.")] * (extras.mirror in ("faces", "both"))
    return _panel(_("The sign"), rows, notes)


def _materials_panel(job: Job, estimate: Estimate, measures: Measures) -> Markup:
    whole = estimate.whole
    rows = [
        (_("Strip needed"), tag("b", measures.coil(whole.strip_mm))),
        (_("Its weight"), measures.weight(kg_per_metre(job.stock) * whole.strip_mm / 1000)),
        (_("Scrap"), measures.with_unit(estimate.overhead.strip_mm)),
        (_("In overlaps"), measures.with_unit(sum(piece.overlap_mm for piece in job.run.pieces))),
        *((_item_name(item), _item_amount(item, measures)) for item in estimate.items),
        (_("Machine time"), clock(whole.machine_s)),
        (_("Handling time"), clock(whole.handling_s)),
        (_("Time in all"), tag("b", clock(whole.operator_s))),
        (_("Pieces an hour"), measures.number(estimate.pieces_an_hour, 1)),
    ]
    lead = measures.with_unit(job.machine.cutter_to_bender_mm)
    notes = [_("A further {length} stays in the machine.").format(length=lead)]
    if estimate.rates.handling_assumed:
        notes.append(_("Handling time is assumed, not measured."))
    return _panel(_("Materials and time"), rows, notes)


def _cost_panel(estimate: Estimate, measures: Measures) -> Markup:
    rates = estimate.rates
    cost = estimate.whole.cost(rates)
    if estimate.total is None:
        message = _("No cost is shown, because the shop has given no rates. Write them in {file}, and bend again.")
        return _panel(_("Cost"), [], [message.format(file=rates.file)])

    def money(amount: float | None) -> str:
        return _("no rate given") if amount is None else f"{measures.number(amount, 2)}\xa0{rates.currency}".strip()

    def item(name: str, amount: float | None, rate: float, unit: str) -> tuple[Markup, str]:
        price = "" if amount is None else tag("small", f"{measures.number(rate, 3 if rate < 1 else 2)}{unit}")
        return joined(name, " ", price), money(amount)

    unit, unit_mm = measures.coil_unit
    by_area = (f"/{measures.area_unit[0]}", measures.area_unit[1])
    per = {"face": by_area, "back": by_area, "trim_cap": (f"/{unit}", unit_mm / 1000)}
    per |= dict.fromkeys(("module", "supply"), ("\xa0" + _("each"), 1.0))
    rows: list[Sequence[object]] = [
        item(_("Metal"), cost.metal, (rates.metal_per_metre or 0) * unit_mm / 1000, f"/{unit}"),
        item(_("Labour"), cost.labour, rates.labour_per_hour or 0, "/h"),
        item(_("Power"), cost.power, rates.power_per_kwh or 0, "/kWh"),
        *(
            item(_item_name(part), part.cost, part.rate * per[part.kind][1], per[part.kind][0])
            for part in estimate.items
            if part.rate is not None
        ),
        (_("Total, incomplete") if None in cost else _("Total"), tag("b", money(estimate.total))),
    ]
    if estimate.copies > 1:
        rows.append((_("Each copy"), money(estimate.total / estimate.copies)))
    notes = [_("Labour and power are for the returns only.")]
    if unpriced := [_item_name(part) for part in estimate.items if part.rate is None]:
        notes.append(_("Not in the total, for want of a rate: {things}.").format(things=", ".join(unpriced)))
    if unpriced or None in cost:
        notes.append(_("Give the missing rates in {file}.").format(file=rates.file))
    return _panel(_("Cost"), rows, notes)


def pieces_table(job: Job, pieces: Sequence[MarkedPiece], estimate: Estimate, measures: Measures) -> Markup:
    priced = estimate.whole.cost(estimate.rates).total is not None

    def totals(tally: Tally) -> list[str]:
        cost = measures.number(tally.cost(estimate.rates).total or 0, 2)
        return [measures.length(tally.strip_mm), clock(tally.machine_s), clock(tally.handling_s), *[cost] * priced]

    heading = [_("Piece"), _("Name"), _("Kind"), _("Length, {unit}").format(unit=measures.units), _("Folds")]
    heading += [_("Hand curves"), _("Quantity"), _("Strip, {unit}").format(unit=measures.units), _("Machine time")]
    heading += [_("Handling time"), *[_("Cost")] * priced]
    rows: list[Sequence[object]] = []
    for piece, tally in zip(pieces, estimate.pieces, strict=True):
        number = tag("a", piece.formed.number, href=f"#piece-{piece.formed.number}")
        each = [measures.length(piece.formed.length_mm), piece.folds_to_make, piece.hand_curves]
        rows.append([number, piece.planned.name, kind_of(piece), *each, estimate.copies, *totals(tally)])
    rows.append(["", _("Scrap and setting up"), "", "", "", "", "", *totals(estimate.overhead)])
    rows.append(["", _("Total"), "", "", "", "", len(job.run.pieces), *totals(estimate.whole)])
    return tag("section", tag("h2", _("Pieces")), table(heading, rows, "pieces"))
