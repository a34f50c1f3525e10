"""The one record of the coil that is in the machine. docs/scripting.md gives its format."""

import json
import math
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, get_args

from ..base import lengths
from ..base.errors import Refusal
from ..base.files import write_atomically
from ..base.language import _
from ..base.locks import own_folder
from ..shop.profiles import load_stock, user_folder
from ..shop.stock import Stock
from .strip import NEAR_MM, State, StripEnd

VERSION = 2
FILE = "coil.json"
LONGEST_MM = 5e6
_LENGTH = re.compile(
    r"(?P<number>[0-9]{1,4}(?:[.,][0-9]{1,2})?)\s*"
    r"(?:(?P<feet>ft|feet|foot|pies?|['’])|(?P<metres>m|met(?:er|re|ro)s?))?\.?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Coil:
    name: str = ""  # of its stock; empty until the operator has said
    file: str = ""  # of the stock's profile, which may lie outside the usual folders
    thickness_mm: float = 0.0
    height_mm: float = 0.0
    length_mm: float | None = None  # when it was put in, if known
    used_mm: float = 0.0  # fed past the cutter since
    was_out: bool = False  # the sensors have lost the strip since, so it may be another
    sensors_to_cutter_mm: float | None = None  # learnt from a Load and the Zero after it
    strip: StripEnd = field(default_factory=StripEnd)
    colour: str = ""  # as #rrggbb, if the program that it went in for named one

    @property
    def left_mm(self) -> float | None:
        return None if self.length_mm is None else max(self.length_mm - self.used_mm, 0.0)

    def is_size_of(self, stock: Stock) -> bool:
        return abs(self.thickness_mm - stock.thickness_mm) < 1e-3 and abs(self.height_mm - stock.height_mm) < 1e-3

    def is_of(self, stock: Stock) -> bool:
        """Whether the coil is that stock. Another metal of the same size is not: it bends and cuts differently."""
        return self.name.casefold() == stock.name.casefold() and self.is_size_of(stock)

    def is_coloured(self, colour: str) -> bool:
        """A program that names no colour takes any."""
        return colour in ("", self.colour)

    def suits(self, stock: Stock, colour: str = "") -> bool:
        return self.is_of(stock) and self.is_coloured(colour) and not self.was_out

    def may_be_same(self, stock: Stock, colour: str = "") -> bool:
        """Whether the strip may never have left: a dirty sensor, say, or a coil that was measured and renamed."""
        is_alike = abs(self.thickness_mm - stock.thickness_mm) < 0.1 and abs(self.height_mm - stock.height_mm) < 2
        is_alike &= not self.colour or self.is_coloured(colour)
        if not (self.name and is_alike) or self.strip.sensed_mm is not None:
            return False
        profile = Coil(self.name, self.file, self.thickness_mm, self.height_mm)
        return self.name.casefold() == stock.name.casefold() or _metal_on(profile) == _metal(stock)

    def stock(self) -> Stock | None:
        """The coil's stock. None if it is not known, or its profile is gone or no longer of this size."""
        for wanted in (self.name, self.file) if self.name else ():
            with suppress(Refusal):
                stock = load_stock(wanted)
                stock = stock if self.is_size_of(stock) else load_stock(wanted, self.thickness_mm)
                if self.is_of(stock):
                    return stock
        return None

    def renamed(self, stock: Stock, colour: str = "") -> "Coil":
        sized = replace(self, thickness_mm=stock.thickness_mm, height_mm=stock.height_mm)
        return replace(sized, name=stock.name, file=str(stock.file or ""), was_out=False, colour=colour or self.colour)

    def changed(self, stock: Stock, length_mm: float | None, colour: str = "") -> "Coil":
        """The record of a new coil. Notches are forgotten only if this cannot be the strip that had them."""
        if self.strip.sensed_mm is not None or not (self.name or self.was_out):
            strip = self.strip
        else:
            strip = self.strip.unseen() if self.may_be_same(stock, colour) else StripEnd("short")
        return replace(self.renamed(stock), length_mm=length_mm, used_mm=0.0, strip=strip, colour=colour)

    def zeroed(self) -> "Coil":
        """With the strip's end at the cutter now. One that the sensors saw go in tells how far away they are."""
        far_mm, coil = self.strip.from_sensors_mm, self
        if far_mm is not None:  # a figure that is too small would make Trim score air, so a doubtful one is not kept
            coil = replace(self, sensors_to_cutter_mm=far_mm if far_mm > NEAR_MM else None)
        return replace(coil, strip=StripEnd("clean", exact=True, zeroed_at_mm=far_mm))

    def fed(self, mm: float) -> "Coil":
        used_mm = self.used_mm if self.strip.reach_mm is None else self.used_mm + mm
        return replace(self, used_mm=used_mm, strip=self.strip.fed(mm))


def read_coil() -> Coil:
    """The coil on record. A record that cannot be read says nothing, so the operator is asked again."""
    try:
        entry = json.loads(_file().read_bytes())
        if entry["version"] not in (1, VERSION):
            return Coil()
        return Coil(
            name=str(entry["stock"]),
            file=str(entry["file"]),
            thickness_mm=_number(entry["thickness_mm"]),
            height_mm=_number(entry["height_mm"]),
            length_mm=_number_if_any(entry["length_mm"]),
            used_mm=_number(entry["used_mm"]),
            was_out=bool(entry["was_out"]),
            sensors_to_cutter_mm=_number_if_any(entry["sensors_to_cutter_mm"]),
            strip=_strip(entry),
            colour=str(entry.get("colour", "")),
        )
    except (OSError, ValueError, LookupError, TypeError, OverflowError, RecursionError):
        return Coil()


def write_coil(coil: Coil) -> None:
    strip = coil.strip
    entry = {
        "version": VERSION,
        "stock": coil.name,
        "file": coil.file,
        "colour": coil.colour,
        "thickness_mm": coil.thickness_mm,
        "height_mm": coil.height_mm,
        "length_mm": _rounded(coil.length_mm),
        "used_mm": _rounded(coil.used_mm),
        "was_out": coil.was_out,
        "sensors_to_cutter_mm": _rounded(coil.sensors_to_cutter_mm),
        "strip": {
            "state": strip.state,
            "past_mm": _rounded(strip.past_mm),
            "sensed_mm": _rounded(strip.sensed_mm),
            "zeroed_at_mm": _rounded(strip.zeroed_at_mm),
        },
    }
    write_atomically(own_folder("") / FILE, json.dumps(entry) + "\n")


def read_coil_length(text: str, unit: lengths.Unit | None = None) -> float | None:
    """A coil's length in mm; None for no text. A number alone is metres, or feet if the shop's `unit` is inches."""
    typed = text.strip()[:40]
    if not typed:
        return None
    if found := _LENGTH.fullmatch(typed):
        in_feet = found["feet"] or (not found["metres"] and (unit or lengths.unit()) == "in")
        mm = float(found["number"].replace(",", ".")) * (12 * lengths.MM_PER_INCH if in_feet else 1000)
        if 0 < mm <= LONGEST_MM:
            return mm
    message = _('"{text}" is not the length of a coil. Type one such as 50 m or 270 ft, or nothing if it is not known.')
    raise Refusal(message.format(text=typed))


def _strip(entry: dict[str, Any]) -> StripEnd:
    """It is never exact: with no one watching, the strip may have been moved."""
    kept = entry["strip"]
    if kept["state"] not in get_args(State):
        raise ValueError(kept)
    places = _number_if_any(kept["sensed_mm"]), _number_if_any(kept.get("zeroed_at_mm"))
    strip = StripEnd(kept["state"], _number(kept["past_mm"]), False, *places)
    # Version 1 went on believing in a place that the sensors had lost.
    return strip.unseen() if entry["version"] == 1 and entry["was_out"] and strip.sensed_mm is None else strip


def _metal(stock: Stock) -> tuple[float, ...]:
    return stock.density_kg_m3, stock.elastic_modulus_gpa, stock.tensile_strength_mpa


@lru_cache(maxsize=1)  # the console asks ten times a second
def _metal_on(coil: Coil) -> tuple[float, ...] | None:
    return _metal(stock) if (stock := coil.stock()) else None


def _file() -> Path:
    return user_folder() / FILE


def _number(value: Any) -> float:
    if type(value) not in (int, float) or not math.isfinite(value):
        raise ValueError(value)
    return float(value)


def _number_if_any(value: Any) -> float | None:
    return None if value is None else _number(value)


def _rounded(mm: float | None) -> float | None:
    return None if mm is None else round(mm, 3) + 0.0
