"""How a strip of rectangular section answers a bending moment.

Moment and curvature are both counted in units of their values at first yield.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]

_STEP = 0.002  # of the moment; the knee near 1.5 is sharp
_TOP = 10.0


def moment(curvature: Floats, hardening: Floats | float, rounding: Floats | float) -> Floats:
    """The elastic core shrinks as 1/curvature, and the yielded skin stiffens by `hardening` of the modulus.

    Metal that yields gradually, with no sharp knee, stiffens faster at first: that is `rounding`.
    """
    past = np.maximum(curvature, 1.0)
    yielded = (1 - hardening) * (1.5 - 0.5 / past**2) + hardening * past + rounding * (np.log(past) - 1 + 1 / past)
    return np.where(curvature > 1, yielded, curvature)


def moment_leaving(kept: Floats, hardening: Floats | float, rounding: Floats | float) -> Floats:
    """The moment after which the strip springs back to the curvature `kept`."""
    loaded = (kept + 1.5) * 1.5
    for _round in range(8):
        slope = (1 - hardening) / loaded**3 + hardening + rounding * (loaded - 1) / loaded**2
        loaded = loaded - (loaded - moment(loaded, hardening, rounding) - kept) / (1 - slope)
    return np.asarray(loaded - kept)


class Law:
    """The moment curve as a table, from a moment to the curvature that stays."""

    def __init__(self, hardening: float, rounding: float) -> None:
        loaded = np.geomspace(1, 2 * _TOP / hardening, 3000)
        moments = moment(loaded, hardening, rounding)
        self.moments = np.arange(0, _TOP, _STEP)
        self.kept = np.interp(self.moments, moments, loaded - moments)
        self.loaded = self.moments + self.kept
        self._slopes = np.diff(self.kept)[np.minimum(np.arange(len(self.kept)), len(self.kept) - 2)] / _STEP
        self._intercepts = self.kept - self._slopes * self.moments

    def after(self, moments: Floats) -> tuple[Floats, Floats]:
        """What stays in fresh strip after these moments, none negative, and how fast that grows with them."""
        rows = (moments * (1 / _STEP)).astype(np.intp)
        slopes = self._slopes.take(rows, mode="clip")
        return self._intercepts.take(rows, mode="clip") + slopes * moments, slopes
