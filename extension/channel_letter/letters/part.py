"""A flat part: one letter's face or back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..base.errors import Cost, Notice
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


def named_notice(message: str, places: Mapping[str, Sequence[complex]], cost: Cost, **fields: str) -> Notice:
    """One warning for all the letters that have such places. The message lists them as {names}."""
    names = ", ".join(f'"{name}"' for name, own in places.items() if own)
    every = tuple(place for own in places.values() for place in own)
    return Notice(message.format(names=names, **fields), every, cost=cost)
