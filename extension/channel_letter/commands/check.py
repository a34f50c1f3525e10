"""`channel-letter check`: form a program on the virtual bender, and report."""

import argparse
import json
from pathlib import Path

from ..base.errors import Notice, Refusal
from ..base.language import _
from ..outputs.report import run_json, run_table
from ..program.bender.run import run_program
from ..program.gcode.header import profiles_for
from ..program.gcode.text import read_program
from .arguments import add_profiles, print_notices


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("program", type=Path, metavar="PROGRAM.gcode")
    add_profiles(parser)
    parser.add_argument("--json", action="store_true", help=_("print one JSON object instead of the table"))


def run(arguments: argparse.Namespace) -> int:
    text = read_program(arguments.program)
    try:
        machine, stock, notices = profiles_for(text, arguments.machine, arguments.stock)
        result = run_program(text, machine, stock)
    except Refusal as refusal:
        raise Refusal(f"{arguments.program}: {refusal}") from refusal
    if result.faults:
        warnings = [notice.text for notice in notices if not notice.routine]
        raise Refusal("\n".join(f"{arguments.program}: {text}" for text in (*warnings, *result.faults)))
    if not result.seconds:
        message = _("{file} moves nothing. Give a program that channel-letter bend wrote.")
        raise Refusal(message.format(file=arguments.program))
    if not result.pieces:
        message = _("This program does not say which pieces it makes, so only its moves were checked.")
        notices = (*notices, Notice(message))
    if arguments.json:
        print(json.dumps(run_json(result, [notice.text for notice in notices])))
        return 0
    print(run_table(result))
    print_notices(notices)
    return 0
