"""The one writer of G-code. It puts operations in order along the feed, and the head and the cutter say their moves."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...machine.axes import Target
from ...machine.machine import Machine
from ...machine.operations import Bend, Groove, Pause, Punch, Roll
from ...machine.part import switch_words
from ...machine.plan import Plan
from ...shop.stock import Stock
from .header import cut_comment, header_lines, pause_comment

# At one place on the feed, in this order.
_BEND, _GROOVE, _PUNCH, _PAUSE, _NEXT_PIECE = range(5)


class _Event(NamedTuple):
    step: int  # of the feed
    rank: int
    piece: int
    operation: Groove | Bend | Punch | Pause


def write_plans(plans: Sequence[Plan], machine: Machine, stock: Stock, version: int | None = None) -> str:
    """A machine that an earlier release knows gets the format that it reads."""
    version = version or max(machine.version, 2)
    head, cutter, events = machine.head, machine.cutter, _events(plans, machine)
    out = _Writer(machine)
    out.rapid(cutter.rest)
    out.rapid({**cutter.parked, **head.rest})
    for event, upcoming, bend in zip(events, _next_grooves(events), _bends_on_arrival(events, machine), strict=True):
        x, operation = event.step / machine.feed.steps_per_unit, event.operation
        if x != out.at["feed"]:
            on_the_way = cutter.write_approach(upcoming, x - out.at["feed"], out, stock)
            out.move({"feed": x, **on_the_way, **bend}, machine.feed.top_speed)
        if isinstance(operation, Bend):
            head.write(operation, out, stock)
        elif isinstance(operation, Groove):
            cutter.write(operation, cut_comment(event.piece, operation), out, stock)
        elif isinstance(operation, Pause):
            head.write_rest(out)
            cutter.write_rest(out, is_last=not upcoming)
            out.lines.append(f"M0 {pause_comment(event.piece)}")
        elif machine.punch:
            machine.punch.write(out)
    return "\n".join([*header_lines(plans, machine, stock, version), *out.lines, "M30", ""])


def write_test(depths_mm: Mapping[float, float], path: Sequence[Bend], machine: Machine, stock: Stock) -> str:
    """A calibration program, with no header and no pause. It follows `path`, and cuts each depth at its feed."""
    out, cutter = _Writer(machine), machine.cutter

    def go(to: Bend) -> None:
        out.move({"feed": to.x, "bend": to.deg} if machine.has("bend") else {"feed": to.x}, machine.feed.top_speed)

    out.rapid(machine.head.rest)
    if depths_mm:
        out.rapid(cutter.rest)
        out.rapid(cutter.parked)
    waiting = sorted(depths_mm)
    last: Bend = Roll(0.0, 0.0)
    for roll in path:
        while waiting and waiting[0] <= roll.x:
            x = waiting.pop(0)
            go(Roll(x, last.deg + (roll.deg - last.deg) * (x - last.x) / (roll.x - last.x)))
            groove = Groove(x, depths_mm[x], len(depths_mm) - len(waiting) if waiting else 0)
            cutter.write(groove, cut_comment(1, groove), out, stock)
            if not waiting:
                cutter.write_rest(out, is_last=True)
        go(last := roll)
        if not isinstance(roll, Roll):
            machine.head.write(roll, out, stock)
    return "\n".join([*out.lines, "M30", ""])


def _events(plans: Sequence[Plan], machine: Machine) -> list[_Event]:
    steps = machine.feed.steps
    events, origin, lead = [], 0, steps(machine.cutter_to_bender_mm)
    for plan in plans:
        piece = plan.label.number
        events += [_Event(origin + steps(cut.x), _GROOVE, piece, cut) for cut in plan.cuts]
        events += [_Event(origin + steps(punch.x), _PUNCH, piece, punch) for punch in plan.punches]
        for bend in plan.path:
            events.append(_Event(origin + steps(bend.x), _NEXT_PIECE if steps(bend.x) == lead else _BEND, piece, bend))
        origin += steps(plan.length_mm)
        events.append(_Event(origin + lead, _PAUSE, piece, Pause(plan.length_mm + machine.cutter_to_bender_mm)))
    return sorted(events, key=lambda event: (event.step, event.rank))


def _next_grooves(events: Sequence[_Event]) -> list[Groove | None]:
    grooves: list[Groove | None] = [None]
    for event in reversed(events):
        grooves.append(event.operation if isinstance(event.operation, Groove) else grooves[-1])
    return grooves[:0:-1]


def _bends_on_arrival(events: Sequence[_Event], machine: Machine) -> list[Target]:
    """Where the bend axis is when the feed arrives at each event. The feed may stop in the middle of a roll."""
    if not machine.has("bend"):
        return [{}] * len(events)
    corners = [
        (step, 0.0 if isinstance(operation, Pause) else operation.deg)
        for step, _rank, _piece, operation in events
        if isinstance(operation, Bend | Pause)
    ]
    steps, degrees = np.array([(-1, 0.0), *corners]).T
    wanted = np.array([event.step for event in events])
    ahead = steps.searchsorted(wanted).clip(1, len(steps) - 1)
    share = (wanted - steps[ahead - 1]) / np.maximum(steps[ahead] - steps[ahead - 1], 1)
    bends = degrees[ahead - 1] + share.clip(0, 1) * (degrees[ahead] - degrees[ahead - 1])
    on_step = machine.axis("bend").on_step
    return [{"bend": on_step(bend)} for bend in bends.tolist()]


def _number(value: float) -> str:
    text = f"{value:.4f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


class _Writer:
    """Writes lines with as few words as will do, and keeps track of the machine's state."""

    def __init__(self, machine: Machine) -> None:
        self.lines = ["G21 G90 G94"]
        self._letters = {axis.job: letter for letter, axis in machine.axes.items()}
        self.at = dict.fromkeys(self._letters, 0.0)
        self.outputs: set[int] = set()
        self.spindle_s: float | None = None
        self._top_feed, self._speed_word = machine.feed.top_speed, ""

    def move(self, target: Target, speed: float, comment: str = "") -> None:
        if words := self._words(target, speed):
            self.lines.append(f"G1 {words} {comment}".rstrip())
            if self.spindle_s is not None and "feed" in target:  # the least time that any board takes
                self.spindle_s += (target["feed"] - self.at["feed"]) / self._top_feed
            self.at.update(target)

    def rapid(self, target: Target) -> None:
        if target:
            self.lines.append(" ".join(["G0", *(self._letters[job] + _number(to) for job, to in target.items())]))
            self.at.update(target)

    def dwell(self, seconds: float, comment: str = "") -> None:
        self.lines.append(f"G4 P{seconds:g} {comment}".rstrip())
        if self.spindle_s is not None:
            self.spindle_s += seconds

    def start_spindle(self, rpm: float) -> None:
        self.lines.append(f"M3 S{rpm:.0f}")
        self.spindle_s = 0.0

    def stop_spindle(self) -> None:
        self.lines.append("M5")
        self.spindle_s = None

    def switch(self, output: int, is_on: bool, comment: str = "") -> None:
        self.lines.append(f"{switch_words(output, is_on)} {comment}".rstrip())
        self.outputs = self.outputs | {output} if is_on else self.outputs - {output}

    def wait_for(self, sensor: int, is_on: bool, timeout_s: float) -> None:
        self.lines.append(f"M66 P{sensor} L{3 if is_on else 4} Q{timeout_s:g}")

    def _words(self, target: Target, speed: float) -> str:
        words = [self._letters[job] + _number(to) for job, to in target.items() if to != self.at[job]]
        if words and (speed_word := f"F{speed * 60:.6g}") != self._speed_word:
            self._speed_word = speed_word
            words.append(speed_word)
        return " ".join(words)
