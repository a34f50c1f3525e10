"""Two pins that swing round a slot, with the strip between them. They roll curves, and cannot fold corners."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

from ....base.language import N_
from ....shop.schema import Table
from ....shop.stock import Stock
from ....shop.stock_file import published_touch_deg
from ...machine import HeadWords, Machine
from ...operations import Bend, Roll
from ...part import Fault, Move, Values, Writer
from ...plan import Arc, Notch, Plan
from ...rolling.cells import as_rolled
from ...rolling.model import fitted
from ..pins import PIN_KEYS, Pins, pin_fields, uncalibrated
from .path import plan_rolls


@dataclass(frozen=True)
class TwinPins(Pins):
    WORDS: ClassVar = HeadWords(N_("at the pins"), N_("Pins"), N_("{axis}: the pins curl toward the cutter's side"))
    CALIBRATION_STEPS: ClassVar = ("distance", "set", "touch", "arcs", "lag", "proof")
    SECTIONS: ClassVar = {"pins": Table(PIN_KEYS)}

    @classmethod
    def from_profile(cls, values: Values, file: Path) -> "TwinPins":
        return cls(**pin_fields(values, file))

    def as_read(self, stock: Stock) -> Stock:
        is_for_finger = min(stock.toward_groove.first_touch_deg, stock.away_from_groove.first_touch_deg) < 0
        return uncalibrated(stock, published_touch_deg()) if is_for_finger else stock

    def as_rolled(
        self, arcs: Sequence[Arc], notches: Sequence[Notch], length_mm: float, machine: Machine, stock: Stock
    ) -> tuple[Arc, ...]:
        return as_rolled(arcs, notches, length_mm, fitted(machine, stock), stock)

    def plan(self, plans: Sequence[Plan], machine: Machine, stock: Stock) -> list[Plan]:
        return [replace(plan, path=rolls) for plan, rolls in zip(plans, plan_rolls(plans, machine, stock), strict=True)]

    def write(self, operation: Bend, out: Writer, stock: Stock) -> None:
        assert isinstance(operation, Roll)  # it plans no folds
        out.move({"bend": self.bend.on_step(operation.deg)}, self.bend.top_speed)

    def read(self, move: Move, stock: Stock, fault: Fault) -> Roll | None:
        start, end = move.start, move.end
        return Roll(end.feed, end.bend) if end.bend != start.bend or (end.bend and end.feed != start.feed) else None
