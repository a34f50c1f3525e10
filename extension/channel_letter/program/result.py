"""What bending gives for one coil: the formed pieces, and on a machine the program that makes them."""

from dataclasses import dataclass

from ..base.errors import Notice
from ..drawing.model import Drawing
from ..forming.choices import Choices
from ..forming.strip import Strip
from ..machine.machine import Machine
from ..shop.stock import Stock
from .bender.formed import FormedPiece, Run


@dataclass(frozen=True)
class Batch:
    """The returns that are made from one coil, which is a stock in one colour."""

    drawing: Drawing  # the whole sign, with the letters of other coils
    machine: Machine
    stock: Stock
    choices: Choices
    strips: tuple[Strip, ...]  # one copy
    pieces: tuple[FormedPiece, ...]  # the strips' pieces in order, for one copy; their numbers are unique in the sign
    deviations_mm: tuple[float, ...]  # for each strip
    notices: tuple[Notice, ...]
    colour: str | None = None  # as #rrggbb
    name: str = ""  # unique in the sign, and fit for a file's name


@dataclass(frozen=True, kw_only=True)
class Program(Batch):
    """A batch that a machine makes."""

    gcode: str  # as yet without the notes on the rest of the sign
    run: Run  # with the pieces of every copy

    @property
    def fit_mm(self) -> float:
        """How far the worst side between two folds can be expected to miss on metal."""
        return max(piece.fit_mm or 0.0 for piece in self.run.pieces)
