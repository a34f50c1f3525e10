"""What a job takes in metal, parts and time, and what that costs. Every figure counts all the copies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from ..base.language import _
from ..geometry.loops import perimeter
from ..job import Job
from ..letters.walls import Wall
from ..program.result import Batch, Program
from ..shop.money import cents, shares, sum_given
from ..shop.rates import Bench, Part, Rates
from .materials import Item, materials, part_name


class Tally(NamedTuple):
    strip_mm: float = 0.0
    machine_s: float = 0.0
    handling_s: float = 0.0

    @property
    def operator_s(self) -> float:
        """The time of one operator, who minds the machine while it runs and folds while it waits."""
        return self.machine_s + self.handling_s


class Cost(NamedTuple):
    """An amount is None where the shop has given no rate."""

    metal: Decimal | None
    labour: Decimal | None
    power: Decimal | None

    @property
    def total(self) -> Decimal | None:
        return sum_given(self)


class CoilTally(NamedTuple):
    batch: Batch
    pieces: dict[int, Tally]  # by their numbers in the first copy
    overhead: Tally  # scrap, the machine's moves after the last piece, and setting up

    @property
    def whole(self) -> Tally:
        return _together([*self.pieces.values(), self.overhead])


class BenchTime(NamedTuple):
    cutting_s: float = 0.0
    trim_s: float = 0.0
    assembly_s: float = 0.0
    wiring_s: float = 0.0


@dataclass(frozen=True)
class Estimate:
    rates: Rates
    coils: tuple[CoilTally, ...]
    bench: BenchTime
    items: tuple[Item, ...]

    @property
    def overhead(self) -> Tally:
        """All that is no one piece's."""
        return _together([*(coil.overhead for coil in self.coils), Tally(handling_s=sum(self.bench))])

    @property
    def whole(self) -> Tally:
        return _together([*self._pieces, self.overhead])

    @property
    def _pieces(self) -> list[Tally]:
        return [tally for coil in self.coils for tally in coil.pieces.values()]

    @property
    def has_machine(self) -> bool:
        return any(isinstance(coil.batch, Program) for coil in self.coils)

    @property
    def shared_costs(self) -> list[Cost]:
        """Of each piece, coil by coil, and last of the overhead."""
        rates, tallies = self.rates, [*self._pieces, self.overhead]
        priced = [(coil, rates.metal_per_metre(coil.batch.stock)) for coil in self.coils]
        metal = [(tally.strip_mm / 1000, rate) for coil, rate in priced for tally in coil.pieces.values()]
        scrap = [coil.overhead.strip_mm / 1000 * rate for coil, rate in priced if rate is not None]
        metal.append((sum(scrap), 1.0 if scrap else None))
        labour = [(tally.operator_s / 3600, rates.labour_per_hour) for tally in tallies]
        per_kwh = rates.power_per_kwh if self.has_machine and rates.machine_kw is not None else None
        power = [(tally.machine_s / 3600 * (rates.machine_kw or 0), per_kwh) for tally in tallies]
        return list(map(Cost, *map(_shared, (metal, labour, power))))

    @property
    def cost(self) -> Cost:
        return Cost(*map(sum_given, zip(*self.shared_costs, strict=True)))

    def amount_of(self, *parts: Part) -> float:
        return sum(item.amount for item in self.items if item.part in parts)

    @property
    def part_costs(self) -> dict[Part, Decimal | None]:
        """Of the parts that the sign has."""
        rates, parts = self.rates.parts, dict.fromkeys(item.part for item in self.items)
        return {part: cents(self.amount_of(part) * rates[part]) if part in rates else None for part in parts}

    @property
    def total(self) -> Decimal | None:
        """The cost of all that has a rate."""
        return sum_given([*self.cost, *self.part_costs.values()])

    @property
    def unpriced(self) -> list[str]:
        """The names of all that has none."""
        cost, stocks = self.cost, [coil.batch.stock for coil in self.coils]
        names = [f"{_('Metal')} ({stock.name})" for stock in stocks if self.rates.metal_per_metre(stock) is None]
        names += [_("Labour")] * (cost.labour is None) + [_("Power")] * (self.has_machine and cost.power is None)
        return [*dict.fromkeys(names), *(part_name(part) for part, its in self.part_costs.items() if its is None)]


def estimate(job: Job, rates: Rates) -> Estimate:
    """The job's faces and backs must have been worked out."""
    items = materials(job.sign, job.choices.copies)
    bench = _bench_time(job, items, rates.bench) if rates.bench else BenchTime()
    return Estimate(rates, tuple(_coils(job, rates)), bench, items)


def _coils(job: Job, rates: Rates) -> Iterator[CoilTally]:
    for batch in job.batches:
        walls = [wall for letter in job.sign.bent if letter.batch is batch for wall in letter.walls]
        yield _coil(batch, sorted(walls, key=lambda wall: wall.formed.number), rates)


def _coil(batch: Batch, walls: Sequence[Wall], rates: Rates) -> CoilTally:
    handling, copies = rates.handling, batch.choices.copies
    pieces_mm = copies * sum(wall.formed.length_mm for wall in walls)
    used_mm, machine_s, finished_s = pieces_mm, 0.0, [0.0]
    if isinstance(batch, Program):
        used_mm, machine_s = batch.run.strip_mm, batch.run.seconds
        finished_s += [batch.run.line_seconds[piece.pause_line - 1] for piece in batch.run.pieces]
    took_s = [later - earlier for earlier, later in pairwise(finished_s)]
    pieces = {}
    for index, wall in enumerate(walls):
        each_s = handling.piece_s + handling.fold_s * wall.hand_folds + handling.hand_curve_s * wall.hand_curves
        own_s = sum(took_s[index :: len(walls)])
        pieces[wall.formed.number] = Tally(wall.formed.length_mm * copies, own_s, each_s * copies)
    scrap_mm = max(used_mm * (1 + rates.scrap_percent / 100) + rates.scrap_per_job_mm - pieces_mm, 0.0)
    return CoilTally(batch, pieces, Tally(scrap_mm, machine_s - finished_s[-1], handling.setup_s))


def _bench_time(job: Job, items: Sequence[Item], bench: Bench) -> BenchTime:
    def amount(part: Part) -> float:
        return sum(item.amount for item in items if item.part == part)

    sign, copies = job.sign, job.choices.copies
    cut_mm = sum(perimeter(loop) for panel in (*sign.faces.values(), *sign.backs.values()) for loop in panel.loops)
    return BenchTime(
        bench.cut_metre_s * cut_mm / 1000 * copies,
        bench.trim_metre_s * amount("trim_cap"),
        bench.assembly_s * len(sign.bent) * copies + bench.stud_s * amount("stud"),
        bench.wiring_s * amount("module"),
    )


def _together(tallies: Sequence[Tally]) -> Tally:
    return Tally(*map(sum, zip(*tallies, strict=True)))


def _shared(rows: Sequence[tuple[float, float | None]]) -> list[Decimal | None]:
    """The cost of each amount at its rate."""
    costs = shares([amount * (rate or 0) for amount, rate in rows])
    return [None if rate is None else cost for cost, (_amount, rate) in zip(costs, rows, strict=True)]
