"""Paths, and the state that they are painted in: what PDF and Illustrator's own format have in common."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from ....base.errors import Cost
from ....base.language import _
from ....geometry.curves.drawn import Affine, Curves, Pencil
from ....geometry.loops import bounds
from ....geometry.regions.offset import Pen
from ... import limits
from ...artwork import BLACK, OPAQUE, WHITE, Artwork, Box, Clip, Name, Shape, Stroke
from ...findings import TAKEN_AS_SOLID

JOINS, CAPS = ("miter", "round", "bevel"), ("butt", "round", "square")
PAGE_SLACK_MM = 0.5
MADE_UP_LAYERS = ("layer", "capa", "ebene", "calque")


@dataclass
class State:
    frame: Affine  # to the artwork's mm
    fill: str | None = BLACK
    line: str | None = BLACK
    fill_opacity: float = 1.0
    line_opacity: float = 1.0
    fill_spot: str = ""  # the name of the spot colour
    line_spot: str = ""
    whitens: bool = True  # in its blend mode, white hides what lies beneath
    blends: bool = False  # in its blend mode, whether a colour shows depends on what lies beneath
    fades: bool = False  # its mask is a gradient or a bitmap, so white is a highlight
    masked_by_bitmap: bool = False  # so what is painted shows a picture, as if it were filled with one
    fills_with_bitmap: bool = False
    gradient: Callable[[Curves], list[Curves]] | None = None  # if the fill is one: where it stops short of a path
    width: float = 1.0
    join: int = 0
    cap: int = 0
    miter_limit: float = 10.0
    dashed: bool = False
    clips: tuple[Clip, ...] = ()
    mask: tuple[Clip, ...] = ()
    layer: str = ""
    layers: tuple[str, ...] = ()  # all that it is on, from the innermost out
    shows: bool = True


class Canvas:
    """Collects what is painted as the shapes of an Artwork."""

    def __init__(self, artwork: Artwork, tally: limits.Tally, page_boxes: list[Box]) -> None:
        self.artwork, self.tally, self.shapes = artwork, tally, artwork.shapes
        self.pencil = Pencil()
        self._page_boxes = page_boxes
        self._rectangles: dict[Clip, Box | None] = {}

    @contextmanager
    def apart(self) -> Iterator[list[Shape]]:
        """Collects what is painted meanwhile in a list of its own."""
        outer, self.shapes = self.shapes, []
        try:
            yield self.shapes
        finally:
            self.shapes = outer

    def draw(self, operator: str, numbers: list[float]) -> None:
        """Adds to the path by one of m, l, c, v, y, h and re."""
        pencil = self.pencil
        self.tally.add(nodes=4 if operator == "re" else 1)
        match operator, numbers:
            case "c", [x1, y1, x2, y2, x, y]:
                pencil.cubic(complex(x1, y1), complex(x2, y2), complex(x, y))
            case "l", [x, y]:
                pencil.line(complex(x, y))
            case "m", [x, y]:
                pencil.move(complex(x, y))
            case "v", [x2, y2, x, y]:
                pencil.cubic(pencil.at, complex(x2, y2), complex(x, y))
            case "y", [x1, y1, x, y]:
                pencil.cubic(complex(x1, y1), complex(x, y), complex(x, y))
            case "h", _:
                pencil.close()
            case "re", [x, y, width, height]:
                pencil.polygon([complex(x, y) + step for step in (0, width, complex(width, height), height * 1j)])
            case _:
                raise ValueError(operator)

    def take_path(self, state: State) -> Curves:
        curves, self.pencil = self.pencil.curves().mapped(state.frame), Pencil()
        return curves

    def paint(
        self, curves: Curves, state: State, fills: bool, strokes: bool, even_odd: bool = False, text: str = ""
    ) -> None:
        self.tally.add(objects=max(len(curves.sizes), 1))
        if not len(curves.rows) or not state.shows or abs(state.frame.determinant) < 1e-100:
            return
        fill = _visible(state.fill, state.fill_opacity, state) if fills else None
        line = _visible(state.line, state.line_opacity, state) if strokes else None
        stroke = None
        if line:
            pen = Pen(max(state.width, 1e-9), JOINS[state.join % 3], CAPS[state.cap % 3], min(state.miter_limit, 100))
            stroke = Stroke(line, pen, state.frame, state.dashed, state.line_spot)
        if not fill and not stroke:
            return
        if fill and state.gradient and (edges := state.gradient(curves)):
            state = replace(state)
            for edge in edges:
                self.clip(edge, state)
        clips = self._cutting(state, curves, stroke.width_mm if stroke else 0)
        last = self.shapes[-1] if self.shapes else None
        if not fill and last and not last.stroke and np.array_equal(last.curves.rows, _closed(curves).rows):
            self.shapes[-1] = replace(last, stroke=stroke)  # one object, painted in two passes
            return
        is_made_up = state.layer.lower().rstrip("0123456789 ") in MADE_UP_LAYERS
        name = Name("" if is_made_up or text else state.layer, text)
        is_bitmap = bool(fill) and (state.fills_with_bitmap or state.masked_by_bitmap)
        curves = _closed(curves) if fill else curves
        shape = Shape(
            curves,
            name,
            fill,
            even_odd,
            stroke,
            clips,
            state.layer,
            bitmap=is_bitmap,
            spot=state.fill_spot if fill else "",
            opacity=state.fill_opacity,
            blurred=state.fades,
            layers=state.layers,
        )
        self.shapes.append(shape)
        self.report_paint([shape], state)

    def report_paint(self, shapes: list[Shape], state: State) -> None:
        """Tells of the shapes that are painted in a way which a solid colour only stands for."""
        for shape in shapes:
            if not shape.fill or shape.bitmap:
                continue
            if state.fill_opacity < OPAQUE or state.gradient or shape.fill.startswith("/"):
                self.artwork.findings.remark(_(TAKEN_AS_SOLID), shape.name, shape.start)
            if state.blends:
                message = _("Shapes with a blend mode were taken as plain colours: {things}. Check the result.")
                self.report(message, str(shape.name), shape.start, Cost.SHAPE)

    def clip(self, curves: Curves, state: State, even_odd: bool = False) -> None:
        """Adds a clip to the state, unless it is the page: exporters clip to that, but it cuts no letter."""
        self.tally.add(objects=1)
        clip = Clip((Shape(_closed(curves), Name(), BLACK, even_odd),) if len(curves.rows) else ())
        box = self._rectangles[clip] = _rectangle(curves)
        if not (box and any(_is_page(box, page) for page in self._page_boxes)):
            state.clips += (clip,)
            limits.check_nesting(len(state.clips))

    def everywhere(self) -> Shape:
        """A rectangle that holds the page, and what spills over its edges."""
        page = self._page_boxes[0]
        return Shape(outline_of(page.grown(page.long / 2)), Name(), BLACK)

    def shaped_clips(self, state: State) -> list[Clip]:
        """The clips that are one path, and no upright rectangle."""
        return [clip for clip in state.clips if not self._rectangles.get(clip) and len(clip.shapes) == 1]

    def flood(self, state: State, within: Curves | None = None) -> None:
        """Fills all that the clips let through, as a gradient does; or as a bitmap does, within its own edges."""
        inner = next(iter(self.shaped_clips(state)[::-1] or ([] if within else state.clips[::-1])), None)
        if inner is None or len(inner.shapes) != 1:
            boxes = [_box(shape.curves) for shape in inner.shapes] if inner else self._page_boxes[:1]
            corners = np.array(boxes or [Box(0j, 0j)], complex).ravel()
            self.paint(within or outline_of(Box(*bounds(corners))), state, True, False)
            return
        state = replace(state, clips=tuple(clip for clip in state.clips if clip is not inner))
        if within and not _box(within).grown(PAGE_SLACK_MM).holds(_box(inner.shapes[0].curves, nodes_only=True)):
            self.clip(within, state)
        self.paint(inner.shapes[0].curves, state, True, False, inner.shapes[0].even_odd, inner.shapes[0].name.text)

    def report(self, message: str, name: str, place: complex | None, cost: Cost = Cost.LETTER) -> None:
        self.artwork.findings.add(message, name, place, cost)

    def _cutting(self, state: State, curves: Curves, margin: float) -> tuple[Clip, ...]:
        """The clips that may cut the curves. Most are rectangles that cut nothing."""
        if not state.clips:
            return state.mask
        box = _box(curves).grown(margin / 2 - 1e-3)
        cutting = [clip for clip in state.clips if not ((known := self._rectangles.get(clip)) and known.holds(box))]
        return (*cutting, *state.mask)


def outline_of(box: Box) -> Curves:
    pencil = Pencil()
    pencil.polygon(box.corners)
    return pencil.curves()


def white_cuts(state: State, opacity: float) -> bool:
    """Whether white hides what lies beneath it, and is no mere highlight."""
    return opacity >= OPAQUE and state.whitens and not state.fades


def _visible(colour: str | None, opacity: float, state: State) -> str | None:
    return None if opacity <= 0 or (colour == WHITE and not white_cuts(state, opacity)) else colour


def _box(curves: Curves, nodes_only: bool = False) -> Box:
    return Box(*bounds(curves.rows[:, 0] if nodes_only else curves.rows.ravel()))


def _is_page(box: Box, page: Box) -> bool:
    return box.grown(PAGE_SLACK_MM).holds(page)


def _rectangle(curves: Curves) -> Box | None:
    """The path's box, if the path is an upright rectangle."""
    if len(curves.sizes) != 1 or not 3 <= len(curves.rows) <= 5:
        return None
    box, points = _box(curves), curves.rows.ravel()
    apart = np.abs(points[:, None] - np.array(box.corners))
    moves = curves.rows[:, 3] - curves.rows[:, 0]
    is_upright = np.minimum(np.abs(moves.real), np.abs(moves.imag)).max() < 1e-6
    return box if is_upright and max(apart.min(axis=0).max(), apart.min(axis=1).max()) < 1e-6 else None


def _closed(curves: Curves) -> Curves:
    """Closes every path, as a fill does: exporters count on it."""
    if all(curves.closed):
        return curves
    ends = np.cumsum(curves.sizes)
    first, last = curves.rows[ends - curves.sizes, 0], curves.rows[ends - 1, 3]
    gaps = first != last
    rows = np.insert(curves.rows, ends[gaps], np.column_stack((last, last, first, first))[gaps], axis=0)
    return Curves(rows, np.zeros(len(rows)), tuple((curves.sizes + gaps).tolist()), (True,) * len(ends))
