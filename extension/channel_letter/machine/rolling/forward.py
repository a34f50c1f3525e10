"""The forward model: the curvature that the pins' moves give the strip."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .contact import CELLS_IN_SPAN, STRAIGHT_SHARES, touch
from .law import Floats
from .model import Model
from .settling import Settling
from .span import Lanes, Span, batches

_ABSENT_DEG = -360.0
_LEAD = 4 * CELLS_IN_SPAN  # a disturbance dies to a tenth in each span
GROOVE_WIDTHS = 0.75  # of its depth: the length of a V that yields as its root does, ∫(root / thickness)³


class Feeding(NamedTuple):
    """A length of strip that comes to the head straight, cell by cell."""

    pins_deg: Floats  # as each cell has just left the slot
    groove_depths: Floats  # as a share of the thickness; 0 for a whole cell
    ways: Floats | None = None  # in which a finger curls the strip then, or 0 where it is down; twin pins do either

    def pushes_deg(self, model: Model) -> Floats:
        """From each side: toward the grooved face, and away from it."""
        pushes = np.array([model.pushes_deg(way, self.pins_deg) for way in (1, -1)])
        return pushes if self.ways is None else np.where(self.ways == [[1], [-1]], pushes, _ABSENT_DEG)


def form(model: Model, feedings: Sequence[Feeding], thickness_mm: float) -> list[Floats]:
    """The free curvature of every cell, in 1/mm."""
    together = batches([len(feeding.pins_deg) for feeding in feedings])
    return [cells for batch in together for cells in _formed(model, feedings[batch], thickness_mm)]


def _formed(model: Model, feedings: Sequence[Feeding], thickness_mm: float) -> list[Floats]:
    depths = np.concatenate([feeding.groove_depths for feeding in feedings])
    toward, away = np.hstack([feeding.pushes_deg(model) for feeding in feedings])
    is_clear = np.maximum(toward, away) <= 0
    lengths = [len(feeding.pins_deg) for feeding in feedings]
    settling = Settling(np.where(is_clear, 0.0, toward - away), depths, lengths, _LEAD + CELLS_IN_SPAN)
    if not settling.lengths:
        return settling.restore(np.zeros(0))

    lanes = Lanes(settling.lengths, _LEAD)
    depths = lanes.spread(settling.keep(depths))
    toward, away = (lanes.spread(settling.keep(pushes), -90.0) for pushes in (toward, away))
    positive, negative = model.toward_groove, model.away_from_groove
    ahead = np.interp(toward[0], positive.pushes_deg, positive.curvatures)
    ahead -= np.interp(away[0], negative.pushes_deg, negative.curvatures)
    # A groove is shorter than a cell, so its yield is spread over the cell; and thinner metal bends further to yield.
    thinness = 1 - depths
    gives = np.where(depths > 0, GROOVE_WIDTHS * depths * thickness_mm / model.cell_mm / thinness, 1.0)
    span = Span(model.law, lanes.steps, ahead / model.head.yield_curvature, (thinness**-2, gives))

    moments: Floats = np.zeros(len(ahead))
    sides = np.where(ahead < 0, -1.0, 1.0)
    shares = np.repeat(STRAIGHT_SHARES, len(ahead), axis=1)
    free_deg = np.maximum(toward[0], away[0]).clip(0)  # the push at which the pin would just touch
    for step in range(lanes.steps):
        newest = span.curvatures[0] * (depths[step - 1] == 0)
        span.feed()
        # The other pin takes over once the A axis is past the middle of their play.
        swaps = sides * (toward[step] - away[step]) < 2 * free_deg
        sides, moments = np.where(swaps, -sides, sides), moments * ~swaps
        # The geometry is worked out for the load as it just was, and followed from there along its levers.
        likely = span.curvatures * sides
        likely[0] = expected = np.maximum(newest * sides, 0.0) * (moments > 1)
        contact = touch(model.head, likely, moments, shares)
        shares = contact.shares
        free_deg = contact.push_deg - contact.spring_deg * moments - contact.levers_deg[0] * expected
        beyond = np.where(sides > 0, toward[step], away[step]) - free_deg
        moments = span.load(sides, shares, contact.levers_deg, contact.spring_deg, beyond, moments)
    return settling.restore(lanes.gather(span.formed) * model.head.yield_curvature)
