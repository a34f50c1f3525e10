"""The punch for drain holes, which a machine may have beside its head and its cutter."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from ..base.language import N_
from ..shop.schema import Number, Table
from ..shop.stock import Stock
from .operations import Punch
from .part import OUTPUT, SENSOR, Fault, Move, Output, Part, Values, Writer

_KEYS = {
    "output": OUTPUT,
    "sensor": SENSOR,
    "cutter_to_punch_mm": Number(0, 5000),
    "diameter_mm": Number(0.5, 50),
    "timeout_s": Number(0.1, 60),
    "stroke_s": Number(0, 60),
}


@dataclass(frozen=True)
class DrainPunch(Part):
    """It is on an auxiliary output, with a sensor that confirms its stroke."""

    SECTIONS: ClassVar = {"punch": Table(_KEYS, default=None)}

    output: int
    sensor: int
    cutter_to_punch_mm: float  # downstream; the point s is at the punch when the feed is at s + this
    diameter_mm: float
    timeout_s: float
    stroke_s: float  # out and back, for the run time

    @classmethod
    def from_profile(cls, values: Values, file: Path) -> "DrainPunch":
        return cls(**values["punch"])

    @property
    def outputs(self) -> tuple[Output, ...]:
        return (Output("punch", self.output, self.stroke_s / 2, sensor=self.sensor),)

    def write(self, out: Writer) -> None:
        for is_on in (True, False):
            out.switch(self.output, is_on)
            out.wait_for(self.sensor, is_on, self.timeout_s)

    def read(self, move: Move, stock: Stock, fault: Fault) -> Punch | None:
        if self.output not in move.outputs:
            return None
        if move.end.feed != move.start.feed:
            fault(N_("Line {line} feeds the strip with the punch in it."))
        return Punch(move.end.feed) if move.switched == self.output else None

    def switch_seconds(self, output: int) -> float:
        return self.stroke_s / 2 if output == self.output else 0.0
