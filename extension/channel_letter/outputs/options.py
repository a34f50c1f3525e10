"""Which files a job gives besides its G-code, and how they are made."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Literal

from ..base import lengths
from ..shop.sheet import Sheet, read_sheet

if TYPE_CHECKING:
    from ..job import Need

# These say only which files are written, or how a paper looks. Any other field counts in the job's mark.
_NOT_IN_CUT_FILES = {"faces", "backs", "job_sheet", "csv", "templates", "paper", "cut_format", "decimal_comma", "rates"}
_NOT_IN_CUT_FILES |= {"returns", "tapes", "outlines", "dxf_r12", "sheet"}  # a sheet counts by the pieces that it splits
_NOT_IN_CUT_FILES |= {"proof", "proof_wall"}


@dataclass(frozen=True)
class Extras:
    faces: bool = False
    backs: bool = False
    job_sheet: bool = False
    csv: bool = False
    templates: bool = False
    proof: bool = False
    proof_wall: str | None = None  # its colour, as #rrggbb; None is as in the drawing
    returns: bool = False
    tapes: bool = False
    outlines: bool = False
    sheet: str | None = None  # the size of those that the returns are cut from, as typed
    dxf_r12: bool = False
    paper: str | None = None  # a size's name, or a roll's width; None is A4, or Letter with inches
    cut_format: Literal["dxf", "svg", "both"] = "both"
    mirror: Literal["none", "faces", "backs", "both"] = "none"
    output_units: lengths.Unit | None = None  # of the papers, the CSV and the DXF; None is the shop's
    decimal_comma: bool = False  # on the papers and in the CSV, whose columns are then parted by semicolons
    rates: str | None = None  # a file; None is the one in the user's folder

    @property
    def units(self) -> lengths.Unit:
        return self.output_units or lengths.unit()

    @property
    def returns_sheet(self) -> Sheet | None:
        return read_sheet(self.sheet) if self.sheet and self.returns else None

    @property
    def is_quoted(self) -> bool:
        """Whether a paper shows money."""
        return self.job_sheet or self.csv or self.proof

    @property
    def faces_need(self) -> Need:
        return "cut" if self.faces else "no"

    @property
    def backs_need(self) -> Need:
        return "cut" if self.backs else "measured" if self.templates else "no"

    @property
    def cut_options(self) -> tuple[object, ...]:
        return tuple(value for name, value in asdict(self).items() if name not in _NOT_IN_CUT_FILES)
