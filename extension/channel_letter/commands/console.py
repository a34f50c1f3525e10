"""`channel-letter console`"""

import argparse
from pathlib import Path

from ..base.language import _
from ..board.interruptions import on_stop_signals
from ..console import launch
from ..console.service import Service


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("program", type=Path, nargs="?", metavar="PROGRAM.gcode")
    add("--port", help=_("the board's serial port, such as /dev/ttyACM0 or COM3"))
    add("--machine", metavar="NAME|FILE", help=_("the machine profile, if not the one that the program names"))
    add("--stock", metavar="NAME|FILE", help=_("the stock profile, if not the one that the program names"))
    add("--no-browser", action="store_true", help=_("only print the console's address"))


def run(arguments: argparse.Namespace) -> int:
    """Serves until Ctrl-C, or hands the program to the console that is already running."""
    service = Service.start()
    try:
        address = service.address if service else launch.wait_for_console()
        launch.hand_over(address, arguments.program, arguments.machine, arguments.stock, arguments.port)
        print(_("The console is at {address}").format(address=address), flush=True)
        if not arguments.no_browser:
            launch.open_browser(address)
        if service:
            with on_stop_signals(service.end):
                print(_("Ctrl-C stops the machine and ends the console."), flush=True)
                service.wait()
    finally:
        if service:
            service.close()
    return 0
