"""`channel-letter flash`"""

import argparse
from pathlib import Path

from ..base.errors import Refusal
from ..base.language import _
from ..board.board import Board
from ..board.flash import flash, shipped_firmware
from ..board.ports import SerialPort, find_ports, no_ports_advice
from ..operating.words import connected_in_words


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", help=_("the board's serial port, such as /dev/ttyACM0 or COM3"))
    parser.add_argument("--hex", type=Path, metavar="FILE", help=_("firmware to write instead of the shipped one"))
    parser.add_argument("--avrdude", metavar="FILE", help=_("the avrdude to use"))


def run(arguments: argparse.Namespace) -> int:
    if not arguments.port:  # never guessed: another Mega, such as a 3D printer's, would lose its firmware
        listed = [f"  {each.port}  {each.description}".rstrip() for each in find_ports()]
        raise Refusal(
            "\n".join([_("Name the board's port. It is one of these:"), *listed]) if listed else no_ports_advice()
        )
    firmware = arguments.hex or shipped_firmware()
    print(_("Writing {file} to {port}. Keep the motors' power off.").format(file=firmware.name, port=arguments.port))
    flash(arguments.port, firmware, arguments.avrdude)
    print(_("The firmware is written and verified."), flush=True)
    if not arguments.hex:
        board = Board(SerialPort(arguments.port))
        board.close()
        print(connected_in_words(arguments.port, board.is_ours))
    return 0
