"""Whether something stands in the way of a straight line."""

import numpy as np

from ..geometry.edges import Points
from ..geometry.loops import Flags, cross


def meet(starts: Points, ends: Points, other_starts: Points, other_ends: Points) -> Flags:
    """Whether each segment crosses its other. The arrays broadcast."""
    step, other_step = ends - starts, other_ends - other_starts
    straddled = (cross(step, other_starts - starts) > 0) != (cross(step, other_ends - starts) > 0)
    straddling = cross(other_step, starts - other_starts) * cross(other_step, ends - other_starts) < 0
    return np.asarray(straddled & straddling)
