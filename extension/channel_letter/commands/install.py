"""`channel-letter install`: put the extension into Inkscape."""

import argparse
from contextlib import suppress
from pathlib import Path

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import _
from ..console.launch import running_console
from ..installation.copies import copies_in, set_aside
from ..installation.installing import extensions_folders, install
from ..installation.layout import FOLDER


def add_arguments(parser: argparse.ArgumentParser) -> None:
    summary = _('the "User extensions" folder in Inkscape\'s preferences (default: found by itself)')
    parser.add_argument("--folder", type=Path, help=summary)


def run(arguments: argparse.Namespace) -> int:
    with suppress(Refusal):
        if running_console():
            print(_("The console is open, and runs the version that it started with. Close its page between two jobs."))
    folders = [arguments.folder.expanduser().absolute()] if arguments.folder else extensions_folders()
    for folder in folders:
        print(_("Installed in {folder}.").format(folder=install(folder)))
    for folder in folders:  # last, since one of them may be the copy that is running
        for copy in reversed(copies_in(folder)):
            if copy != folder / FOLDER:
                print(set_aside(copy, folder))
    print(_("Restart Inkscape, select the letters, and pick Extensions > Channel Letter > Bend."))
    if lengths.unit() == "mm":
        print(_("To work in inches, pick Extensions > Channel Letter > Units."))
    return 0
