"""The cascade: presentation attributes, style sheets and style attributes, worked out once for each element."""

import re
from collections import defaultdict
from collections.abc import Iterator

from ....base.errors import Refusal
from ....base.language import _
from ...findings import Findings
from .markup import SVG, Element, tag_of

Style = dict[str, str]

FONT = ("font-family", "font-size", "font-weight", "font-style", "letter-spacing", "text-anchor")
INHERITED = {
    *FONT,
    *("fill", "fill-rule", "fill-opacity", "clip-rule", "color", "visibility"),
    *("stroke", "stroke-width", "stroke-opacity", "stroke-linejoin", "stroke-linecap", "stroke-miterlimit"),
    *("stroke-dasharray", "paint-order", "marker", "marker-start", "marker-mid", "marker-end"),
}
PRESENTATION = INHERITED | {
    *("display", "opacity", "clip-path", "mask", "mask-type", "filter", "overflow", "vector-effect"),
    *("stop-color", "stop-opacity", "transform-origin"),
}
COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
SIMPLE_SELECTOR = re.compile(r"[.#]?[^\W\d][\w-]*")
FONT_SHORTHAND = re.compile(r"([\d.]{1,20}(?:[a-z]+|%))(?:\s*/\s*\S+)?\s+(.+)")  # the families follow the size
VARIABLE = re.compile(r"var\(\s*(--[\w-]+)\s*(?:,([^()]*(?:\([^()]*\))?)\s*)?\)")
MOST_MATCHING = 3_000_000  # elements tried or matched, over all selectors


class Cascade:
    def __init__(self, root: Element, findings: Findings) -> None:
        self._root, self._findings = root, findings
        self._matched: dict[Element, list[tuple[tuple[int, int, int], int, Style]]] = defaultdict(list)
        self._declared: dict[Element, Style] = {}
        self._index: dict[str, list[Element]] = defaultdict(list)
        self._work = self._elements = 0
        sheets = ["".join(sheet.itertext()) for sheet in root.iter(SVG + "style", "style")]
        linked = any(getattr(node, "target", "") == "xml-stylesheet" for node in root.itersiblings(preceding=True))
        if linked or any("@import" in sheet for sheet in sheets):
            findings.say(_("A style sheet in another file was not opened. Check that the right shapes were read."))
        rules = [rule for sheet in sheets for rule in _rules(sheet)]
        if rules:
            self._make_index()
        for order, (selectors, body) in enumerate(rules):
            style = declarations(body)
            for selector in selectors.split(","):
                weight, elements = self._select(selector.strip())
                self._spend(len(elements) * max(len(style), 1))
                for element in elements:
                    self._matched[element].append((weight, order, style))

    def declared(self, element: Element) -> Style:
        """What is set on the element itself."""
        if element not in self._declared:
            style = {name: value.strip() for name, value in element.items() if name in PRESENTATION}
            for _weight, _order, rule in sorted(self._matched.get(element, ()), key=lambda match: match[:2]):
                style.update(rule)
            style.update(declarations(element.get("style", "")))
            for name in [name for name in style if name.startswith("!")]:
                style[name[1:]] = style.pop(name)
            self._declared[element] = style
        return self._declared[element]

    def computed(self, element: Element, parent: Style) -> Style:
        style = {name: value for name, value in parent.items() if name in INHERITED or name.startswith("--")}
        own = self.declared(element)
        for name, value in own.items():
            if "var(" in value:
                value = VARIABLE.sub(lambda use: own.get(use[1]) or parent.get(use[1]) or use[2] or "", value[:200])
            if value.strip() in ("inherit", "unset", ""):
                if name in parent:
                    style[name] = parent[name]
            elif value == "initial":
                style.pop(name, None)
            elif name != "color" or value.lower() != "currentcolor":
                style[name] = value.strip()
        return style

    def in_place(self, element: Element) -> Style:
        """The style that the element has where it stands, rather than where it is used."""
        style: Style = {}
        for link in [*reversed(list(element.iterancestors())), element]:
            style = self.computed(link, style)
        return style

    def _make_index(self) -> None:
        for element in self._root.iter("*"):
            self._elements += 1
            classes = ["." + name for name in element.get("class", "").split()]
            for key in (tag_of(element), "#" + element.get("id", ""), *classes):
                self._index[key].append(element)

    def _select(self, selector: str) -> tuple[tuple[int, int, int], list[Element]]:
        """The selector's specificity, and the elements that it matches."""
        if SIMPLE_SELECTOR.fullmatch(selector):
            weight = {"#": (1, 0, 0), ".": (0, 1, 0)}.get(selector[0], (0, 0, 1))
            return weight, self._index.get(selector, [])
        from .selectors import select  # exporters write only the simple kind, so cssselect is seldom needed

        steps = len(re.findall(r"[^\s>+~]+", selector))
        among_siblings = len(re.findall("-child|-of-type", selector.lower())) * self._elements // 100
        self._spend(self._elements * (steps + among_siblings) + 200)
        found = select(self._root, selector)
        if found is None:
            message = _("Style rules that cannot be followed were ignored: {things}. Check the shapes that were read.")
            self._findings.add(message, selector)
        return found or ((0, 0, 0), [])

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > MOST_MATCHING:
            raise Refusal(_("The style sheet is too large. Export the drawing with presentation attributes."))


def declarations(text: str) -> Style:
    """An important declaration is kept under its name with a "!" before it."""
    style = {}
    for declaration in (COMMENT.sub("", text) if "/*" in text else text).split(";")[:300]:
        name, colon, value = declaration.partition(":")
        if colon:
            name = name.strip()
            value, _mark, priority = value.partition("!")
            if name.lower() == "font" and (short := FONT_SHORTHAND.search(value[:300])):
                style["font"], style["font-size"] = value.strip(), short[1]
                name, value = "font-family", short[2]
            important = "!" if priority.strip().lower() == "important" else ""
            style[important + (name if name.startswith("--") else name.lower())] = value.strip()
    return style


def _rules(sheet: str) -> Iterator[tuple[str, str]]:
    """Selectors and declarations. Of the at-rules, only those for any screen count."""
    blocks: list[tuple[str, bool]] = []  # each open block's heading, and whether what is in it counts
    text = COMMENT.sub("", sheet).replace("<!--", "").replace("-->", "")
    at = 0
    for brace in re.finditer(r"[{}]", text):
        before, at = text[at : brace.start()], brace.end()
        if brace[0] == "{":
            heading = before.rpartition(";")[2].strip()
            counts = not heading.startswith("@") or bool(
                re.fullmatch(r"@media[\w\s,]*\b(all|screen)[\w\s,]*", heading[:99])
            )
            blocks.append((heading, counts and (not blocks or blocks[-1][1])))
        elif blocks:
            heading, counts = blocks.pop()
            if counts and not heading.startswith("@"):
                yield heading, before
