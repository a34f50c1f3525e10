"""Raceways: a box behind a line of letters, which carries their wires and their weight."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..base.lengths import MM_PER_INCH
from .letter import Letter
from .lines import Line

# One shop's sizes.
DEPTH_MM = 2 * MM_PER_INCH
HEIGHTS_MM = (8 * MM_PER_INCH, 12 * MM_PER_INCH)
TALL_LETTER_MM = 27 * MM_PER_INCH  # any taller takes the higher one
_STEP_MM = 25.0  # its middle is a whole number of these above the baseline, so that a changed letter seldom moves it

Bands = Mapping[int, tuple[float, float]]  # by the letters' numbers: the bottom and the top of a raceway


class Raceway(NamedTuple):
    """Seen from the front."""

    low: complex
    high: complex
    depth_mm: float
    letters: tuple[int, ...]  # those fixed to it, and not to the wall


def raceways_of(lines: Sequence[Line], letters: Sequence[Letter], built: Bands) -> tuple[list[Raceway], list[Letter]]:
    """One for each line that has letters that ask for it; and those, such as dots, that stand clear of theirs.

    A letter in `built` goes on a raceway that already hangs.
    """
    asking = {letter.number: letter for letter in letters if letter.style.raceway and letter.walls}
    raceways, clear = [], list[Letter]()
    for line in lines:
        own = [asking[number] for number in line.letters if number in asking]
        if not own:
            continue
        height_mm = max(one.style.raceway_height_mm or HEIGHTS_MM[line.height_mm > TALL_LETTER_MM] for one in own)
        middle_mm = line.baseline_mm + _STEP_MM * round(line.small_mm / 2 / _STEP_MM)
        bottom_mm, top_mm = built.get(own[0].number, (middle_mm - height_mm / 2, middle_mm + height_mm / 2))
        carried: list[Letter] = []
        for letter in own:
            low, high = letter.bounds
            shared_mm = min(high.imag, top_mm) - max(low.imag, bottom_mm)
            (carried if shared_mm > min((high - low).imag, top_mm - bottom_mm) / 2 else clear).append(letter)
        if carried:
            left_mm, right_mm = min(one.bounds[0].real for one in carried), max(one.bounds[1].real for one in carried)
            numbers = tuple(letter.number for letter in carried)
            raceways.append(Raceway(complex(left_mm, bottom_mm), complex(right_mm, top_mm), DEPTH_MM, numbers))
    return raceways, clear
