"""`channel-letter bend`: a drawing to G-code, with a preview."""

import argparse
import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ..base.errors import Refusal
from ..base.files import recover_beside, writing
from ..base.language import _
from ..drawing.model import COLOURS, FRAMES, Reading
from ..drawing.read import read_drawing
from ..forming.choices import Choices
from ..job import bend
from ..machine.profile import load_machine
from ..notices import digest
from ..outputs.extras import make
from ..outputs.job_mark import stale_papers
from ..outputs.preview import preview_svg
from ..outputs.report import job_json, job_table
from ..shop.profiles import load_stock
from . import extras
from .arguments import add_profiles, length, number, print_notices


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("drawing", type=Path, metavar="DRAWING", help=_("SVG, DXF, PDF, AI, EPS, HPGL (.plt) or CDR"))
    add("-o", "--output", type=Path, metavar="OUT.gcode", help=_("the program (default: beside the drawing)"))
    add_profiles(parser)
    add("--thickness", type=length, metavar="MM", help=_("overrules the stock's thickness"))
    add(
        "--wall",
        choices=["inside", "outside"],
        default=Choices.wall,
        help=_("on which side of the outline the metal lies"),
    )
    add("--json", action="store_true", help=_("print one JSON object instead of the table"))

    add = parser.add_argument_group(_("reading the drawing")).add_argument
    add("--sign-height", type=length, metavar="MM", help=_("scale the whole drawing to this height"))
    add("--units", choices=["mm", "cm", "in"], help=_("the drawing's units, overruling the file"))
    add("--layer", action="append", default=[], metavar="NAME", help=_("only this layer; may be repeated"))
    add("--id", action="append", default=[], metavar="ID", help=_("only this object; may be repeated"))
    add(
        "--join",
        type=length,
        default=Reading.join_mm,
        metavar="MM",
        help=_("close gaps up to this size (default: %(default)s)"),
    )
    add(
        "--smooth",
        type=length,
        metavar="MM",
        help=_("smooth away noise up to this size; 0 for none (default: only traces and faceted curves)"),
    )
    add("--page", type=int, metavar="N", help=_("only this page"))
    add("--scale", type=number, default=Reading.scale, metavar="N", help=_("for a drawing made at a scale of 1:N"))
    add("--frame", choices=FRAMES, default=Reading.frame, help=_("whether to bend frames, borders and backgrounds"))
    colours = _("whether colours that touch make one letter, or one each")
    add("--colours", choices=COLOURS, default=Reading.colours, help=colours)
    add("--keep-details", action="store_true", help=_("bend dashed lines, drill holes and marks within letters too"))
    add("--strokes", action="store_true", help=_("bend a thick stroke as its outline"))

    add = parser.add_argument_group(_("making the letters")).add_argument
    add(
        "--tolerance",
        type=length,
        default=Choices.tolerance_mm,
        metavar="MM",
        help=_(
            "how far the wall may stray from the drawing anywhere"
            " (default: 0.1 mm on curves, and up to 0.5 mm where that saves machine time)"
        ),
    )
    add(
        "--overlap",
        type=length,
        default=Choices.overlap_mm,
        metavar="MM",
        help=_("extra strip at each joint (default: %(default)s)"),
    )
    add(
        "--edge-up",
        choices=["face", "back"],
        default=Choices.edge_up,
        help=_("which edge of the strip is uppermost in the machine"),
    )
    add(
        "--split",
        action="store_true",
        help=_("split an outline that would collide, instead of leaving a stretch for the hand"),
    )
    add("--max-piece", type=length, metavar="MM", help=_("split strips into pieces no longer than this"))
    add("--drains", choices=["none", "back", "return"], default=Choices.drains, help=_("where to put drain holes"))
    add("--copies", type=int, default=Choices.copies, metavar="N", help=_("how many of the whole sign to make"))
    extras.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    choices = Choices(
        wall=arguments.wall,
        tolerance_mm=arguments.tolerance,
        overlap_mm=arguments.overlap,
        edge_up=arguments.edge_up,
        split=arguments.split,
        max_piece_mm=arguments.max_piece,
        drains=arguments.drains,
        copies=arguments.copies,
    )
    reading = Reading(
        units=arguments.units,
        sign_height_mm=arguments.sign_height,
        join_mm=arguments.join,
        smooth_mm=arguments.smooth or 0.0,
        auto_smooth=arguments.smooth is None,
        frame=arguments.frame,
        colours=arguments.colours,
        keep_details=arguments.keep_details,
        page=arguments.page,
        scale=arguments.scale,
        strokes=arguments.strokes,
        layers=tuple(arguments.layer),
        ids=tuple(arguments.id),
    )
    output = arguments.output or arguments.drawing.with_suffix(".gcode")
    if not output.name:
        raise Refusal(_("{file} is a folder or a device. Give the name of a file.").format(file=output))
    recover_beside(output)
    machine, stock = load_machine(arguments.machine), load_stock(arguments.stock, arguments.thickness)
    drawing = read_drawing(arguments.drawing, reading)
    with _progress_bar(len(drawing.outlines)) as progress:
        job = bend(drawing, machine, stock, choices, progress)

    made = make(job, extras.wanted(arguments), output)
    preview = output.with_name(f"{output.stem}-preview.svg")
    with writing(output) as write:
        stale = stale_papers(output, job.mark, [*made.files, preview])
        job = replace(made.job, notices=digest([*made.job.notices, *stale]))
        files = {output: job.gcode, **made.files, preview: preview_svg(job, made.sign)}
        for path in files:
            if os.path.exists(path) and os.path.samefile(path, arguments.drawing):
                raise Refusal(_("{file} is the drawing itself. Give another name with -o.").format(file=path))
        write(files)

    if arguments.json:
        print(json.dumps(job_json(job, job.notices, list(files), made.sign)))
        return 0
    print(job_table(job, made.sign))
    print_notices(job.notices)
    for path in files:
        print(_("Wrote {file}").format(file=path))
    return 0


@contextmanager
def _progress_bar(outlines: int) -> Iterator[Callable[[], object]]:
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from tqdm import tqdm

    with tqdm(total=outlines, desc=_("Bending"), bar_format="{l_bar}{bar}| {n}/{total}", delay=0.5, leave=False) as bar:
        yield bar.update
