"""`channel-letter send`"""

import argparse
import re
import sys
from pathlib import Path

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import _
from ..board.interruptions import Stopped
from ..board.streaming import Pauses
from ..operating.words import clock_time
from ..operating.work import Work
from ..program.gcode.text import read_program
from ..terminal.screen import for_terminal
from ..terminal.strip_prompts import assume_strip_is_ready, position_strip
from ..terminal.terminal import Terminal, connected

INTERRUPTED = 130


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("program", type=Path, metavar="PROGRAM.gcode")
    add("--port", required=True, help=_("the board's serial port, such as /dev/ttyACM0 or COM3"))
    add("--yes", action="store_true", help=_("start without asking: the right coil's end is at the cutter"))
    add("--machine", metavar="NAME|FILE", help=_("the machine profile, if not the one that the program names"))
    add("--stock", metavar="NAME|FILE", help=_("the stock profile, if not the one that the program names"))
    add("--pieces", type=_pieces, metavar="LIST", help=_("make these whatever was made before: 2,5-7 or all"))
    add("--in-doubt", choices=("made", "remake"), help=_("what to do about a piece that may have been finished"))
    add("--settings", choices=("write", "keep"), help=_("what to do if the board's settings differ from the profile"))
    add("--no-pauses", action="store_true", help=_("do not wait for pieces to be taken off: for dry runs"))


def run(arguments: argparse.Namespace) -> int:
    file, pieces = arguments.program, arguments.pieces
    work = Work(file.name, read_program(file), arguments.machine, arguments.stock, pieces is None, file.parent)
    if pieces is not None:
        work.choose(pieces or list(work.pieces))
    elif not arguments.yes:  # a script gets the whole program that it names
        work.count_made_before()
    if arguments.in_doubt and work.journal.unconfirmed is not None:
        work.mark([work.journal.unconfirmed], made=arguments.in_doubt == "made")
    if arguments.yes and work.journal.unconfirmed is not None:
        advice = _("Add --in-doubt made, or --in-doubt remake.")
        raise Refusal(for_terminal(f"{work.unconfirmed_in_words()} {advice}"))
    if not work.journal.record.closed and _was_finished(work):
        return 0
    for notice in work.notices:
        print(for_terminal(notice), file=sys.stderr)
    try:
        with connected(arguments.port, work.machine) as terminal:
            _make(work, terminal, arguments)
    except Refusal as refusal:
        lines = [str(refusal)]
        if work.journal.begun and work.journal.left:
            advice = _(
                "Run the command again, without --pieces. The strip in the machine may be spoiled: trim it when asked, "
                "or, with --yes, first cut it off and bring the fresh end to the cutter."
            )
            lines += [work.carry_on_in_words(), advice]
        print(for_terminal("\n".join(lines)), file=sys.stderr)
        return INTERRUPTED if isinstance(refusal, Stopped) else 1
    return 0


def _make(work: Work, terminal: Terminal, arguments: argparse.Namespace) -> None:
    terminal.purpose, terminal.work = "job", work
    if work.journal.record.closed:
        _make_again(work, terminal, asking=terminal.keyboard.is_live and not arguments.yes)
    if (unconfirmed := work.journal.unconfirmed) is not None:
        terminal.say(work.unconfirmed_in_words())
        work.mark([unconfirmed], made=terminal.choose(_("1: it is whole. 2: make it again. q: quit."), "1", "2") == "1")
        if _was_finished(work):
            return
    if work.is_partly_done:
        terminal.say(work.carry_on_in_words())
    work.time_for(terminal.controls.firmware.looks_ahead)
    if work.job_mark:
        terminal.say(_("Job {mark}: its papers bear the same mark.").format(mark=work.job_mark))
    terminal.say(_("{file}: {time} of machine time.").format(file=work.name, time=clock_time(work.seconds_left)))
    terminal.prepare(arguments.yes, arguments.settings)
    if arguments.yes:
        assume_strip_is_ready(work, terminal)
    else:
        position_strip(terminal, work.stock)
    terminal.require("start", work.stock)
    # With no one to answer, the last pause would only keep a script waiting.
    unattended = arguments.yes and not terminal.keyboard.is_live
    pauses: Pauses = "none" if arguments.no_pauses else "not-last" if unattended else "all"
    if terminal.keyboard.is_live:
        terminal.say(_("Enter: hold. + or - and Enter: feed override. Ctrl-C: stop."))
    terminal.keys_while_running = True
    work.make(terminal.controls, pauses)
    terminal.close_bar()
    terminal.say(f"{_('Finished.')} {work.next_in_words()}".strip())
    if work.pieces and pauses != "all":
        scores = work.machine.cutter.scores
        parting = _("Snap off the last piece.") if scores else _("Cut off the last piece with snips.")
        message = parting + " " + _("Before the next job, bring the strip back {distance} to the cutter.")
        terminal.say(message.format(distance=lengths.length(work.machine.cutter_to_bender_mm, 0)))


def _make_again(work: Work, terminal: Terminal, asking: bool) -> None:
    """A job that is over is made anew, as a script expects. A person may rather want what was left out."""
    record = work.journal.record
    message = _("The last run of this program ended with {made} of {count} pieces made.")
    terminal.say(message.format(made=len(record.made), count=len(work.pieces)))
    prompt = _("1: make the whole sign again. 2: make the rest. q: quit.")
    if asking and record.skipped and terminal.choose(prompt, "1", "2") == "2":
        work.choose(sorted(record.skipped))
    else:
        work.begin_anew()
        terminal.say(_("The whole sign is made again now."))


def _was_finished(work: Work) -> bool:
    if work.finished:
        work.journal.close()
        print(_("Every piece was already made. Run the command again to make another sign."))
    return work.finished


def _pieces(text: str) -> list[int]:
    """The numbers in such as 2,5-7. Empty for all."""
    numbers: list[int] = []
    for part in [] if text == "all" else text.split(","):
        span = re.fullmatch(r" *(\d{1,5}) *(?:- *(\d{1,5}) *)?", part)
        if not span or int(span[2] or span[1]) < int(span[1]):
            raise argparse.ArgumentTypeError(_("give numbers such as 2,5-7, or all"))
        numbers += range(int(span[1]), int(span[2] or span[1]) + 1)
    return numbers
