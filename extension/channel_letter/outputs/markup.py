"""Writing HTML and SVG so that a name from a drawing stays text."""

import html
from collections.abc import Sequence

from ..base.text import printable as any_printable


class Markup(str):
    """Text that is already escaped."""


def printable(text: str) -> str:
    return text if text.isprintable() else any_printable(text, keep="\xa0\u200c\u200d")  # Persian needs the joiners


def joined(*children: object) -> Markup:
    return Markup("".join(part if isinstance(part, Markup) else html.escape(printable(str(part))) for part in children))


def tag(name: str, *children: object, **attributes: object) -> Markup:
    """An element. `class_` and `stroke_width` stand for class and stroke-width; floats get three decimals."""
    opening = name
    for key, value in attributes.items():
        text = _short(value) if isinstance(value, float) else joined(value)
        opening += f' {key.rstrip("_").replace("_", "-")}="{text}"'
    return Markup(f"<{opening}>{joined(*children)}</{name}>")


def table(heading: Sequence[object], rows: Sequence[Sequence[object]], style: str) -> Markup:
    head = tag("thead", tag("tr", *(tag("th", cell) for cell in heading))) if heading else ""
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    return tag("table", head, body, class_=style)


def _short(value: float) -> str:
    return f"{round(value, 3) + 0.0:.3f}".rstrip("0").rstrip(".")
