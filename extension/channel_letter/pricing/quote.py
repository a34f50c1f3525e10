"""All that a job's papers say of money, worked out once."""

from dataclasses import dataclass
from decimal import Decimal

from ..base.errors import Notice
from ..job import Job
from ..shop.rates import Rates
from ..shop.sale import Sale
from .estimate import Estimate, estimate
from .price import Price, price_of


@dataclass(frozen=True)
class Quote:
    sale: Sale
    estimate: Estimate | None  # None if neither a paper nor the price needs it
    price: Price | None
    notices: tuple[Notice, ...]

    @property
    def margin(self) -> Decimal | None:
        """On the letters, before tax. What the extra lines cost the shop is not known."""
        cost = self.estimate.total if self.estimate else None
        return None if cost is None or not self.price else self.price.of_letters - cost


def quote_of(job: Job, rates: Rates, sale: Sale, with_costs: bool) -> Quote:
    """`with_costs` needs a job whose faces and backs were worked out."""
    notices: list[Notice] = []
    figures = estimate(job, rates) if with_costs else None
    price = price_of(job, rates, figures, sale.lines, notices.append)
    return Quote(sale, figures, price, tuple(notices))
