"""Letters alike in brightness. Each aims at what its style and its stroke give, since it knows no other letter."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import median

import numpy as np

from ...base.errors import Cost
from ...base.language import _
from ...geometry.edges import Points
from ..letter import Letter
from ..nearby import nearest
from ..problems import Problem, problem
from .light import Cavity, Light
from .model import LitLetter
from .placing import Placement

ALIKE = 0.2  # of the usual brightness of a style's letters
DIM, _BRIGHT = 0.9, 1.15  # of its aim: a letter beyond these gets more modules, or fewer
_ENDS = 1.1  # a letter has more modules than an endless stroke, for its ends and junctions
_CORNERS = 0.9  # and more wall round its area
_MOST_REMOVED = 3
_MOST_TRIED = 4
_LESS_EVEN = 1.35  # a letter may become so much less even, to be as bright as the rest


def aim_lux(cavity: Cavity, grid_mm: tuple[float, float]) -> float:
    """That of one row down a stroke of the letter's width, or of a wide face on the maker's grid if that is more."""
    along_mm, across_mm = grid_mm
    radii = cavity.shape.middles.radii
    wide = radii[radii > cavity.module.width_mm / 2]
    width_mm = 2 * float(np.average(wide, weights=wide)) if len(wide) else cavity.module.width_mm
    row, face = cavity.endless_lux(_CORNERS * width_mm, along_mm, 2), cavity.endless_lux(across_mm, along_mm, 0)
    return _ENDS * max(row, face)


def thinned(placed: Placement, cavity: Cavity, light: Light, probes: Points, within_mm: float, aim: float) -> Light:
    """Takes modules from the brightest places of a letter that is too bright, where none is missed."""
    most_uneven = _LESS_EVEN * light.unevenness
    for _module in range(_MOST_REMOVED):
        count = len(placed.centres)
        if light.usual_lux < _BRIGHT * aim or not 1 < count < 40 or light.usual_lux * (1 - 1 / count) < DIM * aim:
            break
        lux = light.lux[np.abs(placed.centres[:, None] - cavity.points).argmin(axis=1)]
        spare = [index for index in np.argsort(-lux).tolist() if _is_spare(placed, index, probes, within_mm)]
        trials = {index: cavity.light(np.delete(placed.centres, index)) for index in spare[:_MOST_TRIED]}
        best = min(trials, key=lambda index: trials[index].unevenness, default=None)
        if best is None or trials[best].unevenness > most_uneven:
            break
        placed.remove(best)
        light = trials[best]
    return light


def _is_spare(placed: Placement, index: int, probes: Points, within_mm: float) -> bool:
    """Whether the others light all that it does, and those that its wire reaches can reach each other."""
    here, others = placed.centres[index], np.delete(placed.centres, index)
    near = others[np.abs(others - here) <= placed.module.reach_mm]
    linked = np.abs(near - near[:, None]) <= placed.module.reach_mm
    own = probes[np.abs(probes - here) <= within_mm]
    return bool(np.linalg.matrix_power(linked, len(near)).all() and np.isfinite(nearest(own, others, within_mm)).all())


def unlike_the_rest(letters: Sequence[Letter], lit: Mapping[int, LitLetter]) -> Iterator[tuple[Letter, Problem]]:
    styles: dict[object, list[Letter]] = {}
    for letter in letters:
        if letter.number in lit and letter.batch:
            styles.setdefault((letter.style, letter.batch.stock), []).append(letter)
    dimmer = _(
        "More than {percent} % dimmer than the other letters of its style, in simulation: {names}."
        " Add a module by hand, or use a smaller one."
    )
    brighter = _(
        "More than {percent} % brighter than the other letters of its style, in simulation: {names}."
        " Mask part of a module, or leave one out."
    )
    for alike in styles.values():
        usual = median(lit[letter.number].brightness for letter in alike)
        for letter in alike:
            more = lit[letter.number].brightness / usual - 1
            places = [letter.middle] * (abs(more) > ALIKE)
            found = problem(brighter if more > 0 else dimmer, Cost.SHAPE, places, percent=f"{100 * ALIKE:.0f}")
            yield from ((letter, one) for one in found)
