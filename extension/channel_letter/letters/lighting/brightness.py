"""Letters alike in brightness. Each aims at what its style and its stroke give, since it knows no other letter."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import median

import numpy as np

from ...base.errors import Cost
from ...base.language import _
from ..letter import Letter
from ..problems import Problem, problem
from .light import Cavity
from .model import LitLetter

ALIKE = 0.2  # of the usual brightness of a style's letters
DIM, BRIGHT = 0.9, 1.15  # of its aim: a letter beyond these gets more modules, or fewer
_ENDS = 1.17  # a letter has more modules than an endless stroke, for its ends and junctions
_CORNERS = 0.9  # and more wall round its area


def aim_lux(cavity: Cavity, grid_mm: tuple[float, float]) -> float:
    """That of one row down a stroke of the letter's width, or of a wide face on the maker's grid if that is more."""
    along_mm, across_mm = grid_mm
    radii = cavity.shape.middles.radii
    wide = radii[radii > cavity.module.width_mm / 2]
    width_mm = 2 * float(np.average(wide, weights=wide)) if len(wide) else cavity.module.width_mm
    row, face = cavity.endless_lux(_CORNERS * width_mm, along_mm, 2), cavity.endless_lux(across_mm, along_mm, 0)
    return _ENDS * max(row, face)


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
