"""Obeys a PDF page's operators as a viewer would, and collects the shapes that it would paint."""

import re
from dataclasses import replace
from typing import Any

from ....base.errors import Cost
from ....base.language import _
from ... import limits
from ...artwork import BLACK, WHITE, Box, Clip, Shape
from ..choosing import Choice
from . import text
from .canvas import Canvas, outline_of
from .colours import colour_in, device_colour, gradient_colour
from .document import Document, Object, floats, get, items, matrix, rectangle
from .fonts import Font
from .layers import Layers
from .text import TextState, Typesetter
from .tokens import operations

DRAWING = {"m", "l", "c", "v", "y", "h", "re"}
PAINTING = {"f", "F", "f*", "S", "s", "B", "B*", "b", "b*", "n"}
COLOURING = {"g", "rg", "k", "cs", "sc", "scn"}
PEN = {"w": "/LW", "J": "/LC", "j": "/LJ", "M": "/ML"}
IGNORED = {"i", "ri", "MP", "DP", "BI", "d0", "d1"}
OPERATOR_WORDS = 8  # what it costs to obey one, beyond reading it
UNIT_SQUARE = outline_of(Box(0j, 1 + 1j))


class Page:
    def __init__(self, document: Document, canvas: Canvas, choice: Choice) -> None:
        self.document, self.canvas, self.choice = document, canvas, choice
        self.layers = Layers(document.root_object)
        self.typesetter = Typesetter(canvas, self.run)
        self.fonts: dict[int, tuple[Object, Font]] = {}
        self._depth = 0

    def run(self, streams: Object, resources: Object, state: TextState, scope: "Scope | None" = None) -> None:
        self._depth += 1
        limits.check_nesting(self._depth)
        parts = [self.document.data(stream) for stream in items(streams)]
        self.canvas.tally.add(objects=1, words=sum(map(len, parts)) // 25)
        scope = Scope(self, resources, state, scope)
        for operator, operands in operations(b"\n".join(parts), self.canvas.tally):
            if operator in DRAWING:
                self.canvas.draw(operator, operands)
            else:
                self.canvas.tally.add(words=OPERATOR_WORDS)
                scope.obey(operator, operands)
        self._depth -= 1


class Scope:
    """One content stream: a page's, a form's or a glyph's."""

    def __init__(self, page: Page, resources: Object, state: TextState, outer: "Scope | None") -> None:
        self._page, self._canvas, self._state = page, page.canvas, state
        self._resources: Object = resources or (outer._resources if outer else None)
        self._spaces: tuple[Object, Object] = outer._spaces if outer else ("/DeviceGray", "/DeviceGray")
        self._saved: list[tuple[TextState, tuple[Object, Object]]] = []
        self._marked: list[tuple[str, bool]] = []
        self._clip_rule = ""
        self._may_be_unknown = False

    def obey(self, operator: str, operands: list[Any]) -> None:
        state = self._state
        if operator in PAINTING:
            self._paint(operator)
        elif operator == "q":
            self._saved.append((replace(state), self._spaces))
            limits.check_nesting(len(self._saved))
        elif operator == "Q":
            if self._saved:
                self._state, self._spaces = self._saved.pop()
                self._state.layer, self._state.shows = state.layer, state.shows
        elif operator == "cm":
            state.frame @= matrix(operands)
        elif operator in ("W", "W*"):
            self._clip_rule = operator
        elif operator.lower() in COLOURING:
            self._colour(operator, operands)
        elif operator in text.OPERATORS:
            self._page.typesetter.obey(operator, operands, state)
        elif operator == "Tf":
            self._set({"/Font": [self._resource("/Font", operands[-2]), operands[-1]]})
        elif operator in PEN or operator == "d":
            self._set({"/D": operands} if operator == "d" else {PEN[operator]: operands[-1]})
        elif operator == "gs":
            self._set(self._resource("/ExtGState", operands[-1]))
        elif operator in ("BDC", "BMC", "EMC"):
            self._mark(operator, operands)
        elif operator == "Do":
            self._place(self._resource("/XObject", operands[-1]))
        elif operator == "ID":
            self._bitmap(is_opaque=not {"/IM", "/ImageMask"} & {word for word in operands if isinstance(word, str)})
        elif operator == "sh":
            shading = get(self._resources, "/Shading", operands[-1])
            self._canvas.flood(state, gradient_colour(shading, operands[-1], self._page.document))
        elif operator in ("BX", "EX"):
            self._may_be_unknown = operator == "BX"
        elif operator not in IGNORED and not self._may_be_unknown:
            raise ValueError(operator)

    def _resource(self, kind: str, name: str) -> Object:
        found = get(self._resources, kind, name)
        if found is None:
            raise ValueError(name)
        return found

    def _paint(self, operator: str) -> None:
        if operator[0] in "sb":
            self._canvas.pencil.close()
        curves = self._canvas.take_path(self._state)
        if operator != "n":
            self._canvas.paint(curves, self._state, operator[0] in "fFBb", operator[0] in "SsBb", "*" in operator)
        if self._clip_rule:
            self._canvas.clip(curves, self._state, "*" in self._clip_rule)
            self._clip_rule = ""

    def _colour(self, operator: str, operands: list[Any]) -> None:
        is_line, kind, is_bitmap = operator.isupper(), operator.lower(), False
        space, colour = self._spaces[is_line], None
        if kind in ("g", "rg", "k"):
            space, colour = "/DeviceRGB", device_colour(operands)
        elif kind == "cs":
            space = get(self._resources, "/ColorSpace", operands[-1], default=operands[-1])
            colour = colour_in(space, [], self._page.document)
        elif isinstance(operands[-1], str):
            pattern = self._resource("/Pattern", operands[-1])
            shown = get(pattern, "/Resources", "/XObject", default={})
            colour = gradient_colour(get(pattern, "/Shading"), operands[-1], self._page.document)
            is_bitmap = any(get(shown, name, "/Subtype") == "/Image" for name in shown)
        else:
            colour = colour_in(space, operands, self._page.document)
        if is_line:
            self._state.line, self._spaces = colour, (self._spaces[0], space)
        else:
            self._state.fill, self._state.fills_with_bitmap, self._spaces = colour, is_bitmap, (space, self._spaces[1])

    def _set(self, settings: Object) -> None:
        state = self._state
        state.width = float(get(settings, "/LW", default=state.width))
        state.cap, state.join = (
            int(get(settings, "/LC", default=state.cap)),
            int(get(settings, "/LJ", default=state.join)),
        )
        state.miter_limit = float(get(settings, "/ML", default=state.miter_limit))
        state.fill_opacity = float(get(settings, "/ca", default=state.fill_opacity))
        state.line_opacity = float(get(settings, "/CA", default=state.line_opacity))
        if dashes := get(settings, "/D"):
            state.dashed = any((floats(items(dashes)[0]) * 2)[1::2])
        if blend := items(get(settings, "/BM")):
            state.darkens = blend[0] in ("/Multiply", "/Darken")
        if chosen := items(get(settings, "/Font")):
            font, state.size = chosen[0], float(chosen[1])
            if id(font) not in self._page.fonts:
                self._page.fonts[id(font)] = font, Font(font, self._page.document, self._canvas.tally)
            state.font = self._page.fonts[id(font)][1]
        if mask := get(settings, "/SMask"):
            state.fades = False
            state.mask = self._mask(mask) if isinstance(mask, dict) else ()

    def _mask(self, mask: Object) -> tuple[Clip, ...]:
        """It lets through where it is light. One that is a bitmap, as a shadow's is, is not followed."""
        canvas, pictured = self._canvas, self._canvas.shapes
        parts: list[Shape] = []
        canvas.shapes = parts
        self._form(get(mask, "/G"), TextState(self._state.frame))
        canvas.shapes = pictured
        self._state.fades = any(part.bitmap or (part.fill or "").startswith("/") for part in parts)
        if (
            any(part.bitmap for part in parts)
            or any(floats(get(mask, "/BC"))[:3])
            or isinstance(get(mask, "/TR"), dict)
        ):
            message = _("Masks that are not made of plain shapes were ignored: {things}. Check the result.")
            canvas.report(message, "", parts[0].start if parts else self._state.frame.shift, Cost.SHAPE)
            return ()
        if parts:
            message = _("Masks were read as clips, letting through where they are light: {things}. Check the result.")
            canvas.report(message, "", parts[0].start, Cost.SHAPE)
        if get(mask, "/S") == "/Alpha":
            return (Clip(tuple(replace(part, fill=part.fill and BLACK) for part in parts)),)
        return (Clip(tuple(replace(part, fill=part.fill and _as_mask(part.fill)) for part in parts)),)

    def _mark(self, operator: str, operands: list[Any]) -> None:
        state = self._state
        if operator == "EMC":
            state.layer, state.shows = self._marked.pop() if self._marked else (state.layer, state.shows)
            return
        self._marked.append((state.layer, state.shows))
        if operator == "BDC" and operands[0] in ("/OC", "/Layer"):
            named = isinstance(operands[1], str)
            self._enter_layer(get(self._resources, "/Properties", operands[1]) if named else operands[1], state)

    def _enter_layer(self, properties: Object, state: TextState) -> None:
        name, shows = self._page.layers.of(properties)
        self._page.layers.names.append(name)
        if not shows and state.shows and self._page.choice.is_everything:
            self._canvas.artwork.findings.remark(_("Hidden objects and layers were left out: {things}."), name)
        state.shows &= shows
        state.layer = state.layer if self._page.choice.has_layer(state.layer) else name or state.layer

    def _place(self, thing: Object) -> None:
        state, outer = replace(self._state), self._state
        if get(thing, "/OC") is not None:
            self._enter_layer(get(thing, "/OC"), state)
        if get(thing, "/Subtype") == "/Image":
            self._state = state
            is_masked = any(isinstance(get(thing, key), dict) for key in ("/SMask", "/Mask"))
            self._bitmap(is_opaque=not (is_masked or get(thing, "/ImageMask", default=False)))
            self._state = outer
        elif get(thing, "/Subtype") == "/Form":
            if get(thing, "/Group") is not None:
                state.group_opacity *= state.fill_opacity
                state.fill_opacity = state.line_opacity = 1.0
            self._form(thing, state)

    def _form(self, form: Object, state: TextState) -> None:
        state.frame @= matrix(get(form, "/Matrix"))
        if get(form, "/BBox") is not None:
            self._canvas.clip(outline_of(rectangle(get(form, "/BBox"))).mapped(state.frame), state)
        self._page.run(form, get(form, "/Resources"), state, self)

    def _bitmap(self, is_opaque: bool) -> None:
        """An opaque one may be the texture of the letters that clip it."""
        state = self._state if is_opaque else replace(self._state, clips=())
        self._canvas.flood(state, "bitmap", UNIT_SQUARE.mapped(state.frame), is_bitmap=True)


def _as_mask(colour: str) -> str:
    """What is dark takes away, as white does elsewhere. A gradient counts as light."""
    return WHITE if re.fullmatch("#[0-9a-f]{6}", colour) and sum(bytes.fromhex(colour[1:])) < 384 else BLACK
