"""What the command line prints of a job or a checked program: a table, or JSON."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from ..base import lengths
from ..base.language import _, ngettext
from ..base.text import printable
from ..program.bender.formed import FormedPiece, Run
from ..program.verdict import verdict_on
from ..shop.style import build_name
from .measures import Measures, fit_shown
from .programs import program_file

if TYPE_CHECKING:
    from ..job import Job
    from ..letters.lighting.model import Lighting
    from ..pricing.price import Price
    from ..program.result import Batch

_NAME_WIDTH = 28


def job_json(job: Job, output: Path, files: Sequence[Path], price: Price | None = None) -> dict[str, object]:
    low, high = job.drawing.bounds
    return {
        "width_mm": round((high - low).real, 4),
        "height_mm": round((high - low).imag, 4),
        "scale": job.drawing.ruler.scale,
        **_totals(job),
        **_verdict_json(job.pieces),
        "fit_mm": round(job.fit_mm, 2),
        "deviation_mm": round(job.deviation_mm, 4),
        "warnings": [notice.text for notice in job.notices],
        "strips": [strip for batch in job.batches for strip in strips_json(batch)],
        "letters": [
            {"name": letter.name, "build": letter.style.build, "colour": letter.colour} for letter in job.sign.letters
        ],
        "programs": [
            {"stock": program.stock.name, "colour": program.colour, "file": str(program_file(job, program, output))}
            for program in job.programs
        ],
        "files": [str(file) for file in files],
        "job": job.mark,
        **({"lighting": _lighting_json(job.sign.lighting)} if job.sign.lighting else {}),
        **({"price": _price_json(price)} if price else {}),
    }


def _price_json(price: Price) -> dict[str, object]:
    lines = [{"text": line.text, "amount": float(line.amount)} for line in price.lines]
    sums = {"subtotal": float(price.subtotal), "tax": float(price.tax), "total": float(price.total)}
    return {**sums, "currency": price.currency, "lines": lines}


def price_sentence(price: Price) -> str:
    message = _("Price: {total}, with tax.") if price.tax else _("Price: {total}.")
    return printable(message.format(total=Measures().money(price.total, price.currency)))


def strips_json(batch: Batch) -> list[dict[str, object]]:
    return [
        {
            "name": strip.name,
            "kind": strip.kind,
            "colour": batch.drawing.outlines[strip.outline].origin.colour,
            "stock": batch.stock.name,
            "perimeter_mm": round(strip.perimeter_mm, 4),
            "developed_mm": round(strip.developed_mm, 4),
            "deviation_mm": round(deviation, 4),
            "notches": [
                {
                    "at_mm": round(notch.at_mm, 4),
                    "fold_deg": round(notch.fold_deg, 5),
                    "machine_deg": round(notch.machine_deg, 5) + 0.0,
                }
                for notch in strip.notches
            ],
            "arcs": [
                {"from_mm": round(arc.from_mm, 4), "to_mm": round(arc.to_mm, 4), "radius_mm": round(arc.radius_mm, 5)}
                for arc in strip.arcs
            ],
            "pieces": [
                {
                    "from_mm": round(piece.from_mm, 4),
                    "length_mm": round(piece.length_mm, 4),
                    "by_hand": [
                        {"from_mm": round(arc.from_mm, 4), "to_mm": round(arc.to_mm, 4)}
                        for arc in piece.arcs
                        if arc.by_hand
                    ],
                }
                for piece in strip.pieces
            ],
        }
        for strip, deviation in zip(batch.strips, batch.deviations_mm, strict=True)
    ]


def _lighting_json(lighting: Lighting) -> dict[str, object]:
    supplies = [
        {
            "watts": round(supply.watts, 3),
            "rated_watts": supply.rated_watts,
            "modules": supply.modules,
            "letters": list(supply.letters),
        }
        for supply in lighting.supplies
    ]
    return {
        "module": lighting.module.name,
        "modules": lighting.modules,
        "pitch_mm": lighting.pitch_mm,
        "watts": round(lighting.watts, 3),
        "supplies": supplies,
    }


def run_json(run: Run, warnings: Sequence[str]) -> dict[str, object]:
    pieces = [
        {
            "name": piece.name,
            "length_mm": round(piece.length_mm, 4),
            "folds": len(piece.notched()),
            "gap_mm": round(piece.gap_mm, 4),
        }
        for piece in run.pieces
    ]
    fit = {} if (fit_mm := _worst_fit_mm(run.pieces)) is None else {"fit_mm": round(fit_mm, 2)}
    return {**_totals(run), **_verdict_json(run.pieces), **fit, "warnings": list(warnings), "pieces": pieces}


def _verdict_json(pieces: Sequence[FormedPiece]) -> dict[str, object]:
    if not (verdict := verdict_on(pieces)):
        return {}
    places = [{"piece": one.number, "at_mm": round(at, 1)} for one in verdict.by_hand for at in one.to_work_mm]
    return {"verdict": verdict.kind, "to_work": places}


def verdict_lines(pieces: Sequence[FormedPiece]) -> list[str]:
    """The verdict, and for a calibrated coil a figure. Nothing if no head rolls the pieces."""
    if not (verdict := verdict_on(pieces)):
        return []
    message = _("Lying free, the worst side between two folds may miss by about {fit}.")
    fit = f"{fit_shown(max(piece.fit_mm or 0.0 for piece in pieces), lengths.unit())} {lengths.unit()}"
    return [verdict.sentence] + [message.format(fit=fit)] * (verdict.kind != "not_calibrated")


def _worst_fit_mm(pieces: Sequence[FormedPiece]) -> float | None:
    """None for a program too old to say."""
    fits = [piece.fit_mm for piece in pieces if piece.fit_mm is not None]
    return max(fits) if fits and len(fits) == len(pieces) else None


def _totals(run: Run | Job) -> dict[str, float]:
    return {"seconds": round(run.seconds, 2), "strip_mm": round(run.strip_mm, 3)}


def job_table(job: Job) -> str:
    lines = verdict_lines(job.pieces)
    lines += [""] * bool(lines)
    for batch in job.batches:
        lines += [f"{_coil(batch)}:"] * (len(job.batches) > 1)
        lines += [_strips_table(batch), ""]
    low, high = job.drawing.bounds
    size = _("The sign is {size}.").format(size=lengths.size((high - low).real, (high - low).imag, 1))
    lines.append(f"{size} {_summary(job)}" if job.programs else size)
    if job.batches and not job.programs:
        lines[-1] += " " + _("Strip: {length}.").format(length=lengths.coil(job.strip_mm))
    lines += map(printable, depth_lines(job))
    if job.drawing.ruler.scale != 1:
        message = _("To make a letter again at this size, give --scale {scale} in place of a height.")
        lines.append(message.format(scale=f"{job.drawing.ruler.scale:.8f}".rstrip("0").rstrip(".")))
    lines += map(printable, [*style_lines(job), *(lighting_lines(job.sign.lighting) if job.sign.lighting else ())])
    return "\n".join(lines)


def _strips_table(batch: Batch) -> str:
    kinds = {"outer": _("outer"), "counter": _("counter")}
    developed, fit = (heading.format(unit=lengths.unit()) for heading in (_("Developed {unit}"), _("Fit {unit}")))
    rows = [[_("Strip"), _("Kind"), developed, _("Pieces"), _("Notches"), _("Arcs"), fit]]
    formed = iter(batch.pieces)
    for strip in batch.strips:
        counts = map(str, (len(strip.pieces), len(strip.notches), len(strip.arcs)))
        fit = fit_shown(_worst_fit_mm(list(islice(formed, len(strip.pieces)))) or 0.0, lengths.unit())
        rows.append([_shown(strip.name), kinds[strip.kind], lengths.number(strip.developed_mm, 2), *counts, fit])
    return _aligned(rows if batch.pieces[0].is_calibrated else [row[:-1] for row in rows], 2)


def _coil(batch: Batch) -> str:
    return printable(f"{batch.stock.name} {batch.colour or ''}".rstrip())


def depth_lines(job: Job) -> list[str]:
    """How deep the letters come out, where that is not simply their stock's height."""
    message = _("Returns {depth} deep, with a flange of {flange}, take a strip {height} high.")
    sizes = {
        (letter.depth_mm, letter.style.flange_mm, letter.batch.stock.height_mm): None
        for letter in job.sign.letters
        if letter.batch and letter.style.flange_mm
    }
    return [
        message.format(depth=lengths.length(depth, 1), flange=lengths.length(flange), height=lengths.length(height, 1))
        for depth, flange, height in sizes
    ]


def style_lines(job: Job) -> list[str]:
    """Which letters have which build and coil. Nothing for a plain sign."""
    groups: dict[str, list[str]] = {}
    for letter in job.sign.letters:
        style, facts = letter.style, [build_name(letter.style.build)]
        if letter.batch:
            facts.append(_coil(letter.batch))
            if style.trim_colour and style.build == "face-lit":
                facts.append(_("trim cap {colour}").format(colour=style.trim_colour))
            facts += [_("on a raceway")] * style.raceway
        groups.setdefault(", ".join(facts), []).append(_shown(letter.name))
    is_plain = all(letter.style.build == "face-lit" and not letter.style.raceway for letter in job.sign.letters)
    if is_plain and len(groups) == 1 and not any(batch.colour for batch in job.batches):
        return []
    return [f"{facts}: {', '.join(names)}" for facts, names in groups.items()]


def lighting_lines(lighting: Lighting) -> list[str]:
    each = _("Supply {number}: {watts:.1f} W of {rated:g} W, for {names}.")
    return [
        *(
            ngettext(
                'Lighting: {count} "{module}" module, {watts:.1f} W.',
                'Lighting: {count} "{module}" modules, {watts:.1f} W.',
                count,
            ).format(count=count, module=module.name, watts=count * module.watts)
            for module, count in lighting.counts.items()
        ),
        *(
            each.format(
                number=supply.number, watts=supply.watts, rated=supply.rated_watts, names=", ".join(supply.letters)
            )
            for supply in lighting.supplies
        ),
    ]


def run_table(run: Run) -> str:
    length, gap = (heading.format(unit=lengths.unit()) for heading in (_("Length {unit}"), _("Gap {unit}")))
    rows = [[_("Piece"), _("Name"), length, _("Folds"), gap]]
    rows += [
        [
            str(piece.number),
            _shown(piece.name),
            lengths.number(piece.length_mm, 2),
            str(len(piece.notched())),
            lengths.number(piece.gap_mm, 3),
        ]
        for piece in run.pieces
    ]
    sound = f"{_('The virtual bender finds no fault.')} {_summary(run)}"
    parts = "\n".join(verdict_lines(run.pieces)), _aligned(rows, 2) if run.pieces else "", sound
    return "\n\n".join(filter(None, parts))


def _summary(run: Run | Job) -> str:
    minutes, seconds = divmod(round(run.seconds), 60)
    message = _("Strip: {length}. Machine time: {minutes} min {seconds} s.")
    return message.format(length=lengths.coil(run.strip_mm), minutes=minutes, seconds=seconds)


def _shown(name: str) -> str:
    """A name as one short line that cannot steer a terminal."""
    plain = printable(name)
    return plain if len(plain) <= _NAME_WIDTH else plain[: _NAME_WIDTH - 1] + "…"


def _aligned(rows: Sequence[Sequence[str]], text_columns: int) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if column < text_columns else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    )
