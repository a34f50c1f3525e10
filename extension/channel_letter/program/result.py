"""What bending a drawing gives: the strips, their program, and what the virtual bender made of it."""

from dataclasses import dataclass

from ..base.errors import Notice
from ..drawing.model import Drawing
from ..forming.choices import Choices
from ..forming.strip import Strip
from ..machine.machine import Machine
from ..shop.stock import Stock
from .bender.formed import Run
from .gcode.header import job_mark


@dataclass(frozen=True)
class Job:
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
    def fit_mm(self) -> float:
        """How far the worst side between two folds can be expected to miss on metal."""
        return max(piece.fit_mm or 0.0 for piece in self.run.pieces)

    @property
    def mark(self) -> str:
        """Six letters and digits that stand on the program and on all its papers."""
        return job_mark(self.gcode) or ""
