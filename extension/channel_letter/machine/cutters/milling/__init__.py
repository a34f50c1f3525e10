"""A V cutter on a spindle, with a motor for its depth and another for its stroke."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from ....shop.schema import Table
from ....shop.stock import Stock
from ...axes import Target, read_axis
from ...operations import Groove
from ...part import Fault, Move, Values, Writer
from ..spindle import DEPTH, DRAGS, STROKE, STROKED_KEYS, StrokedCutter, check_cut, read_stroke


@dataclass(frozen=True)
class MillingCutter(StrokedCutter):
    SECTIONS: ClassVar = {"depth": DEPTH, "stroke": STROKE, "cutter": Table(STROKED_KEYS)}

    @classmethod
    def from_profile(cls, values: Values, file: Path) -> "MillingCutter":
        depth = read_axis("depth", values["depth"])
        return cls(depth=depth, screw_mm=0.0, stroke=read_stroke(values, file), **values["cutter"])

    @property
    def parked(self) -> Target:
        return {"stroke": -self.clearance_mm}

    def stroke_seconds(self, stock: Stock) -> float:
        return stock.height_mm / self.cut_speed_mm_s

    def write_stroke(self, comment: str, out: Writer, stock: Stock) -> None:
        """It cuts going up and going down."""
        far = stock.height_mm + self.clearance_mm if out.at["stroke"] < 0 else -self.clearance_mm
        out.move({"stroke": far}, self.cut_speed_mm_s, comment)

    def read(self, move: Move, stock: Stock, fault: Fault) -> Groove | None:
        (x0, y0, z0, _bend), (x1, y1, z1, _bend) = move.start, move.end
        if (y0 <= 0 and y1 <= 0) or (x0, y0, z0) == (x1, y1, z1) or not self._touches(y0, y1, z0, z1, stock):
            return None
        if x1 != x0:
            fault(DRAGS)
            return None
        if z0 == z1 and y1 < y0:
            return None
        check_cut(move, max(y0, y1), stock, fault)
        if z0 == z1:
            return Groove(x0, y1, covers="point")
        is_whole = y0 == y1 and min(z0, z1) <= 0 and max(z0, z1) >= stock.height_mm
        return Groove(x0, y1, covers="all" if is_whole else "part")

    def _touches(self, y0: float, y1: float, z0: float, z1: float, stock: Stock) -> bool:
        """Whether its cone meets the strip anywhere on the way from one depth and stroke to the other."""
        if z0 != z1 and min(y0, y1) < 0:
            surfaces_at = z0 + (z1 - z0) * y0 / (y0 - y1)
            z0, z1 = (surfaces_at, z1) if y0 < 0 else (z0, surfaces_at)
        reach = self.reach_mm(max(y0, y1))
        return max(z0, z1) > -reach and min(z0, z1) < stock.height_mm + reach
