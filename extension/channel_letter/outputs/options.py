"""Which files a job gives besides its G-code, and how they are made."""

from dataclasses import dataclass
from typing import Literal

from ..base import lengths
from ..shop.style import Style


@dataclass(frozen=True)
class Extras(Style):
    faces: bool = False
    backs: bool = False
    job_sheet: bool = False
    csv: bool = False
    templates: bool = False
    paper: str | None = None  # a size's name, or a roll's width; None is A4, or Letter with inches
    cut_format: Literal["dxf", "svg", "both"] = "both"
    mirror: Literal["none", "faces", "backs", "both"] = "none"
    output_units: lengths.Unit | None = None  # of the papers, the CSV and the DXF; None is the shop's
    decimal_comma: bool = False  # on the papers and in the CSV, whose columns are then parted by semicolons
    rates: str | None = None  # a file; None is the one in the user's folder

    @property
    def units(self) -> lengths.Unit:
        return self.output_units or lengths.unit()
