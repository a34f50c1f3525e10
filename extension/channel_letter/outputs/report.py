"""What the command line prints of a job or a checked program: a table, or JSON."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import Notice
from ..language import _
from ..program.formed import Run
from ..text import printable

if TYPE_CHECKING:
    from ..job import Job
    from ..parts.sign import Sign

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
        "deviation_mm": round(max(job.deviations_mm), 4),
        "warnings": [notice.text for notice in notices],
        "strips": strips,
        "files": [str(file) for file in files],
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
    return {**_totals(run), "warnings": list(warnings), "pieces": pieces}


def _totals(run: Run) -> dict[str, float]:
    return {"seconds": round(run.seconds, 2), "strip_mm": round(run.strip_mm, 3)}


def job_table(job: Job, sign: Sign | None = None) -> str:
    kinds = {"outer": _("outer"), "counter": _("counter")}
    rows = [[_("Strip"), _("Kind"), _("Developed mm"), _("Pieces"), _("Notches"), _("Arcs"), _("Deviation mm")]]
    for strip, deviation in zip(job.strips, job.deviations_mm, strict=True):
        counts = map(str, (len(strip.pieces), len(strip.notches), len(strip.arcs)))
        rows.append([_shown(strip.name), kinds[strip.kind], f"{strip.developed_mm:.2f}", *counts, f"{deviation:.3f}"])
    low, high = job.drawing.bounds
    size = _("The sign is {width:.1f} × {height:.1f} mm.").format(width=(high - low).real, height=(high - low).imag)
    return f"{_aligned(rows, 2)}\n\n{size} {_summary(job.run)}"


def run_table(run: Run) -> str:
    rows = [[_("Piece"), _("Name"), _("Length mm"), _("Folds"), _("Gap mm")]]
    rows += [
        [
            str(piece.number),
            _shown(piece.name),
            f"{piece.length_mm:.2f}",
            str(len(piece.notched())),
            f"{piece.gap_mm:.3f}",
        ]
        for piece in run.pieces
    ]
    verdict = f"{_('The virtual bender finds no fault.')} {_summary(run)}"
    return f"{_aligned(rows, 2)}\n\n{verdict}" if run.pieces else verdict


def _summary(run: Run) -> str:
    minutes, seconds = divmod(round(run.seconds), 60)
    message = _("Strip: {metres:.2f} m. Machine time: {minutes} min {seconds} s.")
    return message.format(metres=run.strip_mm / 1000, minutes=minutes, seconds=seconds)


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
