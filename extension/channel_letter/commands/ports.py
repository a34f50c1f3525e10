"""`channel-letter ports`"""

import argparse
import json
from dataclasses import asdict

from ..base.language import _
from ..board.ports import find_ports, no_ports_advice
from ..terminal.screen import for_terminal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help=_("print the list as JSON"))


def run(arguments: argparse.Namespace) -> int:
    found = find_ports()
    if arguments.json:
        print(json.dumps({"ports": [asdict(each) for each in found]}))
    elif not found:
        print(no_ports_advice())
    else:
        width = max(len(each.port) for each in found)
        for each in found:
            hint = _("(probably the bender)") if each.likely else ""
            print(for_terminal(f"{each.port:{width}}  {each.description}  {hint}".rstrip()))
    return 0
