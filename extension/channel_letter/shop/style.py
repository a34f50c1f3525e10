"""How one letter is built: its coil and colours, its face, back, holes and lighting."""

from dataclasses import dataclass
from typing import Literal

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import _

Build = Literal["face-lit", "halo", "flat", "none"]
Drains = Literal["none", "back", "return"]


def build_name(build: Build) -> str:
    return {"face-lit": _("Face-lit"), "halo": _("Halo"), "flat": _("Flat"), "none": _("Not made")}[build]


@dataclass(frozen=True)
class Style:
    """Each field is also a key of `--part`, and can be stored on a letter in the drawing."""

    build: Build = "face-lit"
    stock: str | None = None  # a name or a file; None is the default
    thickness_mm: float | None = None  # overrules that stock's
    return_colour: str | None = None  # as #rrggbb, if it is stated
    trim_colour: str | None = None
    backer: bool = False  # cut the keyline or panel behind it as a flat letter
    back_clearance_mm: float = 0.5  # from the return's hidden face, all round
    trim_cap_mm: float = 0.5  # how far the face stands out beyond the side of the return that shows
    drains: Drains | None = None  # None is as the job has them
    drain_diameter_mm: float = 6.35
    mounting: bool = False
    mounting_diameter_mm: float = 3.81
    wire_diameter_mm: float = 9.7
    leds: bool = False
    led_module: str | None = None  # a name or a file; None is the one that suits the strip's height
    halo_face_mm: float = 1.2  # how far a halo letter's metal face stands out; it has no trim cap
    halo_back_mm: float = 2.0  # and the clearance of its clear back
    standoff_mm: float = 38.0  # from that back to the wall
    depth_mm: float | None = None  # of a return made by hand, whose strip is cut to suit; None is the stock's
    flange_mm: float = 0.0  # of the strip's back edge, turned in for the back to lie on; 0 for none
    raceway: bool = False
    raceway_height_mm: float | None = None  # None is the usual one for the letters' height

    @property
    def face_outside_mm(self) -> float:
        return self.halo_face_mm if self.build == "halo" else self.trim_cap_mm

    @property
    def back_inside_mm(self) -> float:
        return self.halo_back_mm if self.build == "halo" else self.back_clearance_mm

    @property
    def has_holes(self) -> bool:
        """Whether its back is drilled for mounting and for the wire. Studs and a raceway cannot do without."""
        return self.mounting or self.raceway or self.build == "halo"

    def __post_init__(self) -> None:
        for value, low, high, message in [
            (self.back_clearance_mm, -10, 25, _("The back's clearance is {value}. Give one from {low} to {high}.")),
            (self.trim_cap_mm, -25, 25, _("The trim-cap allowance is {value}. Give one from {low} to {high}.")),
            (self.drain_diameter_mm, 1, 25, _("The drain holes' diameter is {value}. Give one from {low} to {high}.")),
            (
                self.mounting_diameter_mm,
                1,
                25,
                _("The mounting holes' diameter is {value}. Give one from {low} to {high}."),
            ),
            (self.wire_diameter_mm, 1, 25, _("The wire hole's diameter is {value}. Give one from {low} to {high}.")),
            (self.halo_face_mm, -25, 25, _("A halo face's allowance is {value}. Give one from {low} to {high}.")),
            (self.halo_back_mm, -10, 25, _("The back's clearance is {value}. Give one from {low} to {high}.")),
            (self.thickness_mm, 0.1, 5, _("The thickness is {value}. Give one from {low} to {high}.")),
            (self.depth_mm, 10, 900, _("The depth is {value}. Give one from {low} to {high}.")),
            (self.flange_mm or None, 5, 50, _("The flange is {value}. Give one from {low} to {high}, or 0 for none.")),
            (self.standoff_mm, 5, 150, _("The stand-off is {value}. Give one from {low} to {high}.")),
            (self.raceway_height_mm, 40, 1000, _("The raceway's height is {value}. Give one from {low} to {high}.")),
        ]:
            if value is not None and not low <= value <= high:
                raise Refusal(
                    message.format(value=lengths.length(value), low=lengths.number(low), high=lengths.length(high))
                )
