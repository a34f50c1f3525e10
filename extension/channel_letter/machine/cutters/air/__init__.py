"""A V cutter that an air cylinder strokes across the strip, and back through the same groove.

Its one sensor is at the parked end, since the feed must know that it is out of the way. The way out is timed.
"""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

from ....base.errors import Refusal
from ....base.language import N_, _
from ....shop.schema import Number, Table
from ....shop.stock import Stock
from ...axes import read_axis
from ...operations import Groove
from ...part import OUTPUT, SENSOR, Fault, Move, Output, Values, Writer, refuse_excess
from ..spindle import DEPTH, DRAGS, SCREW, SPINDLE_KEYS, SpindleCutter, check_cut, read_screw

_KEYS = {"output": OUTPUT, "sensor": SENSOR, "stroke_s": Number(0.05, 60), "timeout_s": Number(0.1, 60)}


@dataclass(frozen=True)
class AirCutter(SpindleCutter):
    SECTIONS: ClassVar = {
        "cylinder": Table(_KEYS),
        "cutter": Table(SPINDLE_KEYS),
        "depth": replace(DEPTH, default=None),
        "screw": replace(SCREW, default=None),
    }

    output: int
    sensor: int  # low while it is parked, so that a cut wire stops the machine
    stroke_s: float  # the most that it takes, each way
    timeout_s: float

    @classmethod
    def from_profile(cls, values: Values, file: Path) -> "AirCutter":
        if bool(values["depth"]) == bool(values["screw"]):
            message = _(
                "{file}: a cutter on a cylinder takes its depth from [depth] or from [screw]. Give one of them."
            )
            raise Refusal(message.format(file=file))
        cutter = cls(
            depth=read_axis("depth", values["depth"]) if values["depth"] else None,
            screw_mm=read_screw(values, file) if values["screw"] else 0.0,
            **values["cutter"],
            **values["cylinder"],
        )
        refuse_excess(file, ("cylinder.stroke_s", cutter.stroke_s, "cylinder.timeout_s", cutter.timeout_s))
        return cutter

    @property
    def outputs(self) -> tuple[Output, ...]:
        return (Output("cylinder", self.output, self.stroke_s, sensor=self.sensor),)

    def stroke_seconds(self, stock: Stock) -> float:
        return 2 * self.stroke_s

    def switch_seconds(self, output: int) -> float:
        return self.stroke_s / 2 if output == self.output else 0.0

    def write_stroke(self, comment: str, out: Writer, stock: Stock) -> None:
        out.switch(self.output, True)
        out.wait_for(self.sensor, True, self.timeout_s)
        out.dwell(self.stroke_s, comment)
        out.switch(self.output, False)
        out.wait_for(self.sensor, False, self.timeout_s)

    def read(self, move: Move, stock: Stock, fault: Fault) -> Groove | None:
        start, end, is_out = move.start, move.end, self.output in move.outputs
        depth_mm = max(start.depth, end.depth) if self.depth else self.screw_mm
        if depth_mm <= 0 or not (is_out or self.output in move.unconfirmed):
            return None
        if end.feed != start.feed:
            fault(DRAGS)
        elif end.depth > start.depth:
            fault(N_("Line {line} sets the cutter deeper in mid-stroke. That would break the cutter."))
        if not is_out or (move.switched != self.output and move.dwell_s is None):
            return None
        check_cut(move, depth_mm, stock, fault)
        if move.dwell_s is None:
            return Groove(end.feed, depth_mm, covers="point")
        return Groove(end.feed, depth_mm, covers="all" if move.dwell_s > self.stroke_s - 0.006 else "part")
