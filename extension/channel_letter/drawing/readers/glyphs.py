"""The outlines in a font that a drawing carries."""

from collections.abc import Callable
from typing import Any

from fontTools.pens.basePen import BasePen

from ...geometry.curves.drawn import Curves, Pencil
from .. import limits


class _Pen(BasePen):  # type: ignore[misc]
    """Passes what fontTools draws to a Pencil. fontTools names the methods."""

    def __init__(self, glyphs: Any) -> None:
        super().__init__(glyphs)
        self.pencil, self._tally = Pencil(), limits.Tally()

    def _moveTo(self, point: tuple[float, float]) -> None:  # noqa: N802
        self.pencil.move(complex(*point))

    def _lineTo(self, point: tuple[float, float]) -> None:  # noqa: N802
        self._tally.add(nodes=1)
        self.pencil.line(complex(*point))

    def _curveToOne(self, *points: tuple[float, float]) -> None:  # noqa: N802
        self._tally.add(nodes=1)
        self.pencil.cubic(*(complex(*point) for point in points))

    def _closePath(self) -> None:  # noqa: N802
        self.pencil.close()

    _endPath = _closePath  # noqa: N815


def glyph_curves(glyphs: Any, name: str) -> Curves:
    """A glyph of any of fontTools' glyph sets, in the font's own units."""
    return drawn_curves(glyphs[name].draw, glyphs)


def drawn_curves(draw: Callable[[Any], None], components: Any = None) -> Curves:
    """What a function draws with one of fontTools' pens."""
    pen = _Pen(components)
    draw(pen)
    return pen.pencil.curves()
