"""Walks an SVG tree as a renderer would, and collects the shapes that it would paint."""

from collections.abc import Mapping
from dataclasses import replace
from typing import get_args

from ....base.errors import Refusal
from ....base.language import _
from ....geometry.curves.drawn import Affine, Curves
from ... import limits
from ...artwork import BLACK, Artwork, Clip, Name, Shape
from ...findings import BITMAPS_LEFT_OUT, HIDDEN_LEFT_OUT, plain
from ...model import Mark, MarkKind
from ...outlines.flattening import check_numbers, rough_bounds
from ...outlines.spelling import characters
from ..choosing import Choice
from .colours import URL
from .context import Context, Source
from .markup import OURS, Element, damaged, href_of, tag_of
from .names import id_of, label_of, layer_names
from .paints import painted, report_effects, unpainted
from .paths import SHAPES, command_count, rectangle_curves, shape_curves
from .size import fitted, view_box
from .styles import FONT

GROUPS = {"svg", "g", "a", "switch"}
TEXTS = {"text", "flowRoot"}
DRAWN = SHAPES | GROUPS | TEXTS | {"use", "image", "foreignObject"}


class Walk:
    def __init__(self, source: Source, artwork: Artwork, choice: Choice, glyphs: Mapping[Element, Element]) -> None:
        self.live_text: dict[Element, Context] = {}  # seen, but with no glyphs to draw it by
        self._source, self._artwork, self._choice, self._glyphs = source, artwork, choice, glyphs
        self._tally = limits.Tally()
        self._curves: dict[tuple[Element, complex], Curves] = {}

    def children(self, element: Element, context: Context) -> list[Shape]:
        children = [child for child in element if tag_of(child) in DRAWN]
        if tag_of(element) == "switch":
            children = [child for child in children if _passes_tests(child)][:1]
        if text := element.get("aria-label", "")[:1000]:  # as Inkscape leaves text that it has turned into paths
            parts = zip(children, characters(text, len(children)), strict=True)
            return [
                shape
                for child, part in parts
                for shape in self.visit(child, replace(context, naming=context.naming._replace(text=part)))
            ]
        return [shape for child in children for shape in self.visit(child, context)]

    def visit(self, element: Element, outer: Context) -> list[Shape]:
        try:
            return self._visit(element, outer)
        except (ValueError, ArithmeticError) as error:
            raise damaged(element, str(error)) from error

    def _visit(self, element: Element, outer: Context) -> list[Shape]:
        tag = tag_of(element)
        is_mark = element.get(OURS + "mark") is not None
        chosen = outer.chosen or (not outer.borrowed and self._is_chosen(element))
        if element.get(OURS + "preview") or not (chosen or is_mark or tag in GROUPS):
            return []
        limits.check_nesting(len(outer.trail))
        meant = outer.meant or (tag not in GROUPS and not outer.borrowed and self._choice.has_id(element.get("id")))
        if (chosen, meant) != (outer.chosen, outer.meant):
            outer = replace(outer, chosen=chosen, meant=meant)
        context = self._source.enter(element, outer)
        self._tally.add(objects=1 + (len(element) + len(context.style)) // 100)
        if context.style.get("display", "").lower() == "none" or not context.opacity:
            self._report_hidden(element, context)
            return []
        if abs(context.frame.determinant) < 1e-100:
            return []  # squashed flat
        if is_mark:
            self._mark(element, context)
            return []
        shapes = self._content(tag, element, context)
        for kind in ("clip-path", "mask"):
            if shapes and (clip := self._clip(kind, element, context, shapes)):
                shapes = [replace(shape, clips=(*shape.clips, clip)) for shape in shapes]
        return shapes

    def _content(self, tag: str, element: Element, context: Context) -> list[Shape]:
        if tag == "use":
            return self._clone(element, context)
        if tag in ("svg", "symbol") and element.getparent() is not None:
            return self._viewport(element, context)
        if tag in GROUPS:
            return self.children(element, context)
        if tag in TEXTS:
            return self._text(element, context)
        if context.style.get("visibility") in ("hidden", "collapse"):
            self._report_hidden(element, context)
            return []
        if tag not in SHAPES:
            return self._bitmap(element, context)
        shapes = painted(self._curves_of(element, context), element, context, self._source, self._artwork.findings)
        if shapes:
            report_effects(shapes[0], context, self._artwork.findings)
        return shapes

    def _bitmap(self, element: Element, context: Context) -> list[Shape]:
        """Its rectangle, since letters may lie on it, or be cut from it by a clip."""
        corner, size = context.point(element, "x", "y"), context.point(element, "width", "height")
        if tag_of(element) == "image" and context.purpose == "picture" and min(size.real, size.imag) > 0:
            shape = unpainted(rectangle_curves(corner, size).mapped(context.frame), context)
            return [replace(shape, fill="bitmap", bitmap=True)]
        self._artwork.findings.add(_(BITMAPS_LEFT_OUT), context.naming.name(), context.frame.point(corner + size / 2))
        return []

    def _curves_of(self, element: Element, context: Context) -> Curves:
        key = element, context.viewport
        curves = self._curves.get(key) or self._source.glyph_curves.get(element)
        idle = 0  # moves and blanks draw nothing, but take time to read
        if curves is None:
            curves = shape_curves(tag_of(element), element, lambda name: context.measure(element, name))
            data = element.get("d", "")
            self._curves[key], idle = curves, max(command_count(data) // 2, len(data) // 200)
        self._tally.add(objects=max(len(curves.sizes) - 1, 0), nodes=max(len(curves.rows), idle))
        return curves

    def _is_chosen(self, element: Element) -> bool:
        return self._choice.has_id(element.get("id")) or any(map(self._choice.has_layer, layer_names(element)))

    def _report_hidden(self, element: Element, context: Context) -> None:
        if context.chosen and context.purpose == "picture":
            name = label_of(element) or id_of(element) or tag_of(element)
            self._artwork.findings.remark(_(HIDDEN_LEFT_OUT), name)

    def _follow(self, link: str, element: Element, context: Context) -> Element | None:
        """What a clone or a clip refers to, within this file."""
        target = self._source.by_id.get(link[1:]) if link.startswith("#") else None
        name = context.naming.name()
        if target is None:
            message = _("Links to other files or to missing objects were not followed: {things}. Embed what they show.")
            self._artwork.findings.add(message, link, context.frame.point(context.point(element, "x", "y")))
        elif target in context.trail:
            message = _('Line {line}: the clone or clip "{name}" contains itself. Unlink it, or delete it.')
            raise Refusal(message.format(line=element.sourceline, name=plain(str(name) or link)))
        return target

    def _clone(self, element: Element, context: Context) -> list[Shape]:
        original = self._follow(href_of(element), element, context)
        if original is None or tag_of(original) not in DRAWN | {"symbol"}:
            return []
        size = context.measure(element, "width"), context.measure(element, "height")
        return self.visit(original, replace(context, borrowed=True, given_size=size))

    def _viewport(self, element: Element, context: Context) -> list[Shape]:
        width, height = (
            next(side for side in (given, context.measure(element, name), whole) if side is not None)
            for given, name, whole in zip(
                context.given_size, ("width", "height"), (context.viewport.real, context.viewport.imag), strict=True
            )
        )
        if width <= 0 or height <= 0:
            return []
        size, box = complex(width, height), view_box(element)
        port = context.frame @ Affine(shift=context.point(element, "x", "y"))
        inner = port @ fitted(box, size, element.get("preserveAspectRatio", "")) if box else port
        shapes = self.children(element, replace(context, frame=inner, viewport=box[1] if box else size))
        if context.style.get("overflow") in ("visible", "auto"):
            return shapes
        clip = Clip((Shape(rectangle_curves(0j, size).mapped(port), Name(), BLACK),))
        return [replace(shape, clips=(*shape.clips, clip)) for shape in shapes]

    def _text(self, element: Element, context: Context) -> list[Shape]:
        glyphs = self._glyphs.get(element)
        if glyphs is None:
            if "".join(element.itertext()).strip():
                self.live_text.setdefault(element, context)
            return []
        if context.borrowed:
            original = self._source.cascade.in_place(element)
            if any(context.style.get(name) != original.get(name) for name in FONT):
                message = _("Clones of text were read in their original's font, not their own: {things}. Unlink them.")
                self._artwork.findings.add(message, glyphs.get("aria-label"), context.frame.shift)
        style = context.style | {"fill-rule": "nonzero", "clip-rule": "nonzero"}
        return self.children(glyphs, replace(context, style=style, borrowed=True))

    def _clip(self, kind: str, element: Element, context: Context, shapes: list[Shape]) -> Clip | None:
        value = context.style.get(kind, "none")
        link = URL.match(value[:400])
        if not link:
            if value != "none":
                message = _("Clips that are not paths were ignored: {things}. Clip with a path instead.")
                self._artwork.findings.add(message, shapes[0].name, shapes[0].start)
            return None
        target = self._follow(link[1].strip(), element, context)
        if target is None or tag_of(target) not in ("clipPath", "mask"):
            return None
        frame = context.frame
        if "objectBoundingBox" in (target.get("clipPathUnits"), target.get("maskContentUnits")):
            back = frame.inverse()
            low, high = rough_bounds([replace(shape, curves=shape.curves.mapped(back)) for shape in shapes], fine=True)
            frame @= Affine((high - low).real, (high - low).imag * 1j, low)
        self._tally.add(objects=1 + len(shapes) // 10)
        limits.check_nesting(len(context.trail))
        inner = self._source.enter_clip(target, replace(context, frame=frame))
        if inner.purpose != "clip":
            message = _("Masks were read as clips, letting through where they are light: {things}. Check the result.")
            self._artwork.findings.add(message, shapes[0].name, shapes[0].start)
        parts = self.children(target, inner)
        if parts and (further := self._clip("clip-path", target, replace(inner, frame=context.frame), shapes)):
            parts = [replace(part, clips=(*part.clips, further)) for part in parts]
        return Clip(tuple(parts))

    def _mark(self, element: Element, context: Context) -> None:
        kind = element.get(OURS + "mark")
        shapes = self._content(tag_of(element), element, replace(context, chosen=True, purpose="clip"))
        if not shapes:
            return
        check_numbers(shapes)
        place = sum(rough_bounds(shapes, fine=True)) / 2
        if kind in get_args(MarkKind) and element.get(OURS + "version", "1") == "1":
            self._artwork.marks.append(Mark(kind, place))
        else:
            message = _("Marks from a newer Channel Letter were ignored: {things}. Update it, or place them again.")
            self._artwork.findings.add(message, kind, place)


def _passes_tests(element: Element) -> bool:
    languages = element.get("systemLanguage", "en").replace(",", " ").split()
    return element.get("requiredExtensions") is None and any(code.startswith("en") for code in languages)
