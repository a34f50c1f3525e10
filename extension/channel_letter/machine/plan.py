"""What the machine does for one piece. Plans are written as G-code, and the virtual bender reads them back.

Every `x` is counted from where the piece's leading end is at the cutter.
"""

from dataclasses import dataclass

from .operations import Fold, Groove, Punch, Roll


@dataclass(frozen=True)
class Arc:
    """A curve in the strip, on its neutral axis. The radius is positive where it turns toward the grooved face."""

    from_mm: float
    to_mm: float
    radius_mm: float
    by_hand: bool = False  # left straight by the machine, because rolling it would collide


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
    arcs: tuple[Arc, ...] = ()  # what the head is meant to roll; format 1 does not say
    miss_mm: float | None = None  # how far its worst side missed on the model when it was bent


@dataclass(frozen=True)
class Plan:
    label: Label
    cuts: tuple[Groove, ...]  # the last is the parting score
    rolls: tuple[Roll, ...] = ()  # from the pause before the piece to its own; none if the head stays at rest
    folds: tuple[Fold, ...] = ()  # those that the machine makes, wholly or in part
    punches: tuple[Punch, ...] = ()

    @property
    def length_mm(self) -> float:
        return self.cuts[-1].x

    def grooves(self) -> dict[tuple[int, float], list[float]]:
        """For each fold, by its number and angle, the `x` of every stroke."""
        strokes: dict[tuple[int, float], list[float]] = {}
        for cut in self.cuts[:-1]:
            strokes.setdefault((cut.fold, cut.fold_deg), []).append(cut.x)
        return strokes
