"""What an SVG element takes over from those around it."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

from ....base.errors import Refusal
from ....base.language import _
from ....geometry.curves.drawn import Affine, Curves
from ...findings import Findings
from .colours import URL
from .markup import INKSCAPE, OURS, Element, tag_of
from .names import Naming, layer_names
from .styles import Cascade, Style
from .values import FONT_PX, fraction, length, transform

ACROSS = {"x", "x1", "x2", "cx", "rx", "width"}
DOWN = {"y", "y1", "y2", "cy", "ry", "height"}
ORIGIN_WORDS = {"left": "0", "top": "0", "center": "50%", "right": "100%", "bottom": "100%"}


@dataclass(frozen=True)
class Context:
    frame: Affine  # from user units to the artwork's mm
    viewport: complex
    dpi: float
    chosen: bool
    style: Style = field(default_factory=dict)
    opacity: float = 1.0
    font_px: float = FONT_PX
    naming: Naming = field(default_factory=Naming)
    trail: tuple[Element, ...] = ()  # the way here, through groups, clones and clips
    borrowed: bool = False  # drawn away from where it stands, so its own id and layer choose nothing
    given_size: tuple[float | None, float | None] = (None, None)  # by a clone, to a symbol
    purpose: Literal["picture", "clip", "mask", "alpha mask"] = "picture"
    effects: bool = False  # a filter applies
    blurred: bool = False  # by one that leaves nothing sharp
    layers: tuple[str, ...] = ()  # the names of those round it, nearest first
    ids: tuple[str, ...] = ()  # its own, and those of the groups and clones round it
    letter_style: str = ""  # our style attribute, its own or the nearest group's
    meant: bool = False  # it is itself what the user selected, and not just in a group that is

    def length(self, text: str, name: str = "") -> float:
        diagonal = math.hypot(self.viewport.real, self.viewport.imag) / math.sqrt(2)
        whole = self.viewport.real if name in ACROSS else self.viewport.imag if name in DOWN else diagonal
        return length(text, whole, self.dpi, self.font_px)

    def measure(self, element: Element, name: str) -> float | None:
        """The attribute's length in user units, if it has one."""
        text = element.get(name, "").strip() or self.style.get(name, "")
        return None if text in ("", "auto") else self.length(text, name)

    def point(self, element: Element, x: str, y: str) -> complex:
        return complex(self.measure(element, x) or 0, self.measure(element, y) or 0)


class Source:
    """A document, with its styles and its ids."""

    def __init__(self, root: Element, findings: Findings) -> None:
        self.root = root
        self.cascade = Cascade(root, findings)
        self.glyph_curves: dict[Element, Curves] = {}  # of text that was set here, in place of path data
        self.by_id: dict[str, Element] = {}
        for element in root.iterfind(".//*[@id]"):
            self.by_id.setdefault(element.get("id"), element)

    def enter(self, element: Element, outer: Context) -> Context:
        tag = tag_of(element)
        style = self.cascade.computed(element, outer.style)
        if tag == "symbol":
            style.pop("display", None)
        font_px = outer.font_px
        with suppress(ValueError):  # a size given as a word
            font_px = length(self.cascade.declared(element).get("font-size", "1em"), font_px, outer.dpi, font_px)
        is_layer = element.get(INKSCAPE + "groupmode") == "layer" or not outer.trail
        # A clone's own name comes before its original's.
        keeps_name = outer.borrowed and outer.naming.chosen and tag_of(outer.trail[-1]) == "use"
        context = replace(
            outer,
            style=style,
            opacity=outer.opacity * (fraction(style.get("opacity", "1")) if outer.purpose != "clip" else 1),
            font_px=font_px,
            naming=outer.naming if keeps_name or not outer.trail else outer.naming.within(element, is_layer),
            trail=(*outer.trail, element),
            given_size=outer.given_size if outer.trail and tag_of(outer.trail[-1]) == "use" else (None, None),
            effects=outer.effects or style.get("filter", "none") != "none",
            blurred=outer.blurred or self._blurs(style.get("filter", "none")),
            layers=outer.layers if tag != "g" or outer.borrowed else (*layer_names(element), *outer.layers),
            ids=(element.get("id"), *outer.ids) if element.get("id") and not outer.borrowed else outer.ids,
            letter_style=_letter_style(element, outer),
        )
        moved = style.get("transform") or element.get("transform")
        if not moved and tag != "use":
            return context
        pivot = _pivot(context)
        frame = context.frame @ Affine(shift=pivot) @ transform(moved or "") @ Affine(shift=-pivot)
        return replace(context, frame=frame @ Affine(shift=context.point(element, "x", "y")) if tag == "use" else frame)

    def _blurs(self, effect: str) -> bool:
        """A filter that gives an object a shadow blurs only a copy, and then paints the object itself."""
        link = URL.match(effect[:400])
        steps = [tag_of(step) for step in self.by_id.get(link[1].strip().removeprefix("#"), ())[:20]] if link else []
        last = [step for step in steps if step not in ("", "feOffset", "feColorMatrix", "feComponentTransfer")][-1:]
        return last == ["feGaussianBlur"] or effect.startswith("blur(")

    def enter_clip(self, clip: Element, user: Context) -> Context:
        """A clip or a mask is placed by what uses it, but styled by where it stands."""
        style = self.cascade.in_place(clip)
        purpose: Literal["clip", "mask", "alpha mask"] = "clip"
        if tag_of(clip) == "mask":
            purpose = "alpha mask" if style.get("mask-type") == "alpha" else "mask"
        frame = user.frame @ transform(clip.get("transform", ""))
        trail = (*user.trail, clip)
        return Context(frame, user.viewport, user.dpi, True, style, trail=trail, borrowed=True, purpose=purpose)


def _letter_style(element: Element, outer: Context) -> str:
    """A style given to a clone overrules its original's, as it can be given to nothing within the clone."""
    if outer.borrowed and any(tag_of(link) == "use" and link.get(OURS + "style") for link in outer.trail):
        return outer.letter_style
    return str(element.get(OURS + "style") or outer.letter_style)


def _pivot(context: Context) -> complex:
    words = context.style.get("transform-origin", "").split()[:2]
    if not words:
        return 0j
    if context.style.get("transform-box", "view-box") != "view-box":
        message = _(
            "Line {line}: an object is turned by a CSS transform-box, which cannot be read. Export the drawing as PDF."
        )
        raise Refusal(message.format(line=context.trail[-1].sourceline))
    x, y = [*words, "center"][:2]
    if x in ("top", "bottom") or y in ("left", "right"):
        x, y = y, x
    return complex(context.length(ORIGIN_WORDS.get(x, x), "x"), context.length(ORIGIN_WORDS.get(y, y), "y"))
