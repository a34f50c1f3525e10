"""`channel-letter units`: work in millimetres or in inches."""

import argparse

from ..base import lengths
from ..base.language import _
from ..installation.profile_lists import refresh_installed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("unit", nargs="?", choices=lengths.UNITS, help=_("without it, the shop's unit is printed"))


def run(arguments: argparse.Namespace) -> int:
    if arguments.unit:
        change(arguments.unit)
    else:
        print(lengths.unit())
    return 0


def change(unit: lengths.Unit) -> None:
    lengths.choose(unit)
    refresh_installed()
    print(_("Lengths are now in inches.") if unit == "in" else _("Lengths are now in millimetres."))
    print(_("Restart Inkscape, and check the lengths in its dialogs: they are remembered separately for each unit."))
