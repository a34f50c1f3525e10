"""The job sheet's tables of the sign's styles, and of what to take from the store."""

from collections.abc import Iterator, Sequence

from ...base.language import _, ngettext
from ...job import Job
from ...letters.letter import Letter
from ...letters.lighting.model import Lighting
from ...pricing.estimate import CoilTally, Estimate
from ...pricing.materials import Item, part_name
from ...shop.rates import AREAS, MEASURED, kg_per_metre
from ...shop.style import build_name
from ..canvas.shapes import Box, Canvas, Pen
from ..canvas.svg import inline
from ..figures.colours import BLACK
from ..markup import Markup, joined, table, tag
from ..measures import Measures, clock
from ..options import Extras


def swatch(colour: str | None) -> Markup:
    """Drawn, since printers leave out backgrounds; and spelt, since many print in black."""
    if not colour:
        return Markup()
    canvas, box = Canvas(), Box(0j, 2.6 + 2.6j)
    canvas.loops([box.corners], Pen(BLACK, 0.15, colour))
    return tag("span", inline(canvas, box.grown(0.3)), colour, class_="swatch")


def styles_table(job: Job, measures: Measures) -> Markup:
    """A row for the letters that are built alike."""
    carried = {number for raceway in job.sign.raceways for number in raceway.letters}
    names: dict[tuple[str, ...], list[str]] = {}
    for letter in job.sign.letters:
        names.setdefault(_style_cells(job, letter, letter.number in carried, measures), []).append(
            letter.name.replace(" ", "\xa0")
        )
    heading = [_("Letters"), _("Build"), _("Face"), _("Return"), _("Trim cap"), _("Fixing")]
    return tag("section", table(heading, [[", ".join(own), *cells] for cells, own in names.items()], "styles"))


def _style_cells(job: Job, letter: Letter, is_on_raceway: bool, measures: Measures) -> tuple[str, ...]:
    style, side, trim, fixing = letter.style, Markup(), Markup(), _("studs") * (letter.style.build == "flat")
    if batch := letter.batch:
        facts = [batch.stock.name, _("{length} deep").format(length=measures.rough(letter.depth_mm))]
        facts += [_("flange of {length}").format(length=measures.fine(style.flange_mm))] * bool(style.flange_mm)
        side = joined(", ".join(facts), " ", swatch(batch.colour))
        trim = swatch(style.trim_colour) or joined(_("colour not given"))
        fixings = [_("on a raceway") if is_on_raceway else _("on a bracket")] * style.raceway
        if style.build == "halo":
            trim = Markup()
            fixings.append(_("studs, with spacers of {length}").format(length=measures.rough(style.standoff_mm)))
        fixing = ", ".join(fixings) or _("screws") * style.has_holes
    return build_name(style.build), swatch(letter.colour), side, trim, fixing


def materials_table(job: Job, estimate: Estimate, extras: Extras, measures: Measures) -> Markup:
    rows: list[Sequence[object]] = [_coil_row(coil, measures) for coil in estimate.coils]
    rows += [[part_name(item.part), _details(item, measures), _amount(item, measures)] for item in estimate.items]
    if rivets := sum(len(flange.rivets) for flange in job.flanges.values()) * job.choices.copies:
        rows.append([_("Rivets"), "", rivets])
    notes = tag("p", " ".join(_notes(job, extras, measures)))
    return tag("section", tag("h2", _("Materials")), table([], rows, "materials"), notes, class_="noted")


def _coil_row(coil: CoilTally, measures: Measures) -> list[object]:
    batch, whole, count = coil.batch, coil.whole, len(coil.pieces) * coil.batch.choices.copies
    facts = [
        f"{measures.fine(batch.stock.thickness_mm)} × {measures.with_unit(batch.stock.height_mm)}",
        ngettext("{count} piece", "{count} pieces", count).format(count=count),
        measures.weight(kg_per_metre(batch.stock) * whole.strip_mm / 1000),
        *[_("{time} on the machine").format(time=clock(whole.machine_s))] * bool(whole.machine_s),
    ]
    details = joined(tag("b", batch.stock.name), " ", swatch(batch.colour), " · ", " · ".join(facts))
    return [_("Strip"), details, measures.coil(whole.strip_mm)]


def _details(item: Item, measures: Measures) -> str:
    if not item.size:
        return swatch(item.colour) or item.model
    if item.part == "supply":
        return f"{item.size:g}\xa0W"
    words = _("{length} high") if item.part == "raceway" else _("with spacers of {length}")
    return words.format(length=measures.rough(item.size))


def _amount(item: Item, measures: Measures) -> str:
    if item.part not in MEASURED:
        return f"{item.amount:.0f}"
    return measures.area(item.amount) if MEASURED[item.part] is AREAS else measures.coil(item.amount * 1000)


def _notes(job: Job, extras: Extras, measures: Measures) -> Iterator[str]:
    def sizes(lengths_mm: Iterator[float]) -> str:
        """One for each bent letter, told apart by their builds if they differ."""
        own = dict.fromkeys(zip(map(measures.fine, lengths_mm), (letter.style.build for letter in bent), strict=True))
        return ", ".join(f"{size} ({build_name(build)})" if len(own) > 1 else size for size, build in own)

    bent = job.sign.bent
    yield _("Areas are net, without offcuts.")
    if job.programs:
        lead = measures.rough(job.machine.cutter_to_bender_mm)
        yield _("A further {length} of strip stays in the machine.").format(length=lead)
    if job.cuts_faces and bent:
        outside = sizes(letter.style.face_outside_mm for letter in bent)
        yield _("Faces stand {length} beyond the return.").format(length=outside)
    if job.cuts_faces and extras.mirror in ("faces", "both"):
        yield _("The faces' cut file is mirrored.")
    if any(letter.style.build == "flat" for letter in job.sign.letters):
        yield _("Drill a flat letter's stud holes from the rear, and not through.")
    if job.cuts_backs:
        yield _("Backs clear the return by {length}.").format(length=sizes(letter.back_inside_mm for letter in bent))
    if job.cuts_backs and extras.mirror in ("backs", "both"):
        yield _("The backs' cut file is mirrored.")


def supplies_table(lighting: Lighting, measures: Measures) -> Markup:
    heading = [_("Supply"), _("Letters"), _("Modules"), _("Watts"), _("Of its rating")]
    rows = [
        [number, ", ".join(letters), count, measures.number(watts, 1), f"{100 * watts / rated:.0f}\xa0%"]
        for number, count, watts, letters, rated in lighting.supplies
    ]
    each = _('Module "{module}", at most {pitch} apart.')
    notes = [each.format(module=one.name, pitch=measures.rough(max(grid))) for one, grid in lighting.grids_mm.items()]
    notes.append(
        _("Give each string its own lead, and never join the outputs of two supplies. The picture is a simulation.")
    )
    return joined(table(heading, rows, "supplies"), tag("p", " ".join(notes)))
