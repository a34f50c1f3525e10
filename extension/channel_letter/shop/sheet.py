"""The sheet of metal from which a shop cuts its returns."""

import re
from typing import NamedTuple

from ..base.errors import Refusal
from ..base.language import _
from ..base.typed import read_length, tidy

MARGIN_MM = 10.0  # left round its edges, for the clamps
_SIDES_MM = (100.0, 100_000.0)
_FEET = re.compile(r"(\d{1,3}) ?(?:ft|'|pies)? ?x ?(\d{1,3}) ?(?:ft|'|pies)")


class Sheet(NamedTuple):
    length_mm: float  # the longer side
    width_mm: float

    @property
    def longest_piece_mm(self) -> float:
        return self.length_mm - 2 * MARGIN_MM


def read_sheet(text: str) -> Sheet:
    """From such as 1220x2440, 48 x 96 in or 4x8ft. A unit at the end serves for both sides; with none they are mm."""
    plain = tidy(text[:80]).replace("×", "x").replace("*", "x")
    if feet := _FEET.fullmatch(plain):
        plain = "x".join(f"{12 * int(side)}in" for side in feet.groups())
    sides = [side.strip() for side in plain.split("x")]
    if len(sides) != 2:
        message = _('"{text}" is not a sheet\'s size. Give its two sides, such as 1220x2440, 48x96in or 4x8ft.')
        raise Refusal(message.format(text="".join(filter(str.isprintable, text[:40]))))
    if sides[0][-1:].isdigit():
        sides[0] += sides[1][len(sides[1].rstrip("abcdefghijklmnopqrstuvwxyzí\"'”′ ")) :]
    return Sheet(*sorted((read_length(side, _("The sheet"), *_SIDES_MM, bare="mm") for side in sides), reverse=True))
