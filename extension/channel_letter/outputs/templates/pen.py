"""Drawing in a PDF, in millimetres with y up."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pydyf

from ...geometry.edges import Points
from ...geometry.loops import spread
from .lettering import Contour, Outlined, is_standard
from .paper import INK_STEP_MM

Colour = tuple[float, float, float]
BLACK, GREY, PALE, WHITE = (0.0, 0.0, 0.0), (0.4, 0.4, 0.4), (0.72, 0.72, 0.72), (1.0, 1.0, 1.0)
ORANGE, BLUE = (0.9, 0.45, 0.1), (0.1, 0.35, 0.75)
CHARACTER_WIDTH = 0.556  # of the type size: Helvetica's digits, and a little over its mean
_BULGE = 4 / 3 * math.tan(math.pi / 8)


class Pen:
    """It remembers where it has drawn, so that blank sheets can be told."""

    def __init__(self, outlines: Mapping[str, Outlined | None]) -> None:
        self.stream = pydyf.Stream()
        self.stream.set_line_join(1)
        self._outlines = outlines
        self._style: tuple[float, Colour, float] | None = None
        self._trail: list[Points] = []

    @property
    def ink(self) -> Points:
        """Points on all that is drawn, no farther apart than INK_STEP_MM."""
        starts = np.concatenate([points[:-1] for points in self._trail])
        steps = np.concatenate([np.diff(points) for points in self._trail])
        counts = (np.abs(steps) // INK_STEP_MM).astype(np.int64) + 2
        side, step = spread(counts)
        return np.asarray(starts[side] + steps[side] * step / (counts[side] - 1))

    def lines(
        self, runs: Iterable[Sequence[complex] | Points], width: float, colour: Colour = BLACK, dash: float = 0.0
    ) -> None:
        self._take_up(width, colour, None, dash)
        if self._trace(runs):
            self._paint(None)

    def shapes(
        self, loops: Iterable[Sequence[complex] | Points], width: float, colour: Colour, fill: Colour | None = None
    ) -> None:
        self._take_up(width, colour, fill)
        if self._trace(loops, closed=True):
            self._paint(fill)

    def box(self, corner: complex, size: complex, width: float, colour: Colour, fill: Colour | None = None) -> None:
        self.shapes([[corner, corner + size.real, corner + size, corner + 1j * size.imag]], width, colour, fill)

    def circle(self, centre: complex, radius: float, width: float, colour: Colour, fill: Colour | None = None) -> None:
        spokes = [radius * 1j**quarter for quarter in range(4)]
        curves = [tuple(centre + spoke * turn for turn in (1 + _BULGE * 1j, _BULGE + 1j, 1j)) for spoke in spokes]
        self._take_up(width, colour, fill)
        self._follow([(centre + radius,), *curves])
        self._trail.append(centre + np.array([*spokes, radius]))
        self._paint(fill)

    def cross(self, centre: complex, reach: float, colour: Colour = BLACK) -> None:
        self.lines([(centre - arm, centre + arm) for arm in (reach, reach * 1j)], 0.12, colour)

    def number(self, centre: complex, digits: object, size: float, colour: Colour = BLACK) -> None:
        self.text(centre - size * complex(CHARACTER_WIDTH * len(str(digits)) / 2, 0.36), str(digits), size, colour)

    def text(self, place: complex, words: str, size: float, colour: Colour = BLACK, most_mm: float = math.inf) -> None:
        """From the left end of its baseline. It shrinks to fit."""
        stream, shape = self.stream, self._outlines.get(words)
        shown = (
            words
            if shape or is_standard(words)
            else "".join(one if is_standard(one) else f"[U+{ord(one):04X}]" for one in words)
        )
        ems = shape.width if shape else _ems(shown)
        size = min(size, most_mm / max(ems, 1))
        self._trail.append(np.array([place, place + complex(ems, 0.7) * size]))
        stream.set_color_rgb(*colour)
        if shape:  # it can still be searched for and copied
            stream.begin_marked_content("Span", pydyf.Dictionary({"ActualText": pydyf.String(words)}))
            for contour in shape.contours:
                self._follow([tuple(place + point * size for point in step) for step in contour])
            stream.fill()
        stream.begin_text()
        stream.set_font_size("Plain", round(size, 2))
        stream.move_text_to(round(place.real, 2), round(place.imag, 2))
        stream.show_text(f"<{(' ' if shape else shown).encode('cp1252').hex()}>")
        stream.end_text()
        if shape:
            stream.end_marked_content()

    def _trace(self, runs: Iterable[Sequence[complex] | Points], closed: bool = False) -> bool:
        before = len(self._trail)
        for run in runs:
            if len(run) > 1:
                points = np.append(run, run[0]) if closed else np.asarray(run, complex)
                self._trail.append(points)
                # One call to the library for each point would take most of the job's time.
                commands = "%.3f %.3f m " + "%.3f %.3f l " * (len(points) - 1) + "h" * closed
                self.stream.stream.append(commands % tuple(points.astype(complex).view(float).tolist()))
        return len(self._trail) > before

    def _follow(self, contour: Contour) -> None:
        for index, step in enumerate(contour):
            draw = self.stream.curve_to if len(step) == 3 else self.stream.line_to if index else self.stream.move_to
            draw(*(round(part, 3) for point in step for part in (point.real, point.imag)))
        self.stream.close()

    def _take_up(self, width: float, colour: Colour, fill: Colour | None, dash: float = 0.0) -> None:
        if (style := (width, colour, dash)) != self._style:
            self.stream.set_line_width(width)
            self.stream.set_color_rgb(*colour, stroke=True)
            self.stream.set_dash([dash] if dash else [], 0)
            self._style = style
        if fill:
            self.stream.set_color_rgb(*fill)

    def _paint(self, fill: Colour | None) -> None:
        (self.stream.fill_and_stroke if fill else self.stream.stroke)()


def _ems(words: str) -> float:
    return sum(0.95 if one in "MW@%" else 0.72 if one.isupper() else 0.3 if one in " il.,:;" else 0.55 for one in words)
