"""What every reader hands over: painted shapes, bottom first, at the file's own size in mm, with y up."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..geometry.curves.drawn import Affine, Curves
from ..geometry.edges import Points
from ..geometry.loops import Flags
from ..geometry.regions.offset import Pen
from .findings import Findings
from .model import Backdrop, Mark, Ruler

# A colour is "#rrggbb", or WHITE, or any other text for a gradient or a pattern, which is only compared with others.
# Such a text may end in " #rrggbb": the mean, which stands for it as a face's colour.
WHITE = "white"  # cuts a hole in what lies beneath, as paper shows through
WHITE_BODY = "#ffffff"  # white that is a letter's own colour, and cuts nothing
BLACK = "#000000"
OPAQUE = 0.9  # white that is more transparent is a highlight, and cuts nothing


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

    @property
    def corners(self) -> list[complex]:
        """Anticlockwise, from the lower left."""
        low, high = self
        return [low, complex(high.real, low.imag), high, complex(low.real, high.imag)]

    def scaled(self, factor: float) -> "Box":
        return Box(self.low * factor, self.high * factor)

    def grown(self, margin: float) -> "Box":
        return Box(self.low - margin * (1 + 1j), self.high + margin * (1 + 1j))

    def holds(self, other: "Box") -> bool:
        return _in_order(self.low, other.low) and _in_order(other.high, self.high)

    def touches(self, other: "Box") -> bool:
        return _in_order(self.low, other.high) and _in_order(other.low, self.high)

    def holds_each(self, lows: Points, highs: Points) -> Flags:
        """For many boxes at once, given by their corners."""
        return _each_in_order(lows - self.low) & _each_in_order(self.high - highs)

    def touches_each(self, lows: Points, highs: Points) -> Flags:
        return _each_in_order(highs - self.low) & _each_in_order(self.high - lows)


def _each_in_order(steps: Points) -> Flags:
    return np.asarray((steps.real >= 0) & (steps.imag >= 0))


def _in_order(low: complex, high: complex) -> bool:
    return low.real <= high.real and low.imag <= high.imag


class Stroke(NamedTuple):
    colour: str
    pen: Pen
    frame: Affine  # from the space in which the pen is round
    dashed: bool = False
    spot: str = ""  # the name of its ink, if that is a spot colour such as CutContour
    behind: bool = False  # painted before the fill, so only its outer half shows
    has_markers: bool = False  # arrowheads or the like, which are not among the shapes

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
    bitmap: bool = False  # its fill is one; a bitmap by itself is its rectangle, so filled
    spot: str = ""  # the name of its fill's ink, if that is a spot colour
    opacity: float = 1.0  # of its fill, with its groups'
    blurred: bool = False  # a filter or a soft mask makes its edges fade
    layers: tuple[str, ...] = ()  # other names of its layer, and the layers round that
    ids: tuple[str, ...] = ()  # its own, then those of the groups, clones or inserts round it
    style: str = ""  # our style attribute, its own or the nearest group's, as written

    @property
    def start(self) -> complex:
        return complex(self.curves.rows[0, 0])

    @property
    def colour(self) -> str | None:
        """Its fill's, or else its stroke's."""
        return self.fill or (self.stroke.colour if self.stroke else None)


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
    trim: Box | None = None  # a PDF's TrimBox: the page as it is once the printer's marks are cut off
    backdrop: Backdrop = field(default_factory=Backdrop)


def as_hex(colour: str | None) -> str | None:
    """The colour as #rrggbb, or None for a gradient or a pattern."""
    colour = body_colour(colour)
    return colour if colour and re.fullmatch("#[0-9a-f]{6}", colour) else None


def face_colour(colour: str | None) -> str | None:
    """As #rrggbb, with a gradient's mean for the gradient. None for a pattern."""
    return as_hex(colour and colour.rpartition(" ")[2])


def body_colour(colour: str | None) -> str | None:
    """The same colour, as one that cuts nothing."""
    return WHITE_BODY if colour == WHITE else colour


def channels(colour: str | None) -> tuple[int, ...]:
    """Red, green and blue; or none, for a gradient or a pattern."""
    return tuple(bytes.fromhex((as_hex(colour) or "#")[1:]))


def colour_key(red: float, green: float, blue: float) -> str:
    """From channels of 0 to 255. Exporters' whites are often a little off."""
    if min(red, green, blue) >= 248:
        return WHITE
    return "#" + "".join(f"{round(min(max(channel, 0), 255)):02x}" for channel in (red, green, blue))
