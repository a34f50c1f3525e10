"""Using the simulated light to even out a layout. A change is kept only if the face is the more even for it."""

import numpy as np

from ...geometry.edges import Points
from ..ground import nearest
from .light import Cavity, Light
from .placing import Bed, add_near

_DIM = 0.55  # of the face's median: a patch any dimmer asks for a module
_MOST_ADDED = 4
_GAINS = (4.0, 2.0)
_LONGEST_STEP = 0.1  # of the pitch
_WORTH_IT = 0.96


def even_out(bed: Bed, cavity: Cavity, probes: Points, within_mm: float) -> Light:
    """No probe that is within reach of a module is left out of reach, and no row's wire is overstretched."""
    light = _brightened(bed, cavity, cavity.light(bed.centres))
    for gain in _GAINS:
        before = bed.centres.copy()
        _slide(bed, gain * light.pulls, probes, within_mm)
        if np.array_equal(before, bed.centres):
            break
        trial = cavity.light(bed.centres)
        if trial.unevenness < _WORTH_IT * light.unevenness:
            light = trial
        else:
            bed.centres = before
    return light


def _brightened(bed: Bed, cavity: Cavity, light: Light) -> Light:
    untried = np.ones(len(cavity.points), bool)
    for _module in range(_MOST_ADDED):
        dim = np.flatnonzero(untried & (light.lux < _DIM * np.median(light.lux)))
        dim = dim[nearest(cavity.points[dim], bed.centres) > 0.5 * bed.along_mm]
        if not len(dim):
            break
        place = complex(cavity.points[dim[light.lux[dim].argmin()]])
        untried &= np.abs(cavity.points - place) > 0.5 * bed.along_mm
        if add_near(bed, place, place, 0.4 * bed.along_mm):
            trial = cavity.light(bed.centres)
            if trial.unevenness < _WORTH_IT * light.unevenness:
                light = trial
            else:
                bed.centres, bed.headings = bed.centres[:-1], bed.headings[:-1]
    return light


def _slide(bed: Bed, pulls: Points, probes: Points, within_mm: float) -> None:
    """Each module along its own length, so that rows stay rows."""
    longest_mm = _LONGEST_STEP * bed.along_mm
    shifts = np.clip((pulls * bed.headings.conj()).real, -longest_mm, longest_mm)
    targets = bed.centres + shifts * bed.headings
    # On a curve, a straight step leaves the middle of the stroke.
    before, after = bed.ground.clearance(bed.centres), bed.ground.clearance(targets)
    keeps_its_line = (after > 0.85 * before) & bed.ground.sees(bed.centres, targets)
    for index in np.flatnonzero((np.abs(shifts) > 1) & keeps_its_line & bed.fits(targets, bed.headings)).tolist():
        here, there = bed.centres[index], targets[index]
        others = np.delete(bed.centres, index)
        others = others[np.abs(others - here) < 2 * bed.along_mm]
        in_its_row = np.abs(others - here) <= min(bed.module.reach_mm, 1.05 * bed.along_mm)
        if (np.abs(others[in_its_row] - there) > bed.module.reach_mm).any():
            continue
        if np.abs(others - there).min(initial=np.inf) < np.abs(others - here).min(initial=0.55 * bed.along_mm):
            continue
        own = probes[np.abs(probes - here) <= within_mm]
        left = own[np.abs(own - there) > within_mm]
        if (nearest(left, others) <= within_mm).all() and bed.is_free(there[None], bed.headings[index, None], index)[0]:
            bed.centres[index] = there
