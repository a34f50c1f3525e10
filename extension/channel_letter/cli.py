"""The `channel-letter` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from . import __version__
from .base.errors import Refusal
from .base.language import N_, _

# Each is a module in commands/ with `add_arguments(parser)` and `run(arguments) -> int`.
COMMANDS = {
    "bend": N_("turn a drawing into G-code"),
    "check": N_("form a program on the virtual bender, and report"),
    "send": N_("run a program on the machine"),
    "console": N_("open the operator's console in the browser"),
    "calibrate": N_("measure the machine and a coil"),
    "units": N_("work in millimetres or in inches"),
    "ports": N_("list the serial ports"),
    "flash": N_("put the firmware on an Arduino Mega 2560"),
    "install": N_("put the extension into Inkscape"),
}


def main(argv: Sequence[str] | None = None) -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are small: threads only get in the way
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:  # closed by a script, or under pythonw
            setattr(sys, stream, io.StringIO())
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name may hold letters that the terminal lacks
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="channel-letter", description=_("Bend channel letters from drawings."))
    parser.add_argument("--version", action="version", version=f"channel-letter {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=_(summary), description=_(summary))
        if words[:1] == [name]:  # the others' imports would only slow the start
            module = import_module(f"{__package__}.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    try:
        return int(arguments.run(arguments))
    except Refusal as refusal:
        print(refusal, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
