"""What a calibration step is made of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from ..base import lengths
from ..base.language import _
from ..machine.axes import AxisJob
from ..machine.machine import Machine
from ..operating.controls import Controls
from ..shop.stock import Stock
from .pieces import programs
from .sketches import Sketch
from .step_io import Background, Finding, StepInput, Trial


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    kind: Literal["length", "angle", "text", "side"] = "length"  # a length is in the operator's units
    default_mm: float | None = None
    letter: str = ""  # in the step's sketch
    is_optional: bool = False

    @property
    def default(self) -> str:
        return "" if self.default_mm is None else lengths.length(self.default_mm)


@dataclass(frozen=True)
class Move:
    """One go-ahead from the operator. `run` is given the step's test, if `is_test` says that this move makes it."""

    label: str  # says what will move
    run: Callable[[Controls, StepInput, Trial], None]
    is_test: bool = False
    cuts: bool = False

    def worded(self, machine: Machine) -> str:
        label = worded(self.label, machine)
        return _("{move} (the cutter starts)").format(move=label) if self.cuts and machine.cutter.max_rpm else label


@dataclass(frozen=True)
class Nudge:
    """A jog by which the operator brings an axis up to the strip. Its position is then the reading."""

    job: AxisJob
    field: str
    direction: str | None = None  # the way the head turns

    @property
    def sizes(self) -> tuple[float, ...]:
        """In degrees or mm. The last is fine enough to take the still cutter past its zero."""
        if self.job == "bend":
            return 5.0, 2.0, 1.0, 0.5, 0.2, 0.1
        return (10.0, 5.0, 2.0, 1.0, 0.5, 0.1) if lengths.unit() == "mm" else (7.62, 5.08, 2.54, 1.27, 0.381, 0.0762)

    def shown(self, size: float) -> str:
        return f"{size:g}°" if self.job == "bend" else lengths.length(size)

    def reading(self, position: float) -> str:
        return f"{position:.3f}" if self.job == "bend" else lengths.length(position, 3)


@dataclass(frozen=True)
class Stage:
    text: str
    move: Move | None = None
    nudge: Nudge | None = None


@dataclass(frozen=True)
class Series:
    """Several pieces to each side, each at an angle of its own. They fill the side's rows of the step's name."""

    name: str  # of a piece, in the notebook's keys
    pieces_a_side: int
    next_angle: Callable[[Machine, Stock, int], float | None]  # None once that side has enough
    save_and_go_on: str


@dataclass(frozen=True)
class Step:
    """One step of the calibration: its test, its fields and its result. Its words are translated when shown."""

    key: str
    title: str
    purpose: str
    changes: Literal["machine", "coil", "nothing"]  # a coil must be the user's own
    stages: tuple[Stage, ...]
    fields: tuple[Field, ...]
    work_out: Callable[[StepInput, Background], Finding]
    sketch: Sketch | None = None
    trial: Callable[[StepInput], Trial] | None = None
    other_ways: tuple[tuple[Field, ...], ...] = ()  # to measure the same thing
    series: Series | None = None

    @property
    def all_fields(self) -> tuple[Field, ...]:
        return (*self.fields, *(field for way in self.other_ways for field in way))

    def make_input(self, machine: Machine, stock: Stock, entries: Mapping[str, str], units: str = "mm") -> StepInput:
        labels = {field.key: _(field.label) for field in self.all_fields}
        filled = {field.key: field.default for field in self.all_fields if field.default}
        filled |= {key: text.strip() for key, text in entries.items() if key in labels and text.strip()}
        return StepInput(machine, stock, filled, labels, units)


def worded(text: str, machine: Machine) -> str:
    """A stage's or a move's words, in the shop's language and unit, for that machine."""
    sizes = {"metre": lengths.length(programs.FEED_MM, 0), "past": lengths.length(programs.PAST_HEAD_MM, 0)}
    parting = _("Snap it off at the score.") if machine.cutter.scores else _("Cut it off with snips, {place}.")
    return _(text).format(**sizes, count=programs.CHANNELS, part=parting.format(place=_(machine.head.WORDS.place)))
