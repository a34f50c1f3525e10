"""A list of things to draw, in millimetres with y up. Later ones cover earlier ones. Colours are "#rrggbb"."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from ...drawing.artwork import Box as Box
from ...geometry.edges import Edge, Points, flatten
from .metrics import text_width

if TYPE_CHECKING:
    from ...geometry.curves.drawn import Affine
    from .pictures import PictureFile

Pixels = NDArray[np.uint8]  # rows from the top, columns, and then red, green, blue and perhaps opacity
Span = tuple[complex, str, float]  # a place on the baseline, the words, and their type size
ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}  # how much of a text lies before its place


class Circle(NamedTuple):
    centre: complex
    radius: float


Path = Circle | Sequence[Edge] | Sequence[complex] | Points


class Pen(NamedTuple):
    colour: str | None = None  # of the line
    width: float = 0.0
    fill: str | None = None  # a loop that runs the other way is a hole
    dash: float = 0.0  # the length of each dash, and of each gap
    opacity: float = 1.0


class Font(NamedTuple):
    colour: str = "#000000"
    anchor: Literal["start", "middle", "end"] = "start"
    bold: bool = False
    upward: bool = False  # read from the right
    halo: float = 0.0  # the width of a white edge, for text over artwork; SVG only
    longest: float = math.inf  # a longer text shrinks to this


class Shape(NamedTuple):
    paths: list[Path]
    pen: Pen
    closed: bool
    name: str  # its class in SVG, as for Text and Group


class Text(NamedTuple):
    spans: list[Span]
    font: Font
    name: str


class Image(NamedTuple):
    pixels: Pixels
    box: Box


class Picture(NamedTuple):
    file: "PictureFile"
    frame: "Affine"  # from the unit square that it fills


class Group(NamedTuple):
    canvas: "Canvas"
    shift: complex
    scale: float
    clip: Sequence[Path]  # in the outer canvas's coordinates
    name: str


class Canvas:
    def __init__(self) -> None:
        self.items: list[Shape | Text | Image | Picture | Group] = []

    def lines(self, paths: Iterable[Path], pen: Pen, name: str = "", closed: bool = False) -> None:
        if drawn := [path for path in paths if len(path)]:
            self.items.append(Shape(drawn, pen, closed, name))

    def loops(self, paths: Iterable[Path], pen: Pen, name: str = "") -> None:
        self.lines(paths, pen, name, closed=True)

    def text(self, place: complex, words: str, size: float, font: Font, name: str = "") -> None:
        self.texts([(place, words, size)], font, name)

    def texts(self, spans: Iterable[Span], font: Font, name: str = "") -> None:
        """Many in one element, which is far lighter for Inkscape."""
        if drawn := list(spans):
            self.items.append(Text(drawn, font, name))

    def labels(self, spans: Iterable[tuple[complex, object, float]], font: Font, name: str = "") -> None:
        """Numbers or short words, each centred on its place."""
        centred = ((centre - 0.36j * size, str(words), size) for centre, words, size in spans)
        self.texts(centred, font._replace(anchor="middle"), name)

    def image(self, pixels: Pixels, box: Box) -> None:
        self.items.append(Image(pixels, box))

    def picture(self, file: "PictureFile", frame: "Affine") -> None:
        """PDF only."""
        self.items.append(Picture(file, frame))

    def place(
        self, canvas: "Canvas", shift: complex = 0j, scale: float = 1.0, clip: Sequence[Path] = (), name: str = ""
    ) -> None:
        """Show another canvas, scaled and then shifted. A PDF stores it once, however often it is placed."""
        self.items.append(Group(canvas, shift, scale, clip, name))

    def traces(self) -> Iterator[Points]:
        """Rough polylines through all that is drawn, clipped or not: to find its bounds, or blank paper."""
        for item in self.items:
            if isinstance(item, Shape):
                runs = (as_points(path, 0.5) for path in item.paths)
                yield from (np.append(run, run[0]) if item.closed else run for run in runs)
            elif isinstance(item, Text):
                way, before = 1j if item.font.upward else 1, ANCHORS[item.font.anchor]
                for place, words, size in item.spans:
                    width = min(text_width(words, item.font.bold) * size, item.font.longest)
                    yield place + way * np.array([-before * width, (1 - before) * width + 0.7j * size])
            elif isinstance(item, Image):
                yield np.array([*item.box.corners, item.box.low])
            elif isinstance(item, Picture):
                yield item.frame.points(np.array([0, 1, 1 + 1j, 1j, 0]))
            else:
                yield from (item.shift + item.scale * trace for trace in item.canvas.traces())


def as_points(path: Path, sag_mm: float) -> Points:
    """A polyline that strays from the path by at most `sag_mm`."""
    if isinstance(path, Circle):
        count = 4 + int(math.pi * math.sqrt(path.radius / (2 * sag_mm)))
        return np.asarray(path.centre + path.radius * np.exp(1j * math.tau / count * np.arange(count + 1)))
    return flatten(cast(Sequence[Edge], path), sag_mm) if isinstance(path[0], Edge) else np.asarray(path, complex)
