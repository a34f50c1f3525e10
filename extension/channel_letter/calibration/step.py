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
from .step_io import Result, StepInput, Trial


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    kind: Literal["length", "angle", "text"] = "length"  # a length is in the operator's units
    default_mm: float | None = None
    letter: str = ""  # in the step's sketch
    is_optional: bool = False

    @property
    def default(self) -> str:
        return "" if self.default_mm is None else lengths.length(self.default_mm)


@dataclass(frozen=True)
class Move:
    label: str  # says what will move
    run: Callable[[Controls, StepInput], None]


@dataclass(frozen=True)
class Nudge:
    """A jog by which the operator brings an axis up to the strip. Its position is then the reading."""

    job: AxisJob
    field: str
    direction: str | None = None  # the way the head turns

    @property
    def sizes(self) -> tuple[float, ...]:
        """In degrees or mm. The last is fine enough to take the still cutter past Y = 0."""
        if self.job == "bend":
            return 1.0, 0.25, 0.05
        return (5.0, 1.0, 0.1) if lengths.unit() == "mm" else (5.08, 0.762, 0.0762)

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
class Step:
    """One step of the calibration: its test, its fields and its result. Its words are translated when shown."""

    key: str
    title: str
    purpose: str
    changes: Literal["machine", "coil", "nothing"]  # a coil must be the user's own
    stages: tuple[Stage, ...]
    fields: tuple[Field, ...]
    work_out: Callable[[StepInput], Result]
    sketch: Sketch | None = None
    trial: Callable[[StepInput], Trial] | None = None
    other_fields: tuple[Field, ...] = ()  # of other ways to measure the same thing

    @property
    def all_fields(self) -> tuple[Field, ...]:
        return self.fields + self.other_fields

    def make_input(self, machine: Machine, stock: Stock, entries: Mapping[str, str], units: str = "mm") -> StepInput:
        filled = {field.key: field.default for field in self.all_fields}
        filled |= {key: text for key, text in entries.items() if text.strip()}
        return StepInput(machine, stock, filled, {field.key: _(field.label) for field in self.all_fields}, units)


def worded(text: str) -> str:
    """A stage's or a move's words, in the shop's language and unit."""
    sizes = {"metre": lengths.length(programs.FEED_MM, 0), "past": lengths.length(programs.PAST_PINS_MM, 0)}
    return _(text).format(**sizes, count=programs.CHANNELS)
