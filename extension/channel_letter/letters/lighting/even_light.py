"""Evening out the light on a face. A change to the layout is kept only if the simulation shows a gain."""

import numpy as np

from ...geometry.edges import Points
from ..nearby import Nearby, nearest
from .brightness import BRIGHT, DIM
from .light import Cavity, Light
from .placing import Placement, add_near

_DIM = 0.55  # of the face's median: a patch any dimmer asks for a module; in a dim letter, any below the median does
_EVEN = 0.17  # a dim letter takes another module if its unevenness stays under this
_MOST_ADDED = 4
_GAINS = (4.0, 2.0)
_LONGEST_STEP = 0.1  # of the pitch
_WORTH_IT = 0.96  # a change must bring the unevenness under this share of what it was


def even_out(
    placed: Placement, cavity: Cavity, light: Light, probes: Points, within_mm: float, aim_lux: float
) -> Light:
    """Adds modules in dim patches, then slides them. No probe in reach is left out of it, and no wire overstretched."""
    light = _brightened(placed, cavity, light, aim_lux)
    filed = Nearby(probes, 2 * within_mm)
    for gain in _GAINS:
        before = placed.centres.copy()
        _slide(placed, gain * light.pulls, probes, filed, within_mm)
        if np.array_equal(before, placed.centres):
            break
        trial = cavity.light(placed.centres)
        if trial.unevenness < _WORTH_IT * light.unevenness:
            light = trial
        else:
            placed.centres = before
        placed.refile()
    return light


def _brightened(placed: Placement, cavity: Cavity, light: Light, aim_lux: float) -> Light:
    untried = np.ones(len(cavity.points), bool)
    for _module in range(_MOST_ADDED):
        is_dim = light.share_of(aim_lux) < DIM
        dim = np.flatnonzero(untried & (light.lux < (1.0 if is_dim else _DIM) * np.median(light.lux)))
        dim = dim[np.isinf(nearest(cavity.points[dim], placed.centres, 0.5 * placed.along_mm))]
        if not len(dim) or light.share_of(aim_lux) * (1 + 1 / len(placed.centres)) > BRIGHT:
            break
        place = complex(cavity.points[dim[light.lux[dim].argmin()]])
        untried &= np.abs(cavity.points - place) > 0.5 * placed.along_mm
        if add_near(placed, place, place, max(0.4 * placed.along_mm, placed.module.length_mm)):
            trial = cavity.light(placed.centres)
            if trial.unevenness < max(_WORTH_IT * light.unevenness, _EVEN * is_dim):
                light = trial
            else:
                placed.remove(len(placed.centres) - 1)
    return light


def _slide(placed: Placement, pulls: Points, probes: Points, filed: Nearby, within_mm: float) -> None:
    """Slides each module toward the dim side, along its own length so that rows stay rows."""
    longest_mm = _LONGEST_STEP * placed.along_mm
    shifts = np.clip((pulls * placed.headings.conj()).real, -longest_mm, longest_mm)
    targets = placed.centres + shifts * placed.headings
    # On a curve, a straight step leaves the middle of the stroke.
    before, after = placed.shape.clearance(placed.centres), placed.shape.clearance(targets)
    keeps_its_line = (after > 0.85 * before) & placed.shape.has_clear_line(placed.centres, targets)
    for index in np.flatnonzero((np.abs(shifts) > 1) & keeps_its_line & placed.fits(targets, placed.headings)).tolist():
        here, there = placed.centres[index], targets[index]
        near = placed.filed.around(here, 2 * placed.along_mm + longest_mm)
        others = placed.centres[near[near != index]]
        others = others[np.abs(others - here) < 2 * placed.along_mm]
        in_its_row = np.abs(others - here) <= min(placed.module.reach_mm, 1.6 * placed.along_mm)
        hops = np.abs(others[in_its_row] - there)
        if ((hops > placed.step_mm) & (hops > np.abs(others[in_its_row] - here))).any():
            continue
        if np.abs(others - there).min(initial=np.inf) < np.abs(others - here).min(initial=0.55 * placed.along_mm):
            continue
        own = probes[filed.around(here, within_mm)]
        own = own[np.abs(own - here) <= within_mm]
        left = own[np.abs(own - there) > within_mm]
        if (
            np.isfinite(nearest(left, others, within_mm)).all()
            and placed.is_free(there[None], placed.headings[index, None], index)[0]
        ):
            placed.centres[index] = there
