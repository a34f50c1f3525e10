"""`channel-letter machine`: choose the shop's machine once."""

import argparse

from ..base import preferences
from ..base.language import _
from ..base.text import printable
from ..machine.profile import load_any_machine
from ..shop.profiles import list_machines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    summary = _('a profile, such as "hand" for no bender; without it, the shop\'s machine is printed')
    parser.add_argument("machine", nargs="?", metavar="NAME|FILE", help=summary)


def run(arguments: argparse.Namespace) -> int:
    if arguments.machine:
        change(arguments.machine)
    else:
        print(printable(load_any_machine().name))
    return 0


def change(name_or_file: str) -> None:
    machine = load_any_machine(name_or_file)
    preferences.choose("machine", machine.name if machine.name in list_machines() else str(machine.file))
    print(_('The shop\'s machine is now "{machine}".').format(machine=printable(machine.name)))
