"""A V cutter whose depth is set by a screw, with a motor for its stroke.

It cannot back away from the strip, so it always comes down again through the groove that it has just cut. Wherever a
Stop leaves it, down is then the way out, for homing too.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from ....shop.schema import Table
from ....shop.stock import Stock
from ...axes import Target
from ...operations import Groove
from ...part import Fault, Move, Values, Writer
from ..spindle import DRAGS, SCREW, STROKE, STROKED_KEYS, StrokedCutter, check_cut, read_screw, read_stroke


@dataclass(frozen=True)
class ScrewCutter(StrokedCutter):
    SECTIONS: ClassVar = {"screw": SCREW, "stroke": STROKE, "cutter": Table(STROKED_KEYS)}

    @classmethod
    def from_profile(cls, values: Values, file: Path) -> "ScrewCutter":
        return cls(depth=None, screw_mm=read_screw(values, file), stroke=read_stroke(values, file), **values["cutter"])

    @property
    def rest(self) -> Target:
        return {"stroke": -self.clearance_mm}

    @property
    def clear_up_to(self) -> float:
        return -self.clearance_mm

    def stroke_seconds(self, stock: Stock) -> float:
        return stock.height_mm * (1 / self.cut_speed_mm_s + 1 / self.stroke.top_speed)

    def write_stroke(self, comment: str, out: Writer, stock: Stock) -> None:
        out.move({"stroke": stock.height_mm + self.clearance_mm}, self.cut_speed_mm_s, comment)
        out.rapid(self.rest)

    def read(self, move: Move, stock: Stock, fault: Fault) -> Groove | None:
        start, end = move.start, move.end
        if max(start.stroke, end.stroke) <= -self.reach_mm(self.screw_mm):
            return None
        if end.feed != start.feed:
            fault(DRAGS)
        if end.stroke <= start.stroke:
            return None
        check_cut(move, self.screw_mm, stock, fault)
        is_whole = start.stroke <= 0 and end.stroke >= stock.height_mm
        return Groove(start.feed, self.screw_mm, covers="all" if is_whole else "part")
