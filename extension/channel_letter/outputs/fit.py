"""How far the metal can be expected to miss, in no more digits than an estimate deserves."""

import math
from collections.abc import Sequence

from ..language import _
from ..lengths import MM_PER_INCH, Unit
from ..program.formed import FormedPiece


def worst_fit_mm(pieces: Sequence[FormedPiece]) -> float | None:
    """None for a program too old to say."""
    fits = [piece.fit_mm for piece in pieces if piece.fit_mm is not None]
    return max(fits) if fits and len(fits) == len(pieces) else None


def fit_shown(fit_mm: float, units: Unit) -> str:
    """Rounded up: to tenths below 2 mm and to whole mm from there, or to hundredths and tenths of an inch."""
    value, places = (fit_mm, int(fit_mm < 2)) if units == "mm" else (fit_mm / MM_PER_INCH, 1 + (fit_mm < 5))
    return f"{max(math.ceil(round(value * 10**places, 6)), 1) / 10**places:.{places}f}"


def fit_sentence(fit_mm: float, units: Unit) -> str:
    message = _("Expected fit on metal: the worst side between two folds misses by about {fit} (simulated).")
    return message.format(fit=f"{fit_shown(fit_mm, units)} {units}")
