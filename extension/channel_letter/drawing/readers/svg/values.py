"""SVG's numbers, lengths and transforms. Each raises ValueError on text that is not one."""

import cmath
import math
import re
from functools import lru_cache

from ....geometry.curves.drawn import Affine

# The lookaheads keep a failed match from trying every way to cut a row of digits in two.
NUMBER = r"[-+]?(?:[0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?!\.))(?:[eE][-+]?[0-9]+)?(?![0-9])"
NUMBERS = re.compile(NUMBER)
LENGTH = re.compile(rf"\s*({NUMBER})\s*([a-zA-Z]*|%)\s*")
TRANSFORM = re.compile(r"[\s,]*([a-zA-Z]+)\s*\(([^()]*)\)")
SEPARATORS = str.maketrans("", "", " ,\t\r\n\f")
UNITS_PER_INCH = {"in": 1.0, "mm": 25.4, "cm": 2.54, "q": 101.6, "pt": 72.0, "pc": 6.0, "m": 0.0254, "ft": 1 / 12}
ANGLES_DEG = {"": 1.0, "deg": 1.0, "rad": 180 / math.pi, "grad": 0.9, "turn": 360.0}
FONT_PX = 16.0


def numbers(text: str) -> list[float]:
    found = NUMBERS.findall(text)
    if sum(map(len, found)) != len(text.translate(SEPARATORS)):
        raise ValueError(text)
    return list(map(float, found))


def quantity(text: str) -> tuple[float, str]:
    """A number and its unit. In a single value, a comma can only be a decimal one."""
    match = LENGTH.fullmatch(text.replace(",", ".")) if len(text) < 400 else None
    if not match or not math.isfinite(float(match[1])):
        raise ValueError(text)
    return float(match[1]), match[2].lower()


def length(text: str, whole: float, dpi: float = 96.0, font_px: float = FONT_PX) -> float:
    """In user units. A percentage is of the whole."""
    number, unit = quantity(text)
    if unit in UNITS_PER_INCH:
        return number * dpi / UNITS_PER_INCH[unit]
    relative = {"": 1, "px": 1, "%": whole / 100, "em": font_px, "ex": font_px / 2, "ch": font_px / 2, "rem": FONT_PX}
    if unit not in relative:
        raise ValueError(text)
    return number * relative[unit]


def fraction(text: str) -> float:
    """An opacity. One that cannot be read hides nothing."""
    try:
        number, unit = quantity(text)
    except ValueError:
        return 1.0
    return min(max(number / 100 if unit == "%" else number, 0.0), 1.0)


@lru_cache(maxsize=256)
def transform(text: str) -> Affine:
    """Takes the attribute's syntax and the CSS property's."""
    if len(text) > 5000:
        raise ValueError(text)
    total, at = Affine(), 0
    while match := TRANSFORM.match(text, at):
        try:
            arguments = numbers(match[2])
        except ValueError:
            arguments = [_with_unit(part) for part in match[2].replace(",", " ").split()]
        if not all(map(math.isfinite, arguments)):
            raise ValueError(text)
        total, at = total @ _step(match[1], arguments, text), match.end()
    if text[at:].strip(" ,;\t\r\n") not in ("", "none"):
        raise ValueError(text)
    return total


def _with_unit(text: str) -> float:
    number, unit = quantity(text)
    return number * ANGLES_DEG[unit] if unit in ANGLES_DEG else length(text, math.nan)


def _step(name: str, arguments: list[float], text: str) -> Affine:
    match name.lower(), arguments:
        case "matrix", [a, b, c, d, e, f]:
            return Affine(complex(a, b), complex(c, d), complex(e, f))
        case "translate", [x, y]:
            return Affine(shift=complex(x, y))
        case "translate" | "translatex", [x]:
            return Affine(shift=x)
        case "translatey", [y]:
            return Affine(shift=y * 1j)
        case "scale", [x] | [x, _]:
            return Affine(x, arguments[-1] * 1j)
        case "scalex", [x]:
            return Affine(x=x)
        case "scaley", [y]:
            return Affine(y=y * 1j)
        case "rotate", [degrees] | [degrees, _, _]:
            turn, pivot = cmath.rect(1, math.radians(degrees)), complex(*arguments[1:])
            return Affine(turn, turn * 1j, pivot - turn * pivot)
        case "skewx", [degrees]:
            return Affine(y=complex(math.tan(math.radians(degrees)), 1))
        case "skewy", [degrees]:
            return Affine(x=complex(1, math.tan(math.radians(degrees))))
    raise ValueError(text)
