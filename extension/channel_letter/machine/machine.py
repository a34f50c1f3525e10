"""A bending machine: a feed, a head and a cutter. The last two come in kinds: see docs/contributing.md."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import ClassVar, Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ..base.errors import Notice, Refusal
from ..base.language import N_, _
from ..geometry.edges import Floats
from ..shop.stock import Stock
from .axes import Axis, AxisJob, Target
from .operations import Bend, Groove, Roll
from .part import Fault, Output, Part, Writer
from .plan import Arc, Notch, Plan
from .punch import DrainPunch

_APPROACH_MM = 20.0
_GENTLEST_TEST = 1 / 150  # 1/mm: arcs that are all gentler would tell nothing of a letter's curves


class HeadSizes(NamedTuple):
    """A rolling head's sizes as its profile gives them, before test arcs refine them."""

    span_mm: float
    is_span_stated: bool
    orbit_mm: float
    pin_diameter_mm: float


class HeadWords(NamedTuple):
    """For the operator. They are not yet translated."""

    place: str  # where a piece is parted
    name: str = ""  # of its axis
    tried: str = ""  # what a positive move of that does


class Folding(Protocol):
    """What a head can fold of one coil."""

    @property
    def springback_deg(self) -> float:
        """How much further than a fold the part swings, while it is being made."""

    @property
    def leg_mm(self) -> float:
        """The strip next to the head, which it works on."""

    @property
    def sweep_mm(self) -> float:
        """The radius round the head that the rest of a part must keep out of."""

    def most_deg(self, arcs: Sequence[Arc], notches: Sequence[Notch], wanted_deg: Floats) -> Floats:
        """How much of each wanted fold it can make, once the notches ahead of that one have their `machine_deg`."""


@dataclass(frozen=True)
class Head(Part):
    """What bends the strip."""

    WORDS: ClassVar = HeadWords(N_("at the mark on the table"))
    PIN_COUNT: ClassVar[int] = 0  # for drawings: two stand before a slot, and one before a nose

    min_radius_mm: float  # the tightest curve that it rolls
    span_mm: float  # the free length of strip that it bends, which a groove weakens

    def check_stock(self, machine: "Machine", stock: Stock) -> tuple[Notice, ...]:
        """Refuses a strip that it cannot work."""
        return ()

    def with_stock(self, machine: "Machine", stock: Stock) -> "Head":
        """The same head with the figures that it has on this coil: what it can form."""
        return self

    @property
    def geometry(self) -> HeadSizes:
        """Its sizes, for the model of rolling. Only a head with a bend axis is asked."""
        raise NotImplementedError

    def as_read(self, stock: Stock) -> Stock:
        """The stock, with only those of its readings that hold for this head."""
        return stock

    def most_rolled(self, stock: Stock) -> float:
        """The most curvature, in 1/mm, that the feed can push through it. It taps what is tighter."""
        return math.inf

    def folding(self, machine: "Machine", stock: Stock) -> Folding | None:
        """None if it folds nothing."""
        return None

    def check_rolls(self, machine: "Machine", stock: Stock) -> None:
        """Refuses, for an outline that has curves, if its profile is at fault for rolling none in this coil."""

    @abstractmethod
    def as_rolled(
        self, arcs: Sequence[Arc], notches: Sequence[Notch], length_mm: float, machine: "Machine", stock: Stock
    ) -> tuple[Arc, ...]:
        """The shape in which a piece with those arcs will leave it. Seams are chosen by what that shape hits."""

    @abstractmethod
    def plan(self, plans: Sequence[Plan], machine: "Machine", stock: Stock) -> list[Plan]:
        """The plans, each with its path. They come with a path of just the folds that are wanted, at their notches."""

    def least_test_radius_mm(self, machine: "Machine", stock: Stock) -> float:
        """Of the test arcs that calibration suggests. It leaves room for a coil that curls more than expected."""
        return 1.5 * self.min_radius_mm

    def taps_tests(self, stock: Stock) -> bool:
        """Whether the feed is too weak to roll test arcs, so that they are tapped."""
        return self.most_rolled(stock) < _GENTLEST_TEST

    def pushed_radius_mm(self, radius_mm: float, machine: "Machine", stock: Stock) -> float:
        """Of the long arc that it would roll at the angle with which it makes that curve. Both have the way's sign.

        They differ for a curve that is tapped.
        """
        return radius_mm

    def test_path(self, rolls: Sequence[Roll], way: int, machine: "Machine", stock: Stock) -> list[Bend]:
        """For calibration: comes up to straight strip, follows rolls that all curl it that way, and lets go.

        If it `taps_tests`, each roll is one tap.
        """
        return [Roll(rolls[0].x - _APPROACH_MM, 0.0), *rolls, Roll(rolls[-1].x + _APPROACH_MM, 0.0)]

    def check_path(
        self, plan: Plan, curvatures: NDArray[np.floating], machine: "Machine", stock: Stock, fault: Fault
    ) -> float:
        """Faults what only a whole piece shows to be unsafe, given the curvature of its cells as they are rolled.

        Returns how much of the piece is out when a moving part of the head strikes it, or infinity.
        """
        return math.inf

    @abstractmethod
    def write(self, operation: Bend, out: Writer, stock: Stock) -> None:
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

    def check_stock(self, machine: "Machine", stock: Stock) -> tuple[Notice, ...]:
        """Refuses a strip that it cannot work."""
        return ()

    @property
    def parked(self) -> Target:
        """Where it goes from rest, before a program's first groove."""
        return {}

    @property
    def clear_up_to(self) -> float:
        """How far the axis in its `rest` can come before it meets the strip."""
        return 0.0

    @property
    def scores(self) -> bool:
        """Whether a piece can be snapped off. If not, it takes snips."""
        return True

    @property
    def max_height_mm(self) -> float:
        return math.inf

    @property
    def depth_step_mm(self) -> float:
        """How finely it can be given a depth."""
        return 0.0

    @property
    def fold_spacing_mm(self) -> float:
        """The least distance between two folds, where it is not the grooves that set it."""
        return 0.0

    def as_folded(self, stock: Stock) -> Stock:
        """The stock, with the radius and the groove that its folds will have."""
        return stock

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


@dataclass(frozen=True)
class Machine:
    name: str
    feed_axis: Axis | None  # None if all is done by hand, and there is no program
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
    version: int = 2  # of its profile

    @property
    def feed(self) -> Axis:
        return self.feed_axis or self.axis("feed")

    @property
    def parts(self) -> tuple[Part, ...]:
        return (self.cutter, self.punch, self.head) if self.punch else (self.cutter, self.head)

    @cached_property
    def axes(self) -> dict[str, Axis]:
        """Those that it has, by their letters."""
        return {axis.letter: axis for axis in (self.feed_axis, *self.cutter.axes, *self.head.axes) if axis}

    @property
    def homed_axes(self) -> tuple[Axis, ...]:
        """All but the feed, in the order that takes the cutter out of the strip first."""
        return (*self.cutter.axes, *self.head.axes)

    @property
    def outputs(self) -> tuple[Output, ...]:
        return tuple(output for part in self.parts for output in part.outputs)

    @property
    def working_outputs(self) -> tuple[Output, ...]:
        """Those that every job needs. A board with no output for the punch can still make pieces without holes."""
        return (*self.cutter.outputs, *self.head.outputs)

    def has(self, job: AxisJob) -> bool:
        return any(axis.job == job for axis in self.axes.values())

    def axis(self, job: AxisJob) -> Axis:
        for axis in self.axes.values():
            if axis.job == job:
                return axis
        message = _('The machine "{machine}" has no axis for that. Choose another machine.')
        raise Refusal(message.format(machine=self.name))

    @property
    def calibration_steps(self) -> frozenset[str]:
        return frozenset(["coil", "feed", *(step for part in self.parts for step in part.calibration_steps)])

    def with_stock(self, stock: Stock) -> "Machine":
        """The same machine, with its head's figures as they are on this coil."""
        return replace(self, head=self.head.with_stock(self, stock))
