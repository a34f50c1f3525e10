"""What every kind of head and cutter provides. docs/contributing.md says how to add one.

A kind is a frozen dataclass of its profile's figures. It keeps no state: the writer and the reader hand that to it.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol, TypeVar

from ..base.errors import Notice, Refusal
from ..base.language import _
from ..shop.schema import Table
from ..shop.stock import Stock
from .axes import Axis, AxisJob, Position, Target
from .operations import Fold, Groove, Operation, Roll
from .plan import Plan

if TYPE_CHECKING:
    from .machine import Machine

Values = Mapping[str, Any]  # a profile's, by section and key
P = TypeVar("P", bound="Part")


class Writer(Protocol):
    """What a kind may put in a program, and the state of the machine after the last line."""

    at: dict[AxisJob, float]
    outputs: set[int]  # those that are on
    spindle_s: float | None  # the least time for which the spindle has run; None while it is stopped

    def move(self, target: Target, speed: float, comment: str = "") -> None: ...
    def rapid(self, target: Target) -> None: ...
    def dwell(self, seconds: float) -> None: ...
    def start_spindle(self, rpm: float) -> None: ...
    def stop_spindle(self) -> None: ...
    def switch(self, output: int, is_on: bool) -> None: ...
    def wait_for(self, sensor: int, is_on: bool, timeout_s: float) -> None: ...


class Move(NamedTuple):
    """One line of a program that moves an axis or switches an output, as it is read back."""

    start: Position
    end: Position
    is_rapid: bool
    is_spinning: bool
    outputs: frozenset[int]  # those that are on after it
    switched: int | None  # the output that it switches
    comment: str


class HeadSizes(NamedTuple):
    """A rolling head's sizes as its profile gives them, before test arcs refine them."""

    span_mm: float
    is_span_stated: bool
    orbit_mm: float
    pin_diameter_mm: float


class Fault(Protocol):
    def __call__(self, message: str, **fields: object) -> None:
        """Forbids the program. `message` is not yet translated, and gets the line's number as {line}."""


class Part(ABC):
    """Something on a machine that works the strip: its head, its cutter or its punch."""

    SECTIONS: ClassVar[Mapping[str, Table]] = {}  # of the profile
    CALIBRATION_STEPS: ClassVar[tuple[str, ...]] = ()  # by their keys in calibration/steps.py

    @classmethod
    def is_described_by(cls, profile: Values) -> bool:
        """Whether a profile, not yet checked, is for this kind."""
        return profile.keys() >= cls.SECTIONS.keys()

    @classmethod
    @abstractmethod
    def from_profile(cls: type[P], values: Values, file: Path) -> P:
        """Each value has been checked by itself. This refuses those that contradict each other."""

    @property
    def axes(self) -> tuple[Axis, ...]:
        return ()

    @property
    def rest(self) -> Target:
        """Where its axes stand for the strip to pass untouched. Every program may assume that it starts there."""
        return {}

    def check_stock(self, machine: "Machine", stock: Stock) -> tuple[Notice, ...]:
        """Refuses a strip that it cannot work."""
        return ()

    @abstractmethod
    def read(self, move: Move, stock: Stock, fault: Fault) -> Operation | None:
        """What it does to the strip in that line, if anything. Whatever is not safe is a fault."""

    def switch_seconds(self, output: int) -> float:
        """How long the machine waits for it after that output is switched, beyond any dwell."""
        return 0.0


@dataclass(frozen=True)
class Head(Part):
    """What bends the strip."""

    min_radius_mm: float  # the tightest curve that it rolls
    span_mm: float  # the free length of strip that it bends, which a groove weakens

    def with_stock(self, machine: "Machine", stock: Stock) -> "Head":
        """The same head with the figures that it has on this coil: what it can form."""
        return self

    @property
    @abstractmethod
    def geometry(self) -> HeadSizes:
        """Its sizes, for the model of rolling."""

    @abstractmethod
    def plan(self, plans: Sequence[Plan], machine: "Machine", stock: Stock) -> list[Plan]:
        """The plans, which have their cuts and labels, with its rolls and folds added."""

    @abstractmethod
    def write(self, operation: Roll | Fold, out: Writer, stock: Stock) -> None:
        """The feed has arrived, with the bend axis on its way from one roll to the next."""

    @abstractmethod
    def write_rest(self, out: Writer) -> None:
        """Lets go of the strip, before a pause."""


@dataclass(frozen=True)
class Cutter(Part):
    """What grooves the strip."""

    angle_deg: float  # of its V
    max_rpm: float
    spin_up_s: float

    @property
    def parked(self) -> Target:
        """Where it goes from rest, before a program's first groove."""
        return {}

    @property
    def max_height_mm(self) -> float:
        return math.inf

    @property
    def depth_step_mm(self) -> float:
        """How finely it can be given a depth."""
        return 0.0

    @abstractmethod
    def stroke_seconds(self, stock: Stock) -> float:
        """The least time that a groove can take."""

    def write_approach(self, groove: Groove | None, feed_mm: float, out: Writer, stock: Stock) -> Target:
        """Gets ready for the next groove, if there is one. Returns what its axes may do during a feed that long."""
        return {}

    @abstractmethod
    def write(self, groove: Groove, comment: str, out: Writer, stock: Stock) -> None:
        """The comment names the groove, and belongs on the line that `read` takes for it."""

    @abstractmethod
    def write_rest(self, out: Writer, is_last: bool) -> None:
        """Makes it safe for the operator's hands to come near."""

    def write_test_start(self, out: Writer, stock: Stock) -> None:
        """Before the first feed of a calibration program that has grooves."""

    def write_test(self, groove: Groove, is_last: bool, out: Writer, stock: Stock) -> None:
        """A groove in a calibration program, which is written to be plain and not to be fast."""
        self.write(groove, "", out, stock)
        if is_last:
            self.write_rest(out, is_last)


def refuse_excess(file: Path, *rows: tuple[str, float, str, float]) -> None:
    """Each row has a key, its value, another key, and the most that the other allows."""
    for key, value, other, most in rows:
        if value > most:
            message = _("{file}: {key} is {value:g}, but {other} allows only {most:g}. Correct one of them.")
            raise Refusal(message.format(file=file, key=key, value=value, other=other, most=most))
