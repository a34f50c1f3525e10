"""Gives an SVG shape its fill and its stroke."""

from dataclasses import replace

from ....base.language import _
from ....geometry.curves.drawn import Curves, scaling
from ....geometry.regions.offset import Pen
from ...artwork import BLACK, OPAQUE, WHITE, Shape, Stroke
from ...findings import TAKEN_AS_SOLID, Findings
from .colours import Paint, paint_of
from .context import Context, Source
from .markup import Element
from .values import NUMBERS, quantity

MARKERS = ("marker", "marker-start", "marker-mid", "marker-end")


def painted(curves: Curves, element: Element, context: Context, source: Source, findings: Findings) -> list[Shape]:
    """The shape, or nothing if it does not show."""
    if not len(curves.rows):
        return []
    style, name = context.style, context.naming.name()
    curves = curves.mapped(context.frame)
    if context.purpose == "clip":
        return [Shape(curves, name, BLACK, style.get("clip-rule", "").lower() == "evenodd")]
    paints = [paint_of(kind, style, source.by_id, source.cascade) for kind in ("fill", "stroke")]
    fill, line = (_colour(paint, context) for paint in paints)
    stroke = _stroke(line, context) if line else None
    if not fill and not stroke:
        if context.purpose == "picture":
            message = _("Shapes that cannot be seen were left out: {things}. Give them a fill to bend them.")
            findings.remark(message, name, complex(curves.rows[0, 0]))
        return []
    is_bitmap = bool(fill and paints[0] and paints[0].is_bitmap)
    if fill and paints[0] and context.purpose == "picture" and not is_bitmap and not _is_solid(paints[0], context):
        findings.remark(_(TAKEN_AS_SOLID), name, complex(curves.rows[0, 0]))
    even_odd = style.get("fill-rule", "").lower() == "evenodd"
    opacity = context.opacity * (paints[0].opacity if paints[0] else 1)
    shape = unpainted(curves, context)
    return [replace(shape, fill=fill, even_odd=even_odd, stroke=stroke, bitmap=is_bitmap, opacity=opacity)]


def unpainted(curves: Curves, context: Context) -> Shape:
    """A shape with no fill or stroke yet, which knows where in the document it stands."""
    return Shape(
        curves,
        context.naming.name(),
        layer=context.layers[0] if context.layers else "",
        meant=context.meant,
        blurred=context.blurred,
        layers=context.layers[1:],
        ids=context.ids,
        style=context.letter_style,
    )


def report_effects(shape: Shape, context: Context, findings: Findings) -> None:
    if context.purpose == "picture" and (context.effects or _has_markers(context)):
        findings.remark(_("Filters and markers were ignored: {things}."), shape.name, shape.start)


def _has_markers(context: Context) -> bool:
    return any("url" in context.style.get(key, "") for key in MARKERS)


def _is_solid(paint: Paint, context: Context) -> bool:
    return paint.opacity * context.opacity >= OPAQUE and not paint.colour.startswith("url(")


def _colour(paint: Paint | None, context: Context) -> str | None:
    if paint is None:
        return None
    opacity = paint.opacity * context.opacity
    if context.purpose == "picture":
        return None if paint.colour == WHITE and opacity < OPAQUE else paint.colour
    if opacity < 0.5:
        return None
    # In a mask, what is light lets through, as a clip's shape does; what is dark takes away, as white does elsewhere.
    return BLACK if context.purpose == "alpha mask" or paint.brightness >= 0.5 else WHITE


def _stroke(colour: str, context: Context) -> Stroke | None:
    style = context.style
    width = context.length(style.get("stroke-width", "1"))
    is_hairline = style.get("-inkscape-stroke") == "hairline"
    if width <= 0 and not is_hairline:
        return None
    frame = scaling(25.4 / context.dpi) if style.get("vector-effect") == "non-scaling-stroke" else context.frame
    join, cap = style.get("stroke-linejoin", "miter"), style.get("stroke-linecap", "butt")
    limit = min(quantity(style.get("stroke-miterlimit", "4"))[0], 100)
    pen = Pen(1e-9 if is_hairline else width, join if join in ("round", "bevel") else "miter", cap, limit)
    order = [*style.get("paint-order", "").split(), "fill", "stroke"]
    is_dashed, is_behind = (
        _is_dashed(style.get("stroke-dasharray", "none")),
        order.index("stroke") < order.index("fill"),
    )
    return Stroke(colour, pen, frame, is_dashed, behind=is_behind, has_markers=_has_markers(context))


def _is_dashed(pattern: str) -> bool:
    """With no gaps, as in "1, 0", it is solid."""
    dashes = NUMBERS.findall(pattern[:200])
    return any(map(float, (dashes * 2)[1::2]))
