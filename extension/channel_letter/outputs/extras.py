"""The files that a job can give besides its G-code. Slow libraries are imported only for the files that need them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..base.errors import Refusal
from ..base.language import _
from .options import Extras

if TYPE_CHECKING:
    from ..drawing.model import Drawing
    from ..job import Job
    from ..letters.part import Warn

__all__ = ["Extras", "Made", "check_size", "make"]

Contents = dict[str, str | bytes]  # by the endings of the files' names


@dataclass(frozen=True)
class Made:
    job: Job  # with the notices about its files added
    files: dict[Path, str | bytes]  # named after the G-code; the caller writes them


def check_size(drawing: Drawing, extras: Extras) -> None:
    """Refuses, before the time is spent on planning it, a sign too large for its templates."""
    if extras.templates:
        from .templates.paper import check_sheets, paper_named

        check_sheets([outline.points for outline in drawing.outlines], paper_named(extras.paper, extras.units))


def make(job: Job, extras: Extras, gcode_path: Path) -> Made:
    from ..notices import digest

    notices = list(job.notices)
    contents = _part_files(job, extras, notices.append) if job.cuts_faces or job.cuts_backs or job.sign.lighting else {}
    if job.batches:
        contents |= _return_files(job, extras, notices.append)
    if extras.templates:
        from .templates.document import templates_pdf

        contents["templates.pdf"] = templates_pdf(job, job.sign, extras, notices.append)
    job = replace(job, notices=digest(notices))
    if extras.job_sheet or extras.csv:
        contents |= _paperwork(job, extras)
    files = {gcode_path.with_name(f"{gcode_path.stem}-{ending}"): content for ending, content in contents.items()}
    return Made(job, files)


def _part_files(job: Job, extras: Extras, warn: Warn) -> Contents:
    from ..letters.layout import as_part, laid_out
    from .cut_files import as_dxf, as_svg
    from .light_picture import light_svg

    contents: Contents = {}
    sign = job.sign
    for ending, cut, panels in [("faces", job.cuts_faces, sign.faces), ("backs", job.cuts_backs, sign.backs)]:
        lighting = sign.lighting if ending == "backs" else None
        if not (cut or lighting):
            continue
        in_place = [as_part(panel) for panel in panels.values() if panel.loops]
        if not in_place:
            message = _("{file}: nothing is left to cut. Use a clearance or an allowance nearer to 0.")
            raise Refusal(message.format(file=job.drawing.name))
        parts = laid_out(job.drawing, in_place, extras.mirror in (ending, "both"), warn) if cut else []
        if cut and extras.cut_format != "svg":
            contents[f"{ending}.dxf"] = as_dxf(parts, extras.units, job.mark, is_r12=extras.dxf_r12)
        if cut and extras.cut_format != "dxf":
            contents[f"{ending}.svg"] = as_svg(parts, job.drawing.name, job.mark)
        if lighting:
            contents["lighting.dxf"] = as_dxf(in_place, extras.units, job.mark, lighting, extras.dxf_r12)
            contents["light.svg"] = light_svg(job, sign, lighting)
    return contents


def _return_files(job: Job, extras: Extras, warn: Warn) -> Contents:
    if job.flanges and not (extras.returns or extras.tapes):
        message = _(
            'The machine "{machine}" cannot cut a flange. Add --returns to cut the returns on a router or a laser,'
            " or --tapes to notch them with snips."
        )
        raise Refusal(message.format(machine=job.machine.name))
    if not (extras.returns or extras.tapes or extras.outlines):
        return {}
    from .returns.blank import blanks_of
    from .returns.files import cut_files, outlines_dxf

    blanks = blanks_of(job)
    contents: Contents = {**cut_files(job, blanks, extras)} if extras.returns else {}
    if extras.tapes:
        from .returns.tapes import tapes_pdf

        contents["tapes.pdf"] = tapes_pdf(job, blanks, extras, warn)
    if extras.outlines:
        contents["outlines.dxf"] = outlines_dxf(job, extras)
    return contents


def _paperwork(job: Job, extras: Extras) -> Contents:
    from ..shop.rates import load_rates
    from .marks import marked_pieces
    from .measures import Measures
    from .sheets.csv_files import job_csv, marks_csv
    from .sheets.estimate import estimate
    from .sheets.job_sheet import job_sheet

    sign = job.sign
    pieces = [piece for letter in sign.bent for piece in marked_pieces(job, letter)]
    measures = Measures(extras.units, extras.decimal_comma)
    figures = estimate(job, sign, pieces, load_rates(job.stock, extras.rates))
    contents: Contents = {}
    if extras.job_sheet:
        contents["job.html"] = job_sheet(job, sign, pieces, figures, extras)
    if extras.csv:
        contents["job.csv"] = job_csv(job, pieces, figures, measures)
        contents["marks.csv"] = marks_csv(pieces, measures, job.mark)
    return contents
