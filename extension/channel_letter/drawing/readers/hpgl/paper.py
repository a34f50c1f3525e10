"""What a plotter has drawn, page by page, and the pens that it draws with."""

from ....geometry.curves.drawn import Curves, Pencil, scaling
from ....geometry.regions.offset import Pen
from ... import limits
from ...artwork import BLACK, WHITE, Name, Shape, Stroke, colour_key

SAME_PLACE = 1e-6  # plotter units
PALETTE = (BLACK, "#ff0000", "#00ff00", "#ffff00", "#0000ff", "#ff00ff", "#00ffff")  # HP-GL/2's pens 1 to 7


class Pens:
    """The pens' colours. Pen 0 is white, and the palette repeats from pen 8."""

    def __init__(self) -> None:
        self._colours: dict[int, str] = {}
        self._ranges = [(0.0, 255.0)] * 3

    def colour(self, pen: int) -> str:
        return self._colours.get(pen) or (PALETTE[(pen - 1) % len(PALETTE)] if pen else WHITE)

    def set_ranges(self, numbers: list[float]) -> None:
        """CR: the values that mean none and full, for red, green and blue."""
        self._ranges = list(zip(numbers[::2], numbers[1::2], strict=True)) or [(0.0, 255.0)] * 3

    def set_colour(self, numbers: list[float]) -> None:
        """PC: a pen and its colour. With no colour that pen is reset, and with no pen all are."""
        if not numbers:
            self._colours.clear()
        elif len(numbers) == 1:
            self._colours.pop(int(numbers[0]), None)
        else:
            channels = zip(numbers[1:], self._ranges, strict=True)
            self._colours[int(numbers[0])] = colour_key(*(255 * (it - no) / (full - no) for it, (no, full) in channels))


class Paper:
    """Collects shapes, in mm. A pen's number is the name of its layer."""

    def __init__(self, unit_mm: float, tally: limits.Tally) -> None:
        self.pages: list[list[Shape]] = [[]]
        self._frame, self._tally = scaling(unit_mm), tally
        self._pencil, self._style = Pencil(), (1, BLACK, False)

    def pencil_at(self, start: complex, pen: int, colour: str, dashed: bool) -> Pencil:
        """The pencil for a line from there. Lines that follow each other make one path."""
        if abs(start - self._pencil.at) > SAME_PLACE or (pen, colour, dashed) != self._style:
            self.end_line()
            self._pencil.move(start)
            self._style = pen, colour, dashed
        return self._pencil

    def end_line(self) -> None:
        curves, self._pencil = self._pencil.curves(), Pencil()
        self._add(curves, self._style[0], stroke=self._stroke(*self._style[1:]))

    def edge(self, curves: Curves, pen: int, colour: str, dashed: bool) -> None:
        self.end_line()
        self._add(curves, pen, stroke=self._stroke(colour, dashed))

    def fill(self, curves: Curves, pen: int, colour: str, even_odd: bool) -> None:
        self.end_line()
        self._add(curves, pen, colour, even_odd)

    def end_page(self) -> None:
        self.end_line()
        if self.pages[-1]:
            self.pages.append([])

    def _stroke(self, colour: str, dashed: bool) -> Stroke:
        """A cutter cuts with any pen, so no line is white."""
        return Stroke(BLACK if colour == WHITE else colour, Pen(0), self._frame, dashed)

    def _add(
        self, curves: Curves, pen: int, fill: str | None = None, even_odd: bool = False, stroke: Stroke | None = None
    ) -> None:
        if curves.sizes:
            self._tally.add(objects=len(curves.sizes), nodes=len(curves.rows))
            self.pages[-1].append(Shape(curves.mapped(self._frame), Name(), fill, even_odd, stroke, layer=str(pen)))


class Polygon:
    """The polygon buffer. Its area has every side, and its edges only those drawn with the pen down."""

    def __init__(self) -> None:
        self.area, self.edges = Pencil(), Pencil()
        self.awaits_start = False  # after PM1 the next point is moved to, even with the pen down

    def pencils_at(self, start: complex, is_down: bool) -> list[Pencil]:
        """The pencils for a side from there. Between closed loops, a raised pen is only on its way to the next."""
        self.awaits_start = False
        if not is_down:
            return [self.area] if self._is_open else []
        if not self._is_open:
            self.area.close()
            self.area.move(start)
        if abs(self.edges.at - start) > SAME_PLACE:
            self.edges.move(start)
        return [self.area, self.edges]

    def close_loop(self, at: complex, is_down: bool) -> complex:
        """Draws the last side, if it is missing. Gives the pen's new place."""
        if self._is_open and is_down:
            self.pencils_at(at, is_down)
            at = self.area.start
            self.edges.line(at)
        self.area.close()
        self.awaits_start = True
        return at

    @property
    def _is_open(self) -> bool:
        return abs(self.area.at - self.area.start) > SAME_PLACE
