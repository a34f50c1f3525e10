"""What bending a drawing gives: the strips, their program, and what the virtual bender made of it."""

from dataclasses import dataclass

from ..base.errors import Notice
from ..drawing.model import Drawing
from ..forming.choices import Choices
from ..forming.strip import Strip
from ..machine.machine import Machine
from ..shop.stock import Stock
from .bender.formed import FormedPiece, Run
from .gcode.header import job_mark


@dataclass(frozen=True)
class Batch:
    drawing: Drawing
    machine: Machine
    stock: Stock
    choices: Choices
    strips: tuple[Strip, ...]  # one copy
    gcode: str
    run: Run  # its pieces are the strips' pieces in order, once for each copy
    deviations_mm: tuple[float, ...]  # for each strip
    notices: tuple[Notice, ...]

    @property
    def pieces(self) -> tuple[FormedPiece, ...]:
        """The strips' pieces in order, for one copy."""
        return self.run.pieces[: sum(len(strip.pieces) for strip in self.strips)]

    @property
    def fit_mm(self) -> float:
        """How far the worst side between two folds can be expected to miss on metal."""
        return max(piece.fit_mm or 0.0 for piece in self.run.pieces)

    @property
    def mark(self) -> str:
        """Six letters and digits that stand on the program and on all its papers."""
        return job_mark(self.gcode) or ""


Job = Batch
