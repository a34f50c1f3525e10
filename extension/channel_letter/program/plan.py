"""What the machine does for one piece. The planner writes these as G-code, and the virtual bender reads them back.

Every X is the feed axis's own position, counted from where the piece's leading end is at the cutter.
"""

from dataclasses import dataclass
from typing import NamedTuple

from ..forming.strip import Arc


class Cut(NamedTuple):
    """One stroke of the cutter. A wide groove has several with the same fold."""

    x: float
    depth_mm: float
    fold: int  # from 1, in order along the piece; 0 for the parting score
    fold_deg: float = 0.0


class Pin(NamedTuple):
    """A corner of the pins' path. From one to the next, X and A move together in a straight line."""

    x: float
    deg: float


@dataclass(frozen=True)
class Label:
    """What no motor does: the operator's part, what is meant, and where the piece goes in the drawing."""

    number: int
    name: str
    overlap_mm: float
    start: complex
    heading_deg: float
    end: complex
    groove_left: bool
    lead_fold_deg: float | None  # a corner on the joint at the leading end
    tail_fold_deg: float | None  # and at the tail, where there is no overlap
    by_hand: tuple[Arc, ...]
    arcs: tuple[Arc, ...] = ()  # what the pins are meant to roll; format 1 does not say
    miss_mm: float | None = None  # how far its worst side missed on the model when it was bent


@dataclass(frozen=True)
class Plan:
    label: Label
    cuts: tuple[Cut, ...]  # the last is the parting score
    pins: tuple[Pin, ...]  # from the pause before the piece to its own; none if they stay at 0
    punches_x: tuple[float, ...]

    @property
    def length_mm(self) -> float:
        return self.cuts[-1].x

    def grooves(self) -> dict[tuple[int, float], list[float]]:
        """For each fold, by its number and angle, the X of every stroke."""
        strokes: dict[tuple[int, float], list[float]] = {}
        for cut in self.cuts[:-1]:
            strokes.setdefault((cut.fold, cut.fold_deg), []).append(cut.x)
        return strokes
