"""Small print beside large letters, which is a note to the shop."""

from collections.abc import Sequence

import numpy as np

from ...base.language import _
from ..artwork import Box
from .figures import Figure
from .sieve import Sieve

TALLEST_NOTE_MM = 20.0
LOWER_CASE = 0.4  # the least size of a letter, as a share of the tallest in its line


def without_notes(letters: Sequence[Figure], sieve: Sieve) -> list[Figure]:
    """A line of text stays or goes as a whole: it stays if its tallest character is large enough."""
    limit = min(max((letter.box.size.imag for letter in letters), default=0) / 12, TALLEST_NOTE_MM)
    large = {shape for one in letters if one.box.size.imag >= limit or one.is_meant for shape in one.shapes}
    small = [letter for letter in letters if letter.name.text and large.isdisjoint(letter.shapes)]
    if not small:
        return list(letters)
    notes = _apart_from(small, [one for one in letters if one.name.text and not large.isdisjoint(one.shapes)])
    for note in notes:
        message = _("Small text was taken for a note, and left out: {things}. To bend it, use --keep-details.")
        sieve.findings.add(message, note.name, note.box.middle)
        sieve.drop(note.family())
    return [letter for letter in letters if letter not in sieve.dropped]


def _apart_from(small: list[Figure], large: list[Figure]) -> list[Figure]:
    """The small characters that no line of text leads to from a large one."""
    low, high = np.array([figure.box for figure in small]).T
    sizes = np.array([figure.box.long for figure in small])
    is_stop = np.array([not any(map(str.isalnum, figure.name.text)) for figure in small])
    is_apart = np.ones(len(small), bool)
    waiting = [(figure.box, figure.box.size.imag) for figure in sorted(large, key=lambda one: one.box.size.imag)]
    for box, height in waiting:
        is_near = Box(box.low - (1.5 + 0.3j) * height, box.high + (1.5 + 0.5j) * height).touches_each(low, high)
        found = np.flatnonzero(is_apart & is_near & (is_stop | (sizes >= LOWER_CASE * height)))
        is_apart[found] = False
        waiting += [(small[at].box, height) for at in found if not is_stop[at]]
    # The dot of an i is a figure of its own, and goes with its stem.
    kept = {shape for figure, apart in zip(small, is_apart, strict=True) if not apart for shape in figure.shapes}
    return [figure for figure in small if kept.isdisjoint(figure.shapes)]
