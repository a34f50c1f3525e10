"""The preview's colours, and SVG for its shapes. Points come in with y up, and are written with y down.

Paint goes in `style`, because a style sheet in the user's drawing would overrule plain attributes.
"""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from ...geometry.edges import Edge, Points

LETTER = "#e3e6ea"
WALL = "#1565c0"
ROLLED = "#bcd8f7"
SEAM = "#0b8043"
BY_HAND = "#f9ab00"
TROUBLE = "#d50000"
LEFT_OUT = "#9aa0a6"
MODULE = "#ffe082"
WIRING = "#8d5a00"
HOLE = "#8e24aa"
INK = "#202124"
DIM = "#5f6368"
PAPER = "#ffffff"

CHARACTER_WIDTH = 0.58  # of the type size, on the generous side for a sans-serif

_NOT_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def escaped(words: str) -> str:
    return _NOT_XML.sub(" ", words).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def text(place: complex, words: str, size: float, colour: str = INK, extra: str = "") -> str:
    position = f'x="{place.real:.2f}" y="{-place.imag:.2f}"'
    return f'<text {position} style="font-size:{size:.3f}px;fill:{colour}" {extra}>{escaped(words)}</text>'


def labels(items: Iterable[tuple[complex, object, float]], colour: str, halo: float = 0) -> str:
    """Our own numbers, each centred on its place and with its own size. One element is far lighter for Inkscape."""
    spans = "".join(
        f'<tspan x="{place.real:.2f}" y="{0.36 * size - place.imag:.2f}" '
        f'style="font-size:{size:.2f}px">{number}</tspan>'
        for place, number, size in items
    )
    outline = f";stroke:{PAPER};stroke-width:{halo:.2f};paint-order:stroke" if halo else ""
    return f'<text style="text-anchor:middle;fill:{colour}{outline}">{spans}</text>' if spans else ""


def path(data: str, stroke: str = "none", width: float = 0, fill: str = "none", extra: str = "") -> str:
    return f'<path d="{data}" style="fill:{fill};stroke:{stroke};stroke-width:{width:.3f}" {extra}/>' if data else ""


def polyline(*points: complex) -> str:
    return "M" + " ".join(f"{point.real:.2f},{-point.imag:.2f}" for point in points)


def box(left: float, top: float, width: float, height: float) -> str:
    return f"M{left:.2f},{-top:.2f}h{width:.2f}v{height:.2f}h{-width:.2f}z"


def circle(centre: complex, radius: float) -> str:
    half = f"a{radius:.2f},{radius:.2f} 0 0 0"
    return f"M{centre.real - radius:.2f},{-centre.imag:.2f}{half} {2 * radius:.2f},0{half} {-2 * radius:.2f},0z"


def edges(chain: Sequence[Edge]) -> str:
    """Path data with true arcs."""
    if not chain:
        return ""
    parts = [f"M{chain[0].start.real:.3f},{-chain[0].start.imag:.3f}"]
    ends = [edge.start for edge in chain[1:]] + [chain[-1].end]
    for edge, end in zip(chain, ends, strict=True):
        turn = edge.curvature * edge.length
        if abs(turn) * edge.length < 1e-3:  # it bows by less than the last decimal
            parts.append(f"L{end.real:.3f},{-end.imag:.3f}")
            continue
        radius = 1 / abs(edge.curvature)
        arc = f"A{radius:.3f},{radius:.3f} 0 0 {'0' if turn > 0 else '1'} "
        # SVG finds an arc's centre from its ends, and badly as it nears a half turn.
        count = math.ceil(abs(turn) / 2.2)
        for step in range(1, count):
            middle = edge.point(edge.length * step / count)
            parts.append(f"{arc}{middle.real:.3f},{-middle.imag:.3f}")
        parts.append(f"{arc}{end.real:.3f},{-end.imag:.3f}")
    return "".join(parts)


def area(loops: Iterable[Points], fill: str) -> str:
    """Closed loops of many points. Whole hundredths of a millimetre are much quicker to write than decimals."""
    parts = []
    for loop in loops:
        hundredths = np.rint(np.column_stack([loop.real, -loop.imag]) * 100).astype(np.int64)
        steps = np.diff(hundredths, axis=0, prepend=0).ravel().tolist()
        parts.append(("M%d,%dl" + "%d,%d " * (len(loop) - 1) + "z") % tuple(steps))
    return path("".join(parts), fill=fill, extra='transform="scale(0.01)"')
