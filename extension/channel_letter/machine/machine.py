"""A bending machine: a feed, a head and a cutter."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

from ..base.errors import Refusal
from ..base.language import _
from ..shop.stock import Stock
from .axes import Axis, AxisJob
from .kinds import Cutter, Head, Part
from .punch import DrainPunch


@dataclass(frozen=True)
class Machine:
    name: str
    feed: Axis
    head: Head
    cutter: Cutter
    cutter_to_bender_mm: float
    groove_side: Literal["left", "right"]  # looking along the feed, from above
    min_thickness_mm: float
    max_thickness_mm: float
    max_height_mm: float
    # What a formed part can hit, from above: the head at 0, +x along the feed, +y toward the grooved face.
    outline: tuple[complex, ...]
    punch: DrainPunch | None = None
    description: str = ""
    file: Path | None = None
    fingerprint: str = ""  # of the file's values that shape a program

    @property
    def parts(self) -> tuple[Part, ...]:
        return (self.cutter, self.punch, self.head) if self.punch else (self.cutter, self.head)

    @cached_property
    def axes(self) -> dict[str, Axis]:
        """Those that it has, by their letters."""
        return {axis.letter: axis for axis in (self.feed, *self.cutter.axes, *self.head.axes)}

    def axis(self, job: AxisJob) -> Axis:
        for axis in self.axes.values():
            if axis.job == job:
                return axis
        message = _('The machine "{machine}" has no axis for that. Choose another machine.')
        raise Refusal(message.format(machine=self.name))

    @property
    def calibration_steps(self) -> frozenset[str]:
        return frozenset(["coil", "feed", *(step for part in self.parts for step in part.CALIBRATION_STEPS)])

    def with_stock(self, stock: Stock) -> "Machine":
        """The same machine, with its head's figures as they are on this coil."""
        return replace(self, head=self.head.with_stock(self, stock))
