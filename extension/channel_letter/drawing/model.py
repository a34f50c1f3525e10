"""What a drawing is once it has been read: mm, y up, no fill rules, no overlaps."""

import re
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from ..base import lengths
from ..base.errors import Notice
from ..geometry.curves.drawn import Affine, scaling
from ..geometry.edges import Points
from ..geometry.loops import bounds

FLATTEN_SAG_MM = 0.004
UNITS_MM = {"mm": 1.0, "cm": 10.0, "in": 25.4}
FRAMES = ("auto", "keep", "drop")
COLOURS = ("weld", "apart")
WALL_LAYER = re.compile(r"(wall|photo(graph)?|fa[cç]ade|pared|muro|foto(graf[ií]a)?|fachada)\b", re.IGNORECASE)

Kind = Literal["outer", "counter"]
MarkKind = Literal["seam", "notch", "no-notch", "move-hole", "add-hole", "wire-hole"]
HOLE_MARKS = ("move-hole", "add-hole", "wire-hole")


@dataclass(frozen=True)
class Origin:
    """What a letter was made from in the designer's file. Of welded shapes, the one that shows most comes first."""

    colour: str | None = None  # the face's, as #rrggbb; None for a pattern or a black unfilled line
    colours: tuple[str, ...] = ()  # of all its shapes, as #rrggbb
    layers: tuple[str, ...] = ()
    ids: tuple[str, ...] = ()  # of its shapes, and of the groups round them
    style: str = ""  # our style attribute, as written

    def matches(self, which: str) -> bool:
        """Whether this is one of its colours, layers or ids. Only in an id does the letter case matter."""
        return which in self.ids or which.strip().casefold() in map(str.casefold, (*self.colours, *self.layers))


@dataclass(frozen=True, eq=False)
class Outline:
    """A closed loop that does not cross itself, with the letter's body on its left.

    So an outer runs anticlockwise, and a counter clockwise. The first point is not repeated at the end.
    Every point lies on the drawn curve, and no chord strays from it by more than FLATTEN_SAG_MM at the final size.
    """

    name: str  # unique in the drawing; the user's text, so never trusted
    kind: Kind
    points: Points
    letter: int  # the same number for an outer and its counters
    origin: Origin = Origin()  # likewise


@dataclass(frozen=True)
class Mark:
    """The designer's wish for the nearest point of the nearest outline, or for a hole at this very place."""

    kind: MarkKind
    place: complex


@dataclass(frozen=True)
class Reading:
    """The user's choices on how to read a drawing."""

    units: str | None = None  # "mm", "cm" or "in": overrules the file
    sign_height_mm: float | None = None
    join_mm: float = 0.1
    smooth_mm: float = 0.0  # more than 0 smooths every outline
    strokes: bool = False  # bend a stroke as its outline
    layers: tuple[str, ...] = ()
    ids: tuple[str, ...] = ()
    auto_smooth: bool = True  # with no smooth_mm: smooth the traces and facets that are recognised
    frame: str = "auto"  # one of FRAMES: what to do with frames, borders and backgrounds
    keep_details: bool = False  # bend dashed lines, drill holes and the marks within letters too
    page: int | None = None  # from 1: only what touches this page
    scale: float = 1.0  # N, for a drawing at 1:N
    colours: str = "weld"  # one of COLOURS: whether colours that touch make one letter, or one each


@dataclass(frozen=True)
class Ruler:
    """How the designer's own program shows a place."""

    unit_mm: float = 1.0  # the length, in our frame, of one of its units
    y_down: bool = False
    scale: float = 1.0  # how much larger the sign is than the file

    def scaled(self, factor: float) -> "Ruler":
        return Ruler(self.unit_mm * factor, self.y_down, self.scale * factor)

    def place(self, point: complex) -> str:
        if lengths.unit() == "in":
            return lengths.place((point.conjugate() if self.y_down else point) / self.scale)
        digits = 1 + sum(self.unit_mm > size for size in (3, 30, 300))
        x, y = point.real / self.unit_mm, point.imag / (-self.unit_mm if self.y_down else self.unit_mm)
        return f"({round(x, digits) + 0.0:.{digits}f}, {round(y, digits) + 0.0:.{digits}f})"


class Photograph(NamedTuple):
    """An SVG image, which is opened only for a proof."""

    link: str
    frame: Affine  # from its top left corner, in its own units
    size: complex  # in those units; a side that is not stated is 0
    aspect: str  # its preserveAspectRatio


class Backdrop(NamedTuple):
    """The wall behind the sign, as a layer with a name like WALL_LAYER gives it."""

    colour: str | None = None
    photograph: Photograph | None = None

    def scaled(self, factor: float) -> "Backdrop":
        photograph = self.photograph and self.photograph._replace(frame=scaling(factor) @ self.photograph.frame)
        return Backdrop(self.colour, photograph)


@dataclass(frozen=True)
class Drawing:
    """Outlines in reading order, each outer followed by its counters. There is at least one."""

    name: str
    outlines: tuple[Outline, ...]
    marks: tuple[Mark, ...] = ()
    notices: tuple[Notice, ...] = ()
    # The SVG matrix (a, b, c, d, e, f) from this frame to the source document's user units, for the preview.
    to_document: tuple[float, float, float, float, float, float] = (1, 0, 0, -1, 0, 0)
    ruler: Ruler = Ruler()
    left_out: tuple[Points, ...] = ()  # what was taken to be no letter, as polylines; a closed one repeats its start
    # The keylines and panels that lie behind the letters, which are made only if a style asks for it.
    # Their names and letter numbers carry on from those of the outlines.
    backers: tuple[Outline, ...] = ()
    backdrop: Backdrop = field(default_factory=Backdrop)

    def place(self, point: complex) -> str:
        """The point in the file's own coordinates, such as "(412.5, 80.0)", for a message."""
        return self.ruler.place(point)

    @property
    def bounds(self) -> tuple[complex, complex]:
        """The lower left and upper right corners."""
        return bounds(np.concatenate([outline.points for outline in self.outlines]))
