"""No head: the strip stays straight, and every curve is made by hand."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from ....shop.schema import Number, Table
from ....shop.stock import Stock
from ...machine import Head, Machine
from ...operations import Bend
from ...part import Fault, Move, Values, Writer
from ...plan import Arc, Notch, Plan


@dataclass(frozen=True)
class NoHead(Head):
    """Its least radius is that of the thinnest bar round which the shop curves a strip."""

    SECTIONS: ClassVar = {"hand_curves": Table({"min_radius_mm": Number(1, 1000)})}

    @classmethod
    def from_profile(cls, values: Values, file: Path) -> "NoHead":
        return cls(values["hand_curves"]["min_radius_mm"], span_mm=0.0)

    def as_rolled(
        self, arcs: Sequence[Arc], notches: Sequence[Notch], length_mm: float, machine: Machine, stock: Stock
    ) -> tuple[Arc, ...]:
        return ()

    def plan(self, plans: Sequence[Plan], machine: Machine, stock: Stock) -> list[Plan]:
        return list(plans)

    def write(self, operation: Bend, out: Writer, stock: Stock) -> None:
        raise TypeError(f"no head to make {operation}")

    def write_rest(self, out: Writer) -> None:
        pass

    def read(self, move: Move, stock: Stock, fault: Fault) -> None:
        return None
