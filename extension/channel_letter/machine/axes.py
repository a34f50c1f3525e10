"""A machine's axes, named by their jobs. Lengths are in mm, angles in degrees, and speeds per second."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from ..shop.schema import Number, Text

AxisJob = Literal["feed", "depth", "stroke", "bend"]
Target = Mapping[AxisJob, float]  # where some of the axes are to go

# What our firmware needs, and what an axis has unless its profile says otherwise.
LETTERS: Mapping[AxisJob, str] = {"feed": "X", "depth": "Y", "stroke": "Z", "bend": "A"}
BOARD_LETTERS = "XYZA"  # the order in which a board reports its axes and numbers their settings
SPEED = Number(0.1, 16_000)


class Position(NamedTuple):
    """An axis that the machine lacks stays at 0."""

    feed: float = 0.0  # 0: the strip's leading end is at the cutter
    depth: float = 0.0  # 0: the cutter's tip touches the strip; positive is into it
    stroke: float = 0.0  # 0: the strip's lower edge
    bend: float = 0.0  # 0: straight; positive curls the strip toward the grooved face


@dataclass(frozen=True)
class Axis:
    job: AxisJob
    letter: str
    steps_per_unit: float
    top_speed: float
    acceleration: float
    low: float
    high: float
    home: float = 0.0  # its position at its home sensor

    @property
    def is_angle(self) -> bool:
        return self.job == "bend"

    @property
    def section(self) -> str:
        """Of the profile."""
        return "pins" if self.job == "bend" else self.job

    @property
    def index(self) -> int:
        """Its place in a board's reports and settings."""
        return BOARD_LETTERS.index(self.letter)

    def steps(self, position: float) -> int:
        return round(position * self.steps_per_unit)

    def on_step(self, position: float) -> float:
        """The nearest position that the motor can take."""
        return round(position * self.steps_per_unit) / self.steps_per_unit


def motor_keys(unit: Literal["mm", "deg"]) -> dict[str, Number | Text]:
    """The keys that every axis has in a profile."""
    return {
        "axis": Text(tuple(BOARD_LETTERS.lower()), default=None),
        f"steps_per_{unit}": Number(1, 50_000),
        f"top_speed_{unit}_s": SPEED,
        f"acceleration_{unit}_s2": Number(0.1, 100_000),
    }


def read_axis(job: AxisJob, section: Mapping[str, Any], home: float = 0.0) -> Axis:
    """`home` is where its sensor usually stands, for a section that does not say."""
    unit: Literal["mm", "deg"] = "deg" if job == "bend" else "mm"
    travel = section.get(f"low_{unit}", -math.inf), section.get(f"high_{unit}", math.inf)
    letter, steps, speed, acceleration = (section[key] for key in motor_keys(unit))
    stated = section.get(f"home_{unit}")
    letter = (letter or LETTERS[job]).upper()
    return Axis(job, letter, steps, speed, acceleration, *travel, home if stated is None else stated)
