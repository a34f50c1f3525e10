"""No cutter: the folds are made on the shop's brake, in plain metal or in grooves that a router has cut."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

from ....shop.schema import Number, Table, Text
from ....shop.stock import Stock
from ...machine import Cutter
from ...operations import Groove
from ...part import Fault, Move, Values, Writer


@dataclass(frozen=True)
class NoCutter(Cutter):
    SECTIONS: ClassVar = {
        "brake": Table(
            {
                "folds": Text(("plain", "grooved")),
                "min_spacing_mm": Number(1, 100),
                "plain_radius_thicknesses": Number(0, 10, default=1.0),
                "groove_angle_deg": Number(20, 170, default=90.0),
            }
        )
    }

    is_grooved: bool
    min_spacing_mm: float  # from one fold to the next
    plain_radius_thicknesses: float  # inside a plain fold

    @classmethod
    def from_profile(cls, values: Values, file: Path) -> "NoCutter":
        brake = values["brake"]
        is_grooved = brake["folds"] == "grooved"
        return cls(
            angle_deg=brake["groove_angle_deg"] if is_grooved else 180.0,  # a plain fold has no flanks to meet
            max_rpm=0.0,
            spin_up_s=0.0,
            is_grooved=is_grooved,
            min_spacing_mm=brake["min_spacing_mm"],
            plain_radius_thicknesses=brake["plain_radius_thicknesses"],
        )

    @property
    def fold_spacing_mm(self) -> float:
        return self.min_spacing_mm

    def as_folded(self, stock: Stock) -> Stock:
        if self.is_grooved:
            return stock
        return replace(stock, fold_radius_mm=self.plain_radius_thicknesses * stock.thickness_mm, notch_depth_mm=0.0)

    def stroke_seconds(self, stock: Stock) -> float:
        return 0.0

    def write(self, groove: Groove, comment: str, out: Writer, stock: Stock) -> None:
        pass

    def write_rest(self, out: Writer, is_last: bool) -> None:
        pass

    def read(self, move: Move, stock: Stock, fault: Fault) -> None:
        return None
