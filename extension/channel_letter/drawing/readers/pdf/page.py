"""Obeys a PDF page's operators as a viewer would, and collects the shapes that it would paint."""

from dataclasses import replace
from functools import partial
from typing import Any

from ....base.errors import Cost
from ....base.language import _
from ... import limits
from ...artwork import WHITE, Box, Clip
from ...findings import HIDDEN_LEFT_OUT
from ..choosing import Choice
from . import text, transparency
from .canvas import Canvas, outline_of
from .colours import Colours, Ink, device_colour
from .document import Document, Object, floats, get, items, matrix, rectangle
from .fonts import Font
from .gradients import Gradient
from .layers import Layers
from .text import TextState, Typesetter
from .tokens import operations

DRAWING = {"m", "l", "c", "v", "y", "h", "re"}
PAINTING = {"f", "F", "f*", "S", "s", "B", "B*", "b", "b*", "n"}
COLOURING = {"g", "rg", "k", "cs", "sc", "scn"}
PEN = {"w": "/LW", "J": "/LC", "j": "/LJ", "M": "/ML"}
IGNORED = {"i", "ri", "MP", "DP", "BI", "d0"}
OPERATOR_WORDS = 8  # what it costs to obey one, beyond reading it
UNIT_SQUARE = outline_of(Box(0j, 1 + 1j))


class Page:
    """What all the content streams of a page share."""

    def __init__(self, document: Document, canvas: Canvas, choice: Choice) -> None:
        self.document, self.canvas, self.choice = document, canvas, choice
        self.layers = Layers(document.root_object)
        self.typesetter = Typesetter(canvas, self.run)
        self.colours = Colours(document, canvas.tally)
        self.is_in_mask = False
        self._fonts: dict[int, tuple[Object, Font]] = {}
        self._gradients: dict[int, Gradient] = {}
        self._depth = 0

    def font(self, dictionary: Object) -> Font:
        if id(dictionary) not in self._fonts:
            self._fonts[id(dictionary)] = dictionary, Font(dictionary, self.document, self.canvas.tally)
        return self._fonts[id(dictionary)][1]

    def gradient(self, shading: Object) -> Gradient:
        if id(shading) not in self._gradients:
            self._gradients[id(shading)] = Gradient(shading, self.colours, self.document)
        return self._gradients[id(shading)]

    def gradient_colour(self, shading: Object, name: str) -> str:
        """Its mean colour, or its name where no one colour can stand for it, as in a mask."""
        colour = self.gradient(shading).colour
        return name if not colour or (self.is_in_mask and colour != WHITE) else colour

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
        self._resources: list[Object] = [resources, *(outer._resources if outer else ())]
        self._pattern_frame = state.frame
        self._spaces: tuple[Object, Object] = outer._spaces if outer else ("/DeviceGray", "/DeviceGray")
        self._saved: list[tuple[TextState, tuple[Object, Object]]] = []
        self._marked: list[tuple[str, tuple[str, ...], bool]] = []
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
                self._state.layer, self._state.layers, self._state.shows = state.layer, state.layers, state.shows
        elif operator == "cm":
            state.frame @= matrix(operands)
        elif operator in ("W", "W*"):
            self._clip_rule = operator
        elif operator.lower() in COLOURING:
            if not state.is_stencil:
                self._colour(operator, operands)
        elif operator == "d1":
            state.is_stencil = True
        elif operator in text.OPERATORS:
            self._page.typesetter.obey(operator, operands, state)
        elif operator == "Tf":
            self._set({"/Font": [self._lookup("/Font", operands[-2]), operands[-1]]})
        elif operator in PEN or operator == "d":
            self._set({"/D": operands} if operator == "d" else {PEN[operator]: operands[-1]})
        elif operator == "gs":
            self._set(self._resource("/ExtGState", operands[-1]))
        elif operator in ("BDC", "BMC", "EMC"):
            self._mark(operator, operands)
        elif operator == "Do":
            self._place(self._resource("/XObject", operands[-1]))
        elif operator == "ID":
            self._bitmap(
                state, is_opaque=not {"/IM", "/ImageMask"} & {word for word in operands if isinstance(word, str)}
            )
        elif operator == "sh":
            self._shade(operands[-1])
        elif operator in ("BX", "EX"):
            self._may_be_unknown = operator == "BX"
        elif operator not in IGNORED and not self._may_be_unknown:
            raise ValueError(operator)

    def _lookup(self, kind: str, name: str) -> Object:
        """The stream's resource of that name, or else that of a stream round it, as viewers allow."""
        for resources in self._resources:
            if (found := get(resources, kind, name)) is not None:
                return found
        return None

    def _resource(self, kind: str, name: str) -> Object:
        """Warns if it is missing. A viewer draws the rest of the page, and so do we."""
        found = self._lookup(kind, name)
        if found is None and self._state.shows:
            message = _("The PDF uses parts that it does not hold: {things}. Check the result, or ask for a new copy.")
            self._canvas.report(message, name[1:], None)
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
        is_line, kind, state = operator.isupper(), operator.lower(), self._state
        space, pattern = self._spaces[is_line], None
        if kind in ("g", "rg", "k"):
            space, ink = transparency.DEVICE_SPACE, Ink(device_colour(operands))
        elif kind == "cs":
            space = self._lookup("/ColorSpace", operands[-1]) or operands[-1]
            ink = self._page.colours.ink(space, [])
        elif isinstance(operands[-1], str):
            pattern = self._resource("/Pattern", operands[-1])
            if operands[:-1]:  # a pattern with no colours of its own
                ink = self._page.colours.ink(items(space)[-1], operands[:-1])
            else:
                ink = Ink(self._page.gradient_colour(get(pattern, "/Shading"), operands[-1]))
        else:
            ink = self._page.colours.ink(space, operands)
        if is_line:
            state.line, state.line_spot, self._spaces = ink.colour, ink.spot, (self._spaces[0], space)
            return
        state.fill, state.fill_spot, state.gradient, state.fills_with_bitmap = ink.colour, ink.spot, None, False
        self._spaces = space, self._spaces[1]
        if pattern is not None:
            shown, shading = get(pattern, "/Resources", "/XObject", default={}), get(pattern, "/Shading")
            state.fills_with_bitmap = any(get(shown, name, "/Subtype") == "/Image" for name in shown)
            frame = self._pattern_frame @ matrix(get(pattern, "/Matrix"))
            state.gradient = partial(self._page.gradient(None if get(shading, "/Background") else shading).edges, frame)

    def _shade(self, name: str) -> None:
        shading, state = self._resource("/Shading", name), self._state
        gradient = self._page.gradient(shading)
        if gradient.is_unread_mesh and state.shows and not self._canvas.shaped_clips(state):
            message = _("Gradient meshes were taken as rectangles: {things}. Give them a plain fill.")
            self._canvas.report(message, "", state.frame.shift, Cost.SHAPE)
        colour, edges = self._page.gradient_colour(shading, name), partial(gradient.edges, state.frame)
        self._canvas.flood(replace(state, fill=colour, fill_spot="", gradient=edges, fills_with_bitmap=False))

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
            state.whitens = blend[0] in transparency.WHITENING_MODES
            state.blends = blend[0] not in transparency.INKING_MODES
        if chosen := items(get(settings, "/Font")):
            state.font, state.size = self._page.font(chosen[0]), float(chosen[1])
        if mask := get(settings, "/SMask"):
            state.fades = state.masked_by_bitmap = False
            state.mask = self._mask(mask) if isinstance(mask, dict) else ()

    def _mask(self, mask: Object) -> tuple[Clip, ...]:
        """Reads a soft mask as a clip. One that is a bitmap, as a shadow's is, is not followed."""
        page, canvas = self._page, self._canvas
        was_in_mask, page.is_in_mask = page.is_in_mask, True
        with canvas.apart() as parts:
            self._form(get(mask, "/G"), TextState(self._state.frame))
        page.is_in_mask = was_in_mask
        self._state.fades = transparency.is_soft(parts)
        self._state.masked_by_bitmap = any(part.bitmap for part in parts)
        place = parts[0].start if parts else self._state.frame.shift
        if self._state.masked_by_bitmap:
            message = _("Masks that are not made of plain shapes were ignored: {things}. Check the result.")
            canvas.report(message, "", place, Cost.SHAPE)
            return ()
        message = _("Masks were read as clips, letting through where they are light: {things}. Check the result.")
        canvas.report(message, "", place, Cost.SHAPE)
        return (transparency.mask_clip(mask, parts, canvas.everywhere(), page.colours),)

    def _mark(self, operator: str, operands: list[Any]) -> None:
        state = self._state
        if operator == "EMC":
            if self._marked:
                state.layer, state.layers, state.shows = self._marked.pop()
            return
        self._marked.append((state.layer, state.layers, state.shows))
        if operator == "BDC" and operands[0] in ("/OC", "/Layer"):
            named = isinstance(operands[1], str)
            self._enter_layer(self._lookup("/Properties", operands[1]) if named else operands[1], state)

    def _enter_layer(self, properties: Object, state: TextState) -> None:
        name, shows = self._page.layers.name_and_visibility(properties)
        self._page.layers.names.append(name)
        if not shows and state.shows and self._page.choice.is_everything:
            self._canvas.artwork.findings.remark(_(HIDDEN_LEFT_OUT), name)
        state.shows &= shows
        state.layers = (name, *state.layers) if name and name not in state.layers else state.layers
        limits.check_nesting(len(state.layers))
        state.layer = state.layer if self._page.choice.has_layer(state.layer) else name or state.layer

    def _place(self, thing: Object) -> None:
        state = replace(self._state)
        if get(thing, "/OC") is not None:
            self._enter_layer(get(thing, "/OC"), state)
        if get(thing, "/Subtype") == "/Image":
            is_masked = any(isinstance(get(thing, key), dict) for key in ("/SMask", "/Mask"))
            self._bitmap(state, is_opaque=not (is_masked or get(thing, "/ImageMask", default=False)))
        elif get(thing, "/Subtype") == "/Form" and get(thing, "/Group") is not None:
            self._group(thing, state)
        elif get(thing, "/Subtype") == "/Form":
            self._form(thing, state)

    def _group(self, form: Object, state: TextState) -> None:
        """Paints a transparency group on a clear sheet, and then lays that on the page."""
        clear = replace(state, fill_opacity=1.0, line_opacity=1.0, whitens=True, blends=False)
        clear.mask, clear.fades, clear.masked_by_bitmap = (), False, False
        with self._canvas.apart() as shapes:
            self._form(form, clear)
        self._canvas.tally.add(words=OPERATOR_WORDS * len(shapes))
        shapes = transparency.group_result(shapes, state)
        self._canvas.shapes += shapes
        self._canvas.report_paint(shapes, replace(state, gradient=None))

    def _form(self, form: Object, state: TextState) -> None:
        state.frame @= matrix(get(form, "/Matrix"))
        if get(form, "/BBox") is not None:
            self._canvas.clip(outline_of(rectangle(get(form, "/BBox"))).mapped(state.frame), state)
        self._page.run(form, get(form, "/Resources"), state, self)

    def _bitmap(self, state: TextState, is_opaque: bool) -> None:
        """Paints a bitmap's rectangle. An opaque one may be the texture of the letters that clip it."""
        state = replace(state, fill="bitmap", fill_spot="", fills_with_bitmap=True, gradient=None)
        self._canvas.flood(state if is_opaque else replace(state, clips=()), UNIT_SQUARE.mapped(state.frame))
