"""Illustrator's own format, up to version 8. It only looks like PostScript, and needs no interpreter."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ....base.language import _
from ....geometry.curves.drawn import Curves
from ... import limits
from ...artwork import BLACK, Artwork, Box
from ...findings import HIDDEN_LEFT_OUT, Findings
from ...model import Reading
from ...sifting.pages import check_page
from ..choosing import Choice
from ..formats import damaged
from ..pdf.canvas import Canvas, State
from ..pdf.colours import device_colour
from ..pdf.page import OPERATOR_WORDS
from ..pdf.reader import POINT_MM, blank_artwork, keep_chosen
from ..pdf.tokens import operations
from .comments import own_box

DRAWING = {"m": 2, "l": 2, "L": 2, "c": 6, "C": 6, "v": 4, "V": 4, "y": 4, "Y": 4}
PAINTING = {"f", "F", "s", "S", "b", "B", "n", "N"}
COLOURING = {"g", "k", "x", "Xa", "Xx", "Xk", "p", "G", "K", "X", "XA", "XX", "XK", "P"}
# The format's operators have one character, or two from a few families. The rest start and stop Adobe's procedures.
OWN_OPERATOR = re.compile(r".|[ABGLMNOPTX*].|Adobe_\w+|get|exec|begin|end|_E")
END_OF_ART = re.compile(rb"\b(?:gsave\s+annotatepage\s+grestore\s+)?showpage\s*\Z")
# What lies between these comments is no path: bitmaps, placed files, meshes, and the definitions of patterns.
FOREIGN = re.compile(rb"%(AI5_BeginRaster|AI5_BeginPlace|%BeginDocument|%BeginData|AI3_BeginPattern|AI8_BeginMesh)\b")


class UnknownOperatorError(Exception):
    """The file is a PostScript program after all."""


def read_illustrator(content: bytes, reading: Reading, findings: Findings) -> Artwork:
    """Paths with neither fill nor stroke are read only if there is nothing else, as in Photoshop's exports."""
    whole_art = split_at_art(content)[1]
    art = _without_foreign(whole_art, findings)
    page = own_box(content, b"%AI3_Cropmarks")
    artwork, frame = blank_artwork(page or Box(0j, 0j), POINT_MM, 0, reading, findings)
    walk = _Walk(Canvas(artwork, limits.Tally(), []), State(frame))
    walk.run(art)
    if not re.search(rb"%%(Page)?Trailer|%%EOF", content[-200_000:]):
        raise damaged()
    check_page(reading.page, 1)
    if walk.unpainted and (walk.has_paint or art != whole_art):
        for place in walk.unpainted:
            findings.remark(_("Paths with neither fill nor stroke were left out: {things}."), place=place)
    elif walk.unpainted:
        walk = _Walk(Canvas(artwork, limits.Tally(), []), State(frame), outlines_unpainted=True)
        walk.run(art)
    keep_chosen(artwork, Choice(reading), walk.layers)
    return artwork


def split_at_art(content: bytes) -> tuple[bytes, bytes]:
    """All that comes before the art, and the art up to the trailer. A placed file's comments part nothing."""
    outer = content.partition(b"%%BeginDocument")[0]
    starts = [outer.find(mark) for mark in (b"%%EndSetup", b"%%EndProlog", b"%%EndComments")]
    start = next((at for at in starts if at >= 0), 0)
    after_placed = max(content.rfind(b"%%EndDocument"), start)
    ends = [content.rfind(mark, after_placed) for mark in (b"%%PageTrailer", b"%%Trailer", b"%%EOF")]
    end = next((at for at in ends if at >= 0), len(content))
    last = END_OF_ART.search(content, max(end - 200, start), end)
    return content[:start], content[start : last.start() if last else end]


def _without_foreign(art: bytes, findings: Findings) -> bytes:
    """The art without its bitmaps, placed files, meshes and patterns."""
    kept, at = [], 0
    while begin := FOREIGN.search(art, at):
        kept.append(art[at : begin.start()])
        end = art.find(begin[1].replace(b"Begin", b"End"), begin.end())
        if end < 0:
            raise damaged()
        at = end - 1
        limits.check_items(len(kept) * 10)
        if b"Pattern" not in begin[1]:
            findings.say(_("Bitmaps, meshes or placed files were left out. To bend what they show, trace or embed it."))
    return b"\n".join([*kept, art[at:]])


class _Walk:
    """Obeys the art's operators, and paints on the canvas."""

    def __init__(self, canvas: Canvas, state: State, outlines_unpainted: bool = False) -> None:
        self.canvas, self._state, self._outlines_unpainted = canvas, state, outlines_unpainted
        self.unpainted: list[complex] = []  # where each path starts that has no fill or stroke, and clips nothing
        self.has_paint = False  # there is a fill, a stroke or text, even if hidden
        self.layers: list[str] = []
        self._outer_layers: list[tuple[str, tuple[str, ...], bool]] = []
        self._groups: list[tuple[int, State]] = []  # each clipping group's first shape, and its clips so far
        self._compound: list[Curves] = []
        self._compound_depth = 0
        self._painted_as = "n"
        self._even_odd = self._clips_next = self._in_text = False
        self._text: list[bytes] = []
        self._text_place = 0j

    def run(self, art: bytes) -> None:
        try:
            for operator, operands in operations(art, self.canvas.tally):
                self._obey(operator, operands)
        except (ValueError, TypeError, LookupError, ArithmeticError, AttributeError) as error:
            raise damaged() from error

    def _obey(self, operator: str, operands: list[Any]) -> None:
        state = self._state
        self.canvas.tally.add(words=0 if operator in DRAWING else OPERATOR_WORDS, objects=operator in PAINTING)
        if operator in DRAWING:
            self.canvas.draw(operator.lower(), operands[-DRAWING[operator] :])
        elif operator in PAINTING:
            self._end_path(operator)
        elif operator in COLOURING:
            paint = _colour(operator.lower(), operands), _spot_name(operator.lower(), operands)
            if operator.isupper():
                state.line, state.line_spot = paint
            else:
                state.fill, state.fill_spot = paint
        elif operator == "Bg":
            state.fill, state.fill_spot = "/gradient", ""
        elif operator in ("w", "M"):
            setattr(state, "width" if operator == "w" else "miter_limit", float(operands[-1]))
        elif operator in ("j", "J"):
            setattr(state, "join" if operator == "j" else "cap", int(operands[-1]))
        elif operator == "d":
            state.dashed = any((operands[-2] * 2)[1::2])
        elif operator == "XR":
            self._even_odd = operands[-1] == 1
        elif operator == "h":
            self.canvas.pencil.close()
        elif operator == "W":
            self._clips_next = True
        elif operator == "*":  # a guide
            self.canvas.take_path(state)
        elif OWN_OPERATOR.fullmatch(operator):
            self._structure(operator, operands)
        else:
            raise UnknownOperatorError(operator)

    def _structure(self, operator: str, operands: list[Any]) -> None:
        """Compound paths, clipping groups, layers and text."""
        state, shapes = self._state, self.canvas.shapes
        if operator in ("*u", "*U"):
            self._compound_depth = max(self._compound_depth + (1 if operator == "*u" else -1), 0)
            self._paint()
        elif operator == "q":
            self._groups.append((len(shapes), State(state.frame)))
            limits.check_nesting(len(self._groups))
        elif operator == "Q" and self._groups:
            first, group = self._groups.pop()  # its clip may come before its art, or after
            self.canvas.tally.add(words=len(shapes) - first)
            shapes[first:] = [replace(shape, clips=shape.clips + group.clips) for shape in shapes[first:]]
        elif operator == "Lb":
            self._outer_layers.append((state.layer, state.layers, state.shows))
            limits.check_nesting(len(self._outer_layers))
            state.shows &= bool(operands[0] and operands[3])  # visible, and printing
        elif operator == "Ln":
            state.layer = _decoded(operands[-1])
            state.layers = (state.layer, *(self._outer_layers[-1][1] if self._outer_layers else ()))
            self.layers.append(state.layer)
            if not state.shows:
                self.canvas.artwork.findings.remark(_(HIDDEN_LEFT_OUT), state.layer)
        elif operator == "LB" and self._outer_layers:
            state.layer, state.layers, state.shows = self._outer_layers.pop()
        elif operator == "Tp":
            self._text_place = state.frame.point(complex(*operands[4:6]))
        elif operator in ("Tx", "Tj", "t"):
            self.has_paint = True
            self._text.append(operands[-1][:100])
        elif operator in ("To", "TO", "T"):
            if self._text and state.shows:
                message = _("Live text was left out: {things}. To bend it, ask for the text as curves, or for a PDF.")
                self.canvas.report(message, _decoded(b"".join(self._text)), self._text_place)
            self._text = []

    def _end_path(self, operator: str) -> None:
        if operator.islower():
            self.canvas.pencil.close()
        self._compound.append(self.canvas.take_path(self._state))
        self._painted_as = operator.lower()
        self._paint()

    def _paint(self) -> None:
        if self._compound_depth or not self._compound:
            return
        rows, sweeps, sizes, closed = zip(*self._compound, strict=True)
        flat = [tuple(item for part in parts for item in part) for parts in (sizes, closed)]
        curves = Curves(np.concatenate(rows), np.concatenate(sweeps), *flat)
        self.has_paint |= self._painted_as != "n"
        is_unpainted = self._painted_as == "n" and not self._clips_next and bool(curves.sizes) and self._state.shows
        if is_unpainted:
            self.unpainted.append(complex(curves.rows[0, 0]))
        if is_unpainted and self._outlines_unpainted:
            self.canvas.paint(curves, replace(self._state, line=BLACK, width=0, dashed=False), False, True)
        else:
            self.canvas.paint(curves, self._state, self._painted_as in "fb", self._painted_as in "sb", self._even_odd)
        if self._clips_next and self._groups:
            self.canvas.clip(curves, self._groups[-1][1], self._even_odd)
        self._compound, self._clips_next = [], False


def _decoded(text: bytes) -> str:
    """Illustrator wrote its system's code page, and today's programs write UTF-8."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", "replace")


def _spot_name(kind: str, operands: list[Any]) -> str:
    return "" if kind == "p" else next((_decoded(operand) for operand in operands if isinstance(operand, bytes)), "")


def _colour(kind: str, operands: list[Any]) -> str:
    """The colour that an operator sets. `kind` is the operator in lower case."""
    if kind == "p":
        return "/pattern"
    if kind in ("g", "k", "xa"):
        return device_colour(operands[-{"g": 1, "k": 4, "xa": 3}[kind] :])
    # A named colour: its CMYK or RGB, its name, and its tint, where 0 is full strength.
    named = [type(operand) for operand in operands].index(bytes)
    strength = 1 - operands[named + 1]
    if kind in ("xx", "xk") and operands[-1] == 1:
        return device_colour([1 - strength * (1 - channel) for channel in operands[named - 3 : named]])
    return device_colour([strength * ink for ink in operands[:4]])
