"""The shop's own costs, handling times and prices, from rates.toml in the user's folder."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

from ..base.errors import Refusal
from ..base.folders import user_folder
from ..base.language import _
from .schema import Number, Table, Text, check_profile
from .stock import Stock
from .style import Build
from .toml import read_toml

VERSION = 2
Part = Literal["face", "halo_face", "flat", "back", "halo_back", "trim_cap", "raceway", "module", "supply", "stud"]

_METRES_PER_FOOT = 0.3048
# How many of each there are in a metre, a square metre or a kilogram.
LENGTHS = {"per_metre": 1.0, "per_foot": 1 / _METRES_PER_FOOT}
AREAS = {"per_square_metre": 1.0, "per_square_foot": 1 / _METRES_PER_FOOT**2}
WEIGHTS = {"per_kg": 1.0, "per_pound": 1 / 0.45359237}
SIZES_MM = {"per_inch": 25.4, "per_cm": 10.0}  # of a letter
# Each has a section of its own name.
MEASURED: dict[Part, dict[str, float]] = {
    "face": AREAS,
    "halo_face": AREAS,
    "flat": AREAS,
    "back": AREAS,
    "halo_back": AREAS,
    "trim_cap": LENGTHS,
    "raceway": LENGTHS,
}
COUNTED: dict[Part, str] = {"module": "lighting", "supply": "lighting", "stud": "fixings"}  # and their sections
_PRICE = Number(0, 1e9, None)


@dataclass(frozen=True)
class Handling:
    """The operator's seconds at the returns. These are assumptions, until the shop has timed its own."""

    setup_s: float = 300.0  # for each coil: load and zero the strip
    piece_s: float = 90.0  # snap it off, and close its joint
    fold_s: float = 10.0
    hand_curve_s: float = 60.0


@dataclass(frozen=True)
class Bench:
    """Likewise, for the rest of the work."""

    cut_metre_s: float = 60.0  # round faces, backs and flat letters
    trim_metre_s: float = 300.0
    assembly_s: float = 600.0  # for each letter that has a return
    stud_s: float = 45.0
    wiring_s: float = 45.0  # for each module


class Rate(NamedTuple):
    amount: float
    per: str  # as its key in the file


@dataclass(frozen=True)
class Rates:
    """One that the shop has not given is None or absent, and is never guessed."""

    file: Path
    currency: str = ""
    metal: Rate | None = None
    stocks: Mapping[str, Rate] = field(default_factory=dict)  # by their names, in lower case
    labour_per_hour: float | None = None
    power_per_kwh: float | None = None
    machine_kw: float | None = None
    handling: Handling = Handling()
    bench: Bench | None = None  # None if that work is not counted
    handling_assumed: bool = True
    scrap_per_job_mm: float = 0.0  # of each coil, beyond what the program itself wastes
    scrap_percent: float = 0.0
    parts: Mapping[Part, float] = field(default_factory=dict)  # for a square metre, for a metre, or for each
    by_size: Mapping[Build, Rate] = field(default_factory=dict)
    markup_percent: float | None = None
    tax_percent: float | None = None

    def metal_per_metre(self, stock: Stock) -> float | None:
        if not (rate := self.stocks.get(stock.name.casefold()) or self.metal):
            return None
        return rate.amount * (LENGTHS.get(rate.per) or WEIGHTS[rate.per] * kg_per_metre(stock))


def kg_per_metre(stock: Stock) -> float:
    return stock.thickness_mm * stock.height_mm * stock.density_kg_m3 / 1e6


def own_file() -> Path:
    return user_folder() / "rates.toml"


def load_rates(file: str | None = None) -> Rates:
    """Those in that file, or else the shop's own, of which there may be none."""
    path = Path(file).expanduser() if file else own_file()
    return rates_of(read_toml(path), path) if file or path.exists() else Rates(path)


def rates_of(data: Mapping[str, Any], path: Path) -> Rates:
    values = check_profile(data, _schema(data), path, VERSION)
    labour, power, scrap, handling, stocks, price = (
        _given(values[key]) for key in ("labour", "power", "scrap", "handling", "stock", "price")
    )
    measured = {part: _one_rate(values[part], part, path) for part in MEASURED}
    parts = {part: rate.amount * MEASURED[part][rate.per] for part, rate in measured.items() if rate}
    parts |= _given({part: _given(values[section]).get(f"per_{part}") for part, section in COUNTED.items()})
    by_size = {
        build: _one_rate({per: price.get(per, {}).get(build) for per in SIZES_MM}, f"price.{build}", path)
        for build in get_args(Build)
    }
    at_returns, at_bench = (
        {time.name: handling[time.name] for time in fields(kind) if time.name in handling} for kind in (Handling, Bench)
    )
    # Version 1 knew only the work at the returns, and its costs stay as they were.
    counts_bench = bool(at_bench or (values["version"] > 1 and labour))
    return Rates(
        path,
        values["currency"].strip(),
        _one_rate(values["metal"], "metal", path),
        _given({name.casefold(): _one_rate(prices, f"stock.{name}", path) for name, prices in stocks.items()}),
        labour.get("per_hour"),
        power.get("per_kwh"),
        power.get("machine_kw"),
        Handling(**at_returns),
        Bench(**at_bench) if counts_bench else None,
        handling_assumed=len(handling) < len(fields(Handling)) + counts_bench * len(fields(Bench)),
        scrap_per_job_mm=scrap.get("per_job_mm", 0.0),
        scrap_percent=scrap.get("percent", 0.0),
        parts=parts,
        by_size=_given(by_size),
        markup_percent=price.get("markup_percent"),
        tax_percent=price.get("tax_percent"),
    )


def _schema(data: Mapping[str, Any]) -> Table:
    def prices(*keys: str) -> Table:
        return Table(dict.fromkeys(keys, _PRICE), None)

    stocks, metal = data["stock"] if isinstance(data.get("stock"), dict) else {}, prices(*LENGTHS, *WEIGHTS)
    percents = {"markup_percent": Number(0, 10_000, None), "tax_percent": Number(0, 100, None)}
    times = (time.name for kind in (Handling, Bench) for time in fields(kind))
    return Table(
        {
            "currency": Text(default=""),
            "price": Table({**percents, **dict.fromkeys(SIZES_MM, prices(*get_args(Build)))}, None),
            "metal": metal,
            "stock": Table(dict.fromkeys(stocks, metal), None),
            "labour": prices("per_hour"),
            "power": Table({"per_kwh": _PRICE, "machine_kw": Number(0, 100, None)}, None),
            "scrap": Table({"per_job_mm": Number(0, 100_000, 0.0), "percent": Number(0, 100, 0.0)}, None),
            "handling": Table(dict.fromkeys(times, Number(0, 36_000, None)), None),
            **{section: prices(*units) for section, units in MEASURED.items()},
            "lighting": prices("per_module", "per_supply"),
            "fixings": prices("per_stud"),
        }
    )


def _given(values: Mapping[Any, Any] | None) -> dict[Any, Any]:
    return {key: value for key, value in (values or {}).items() if value is not None}


def _one_rate(prices: Mapping[str, float | None] | None, section: str, path: Path) -> Rate | None:
    given = _given(prices)
    if len(given) > 1:
        message = _("{file}: [{section}] has more than one price: {keys}. Keep one of them.")
        raise Refusal(message.format(file=path, section=section, keys=", ".join(given)))
    return next((Rate(amount, per) for per, amount in given.items()), None)
