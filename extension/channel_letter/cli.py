"""The `channel-letter` command."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from typing import Any, TextIO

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
    "machine": N_("choose the shop's machine, or work by hand"),
    "shop": N_("give the shop's name and logo"),
    "units": N_("work in millimetres or in inches"),
    "ports": N_("list the serial ports"),
    "flash": N_("put the firmware on an Arduino Mega 2560"),
    "install": N_("put the extension into Inkscape"),
}


def main(argv: Sequence[str] | None = None) -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are small: threads only get in the way
    # A job makes many small objects and few cycles. Looking for those as often as usual takes a tenth of its time.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name may hold letters that the terminal lacks
    with redirect_stdout(_Output(sys.stdout)) as output, redirect_stderr(_Output(sys.stderr)):
        try:
            return _run(list(sys.argv[1:] if argv is None else argv)) or int(output.is_lost())
        except SystemExit:  # --help, --version or wrong usage
            if output.is_lost():
                return 1
            raise
        finally:
            if output.is_lost():
                message = _("The command has ended, but what it printed is lost: {reason}. Send its output elsewhere.")
                print(message.format(reason=output.error and output.error.strerror), file=sys.stderr)


def _run(words: list[str]) -> int:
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


class _Output:
    """A standard stream that may be full or closed. That never breaks off a command: it may be writing firmware."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream or io.StringIO()  # None if closed by a script, or under pythonw
        self.error: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(self._stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def is_lost(self) -> bool:
        """A reader that has gone, as `head` does, wanted no more."""
        self.flush()
        return self.error is not None and not isinstance(self.error, BrokenPipeError)

    def _attempt(self, action: Callable[..., object], *arguments: str) -> None:
        try:
            action(*arguments)
        except OSError as error:
            self.error = error
            with suppress(OSError), open(os.devnull, "w") as nowhere:  # or Python fails again, flushing at its exit
                os.dup2(nowhere.fileno(), self._stream.fileno())
