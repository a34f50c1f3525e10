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
    from ..pricing.estimate import Estimate
    from ..pricing.quote import Quote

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


def make(job: Job, extras: Extras, gcode_path: Path, quote: Quote, folder: Path | None = None) -> Made:
    """`folder` is the drawing's."""
    from ..notices import digest

    notices = [*job.notices, *quote.notices]
    contents: Contents = {}
    if job.cuts_faces or job.cuts_backs or job.sign.lighting:
        from .panel_files import panel_files

        contents |= panel_files(job, extras, notices.append)
    if job.batches:
        contents |= _return_files(job, extras, notices.append)
    if extras.templates:
        from .templates.document import template_files

        contents |= template_files(job, extras, notices.append)
    if extras.proof:
        from .proof.document import proof_pdf

        contents["proof.pdf"] = proof_pdf(job, extras, quote, folder, notices.append)
    job = replace(job, notices=digest(notices))
    if quote.estimate and (extras.job_sheet or extras.csv):
        contents |= _paperwork(job, quote, quote.estimate, extras)
    files = {gcode_path.with_name(f"{gcode_path.stem}-{ending}"): content for ending, content in contents.items()}
    return Made(job, files)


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


def _paperwork(job: Job, quote: Quote, estimate: Estimate, extras: Extras) -> Contents:
    from .marks import marked_pieces
    from .measures import Measures
    from .sheets.csv_files import job_csv, marks_csv
    from .sheets.job_sheet import job_sheet

    marked = (piece for letter in job.sign.bent for piece in marked_pieces(job, letter))
    pieces = sorted(marked, key=lambda piece: piece.formed.number)
    measures = Measures(extras.units, extras.decimal_comma)
    contents: Contents = {}
    if extras.job_sheet:
        contents["job.html"] = job_sheet(job, pieces, quote, estimate, extras)
    if extras.csv:
        contents["job.csv"] = job_csv(job, pieces, estimate, measures)
    if extras.csv and pieces:
        contents["marks.csv"] = marks_csv(pieces, measures, job.mark)
    return contents
