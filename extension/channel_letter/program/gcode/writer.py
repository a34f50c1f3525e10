"""Plans merged on one feed line, as G-code."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...shop.machine import CLEAR_DEPTH_MM, Machine
from ...shop.stock import Stock
from ..plan import Cut, Plan
from .header import VERSION, cut_comment, header_lines, pause_comment

_UNHURRIED_MM_PER_MM = 15  # of feed for each of depth: the cutter then takes its depth without slowing the strip

# At one place on the feed line, in this order.
_PIN, _CUT, _PUNCH, _PAUSE, _NEXT_PIN = range(5)


class _Event(NamedTuple):
    step: int  # of the feed
    kind: int
    piece: int
    pin_deg: float = 0.0
    cut: Cut | None = None


def write_plans(plans: Sequence[Plan], machine: Machine, stock: Stock, version: int = VERSION) -> str:
    events = _events(plans, machine)
    tool = _Tool(machine, stock)
    tool.lines += header_lines(plans, machine, stock, version)
    tool.begin()
    for event, upcoming, pin_deg in zip(events, _next_cuts(events), _pins_on_the_way(events, machine), strict=True):
        x = event.step / machine.feed.steps_per_unit
        if x != tool.x:
            if upcoming:
                tool.start_spindle(upcoming.depth_mm)
            tool.feed(x, upcoming.depth_mm if upcoming else None, pin_deg)
        if event.cut:
            tool.cut(event.cut.depth_mm, cut_comment(event.piece, event.cut))
        elif event.kind == _PUNCH:
            tool.punch()
        elif event.kind == _PAUSE:
            tool.pause(pause_comment(event.piece), is_last=not upcoming)
        else:
            tool.turn_pins(event.pin_deg)
    return "\n".join([*tool.lines, "M30", ""])


def _events(plans: Sequence[Plan], machine: Machine) -> list[_Event]:
    steps = machine.feed.steps
    events, origin, lead = [], 0, steps(machine.cutter_to_bender_mm)
    for plan in plans:
        piece = plan.label.number
        events += [_Event(origin + steps(cut.x), _CUT, piece, cut=cut) for cut in plan.cuts]
        events += [_Event(origin + steps(x), _PUNCH, piece) for x in plan.punches_x]
        for x, deg in plan.pins:
            events.append(_Event(origin + steps(x), _NEXT_PIN if steps(x) == lead else _PIN, piece, deg))
        origin += steps(plan.length_mm)
        events.append(_Event(origin + lead, _PAUSE, piece))
    return sorted(events, key=lambda event: (event.step, event.kind))


def _next_cuts(events: Sequence[_Event]) -> list[Cut | None]:
    cuts: list[Cut | None] = [None]
    for event in reversed(events):
        cuts.append(event.cut or cuts[-1])
    return cuts[:0:-1]


def _pins_on_the_way(events: Sequence[_Event], machine: Machine) -> list[float]:
    """Where the pins are when the feed arrives at each event. It may stop for a cut in the middle of their move."""
    corners = [(event.step, event.pin_deg) for event in events if event.kind not in (_CUT, _PUNCH)]
    steps, degrees = np.array([(-1, 0.0), *corners]).T
    wanted = np.array([event.step for event in events])
    ahead = steps.searchsorted(wanted).clip(1, len(steps) - 1)
    share = (wanted - steps[ahead - 1]) / np.maximum(steps[ahead] - steps[ahead - 1], 1)
    pins = degrees[ahead - 1] + share.clip(0, 1) * (degrees[ahead] - degrees[ahead - 1])
    return [machine.pins.on_step(pin) for pin in pins.tolist()]


def _number(value: float) -> str:
    text = f"{value:.4f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


class _Tool:
    """Writes the moves, and keeps track of where the machine is."""

    def __init__(self, machine: Machine, stock: Stock) -> None:
        self.machine, self.stock = machine, stock
        self.lines: list[str] = []
        self.clear_mm = max(CLEAR_DEPTH_MM, machine.depth.low)
        self.x, self.y, self.a = 0.0, self.clear_mm, 0.0
        self.is_above = self.is_spinning = False
        self.spin_up_left_s = 0.0
        self.feed_word = ""

    def begin(self) -> None:
        self.lines += ["G21 G90 G94", f"G0 Y{_number(self.y)}", f"G0 Z{_number(-self.machine.clearance_mm)} A0"]

    def start_spindle(self, depth_mm: float) -> None:
        if not self.is_spinning:
            # First, because the firmware holds back an inward move until the spindle is up to speed.
            self._move(self.x, depth_mm, self.a, self.machine.depth.top_speed)
            self.lines.append(f"M3 S{self.stock.spindle_rpm:.0f}")
            self.is_spinning, self.spin_up_left_s = True, self.machine.spin_up_s

    def feed(self, x: float, next_depth_mm: float | None, pin_deg: float) -> None:
        """The cutter is parked beyond the strip's edge, so it takes its next depth on the way."""
        y = self.clear_mm if next_depth_mm is None else next_depth_mm
        has_room = x - self.x >= _UNHURRIED_MM_PER_MM * abs(y - self.y)
        self._move(x, y if has_room else self.y, pin_deg, self.machine.feed.top_speed)

    def turn_pins(self, pin_deg: float) -> None:
        self._move(self.x, self.y, self.machine.pins.on_step(pin_deg), self.machine.pins.top_speed)

    def cut(self, depth_mm: float, comment: str) -> None:
        self.start_spindle(depth_mm)
        self._move(self.x, depth_mm, self.a, self.machine.depth.top_speed)
        if self.spin_up_left_s > 0:
            self.lines.append(f"G4 P{math.ceil(self.spin_up_left_s * 10) / 10:g}")
            self.spin_up_left_s = 0.0
        self.is_above = not self.is_above
        z = self.stock.height_mm + self.machine.clearance_mm if self.is_above else -self.machine.clearance_mm
        speed = min(self.machine.cut_speed_mm_s, self.machine.stroke.top_speed)
        self.lines.append(f"G1 Z{_number(z)}{self._feed(speed)} {comment}")

    def punch(self) -> None:
        punch = self.machine.punch
        assert punch is not None
        wait = f"M66 P{punch.sensor} L{{}} Q{punch.timeout_s:g}"
        self.lines += [f"M64 P{punch.output}", wait.format(3), f"M65 P{punch.output}", wait.format(4)]

    def pause(self, comment: str, is_last: bool) -> None:
        """The operator's hands come near, so the spindle stops."""
        self.turn_pins(0.0)
        if is_last:
            self._move(self.x, self.clear_mm, self.a, self.machine.depth.top_speed)
        self.lines += ["M5", f"M0 {comment}"]
        self.is_spinning = False

    def _move(self, x: float, y: float, a: float, speed: float) -> None:
        moves = (("X", x, self.x), ("Y", y, self.y), ("A", a, self.a))
        words = " ".join([axis + _number(new) for axis, new, old in moves if new != old])
        if words:
            self.lines.append(f"G1 {words}{self._feed(speed)}")
            self.spin_up_left_s -= (x - self.x) / self.machine.feed.top_speed  # the least that any board takes
            self.x, self.y, self.a = x, y, a

    def _feed(self, per_second: float) -> str:
        word = f" F{per_second * 60:.6g}"
        changed, self.feed_word = word != self.feed_word, word
        return word if changed else ""
