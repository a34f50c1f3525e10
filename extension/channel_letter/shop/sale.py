"""Whom a job is for, and what is sold with its letters. docs/formats.md gives the form in which a drawing keeps it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ..base.errors import Refusal
from ..base.language import _
from ..base.text import one_line
from .money import cents, read_amount

VERSION = 1
ATTRIBUTE = "{urn:channel-letter}sale"
_MOST_LINES = 12


class Line(NamedTuple):
    """Of a price. A discount is negative."""

    text: str
    amount: Decimal


@dataclass(frozen=True)
class Sale:
    customer: str = ""
    lines: tuple[Line, ...] = ()  # such as the installation; once for the job, however many copies it has

    def __post_init__(self) -> None:
        if len(self.lines) > _MOST_LINES:
            raise Refusal(_("A price takes at most {count} extra lines. Join some of them.").format(count=_MOST_LINES))

    def overruled(self, customer: str | None, lines: Sequence[str] | None) -> "Sale":
        """With those given, each line as TEXT=AMOUNT, in place of its own."""
        return Sale(
            self.customer if customer is None else one_line(customer),
            self.lines if lines is None else tuple(line_of(*line.rpartition("=")[::2]) for line in lines if line),
        )


def line_of(text: str, amount: str) -> Line:
    if not (words := one_line(text)) or not amount.strip():
        message = _('The extra line "{line}" needs both words and an amount, such as Installation=250.')
        raise Refusal(message.format(line=words or one_line(amount)))
    return Line(words, cents(read_amount(amount, words)))


def stored_text(sale: Sale) -> str:
    lines = [{"text": line.text, "amount": str(line.amount)} for line in sale.lines]
    return json.dumps({"version": VERSION, "customer": sale.customer, "lines": lines})


def read_stored(text: str | None) -> Sale:
    """A damaged one is refused, since a price without its lines would be too low."""
    if text is None:
        return Sale()
    try:
        stored = json.loads(text)
        if stored["version"] > VERSION:
            raise Refusal(_("The drawing's customer was stored by a newer Channel Letter. Upgrade to use it."))
        lines = tuple(line_of(line["text"], str(line["amount"])) for line in stored["lines"])
        return Sale(one_line(stored["customer"]), lines)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        message = _(
            "The customer and extra lines kept in the drawing are damaged. Give them again in"
            " Extensions > Channel Letter > Customer."
        )
        raise Refusal(message) from None
