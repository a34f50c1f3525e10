"""Folding a notch: how far the finger swings for a fold on a leg of any shape, and which folds it can make."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....geometry.edges import Points
from ....geometry.loops import Flags
from ...plan import Arc, Notch
from ...rolling.cells import turned
from ...rolling.law import Floats
from .contact import Shape, Sizes
from .fold_law import FoldLaw

CLEAR_MM = 1.0  # between the strip and a finger that rises, or waits
_LEAST_LEVER = 0.8  # of that on a straight leg: on a shorter one, a notch a little out of place spoils the fold
_HOOK_MM = 2.0
_END_MM = 1.5  # of the leg, beyond where the finger bears
_MOST_MOMENT = 0.35  # of the hinge's, at another groove in the leg: a folded hinge has hardened to 2.5 times its yield
_PLAIN_TURN = 1.0  # radians in a leg that is sure to be fit to push on
_NEARER = 1 / 6  # assumed, of a wide groove's width
_STAGES = np.linspace(0, 1, 5)


class Swings(NamedTuple):
    """For each of some folds. The finger's angles are mirrored, as in contact.py."""

    touch_deg: Floats
    rise_deg: Floats
    finger_deg: Floats
    is_borne: Flags  # the finger has a leg to push on, all the way
    is_sound: Flags  # it has that with room to spare, bends nothing else, and stays within its travel


@dataclass(frozen=True, eq=False)
class FingerFolding:
    """One coil at one finger."""

    sizes: Sizes
    laws: dict[int, FoldLaw]  # by way
    travels_deg: tuple[float, float]
    hinge_mm: float  # of a groove of one stroke
    springback_deg: float

    @property
    def sweep_mm(self) -> float:
        sizes = self.sizes
        return sizes.orbit_mm + sizes.reach_mm + abs(sizes.pivot_mm + sizes.nose_mm)

    @property
    def leg_mm(self) -> float:
        return self.sizes.leg_mm

    def offsets_deg(self, ways: Floats) -> Floats:
        return np.where(ways > 0, self.laws[1].offset_deg, self.laws[-1].offset_deg)

    def clear_deg(self, legs: Points, ways: Floats) -> Floats:
        """Where the finger may rise or wait, with those legs out of the mouth. That is always on its own side of 0."""
        nearest = np.minimum(self.sizes.touch(legs, CLEAR_MM)[0], self.sizes.straight_deg(CLEAR_MM))
        return np.asarray(nearest + self.offsets_deg(ways))

    def within_travel(self, finger_deg: Floats, ways: Floats) -> Flags:
        low, high = self.travels_deg
        return np.asarray((low + 0.01 < finger_deg * ways) & (finger_deg * ways < high - 0.01))

    def loaded_deg(self, folds_deg: Floats) -> Floats:
        toward, away = (self.laws[way].loaded_deg(np.abs(folds_deg)) for way in (1, -1))
        return np.where(folds_deg > 0, toward, away)

    def swings(self, shape: Shape, at_mm: Floats, folds_deg: Floats, widths_mm: Floats, grooves_mm: Floats) -> Swings:
        """`widths_mm` are from each groove's first stroke to its last. `grooves_mm` are all the piece's, in order."""
        # A wide groove bends most on the side of the mouth, where the moment is greatest.
        sizes, ways, nearer = self.sizes, np.sign(folds_deg), _NEARER * widths_mm
        hinges = self.hinge_mm + widths_mm - 2 * nearer
        roots = at_mm - np.maximum(hinges / 2 - nearer, 0.16)  # short of the fold itself, if the shape has that too
        legs = shape.legs(roots, ways, sizes)
        points = sizes.swung(legs[:, None], hinges[:, None], self.loaded_deg(folds_deg)[:, None] * _STAGES)
        points -= nearer[:, None, None]
        fingers, bearings = sizes.touch(points)

        # The finger pushes from its middle through the point that it bears on.
        borne = np.take_along_axis(points, bearings[..., None], axis=-1)
        push = borne - sizes.middle(fingers)[..., None]
        levers = ((borne - points).conj() * push).imag / sizes.reach_mm
        places = roots[:, None] - sizes.along_mm
        has_groove = np.diff(grooves_mm.searchsorted(places), prepend=grooves_mm.searchsorted(roots)[:, None]) != 0
        is_loaded = has_groove[:, None] & (np.arange(places.shape[1]) <= bearings[..., None])
        lever, spare_mm = levers[..., 0], roots[:, None] - sizes.along_mm[bearings]
        least_mm = _LEAST_LEVER * (sizes.span_mm - sizes.nose_mm)
        is_borne = (lever > least_mm / 2) & (spare_mm > 0)
        is_sound = (lever > least_mm) & (spare_mm > _END_MM)
        is_sound &= np.abs(levers * is_loaded).max(axis=-1) < _MOST_MOMENT * lever

        touch, finger = fingers[:, [0, -1]].T + self.offsets_deg(ways)
        rise = self.clear_deg(points[:, 0], ways)
        if (turns_back := (np.diff(legs.real) < 0).any(axis=1)).any():  # it must not even come near a hook
            nearest = sizes.touch(points[turns_back], _HOOK_MM)[1]
            is_sound[turns_back] &= sizes.along_mm[nearest] < sizes.along_mm[bearings[turns_back]] + sizes.reach_mm
        is_within = self.within_travel(np.array([rise, finger]), ways).all(axis=0)
        return Swings(
            touch, rise, finger, np.asarray(is_borne.all(axis=1)), np.asarray(is_sound.all(axis=1) & is_within)
        )

    def most_deg(self, arcs: Sequence[Arc], notches: Sequence[Notch], wanted_deg: Floats) -> NDArray[np.float64]:
        at = np.array([notch.at_mm for notch in notches])
        most = wanted_deg.clip(-self.laws[-1].most_deg, self.laws[1].most_deg)
        places = np.array([0.0, *(end for arc in arcs for end in (arc.from_mm, arc.to_mm))])
        shape = Shape(places, turned(arcs, places))
        turns = np.append(0.0, np.abs(np.diff(shape.turned)).cumsum())
        in_leg = np.interp(at, places, turns) - np.interp(at - self.leg_mm, places, turns)
        doubtful = np.flatnonzero((most != 0) & ((np.diff(at, prepend=0.0) < self.leg_mm) | (in_leg > _PLAIN_TURN)))
        if len(doubtful):
            shape = shape.folded((notch.at_mm, notch.machine_deg) for notch in notches)
            most[doubtful] *= self.swings(shape, at[doubtful], most[doubtful], np.zeros(len(doubtful)), at).is_sound
        return most.astype(float)
