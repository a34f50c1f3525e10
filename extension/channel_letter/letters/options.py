"""The user's choices on faces, backs, holes and lighting."""

from dataclasses import dataclass

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import _


@dataclass(frozen=True)
class PartChoices:
    back_clearance_mm: float = 0.5  # from the wall's hidden face, all round
    trim_cap_mm: float = 0.5  # how far the face stands out beyond the side of the wall that shows
    drain_diameter_mm: float = 6.35
    mounting: bool = False
    mounting_diameter_mm: float = 3.81
    wire_diameter_mm: float = 9.7
    leds: bool = False
    led_module: str | None = None  # a name or a file; None is the one that suits the strip's height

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
        ]:
            if not low <= value <= high:
                raise Refusal(
                    message.format(value=lengths.length(value), low=lengths.number(low), high=lengths.length(high))
                )
