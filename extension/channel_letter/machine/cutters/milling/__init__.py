"""A V cutter on a spindle, with a motor for its depth and another for its stroke."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from ....base import lengths
from ....base.errors import Notice, Refusal
from ....base.language import N_, _
from ....shop.schema import Number, Table
from ....shop.stock import Stock
from ...axes import SPEED, Axis, Target, motor_keys, read_axis
from ...machine import Cutter, Machine
from ...operations import Groove, groove_width
from ...part import Fault, Move, Values, Writer, refuse_excess

_CLEAR_MM = -2.0  # the depth at which the cutter is well out of the strip
_SWITCH_BELOW_MM = 1.0  # from the stroke's travel to its home switch, as our firmware's defaults have it
_UNHURRIED_MM_PER_MM = 15  # of feed for each of depth: the cutter then takes its depth without slowing the strip
_OUT = Number(-1000, _CLEAR_MM)


@dataclass(frozen=True)
class MillingCutter(Cutter):
    CALIBRATION_STEPS: ClassVar = ("cutter-zero", "depth", "fold")
    SECTIONS: ClassVar = {
        "depth": Table({**motor_keys("mm"), "low_mm": _OUT, "high_mm": Number(0.1, 100), "home_mm": _OUT}),
        "stroke": Table({**motor_keys("mm"), "low_mm": Number(-1000, 0), "high_mm": Number(1, 2000)}),
        "cutter": Table(
            {
                "angle_deg": Number(20, 170),
                "diameter_mm": Number(0.5, 50),
                "clearance_mm": Number(0.1, 100),
                "cut_speed_mm_s": SPEED,
                "max_rpm": Number(1, 100_000),
                "spin_up_s": Number(0, 60),
            }
        ),
    }

    depth: Axis  # its home is the cutter's zero, which the board keeps as $151
    stroke: Axis
    diameter_mm: float
    clearance_mm: float  # how far its axis parks above and below the strip
    cut_speed_mm_s: float

    @classmethod
    def from_profile(cls, values: Values, file: Path) -> "MillingCutter":
        depth = read_axis("depth", values["depth"], values["depth"]["home_mm"])
        stroke = read_axis("stroke", values["stroke"], values["stroke"]["low_mm"] - _SWITCH_BELOW_MM)
        cutter = cls(depth=depth, stroke=stroke, **values["cutter"])
        refuse_excess(
            file,
            ("cutter.cut_speed_mm_s", cutter.cut_speed_mm_s, "stroke.top_speed_mm_s", stroke.top_speed),
            ("cutter.clearance_mm", cutter.clearance_mm, "stroke.low_mm", -stroke.low),
        )
        if cutter.clearance_mm < groove_width(values["strip"]["max_thickness_mm"], cutter.angle_deg) / 2:
            message = _("{file}: with cutter.clearance_mm so small, the parked cutter would touch the strip. Raise it.")
            raise Refusal(message.format(file=file))
        return cutter

    @property
    def axes(self) -> tuple[Axis, ...]:
        return self.depth, self.stroke

    @property
    def rest(self) -> Target:
        return {"depth": _CLEAR_MM}

    @property
    def parked(self) -> Target:
        return {"stroke": -self.clearance_mm}

    @property
    def max_height_mm(self) -> float:
        return self.stroke.high - self.clearance_mm

    @property
    def depth_step_mm(self) -> float:
        return 1 / self.depth.steps_per_unit

    def check_stock(self, machine: Machine, stock: Stock) -> tuple[Notice, ...]:
        if stock.spindle_rpm > self.max_rpm:
            message = _(
                'The stock "{stock}" is cut at {rpm:g} rpm, and the spindle of the machine "{machine}" reaches'
                " {most:g}. Choose another stock, or lower spindle_rpm in a copy of its profile."
            )
            names = {"stock": stock.name, "machine": machine.name}
            raise Refusal(message.format(rpm=stock.spindle_rpm, most=self.max_rpm, **names))
        on_step = self.depth.on_step
        if on_step(stock.notch_depth_mm) <= 0 or on_step(stock.score_depth_mm) >= stock.thickness_mm:
            message = _(
                'The cutter of the machine "{machine}" takes its depth in steps of {step}, which is too coarse to'
                ' groove the stock "{stock}". Correct depth.steps_per_mm in its profile, or choose a thicker strip.'
            )
            step = lengths.length(self.depth_step_mm, 2)
            raise Refusal(message.format(step=step, stock=stock.name, machine=machine.name))
        return ()

    def stroke_seconds(self, stock: Stock) -> float:
        return stock.height_mm / self.cut_speed_mm_s

    def write_approach(self, groove: Groove | None, feed_mm: float, out: Writer, stock: Stock) -> Target:
        """It is parked beyond the strip's edge, so it takes its next depth on the way."""
        if groove:
            self._start(groove, out, stock)
        depth = groove.depth_mm if groove else _CLEAR_MM
        return {"depth": depth} if feed_mm >= _UNHURRIED_MM_PER_MM * abs(depth - out.at["depth"]) else {}

    def write(self, groove: Groove, comment: str, out: Writer, stock: Stock) -> None:
        self._start(groove, out, stock)
        out.move({"depth": groove.depth_mm}, self.depth.top_speed)
        if (wait_s := self.spin_up_s - (out.spindle_s or 0.0)) > 1e-9:
            out.dwell(math.ceil(wait_s * 10) / 10)
        self._cross(comment, out, stock)

    def write_rest(self, out: Writer, is_last: bool) -> None:
        if is_last:
            out.move(self.rest, self.depth.top_speed)
        out.stop_spindle()

    def write_test_start(self, out: Writer, stock: Stock) -> None:
        out.start_spindle(stock.spindle_rpm)
        out.dwell(self.spin_up_s)

    def write_test(self, groove: Groove, is_last: bool, out: Writer, stock: Stock) -> None:
        out.rapid({"depth": groove.depth_mm})
        self._cross("", out, stock)
        if is_last:
            out.rapid(self.rest)
            out.stop_spindle()

    def _start(self, groove: Groove, out: Writer, stock: Stock) -> None:
        if out.spindle_s is None:
            # The depth first, because the firmware holds back an inward move until the spindle is up to speed.
            out.move({"depth": groove.depth_mm}, self.depth.top_speed)
            out.start_spindle(stock.spindle_rpm)

    def _cross(self, comment: str, out: Writer, stock: Stock) -> None:
        """It cuts going up and going down."""
        far = stock.height_mm + self.clearance_mm if out.at["stroke"] < 0 else -self.clearance_mm
        out.move({"stroke": far}, self.cut_speed_mm_s, comment)

    def read(self, move: Move, stock: Stock, fault: Fault) -> Groove | None:
        (x0, y0, z0, _bend), (x1, y1, z1, _bend) = move.start, move.end
        if (y0 <= 0 and y1 <= 0) or (x0, y0, z0) == (x1, y1, z1) or not self._touches(y0, y1, z0, z1, stock):
            return None
        if x1 != x0:
            fault(N_("Line {line} feeds the strip with the cutter in it. That would break the cutter."))
            return None
        if z0 == z1 and y1 < y0:
            return None
        if not move.is_spinning:
            fault(N_("Line {line} cuts with the spindle stopped. That would break the cutter."))
        if max(y0, y1) >= stock.thickness_mm:
            fault(N_("Line {line} cuts right through the strip, which would jam in the machine."))
        if z0 == z1:
            return Groove(x0, y1, covers="point")
        if move.is_rapid:
            fault(N_("Line {line} cuts in a rapid move. Use G1."))
        is_whole = y0 == y1 and min(z0, z1) <= 0 and max(z0, z1) >= stock.height_mm
        return Groove(x0, y1, covers="all" if is_whole else "part")

    def _touches(self, y0: float, y1: float, z0: float, z1: float, stock: Stock) -> bool:
        """Whether its cone meets the strip anywhere on the way from one depth and stroke to the other."""
        if z0 != z1 and min(y0, y1) < 0:
            surfaces_at = z0 + (z1 - z0) * y0 / (y0 - y1)
            z0, z1 = (surfaces_at, z1) if y0 < 0 else (z0, surfaces_at)
        reach = min(groove_width(max(y0, y1), self.angle_deg), self.diameter_mm) / 2
        return max(z0, z1) > -reach and min(z0, z1) < stock.height_mm + reach
