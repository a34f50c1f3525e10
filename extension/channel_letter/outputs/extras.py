"""The files that a job can give besides its G-code. Slow libraries are imported only for the files that need them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..base.errors import Notice, Refusal
from ..base.language import _
from .options import Extras

if TYPE_CHECKING:
    from ..drawing.model import Drawing
    from ..job import Job
    from ..letters.part import Warn
    from ..letters.sign import Sign
    from ..shop.stock import Stock

__all__ = ["Extras", "Made", "check_size", "make"]

Contents = dict[str, str | bytes]  # by the endings of the files' names


@dataclass(frozen=True)
class Made:
    job: Job  # with the notices about its parts added
    files: dict[Path, str | bytes]  # named after the G-code; the caller writes them
    sign: Sign | None = None  # for the preview and the report


def check_size(drawing: Drawing, stock: Stock, extras: Extras) -> None:
    """Refuses, before the time is spent on planning it, a sign too large for its light or its templates."""
    if extras.leds:
        from ..letters.letter import by_letter
        from ..letters.lighting.limits import check_modules
        from ..shop.modules import load_module

        module = load_module(extras.led_module, stock.height_mm)
        letters = by_letter(drawing.outlines).values()
        check_modules([([outline.points for outline in own], module, stock.height_mm) for own in letters])
    if extras.templates:
        from .templates.paper import check_sheets, paper_named

        check_sheets([outline.points for outline in drawing.outlines], paper_named(extras.paper, extras.units))


def make(job: Job, extras: Extras, gcode_path: Path) -> Made:
    extras = replace(extras, backs=extras.backs or extras.mounting)
    notices = list(job.notices)
    if job.choices.drains == "back" and not extras.backs:
        message = _("Drain holes in the back are cut with it, but no cut file for the backs was asked for.")
        notices.append(Notice(message))
    paperwork = extras.job_sheet or extras.csv
    if not (extras.faces or extras.backs or extras.leds or extras.templates or paperwork):
        return Made(replace(job, notices=tuple(notices)), {})
    from ..letters.letter import letters_of
    from ..letters.sign import make_sign
    from ..notices import digest

    def warner(written: bool, measured: bool) -> Warn | None:
        """Where a kind of part sends its warnings: nowhere if it is only measured, and None if it is not needed."""
        return notices.append if written else (lambda _notice: None) if measured else None

    for_backs = warner(extras.backs or extras.leds, paperwork or (extras.templates and job.choices.drains == "back"))
    letters = letters_of(job.drawing, [job], lambda _outline: extras)
    sign = make_sign(job.drawing, letters, notices.append, warner(extras.faces, paperwork), for_backs)
    contents = _part_files(job, sign, extras, notices.append)
    if extras.templates:
        from .templates.document import templates_pdf

        contents["templates.pdf"] = templates_pdf(job, sign, extras, notices.append)
    job = replace(job, notices=digest(notices))
    if paperwork:
        contents |= _paperwork(job, sign, extras)
    files = {gcode_path.with_name(f"{gcode_path.stem}-{ending}"): content for ending, content in contents.items()}
    return Made(job, files, sign)


def _part_files(job: Job, sign: Sign, extras: Extras, warn: Warn) -> Contents:
    from ..letters.layout import as_part, laid_out
    from .cut_files import as_dxf, as_svg
    from .light_picture import light_svg

    contents: Contents = {}
    for ending, cut, panels in [("faces", extras.faces, sign.faces), ("backs", extras.backs, sign.backs)]:
        lighting = sign.lighting if ending == "backs" else None
        if not (cut or lighting):
            continue
        in_place = [as_part(panel) for panel in panels.values() if panel.loops]
        if not in_place:
            message = _("{file}: nothing is left to cut. Use a clearance or an allowance nearer to 0.")
            raise Refusal(message.format(file=job.drawing.name))
        parts = laid_out(job, in_place, extras.mirror in (ending, "both"), warn) if cut else []
        if cut and extras.cut_format != "svg":
            contents[f"{ending}.dxf"] = as_dxf(parts, extras.units, job.mark)
        if cut and extras.cut_format != "dxf":
            contents[f"{ending}.svg"] = as_svg(parts, job.drawing.name, job.mark)
        if lighting:
            contents["lighting.dxf"] = as_dxf(in_place, extras.units, job.mark, lighting)
            contents["light.svg"] = light_svg(job, sign, lighting)
    return contents


def _paperwork(job: Job, sign: Sign, extras: Extras) -> Contents:
    from ..shop.rates import load_rates
    from .marks import marked_pieces
    from .measures import Measures
    from .sheets.csv_files import job_csv, marks_csv
    from .sheets.estimate import estimate
    from .sheets.job_sheet import job_sheet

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
