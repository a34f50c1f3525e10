"""Lengths and angles as people type them: 1002,5   39 3/8"   12.5 cm   9.4°."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass

from . import lengths
from .errors import Refusal
from .language import _

MM_PER_UNIT = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}
_UNIT_WORDS = {
    "mm": r"mm|mil+[ií]met(?:er|re|ro)s?",
    "cm": r"cm|cent[ií]met(?:er|re|ro)s?",
    "m": r"m|met(?:er|re|ro)s?",
    "in": r"in|inch|inches|pulg|pulgadas?|plg|\"|''|”|“|′′",
    "deg": r"°|o|deg|degrees?|grados?",  # º becomes o when it is normalised
}
_FRACTION = re.compile(r"(?:(\d{1,4})[ -]+)?(\d{1,3})/([1-9]\d{0,2})")
_DECIMAL = re.compile(r"(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d{1,2})?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:(?!\1)[.,]\d+)?")


@dataclass(frozen=True)
class Range:
    """What a reading can be, in mm or degrees. None spans a factor of 1000, so 1,002 can only mean one thing."""

    low: float
    high: float
    angle: bool = False


def unit_named(word: str) -> str | None:
    return next((unit for unit, words in _UNIT_WORDS.items() if re.fullmatch(words, word.strip(" ."))), None)


def tidy(text: str) -> str:
    spaced = re.sub("([¼-¾⅐-⅞])", r" \1", text)
    plain = unicodedata.normalize("NFKC", spaced).translate(str.maketrans("⁄−–’", "/--'", "\u200b"))
    return " ".join(plain.lower().split())


def read_length(
    text: str, what: str, low_mm: float = -1e9, high_mm: float = 1e9, bare: lengths.Unit | None = None
) -> float:
    """A length in mm, from such as 102,5 or 4 1/32" or 3 cm. A number alone is in `bare`, or the shop's unit."""
    return read_number(text, what, Range(low_mm, high_mm), bare or lengths.unit())


def read_number(text: str, what: str, allowed: Range, units: str = "mm", decimal_marks: Collection[str] = ()) -> float:
    """A reading in mm or degrees. A length that names no unit is in `units`; `decimal_marks` never group thousands."""
    shown = "".join(letter for letter in text.strip()[:40] if letter.isprintable())
    match = re.fullmatch(r"'?([-+]?) ?([\d.,][\d.,/' e+-]*?) ?([^\d.,/ +-]\D*)?", tidy(text[:80]))
    unit = match and (unit_named(match[3]) if match[3] else "deg" if allowed.angle else units)
    meanings = _meanings(match[2].strip(), decimal_marks) if match else []
    if not match or not unit or not meanings or (unit == "deg") != allowed.angle:
        if allowed.angle:
            message = _('{what}: "{text}" is not an angle. Type degrees, such as 9.5 or 9,5.')
        else:
            message = _('{what}: "{text}" is not a length. Type one such as 102.5, 102,5 mm or 4 1/32 in.')
        raise Refusal(message.format(what=what, text=shown))
    values = [meaning * MM_PER_UNIT.get(unit, 1.0) * (-1 if match[1] == "-" else 1) for meaning in meanings]
    for value in values:
        if allowed.low <= value <= allowed.high:
            return value
    if allowed.angle:
        message = _('{what}: "{text}" is not between {low:g}° and {high:g}°. Check the number.')
    else:
        message = _(
            '{what}: "{text}" is {value}, which is not between {low} and {high}. Check the number, and add its unit:'
            " mm, cm or in."
        )
        sizes = {"value": lengths.length(values[0]), "low": lengths.number(allowed.low)}
        raise Refusal(message.format(what=what, text=shown, high=lengths.length(allowed.high), **sizes))
    raise Refusal(message.format(what=what, text=shown, low=allowed.low, high=allowed.high))


def _meanings(digits: str, decimal_marks: Collection[str]) -> list[float]:
    if fraction := _FRACTION.fullmatch(digits):
        whole, over, under = (int(part or 0) for part in fraction.groups())
        return [whole + over / under] if over < under else []
    meanings = [float(digits.replace(",", "."))] if _DECIMAL.fullmatch(digits) else []
    if (grouped := _GROUPED.fullmatch(digits)) and not (meanings and grouped[1] in decimal_marks):
        meanings.append(float(digits.replace(grouped[1], "").replace(",", ".")))
    return meanings
