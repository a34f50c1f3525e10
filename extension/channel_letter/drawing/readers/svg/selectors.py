"""CSS selectors beyond a single class, id or tag."""

from typing import Any

import cssselect
from lxml import etree

from .markup import Element

LONGEST = 200


class _AnyNamespace(cssselect.GenericTranslator):
    def xpath_element(self, selector: Any) -> Any:
        expression = self.xpathexpr_cls(element="*")
        if selector.element:
            expression.add_condition(f"local-name() = {self.xpath_literal(selector.element)}")
        return expression


def select(root: Element, selector: str) -> tuple[tuple[int, int, int], list[Element]] | None:
    """The specificity and the matches, or None for a selector that is wrong, or too slow to match."""
    if len(selector) > LONGEST or ":has" in selector.lower():
        return None
    try:
        (parsed,) = cssselect.parse(selector)
        return parsed.specificity(), [] if parsed.pseudo_element else _matches(root, parsed.parsed_tree)
    except (cssselect.SelectorError, etree.XPathError, ValueError, AssertionError):
        return None


def _matches(root: Element, tree: Any) -> list[Element]:
    """Combinators are followed here, in one pass each: as XPath they take a power of the document's size."""
    if not isinstance(tree, cssselect.parser.CombinedSelector):
        return list(root.xpath(f"descendant-or-self::{_AnyNamespace().xpath(tree)}"))
    anchors = set(_matches(root, tree.selector))
    related = set()
    for element in root.iter("*"):
        is_child = tree.combinator in " >"
        before = element.getparent() if is_child else next(element.itersiblings("*", preceding=True), None)
        if before in anchors or (tree.combinator in " ~" and before in related):
            related.add(element)
    return [element for element in _matches(root, tree.subselector) if element in related]
