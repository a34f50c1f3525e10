"""What goes into a calibration step, and what comes out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ..base.errors import Refusal
from ..base.language import _
from ..base.typed import Range, read_number
from ..machine.machine import Machine
from ..shop.stock import Stock
from .notebook import Effect, Note, Reading


@dataclass(frozen=True)
class StepInput:
    """The profiles at hand, and what the operator has typed for one step."""

    machine: Machine
    stock: Stock
    entries: Mapping[str, str]
    labels: Mapping[str, str]
    units: str = "mm"
    is_piece_off: bool = False  # the operator has said that none hangs on the strip

    @property
    def as_worked(self) -> Stock:
        """The stock with the grooves that this cutter makes, and the angles that hold for this head."""
        return self.machine.head.as_read(self.machine.cutter.as_folded(self.stock))

    def has(self, key: str) -> bool:
        return bool(self.entries.get(key, "").strip())

    def number(self, key: str, allowed: Range) -> float:
        if not self.has(key):
            raise Refusal(_("{what}: this reading is missing. Type it in.").format(what=self.labels[key]))
        return read_number(self.entries[key], self.labels[key], allowed, self.units)


@dataclass(frozen=True)
class Background:
    """What a reading is taken against."""

    test: Note  # the figures that made its piece; empty if none was made
    earlier: Sequence[Reading]  # of the same step, and of other tests
    stock_with: Callable[[Effect], Stock]  # the coil as it would be


@dataclass(frozen=True)
class Trial:
    """A test's program, and what must be remembered to make sense of its readings."""

    gcode: str
    note: Note = field(default_factory=dict)


@dataclass(frozen=True)
class Finding:
    effect: Effect
    summary: str
    warnings: tuple[str, ...] = ()  # the operator must confirm these before it is saved
    is_done: bool = True  # or else the step should be taken once more
