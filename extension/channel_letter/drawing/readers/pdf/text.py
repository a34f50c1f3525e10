"""Sets a PDF's text, glyph by glyph."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from ....base.language import _
from ....geometry.curves.drawn import Affine
from ...artwork import BLACK, Clip, Name, Shape
from .canvas import Canvas, State
from .document import Object, matrix
from .fonts import Font, Glyph

OPERATORS = {"BT", "ET", "Tc", "Tw", "Tz", "TL", "Tr", "Ts", "Td", "TD", "Tm", "T*", "Tj", "TJ", "'", '"'}
SETTINGS = {"Tc": "spacing", "Tw": "word_spacing", "Tz": "stretch", "TL": "leading", "Tr": "mode", "Ts": "rise"}
LONGEST_KEPT = 2000


@dataclass
class TextState(State):
    font: Font | None = None
    size: float = 0.0
    spacing: float = 0.0
    word_spacing: float = 0.0
    stretch: float = 100.0
    leading: float = 0.0
    mode: float = 0
    rise: float = 0.0
    is_stencil: bool = False  # within a Type 3 glyph that takes the text's colour, whatever colours it sets


class Typesetter:
    def __init__(self, canvas: Canvas, run: Callable[[Object, Object, TextState], None]) -> None:
        self.words = ""  # how the page's text begins
        self._canvas, self._run = canvas, run
        self._line = self._place = Affine()
        self._clipping: list[Shape] = []

    def obey(self, operator: str, operands: list[Any], state: TextState) -> None:
        if operator in SETTINGS:
            setattr(state, SETTINGS[operator], float(operands[-1]))
        elif operator in ("BT", "Tm"):
            self._line = self._place = matrix(operands[-6:] if operator == "Tm" else None)
        elif operator == "ET" and self._clipping:
            state.clips += (Clip(tuple(self._clipping)),)
            self._clipping = []
        elif operator in ("Td", "TD"):
            self._new_line(complex(*operands[-2:]))
            state.leading = -operands[-1] if operator == "TD" else state.leading
        if operator == '"':
            state.word_spacing, state.spacing = map(float, operands[-3:-1])
        if operator in ("T*", "'", '"'):
            self._new_line(-state.leading * 1j)
        if operator in ("Tj", "TJ", "'", '"'):
            self._show(operands[-1] if operator == "TJ" else operands[-1:], state)

    def _new_line(self, step: complex) -> None:
        self._line = self._place = self._line @ Affine(shift=step)

    def _show(self, parts: list[Any], state: TextState) -> None:
        font, start, missing = state.font, state.frame.point(self._place.shift), ""
        if font is None:
            raise ValueError("no font")
        onward = 1j if font.is_vertical else state.stretch / 100
        for part in parts:
            if isinstance(part, float):
                self._place @= Affine(shift=-part / 1000 * state.size * onward)
            for glyph in font.glyphs(part) if isinstance(part, bytes) else ():
                self._canvas.tally.add(words=20)
                self.words += glyph.character if len(self.words) < LONGEST_KEPT else ""
                if not self._draw(glyph, font, state) and len(missing) < 100:
                    missing += glyph.character or "?"
                advance = glyph.advance * state.size + state.spacing + state.word_spacing * glyph.is_word_space
                self._place @= Affine(shift=advance * onward)
        if missing.strip() and state.shows and state.mode != 3:
            message = _(
                "Text whose font is not in the file was left out: {things}. "
                "To bend it, ask for the text as curves, or open the file in Inkscape."
            )
            self._canvas.report(message, missing.strip(), start)

    def _draw(self, glyph: Glyph, font: Font, state: TextState) -> bool:
        """Paints a glyph, and returns whether the file holds it."""
        frame = state.frame @ self._place @ Affine(state.size * state.stretch / 100, state.size * 1j, state.rise * 1j)
        if font.is_vertical:
            frame @= Affine(shift=-glyph.origin)
        if glyph.procedure is not None and state.mode != 3:
            shapes, line, place = self._canvas.shapes, self._line, self._place
            before = len(shapes)
            inner = replace(state, frame=frame @ font.matrix, line=state.fill, line_spot=state.fill_spot)
            self._run(glyph.procedure, font.resources, inner)
            shapes[before:] = [replace(shape, name=Name("", glyph.character)) for shape in shapes[before:]]
            self._line, self._place = line, place
        elif glyph.curves is not None and len(glyph.curves.rows):
            curves, mode = glyph.curves.mapped(frame), int(state.mode)
            self._canvas.tally.add(nodes=len(curves.rows))
            self._canvas.paint(curves, state, mode % 4 in (0, 2), mode % 4 in (1, 2), text=glyph.character)
            if mode >= 4:
                self._clipping.append(Shape(curves, Name("", glyph.character), BLACK))
        return glyph.curves is not None or glyph.procedure is not None
