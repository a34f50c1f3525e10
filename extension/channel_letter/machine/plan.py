"""What the machine does for one piece. Plans are written as G-code, and the virtual bender reads them back.

Every `x` is counted from where the piece's leading end is at the cutter.
"""

from dataclasses import dataclass

from .operations import Bend, Fold, Groove, Punch


@dataclass(frozen=True)
class Arc:
    """A curve in the strip, on its neutral axis. The radius is positive where it turns toward the grooved face."""

    from_mm: float
    to_mm: float
    radius_mm: float
    by_hand: bool = False  # left straight by the machine, because rolling it would collide


@dataclass(frozen=True)
class Notch:
    at_mm: float  # the middle of the fold
    fold_deg: float
    machine_deg: float = 0.0  # how much of that the machine makes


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
    path: tuple[Bend, ...] = ()  # the head's, from the pause before the piece to its own; none if it stays at rest
    punches: tuple[Punch, ...] = ()

    @property
    def length_mm(self) -> float:
        return self.cuts[-1].x

    @property
    def folds(self) -> list[Fold]:
        return [bend for bend in self.path if isinstance(bend, Fold)]

    def notches(self) -> dict[int, Notch]:
        """By their numbers. A wide groove folds at its middle."""
        made = {fold.fold: fold.machine_deg for fold in self.folds}
        return {
            number: Notch((min(xs) + max(xs)) / 2, fold_deg, made.get(number, 0.0))
            for (number, fold_deg), xs in self.grooves().items()
        }

    def grooves(self) -> dict[tuple[int, float], list[float]]:
        """For each fold, by its number and angle, the `x` of every stroke."""
        strokes: dict[tuple[int, float], list[float]] = {}
        for cut in self.cuts[:-1]:
            strokes.setdefault((cut.fold, cut.fold_deg), []).append(cut.x)
        return strokes
