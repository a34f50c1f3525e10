"""What a job takes in metal, time and money."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ...job import Job
from ...shop.rates import Rates
from ..marks import MarkedPiece


class Cost(NamedTuple):
    """None where the shop has given no rate."""

    metal: float | None
    labour: float | None
    power: float | None

    @property
    def total(self) -> float | None:
        """Of the amounts as printed, so that they add up on paper."""
        given = [round(amount, 2) for amount in self if amount is not None]
        return sum(given) if given else None


@dataclass(frozen=True)
class Tally:
    strip_mm: float
    machine_s: float
    handling_s: float

    @property
    def operator_s(self) -> float:
        """One operator, who minds the machine while it runs and folds while it waits."""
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


@dataclass(frozen=True)
class Estimate:
    """Every tally counts all the copies."""

    rates: Rates
    copies: int
    pieces: tuple[Tally, ...]
    overhead: Tally  # scrap, the machine's moves after the last piece, and setting up
    whole: Tally
    pieces_an_hour: float


def estimate(job: Job, pieces: Sequence[MarkedPiece], rates: Rates) -> Estimate:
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
    return Estimate(rates, copies, tuple(tallies), overhead, whole, len(run.pieces) * 3600 / whole.operator_s)
