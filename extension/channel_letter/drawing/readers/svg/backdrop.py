"""The wall behind the sign, for the proof: a photograph on a layer named for it, and a colour in that layer's name."""

import re
from contextlib import suppress

from ....geometry.curves.drawn import Affine
from ...model import WALL_LAYER, Backdrop, Photograph
from .context import Context, Source
from .markup import Element, href_of
from .names import layer_names

_COLOUR = re.compile(r"#[0-9a-f]{6}")


def backdrop_of(source: Source, page: Context) -> Backdrop:
    """Whatever is selected. A hidden layer gives nothing, and of several photographs the topmost counts."""
    backdrop = Backdrop()
    for layer in source.root.iter("{*}g"):
        name = next(filter(WALL_LAYER.match, layer_names(layer)), None)
        with suppress(ValueError, ArithmeticError):  # it is for the letters' reader to refuse what is damaged
            if name and _shown(layer, source, page):
                if colour := _COLOUR.search(name.lower()):
                    backdrop = backdrop._replace(colour=colour[0])
                for image in layer.iter("{*}image"):
                    if context := _shown(image, source, page):
                        frame = context.frame @ Affine(shift=context.point(image, "x", "y"))
                        size, aspect = context.point(image, "width", "height"), image.get("preserveAspectRatio", "")
                        backdrop = backdrop._replace(photograph=Photograph(href_of(image), frame, size, aspect))
    return backdrop


def _shown(element: Element, source: Source, context: Context) -> Context | None:
    for step in reversed([element, *element.iterancestors()]):
        context = source.enter(step, context)
        if context.style.get("display", "").lower() == "none" or not context.opacity:
            return None
    return None if context.style.get("visibility") in ("hidden", "collapse") else context
