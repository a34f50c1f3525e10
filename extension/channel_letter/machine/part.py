"""What a head, a cutter and a punch have in common, and how they write and read programs.

Each is a frozen dataclass of its profile's figures. It keeps no state: the writer and the reader hand that to it.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Protocol, TypeVar

from ..base.errors import Refusal
from ..base.language import _
from ..shop.schema import Number, Table
from ..shop.stock import Stock
from .axes import Axis, AxisJob, Position, Target
from .operations import Operation

Values = Mapping[str, Any]  # a profile's, by section and key
P = TypeVar("P", bound="Part")

COOLANT = 8  # the output that M8 and M9 switch: all that stock Grbl has beside the spindle
OUTPUT = Number(0, 3, whole=True, words=(("coolant", COOLANT),))
SENSOR = Number(0, 3, whole=True)


class Output(NamedTuple):
    """One that a part is worked by. While it is off, the part is clear of the strip."""

    section: str  # of the profile
    number: int
    release_s: float  # from being switched off until the part is clear
    may_restart: bool = True  # after a guard has switched it off. If not, the piece is lost.
    sensor: int | None = None  # the input that is low while the part is clear


def switch_words(output: int, is_on: bool) -> str:
    on, off = ("M8", "M9") if output == COOLANT else (f"M64 P{output}", f"M65 P{output}")
    return on if is_on else off


class Writer(Protocol):
    """What a kind may put in a program, and the state of the machine after the last line."""

    at: dict[AxisJob, float]
    outputs: set[int]  # those that are on
    spindle_s: float | None  # the least time for which the spindle has run; None while it is stopped

    def move(self, target: Target, speed: float, comment: str = "") -> None: ...
    def rapid(self, target: Target) -> None: ...
    def dwell(self, seconds: float, comment: str = "") -> None: ...
    def start_spindle(self, rpm: float) -> None: ...
    def stop_spindle(self) -> None: ...
    def switch(self, output: int, is_on: bool, comment: str = "") -> None: ...
    def wait_for(self, sensor: int, is_on: bool, timeout_s: float) -> None: ...


class Move(NamedTuple):
    """One line of a program that moves an axis, switches an output or dwells, as it is read back."""

    start: Position
    end: Position
    is_rapid: bool
    is_spinning: bool
    outputs: frozenset[int]  # those that are on after it
    switched: int | None  # the output that it switches
    comment: str
    waited_s: Mapping[int, float]  # for each output that has been switched, the dwells since
    dwell_s: float | None  # its own
    unconfirmed: frozenset[int]  # the outputs that have been switched, and whose sensors have not been waited for


class Fault(Protocol):
    def __call__(self, message: str, **fields: object) -> None:
        """Forbids the program. `message` is not yet translated, and gets the line's number as {line}."""


class Part(ABC):
    """Something on a machine that works the strip: its head, its cutter or its punch."""

    SECTIONS: ClassVar[Mapping[str, Table]] = {}  # of the profile. The first tells that a profile is of this kind.
    CALIBRATION_STEPS: ClassVar[tuple[str, ...]] = ()  # by their keys in calibration/steps.py

    @classmethod
    @abstractmethod
    def from_profile(cls: type[P], values: Values, file: Path) -> P:
        """Each value has been checked by itself. This refuses those that contradict each other."""

    @property
    def axes(self) -> tuple[Axis, ...]:
        return ()

    @property
    def outputs(self) -> tuple[Output, ...]:
        return ()

    @property
    def calibration_steps(self) -> tuple[str, ...]:
        return self.CALIBRATION_STEPS

    @property
    def rest(self) -> Target:
        """Where its axes stand for the strip to pass untouched. A program may assume that it starts there.

        A cutter is as safe anywhere further back, at lower positions.
        """
        return {}

    @abstractmethod
    def read(self, move: Move, stock: Stock, fault: Fault) -> Operation | None:
        """What it does to the strip in that line, if anything. Whatever is not safe is a fault."""

    def switch_seconds(self, output: int) -> float:
        """How long the machine waits for it after that output is switched, beyond any dwell."""
        return 0.0


def refuse_excess(file: Path, *rows: tuple[str, float, str, float]) -> None:
    """Each row has a key, its value, another key, and the most that the other allows."""
    for key, value, other, most in rows:
        if value > most:
            message = _("{file}: {key} is {value:g}, but {other} allows only {most:g}. Correct one of them.")
            raise Refusal(message.format(file=file, key=key, value=value, other=other, most=most))
