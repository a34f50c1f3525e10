"""Which misses do not spring out when a side is pressed onto its back.

Pressing bends the strip elastically. A curvature k takes a bow of k·a·b/2 out of a stretch, at a point that is a and b
from its ends. That grows with the square of the length, so it covers a smooth miss of any size, and not a kink.
"""

import numpy as np
from numpy.typing import NDArray

from ...machine.rolling.law import Floats

PRESSED_SHARE = 0.5  # assumed: of the curvature at which the metal yields, how much a back and a trim cap will hold
SLACK_MM = 1.0  # assumed: a bow or an error in length that goes unseen, being half of this either way


def bows_left_mm(offsets_mm: Floats, at_mm: Floats, sides: NDArray[np.intp], yield_curvature: float) -> Floats:
    """At each point, the greatest bow that pressing leaves, over stretches of every length within its side.

    The first row of `offsets_mm` is how far the strip is off, across itself. Any others are independent doubts.
    """
    points = np.arange(len(at_mm))
    firsts, lasts = sides.searchsorted(sides), sides.searchsorted(sides, "right") - 1
    left = np.zeros(len(points))
    for reach in 2 ** np.arange(int((lasts - firsts).max()).bit_length()):
        before, after = np.maximum(points - reach, firsts), np.minimum(points + reach, lasts)
        a, b = at_mm - at_mm[before], at_mm[after] - at_mm
        share = a / np.maximum(a + b, 1e-9)
        bows = offsets_mm - offsets_mm[:, before] * (1 - share) - offsets_mm[:, after] * share
        pressed = PRESSED_SHARE * yield_curvature * a * b / 2
        left = np.maximum(left, np.abs(bows[0]) + np.sqrt((bows[1:] ** 2).sum(axis=0)) - pressed)
    return left
