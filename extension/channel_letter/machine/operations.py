"""What a machine does to the strip. Programs are written from operations, and each line is read back into them.

Every `x` is the position of the feed, in mm.
"""

import math
from typing import Literal, NamedTuple


class Feed(NamedTuple):
    """The strip moves to `x` with the head at rest."""

    x: float


class Groove(NamedTuple):
    """One stroke of the cutter. A wide notch has several with the same fold."""

    x: float
    depth_mm: float
    fold: int = 0  # from 1, in order along the piece; 0 for the parting score
    fold_deg: float = 0.0
    covers: Literal["all", "part", "point"] = "all"  # of the strip's height, at that depth


class Roll(NamedTuple):
    """The feed and the bend axis move together, in a straight line from where they were, to `x` and `deg`."""

    x: float
    deg: float


class Lift(NamedTuple):
    """A finger rises beside the strip, or drops below it. It curls the strip away from the side on which it rose."""

    x: float
    deg: float
    is_up: bool


class Fold(NamedTuple):
    """The head folds a notch with the feed stopped. What it leaves of the angle is folded by hand."""

    x: float
    fold: int  # the notch's number, as its grooves have it
    machine_deg: float  # how much of the fold the machine makes, after springback, with its sign
    deg: float = 0.0  # where the bend axis swings to
    radius_mm: float = 0.0  # from the head to the furthest of what swings round


class Punch(NamedTuple):
    x: float


class Pause(NamedTuple):
    """The machine waits while the operator snaps a piece off."""

    x: float


Bend = Roll | Lift | Fold
Operation = Feed | Groove | Bend | Punch | Pause


def groove_width(depth_mm: float, angle_deg: float) -> float:
    """At the strip's face, in mm, for a V of that angle."""
    return 2 * depth_mm * math.tan(math.radians(min(angle_deg, 179.0)) / 2)
