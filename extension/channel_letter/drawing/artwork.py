"""What every reader hands over: painted shapes, bottom first, at the file's own size in mm, with y up."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..geometry.curves.drawn import Affine, Curves
from ..geometry.regions.offset import Pen
from .findings import Findings
from .model import Mark, Ruler

WHITE = "white"  # any other colour is only ever compared with others
BLACK = "#000000"


class Name(NamedTuple):
    """What the designer calls a shape."""

    title: str = ""  # its label or id, else its group's or its layer's
    text: str = ""  # the characters that it shows, if it is or was text

    def __str__(self) -> str:
        return f"{self.title} {self.text}".strip()


class Box(NamedTuple):
    """An upright rectangle."""

    low: complex
    high: complex

    @property
    def size(self) -> complex:
        return self.high - self.low

    @property
    def middle(self) -> complex:
        return (self.low + self.high) / 2

    @property
    def long(self) -> float:
        return max(self.size.real, self.size.imag)

    @property
    def short(self) -> float:
        return min(self.size.real, self.size.imag)

    @property
    def area(self) -> float:
        return self.size.real * self.size.imag

    def grown(self, margin: float) -> "Box":
        return Box(self.low - margin * (1 + 1j), self.high + margin * (1 + 1j))

    def holds(self, other: "Box") -> bool:
        return _in_order(self.low, other.low) and _in_order(other.high, self.high)

    def touches(self, other: "Box") -> bool:
        return _in_order(self.low, other.high) and _in_order(other.low, self.high)


def _in_order(low: complex, high: complex) -> bool:
    return low.real <= high.real and low.imag <= high.imag


class Stroke(NamedTuple):
    colour: str
    pen: Pen
    frame: Affine  # from the space in which the pen is round
    dashed: bool = False

    @property
    def width_mm(self) -> float:
        return self.pen.width * self.frame.stretch


@dataclass(frozen=True, eq=False)
class Shape:
    curves: Curves
    name: Name
    fill: str | None = None
    even_odd: bool = False
    stroke: Stroke | None = None
    clips: tuple["Clip", ...] = ()  # it shows only where all of them let it
    layer: str = ""
    meant: bool = False  # the user picked this very object, so it is never sifted out
    bitmap: bool = False  # its fill is one

    @property
    def start(self) -> complex:
        return complex(self.curves.rows[0, 0])


@dataclass(frozen=True, eq=False)
class Clip:
    """Lets through what its shapes cover, when they are painted as any others are."""

    shapes: tuple[Shape, ...]

    @property
    def likeness(self) -> object:
        """Equal for clips that are drawn alike."""
        return tuple(
            (
                shape.curves.rows.tobytes(),
                shape.curves.sweeps.tobytes(),
                shape.curves.sizes,
                shape.fill,
                shape.even_odd,
                shape.stroke,
                shape.clips,
            )
            for shape in self.shapes
        )


@dataclass
class Artwork:
    ruler: Ruler
    to_document: Affine
    findings: Findings
    shapes: list[Shape] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    pages: list[Box] = field(default_factory=list)  # those that were read; a DXF has none


def colour_key(red: float, green: float, blue: float) -> str:
    """From channels of 0 to 255. Exporters' whites are often a little off."""
    if min(red, green, blue) >= 248:
        return WHITE
    return "#" + "".join(f"{round(min(max(channel, 0), 255)):02x}" for channel in (red, green, blue))
