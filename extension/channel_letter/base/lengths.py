"""Lengths in the shop's unit, mm or inches. Inside the program, and in all that it stores, they are mm."""

import math
import os
from typing import Literal

from . import preferences

Unit = Literal["mm", "in"]
UNITS: tuple[Unit, ...] = ("mm", "in")
MM_PER_INCH = 25.4
VARIABLE = "CHANNEL_LETTER_UNITS"


def unit() -> Unit:
    """The shop's unit. It is looked up each time, so that a console that is open follows a change."""
    wish = os.environ.get(VARIABLE)
    if wish not in UNITS:
        wish = preferences.chosen("units")
    return "in" if wish == "in" else "mm"


def choose(units: Unit) -> None:
    """Stores the shop's unit, for the dialogs, the command line and the console."""
    preferences.choose("units", units)


def number(mm: float, places: int | None = None) -> str:
    """A length without its unit. `places` are the decimals that mm would get; inches get two more, up to four.

    With no `places`, as few as say it: 0.8 and 100, or 0.040 and 3.5.
    """
    if unit() == "mm":
        return f"{mm:g}" if places is None else _fixed(mm, places)
    inches = mm / MM_PER_INCH
    if places is not None:
        return _fixed(inches, min(places + 2, 4))
    if not math.isfinite(inches) or abs(inches) >= 1e6 or 0 < abs(inches) < 1e-4:
        return f"{inches:.3g}"
    if 0 < abs(inches) < 0.1:  # gauges are said in thousandths
        return _fixed(inches, 4).removesuffix("0")
    return _fixed(inches, 3).rstrip("0").rstrip(".")


def length(mm: float, places: int | None = None) -> str:
    return f"{number(mm, places)} {unit()}"


def size(first_mm: float, second_mm: float, places: int | None = None) -> str:
    return f"{number(first_mm, places)} × {length(second_mm, places)}"


def place(point_mm: complex, places: int = 1) -> str:
    return f"({number(point_mm.real, places)}, {number(point_mm.imag, places)}) {unit()}"


def coil(mm: float, places: int = 2) -> str:
    """A length of strip in the unit that it is bought by: metres, or feet."""
    return f"{_fixed(mm / 1000, places)} m" if unit() == "mm" else f"{_fixed(mm / (12 * MM_PER_INCH), places)} ft"


def _fixed(value: float, places: int) -> str:
    return f"{round(value, places) + 0.0:.{places}f}"  # adding zero turns -0.0 into 0.0
