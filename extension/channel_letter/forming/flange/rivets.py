"""Where on its tabs a flange is riveted to the back."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from .edge import Tab

RIVET_MM = 3.2  # 1/8 in
PITCH_MM = 100.0
_RIM_MM = 3.5  # from a rivet's middle to a cut edge, or to the round of the flange's fold


def rivets_on(tabs: Sequence[Tab], from_mm: float, to_mm: float, round_mm: float) -> Iterator[complex]:
    """For the tabs of one side, between two folds: one in each even share of it, where there is room.

    The flange's fold takes up the first `round_mm` of a tab.
    """
    count = math.ceil((to_mm - from_mm) / PITCH_MM)
    share_mm = (to_mm - from_mm) / count
    wide = [tab for tab in tabs if tab[-1].real - tab[0].real > 2 * _RIM_MM]
    for index in range(count):
        wanted = from_mm + (index + 0.5) * share_mm
        tries = [
            (abs(at - wanted), at, number)
            for number, tab in enumerate(wide)
            if tab[0].real < wanted + share_mm and tab[-1].real > wanted - share_mm
            for at in _middles(tab, wanted)
            if abs(at - wanted) < share_mm / 2 - _RIM_MM or count == 1
        ]
        seats = (seat for _off, at, number in sorted(tries) for seat in _seats(wide[number], at, round_mm))
        if (seat := next(seats, None)) is not None:
            yield seat


def _middles(tab: Tab, wanted_mm: float) -> list[float]:
    if tab[0].real + 5 * _RIM_MM < wanted_mm < tab[-1].real - 5 * _RIM_MM:
        return [wanted_mm, *((left + right).real / 2 for left, right in pairwise(tab))]
    return [(tab[0] + tab[-1]).real / 2, *((left + right).real / 2 for left, right in pairwise(tab[1:-1]))]


def _seats(tab: Tab, at_mm: float, round_mm: float) -> Iterator[complex]:
    """In the middle of the tab's flat, or else as near to the wall as a rivet goes, where a tapered tab is wider."""
    sides = [(left, right - left) for left, right in pairwise(tab)]
    tops = (left + step * (at_mm - left.real) / step.real for left, step in sides if 0 <= at_mm - left.real < step.real)
    reach_mm = next(tops, 0j).imag
    if reach_mm >= round_mm + 2 * _RIM_MM:
        for seat in complex(at_mm, (round_mm + reach_mm) / 2), complex(at_mm, round_mm + _RIM_MM):
            feet = (left + step * min(max(((seat - left) / step).real, 0.0), 1.0) for left, step in sides)
            if all(abs(seat - foot) >= _RIM_MM for foot in feet):
                yield seat
