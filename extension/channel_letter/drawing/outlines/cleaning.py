"""Clears welded letters of specks, slivers and hairline gaps, and smooths them."""

from collections.abc import Callable

from ...base.language import _
from ...geometry.edges import Points
from ...geometry.loops import area, bounds, centre, perimeter
from ...geometry.regions.hairlines import patches
from ...geometry.regions.tidying import without_stutters, without_whiskers
from .. import limits
from ..artwork import WHITE
from ..findings import Findings
from ..model import Reading
from .painting import Coat, Letter, paint
from .smoothing import smoothed

SPECK_MM = 0.5
THINNEST_MM = 0.01  # two flattenings of one curve differ by less


def clean(
    letters: list[Letter], reading: Reading, was_cut: Callable[[Letter], bool], findings: Findings
) -> list[Letter]:
    """Where a letter was cut by an edge that all but follows its own, a hair of it may be left standing."""
    letters = _without_specks(letters, reading.join_mm, findings)
    limits.check_outlines(len(_loops(letters)))
    if fillers := patches(_loops(letters), reading.join_mm):
        _report(_("Gaps within the joining distance were closed: {things}."), fillers, findings)
        letters = _patched(letters, Coat(fillers), reading.join_mm)
    cut = _loops(list(filter(was_cut, letters)))
    if hairs := patches([loop[::-1] for loop in cut], min(reading.join_mm, SPECK_MM)):
        _report(_("Specks and slivers were left out: {things}."), hairs, findings)
        letters = _patched(letters, Coat(hairs, colour=WHITE), reading.join_mm)
    letters = _trimmed(letters, reading.join_mm)
    smooth = smoothed(letters, reading, findings)
    return letters if smooth is letters else _without_specks(smooth, reading.join_mm, findings)


def _loops(letters: list[Letter]) -> list[Points]:
    return [loop for letter in letters for loop in letter.loops]


def _report(message: str, patches: list[Points], findings: Findings) -> None:
    """Names one place for patches that lie close together."""
    places = {(patch[0].real // 100, patch[0].imag // 100): centre(patch) for patch in patches}
    for place in places.values():
        findings.remark(message, place=place)


def _patched(letters: list[Letter], patches: Coat, join_mm: float) -> list[Letter]:
    welded = paint([*(letter.coat() for letter in letters), patches]).letters
    return _without_specks(welded, join_mm, Findings())  # the cracks between patches were never in the drawing


def _trimmed(letters: list[Letter], join_mm: float) -> list[Letter]:
    """Takes out the stutters and whiskers that are left where edges all but coincided."""
    done: list[Letter] = []
    for _round in range(3):
        tidy = map(without_whiskers, without_stutters(_loops(letters), THINNEST_MM))
        changed = []
        for letter in letters:
            loops = [next(tidy) for _loop in letter.loops]
            if list(map(len, loops)) == list(map(len, letter.loops)):
                done.append(letter)
            else:
                changed.append(letter._replace(loops=loops).coat())
        if not changed:
            return done
        letters = _without_specks(paint(changed).letters, join_mm, Findings())
    return done + letters


def _without_specks(letters: list[Letter], join_mm: float, findings: Findings) -> list[Letter]:
    kept = []
    for letter in letters:
        specks = [_is_speck(loop, join_mm) for loop in letter.loops]
        if not specks[0]:
            kept.append(
                letter._replace(
                    loops=[loop for loop, is_speck in zip(letter.loops, specks, strict=True) if not is_speck]
                )
            )
        for loop, is_speck in zip(letter.loops, specks, strict=True):
            if is_speck:
                findings.remark(_("Specks and slivers were left out: {things}."), place=complex(loop[0]))
    return kept


def _is_speck(loop: Points, join_mm: float) -> bool:
    if len(loop) < 3:
        return True
    low, high = bounds(loop)
    mean_width = 2 * abs(area(loop)) / perimeter(loop)
    return abs(high - low) < SPECK_MM or mean_width < max(min(join_mm, SPECK_MM), THINNEST_MM)
