"""Running G-code as the controller would, in whole steps, and noting what it does to the strip."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from ...base.errors import Refusal
from ...base.language import N_, _
from ...forming.metal import groove_width
from ...shop.machine import CLEAR_DEPTH_MM, Machine
from ...shop.stock import Stock
from ..plan import Pin
from .blocks import Block, parse_block, split_comment
from .clock import Clock

_AXES = "XYZA"
_WORDS = frozenset("XYZAFSNPLQT")
_NO_EFFECT = frozenset(["G17", "G40", "G49", "G54", "G80", "G91.1", "G94", "M1", "M9"])
_NOTHING = Block((), {})
_MOST_FAULTS = 20


class Stroke(NamedTuple):
    line: int
    x: float
    depth_mm: float
    is_whole: bool  # over all the strip's height, at one depth
    comment: str


class Pause(NamedTuple):
    line: int
    x: float
    pins: int  # how many corners of the pins' path come before it
    comment: str


@dataclass
class Trace:
    strokes: list[Stroke] = field(default_factory=list)
    pins: list[Pin] = field(default_factory=lambda: [Pin(0.0, 0.0)])  # after each move of X or A
    furthest_pins: dict[bool, tuple[float, int]] = field(default_factory=dict)  # each way while feeding, and its line
    punches_x: list[float] = field(default_factory=list)
    pauses: list[Pause] = field(default_factory=list)
    reversals: list[int] = field(default_factory=list)  # lines that feed backward
    line_seconds: list[float] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def fault(self, message: str, **fields: object) -> None:
        if len(self.faults) < _MOST_FAULTS:
            self.faults.append(_(message).format(**fields))


def trace_program(text: str, machine: Machine, stock: Stock, look_ahead: bool = True) -> Trace:
    controller = _Controller(machine, stock)
    for controller.line, line in enumerate(text.splitlines(), 1):
        code, comment = split_comment(line)
        block = parse_block(code) if code else _NOTHING
        if block is None:
            raise controller.unreadable(code)
        if block.codes or block.values:
            controller.execute(block, code, comment)
    controller.trace.line_seconds = controller.clock.line_seconds(controller.line, look_ahead)
    return controller.trace


class _Controller:
    def __init__(self, machine: Machine, stock: Stock) -> None:
        self.machine, self.stock = machine, stock
        self.axes = list(machine.axes.values())
        self.trace = Trace()
        self.line = 0
        self.at = [0.0, CLEAR_DEPTH_MM, 0.0, 0.0]
        self.origin = [0.0] * 4
        self.motion = ""
        self.mm_per_unit, self.is_relative, self.feed_per_minute = 1.0, False, 0.0
        self.rpm, self.is_spinning = 0.0, False
        self.is_punching = self.has_ended = False
        self.clock = Clock(machine)

    def unreadable(self, code: str) -> Refusal:
        message = _('Line {line}: "{code}" is not G-code that the bender takes. Correct it, or bend the drawing again.')
        return Refusal(message.format(line=self.line, code=ascii(code.strip()[:40])[1:-1]))

    def execute(self, block: Block, code: str, comment: str) -> None:
        values = block.values
        if not _WORDS.issuperset(values) or values.get("F", 1) <= 0:
            raise self.unreadable(code)
        if self.has_ended:
            self._fault(N_("Line {line} comes after the end of the program. Remove it."))
        self.feed_per_minute = values.get("F", self.feed_per_minute)
        if "S" in values:
            self.rpm = values["S"]
            self.clock.wait(self.line)
        moves = "X" in values or "Y" in values or "Z" in values or "A" in values
        for word in block.codes:
            if word in ("G0", "G1"):
                self.motion = word
            elif word == "G92":
                self._set_origin(values)
                moves = False
            elif word not in _NO_EFFECT and not self._switch(word, values):
                raise self.unreadable(code)
        if moves:
            if not self.motion or (self.motion == "G1" and not self.feed_per_minute):
                raise self.unreadable(code)
            self._move(self._target(values), comment)
        if "M0" in block.codes:
            self.trace.pauses.append(Pause(self.line, self.at[0], len(self.trace.pins), comment))
        if "M2" in block.codes or "M30" in block.codes:
            self.has_ended, self.is_spinning = True, False

    def _switch(self, word: str, values: dict[str, float]) -> bool:
        punch = self.machine.punch
        if word in ("G20", "G21"):
            self.mm_per_unit = 25.4 if word == "G20" else 1.0
        elif word in ("G90", "G91"):
            self.is_relative = word == "G91"
        elif word == "G4" and values.get("P", -1) >= 0:
            self.clock.wait(self.line, values["P"])
        elif word in ("M3", "M5"):
            self.clock.wait(self.line, spins_up=word == "M3" and not self.is_spinning)
            self.is_spinning = word == "M3"
        elif word in ("M64", "M65") and "P" in values:
            self.clock.wait(self.line)
            if punch and values["P"] == punch.output:
                self.is_punching = word == "M64"
                self.clock.wait(self.line, punch.stroke_s / 2)
                self.trace.punches_x += [self.at[0]] * self.is_punching
        else:
            self.clock.wait(self.line)
            return word in ("M0", "M2", "M30", "M66")
        return True

    def _scale(self, axis: str) -> float:
        return 1.0 if axis == "A" else self.mm_per_unit

    def _set_origin(self, values: dict[str, float]) -> None:
        for index, axis in enumerate(_AXES):
            if axis in values:
                self.origin[index] = self.at[index] - values[axis] * self._scale(axis)

    def _target(self, values: dict[str, float]) -> list[float]:
        target = self.at.copy()
        for letter, value in values.items():
            index = _AXES.find(letter)
            if index >= 0:
                axis = self.axes[index]
                wanted = value * self._scale(letter) + (self.at if self.is_relative else self.origin)[index]
                target[index] = axis.on_step(wanted)
                if not axis.low - 1e-9 <= wanted <= axis.high + 1e-9:
                    message = N_("Line {line}: {axis}{value:g} is beyond the machine's travel, {low:g} to {high:g}.")
                    self._fault(message, axis=letter, value=wanted, low=axis.low, high=axis.high)
        return target

    def _move(self, target: list[float], comment: str) -> None:
        (x0, y0, z0, a0), (x1, y1, z1, a1) = self.at, target
        distances = (x1 - x0, y1 - y0, z1 - z0, a1 - a0)
        if (y0 > 0 or y1 > 0) and any(distances[:3]) and self._touches(y0, y1, z0, z1):
            self._cut(target, comment)
        if x1 != x0:
            if self.is_punching:
                self._fault(N_("Line {line} feeds the strip with the punch in it."))
            if x1 < x0:
                self.trace.reversals.append(self.line)
            for pin in (a0, a1):
                if abs(pin) > abs(self.trace.furthest_pins.get(pin > 0, (0.0, 0))[0]):
                    self.trace.furthest_pins[pin > 0] = pin, self.line
        if x1 != x0 or a1 != a0:
            self.trace.pins.append(Pin(x1, a1))
        needs_spindle = self.motion == "G1" and (z1 != z0 or y1 > y0) and self.is_spinning
        scale = self.mm_per_unit if any(distances[:3]) else 1.0
        feed = self.feed_per_minute * scale / 60 if self.motion == "G1" else math.inf
        self.clock.move(self.line, distances, feed, needs_spindle)
        self.at = target

    def _touches(self, y0: float, y1: float, z0: float, z1: float) -> bool:
        """Whether the cutter's cone meets the strip anywhere along the move."""
        if z0 != z1 and min(y0, y1) < 0:
            surfaces_at = z0 + (z1 - z0) * y0 / (y0 - y1)
            z0, z1 = (surfaces_at, z1) if y0 < 0 else (z0, surfaces_at)
        reach = min(groove_width(max(y0, y1), self.machine.cutter_angle_deg), self.machine.cutter_diameter_mm) / 2
        return max(z0, z1) > -reach and min(z0, z1) < self.stock.height_mm + reach

    def _cut(self, target: list[float], comment: str) -> None:
        (x0, y0, z0, _a0), (x1, y1, z1, _a1) = self.at, target
        if x1 != x0:
            self._fault(N_("Line {line} feeds the strip with the cutter in it. That would break the cutter."))
            return
        if z0 == z1 and y1 < y0:
            return
        if not self.is_spinning or self.rpm <= 0:
            self._fault(N_("Line {line} cuts with the spindle stopped. That would break the cutter."))
        if max(y0, y1) >= self.stock.thickness_mm:
            self._fault(N_("Line {line} cuts right through the strip, which would jam in the machine."))
        if z0 != z1:
            if self.motion == "G0":
                self._fault(N_("Line {line} cuts in a rapid move. Use G1."))
            is_whole = y0 == y1 and min(z0, z1) <= 0 and max(z0, z1) >= self.stock.height_mm
            self.trace.strokes.append(Stroke(self.line, x0, y1, is_whole, comment))

    def _fault(self, message: str, **fields: object) -> None:
        self.trace.fault(message, line=self.line, **fields)
