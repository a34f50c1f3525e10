"""A checked program, as the lines that go on the wire."""

import re
from dataclasses import dataclass

from ..base.errors import Refusal
from ..base.language import _
from ..program.bender.formed import Run
from ..program.bender.run import run_program
from ..program.gcode.blocks import strip_comments
from ..shop.machine import Machine
from ..shop.stock import Stock
from .status import AXES

LONGEST = 79  # what Grbl's line buffer holds
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)"
WORD = re.compile(rf"([A-Z])({NUMBER})", re.ASCII)
LINE = re.compile(rf"(?:[A-Z]{NUMBER})+", re.ASCII)  # so no byte of it can be a real-time command
SHOWN_FAULTS = 5

Target = tuple[float | None, ...]  # work coordinates; None where the program has not said


@dataclass(frozen=True, slots=True)
class Block:
    text: str
    line: int  # in the file, from 1
    target: Target
    seconds: float  # machine time at its end
    moves: bool
    at_feed: bool  # the feed override acts on it
    pauses: bool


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
    blocks = tuple(_blocks(text, name, run))
    if not blocks:
        raise Refusal(_("{file} holds no G-code. Choose a file that Bend wrote.").format(file=name))
    return Script(blocks, run, stock)


def _blocks(text: str, name: str, run: Run) -> list[Block]:
    blocks = []
    modes = _Modes()
    for number, (line, seconds) in enumerate(zip(text.splitlines(), run.line_seconds, strict=False), 1):
        bare = "".join(strip_comments(line).split()).upper()
        if bare in ("", "%"):
            continue
        if not LINE.fullmatch(bare) or len(bare) > LONGEST:
            message = _("{file}, line {line}: this is not G-code that the board takes, or it is too long. Correct it.")
            raise Refusal(message.format(file=name, line=number))
        words = [(letter, float(value)) for letter, value in WORD.findall(bare)]
        pauses = ("M", 0) in words
        # A pause goes on a line of its own, so that it can wait until all before it is known to be done.
        if rest := "".join(word[0] for word in WORD.finditer(bare) if (word[1], float(word[2])) != ("M", 0)):
            moves = modes.follow(words)
            blocks.append(Block(rest, number, modes.target, seconds, moves, moves and modes.at_feed, pauses=False))
        if pauses:
            blocks.append(Block("M0", number, modes.target, seconds, moves=False, at_feed=False, pauses=True))
    return blocks


class _Modes:
    """Enough of a controller to know where each line should leave the axes."""

    def __init__(self) -> None:
        self.target: Target = (None,) * len(AXES)
        self.at_feed = False
        self._relative = False
        self._inches = False

    def follow(self, words: list[tuple[str, float]]) -> bool:
        """Whether the line moves."""
        codes = {value for letter, value in words if letter == "G"}
        self.at_feed = 1 in codes or (self.at_feed and 0 not in codes)
        self._relative = 91 in codes or (self._relative and 90 not in codes)
        self._inches = 20 in codes or (self._inches and 21 not in codes)
        target = list(self.target)
        given = {AXES.index(letter): value for letter, value in words if letter in AXES}
        for axis, value in given.items():
            value *= 25.4 if self._inches and AXES[axis] != "A" else 1
            start = target[axis] if self._relative and 92 not in codes else 0
            target[axis] = None if start is None else start + value
        self.target = tuple(target)
        return bool(given) and 92 not in codes
