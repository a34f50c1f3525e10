"""A flat part: one letter's face or back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from ..base.errors import Notice
from ..geometry.edges import Edge, Points

Loop = tuple[Edge, ...]
Warn = Callable[[Notice], object]
HoleKind = Literal["drain", "mounting", "wire", "stud"]  # a stud's is blind, in the rear of a flat letter
Material = Literal["acrylic", "metal", "clear", "sheet"]  # a flat letter is cut from sheet


class Hole(NamedTuple):
    kind: HoleKind
    centre: complex
    diameter_mm: float


class Seat(NamedTuple):
    """A rectangle on a back."""

    centre: complex
    heading: complex
    half: complex  # its length, and its width


@dataclass(frozen=True, eq=False)
class Panel:
    """A part as loops of points, with the material on the left of every loop."""

    name: str
    letter: int  # as in the drawing's outlines
    material: Material
    loops: tuple[Points, ...]
    holes: tuple[Hole, ...] = ()

    def placed(self, name: str, letter: int, origin: complex) -> "Panel":
        """From a letter's own frame to that of the drawing, for it or for an identical one."""
        holes = tuple(hole._replace(centre=hole.centre + origin) for hole in self.holes)
        return replace(self, name=name, letter=letter, loops=tuple(loop + origin for loop in self.loops), holes=holes)


@dataclass(frozen=True)
class Part:
    """A panel as it is cut: lines and arcs, in its place in the cut file."""

    name: str
    outlines: tuple[Loop, ...]
    counters: tuple[Loop, ...]
    holes: tuple[Hole, ...] = ()
