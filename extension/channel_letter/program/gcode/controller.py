"""The one reader of G-code. It runs a program as a board would, in whole steps, and notes each line's operations."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from ...base.errors import Refusal
from ...base.language import N_, _
from ...machine.axes import Position
from ...machine.machine import Machine
from ...machine.operations import Feed, Groove, Operation, Pause, Roll
from ...machine.part import COOLANT, Move
from ...shop.stock import Stock
from .text import Words, parse_words, split_comment
from .timing import Clock

_NO_EFFECT = frozenset(["G17", "G40", "G49", "G54", "G80", "G91.1", "G94", "M1", "M9"])
_MOST_FAULTS = 20
_Kind = TypeVar("_Kind", bound=Operation)


class Line(NamedTuple):
    """A line that holds G-code, and what it does."""

    number: int  # in the file, from 1
    words: str  # in capitals, without spaces or comments
    comment: str
    target: tuple[float | None, ...]  # work coordinates, in the order of `Position`; None where no line has said
    moves: bool
    at_feed: bool  # the feed override acts on it
    shifts_feed: bool  # it counts the feed anew, or moves it from an unknown place
    operations: tuple[Operation, ...]
    outputs: frozenset[int]  # those that are on after it


@dataclass
class Trace:
    lines: list[Line] = field(default_factory=list)
    furthest_bends: dict[bool, tuple[float, int]] = field(default_factory=dict)  # each way while feeding, and its line
    reversals: list[int] = field(default_factory=list)  # lines that feed backward
    line_seconds: list[float] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def each(self, kind: type[_Kind]) -> Iterator[tuple[Line, _Kind]]:
        return ((line, done) for line in self.lines for done in line.operations if isinstance(done, kind))

    def strokes(self) -> list[tuple[Line, Groove]]:
        return [(line, groove) for line, groove in self.each(Groove) if groove.covers != "point"]

    def fault(self, message: str, **fields: object) -> None:
        if len(self.faults) < _MOST_FAULTS:
            self.faults.append(_(message).format(**fields))


def trace_program(text: str, machine: Machine, stock: Stock, look_ahead: bool = True) -> Trace:
    controller = _Controller(machine, stock)
    for controller.line, line in enumerate(text.splitlines(), 1):
        code, comment = split_comment(line)
        if not code:
            continue
        words = parse_words(code)
        if words is None:
            raise controller.unreadable(code)
        if words.codes or words.values:
            controller.execute(words, code, comment)
    controller.trace.line_seconds = controller.clock.line_seconds(controller.line, look_ahead)
    return controller.trace


class _Controller:
    def __init__(self, machine: Machine, stock: Stock) -> None:
        self.parts, self.stock = machine.parts, stock
        self.axes = {letter: (Position._fields.index(axis.job), axis) for letter, axis in machine.axes.items()}
        self.letters = frozenset([*self.axes, *"FSNPLQT"])
        self.trace = Trace()
        self.line = 0
        self.at = Position(**{job: at for part in self.parts for job, at in part.rest.items()})
        self.origin = [0.0] * len(self.at)
        self.said: list[float | None] = [None] * len(self.at)
        self.motion = ""
        self.mm_per_unit, self.is_relative, self.feed_per_minute = 1.0, False, 0.0
        self.rpm, self.is_spinning, self.has_ended = 0.0, False, False
        self.outputs = self.unconfirmed = frozenset[int]()
        self.sensors = {output.number: output.sensor for output in machine.outputs}
        self.waited_s: dict[int, float] = {}
        self.clock = Clock(machine)

    def unreadable(self, code: str) -> Refusal:
        message = _('Line {line}: "{code}" is not G-code that the bender takes. Correct it, or bend the drawing again.')
        return Refusal(message.format(line=self.line, code=ascii(code.strip()[:40])[1:-1]))

    def execute(self, words: Words, code: str, comment: str) -> None:
        text, codes, values = words
        if not self.letters.issuperset(values) or values.get("F", 1) <= 0:
            raise self.unreadable(code)
        if self.has_ended:
            self._fault(N_("Line {line} comes after the end of the program. Remove it."))
        self.feed_per_minute = values.get("F", self.feed_per_minute)
        if "S" in values:
            self.rpm = values["S"]
            self.clock.wait(self.line)
        done: list[Operation] = []
        for word in codes:
            if word in ("G0", "G1"):
                self.motion = word
            elif word in ("M64", "M65") and "P" in values:
                done += self._switch(int(values["P"]) if values["P"] in range(4) else -1, word == "M64", comment)
            elif word in ("M8", "M9") and COOLANT in self.sensors:
                done += self._switch(COOLANT, word == "M8", comment)
            elif word == "M66":
                self._await(values)
            elif word == "G4" and values.get("P", -1) >= 0:
                done += self._dwell(values["P"], comment)
            elif word not in _NO_EFFECT and not self._set(word, values):
                raise self.unreadable(code)
        moves = "G92" not in codes and not self.axes.keys().isdisjoint(values)
        shifts_feed = "G92" in codes
        if moves:
            if not self.motion or (self.motion == "G1" and not self.feed_per_minute):
                raise self.unreadable(code)
            start = self.at
            done += self._move(self._target(values), comment)
            shifts_feed = self.said[0] is None and self.at.feed != start.feed
        if "M0" in codes:
            done.append(Pause(self.at.feed))
        if "M2" in codes or "M30" in codes:
            self.has_ended, self.is_spinning = True, False
        at_feed = moves and self.motion == "G1"
        self.trace.lines.append(
            Line(self.line, text, comment, tuple(self.said), moves, at_feed, shifts_feed, tuple(done), self.outputs)
        )

    def _set(self, word: str, values: dict[str, float]) -> bool:
        """Carries out a word that moves nothing. False if it is not known."""
        if word in ("G20", "G21"):
            self.mm_per_unit = 25.4 if word == "G20" else 1.0
        elif word in ("G90", "G91"):
            self.is_relative = word == "G91"
        elif word == "G92":
            for letter in self.axes.keys() & values:
                index, _axis = self.axes[letter]
                self.said[index] = value = values[letter] * self._scale(letter)
                self.origin[index] = self.at[index] - value
        elif word in ("M3", "M5"):
            self.clock.wait(self.line, spins_up=word == "M3" and not self.is_spinning)
            self.is_spinning = word == "M3"
        else:
            self.clock.wait(self.line)
            return word in ("M0", "M2", "M30")
        return True

    def _dwell(self, seconds: float, comment: str) -> list[Operation]:
        self.clock.wait(self.line, seconds)
        self.waited_s = {output: before + seconds for output, before in self.waited_s.items()}
        return self._operations(self.at, None, comment, seconds)

    def _await(self, values: dict[str, float]) -> None:
        self.clock.wait(self.line)
        for output, sensor in self.sensors.items():
            if values.get("P", -1) == sensor and values.get("L") == (3 if output in self.outputs else 4):
                self.unconfirmed -= {output}

    def _switch(self, output: int, is_on: bool, comment: str) -> list[Operation]:
        if is_on != (output in self.outputs):
            self.unconfirmed |= {output}
            self.waited_s = {**self.waited_s, output: 0.0}
        self.outputs = self.outputs | {output} if is_on else self.outputs - {output}
        self.clock.wait(self.line, sum(part.switch_seconds(output) for part in self.parts))
        return self._operations(self.at, output, comment)

    def _scale(self, letter: str) -> float:
        """A board knows only A for an angle."""
        return 1.0 if letter == "A" else self.mm_per_unit

    def _target(self, values: dict[str, float]) -> Position:
        target, said = list(self.at), self.said
        for letter, value in values.items():
            if letter in self.axes:
                index, axis = self.axes[letter]
                value *= self._scale(letter)
                if self.is_relative:
                    wanted, before = self.at[index] + value, said[index]
                    said[index] = None if before is None else before + value
                else:
                    wanted, said[index] = self.origin[index] + value, value
                target[index] = axis.on_step(wanted)
                if not axis.low - 1e-9 <= wanted <= axis.high + 1e-9:
                    message = N_("Line {line}: {axis}{value:g} is beyond the machine's travel, {low:g} to {high:g}.")
                    self._fault(message, axis=letter, value=wanted, low=axis.low, high=axis.high)
        return Position._make(target)

    def _move(self, end: Position, comment: str) -> list[Operation]:
        start, done = self.at, self._operations(end, None, comment)
        distances = end[0] - start[0], end[1] - start[1], end[2] - start[2], end[3] - start[3]
        fed, inward, along, _turned = distances
        if fed:
            if not (done and isinstance(done[-1], Roll)):
                done.append(Feed(end.feed))
            if fed < 0:
                self.trace.reversals.append(self.line)
            for deg in (start.bend, end.bend):
                if deg and abs(deg) > abs(self.trace.furthest_bends.get(deg > 0, (0.0, 0))[0]):
                    self.trace.furthest_bends[deg > 0] = deg, self.line
        needs_spindle = self.motion == "G1" and (along != 0 or inward > 0) and self.is_spinning
        scale = self.mm_per_unit if fed or inward or along else 1.0
        speed = self.feed_per_minute * scale / 60 if self.motion == "G1" else math.inf
        self.clock.move(self.line, distances, speed, needs_spindle)
        self.at = end
        return done

    def _operations(
        self, end: Position, switched: int | None, comment: str, dwell_s: float | None = None
    ) -> list[Operation]:
        state = self.motion == "G0", self.is_spinning and self.rpm > 0, self.outputs
        move = Move(self.at, end, *state, switched, comment, self.waited_s, dwell_s, self.unconfirmed)
        return [done for part in self.parts if (done := part.read(move, self.stock, self._fault))]

    def _fault(self, message: str, **fields: object) -> None:
        self.trace.fault(message, line=self.line, **fields)
