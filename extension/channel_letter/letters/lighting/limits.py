"""How much light one job may lay out. The limit lies far above any real sign, and below one in the wrong units."""

from collections.abc import Sequence

import numpy as np

from ...base import lengths
from ...base.errors import Refusal
from ...base.language import _
from ...geometry.edges import Points
from ...geometry.loops import area, bounds, perimeter
from ...shop.modules import Module

MOST_MODULES = 20_000
_LEAST_FILLED = 0.2  # of its box: a letter is measured on grids that cover all of that, however thin its strokes


def check_modules(letters: Sequence[tuple[Sequence[Points], Module, float]]) -> None:
    """Refuses letters, each given as its loops, its module and its depth, that would take too many modules."""
    count, largest_mm = 0.0, 0.0
    for loops, module, depth_mm in letters:
        along_mm, across_mm = module.grid_mm(depth_mm)
        low, high = bounds(np.concatenate(loops))
        size = high - low
        area_mm2 = max(sum(map(area, loops)), _LEAST_FILLED * size.real * size.imag)
        count += max(area_mm2 / across_mm, sum(map(perimeter, loops)) / 2) / along_mm
        largest_mm = max(largest_mm, size.real, size.imag)
    if count > MOST_MODULES:
        message = _(
            "The letters are too large or too many to light: the limit is about {limit} LED modules. The largest is"
            " {size} across. Set the size with --units or --sign-height, or light the sign in parts."
        )
        raise Refusal(message.format(limit=MOST_MODULES, size=lengths.coil(largest_mm, 1)))
