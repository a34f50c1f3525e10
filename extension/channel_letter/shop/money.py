"""Money, in whole cents, so that it adds up as it is printed."""

import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

from ..base.errors import Refusal
from ..base.language import _
from ..base.text import printable

CENT = Decimal("0.01")
# 1,200 and 1.200 each mean two things, depending on the country.
_AMOUNT = re.compile(r"(?!-?[1-9]\d{0,2}[.,]\d{3}$)-?(?:\d{1,9}(?:[.,]\d{1,6})?|[.,]\d{1,6})", re.ASCII)


def cents(amount: float) -> Decimal:
    """Half a cent goes up, as on a calculator, whichever side of it the nearest float lies."""
    return Decimal(f"{amount:.6f}").quantize(CENT, ROUND_HALF_UP) + 0  # adding zero turns -0.00 into 0.00


def percent_of(amount: Decimal, percent: float) -> Decimal:
    return (amount * Decimal(repr(percent)) / 100).quantize(CENT, ROUND_HALF_UP)


def sum_given(amounts: Iterable[Decimal | None]) -> Decimal | None:
    """None if none is given."""
    given = [amount for amount in amounts if amount is not None]
    return sum(given, Decimal(0)) if given else None


def shares(amounts: Sequence[float]) -> list[Decimal]:
    """Each within a cent, and together exactly their rounded sum: the largest remainders take the odd cents."""
    rounded = [Decimal(f"{amount:.6f}").quantize(CENT, ROUND_DOWN) for amount in amounts]
    odd = int((cents(sum(amounts)) - sum(rounded)) / CENT)
    for index in sorted(range(len(amounts)), key=lambda index: float(rounded[index]) - amounts[index])[:odd]:
        rounded[index] += CENT
    return rounded


def read_amount(text: str, what: str) -> float:
    """A sum of money or a rate, as it is typed."""
    if not _AMOUNT.fullmatch(typed := text.strip().replace("−", "-")):
        message = _(
            '{what}: "{text}" is not a plain amount. Type one such as 1200, 4.50 or 4,50,'
            " with no currency and no mark between the thousands."
        )
        raise Refusal(message.format(what=what, text=printable(typed[:40])))
    return float(typed.replace(",", "."))
