"""What the cutters with a spindle share: the V, its speed, and a depth that a motor or a screw sets."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from pathlib import Path

from ...base import lengths
from ...base.errors import Notice, Refusal
from ...base.language import N_, _
from ...shop.schema import Number, Table
from ...shop.stock import Stock
from ..axes import SPEED, Axis, Target, motor_keys, read_axis
from ..machine import Cutter, Machine
from ..operations import Groove, groove_width
from ..part import Fault, Move, Values, Writer, refuse_excess

CLEAR_MM = -2.0  # the depth at which the cutter is well out of the strip
DRAGS = N_("Line {line} feeds the strip with the cutter in it. That would break the cutter.")
_SWITCH_BELOW_MM = 1.0  # from the stroke's travel to its home switch, as our firmware's defaults have it
_UNHURRIED_MM_PER_MM = 15  # of feed for each of depth: the cutter then takes its depth without slowing the strip
_SCREW_SHARES = 0.35, 0.7  # of the thickness: a shallower groove folds badly, and a deeper one cracks
_OUT = Number(-1000, CLEAR_MM)

SPINDLE_KEYS = {
    "angle_deg": Number(20, 170),
    "diameter_mm": Number(0.5, 50),
    "max_rpm": Number(1, 100_000),
    "spin_up_s": Number(0, 60),
}
STROKED_KEYS = {**SPINDLE_KEYS, "clearance_mm": Number(0.1, 100), "cut_speed_mm_s": SPEED}
DEPTH = Table({**motor_keys("mm"), "low_mm": _OUT, "high_mm": Number(0.1, 100), "home_mm": _OUT})
SCREW = Table({"depth_mm": Number(0.05, 10)})
STROKE = Table({**motor_keys("mm"), "low_mm": Number(-1000, 0), "high_mm": Number(1, 2000)})


@dataclass(frozen=True)
class SpindleCutter(Cutter):
    """With a screw every groove has one depth, so a piece is cut off with snips at its last."""

    diameter_mm: float
    depth: Axis | None  # its home is the cutter's zero, which the board keeps as $151
    screw_mm: float  # the depth, where there is no axis for it

    @property
    def axes(self) -> tuple[Axis, ...]:
        return (self.depth,) if self.depth else ()

    @property
    def rest(self) -> Target:
        return {"depth": CLEAR_MM} if self.depth else {}

    @property
    def depth_step_mm(self) -> float:
        return 1 / self.depth.steps_per_unit if self.depth else 0.0

    @property
    def scores(self) -> bool:
        return self.depth is not None

    @property
    def calibration_steps(self) -> tuple[str, ...]:
        return ("cutter-zero", "depth", "fold") if self.depth else ("fold",)

    def as_folded(self, stock: Stock) -> Stock:
        return stock if self.depth else replace(stock, notch_depth_mm=self.screw_mm, score_depth_mm=self.screw_mm)

    def check_stock(self, machine: Machine, stock: Stock) -> tuple[Notice, ...]:
        names = {"stock": stock.name, "machine": machine.name}
        if stock.spindle_rpm > self.max_rpm:
            message = _(
                'The stock "{stock}" is cut at {rpm:g} rpm, and the spindle of the machine "{machine}" reaches'
                " {most:g}. Choose another stock, or lower spindle_rpm in a copy of its profile."
            )
            raise Refusal(message.format(rpm=stock.spindle_rpm, most=self.max_rpm, **names))
        if not self.depth:
            least, most = (share * stock.thickness_mm for share in _SCREW_SHARES)
            if not least <= self.screw_mm <= most:
                message = _(
                    'The screw of the machine "{machine}" is set to cut {depth} deep, and the stock "{stock}" is'
                    " {thickness} thick. Set it to {half:g} mm, and give that as screw.depth_mm in its profile."
                )
                sizes = {"depth": lengths.length(self.screw_mm, 2), "thickness": lengths.length(stock.thickness_mm)}
                raise Refusal(message.format(half=round(stock.thickness_mm / 2, 2), **sizes, **names))
        elif (
            self.depth.on_step(stock.notch_depth_mm) <= 0
            or self.depth.on_step(stock.score_depth_mm) >= stock.thickness_mm
        ):
            message = _(
                'The cutter of the machine "{machine}" takes its depth in steps of {step}, which is too coarse to'
                ' groove the stock "{stock}". Correct depth.steps_per_mm in its profile, or choose a thicker strip.'
            )
            raise Refusal(message.format(step=lengths.length(self.depth_step_mm, 2), **names))
        elif stock.score_depth_mm > self.depth.high:
            message = _(
                'The stock "{stock}" is scored {depth} deep, and the cutter of the machine "{machine}" goes no further'
                " than {most}. Correct depth.high_mm in its profile, or choose a thinner strip."
            )
            depth, furthest = (lengths.length(mm, 2) for mm in (stock.score_depth_mm, self.depth.high))
            raise Refusal(message.format(depth=depth, most=furthest, **names))
        return ()

    def write_approach(self, groove: Groove | None, feed_mm: float, out: Writer, stock: Stock) -> Target:
        """It is parked beyond the strip's edge, so it takes its next depth on the way."""
        if groove and out.spindle_s is None:
            self._start(groove, out, stock)
        if not self.depth:
            return {}
        depth = groove.depth_mm if groove else CLEAR_MM
        return {"depth": depth} if feed_mm >= _UNHURRIED_MM_PER_MM * abs(depth - out.at["depth"]) else {}

    def write(self, groove: Groove, comment: str, out: Writer, stock: Stock) -> None:
        self._start(groove, out, stock)
        if (wait_s := self.spin_up_s - (out.spindle_s or 0.0)) > 1e-9:
            out.dwell(math.ceil(wait_s * 10) / 10)
        self.write_stroke(comment, out, stock)

    @abstractmethod
    def write_stroke(self, comment: str, out: Writer, stock: Stock) -> None:
        """Cuts one groove, with the depth set and the spindle up to speed. It ends parked."""

    def write_rest(self, out: Writer, is_last: bool) -> None:
        if is_last and self.depth:
            out.move({"depth": CLEAR_MM}, self.depth.top_speed)
        out.stop_spindle()

    def _start(self, groove: Groove, out: Writer, stock: Stock) -> None:
        # The depth first, because the firmware holds back an inward move until the spindle is up to speed.
        if self.depth:
            out.move({"depth": groove.depth_mm}, self.depth.top_speed)
        if out.spindle_s is None:
            out.start_spindle(stock.spindle_rpm)

    def reach_mm(self, depth_mm: float) -> float:
        """How far from its axis it meets the strip."""
        return min(groove_width(depth_mm, self.angle_deg), self.diameter_mm) / 2


@dataclass(frozen=True)
class StrokedCutter(SpindleCutter):
    """A motor takes it across the strip."""

    stroke: Axis
    clearance_mm: float  # how far its axis goes beyond each edge of the strip
    cut_speed_mm_s: float

    @property
    def axes(self) -> tuple[Axis, ...]:
        return *super().axes, self.stroke

    @property
    def max_height_mm(self) -> float:
        return self.stroke.high - self.clearance_mm


def check_cut(move: Move, depth_mm: float, stock: Stock, fault: Fault) -> None:
    if not move.is_spinning:
        fault(N_("Line {line} cuts with the spindle stopped. That would break the cutter."))
    if depth_mm >= stock.thickness_mm:
        fault(N_("Line {line} cuts right through the strip, which would jam in the machine."))
    if move.is_rapid and move.end.stroke != move.start.stroke:
        fault(N_("Line {line} cuts in a rapid move. Use G1."))


def read_stroke(values: Values, file: Path) -> Axis:
    cutter = values["cutter"]
    stroke = read_axis("stroke", values["stroke"], values["stroke"]["low_mm"] - _SWITCH_BELOW_MM)
    refuse_excess(
        file,
        ("cutter.cut_speed_mm_s", cutter["cut_speed_mm_s"], "stroke.top_speed_mm_s", stroke.top_speed),
        ("cutter.clearance_mm", cutter["clearance_mm"], "stroke.low_mm", -stroke.low),
    )
    if cutter["clearance_mm"] < groove_width(values["strip"]["max_thickness_mm"], cutter["angle_deg"]) / 2:
        message = _("{file}: with cutter.clearance_mm so small, the parked cutter would touch the strip. Raise it.")
        raise Refusal(message.format(file=file))
    return stroke


def read_screw(values: Values, file: Path) -> float:
    depth_mm: float = values["screw"]["depth_mm"]
    most = _SCREW_SHARES[1] * values["strip"]["max_thickness_mm"]
    refuse_excess(file, ("screw.depth_mm", depth_mm, "strip.max_thickness_mm", most))
    return depth_mm
