"""`channel-letter bend`: a drawing to the files of a whole sign."""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import get_args

from ..base import lengths
from ..base.errors import Notice, Refusal
from ..base.files import recover_beside
from ..base.language import _
from ..drawing.model import COLOURS, FRAMES, Reading
from ..drawing.read import kept_in, read_drawing
from ..forming.choices import Choices
from ..job import make_job
from ..orders.delivery import deliver, preview_file, record_in
from ..orders.kept import kept_settings, unusual
from ..orders.record import ATTRIBUTE, JobRecord, read_record
from ..orders.settings import Settings, order_for, read_to_size, settings_of
from ..outputs.report import job_json, job_table, price_sentence
from ..shop import sale
from ..shop.practice import usual_settings
from ..shop.style import Build, Style
from ..shop.style_text import as_colour
from .arguments import add_profiles, length, number, print_notices

_OF_SIZE = ("sign_height_mm", "cap_height_mm", "scale", "units")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Each flag's `dest` is the field that it sets, in Reading, Choices, Style or Extras."""
    add = parser.add_argument
    add("drawing", type=Path, metavar="DRAWING", help=_("SVG, DXF, PDF, AI, EPS, HPGL (.plt) or CDR"))
    add("-o", "--output", type=Path, metavar="OUT.gcode", help=_("the program (default: beside the drawing)"))
    add_profiles(parser)
    _add_length(add, "--thickness", _("overrules the stock's thickness"))
    add(
        "--wall",
        choices=["inside", "outside"],
        help=_("on which side of the outline the return lies"),
    )
    add("--afresh", action="store_true", help=_("ignore the settings that Bend has kept in the drawing"))
    add("--json", action="store_true", help=_("print one JSON object instead of the table"))

    add = parser.add_argument_group(_("reading the drawing")).add_argument
    _add_length(add, "--sign-height", _("scale the whole drawing to this height"))
    _add_length(add, "--cap-height", _("scale it until its tallest capitals are this high"))
    add("--units", choices=["mm", "cm", "in"], help=_("the drawing's units, overruling the file"))
    add("--layer", dest="layers", action="append", metavar="NAME", help=_("only this layer; may be repeated"))
    add("--id", dest="ids", action="append", metavar="ID", help=_("only this object; may be repeated"))
    _add_length(add, "--join", _("close gaps up to this size (default: %(default)s)") % {"default": Reading.join_mm})
    _add_length(
        add, "--smooth", _("smooth away noise up to this size; 0 for none (default: only traces and faceted curves)")
    )
    add("--page", type=int, metavar="N", help=_("only this page"))
    add("--scale", type=number, metavar="N", help=_("for a drawing made at a scale of 1:N"))
    add("--frame", choices=FRAMES, help=_("whether to bend frames, borders and backgrounds"))
    add("--colours", choices=COLOURS, help=_("whether colours that touch make one letter, or one each"))
    add("--keep-details", action="store_true", help=_("bend dashed lines, drill holes and marks within letters too"))
    add("--strokes", action="store_true", help=_("bend a thick stroke as its outline"))

    add = parser.add_argument_group(_("making the letters")).add_argument
    _add_length(
        add,
        "--tolerance",
        _(
            "how far the return may stray from the drawing anywhere"
            " (default: 0.1 mm on curves, and up to 0.5 mm where that saves machine time)"
        ),
    )
    _add_length(
        add, "--overlap", _("extra strip at each joint (default: %(default)s)") % {"default": Choices.overlap_mm}
    )
    add(
        "--edge-up",
        choices=["face", "back"],
        help=_("which edge of the strip is uppermost in the machine"),
    )
    add(
        "--split",
        action="store_true",
        help=_("split an outline that would collide, instead of leaving a stretch for the hand"),
    )
    _add_length(add, "--max-piece", _("split strips into pieces no longer than this"))
    add("--drains", choices=["none", "back", "return"], help=_("where to put drain holes"))
    add("--copies", type=int, metavar="N", help=_("how many of the whole sign to make"))

    add = parser.add_argument_group(_("styles (these are for letters that have none of their own)")).add_argument
    add(
        "--part",
        dest="parts",
        action="append",
        metavar="WHICH:KEY=VALUE,...",
        help=_('style the letters of one colour, layer or id, as in "#00a651:build=halo,stock=NAME"; may be repeated'),
    )
    add("--build", choices=get_args(Build), help=_("how the letters are built (default: face-lit)"))
    add("--raceway", action="store_true", help=_("mount each line of letters on a raceway"))
    _add_length(add, "--raceway-height", _("the raceway's height (default: one that suits the letters)"))
    standoff = _("from a halo letter's back to the wall (default: {mm:g})").format(mm=Style.standoff_mm)
    _add_length(add, "--standoff", standoff)
    add("--backer", action="store_true", help=_("cut the keyline or panel behind the letters as a flat backer"))

    add = parser.add_argument_group(_("faces, backs and lighting (written beside the G-code)")).add_argument
    add("--faces", action="store_true", help=_("write the faces' cut files"))
    add("--backs", action="store_true", help=_("write the backs' cut files"))
    add("--mounting", action="store_true", help=_("write the backs' cut files, with mounting holes and a wire hole"))
    add("--leds", action="store_true", help=_("lay out LED modules and their power supplies"))
    add("--led-module", metavar="NAME|FILE", help=_("the LED module (default: one that suits the strip's height)"))
    add("--cut-format", choices=["dxf", "svg", "both"], help=_("the cut files' format (default: both)"))
    add("--dxf-r12", action="store_true", help=_("write every DXF as release 12, for an old cutter"))
    for flag, summary in [
        ("--back-clearance", _("gap between the back and the return (default: {mm:g})")),
        ("--trim-cap", _("how far the face stands out beyond the return (default: {mm:g})")),
        ("--drain-diameter", _("size of the drain holes in the back (default: {mm:g})")),
        ("--mounting-diameter", _("size of the mounting holes (default: {mm:g})")),
        ("--wire-diameter", _("size of the wire hole (default: {mm:g})")),
    ]:
        _add_length(add, flag, summary.format(mm=getattr(Style, _field(flag))))
    add("--mirror", choices=["none", "faces", "backs", "both"], help=_("mirror these, to cut them from behind"))

    add = parser.add_argument_group(_("returns by hand, by router or on another bender")).add_argument
    add("--tapes", action="store_true", help=_("write each piece at full size, as a PDF to stick on the coil"))
    add("--returns", action="store_true", help=_("write the pieces laid flat, as cut files"))
    add("--sheet", metavar="WxH", help=_("pack them on sheets of this size, such as 1220x2440 or 4x8ft"))
    _add_length(add, "--depth", _("with no bender, cut the strip for a return this deep (default: the stock's height)"))
    _add_length(add, "--flange", _("turn in this much of the strip's back edge, as tabs to rivet the back to"))
    add("--outlines", action="store_true", help=_("write the outlines as lines and arcs, for another maker's bender"))

    add = parser.add_argument_group(_("papers (written beside the G-code)")).add_argument
    add("--job-sheet", action="store_true", help=_("write the printable job sheet"))
    add("--csv", action="store_true", help=_("write the job sheet's tables for a spreadsheet"))
    add("--proof", action="store_true", help=_("write a proof for the customer, as a PDF"))
    wall = _("the colour of the wall in the proof (default: as in the drawing, or one that sets the letters off)")
    add("--proof-wall", type=_colour, metavar="#RRGGBB", help=wall)
    add("--templates", action="store_true", help=_("write full-size templates and the wall pattern, as a PDF"))
    add(
        "--paper",
        metavar="SIZE",
        help=_("for the templates and the tapes: A4, Letter, A3, Tabloid, or a roll's width such as 610 or 24in"),
    )
    add(
        "--output-units",
        choices=lengths.UNITS,
        help=_("units of the papers, the CSV and the DXF (default: the shop's)"),
    )
    add("--decimal-comma", action="store_true", help=_("write 1,5 for 1.5 in the job sheet and the CSV"))
    add("--rates", metavar="FILE", help=_("the shop's rates (default: rates.toml in your own folder)"))
    add("--customer", metavar="NAME", help=_("whom the job is for (default: as kept in the drawing)"))
    add(
        "--extra",
        dest="extra_lines",
        action="append",
        metavar="TEXT=AMOUNT",
        help=_("a further line of the price, such as Installation=250; may be repeated"),
    )


def _add_length(add: Callable[..., object], flag: str, summary: str) -> None:
    add(flag, dest=_field(flag), type=length, metavar="MM", help=summary)


def _field(flag: str) -> str:
    """That of a length: --max-piece sets max_piece_mm."""
    return f"{flag[2:].replace('-', '_')}_mm"


def run(arguments: argparse.Namespace) -> int:
    source: Path = arguments.drawing
    output = arguments.output or source.with_suffix(".gcode")
    if not output.name:
        raise Refusal(_("{file} is a folder or a device. Give the name of a file.").format(file=output))
    recover_beside(output)
    bent = read_record(kept_in(source, ATTRIBUTE))
    settings, scale = _settings(arguments, None if arguments.afresh else bent)
    earlier = record_in(preview_file(output)) or bent
    drawing = read_to_size(partial(read_drawing, source), settings, earlier, scale)
    with _progress_bar(len(drawing.outlines)) as progress:
        job = make_job(drawing, order_for(drawing, settings, earlier), progress)
    job, files, _record, quote = deliver(job, settings, output, earlier, source, with_preview=True)

    if arguments.json:
        print(json.dumps(job_json(job, output, files, quote.price)))
        return 0
    print(job_table(job))
    if quote.price:
        print(price_sentence(quote.price))
    print_notices(job.notices)
    for path in files:
        print(_("Wrote {file}").format(file=path))
    return 0


def _settings(arguments: argparse.Namespace, bent: JobRecord | None) -> tuple[Settings, float | None]:
    """The flags overrule what the drawing keeps, and that the shop's practice. With the kept scale, if it holds."""
    given = {name: value for name, value in vars(arguments).items() if value is not None and value is not False}
    if "smooth_mm" in given:
        given["auto_smooth"] = False
    kept = kept_settings(bent.settings, arguments.drawing) if bent else {}
    is_resized = not given.keys().isdisjoint(_OF_SIZE)
    overruled = {*given, *_OF_SIZE * is_resized, *["thickness_mm"] * ("stock" in given)}
    kept = {name: value for name, value in kept.items() if name not in overruled}
    values = kept | given | {"kept_sale": kept_in(arguments.drawing, sale.ATTRIBUTE)}
    settings = settings_of(usual_settings(bool(values.get("job_sheet"))) | values)
    if not (bent and unusual(kept)):
        return settings, None
    message = _("These settings are kept in the drawing, from job {mark}: {settings}. To ignore them, add --afresh.")
    notice = Notice(message.format(mark=bent.mark, settings=unusual(kept)), routine=True)
    return replace(settings, notices=(notice, *settings.notices)), None if is_resized else bent.scale


@contextmanager
def _progress_bar(outlines: int) -> Iterator[Callable[[], object]]:
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from tqdm import tqdm

    with tqdm(total=outlines, desc=_("Bending"), bar_format="{l_bar}{bar}| {n}/{total}", delay=0.5, leave=False) as bar:
        yield bar.update


def _colour(text: str) -> str:
    if colour := as_colour(text):
        return colour
    raise argparse.ArgumentTypeError(_('write a colour as "#rrggbb", such as "#b5651d"'))
