"""No cutter, on a machine that feeds: thin strip is folded plain, and each piece is cut off with snips.

The program still names each fold and each end, as it passes the place where a cutter would be. A pen may mark them.
"""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

from ....base.language import N_
from ....shop.schema import Number, Table
from ....shop.stock import Stock
from ...machine import Cutter
from ...operations import Groove
from ...part import OUTPUT, Fault, Move, Output, Values, Writer


@dataclass(frozen=True)
class Snips(Cutter):
    SECTIONS: ClassVar = {
        "snips": Table({"fold_radius_mm": Number(0, 20), "min_spacing_mm": Number(1, 100, default=4.0)}),
        "pen": Table({"output": OUTPUT, "stroke_s": Number(0.01, 10)}, default=None),
    }

    fold_radius_mm: float  # inside a plain fold
    min_spacing_mm: float
    pen: Output | None

    @classmethod
    def from_profile(cls, values: Values, file: Path) -> "Snips":
        pen = values["pen"] and Output("pen", values["pen"]["output"], values["pen"]["stroke_s"])
        # A plain fold has no flanks to meet.
        return cls(angle_deg=180.0, max_rpm=0.0, spin_up_s=0.0, pen=pen, **values["snips"])

    @property
    def outputs(self) -> tuple[Output, ...]:
        return (self.pen,) if self.pen else ()

    @property
    def scores(self) -> bool:
        return False

    @property
    def fold_spacing_mm(self) -> float:
        return self.min_spacing_mm

    def as_folded(self, stock: Stock) -> Stock:
        return replace(stock, fold_radius_mm=self.fold_radius_mm, notch_depth_mm=0.0, score_depth_mm=0.0)

    def stroke_seconds(self, stock: Stock) -> float:
        return 2 * self.pen.release_s if self.pen else 0.0

    def write(self, groove: Groove, comment: str, out: Writer, stock: Stock) -> None:
        if self.pen:
            out.switch(self.pen.number, True)
            out.dwell(self.pen.release_s, comment)
            out.switch(self.pen.number, False)
            out.dwell(self.pen.release_s)
        else:
            out.dwell(0, comment)

    def write_rest(self, out: Writer, is_last: bool) -> None:
        pass

    def read(self, move: Move, stock: Stock, fault: Fault) -> Groove | None:
        if self.pen and self.pen.number in move.outputs and move.end.feed != move.start.feed:
            fault(N_("Line {line} feeds the strip with the pen on it."))
        is_mark = move.dwell_s is not None and move.comment.startswith("piece ")
        return Groove(move.end.feed, 0.0) if is_mark else None
