"""`channel-letter bend`: a drawing to the files of a whole sign."""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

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
from . import extras
from .arguments import add_profiles, length, number, print_notices

_OF_SIZE = ("sign_height_mm", "cap_height_mm", "scale", "units")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Each flag's `dest` is the field that it sets, in Reading, Choices, Style or Extras."""
    add = parser.add_argument
    add("drawing", type=Path, metavar="DRAWING", help=_("SVG, DXF, PDF, AI, EPS, HPGL (.plt) or CDR"))
    add("-o", "--output", type=Path, metavar="OUT.gcode", help=_("the program (default: beside the drawing)"))
    add_profiles(parser)
    add("--thickness", dest="thickness_mm", type=length, metavar="MM", help=_("overrules the stock's thickness"))
    add(
        "--wall",
        choices=["inside", "outside"],
        help=_("on which side of the outline the return lies"),
    )
    add("--afresh", action="store_true", help=_("ignore the settings that Bend has kept in the drawing"))
    add("--json", action="store_true", help=_("print one JSON object instead of the table"))

    add = parser.add_argument_group(_("reading the drawing")).add_argument
    add(
        "--sign-height",
        dest="sign_height_mm",
        type=length,
        metavar="MM",
        help=_("scale the whole drawing to this height"),
    )
    add(
        "--cap-height",
        dest="cap_height_mm",
        type=length,
        metavar="MM",
        help=_("scale it until its tallest capitals are this high"),
    )
    add("--units", choices=["mm", "cm", "in"], help=_("the drawing's units, overruling the file"))
    add("--layer", dest="layers", action="append", metavar="NAME", help=_("only this layer; may be repeated"))
    add("--id", dest="ids", action="append", metavar="ID", help=_("only this object; may be repeated"))
    add(
        "--join",
        dest="join_mm",
        type=length,
        metavar="MM",
        help=_("close gaps up to this size (default: %(default)s)") % {"default": Reading.join_mm},
    )
    add(
        "--smooth",
        dest="smooth_mm",
        type=length,
        metavar="MM",
        help=_("smooth away noise up to this size; 0 for none (default: only traces and faceted curves)"),
    )
    add("--page", type=int, metavar="N", help=_("only this page"))
    add("--scale", type=number, metavar="N", help=_("for a drawing made at a scale of 1:N"))
    add("--frame", choices=FRAMES, help=_("whether to bend frames, borders and backgrounds"))
    colours = _("whether colours that touch make one letter, or one each")
    add("--colours", choices=COLOURS, help=colours)
    add("--keep-details", action="store_true", help=_("bend dashed lines, drill holes and marks within letters too"))
    add("--strokes", action="store_true", help=_("bend a thick stroke as its outline"))

    add = parser.add_argument_group(_("making the letters")).add_argument
    add(
        "--tolerance",
        dest="tolerance_mm",
        type=length,
        metavar="MM",
        help=_(
            "how far the return may stray from the drawing anywhere"
            " (default: 0.1 mm on curves, and up to 0.5 mm where that saves machine time)"
        ),
    )
    add(
        "--overlap",
        dest="overlap_mm",
        type=length,
        metavar="MM",
        help=_("extra strip at each joint (default: %(default)s)") % {"default": Choices.overlap_mm},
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
    add(
        "--max-piece",
        dest="max_piece_mm",
        type=length,
        metavar="MM",
        help=_("split strips into pieces no longer than this"),
    )
    add("--drains", choices=["none", "back", "return"], help=_("where to put drain holes"))
    add("--copies", type=int, metavar="N", help=_("how many of the whole sign to make"))
    extras.add_arguments(parser)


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
