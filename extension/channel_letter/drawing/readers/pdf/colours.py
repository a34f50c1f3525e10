"""PDF's colours, as far as it matters: which are white, and which are alike."""

from collections.abc import Sequence

from ...artwork import WHITE, colour_key
from .document import Document, Object, floats, get, items, resolved

COMPONENTS = {"/DeviceGray": 1, "/CalGray": 1, "/DeviceRGB": 3, "/CalRGB": 3, "/Lab": 3, "/DeviceCMYK": 4}
MOST_SPACES = 8  # one within another


def device_colour(values: Sequence[float]) -> str:
    """From grey, RGB or CMYK, each from 0 to 1."""
    if len(values) == 4:
        values = [(1 - ink) * (1 - values[3]) for ink in values[:3]]
    red, green, blue = [*values] * 3 if len(values) == 1 else values
    return colour_key(255 * red, 255 * green, 255 * blue)


def colour_in(space: Object, values: Sequence[float], document: Document, depth: int = 0) -> str | None:
    """None for the ink that never prints. With no values, the colour that a space starts at."""
    family, *details = items(space)
    if depth > MOST_SPACES:
        raise ValueError(family)
    if family in ("/Separation", "/DeviceN"):
        inks = [str(ink) for ink in items(details[0])]
        return None if set(inks) == {"/None"} else _spot(inks, values or [1.0], details, document, depth)
    if family == "/Indexed":
        base, _last, table = details
        data = document.data(table) if hasattr(table, "get_data") else table.original_bytes
        count, index = _components(base), int(values[0]) if values else 0
        entry = [byte / 255 for byte in data[index * count : (index + 1) * count]]
        return colour_in(base, entry, document, depth + 1)
    if family == "/Lab" and values:
        light, redness, yellowness = values
        return colour_key(*(2.55 * (light + shift) for shift in (redness + yellowness / 2, -redness / 2, -yellowness)))
    return device_colour(values or [0.0])


def gradient_colour(shading: Object, name: str, document: Document) -> str:
    """Its name, unless it only runs from one white to another."""
    function = get(shading, "/Function")
    pieces = items(get(function, "/Functions"))[:20] or [function]
    if all(get(piece, "/FunctionType") == 2 for piece in pieces):
        ends = [floats(get(piece, key, default=[usual])) for piece in pieces for key, usual in (("/C0", 0), ("/C1", 1))]
        if all(colour_in(get(shading, "/ColorSpace"), end, document) == WHITE for end in ends):
            return WHITE
    return name


def _components(space: Object) -> int:
    family, *details = items(space)
    if family == "/ICCBased":
        return int(get(details[0], "/N"))
    return len(items(details[0])) if family == "/DeviceN" else COMPONENTS.get(family, 1)


def _spot(inks: list[str], tints: Sequence[float], details: list[Object], document: Document, depth: int) -> str | None:
    if max(tints) < 0.02:
        return WHITE
    function = resolved(details[2])
    if get(function, "/FunctionType") == 2:
        none, full = floats(get(function, "/C0", default=[0])), floats(get(function, "/C1", default=[1]))
        mixed = [low + tints[0] * (high - low) for low, high in zip(none, full, strict=False)]
        return colour_in(details[1], mixed, document, depth + 1)
    return WHITE if [ink.lower() for ink in inks] == ["/white"] else f"{inks} {[round(tint, 2) for tint in tints]}"
