"""What the virtual bender makes of a program."""

import math
from dataclasses import dataclass, field
from itertools import accumulate

from ...forming.strip import Arc
from ...geometry.edges import Edge, Points
from ...machine.collision import Contact
from ..gcode.controller import Line

SAME_PLACE_MM = 0.02


@dataclass(frozen=True)
class FormedFold:
    at_mm: float  # from the piece's leading end
    fold_deg: float
    place: complex  # in the drawing
    machine_deg: float = 0.0  # how much of it the machine makes

    @property
    def hand_deg(self) -> float:
        """What is left to fold by hand, with its sign; 0 if the machine makes it all."""
        left = self.fold_deg - self.machine_deg
        return left if abs(left) > 0.01 else 0.0


@dataclass(frozen=True)
class FormedPiece:
    """A piece after rolling and folding, where it goes in the drawing."""

    number: int  # from 1; a remake keeps it
    name: str
    from_mm: float  # the X at which its leading end is at the cutter
    length_mm: float
    overlap_mm: float
    pause_line: int  # the M0 at which it is finished, counted from 1
    groove_left: bool
    wall: tuple[Edge, ...]  # the middle of the metal with its arcs as meant, without the overlap; tangent throughout
    tab: tuple[Edge, ...]  # the overlap
    folds: tuple[FormedFold, ...]
    fold_edges: frozenset[int]  # which edges of `wall` are folds
    gap_mm: float = 0.0  # between its end and where that should be
    rolled: tuple[Arc, ...] = ()  # its curves as it leaves the head, without the folds
    contacts: tuple[Contact, ...] = ()  # where it then glances off the machine or itself
    free_mm: float = math.inf  # how much of it comes out before it collides
    # From the model of the head, which a program in format 1 was not planned on:
    sides: tuple[Points, ...] = field(default=(), compare=False)  # each side that the head bends, laid on `wall`
    miss_mm: float | None = None  # the furthest that one of those is from it
    miss_place: complex = 0j
    fit_mm: float | None = None  # how far the worst side can be expected to miss on metal
    is_calibrated: bool = False  # its coil, on this head
    kinks_mm: tuple[float, ...] = ()  # from the leading end: where the head leaves a miss that will not spring out
    to_work_mm: tuple[float, ...] = ()  # those, the stretches that are left straight, and sides of doubtful length

    @property
    def collides(self) -> bool:
        return self.free_mm < math.inf

    def to_end_mm(self, fold: FormedFold) -> float:
        return min(fold.at_mm, self.length_mm - fold.at_mm)

    def notched(self) -> dict[int, FormedFold]:
        """The folds by their numbers. A corner on a joint has a number too, but nothing there is cut or folded."""
        return {number: fold for number, fold in enumerate(self.folds, 1) if self.to_end_mm(fold) >= SAME_PLACE_MM}

    def stations_mm(self, neutral_shift_mm: float) -> tuple[float, ...]:
        """On the neutral axis: where each edge of the wall and the overlap starts, and the last one ends."""
        lengths = (edge.length - abs(edge.turn) * neutral_shift_mm for edge in (*self.wall, *self.tab))
        return tuple(accumulate(lengths, initial=0.0))

    def face(self, toward_groove_mm: float) -> tuple[Edge, ...]:
        """A face of the wall: +thickness/2 is the hidden one, -thickness/2 the one that shows."""
        left = toward_groove_mm if self.groove_left else -toward_groove_mm
        return tuple(edge.offset(left) for edge in self.wall)

    def place_at(self, at_mm: float) -> complex:
        """Near enough for a marker: it measures along the middle of the metal, not the neutral axis."""
        for edge in (*self.wall, *self.tab):
            if at_mm <= edge.length:
                break
            at_mm -= edge.length
        return edge.point(min(at_mm, edge.length))


@dataclass(frozen=True)
class Run:
    pieces: tuple[FormedPiece, ...]
    lines: tuple[Line, ...]  # those that hold G-code, each with its operations
    line_seconds: tuple[float, ...]  # machine time at the end of each line of the text; pauses count as none
    strip_mm: float  # metal used
    strokes: int
    least_seconds: float  # every stroke over the strip's height, and its length, at top speed
    faults: tuple[str, ...]  # why the program must not run; each names its line

    @property
    def seconds(self) -> float:
        return self.line_seconds[-1] if self.line_seconds else 0.0
