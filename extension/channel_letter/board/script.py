"""A checked program, as the lines that go on the wire."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..base.errors import Refusal
from ..base.language import _
from ..machine.axes import BOARD_LETTERS, Position
from ..machine.machine import Machine
from ..machine.operations import Operation, Pause
from ..program.bender.formed import Run
from ..program.bender.run import run_program
from ..program.gcode.text import without_pause
from ..shop.stock import Stock

LONGEST = 79  # what Grbl's line buffer holds
SHOWN_FAULTS = 5


@dataclass(frozen=True, slots=True)
class Block:
    """A line as it is sent. The reader takes only letters and numbers, so no byte can be a real-time command."""

    text: str
    line: int  # in the file, from 1
    target: tuple[float | None, ...]  # work coordinates, in the board's order; None where the program has not said
    feed_mm: float | None  # the feed's part of that
    seconds: float  # machine time at its end
    moves: bool = False
    at_feed: bool = False  # the feed override acts on it
    operations: tuple[Operation, ...] = ()
    pauses: bool = False
    has_finger_up: bool = False  # after it


@dataclass(frozen=True)
class Script:
    blocks: tuple[Block, ...]
    run: Run
    stock: Stock  # the one that it was checked for


def checked_script(text: str, name: str, machine: Machine, stock: Stock, look_ahead: bool = True) -> Script:
    """Refuses a program that fails on the virtual bender: beyond the travel, say, or feeding against the cutter."""
    try:
        run = run_program(text, machine, stock, look_ahead=look_ahead)
    except Refusal as refusal:
        raise Refusal(f"{name}: {refusal}") from refusal
    if run.faults:
        lead = _("{file} is not safe on the machine “{machine}”. Bend the drawing again, or correct the program.")
        raise Refusal("\n".join([lead.format(file=name, machine=machine.name), *run.faults[:SHOWN_FAULTS]]))
    blocks = tuple(_blocks(run, name, machine))
    if not blocks:
        raise Refusal(_("{file} holds no G-code. Choose a file that Bend wrote.").format(file=name))
    return Script(blocks, run, stock)


def _blocks(run: Run, name: str, machine: Machine) -> Iterator[Block]:
    jobs = {letter: Position._fields.index(axis.job) for letter, axis in machine.axes.items()}
    fingers = {output.number for output in machine.outputs if not output.may_restart}
    for line in run.lines:
        if len(line.words) > LONGEST:
            message = _("{file}, line {line}: this is not G-code that the board takes, or it is too long. Correct it.")
            raise Refusal(message.format(file=name, line=line.number))
        target = tuple(line.target[jobs[letter]] if letter in jobs else None for letter in BOARD_LETTERS)
        place = line.number, target, line.target[0], run.line_seconds[line.number - 1]
        done = tuple(operation for operation in line.operations if not isinstance(operation, Pause))
        # A pause goes on a line of its own, so that it can wait until all before it is known to be done.
        pauses = done != line.operations
        if words := without_pause(line.words) if pauses else line.words:
            yield Block(words, *place, line.moves, line.at_feed, done, has_finger_up=bool(line.outputs & fingers))
        if pauses:
            yield Block("M0", *place, pauses=True)
