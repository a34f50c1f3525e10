"""What the command line prints of a job or a checked program: a table, or JSON."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from ..base import lengths
from ..base.errors import Notice
from ..base.language import _, ngettext
from ..base.text import printable
from ..program.bender.formed import FormedPiece, Run
from .measures import fit_sentence, fit_shown

if TYPE_CHECKING:
    from ..job import Job
    from ..letters.lighting.model import Lighting
    from ..letters.sign import Sign

_NAME_WIDTH = 28


def job_json(job: Job, notices: Sequence[Notice], files: Sequence[Path], sign: Sign | None = None) -> dict[str, object]:
    low, high = job.drawing.bounds
    strips = [
        {
            "name": strip.name,
            "kind": strip.kind,
            "perimeter_mm": round(strip.perimeter_mm, 4),
            "developed_mm": round(strip.developed_mm, 4),
            "deviation_mm": round(deviation, 4),
            "notches": [
                {"at_mm": round(notch.at_mm, 4), "fold_deg": round(notch.fold_deg, 5)} for notch in strip.notches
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
        for strip, deviation in zip(job.strips, job.deviations_mm, strict=True)
    ]
    return {
        "width_mm": round((high - low).real, 4),
        "height_mm": round((high - low).imag, 4),
        **_totals(job.run),
        "fit_mm": round(job.fit_mm, 2),
        "deviation_mm": round(max(job.deviations_mm), 4),
        "warnings": [notice.text for notice in notices],
        "strips": strips,
        "files": [str(file) for file in files],
        "job": job.mark,
        **({"lighting": _lighting_json(sign.lighting)} if sign and sign.lighting else {}),
    }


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
    return {**_totals(run), **fit, "warnings": list(warnings), "pieces": pieces}


def _worst_fit_mm(pieces: Sequence[FormedPiece]) -> float | None:
    """None for a program too old to say."""
    fits = [piece.fit_mm for piece in pieces if piece.fit_mm is not None]
    return max(fits) if fits and len(fits) == len(pieces) else None


def _totals(run: Run) -> dict[str, float]:
    return {"seconds": round(run.seconds, 2), "strip_mm": round(run.strip_mm, 3)}


def job_table(job: Job, sign: Sign | None = None) -> str:
    kinds = {"outer": _("outer"), "counter": _("counter")}
    developed, fit = (heading.format(unit=lengths.unit()) for heading in (_("Developed {unit}"), _("Fit {unit}")))
    rows = [[_("Strip"), _("Kind"), developed, _("Pieces"), _("Notches"), _("Arcs"), fit]]
    formed = iter(job.run.pieces)
    for strip in job.strips:
        counts = map(str, (len(strip.pieces), len(strip.notches), len(strip.arcs)))
        fit = fit_shown(_worst_fit_mm(list(islice(formed, len(strip.pieces)))) or 0.0, lengths.unit())
        rows.append([_shown(strip.name), kinds[strip.kind], lengths.number(strip.developed_mm, 2), *counts, fit])
    low, high = job.drawing.bounds
    size = _("The sign is {size}.").format(size=lengths.size((high - low).real, (high - low).imag, 1))
    lines = [_aligned(rows, 2), "", f"{size} {_summary(job.run)}", fit_sentence(job.fit_mm, lengths.unit())]
    if sign and sign.lighting:
        lines += map(printable, lighting_lines(sign.lighting))
    return "\n".join(lines)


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
    verdict = f"{_('The virtual bender finds no fault.')} {_summary(run)}"
    if (fit_mm := _worst_fit_mm(run.pieces)) is not None:
        verdict += f"\n{fit_sentence(fit_mm, lengths.unit())}"
    return f"{_aligned(rows, 2)}\n\n{verdict}" if run.pieces else verdict


def _summary(run: Run) -> str:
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
