"""A flat part: one letter's face or back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..errors import Notice
from ..geometry.edges import Edge, Points

Loop = tuple[Edge, ...]
Warn = Callable[[Notice], object]
HoleKind = Literal["drain", "mounting", "wire"]


class Hole(NamedTuple):
    kind: HoleKind
    centre: complex
    diameter_mm: float


@dataclass(frozen=True, eq=False)
class Panel:
    """A part as loops of points, in its place on the sign, with the material on the left of every loop."""

    name: str
    letter: int  # as in the drawing's outlines
    loops: tuple[Points, ...]
    holes: tuple[Hole, ...] = ()


@dataclass(frozen=True)
class Part:
    """A panel as it is cut: lines and arcs, in its place in the cut file."""

    name: str
    outlines: tuple[Loop, ...]
    counters: tuple[Loop, ...]
    holes: tuple[Hole, ...] = ()
