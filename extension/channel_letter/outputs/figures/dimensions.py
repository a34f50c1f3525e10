"""Dimensions with arrows, in mm of paper."""

from ..canvas.shapes import Canvas, Font, Pen

INK = "#30343b"
THIN = Pen(INK, 0.13)
TYPE_MM = 3.0
_ARROW_MM = 1.8


def draw_arrows(canvas: Canvas, start: complex, end: complex) -> None:
    """Where there is no room between the two places, the arrows stand outside them."""
    way = (end - start) / abs(end - start)
    is_roomy = abs(end - start) > 2.4 * _ARROW_MM
    beyond, head = (0, way * _ARROW_MM) if is_roomy else (1.5 * _ARROW_MM * way, -way * _ARROW_MM)
    canvas.lines([[start - beyond, end + beyond]], THIN)
    heads = ([tip, tip + back * (1 + 0.22j), tip + back * (1 - 0.22j)] for tip, back in ((start, head), (end, -head)))
    canvas.loops(heads, Pen(fill=INK))


def draw_dimension(canvas: Canvas, start: complex, end: complex, away: complex, words: str) -> None:
    """Of a level or an upright distance. Its line stands `away`, with the words beyond it."""
    out = away / abs(away)
    canvas.lines([[place + out, place + away + 1.2 * out] for place in (start, end)], THIN)
    draw_arrows(canvas, start + away, end + away)
    middle = (start + end) / 2 + away
    if out.real:
        canvas.text(middle + 1.8 * out - 0.36j * TYPE_MM, words, TYPE_MM, Font(INK, "start", bold=True))
    else:
        canvas.labels([(middle + 2.8 * out, words, TYPE_MM)], Font(INK, bold=True))
