"""Reading the path of a finger, which touches the strip only while it is up."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..operations import Bend, Fold, Lift
from .contact import CELLS_IN_SPAN
from .law import Floats
from .model import Model

# The model gives each cell the moment at its near edge, which all of it meets only if it is fed past the mouth.
# So a tap must push further than the model says, by about a third of a cell in the span.
_TAP = 1 + 1 / (3 * CELLS_IN_SPAN)


class Pass(NamedTuple):
    """What a finger does from rising to dropping."""

    way: int  # in which it curls the strip
    bends: Sequence[Bend]  # with the rise, and the drop if there is one

    @property
    def folds(self) -> list[Fold]:
        return [bend for bend in self.bends if isinstance(bend, Fold)]


def passes(path: Sequence[Bend]) -> Iterator[Pass]:
    first = None
    for index, bend in enumerate(path):
        if isinstance(bend, Lift) and bend.is_up and first is None:
            first = index
        if first is not None and ((isinstance(bend, Lift) and not bend.is_up) or index == len(path) - 1):
            yield Pass(1 if path[first].deg < 0 else -1, path[first : index + 1])
            first = None


def tap_deg(pin_deg: Floats, way: int, model: Model) -> Floats:
    """The swing, with the feed stopped, that does what the model's angle does."""
    touch = way * model.direction(way).touch_deg
    return touch + (pin_deg - touch) * _TAP


def finger_at(path: Sequence[Bend], xs: Floats, model: Model) -> tuple[Floats, Floats]:
    """Its angle, as the model takes it, and its way at each of some even, rising places of the feed.

    Both are 0 while it is down, or folds. A swing with the feed stopped counts at the nearest place, so that no tap
    goes unseen.
    """
    angles, ways, step = np.zeros(len(xs)), np.zeros(len(xs)), xs[1] - xs[0]
    for one in passes(path):
        if one.folds:
            continue
        at, degrees = np.array([(bend.x, one.way * bend.deg) for bend in one.bends]).T
        nearest = ((at - xs[0]) / step).round().astype(int).clip(0, len(xs) - 1)
        own = slice(nearest.min(), nearest.max() + 1)
        is_peak = (np.diff(degrees, prepend=np.inf) > 0) & (np.diff(degrees, append=np.inf) < 0)
        stops_before, stops_after = np.diff(at, prepend=-np.inf) == 0, np.diff(at, append=np.inf) == 0
        touch = model.direction(one.way).touch_deg
        degrees = np.where(is_peak & stops_before & stops_after, touch + (degrees - touch) / _TAP, degrees)
        furthest = np.interp(xs[own], at, degrees)
        is_peak |= stops_after
        np.maximum.at(furthest, nearest[is_peak] - own.start, degrees[is_peak])
        # Where one pass ends and the next begins, the cell there is the first one's.
        is_new = ways[own] == 0
        angles[own][is_new], ways[own][is_new] = one.way * furthest[is_new], one.way
    return angles, ways
