"""The proof's type, and a column of it. In mm of paper."""

from dataclasses import dataclass

from ..canvas.metrics import text_width, wrapped
from ..canvas.shapes import Canvas, Font, Pen
from ..figures.dimensions import INK
from ..measures import Measures

QUIET = "#6b717a"
RULE = Pen("#cfd3d8", 0.2)
BODY_MM, SMALL_MM = 3.1, 2.6
_LEADING = 1.35
_PLAIN = Font(INK)


@dataclass(frozen=True)
class PlainMeasures(Measures):
    """With an inch mark that PDF's standard font has."""

    def rough(self, mm: float) -> str:
        return super().rough(mm).replace("″", '"')

    def area(self, m2: float) -> str:
        unit, unit_m2 = self.area_unit
        return f"{self.number(m2 / unit_m2, 2 + (m2 < 0.1 * unit_m2))}\xa0{unit}"


class Column:
    """Filled downward from its top left corner, which is at 0."""

    def __init__(self, width: float) -> None:
        self.canvas, self.width, self.height = Canvas(), width, 0.0

    def skip(self, mm: float) -> None:
        self.height += mm

    def rule(self, pen: Pen = RULE) -> None:
        self.canvas.lines([[-1j * self.height, self.width - 1j * self.height]], pen)

    def heading(self, words: str, aside: str = "") -> None:
        base = -1j * (self.height + 3)
        room = self.width - SMALL_MM * text_width(aside) - 2
        self.canvas.text(base, words, 3.7, Font(INK, bold=True, longest=room))
        if aside:
            self.canvas.text(base + self.width, aside, SMALL_MM, Font(QUIET, "end"))
        self.skip(4.8)
        self.rule(Pen(INK, 0.3))
        self.skip(1.6)

    def paragraph(self, words: str, size: float = BODY_MM, font: Font = _PLAIN, width: float = 0.0) -> None:
        width = width or self.width
        for row in wrapped(words, width / size, font.bold):
            self.canvas.text(-1j * (self.height + size), row, size, font._replace(longest=width))
            self.skip(_LEADING * size)

    def note(self, words: str) -> None:
        self.paragraph(words, SMALL_MM, Font(QUIET))

    def row(self, words: str, figure: str, size: float = BODY_MM, bold: bool = False) -> None:
        """Words on the left, and a figure on the right."""
        font = Font(INK, "end", bold, longest=0.7 * self.width)
        taken = min(size * text_width(figure, bold), font.longest)
        place = complex(self.width, -self.height - size)
        self.paragraph(words, size, Font(INK, bold=bold), self.width - taken - 3)
        self.canvas.text(place, figure, size, font)
        self.skip(0.6)
