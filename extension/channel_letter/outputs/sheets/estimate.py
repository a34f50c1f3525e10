"""What a job takes in metal, parts, time and money."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from ...geometry.loops import area, perimeter
from ...job import Job
from ...letters.sign import Sign
from ...shop.rates import Rates
from ..marks import MarkedPiece


class Cost(NamedTuple):
    """What the returns cost. An amount is None where the shop has given no rate."""

    metal: float | None
    labour: float | None
    power: float | None

    @property
    def total(self) -> float | None:
        return _sum_as_printed(self)


def _sum_as_printed(amounts: Iterable[float | None]) -> float | None:
    """Each amount is first rounded to the cent, so that they add up on paper."""
    given = [round(amount, 2) for amount in amounts if amount is not None]
    return sum(given) if given else None


@dataclass(frozen=True)
class Tally:
    strip_mm: float
    machine_s: float
    handling_s: float

    @property
    def operator_s(self) -> float:
        """The time of one operator, who minds the machine while it runs and folds while it waits."""
        return self.machine_s + self.handling_s

    def cost(self, rates: Rates) -> Cost:
        power = None
        if rates.power_per_kwh is not None and rates.machine_kw is not None:
            power = rates.power_per_kwh * rates.machine_kw * self.machine_s / 3600
        return Cost(
            None if rates.metal_per_metre is None else rates.metal_per_metre * self.strip_mm / 1000,
            None if rates.labour_per_hour is None else rates.labour_per_hour * self.operator_s / 3600,
            power,
        )


class Item(NamedTuple):
    """What a sign needs besides its returns."""

    kind: Literal["face", "back", "trim_cap", "module", "supply"]
    amount: float  # square metres, metres, or a count
    rate: float | None  # for each of those

    @property
    def cost(self) -> float | None:
        return None if self.rate is None else self.amount * self.rate


@dataclass(frozen=True)
class Estimate:
    """A job's metal, time and parts. Every tally counts all the copies."""

    rates: Rates
    copies: int
    pieces: tuple[Tally, ...]
    overhead: Tally  # scrap, the machine's moves after the last piece, and setting up
    whole: Tally
    pieces_an_hour: float
    items: tuple[Item, ...]

    @property
    def total(self) -> float | None:
        """The cost of all that has a rate."""
        return _sum_as_printed([*self.whole.cost(self.rates), *(item.cost for item in self.items)])


def estimate(job: Job, sign: Sign, pieces: Sequence[MarkedPiece], rates: Rates) -> Estimate:
    run, handling, copies = job.run, rates.handling, job.choices.copies
    finished_s = [0.0, *(run.line_seconds[piece.pause_line - 1] for piece in run.pieces)]
    took_s = [later - earlier for earlier, later in pairwise(finished_s)]
    tallies = []
    for index, piece in enumerate(pieces):
        each_s = handling.piece_s + handling.fold_s * piece.folds_to_make + handling.hand_curve_s * piece.hand_curves
        tallies.append(Tally(piece.formed.length_mm * copies, sum(took_s[index :: len(pieces)]), each_s * copies))
    strip_mm = run.strip_mm * (1 + rates.scrap_percent / 100) + rates.scrap_per_job_mm
    scrap_mm = max(strip_mm - sum(tally.strip_mm for tally in tallies), 0.0)
    overhead = Tally(scrap_mm, run.seconds - finished_s[-1], handling.setup_s)
    whole = Tally(strip_mm, run.seconds, handling.setup_s + sum(tally.handling_s for tally in tallies))
    items = tuple(item._replace(amount=item.amount * copies) for item in _items(sign, rates))
    return Estimate(rates, copies, tuple(tallies), overhead, whole, len(run.pieces) * 3600 / whole.operator_s, items)


def _items(sign: Sign, rates: Rates) -> Iterator[Item]:
    faces, backs = ([loop for panel in panels.values() for loop in panel.loops] for panels in (sign.faces, sign.backs))
    yield Item("face", sum(map(area, faces)) / 1e6, rates.face_per_m2)
    yield Item("back", sum(map(area, backs)) / 1e6, rates.back_per_m2)
    yield Item("trim_cap", sum(map(perimeter, faces)) / 1000, rates.trim_cap_per_metre)
    if sign.lighting:
        yield Item("module", sign.lighting.modules, rates.per_module)
        yield Item("supply", len(sign.lighting.supplies), rates.per_supply)
