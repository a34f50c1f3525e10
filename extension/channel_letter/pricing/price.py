"""The price: by the size of each letter or from the costs, and then extra lines and tax."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ..base.errors import Cost, Notice
from ..base.language import _
from ..job import Job
from ..letters.part import Warn
from ..shop.money import cents, percent_of
from ..shop.rates import SIZES_MM, Rate, Rates
from ..shop.sale import Line
from ..shop.style import Build
from .estimate import Estimate


class BySize(NamedTuple):
    """The letters of one build, in all the copies."""

    build: Build
    size: float  # their greater dimensions together, in the unit of the rate
    rate: Rate

    @property
    def amount(self) -> Decimal:
        return cents(self.size * self.rate.amount)


@dataclass(frozen=True)
class Price:
    letters: tuple[Line, ...]
    extras: tuple[Line, ...]
    tax_percent: float | None
    currency: str
    workings: tuple[BySize, ...]  # one for each line of letters; none if they are priced from the costs

    @property
    def lines(self) -> tuple[Line, ...]:
        """As a customer may see them."""
        return (*self.letters, *self.extras)

    @property
    def of_letters(self) -> Decimal:
        return sum((line.amount for line in self.letters), Decimal(0))

    @property
    def subtotal(self) -> Decimal:
        return sum((line.amount for line in self.extras), self.of_letters)

    @property
    def tax(self) -> Decimal:
        return percent_of(self.subtotal, self.tax_percent or 0)

    @property
    def total(self) -> Decimal:
        return self.subtotal + self.tax


def price_of(job: Job, rates: Rates, estimate: Estimate | None, extras: Sequence[Line], warn: Warn) -> Price | None:
    """By size if every build in the sign has a rate, or else by the markup. None if the rates allow neither."""
    sizes_mm: dict[Build, float] = {}
    for letter in job.sign.made:
        size = letter.bounds[1] - letter.bounds[0]
        sizes_mm[letter.style.build] = sizes_mm.get(letter.style.build, 0) + max(size.real, size.imag)
    copies, workings = job.choices.copies, list[BySize]()
    unrated = ", ".join(_letters_name(build) for build in sizes_mm if build not in rates.by_size)
    if not unrated:
        for build, size_mm in sizes_mm.items():
            rate = rates.by_size[build]
            workings.append(BySize(build, size_mm * copies / SIZES_MM[rate.per], rate))
        lines = [Line(_letters_name(one.build), one.amount) for one in workings]
    elif rates.markup_percent is not None and estimate and (cost := estimate.total) is not None:
        lines = [Line(_("The sign"), cost + percent_of(cost, rates.markup_percent))]
        if rates.by_size:
            message = _("The whole sign is priced from its costs, since these have no rate by size: {builds}.")
            warn(Notice(message.format(builds=unrated), routine=True))
        if unpriced := estimate.unpriced:
            message = _("The price is too low: it leaves out {things}. Give each a rate, or 0, in Shop or in {file}.")
            warn(Notice(message.format(things=", ".join(unpriced), file=rates.file), cost=Cost.WORK))
    else:
        if rates.by_size or rates.markup_percent is not None or extras:
            message = _(
                "There is no price, since these have no rate: {builds}. Give a rate by size, or costs and a markup,"
                " in Shop or in {file}."
            )
            warn(Notice(message.format(builds=unrated, file=rates.file), cost=Cost.WORK))
        return None
    if copies > 1:
        lines = [line._replace(text=_("{what}, {count} copies").format(what=line.text, count=copies)) for line in lines]
    price = Price(tuple(lines), tuple(extras), rates.tax_percent, rates.currency, tuple(workings))
    if price.subtotal < 0:
        warn(Notice(_("There is no price, since the discount is more than the sign. Check it."), cost=Cost.WORK))
        return None
    return price


def _letters_name(build: Build) -> str:
    return {"face-lit": _("Face-lit letters"), "halo": _("Halo letters"), "flat": _("Flat letters")}[build]
