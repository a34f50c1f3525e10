"""How far the metal can be expected to miss, in no more digits than an estimate deserves."""

import math
from collections.abc import Sequence

from ..base.language import _
from ..base.lengths import MM_PER_INCH, Unit
from ..program.bender.formed import FormedPiece


def worst_fit_mm(pieces: Sequence[FormedPiece]) -> float | None:
    """None for a program too old to say."""
    fits = [piece.fit_mm for piece in pieces if piece.fit_mm is not None]
    return max(fits) if fits and len(fits) == len(pieces) else None


def fit_shown(fit_mm: float, units: Unit) -> str:
    """Rounded up to one digit, or two where the first is a 1; and never finer than 0.1 mm or 0.01 in."""
    value, finest = (fit_mm, 1) if units == "mm" else (fit_mm / MM_PER_INCH, 2)
    places = min(-math.floor(math.log10(max(value, 1e-3) / 2)), finest)
    return f"{max(math.ceil(round(value * 10**places, 6)), 1) / 10**places:.{max(places, 0)}f}"


def fit_sentence(fit_mm: float, units: Unit) -> str:
    message = _("Expected fit on metal: the worst side between two folds may miss by about {fit} (simulated).")
    return message.format(fit=f"{fit_shown(fit_mm, units)} {units}")
