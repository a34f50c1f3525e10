"""The shop's own prices and handling times, from rates.toml in the user's folder."""

from contextlib import suppress
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from ..base.errors import Refusal
from ..base.files import write_atomically
from ..base.folders import user_folder
from ..base.language import _
from .schema import Number, Table, Text, check_profile
from .stock import Stock
from .toml import read_toml

_PRICE = Number(0, 1e9, None)
_METAL = Table(dict.fromkeys(("per_metre", "per_foot", "per_kg", "per_pound"), _PRICE), None)
_METRES_PER_FOOT = 0.3048
_KG_PER_POUND = 0.45359237
# How many of each there are in a metre, or in a square metre.
_LENGTHS = {"per_metre": 1.0, "per_foot": 1 / _METRES_PER_FOOT}
_AREAS = {"per_square_metre": 1.0, "per_square_foot": 1 / _METRES_PER_FOOT**2}
_PARTS = {"face": _AREAS, "back": _AREAS, "trim_cap": _LENGTHS}


@dataclass(frozen=True)
class Handling:
    """The operator's seconds. These are assumptions, until the shop has timed its own."""

    setup_s: float = 300.0  # for the job: load and zero the strip
    piece_s: float = 90.0  # snap it off, and close its joint
    fold_s: float = 10.0
    hand_curve_s: float = 60.0


@dataclass(frozen=True)
class Rates:
    """The shop's prices. One that it has not given is None, and is never guessed."""

    file: Path
    currency: str = ""
    metal_per_metre: float | None = None  # of this job's stock
    labour_per_hour: float | None = None
    power_per_kwh: float | None = None
    machine_kw: float | None = None
    handling: Handling = Handling()
    handling_assumed: bool = True
    scrap_per_job_mm: float = 0.0  # beyond what the program itself wastes
    scrap_percent: float = 0.0
    face_per_m2: float | None = None
    back_per_m2: float | None = None
    trim_cap_per_metre: float | None = None
    per_module: float | None = None
    per_supply: float | None = None


def kg_per_metre(stock: Stock) -> float:
    return stock.thickness_mm * stock.height_mm * stock.density_kg_m3 / 1e6


def load_rates(stock: Stock, file: str | None = None) -> Rates:
    """Reads the rates. A shop that has none yet is left a blank file to fill in."""
    path = Path(file).expanduser() if file else user_folder() / "rates.toml"
    if not file and not path.exists():
        with suppress(OSError, Refusal):  # the job sheet is still of use without it
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, _blank_form(stock))
        return Rates(path)
    data = read_toml(path)
    values = check_profile(data, _schema(data), path)
    labour, power, scrap, handling, stocks, lighting = (
        values[key] or {} for key in ("labour", "power", "scrap", "handling", "stock", "lighting")
    )
    in_a_metre = _LENGTHS | {"per_kg": kg_per_metre(stock), "per_pound": kg_per_metre(stock) / _KG_PER_POUND}
    general = _one_price(values["metal"], in_a_metre, "metal", path)
    own = {name.casefold(): _one_price(prices, in_a_metre, f"stock.{name}", path) for name, prices in stocks.items()}
    parts = {section: _one_price(values[section], units, section, path) for section, units in _PARTS.items()}
    metal = own.get(stock.name.casefold())
    timed = {key: seconds for key, seconds in handling.items() if seconds is not None}
    return Rates(
        path,
        values["currency"].strip(),
        general if metal is None else metal,
        labour.get("per_hour"),
        power.get("per_kwh"),
        power.get("machine_kw"),
        Handling(**timed),
        handling_assumed=len(timed) < len(fields(Handling)),
        scrap_per_job_mm=scrap.get("per_job_mm", 0.0),
        scrap_percent=scrap.get("percent", 0.0),
        face_per_m2=parts["face"],
        back_per_m2=parts["back"],
        trim_cap_per_metre=parts["trim_cap"],
        per_module=lighting.get("per_module"),
        per_supply=lighting.get("per_supply"),
    )


def _schema(data: dict[str, Any]) -> Table:
    stocks = data["stock"] if isinstance(data.get("stock"), dict) else {}
    return Table(
        {
            "currency": Text(default=""),
            "metal": _METAL,
            "stock": Table(dict.fromkeys(stocks, _METAL), None),
            "labour": Table({"per_hour": _PRICE}, None),
            "power": Table({"per_kwh": _PRICE, "machine_kw": Number(0, 100, None)}, None),
            "scrap": Table({"per_job_mm": Number(0, 100_000, 0.0), "percent": Number(0, 100, 0.0)}, None),
            "handling": Table({field.name: Number(0, 36_000, None) for field in fields(Handling)}, None),
            **{section: Table(dict.fromkeys(units, _PRICE), None) for section, units in _PARTS.items()},
            "lighting": Table({"per_module": _PRICE, "per_supply": _PRICE}, None),
        }
    )


def _one_price(
    prices: dict[str, float | None] | None, units: dict[str, float], section: str, path: Path
) -> float | None:
    given = {key: price for key, price in (prices or {}).items() if price is not None}
    if len(given) > 1:
        message = _("{file}: [{section}] has more than one price: {keys}. Keep one of them.")
        raise Refusal(message.format(file=path, section=section, keys=", ".join(given)))
    return next((price * units[key] for key, price in given.items()), None)


def _blank_form(stock: Stock) -> str:
    name = stock.name if stock.name.isprintable() and "'" not in stock.name else "default"
    usual = Handling()
    return f"""\
# {_("The shop's rates, for the job sheet. To give one, delete the # before it and write its number after the =.")}
version = 1
# currency = "USD"

[metal]  # {_("One price for any strip: per_kg, per_pound, per_metre or per_foot.")}
# per_kg =

[stock.'{name}']  # {_("A price for just this stock, in place of that one. Add such a section for each stock.")}
# per_metre =

[labour]
# per_hour =

[power]  # {_("The price of a kilowatt-hour, and the kilowatts that the machine draws while it runs.")}
# per_kwh =
# machine_kw =

[face]  # {_("For this and the back: per_square_metre or per_square_foot, with your usual offcuts included.")}
# per_square_metre =

[back]
# per_square_metre =

[trim_cap]  # {_("Either per_metre or per_foot.")}
# per_metre =

[lighting]
# per_module =
# per_supply =

[scrap]  # {_("Strip to allow for each job, such as a trimmed end, and a share for spoilt pieces.")}
# per_job_mm =
# percent =

[handling]  # {_("The operator's seconds for each job, piece, fold, and curve bent by hand.")}
# setup_s = {usual.setup_s:g}
# piece_s = {usual.piece_s:g}
# fold_s = {usual.fold_s:g}
# hand_curve_s = {usual.hand_curve_s:g}
"""
