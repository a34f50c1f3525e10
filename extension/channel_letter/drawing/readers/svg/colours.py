"""What a fill or a stroke is painted with."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, islice
from typing import NamedTuple

import numpy as np
from tinycss2.color4 import Color, parse_color

from ...artwork import channels, colour_key
from .markup import Element, href_of, tag_of
from .styles import Cascade, Style
from .values import fraction

URL = re.compile(r"""\s*url\(\s*["']?([^"')]*)["']?\s*\)(.*)""", re.DOTALL)
_SAMPLES = 100


class Paint(NamedTuple):
    colour: str
    opacity: float = 1.0
    is_bitmap: bool = False

    @property
    def brightness(self) -> float:
        """From 0 to 1. A gradient or a pattern counts as bright."""
        if not re.fullmatch("#[0-9a-f]{6}", self.colour):
            return 1.0
        red, green, blue = bytes.fromhex(self.colour[1:])
        return (0.2125 * red + 0.7154 * green + 0.0721 * blue) / 255


def paint_of(kind: str, style: Style, by_id: Mapping[str, Element], cascade: Cascade) -> Paint | None:
    """The "fill" or the "stroke"; None where nothing shows."""
    value = style.get(kind, "black" if kind == "fill" else "none")
    if link := URL.match(value[:400]):
        server = by_id.get(link[1].strip().removeprefix("#"))
        paint = _colour(link[2].strip() or "none") if server is None else _served(server, by_id, cascade)
    else:
        paint = _colour(style.get("color", "black") if value.lower() == "currentcolor" else value)
    if paint is None:
        return None
    opacity = paint.opacity * fraction(style.get(kind + "-opacity", "1"))
    return paint._replace(opacity=opacity) if opacity else None


def _served(server: Element, by_id: Mapping[str, Element], cascade: Cascade) -> Paint | None:
    """A gradient of one colour is that colour: Inkscape's swatches are such."""
    holder = server
    for _hop in range(10):
        if len(holder) or href_of(holder)[1:] not in by_id:
            break
        holder = by_id[href_of(holder)[1:]]
    elements = [stop for stop in holder[:20] if tag_of(stop) == "stop"]
    stops = [cascade.declared(stop) for stop in elements]
    colours = {_colour(stop.get("stop-color", "black")) for stop in stops}
    opacity = max((fraction(stop.get("stop-opacity", "1")) for stop in stops), default=1.0)
    if len(colours) == 1 and (only := colours.pop()):
        return Paint(
            only.colour, only.opacity * min(fraction(stop.get("stop-opacity", "1")) for stop in stops) or opacity / 2
        )
    is_bitmap = tag_of(holder) == "pattern" and _shows_bitmap(holder, by_id)
    return Paint(f"url({holder.get('id')}){_mean(elements, stops)}", opacity, is_bitmap)


def _mean(elements: Sequence[Element], stops: Sequence[Style]) -> str:
    """A space and the mean of a gradient's colours from end to end, or nothing if none can be read."""
    offsets = accumulate((fraction(stop.get("offset", "0")) for stop in elements), max)
    paints = (_colour(stop.get("stop-color", "black")) for stop in stops)
    known = [(at, *rgb) for at, paint in zip(offsets, paints, strict=True) if paint and (rgb := channels(paint.colour))]
    if not known:
        return ""
    places, *rgb_at = np.transpose(known)
    along = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    return " " + colour_key(*(float(np.interp(along, places, channel).mean()) for channel in rgb_at))


def _shows_bitmap(pattern: Element, by_id: Mapping[str, Element]) -> bool:
    parts = list(islice(pattern.iter("*"), 50))
    originals = [by_id[href_of(part)[1:]] for part in parts if tag_of(part) == "use" and href_of(part)[1:] in by_id]
    return any(tag_of(part) == "image" for whole in (pattern, *originals) for part in islice(whole.iter("*"), 50))


@lru_cache(maxsize=1024)
def _colour(text: str) -> Paint | None:
    """What is no colour in CSS Color 4 is just unlike any other."""
    text = text.lower().partition("icc-color")[0].partition("device-")[0].strip() or "black"
    if text == "none":
        return None
    try:
        colour = parse_color(text) if len(text) < 200 else None
        if colour is None or isinstance(colour, str):
            return Paint(text)
        return Paint(colour_key(*(255 * channel for channel in _roughly_srgb(colour))), colour.alpha)
    except (ValueError, ArithmeticError, NotImplementedError):
        return Paint(text)


def _roughly_srgb(colour: Color) -> tuple[float, ...]:
    """All that is asked of a colour is whether it is white, how light it is, and whether it is like another."""
    if colour.space in ("hsl", "hwb"):
        return tuple(colour.to("srgb").coordinates)
    if "lab" in colour.space or "lch" in colour.space or "xyz" in colour.space:
        light, redness, yellowness = colour.to("lab").coordinates
        shifts = redness + yellowness / 2, -redness / 2, -yellowness
        return tuple((light + shift) / 100 for shift in shifts)
    channels = [channel or 0.0 for channel in colour.coordinates]
    return tuple(max(channel, 0) ** (1 / 2.2) if colour.space == "srgb-linear" else channel for channel in channels)
