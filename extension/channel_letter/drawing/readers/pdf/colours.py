"""Converts a colour in any of PDF's colour spaces to sRGB."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ... import limits
from ...artwork import colour_key
from .colorimetry import Rgb, from_calibrated, from_lab, from_profile
from .document import DAMAGE, Document, Object, floats, get, items
from .functions import Functions, pairs

COMPONENTS = {"/DeviceRGB": 3, "/CalRGB": 3, "/Lab": 3, "/DeviceCMYK": 4}
MOST_SPACES = 8  # one within another
PROCESS_INKS = {"/Cyan", "/Magenta", "/Yellow", "/Black", "/None"}
# How the 16 overprints of solid C, M, Y and K look on a SWOP press, as Illustrator and Poppler show them.
_SOLIDS = """
    ffffff 231f20  fff200 1c1a00  ec008c 240000  ed1c24 220000
    00aeef 000f24  00a651 001300  2e3192 000002  363639 000000
"""
_OVERPRINTS = np.array(list(bytes.fromhex(_SOLIDS))).reshape(2, 2, 2, 2, 3) / 255  # by C, M, Y and K


class Ink(NamedTuple):
    """What a fill or a line is painted with."""

    colour: str | None  # None for the ink that never prints
    spot: str = ""  # the spot colour's name


def device_colour(values: Sequence[float]) -> str:
    """From grey, RGB or CMYK, each from 0 to 1."""
    return _device_colour(tuple(values))


@lru_cache(1024)
def _device_colour(values: tuple[float, ...]) -> str:
    return key_of(_device_rgb(values))


def key_of(rgb: Rgb) -> str:
    return colour_key(255 * rgb[0], 255 * rgb[1], 255 * rgb[2])


def _device_rgb(values: Sequence[float]) -> Rgb:
    if len(values) == 4:
        mix = _OVERPRINTS
        for ink in values:
            mix = mix[0] + min(max(ink, 0), 1) * (mix[1] - mix[0])
        values = mix.tolist()
    red, green, blue = [*values] * 3 if len(values) == 1 else values
    return red, green, blue


class Colours:
    def __init__(self, document: Document, tally: limits.Tally) -> None:
        self.functions = Functions(document, tally)
        self._document = document
        self._inks: dict[tuple[object, ...], tuple[Object, Ink]] = {}  # holds each space, so that its id is not reused

    def ink(self, space: Object, values: Sequence[float]) -> Ink:
        """With no values, the colour that the space starts at."""
        key = (space if isinstance(space, str) else id(space), *values)
        if key not in self._inks:
            rgb = self.rgb(space, values)
            self._inks[key] = space, Ink(rgb and key_of(rgb), _spot_name(space, values))
        return self._inks[key][1]

    def rgb(self, space: Object, values: Sequence[float], depth: int = 0) -> Rgb | None:
        family, *details = items(space)
        if depth > MOST_SPACES:
            raise ValueError(family)
        if family in ("/Separation", "/DeviceN"):
            return self._tinted(details, values or [1.0] * len(items(details[0])), depth)
        if family == "/Indexed":
            base, last, table = details
            data = self._document.data(table) if hasattr(table, "get_data") else table.original_bytes
            spans, index = _spans(base), min(max(round(values[0]), 0), int(last)) if values else 0
            entry = zip(data[index * len(spans) :][: len(spans)], spans, strict=False)
            return self.rgb(base, [low + byte / 255 * (high - low) for byte, (low, high) in entry], depth + 1)
        if not values:
            return 0, 0, 0
        if family == "/Lab":
            return from_lab(*values)
        if family == "/CalRGB" and get(details[0], "/Matrix"):
            gammas = floats(get(details[0], "/Gamma", default=[1, 1, 1]))
            return from_calibrated(values, gammas, floats(get(details[0], "/Matrix")))
        if family == "/ICCBased" and len(values) == 3 and hasattr(details[0], "get_data"):
            return from_profile(self._document.data(details[0]), values) or _device_rgb(values)
        return _device_rgb(values)

    def _tinted(self, details: list[Object], tints: Sequence[float], depth: int) -> Rgb | None:
        if set(items(details[0])) == {"/None"}:
            return None
        try:
            return self.rgb(details[1], self.functions.evaluate(details[2], tints), depth + 1)
        except DAMAGE:  # any ink darkens the paper
            return _device_rgb([1 - max(tints)])


def _spans(space: Object) -> list[tuple[float, float]]:
    """The lowest and highest value of each component."""
    family, *details = items(space)
    if family == "/Lab":
        return [(0, 100), *pairs(get(details[0], "/Range", default=[-100, 100] * 2))]
    if family == "/ICCBased":
        return pairs(get(details[0], "/Range")) or [(0, 1)] * min(int(get(details[0], "/N")), 4)
    return [(0, 1)] * (len(items(details[0])) if family == "/DeviceN" else COMPONENTS.get(family, 1))


def _spot_name(space: Object, tints: Sequence[float]) -> str:
    """The name of the strongest ink in the colour that is not a process ink."""
    family, *details = items(space)
    names = items(details[0]) if family in ("/Separation", "/DeviceN") else []
    inks = zip(tints or [1.0] * len(names), names, strict=False)
    return max(((tint, str(name)[1:]) for tint, name in inks if tint and name not in PROCESS_INKS), default=(0, ""))[1]
