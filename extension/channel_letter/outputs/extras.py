"""The files that a job can give besides its G-code. Slow libraries are imported only for the files that need them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import Notice, Refusal
from ..language import _
from .options import Extras

if TYPE_CHECKING:
    from ..job import Job
    from ..parts.part import Warn
    from ..parts.sign import Sign

__all__ = ["Extras", "Made", "make"]

Contents = dict[str, str | bytes]  # by the endings of the files' names


@dataclass(frozen=True)
class Made:
    job: Job  # with the notices about its parts added
    files: dict[Path, str | bytes]  # named after the G-code; the caller writes them
    sign: Sign | None = None  # for the preview and the report


def make(job: Job, extras: Extras, gcode_path: Path) -> Made:
    notices = list(job.notices)
    if job.choices.drains == "back" and not extras.backs:
        notices.append(
            Notice(_("Drain holes in the back are cut with it, but no cut file for the backs was asked for."))
        )
    if not (extras.faces or extras.backs or extras.job_sheet or extras.csv):
        return Made(replace(job, notices=tuple(notices)), {})
    from ..parts.sign import make_sign

    sign = make_sign(job, extras, notices.append, extras.faces, extras.backs)
    contents = _cut_files(job, sign, extras, notices.append)
    job = replace(job, notices=tuple(notices))
    if extras.job_sheet or extras.csv:
        contents |= _paperwork(job, extras)
    files = {gcode_path.with_name(f"{gcode_path.stem}-{ending}"): content for ending, content in contents.items()}
    return Made(job, files, sign)


def _cut_files(job: Job, sign: Sign, extras: Extras, warn: Warn) -> Contents:
    from ..parts.layout import laid_out
    from .cut_files.dxf import as_dxf
    from .cut_files.svg import as_svg

    contents: Contents = {}
    for ending, wanted, panels in [("faces", extras.faces, sign.faces), ("backs", extras.backs, sign.backs)]:
        if not wanted:
            continue
        parts = laid_out(job, panels, extras.mirror in (ending, "both"), warn)
        if not parts:
            message = _("{file}: nothing is left to cut. Use a clearance or an allowance nearer to 0.")
            raise Refusal(message.format(file=job.drawing.name))
        if extras.cut_format != "svg":
            contents[f"{ending}.dxf"] = as_dxf(parts, extras.units, job.mark)
        if extras.cut_format != "dxf":
            contents[f"{ending}.svg"] = as_svg(parts, job.drawing.name, job.mark)
    return contents


def _paperwork(job: Job, extras: Extras) -> Contents:
    from ..shop.rates import load_rates
    from .marks import marked_pieces
    from .measures import Measures
    from .sheets.estimate import estimate
    from .sheets.job_sheet import job_sheet
    from .sheets.tables import job_csv, marks_csv

    pieces, measures = marked_pieces(job), Measures(extras.units, extras.decimal_comma)
    figures = estimate(job, pieces, load_rates(job.stock, extras.rates))
    contents: Contents = {}
    if extras.job_sheet:
        contents["job.html"] = job_sheet(job, pieces, figures, extras, job.notices)
    if extras.csv:
        contents["job.csv"] = job_csv(job, pieces, figures, measures)
        contents["marks.csv"] = marks_csv(pieces, measures, job.mark)
    return contents
