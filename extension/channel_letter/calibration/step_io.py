"""What goes into a calibration step, and what comes out."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..base.errors import Refusal
from ..base.language import _
from ..base.typed import Range, read_number
from ..machine.machine import Machine
from ..shop.stock import Stock
from .drafts import Draft
from .notebook import Note


@dataclass(frozen=True)
class StepInput:
    """The profiles at hand, and what the operator has typed for one step."""

    machine: Machine
    stock: Stock
    entries: Mapping[str, str]
    labels: Mapping[str, str]
    units: str = "mm"
    again: bool = False  # the test has been made anew, by other means

    def has(self, key: str) -> bool:
        return bool(self.entries.get(key, "").strip())

    def number(self, key: str, allowed: Range) -> float:
        if not self.has(key):
            raise Refusal(_("{what}: this reading is missing. Type it in.").format(what=self.labels[key]))
        return read_number(self.entries[key], self.labels[key], allowed, self.units)

    def machine_key(self, test: str) -> str:
        return f"{test} | {self.machine.name}"

    def coil_key(self, test: str) -> str:
        return f"{self.machine_key(test)} | {self.stock.name}"


@dataclass(frozen=True)
class Trial:
    """A test's program, and what must be remembered to make sense of its readings."""

    gcode: str
    key: str
    note: Note = field(default_factory=lambda: {"made": 1})


@dataclass(frozen=True)
class Result:
    draft: Draft
    summary: str
    warnings: tuple[str, ...] = ()  # the operator must confirm these before it is saved
    note: tuple[str, Note] | None = None  # saved with the profile
    repeat: bool = False  # the step should be taken once more
