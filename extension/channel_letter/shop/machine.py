"""A bending machine."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

CLEAR_DEPTH_MM = -2.0  # the Y at which the cutter is well out of the strip
USUAL_SPAN_MM = 11.4  # what the prototype's published arcs behave like


@dataclass(frozen=True)
class Axis:
    """In mm, or in degrees for the pins; speeds are per second."""

    steps_per_unit: float
    top_speed: float
    acceleration: float
    low: float
    high: float

    def steps(self, position: float) -> int:
        return round(position * self.steps_per_unit)

    def on_step(self, position: float) -> float:
        """The nearest position that the motor can take."""
        return self.steps(position) / self.steps_per_unit


@dataclass(frozen=True)
class Punch:
    """A drain-hole punch on an auxiliary output, with a sensor that confirms its stroke."""

    output: int
    sensor: int
    cutter_to_punch_mm: float  # downstream; the point s is at the punch when X = s + this
    diameter_mm: float
    timeout_s: float
    stroke_s: float  # out and back, for the run time


@dataclass(frozen=True)
class Machine:
    name: str
    feed: Axis  # X
    depth: Axis  # Y
    stroke: Axis  # Z
    pins: Axis  # A
    cutter_to_bender_mm: float
    pin_span_mm: float  # from the slot's mouth to the pin's middle, at first touch
    min_radius_mm: float
    cutter_angle_deg: float
    cutter_diameter_mm: float
    clearance_mm: float  # how far the cutter's axis parks above and below the strip
    cut_speed_mm_s: float
    spindle_max_rpm: float
    spin_up_s: float
    groove_side: Literal["left", "right"]  # looking along the feed, from above
    min_thickness_mm: float
    max_thickness_mm: float
    max_height_mm: float
    max_force_n: float
    # What a formed part can hit, from above: pins at 0, +x along the feed, +y toward the grooved face.
    outline: tuple[complex, ...]
    punch: Punch | None = None
    depth_home_mm: float = -50.0  # the cutter's zero: Y at its home sensor, which the board keeps as $151
    lever_mm: float = 5.0  # of the bending force
    is_span_stated: bool = True  # else the test arcs alone decide it
    pin_orbit_mm: float = 20.5  # the radius on which the pins' middles swing
    pin_diameter_mm: float = 12.0
    description: str = ""
    file: Path | None = None
    fingerprint: str = ""  # of the file's values that shape a program

    @property
    def axes(self) -> dict[str, Axis]:
        return {"X": self.feed, "Y": self.depth, "Z": self.stroke, "A": self.pins}
