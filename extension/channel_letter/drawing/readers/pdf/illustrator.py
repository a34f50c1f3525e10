"""Illustrator's own format, up to version 8. It only looks like PostScript, and needs no interpreter."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ....base.errors import Refusal
from ....base.language import _
from ....geometry.curves.drawn import Curves
from ... import limits
from ...artwork import Artwork, Box
from ...findings import Findings
from ...model import Reading
from ...sifting.pages import check_page
from ..choosing import Choice
from .canvas import Canvas, State
from .colours import device_colour
from .document import damaged
from .page import OPERATOR_WORDS
from .postscript import stated_box
from .reader import POINT_MM, blank_artwork, keep_chosen
from .tokens import operations

DRAWING = {"m": 2, "l": 2, "L": 2, "c": 6, "C": 6, "v": 4, "V": 4, "y": 4, "Y": 4}
PAINTING = {"f", "F", "s", "S", "b", "B", "n", "N"}
COLOURING = {"g", "k", "x", "Xa", "Xx", "p", "G", "K", "X", "XA", "XX", "P"}
# What lies between these comments is no path: bitmaps, placed files, meshes, and the definitions of patterns.
FOREIGN = re.compile(rb"%(AI5_BeginRaster|AI5_BeginPlace|%BeginDocument|%BeginData|AI3_BeginPattern|AI8_BeginMesh)\b")


def is_illustrator(content: bytes) -> bool:
    """Later versions write true PostScript. Sign software writes this format under its own name."""
    head = content[:400_000]
    is_marked = re.search(rb"%AI[358]_|Adobe_Illustrator|%%Creator:[^\r\n]{0,80}Illustrator", head)
    return bool(
        is_marked and b"Adobe_AGM" not in head and re.search(rb"\d m\s+[-\d. ]{3,200} [lLcCvVyY]\s", _art(content))
    )


def has_text(content: bytes) -> bool:
    return bool(re.search(rb"\d To\s", _art(content)))


def read_illustrator(content: bytes, reading: Reading, findings: Findings) -> Artwork:
    check_page(reading.page, 1)
    page = stated_box(content, b"%AI3_Cropmarks")
    artwork, frame = blank_artwork(page or Box(0j, 0j), POINT_MM, 0, reading, findings)
    walk = _Walk(Canvas(artwork, limits.Tally(), []), State(frame))
    art = _art(content)
    try:
        for operator, operands in operations(_without_foreign(art, findings), walk.canvas.tally):
            walk.obey(operator, operands)
    except (Refusal, MemoryError):
        raise
    except (ValueError, TypeError, LookupError, ArithmeticError, AttributeError) as error:
        raise damaged() from error
    if not re.search(rb"%%(Page)?Trailer|%%EOF", content[-200_000:]):
        raise damaged()
    keep_chosen(artwork, Choice(reading), walk.layers)
    return artwork


def _art(content: bytes) -> bytes:
    starts = [content.find(mark) for mark in (b"%%EndSetup", b"%%EndProlog", b"%%EndComments")]
    start = next((at for at in starts if at >= 0), 0)
    ends = [content.rfind(mark, start) for mark in (b"%%PageTrailer", b"%%Trailer")]
    return content[start : next((at for at in ends if at >= 0), None)]


def _without_foreign(art: bytes, findings: Findings) -> bytes:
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
    def __init__(self, canvas: Canvas, state: State) -> None:
        self.canvas, self._state = canvas, state
        self.layers: list[str] = []
        self._outer_layers: list[tuple[str, bool]] = []
        self._groups: list[tuple[int, State]] = []  # each clipping group's first shape, and its clips so far
        self._compound: list[Curves] = []
        self._compound_depth = 0
        self._painted_as = "n"
        self._even_odd = self._clips_next = self._in_text = False
        self._text: list[bytes] = []
        self._text_place = 0j

    def obey(self, operator: str, operands: list[Any]) -> None:
        state = self._state
        self.canvas.tally.add(words=0 if operator in DRAWING else OPERATOR_WORDS, objects=operator in PAINTING)
        if operator in DRAWING:
            self.canvas.draw(operator.lower(), operands[-DRAWING[operator] :])
        elif operator in PAINTING:
            self._end_path(operator)
        elif operator in COLOURING:
            setattr(state, "line" if operator.isupper() else "fill", _colour(operator.lower(), operands))
        elif operator == "Bg":
            state.fill = "/gradient"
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
        else:
            self._structure(operator, operands)

    def _structure(self, operator: str, operands: list[Any]) -> None:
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
            self._outer_layers.append((state.layer, state.shows))
            state.shows &= bool(operands[0] and operands[3])  # visible, and printing
        elif operator == "Ln":
            state.layer = operands[-1].decode("cp1252", "replace")
            self.layers.append(state.layer)
            if not state.shows:
                self.canvas.artwork.findings.remark(
                    _("Hidden objects and layers were left out: {things}."), state.layer
                )
        elif operator == "LB" and self._outer_layers:
            state.layer, state.shows = self._outer_layers.pop()
        elif operator == "Tp":
            self._text_place = state.frame.point(complex(*operands[4:6]))
        elif operator in ("Tx", "Tj"):
            self._text.append(operands[-1][:100])
        elif operator in ("To", "TO"):
            if self._text and state.shows:
                message = _("Live text was left out: {things}. To bend it, ask for the text as curves, or for a PDF.")
                self.canvas.report(message, b"".join(self._text).decode("cp1252", "replace"), self._text_place)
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
        self.canvas.paint(curves, self._state, self._painted_as in "fb", self._painted_as in "sb", self._even_odd)
        if self._clips_next and self._groups:
            self.canvas.clip(curves, self._groups[-1][1], self._even_odd)
        self._compound, self._clips_next = [], False


def _colour(kind: str, operands: list[Any]) -> str:
    if kind == "p":
        return "/pattern"
    if kind in ("g", "k", "xa"):
        return device_colour(operands[-{"g": 1, "k": 4, "xa": 3}[kind] :])
    # A named colour: its inks or its lights, its name, and how far it is thinned.
    named = [type(operand) for operand in operands].index(bytes)
    strength = 1 - operands[named + 1]
    if kind == "xx" and operands[-1] == 1:
        return device_colour([1 - strength * (1 - light) for light in operands[named - 3 : named]])
    return device_colour([strength * ink for ink in operands[:4]])
