"""The flags of `bend` for the letters' styles, and for more files than the G-code."""

import argparse
from typing import get_args

from ..base import lengths
from ..base.language import _
from ..shop.style import Build, Style
from ..shop.style_text import as_colour
from .arguments import length


def _colour(text: str) -> str:
    if colour := as_colour(text):
        return colour
    raise argparse.ArgumentTypeError(_('write a colour as "#rrggbb", such as "#b5651d"'))


def add_arguments(parser: argparse.ArgumentParser) -> None:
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
    add(
        "--raceway-height",
        dest="raceway_height_mm",
        type=length,
        metavar="MM",
        help=_("the raceway's height (default: one that suits the letters)"),
    )
    standoff = _("from a halo letter's back to the wall (default: {mm:g})").format(mm=Style.standoff_mm)
    add("--standoff", dest="standoff_mm", type=length, metavar="MM", help=standoff)
    add("--backer", action="store_true", help=_("cut the keyline or panel behind the letters as a flat backer"))

    add = parser.add_argument_group(_("faces, backs and lighting (written beside the G-code)")).add_argument
    add("--faces", action="store_true", help=_("write the faces' cut files"))
    add("--backs", action="store_true", help=_("write the backs' cut files"))
    add("--mounting", action="store_true", help=_("write the backs' cut files, with mounting holes and a wire hole"))
    add("--leds", action="store_true", help=_("lay out LED modules and their power supplies"))
    add("--led-module", metavar="NAME|FILE", help=_("the LED module (default: one that suits the strip's height)"))
    add("--cut-format", choices=["dxf", "svg", "both"], help=_("the cut files' format (default: both)"))
    add("--dxf-r12", action="store_true", help=_("write every DXF as release 12, for an old cutter"))
    for flag, field, summary in [
        ("--back-clearance", "back_clearance_mm", _("gap between the back and the return (default: {mm:g})")),
        ("--trim-cap", "trim_cap_mm", _("how far the face stands out beyond the return (default: {mm:g})")),
        ("--drain-diameter", "drain_diameter_mm", _("size of the drain holes in the back (default: {mm:g})")),
        ("--mounting-diameter", "mounting_diameter_mm", _("size of the mounting holes (default: {mm:g})")),
        ("--wire-diameter", "wire_diameter_mm", _("size of the wire hole (default: {mm:g})")),
    ]:
        add(flag, dest=field, type=length, metavar="MM", help=summary.format(mm=getattr(Style, field)))
    add("--mirror", choices=["none", "faces", "backs", "both"], help=_("mirror these, to cut them from behind"))

    add = parser.add_argument_group(_("returns by hand, by router or on another bender")).add_argument
    add("--tapes", action="store_true", help=_("write each piece at full size, as a PDF to stick on the coil"))
    add("--returns", action="store_true", help=_("write the pieces laid flat, as cut files"))
    add("--sheet", metavar="WxH", help=_("pack them on sheets of this size, such as 1220x2440 or 4x8ft"))
    depth = _("with no bender, cut the strip for a return this deep (default: the stock's height)")
    add("--depth", dest="depth_mm", type=length, metavar="MM", help=depth)
    flange = _("turn in this much of the strip's back edge, as tabs to rivet the back to")
    add("--flange", dest="flange_mm", type=length, metavar="MM", help=flange)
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
