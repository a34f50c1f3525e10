"""What the designer calls an SVG element."""

import re
from typing import NamedTuple

from ...artwork import Name
from .markup import INKSCAPE, Element, tag_of

LABELS = (INKSCAPE + "label", "data-name", "{http://www.serif.com/}id")
# SVG's own tags, then the words that Sketch, Figma, Illustrator, XD and CorelDRAW number, in several languages.
MADE_UP = re.compile(
    r"(path|rect|circle|ellipse|poly(gon|line)|line|g|use|text|flowroot|svg|symbol|image|glyph|surface|xmlid|svgid"
    r"|layer|group|vector|page|fill|stroke|shape|curve|oval|rectangle|artboard|union|subtract(ion)?|frame(?=.\d)"
    r"|(combined|compound)[-_ ](shape|path)|(clip|mask)([-_ ]?(path|group))*|uuid-[\da-f-]+|(?=.*\d)[\da-f]{8,}"
    r"|capa|grupo|trazado|rect[aá]ngulo|elipse|ebene|gruppe|pfad|rechteck|calque|groupe|trac[eé]|)"
    r"([-_ \d]|copy)*",
    re.IGNORECASE,
)


class Naming(NamedTuple):
    """What an element's ancestors offer it for a name."""

    chosen: str = ""  # the nearest name that a person gave
    is_label: bool = False
    layer: str = ""
    text: str = ""

    def within(self, element: Element, is_layer: bool = False) -> "Naming":
        label, identity = label_of(element), id_of(element)
        text = element.get("aria-label", self.text)
        if is_layer:
            return Naming(layer=self.layer if MADE_UP.fullmatch(label or identity) else label or identity, text=text)
        if label and not MADE_UP.fullmatch(label.strip("0123456789") or "?"):
            return Naming(label, True, self.layer, text)
        if not MADE_UP.fullmatch(identity):
            return Naming(identity, False, self.layer, text)
        return self._replace(text=text)

    def name(self) -> Name:
        if self.text:
            return Name(self.chosen if self.is_label and self.chosen != self.text else "", self.text)
        return Name(self.chosen or self.layer)


def label_of(element: Element) -> str:
    for attribute in LABELS:
        if label := element.get(attribute, "").strip():
            return str(label[:200])
    is_root = element.getparent() is None
    return (
        "" if is_root else next(((child.text or "").strip() for child in element[:2] if tag_of(child) == "title"), "")
    )


def id_of(element: Element) -> str:
    """Illustrator and CorelDRAW write a space as _x20_ or _x0020_."""
    identity = str(element.get("id", ""))[:200]
    return re.sub(r"_x([0-9A-Fa-f]{2}|[0-9A-Ca-c][0-9A-Fa-f]{3})_", lambda code: chr(int(code[1], 16)), identity)


def layer_names(element: Element) -> list[str]:
    """The names by which the element can be chosen as a layer. Other programs' layers are the topmost groups."""
    parent = element.getparent()
    if tag_of(element) != "g" or parent is None:
        return []
    if element.get(INKSCAPE + "groupmode") != "layer" and parent.getparent() is not None:
        return []
    names = [label_of(element), id_of(element), id_of(element).replace("_", " ")]
    return [name for name in dict.fromkeys(names) if name]
