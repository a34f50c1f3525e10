"""Lengths, times and the expected fit, written as a shop reads them."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from ..base.lengths import MM_PER_INCH, Unit

MM_PER_UNIT = {"mm": 1.0, "in": MM_PER_INCH}


@dataclass(frozen=True)
class Measures:
    units: Unit = "mm"
    decimal_comma: bool = False

    def number(self, value: float, places: int) -> str:
        text = f"{round(value, places) + 0.0:.{places}f}"  # adding zero turns -0.0 into 0.0
        return text.replace(".", ",") if self.decimal_comma else text

    def length(self, mm: float, extra_places: int = 0) -> str:
        return self.number(mm / MM_PER_UNIT[self.units], (1 if self.units == "mm" else 3) + extra_places)

    def with_unit(self, mm: float) -> str:
        return f"{self.length(mm)}\xa0{self.units}"

    def fine(self, mm: float) -> str:
        """A thickness or a depth."""
        return f"{self.length(mm, self.units == 'mm')}\xa0{self.units}"

    def rough(self, mm: float) -> str:
        """To the millimetre, or to an eighth of an inch."""
        return f"{mm:.0f}\xa0mm" if self.units == "mm" else on_a_tape(mm, 8)

    def size(self, width_mm: float, height_mm: float) -> str:
        return self.rough(width_mm).removesuffix("\xa0mm") + f"\xa0×\xa0{self.rough(height_mm)}"

    def to_cut(self, mm: float) -> str:
        """As finely as a tape shows it."""
        return self.with_unit(mm) if self.units == "mm" else on_a_tape(mm)

    def money(self, amount: Decimal, currency: str = "") -> str:
        return f"{self.number(float(amount), 2)}\xa0{currency}".strip()

    @property
    def coil_unit(self) -> tuple[str, float]:
        """What strip is bought by, and how many mm that is."""
        return ("m", 1000.0) if self.units == "mm" else ("ft", 304.8)

    def coil(self, mm: float) -> str:
        """Rounded up, since a coil that is nearly long enough is too short."""
        unit, unit_mm = self.coil_unit
        return f"{self.number(math.ceil(round(mm / unit_mm * 100, 3)) / 100, 2)}\xa0{unit}"

    @property
    def area_unit(self) -> tuple[str, float]:
        """What sheet is bought by, and how many square metres that is."""
        unit, unit_mm = self.coil_unit
        return f"{unit}²", (unit_mm / 1000) ** 2

    def area(self, m2: float) -> str:
        unit, unit_m2 = self.area_unit
        return f"{self.number(m2 / unit_m2, 3 if self.units == 'mm' else 2)}\xa0{unit}"

    def weight(self, kg: float) -> str:
        return f"{self.number(kg, 2)}\xa0kg" if self.units == "mm" else f"{self.number(kg / 0.45359237, 2)}\xa0lb"


def on_a_tape(mm: float, parts: int = 32) -> str:
    """Inches, to the nearest of so many parts of one."""
    whole, part = divmod(Fraction(round(mm / MM_PER_INCH * parts), parts), 1)
    return ("\xa0".join(str(term) for term in (whole, part) if term) or "0") + "″"


def clock(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def fit_shown(fit_mm: float, units: Unit) -> str:
    """An estimate, so rounded up to one digit, or two if the first is a 1; never finer than 0.1 mm or 0.01 in."""
    value, finest = (fit_mm, 1) if units == "mm" else (fit_mm / MM_PER_INCH, 2)
    places = min(-math.floor(math.log10(max(value, 1e-3) / 2)), finest)
    return f"{max(math.ceil(round(value * 10**places, 6)), 1) / 10**places:.{max(places, 0)}f}"
