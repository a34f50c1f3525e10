"""Where the strip's end is, and what has been done to the metal behind it."""

from dataclasses import dataclass, replace
from typing import Literal

from ..board.script import Script
from ..machine.machine import Machine
from ..machine.operations import Fold, Groove, Roll
from ..program.gcode.header import read_cut_comment

NEAR_MM = 10.0  # an end this close to the cutter is the operator's to judge
_SLACK_MM = 0.05

State = Literal["unknown", "short", "clean", "scored", "spoilt", "suspect"]
StripStep = Literal["find", "fetch", "inspect", "trim", "snap", "return", "confirm", "square", "start"]
_STEPS: dict[State, StripStep] = {
    "unknown": "find",
    "short": "fetch",
    "suspect": "inspect",
    "scored": "snap",
    "spoilt": "trim",
}


@dataclass(frozen=True)
class StripEnd:
    """All that lies behind one place on the strip is untouched. The state says what that place is.

    unknown  nothing is known
    short    the strip has just gone in, or the sensors lost it: it may not reach the cutter
    clean    its end
    scored   a parting score at the head or beyond, with a piece that may still hang on it
    spoilt   the last notch or curl
    suspect  that too, unless the strip was moved or changed while the sensors could not see it
    """

    state: State = "unknown"
    past_mm: float = 0.0  # how far past the cutter that place stands
    exact: bool = False  # to the step: the feed has kept its power and its count ever since
    sensed_mm: float | None = None  # fed since Load saw the end reach the sensors, until it is zeroed or cut
    zeroed_at_mm: float | None = None  # that feed when it was zeroed, until it is cut: a second Zero corrects it

    @property
    def reach_mm(self) -> float | None:
        """How far past the cutter there is known to be metal."""
        return None if self.state in ("unknown", "short", "suspect") else self.past_mm

    @property
    def zeroed(self) -> bool:
        return self.state == "clean" and self.exact

    @property
    def is_off_zero(self) -> bool:
        return self.zeroed and abs(self.past_mm) > _SLACK_MM

    @property
    def from_sensors_mm(self) -> float | None:
        """How far the end has come since the sensors saw it, if it is still the end that they saw."""
        return self.sensed_mm if self.zeroed_at_mm is None else self.zeroed_at_mm + self.past_mm

    @property
    def next_step(self) -> StripStep:
        if self.state != "clean":
            return _STEPS[self.state]
        if self.exact:
            return "start"
        if self.sensed_mm is not None:
            return "square"
        return "confirm" if abs(self.past_mm) <= NEAR_MM else "return"

    def fed(self, mm: float) -> "StripEnd":
        sensed_mm = None if self.sensed_mm is None else self.sensed_mm + mm
        past_mm = 0.0 if self.state in ("unknown", "short") else self.past_mm + mm
        return replace(self, past_mm=past_mm, sensed_mm=sensed_mm)

    def unseen(self) -> "StripEnd":
        """After the sensors have lost the strip. They cannot tell dirt from a strip that was pulled out."""
        return StripEnd("suspect", self.past_mm) if self.state in ("scored", "spoilt", "suspect") else StripEnd("short")

    def lost(self, least_mm: float = 0.0) -> "StripEnd":
        """After a feed that no one followed, of that much or more."""
        if self.state in ("scored", "spoilt", "suspect"):
            return StripEnd("suspect" if self.state == "suspect" else "spoilt", self.past_mm + least_mm)
        return StripEnd("short" if self.state == "short" or self.past_mm + least_mm < -_SLACK_MM else "unknown")

    def worked(self, past_mm: float, parted: bool = False) -> "StripEnd":
        """After a cut or a curl there. One beyond the end has met no metal."""
        if self.reach_mm is not None and past_mm > self.past_mm - _SLACK_MM:
            return self
        return StripEnd("scored" if parted else "spoilt", past_mm, exact=True)


def _notches_x(script: Script) -> set[float]:
    lines = (line for line in script.run.lines if (told := read_cut_comment(line.comment)) and told[1])
    return {operation.x for line in lines for operation in line.operations if isinstance(operation, Groove)}


def after_run(before: StripEnd, script: Script, done: int, from_x: float, fed_mm: float, machine: Machine) -> StripEnd:
    """`done` blocks are known to have run. Those that follow count too, as far as the feed got."""
    strip = before.fed(fed_mm)
    if any(line.shifts_feed for line in script.run.lines):
        return strip.worked(0.0)  # its feed cannot be followed, so it may have cut anywhere
    now_x, x, to_head = from_x + fed_mm, from_x, machine.cutter_to_bender_mm
    least_score_mm = machine.cutter.as_folded(script.stock).score_depth_mm - 0.01 - machine.cutter.depth_step_mm / 2
    notches = _notches_x(script)  # a screw or a pen makes them as deep as a score
    for index, block in enumerate(script.blocks):
        if index >= done and (block.pauses or x > now_x + _SLACK_MM):
            break
        x = x if block.feed_mm is None else block.feed_mm
        for operation in block.operations:
            if isinstance(operation, Groove):
                is_parted = operation.depth_mm > least_score_mm and now_x - x > to_head - _SLACK_MM
                strip = strip.worked(now_x - x, is_parted and operation.x not in notches)
            elif isinstance(operation, Roll | Fold):
                strip = strip.worked(now_x - (x if index < done else min(x, now_x)) + to_head)
    return strip
