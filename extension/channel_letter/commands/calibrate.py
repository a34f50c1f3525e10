"""`channel-letter calibrate`: the whole procedure, one step of it, or readings given as flags."""

import argparse
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from ..base import lengths
from ..base.errors import Refusal
from ..base.files import write_atomically
from ..base.language import _
from ..board.script import checked_script
from ..calibration import entering
from ..calibration.drafts import is_shipped
from ..calibration.entering import Result
from ..calibration.making import note_test
from ..calibration.progress import Progress, as_typed, in_words, when
from ..calibration.readings.arc_results import side_sign
from ..calibration.readings.arc_table import TableChoices, read_arc_table
from ..calibration.readings.report import DIRECTIONS
from ..calibration.step import Step
from ..calibration.step_io import StepInput
from ..calibration.steps import ARCS, STEPS, step_for, steps_for
from ..machine.limits import check_stock
from ..machine.profile import load_any_machine, load_machine
from ..shop.profiles import list_machines, list_stocks, load_stock, user_folder
from ..shop.text import read_text
from ..terminal.calibration.guide import Guide, say
from ..terminal.terminal import connected


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _add_common(parser)
    parser.set_defaults(machine=None, stock=None, port=None, units=None, yes=False, gcode=None)
    parser.set_defaults(again=False, correct=None, remove_reading=None, restore_reading=None)
    parser.epilog = _("With no STEP it takes you through them all. A step given its readings as flags asks nothing.")
    steps = parser.add_subparsers(dest="step", metavar="STEP")
    for step in STEPS.values():
        command = steps.add_parser(step.key, help=_(step.title), description=_(step.purpose))
        _add_common(command)
        for field in step.all_fields:
            choices = tuple(DIRECTIONS) if field.key == "side" else None
            command.add_argument(f"--{field.key.replace('_', '-')}", choices=choices, help=_(field.label))
        if step.trial:
            text = _("write the test's program for another sender, and move nothing")
            command.add_argument("--gcode", type=Path, metavar="FILE", help=text)
        meaning = command.add_mutually_exclusive_group()
        if step.changes == "machine" or step.series:
            text = _("the test was made again by other means: apply even the same reading")
            meaning.add_argument("--again", action="store_true", help=text)
        for flag, text in (
            ("--correct", _("correct the reading with that number")),
            ("--remove-reading", _("remove the reading with that number")),
            ("--restore-reading", _("put back the reading with that number")),
        ):
            meaning.add_argument(flag, type=int, metavar="N", help=text)
        if step is ARCS:
            source = command.add_mutually_exclusive_group()
            source.add_argument("--csv", type=Path, metavar="FILE", help=_("take the arcs from a table"))
            source.add_argument("--remove", action="store_true", help=_("remove the arc at --side and --pin"))
            command.add_argument(
                "--from-touch", action="store_true", help=_("the table's angles count from first touch")
            )
    _add_common(steps.add_parser("show", help=_("show a coil's curve and its errors")))
    _add_common(steps.add_parser("readings", help=_("list the readings by their numbers, and the steps that are left")))
    steps.add_parser("profiles", help=_("list the machines and stocks, and say where your own are kept"))


def _add_common(parser: argparse.ArgumentParser) -> None:
    unset = argparse.SUPPRESS  # so that they may stand before or after the step
    parser.add_argument("--port", default=unset, help=_("the machine's serial port; without it nothing moves"))
    parser.add_argument("--machine", default=unset, metavar="NAME|FILE", help=_("the machine's profile"))
    parser.add_argument("--stock", default=unset, metavar="NAME|FILE", help=_("the coil's profile"))
    parser.add_argument("--units", default=unset, choices=("mm", "cm", "in"), help=_("of lengths typed without a unit"))
    parser.add_argument("--yes", default=unset, action="store_true", help=_("save doubtful readings given as flags"))


def run(arguments: argparse.Namespace) -> int:
    if arguments.step == "profiles":
        _list_profiles()
        return 0
    if arguments.machine and not load_any_machine(arguments.machine).has("feed"):
        message = _('The machine "{machine}" is for work by hand, so it has nothing to calibrate.')
        raise Refusal(message.format(machine=arguments.machine))
    machine, stock = load_machine(arguments.machine), load_stock(arguments.stock)
    if arguments.step == "readings":
        _list_readings(Progress(machine, stock))
        return 0
    if arguments.step == "show":
        step_for(machine, ARCS.key)
    step = step_for(machine, arguments.step) if arguments.step in STEPS else None
    result = None
    if step:
        # A number alone in a flag is mm in every shop, so that a script means the same everywhere.
        given = step.make_input(machine, stock, _entries(step, arguments), arguments.units or "mm")
        if arguments.gcode:
            _write_trial(step, given, arguments.gcode)
            return 0
        result = _from_flags(step, given, arguments)
    uses_board = arguments.port and arguments.step != "show"
    with connected(arguments.port, machine) if uses_board else nullcontext() as terminal:
        guide = Guide(machine, stock, arguments.units or lengths.unit(), terminal)
        if step and result:
            for sentence in (result.summary, *result.warnings):
                say(sentence)
            guide.save(result, step)
        elif arguments.step != "show":
            _converse(guide, step)
    if arguments.step == "show" or (result and step is ARCS):
        for direction in DIRECTIONS:
            guide.show_curve(direction)
    return 0


def _converse(guide: Guide, step: Step | None) -> None:
    if not guide.terminal:
        say(_("Without --port the machine will not move. A step's --gcode writes its test for another sender."))
    if step:
        guide.take(step)
        return
    for each in steps_for(guide.machine).values():
        if each.changes != "coil" or not is_shipped(guide.stock):
            guide.take(each, optional=True)
    if not is_shipped(guide.stock):
        print()
        say(Progress(guide.machine, guide.stock).verdict())


def _write_trial(step: Step, given: StepInput, file: Path) -> None:
    assert step.trial
    entering.list_for(step, given.machine, given.stock)  # which refuses a coil that cannot take the step
    check_stock(given.machine, given.stock)
    if step.series and not given.has("pin"):
        angle = step.series.next_angle(given.machine, given.stock, side_sign(given))
        if angle is None:
            raise Refusal(_("This side has enough pieces. For another, give its angle with --pin."))
        given = replace(given, entries={**given.entries, "pin": f"{angle:g}"})
    trial = step.trial(given)
    checked_script(trial.gcode, _("Test program"), given.machine, given.stock)
    write_atomically(file, trial.gcode)
    note_test(step, given, trial.note)
    say(_("Wrote {file}. Run it with the strip's end at the cutter, at X = 0.").format(file=file))
    if step.series:
        say(_("Give its readings with {flags}.").format(flags="--side {side} --pin {pin}".format(**given.entries)))


def _entries(step: Step, arguments: argparse.Namespace) -> dict[str, str]:
    given = {field.key: getattr(arguments, field.key) for field in step.all_fields}
    if (position := given.get("position")) and position.strip()[-1:].isdigit():
        given["position"] = f"{position} mm"  # as a board reports it, whatever the tape is marked in
    return {key: text for key, text in given.items() if text is not None}


def _from_flags(step: Step, given: StepInput, arguments: argparse.Namespace) -> Result | None:
    if step is ARCS and arguments.csv:
        choices = TableChoices(arguments.side, given.units, arguments.from_touch)
        arcs = read_arc_table(read_text(arguments.csv), str(arguments.csv), given.machine, given.stock, choices)
        result = entering.table_of_arcs(given, arcs)
    elif step is ARCS and arguments.from_touch:
        raise Refusal(_("--from-touch is for a table given with --csv. Count --pin from A = 0."))
    elif step is ARCS and arguments.remove:
        result = entering.without_arc(given)
    elif (number := arguments.remove_reading) is not None:
        result = entering.remove(entering.list_for(step, given.machine, given.stock), number, given)
    elif (number := arguments.restore_reading) is not None:
        result = entering.restore(entering.list_for(step, given.machine, given.stock), number, given)
    elif (number := arguments.correct) is not None:
        old = entering.numbered(entering.list_for(step, given.machine, given.stock), number, step)
        kept = {field.key: as_typed(field, old) for field in step.all_fields}
        entries = kept | _entries(step, arguments)
        result = entering.enter(step, step.make_input(given.machine, given.stock, entries, given.units), number)
    elif _entries(step, arguments):
        result = entering.enter(step, given, "new" if arguments.again else "guess")
    else:
        return None
    if result.warnings and not arguments.yes:
        advice = _("Nothing was saved. Correct the readings, or add --yes to save them as they are.")
        raise Refusal("\n".join([*result.warnings, advice]))
    return result


def _list_readings(progress: Progress) -> None:
    for step in steps_for(progress.machine).values():
        state = progress.present(step) if progress.is_done(step) else _("not measured")
        print(f"{step.key}: {_(step.title)}: {state}")
        for reading in progress.readings(step):
            removed = f" [{_('removed')}]" * reading.is_removed
            print(f"{reading.number:5}  {when(reading):16}  {in_words(reading)}{removed}")
    say(_("Give a step --correct N with its readings, --remove-reading N or --restore-reading N."))


def _list_profiles() -> None:
    for title, names, load in (
        (_("Machines"), list_machines(), load_any_machine),
        (_("Stocks"), list_stocks(), load_stock),
    ):
        print(title)
        for name in names:
            try:
                profile = load(name)
            except Refusal as refusal:
                print(f"  {name:24} {refusal}")
                continue
            notes = ["".join(filter(str.isprintable, profile.description))]
            notes += [] if is_shipped(profile) else [_("your own")]
            notes += [_("estimated")] if getattr(profile, "estimated", False) else []
            print(f"  {name:24} {'; '.join(filter(None, notes))}")
    print(_("Your own are kept in {folder}, under machines and stock.").format(folder=user_folder()))
