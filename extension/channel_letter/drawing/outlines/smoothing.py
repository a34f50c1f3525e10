"""Smooths letters: all of them if asked, or else the traces and the faceted curves that it recognises."""

from collections.abc import Sequence

import numpy as np

from ...base import lengths
from ...base.errors import Cost
from ...base.language import _
from ...geometry.curves.ripples import Ripples, letter_size_mm, ripples
from ...geometry.curves.smoothing import smooth
from ...geometry.curves.unfaceting import unfaceted
from ...geometry.distance import to_polyline
from ...geometry.edges import Points
from ...geometry.loops import centre
from ...geometry.regions.weld import union
from ..findings import Findings
from ..model import Reading
from .painting import Letter, paint

LEAST_WOBBLE_MM = 0.01
# A letter is a trace if it has so many ripples, along such a share of its outline.
# Less will do for a whole drawing, if most of its letters have some.
LETTER_RIPPLES, LETTER_SHARE = 16, 0.25
DRAWING_RIPPLES, DRAWING_SHARE = 40, 0.07
MOST_WOBBLE = 0.01  # of a letter's size
MOST_MOVE = 4.0  # wobbles


def smoothed(letters: list[Letter], reading: Reading, findings: Findings) -> list[Letter]:
    """The letters with their wobbles and facets taken out; the very same list, if none changes."""
    if reading.smooth_mm:
        wobble_mm = max(reading.smooth_mm, LEAST_WOBBLE_MM)
        message = _("Wobbles of up to {size} were smoothed away.")
        findings.say(message.format(size=lengths.length(reading.smooth_mm)), routine=True)
        return _welded(letters, {at: [smooth(loop, wobble_mm) for loop in one.loops] for at, one in enumerate(letters)})
    if not reading.auto_smooth:
        return letters
    wobbles = _wobbles_of_traces(letters)
    changed: dict[int, list[Points]] = {}
    traces: dict[int, float] = {}
    facets: dict[int, float] = {}
    for at, letter in enumerate(letters):
        results = [_untraced(loop, wobbles[at]) if at in wobbles else unfaceted(loop) for loop in letter.loops]
        if moved_mm := max(moved for _loop, moved in results):
            changed[at] = [loop for loop, _moved in results]
            (traces if at in wobbles else facets)[at] = moved_mm
    messages = (
        _("Traced outlines were smoothed, by up to {size}: {things}. To keep them as drawn, use --smooth 0."),
        _("Faceted curves were smoothed, by up to {size}: {things}. To keep their corners, use --smooth 0."),
    )
    for message, moves in zip(messages, (traces, facets), strict=True):
        for at in sorted(moves, key=lambda at: -moves[at]):
            text = message.format(size=lengths.length(max(moves.values()), 2), things="{things}")
            findings.add(text, letters[at].sources[0].name, centre(letters[at].loops[0]), Cost.SHAPE)
    return _welded(letters, changed) if changed else letters


def _welded(letters: list[Letter], changed: dict[int, list[Points]]) -> list[Letter]:
    """A smoothed outline may cross itself, or its neighbour."""
    letters = [one._replace(loops=union(changed[at])) if at in changed else one for at, one in enumerate(letters)]
    return paint([letter.coat() for letter in letters]).letters


def _wobbles_of_traces(letters: Sequence[Letter]) -> dict[int, float]:
    """A letter that is plainly a trace goes by its own wobble, so that its neighbours do not change it."""
    sizes = [letter_size_mm(letter.loops[0]) for letter in letters]
    each = [
        Ripples.together([ripples(loop, min(size, 2 * letter_size_mm(loop))) for loop in letter.loops])
        for letter, size in zip(letters, sizes, strict=True)
    ]
    plainly = {at for at, found in enumerate(each) if found.exceed(LETTER_RIPPLES, LETTER_SHARE)}
    traced = set(plainly)
    rough = [letter for letter, found in zip(letters, each, strict=True) if found.exceed(1, 0)]
    if len(rough) >= max(3, len(letters) / 2) and Ripples.together(each).exceed(DRAWING_RIPPLES, DRAWING_SHARE):
        sources = {source for letter in rough for source in letter.sources}
        traced |= {at for at, letter in enumerate(letters) if sources.intersection(letter.sources)}
    if not traced:
        return {}
    usual_mm = Ripples.together([each[at] for at in traced]).wobble_mm
    return {at: min(each[at].wobble_mm if at in plainly else usual_mm, MOST_WOBBLE * sizes[at]) for at in traced}


def _untraced(loop: Points, wobble_mm: float) -> tuple[Points, float]:
    """And how far it moved. Where smoothing would take a detail off, it is done more lightly, or not at all."""
    for trial_mm in (wobble_mm, wobble_mm / 2) if wobble_mm > LEAST_WOBBLE_MM else ():
        result = smooth(loop, trial_mm)
        if result is not loop and len(result) > 2:
            pairs = (loop, result), (result, loop)
            moved_mm = max(float(to_polyline(one, np.append(other, other[0])).max()) for one, other in pairs)
            if moved_mm <= MOST_MOVE * wobble_mm:
                return result, moved_mm
    return loop, 0.0
