"""The user's choices on how to make the letters."""

from dataclasses import dataclass
from typing import Literal

from ..base.errors import Refusal
from ..base.language import _
from ..base.lengths import length, number

SHORTEST_PIECE_MM = 50.0
CURVE_MM = 0.1
DETAIL_MM = 0.5
_FINEST_MM = 0.02


@dataclass(frozen=True)
class Choices:
    wall: Literal["inside", "outside"] = "inside"
    tolerance_mm: float | None = None  # None: see `curve_mm` and `detail_mm`
    overlap_mm: float = 10.0
    edge_up: Literal["face", "back"] = "face"  # which edge of the strip is uppermost in the machine
    split: bool = False  # split an outline that would collide, rather than leave a stretch for the hand
    max_piece_mm: float | None = None
    drains: Literal["none", "back", "return"] = "none"
    copies: int = 1

    def __post_init__(self) -> None:
        if self.tolerance_mm is not None and not _FINEST_MM <= self.tolerance_mm <= 5:
            message = _("The tolerance is {value}. Give one from {least} to {most}.")
            raise Refusal(message.format(value=length(self.tolerance_mm), least=number(_FINEST_MM), most=length(5)))
        if not 0 <= self.overlap_mm <= 100:
            message = _("The overlap is {value}. Give one from 0 to {most}.")
            raise Refusal(message.format(value=length(self.overlap_mm), most=length(100)))
        least = self.overlap_mm + SHORTEST_PIECE_MM
        if self.max_piece_mm is not None and not self.max_piece_mm >= least:
            message = _("The longest piece is {value}. With this overlap, give at least {least}.")
            raise Refusal(message.format(value=length(self.max_piece_mm), least=length(least)))
        if not 1 <= self.copies <= 100:
            raise Refusal(_("The number of copies is {value}. Give one from 1 to 100.").format(value=self.copies))

    @property
    def curve_mm(self) -> float:
        """How closely a rolled curve follows the drawing."""
        return self.tolerance_mm or CURVE_MM

    @property
    def detail_mm(self) -> float:
        """How far the wall may stray anywhere. It goes so far only where that saves machine time."""
        return self.tolerance_mm or DETAIL_MM


class _FlangedChoices(Choices):
    @property
    def curve_mm(self) -> float:
        return max(self.detail_mm * CURVE_MM / DETAIL_MM, _FINEST_MM)


def with_flange(choices: Choices) -> Choices:
    """The same, with curves followed so closely that most of the tolerance is left for the chords that tabs make."""
    return _FlangedChoices(**vars(choices))
