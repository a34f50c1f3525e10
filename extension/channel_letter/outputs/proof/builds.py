"""The ways in which a sign's letters are built, as its customer would tell them apart."""

from typing import NamedTuple

from ...base.language import _
from ...letters.letter import Letter
from ...letters.sign import Sign
from ...shop.stock import Stock
from ...shop.style import Build

FLAT_MM = 6.0  # a flat letter's thickness is not known, so it is drawn as this and never stated


class Makeup(NamedTuple):
    build: Build
    is_backer: bool
    metal: str
    thickness_mm: float
    depth_mm: float
    flange_mm: float
    standoff_mm: float
    raceway: complex  # its depth and height, or 0
    return_colour: str | None
    trim_colour: str | None
    drains: str
    is_lit: bool

    @property
    def back_mm(self) -> float:
        """From the wall."""
        return self.raceway.real + self.standoff_mm

    @property
    def face_mm(self) -> float:
        return self.back_mm + self.depth_mm

    @property
    def title(self) -> str:
        names = {"face-lit": _("Face-lit letters"), "halo": _("Halo letters"), "flat": _("Flat letters")}
        name = _("Backer") if self.is_backer else names[self.build]
        return _("{letters} on a raceway").format(letters=name) if self.raceway else name


def makeups_of(sign: Sign) -> dict[Makeup, list[Letter]]:
    """A dot that stands clear of its line's raceway is carried by its letter, so it counts with that."""
    in_lines = {number: line for line in sign.lines for number in line.letters}
    raceways = {in_lines[one.letters[0]]: complex(one.depth_mm, (one.high - one.low).imag) for one in sign.raceways}
    lit = sign.lighting.letters if sign.lighting else {}
    lit_styles = {letter.style for letter in sign.letters if letter.number in lit}
    found: dict[Makeup, list[Letter]] = {}
    for letter in sign.made:
        style, batch, line = letter.style, letter.batch, in_lines.get(letter.number)
        raceway = raceways.get(line, 0j) if line and batch and style.raceway else 0j
        makeup = Makeup(
            style.build,
            line is None,
            _metal(batch.stock) if batch else "",
            batch.stock.thickness_mm if batch else 0.0,
            letter.depth_mm or FLAT_MM,
            style.flange_mm if batch else 0.0,
            style.standoff_mm if style.build == "halo" else 0.0,
            complex(raceway.real, round(raceway.imag, 1)),
            batch.colour if batch else None,
            style.trim_colour if style.build == "face-lit" else None,
            letter.drains,
            style in lit_styles,
        )
        found.setdefault(makeup, []).append(letter)
    return found


def _metal(stock: Stock) -> str:
    """A profile's name and description are the shop's own notes, so only the kind of metal is taken from them."""
    said = f"{stock.name} {stock.description}".casefold()
    if 2500 < stock.density_kg_m3 < 2900:
        return _("Aluminium")
    if "stainless" in said or "inox" in said:
        return _("Stainless steel")
    if "galvani" in said:
        return _("Galvanised steel")
    return _("Steel") if 7600 < stock.density_kg_m3 < 8100 else _("Metal")
