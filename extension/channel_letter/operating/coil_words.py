"""What the console and the terminal both say of the coil and the strip's end."""

import re

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import N_, _
from ..shop.stock import Stock
from .coil import LONGEST_MM, Coil
from .strip import NEAR_MM, Step, StripEnd

_LENGTH = re.compile(
    r"(?P<number>[0-9]{1,4}(?:[.,][0-9]{1,2})?)\s*"
    r"(?:(?P<feet>ft|feet|foot|pies?|['’])|(?P<metres>m|met(?:er|re|ro)s?))?\.?",
    re.IGNORECASE,
)
_FACTS: dict[Step, str] = {
    "find": N_("Where the strip's end stands is not known."),
    "fetch": N_("The strip has just gone in, and may not reach the cutter."),
    "trim": N_("The strip in the machine is already notched or curled."),
    "snap": N_("The last score is at the pins or beyond, and a piece may still hang on it."),
    "confirm": N_("The strip's end was left at the cutter."),
    "square": N_("The new strip's end is near the cutter."),
    "start": N_("The strip's end is at the cutter."),
}


def stock_in_words(stock: Stock | Coil) -> str:
    return f"{stock.name}, {lengths.size(stock.thickness_mm, stock.height_mm)}"


def coil_in_words(coil: Coil) -> str:
    """How much of it is used, or left."""
    if coil.left_mm is None:
        return _("{length} used").format(length=lengths.coil(max(coil.used_mm, 0), 1))
    return _("{length} left").format(length=lengths.coil(coil.left_mm, 1))


def doubt_in_words(coil: Coil, wanted: Stock) -> str:
    """Why that stock cannot be taken to be loaded."""
    if not coil.name:
        message = _("This needs the stock {wanted}. No one has said yet which coil is in the machine.")
    elif coil.was_out:
        message = _("This needs the stock {wanted}. The strip has left the sensors, so the coil may be another.")
    else:
        message = _("This needs the stock {wanted}, but the machine holds {loaded}.")
    return message.format(wanted=stock_in_words(wanted), loaded=stock_in_words(coil))


def strip_in_words(strip: StripEnd) -> str:
    if strip.state == "clean" and strip.sensed_mm is None and abs(strip.past_mm) > NEAR_MM:
        if strip.past_mm > 0:
            message = _("The strip's end stands {distance} past the cutter.")
        else:
            message = _("The strip's end stands {distance} short of the cutter.")
        return message.format(distance=lengths.length(abs(strip.past_mm), 0))
    return _(_FACTS[strip.next_step])


def read_coil_length(text: str) -> float | None:
    """In mm; None for no text. A number alone is in what coils are sold by: metres, or feet in a shop of inches."""
    typed = text.strip()[:40]
    if not typed:
        return None
    if found := _LENGTH.fullmatch(typed):
        in_feet = found["feet"] or (not found["metres"] and lengths.unit() == "in")
        mm = float(found["number"].replace(",", ".")) * (12 * lengths.MM_PER_INCH if in_feet else 1000)
        if 0 < mm <= LONGEST_MM:
            return mm
    message = _('"{text}" is not the length of a coil. Type one such as 50 m or 270 ft, or nothing if it is not known.')
    raise Refusal(message.format(text=typed))
