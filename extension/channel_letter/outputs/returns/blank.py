"""A piece's flat metal. It lies along x with its leading end at the left, and is seen from the grooved face."""

from dataclasses import dataclass
from functools import cached_property

from ...forming.flange.plan import Flange
from ...forming.metal import fold_allowance
from ...job import Job
from ...program.result import Batch
from ..canvas.shapes import Circle
from ..marks import Fold, MarkedPiece, marked_pieces

_DRAIN_CLEAR_MM = 5.0  # between a drain hole and the back edge, where the back lies


@dataclass(frozen=True)
class Blank:
    """Its places are x + iy, with y from the back edge of the strip. `laid` gives them as they are seen."""

    marked: MarkedPiece
    batch: Batch
    flange: Flange | None
    drain_diameter_mm: float

    @property
    def number(self) -> int:
        return self.marked.formed.number

    @property
    def name(self) -> str:
        return self.marked.planned.name

    @property
    def length_mm(self) -> float:
        return self.marked.planned.length_mm

    @property
    def joint_mm(self) -> float:
        """Where the overlap starts."""
        return self.length_mm - self.marked.planned.overlap_mm

    @property
    def height_mm(self) -> float:
        return self.batch.stock.height_mm

    @cached_property
    def flange_mm(self) -> float:
        return self.flange.width_mm if self.flange else 0.0

    @cached_property
    def is_back_uppermost(self) -> bool:
        return self.marked.planned.groove_left

    @cached_property
    def folds(self) -> list[Fold]:
        return [fold for fold in self.marked.folds if not fold.on_joint]

    @cached_property
    def drains(self) -> list[Circle]:
        radius = self.drain_diameter_mm / 2
        up_mm = min(self.flange_mm + _DRAIN_CLEAR_MM + radius, (self.flange_mm + self.height_mm) / 2)
        return [Circle(complex(at_mm, up_mm), radius) for at_mm in self.marked.planned.holes_mm]

    @cached_property
    def rivets(self) -> list[complex]:
        return [rivet.conjugate() + 1j * self.flange_mm for rivet in self.flange.rivets] if self.flange else []

    @cached_property
    def back_edge(self) -> list[complex]:
        """From end to end. The overlap stops short of the round of the flange that it lies on."""
        if not self.flange:
            return [0j, complex(self.length_mm)]
        line = 1j * self.flange_mm
        edge = [line, *(point.conjugate() + line for tab in self.flange.tabs for point in tab), self.joint_mm + line]
        if self.joint_mm < self.length_mm:
            line += 0.5j * fold_allowance(90, self.batch.stock)
            edge += [self.joint_mm + line, self.length_mm + line]
        return edge

    def laid(self, place: complex, height_mm: float) -> complex:
        """On metal or paper of that height, from its lower left corner."""
        return place.conjugate() + 1j * height_mm if self.is_back_uppermost else place


def blanks_of(job: Job) -> list[Blank]:
    """Of one copy of the sign, in the order of their numbers."""
    blanks = []
    for letter in job.sign.letters:
        if batch := letter.batch:
            drain_mm = job.machine.punch.diameter_mm if job.machine.punch else letter.style.drain_diameter_mm
            pieces = marked_pieces(job, letter)
            blanks += [Blank(piece, batch, job.flanges.get(piece.formed.number), drain_mm) for piece in pieces]
    return sorted(blanks, key=lambda blank: blank.number)
