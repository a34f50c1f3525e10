"""Where the finger meets a strip that has been rolled and folded.

The nose's mouth is at 0, and the strip leaves along +x. Everything is mirrored so that the finger comes from -y: an
angle here, times the way in which it curls the strip, is the bend axis's.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ....geometry.edges import Points
from ....geometry.loops import Integers
from ...rolling.law import Floats

LEG_ORBITS = 3  # of strip beyond the mouth, that may curl or fold within the finger's reach
_LEG_POINTS = 120
_FOLD_MM = 0.3


class Sizes(NamedTuple):
    """The head with a strip in it, in mm."""

    orbit_mm: float
    pivot_mm: float  # the finger's axis stands this far behind the mouth
    reach_mm: float  # from the finger's middle to the strip's
    nose_mm: float  # from the mouth to the nose's tip, where a notch is folded

    @classmethod
    def of(cls, orbit_mm: float, span_mm: float, reach_mm: float, nose_mm: float) -> "Sizes":
        return cls(orbit_mm, math.sqrt(orbit_mm**2 - reach_mm**2) - span_mm, reach_mm, nose_mm)

    def shifted(self, further_mm: float) -> "Sizes":
        """With the mouth that much further from the axis."""
        return self._replace(pivot_mm=self.pivot_mm + further_mm)

    @property
    def span_mm(self) -> float:
        return math.sqrt(self.orbit_mm**2 - self.reach_mm**2) - self.pivot_mm

    @property
    def leg_mm(self) -> float:
        return LEG_ORBITS * self.orbit_mm

    @property
    def along_mm(self) -> Floats:
        """From a leg's root to each of its points."""
        return np.linspace(0, self.leg_mm, _LEG_POINTS + 1)

    def straight_deg(self, clear_mm: float = 0.0) -> float:
        """Where the finger is that far from a straight strip."""
        return -math.degrees(math.asin(min((self.reach_mm + clear_mm) / self.orbit_mm, 1.0)))

    def middle(self, finger_deg: Floats) -> Points:
        return np.asarray(self.orbit_mm * np.exp(1j * np.radians(finger_deg)) - self.pivot_mm)

    def touch(self, points: Points, clear_mm: float = 0.0) -> tuple[Floats, Integers]:
        """For each row of points, the angle at which the finger first comes that near to one, and which that is."""
        from_axis = points + self.pivot_mm
        radii = np.abs(from_axis) + 1e-9
        cosines = (self.orbit_mm**2 + radii**2 - (self.reach_mm + clear_mm) ** 2) / (2 * self.orbit_mm * radii)
        angles, within = np.full(radii.shape, np.pi), cosines < 1
        angles[within] = np.angle(from_axis[within]) - np.arccos(cosines[within].clip(-1))
        return np.degrees(angles.min(axis=-1)), angles.argmin(axis=-1)

    def swung(self, legs: Points, hinges_mm: Floats, loaded_deg: Floats) -> Points:
        """The legs, each bent by its angle over a hinge of its length, whose middle is at the nose's tip."""
        turns = np.radians(loaded_deg)
        roots = self.nose_mm - hinges_mm / 2 + hinges_mm * np.sinc(turns / math.tau) * np.exp(0.5j * turns)
        return np.asarray(roots[..., None] + legs * np.exp(1j * turns)[..., None])


class Shape(NamedTuple):
    """A piece's turn in radians, from its leading end to each of some rising places."""

    places_mm: Floats
    turned: Floats

    @classmethod
    def of_cells(cls, curvatures: Floats, cell_mm: float) -> "Shape":
        return cls(np.arange(len(curvatures) + 1) * cell_mm, np.append(0.0, curvatures.cumsum() * cell_mm))

    def folded(self, folds: Iterable[tuple[float, float]]) -> "Shape":
        """With those folds made: places and degrees, in order."""
        rows = [((at - _FOLD_MM / 2, 0.0), (at + _FOLD_MM / 2, math.radians(deg))) for at, deg in folds if deg]
        if not rows:
            return self
        ends, turns = np.array(rows).reshape(-1, 2).T
        places = np.sort(np.concatenate((self.places_mm, ends)))
        return Shape(places, self.at(places) + np.interp(places, ends, turns.cumsum()))

    def at(self, places_mm: Floats) -> Floats:
        return np.asarray(np.interp(places_mm, self.places_mm, self.turned))

    def legs(self, roots_mm: Floats, ways: Floats, sizes: Sizes) -> Points:
        """For each root, the strip that is ahead of it, setting off from 0 along +x."""
        step = sizes.leg_mm / _LEG_POINTS
        middles = roots_mm[:, None] - sizes.along_mm[1:] + step / 2
        headings = (self.at(roots_mm)[:, None] - self.at(middles)) * ways[:, None]
        steps = np.exp(1j * headings) * (middles + step / 2).clip(0, step)
        return np.asarray(np.hstack((np.zeros((len(steps), 1)), steps.cumsum(axis=1))))

    def traced(self) -> Points:
        """Its places. One of them is at the mouth once they are counted from it, and turned by its `turned`."""
        headings = (self.turned[1:] + self.turned[:-1]) / 2
        return np.append(0j, -(np.diff(self.places_mm) * np.exp(-1j * headings)).cumsum())


STRAIGHT = Shape(np.zeros(1), np.zeros(1))
