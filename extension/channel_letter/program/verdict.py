"""Whether the pieces will fit their backs, in words."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from ..base import lengths
from ..base.language import _
from ..base.text import printable
from .bender.formed import FormedPiece

_MOST_NAMED = 4


class Verdict(NamedTuple):
    kind: Literal["not_calibrated", "by_hand", "springs"]
    by_hand: tuple[FormedPiece, ...]  # the pieces that have a place to be worked

    @property
    def headline(self) -> str:
        words = {
            "not_calibrated": _("Not calibrated"),
            "by_hand": _("Needs working by hand"),
            "springs": _("Springs into place"),
        }
        return words[self.kind]

    def reason(self, as_length: Callable[[float], str] = lambda mm: lengths.length(mm, 0)) -> str:
        if self.kind == "not_calibrated":
            return _("Calibrate the coil before you bend, or the curves may not fit their backs.")
        if self.kind == "springs":
            return _("Any miss is smooth, and goes when the return is pressed onto its back (simulated).")
        message = _("From the leading end: {places}. The rest springs into place (simulated).")
        places = [_places_in(piece, as_length) for piece in self.by_hand[:_MOST_NAMED]]
        if others := ", ".join(str(piece.number) for piece in self.by_hand[_MOST_NAMED:]):
            places.append(_("also in {numbers}").format(numbers=others))
        return message.format(places="; ".join(places))

    @property
    def sentence(self) -> str:
        return f"{self.headline}. {self.reason()}"


def verdict_on(pieces: Iterable[FormedPiece]) -> Verdict | None:
    """None where no model of a head has formed them: by hand, with no head, or in a program of format 1."""
    rolled = [piece for piece in pieces if piece.fit_mm is not None]
    by_hand = tuple(piece for piece in rolled if piece.to_work_mm)
    if not rolled:
        return None
    if not all(piece.is_calibrated for piece in rolled):
        return Verdict("not_calibrated", ())
    return Verdict("by_hand" if by_hand else "springs", by_hand)


def _places_in(piece: FormedPiece, as_length: Callable[[float], str]) -> str:
    places = ", ".join(map(as_length, piece.to_work_mm))
    message = _('piece {number} ("{name}") at {places}')
    return message.format(number=piece.number, name=printable(piece.name), places=places)
