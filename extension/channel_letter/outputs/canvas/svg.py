"""A canvas as SVG. Its coordinates stay as they are, but that y runs down.

Paint goes in `style`, because a style sheet in the user's drawing would overrule plain attributes.
"""

import base64
import math
import struct
import zlib
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import cast

import numpy as np

from ...geometry.edges import Edge
from ..job_mark import stamp
from ..markup import Markup, joined, tag
from .metrics import text_width
from .shapes import Box, Canvas, Circle, Group, Image, Path, Picture, Pixels, Shape, Text

# Set on a whole picture, so that it inherits nothing unwanted from the document that it is put in.
STYLE = "font-family:sans-serif;font-style:normal;font-weight:normal;stroke:none;stroke-linejoin:round"
_XLINK = 'xmlns:xlink="http://www.w3.org/1999/xlink"'  # Inkscape 1.2 needs the old spelling of href


def svg_file(canvas: Canvas, view: Box, scale: float, title: str, mark: str, record: str = "") -> str:
    """A picture in a file of its own, flagged so that it is never bent by mistake."""
    flag = {"xmlns:channelletter": "urn:channel-letter", "channelletter:preview": "1"}
    flag |= {"channelletter:job": record} if record else {}
    return document(tag("g", elements(canvas), style=STYLE, **flag), view, scale, title, mark)


def document(body: Markup, view: Box, scale: float, title: str, mark: str) -> str:
    root = inline(joined(tag("title", title), body), view, scale)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- {stamp(mark)} -->\n{root}\n'


def inline(body: Canvas | Markup, view: Box, scale: float = 1.0) -> Markup:
    """An <svg> that shows `view`, at `scale` mm on the paper to one on the canvas."""
    numbers = (view.low.real, -view.high.imag, view.size.real, view.size.imag)
    return tag(
        "svg",
        elements(body) if isinstance(body, Canvas) else body,
        xmlns="http://www.w3.org/2000/svg",
        width=f"{round(view.size.real * scale, 2):.9g}mm",
        height=f"{round(view.size.imag * scale, 2):.9g}mm",
        viewBox=" ".join(f"{round(number, 2) + 0.0:.9g}" for number in numbers),
    )


def elements(canvas: Canvas) -> Markup:
    return Markup("".join(_element(item) for item in canvas.items if not isinstance(item, Picture)))


def _element(item: Shape | Text | Image | Group) -> str:
    if isinstance(item, Image):
        (low, high), size = item.box, item.box.size
        box = f'x="{low.real:.3f}" y="{-high.imag:.3f}" width="{size.real:.3f}" height="{size.imag:.3f}"'
        link = f"data:image/png;base64,{base64.b64encode(_png(item.pixels)).decode()}"
        return f'<image {box} preserveAspectRatio="none" {_XLINK} xlink:href="{link}"/>'
    name = f' class="{item.name}"' if item.name else ""
    if isinstance(item, Text):
        return _text(item, name)
    if isinstance(item, Group):
        return _group(item, name)
    pen = item.pen
    style = f"fill:{pen.fill or 'none'};stroke:{pen.colour or 'none'};stroke-width:{pen.width:.3f}"
    style += f";stroke-dasharray:{pen.dash:.3f}" * bool(pen.dash)
    style += f";fill-opacity:{pen.opacity};stroke-opacity:{pen.opacity}" * (pen.opacity < 1)
    return f'<path d="{path_data(item.paths, item.closed)}" style="{style}"{name}/>'


def _text(text: Text, name: str) -> str:
    font, spans = text.font, []
    style = f"fill:{font.colour};text-anchor:{font.anchor}" + ";font-weight:bold" * font.bold
    style += f";stroke:#ffffff;stroke-width:{font.halo:.2f};paint-order:stroke" * bool(font.halo)
    for place, words, size in text.spans:
        at = place * -1j if font.upward else place
        fitted = size if font.longest == math.inf else min(size, font.longest / max(text_width(words, font.bold), 1))
        spans.append((f'x="{at.real:.2f}" y="{-at.imag:.2f}" style="font-size:{fitted:.3f}px', joined(words)))
    rest = name + ' transform="rotate(-90)"' * font.upward
    if len(spans) == 1:
        return f'<text {spans[0][0]};{style}"{rest}>{spans[0][1]}</text>'
    body = "".join(f'<tspan {opening}">{words}</tspan>' for opening, words in spans)
    return f'<text style="{style}"{rest}>{body}</text>'


def _group(group: Group, name: str) -> str:
    moved = f"translate({group.shift.real:.3f} {-group.shift.imag:.3f}) scale({group.scale:.9g})"
    inner = f'<g transform="{moved}"{name}>{elements(group.canvas)}</g>'
    if not group.clip:
        return inner
    data = path_data(group.clip, closed=True)
    clip = f"clip-{zlib.crc32(data.encode()):x}"  # several pictures may share a page, and so its ids
    return f'<clipPath id="{clip}"><path d="{data}"/></clipPath><g clip-path="url(#{clip})">{inner}</g>'


def path_data(paths: Iterable[Path], closed: bool) -> str:
    parts = []
    for path in paths:
        if isinstance(path, Circle):
            left, radius = path.centre - path.radius, round(path.radius, 3)
            half = f"a{radius},{radius} 0 0 0"
            parts.append(f"M{left.real:.3f},{-left.imag:.3f}{half} {2 * radius},0{half} {-2 * radius},0")
        elif isinstance(path[0], Edge):
            parts.append(_arcs(tuple(cast(Sequence[Edge], path))))
        else:
            parts.append(
                ("M" + "%.2f,%.2f " * len(path)) % tuple(np.asarray(path, complex).conj().view(float).tolist())
            )
    return "".join(part + "Z" * closed for part in parts)


@lru_cache(maxsize=4)  # a wall is drawn with one pen after another
def _arcs(edges: tuple[Edge, ...]) -> str:
    commands = [f"M{edges[0].start.real:.3f},{-edges[0].start.imag:.3f}"]
    for edge in quarters(edges):
        end, command = edge.end, "L"
        if abs(edge.turn) * edge.length >= 1e-3:  # it strays from its chord by enough to show in the decimals
            radius = f"{1 / abs(edge.curvature):.3f}"
            command = f"A{radius},{radius} 0 0 {int(edge.curvature < 0)} "
        commands.append(f"{command}{end.real:.3f},{-end.imag:.3f}")
    return "".join(commands)


def quarters(edges: Iterable[Edge]) -> Iterator[Edge]:
    """The edges, with no arc much over a quarter turn: ends and a radius fix one poorly near a half turn."""
    for edge in edges:
        count = math.ceil(abs(edge.turn) / (math.pi / 2) - 0.05)
        if count > 1:
            yield from (edge.part(edge.length * at / count, edge.length * (at + 1) / count) for at in range(count))
        else:
            yield edge


def _png(pixels: Pixels) -> bytes:
    rows, columns, channels = pixels.shape
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", columns, rows, 8, 6 if channels == 4 else 2, 0, 0, 0),
        b"IDAT" + zlib.compress(np.pad(pixels.reshape(rows, -1), ((0, 0), (1, 0))).tobytes()),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
