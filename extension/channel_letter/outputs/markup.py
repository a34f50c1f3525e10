"""Writing HTML and SVG so that a name from a drawing stays text."""

import html
import math
from collections.abc import Iterator, Sequence

from ..base.text import printable as any_printable
from ..geometry.edges import Edge


class Markup(str):
    """Text that is already escaped."""


def printable(text: str) -> str:
    return any_printable(text, keep="\xa0")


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


def _short(value: float, places: int = 3) -> str:
    return f"{round(value, places) + 0.0:.{places}f}".rstrip("0").rstrip(".")


def xy(point: complex, places: int = 3) -> str:
    return f"{_short(point.real, places)},{_short(point.imag, places)}"


def polyline(*points: complex) -> str:
    return "M" + " ".join(xy(point, 2) for point in points)


def quarters(edges: Sequence[Edge]) -> Iterator[Edge]:
    """Ends and a radius fix an arc poorly near a half turn, and not at all at a whole one."""
    for edge in edges:
        count = max(math.ceil(abs(edge.turn) / (math.pi / 2) - 0.05), 1)
        yield from (edge.part(edge.length * part / count, edge.length * (part + 1) / count) for part in range(count))


def path_data(edges: Sequence[Edge], top_left: complex, scale: float = 1.0) -> str:
    """Lines and true arcs, on a page whose y runs down from that point of the drawing."""

    def on_page(point: complex) -> str:
        return xy((point - top_left).conjugate() * scale)

    commands = [f"M{on_page(edges[0].start)}"]
    for edge in quarters(edges):
        if abs(edge.turn) * edge.length < 1e-3:  # it would stray from its chord by less than the decimals show
            commands.append(f"L{on_page(edge.end)}")
        else:
            radius = _short(scale / abs(edge.curvature))
            commands.append(f"A{radius},{radius} 0 0 {int(edge.curvature < 0)} {on_page(edge.end)}")
    return "".join(commands)
