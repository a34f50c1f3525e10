"""Recognises a trace: an outline that wavers from side to side, by little and at every step."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..edges import Floats, Points
from ..loops import bounds, cross, steps, without_repeats
from .corners import after, before

# Shares of the letter's size.
HIGHEST_RIPPLE = 0.009  # the steps of a pixel typeface are higher
LONGEST_RIPPLE = 0.12
CLEAN_SIDE = 0.03
CLEAN_CORNER = np.radians(40)
RIPPLES_TO_A_CORNER = 5
LOWEST_RIPPLE_MM = 0.02
UNEVEN = 8  # a ripple is at most so many times lower than those on either side
IN_A_ROW = 4


class Ripples(NamedTuple):
    heights_mm: Floats
    lengths_mm: Floats
    perimeter_mm: float

    @classmethod
    def together(cls, parts: Sequence["Ripples"]) -> "Ripples":
        heights, lengths, perimeters = zip(*parts, strict=True)
        return cls(np.concatenate(heights), np.concatenate(lengths), sum(perimeters))

    def exceed(self, count: int, share: float) -> bool:
        """They are so many, and take up that share of the outline."""
        return len(self.heights_mm) >= count and self.lengths_mm.sum() >= share * self.perimeter_mm

    @property
    def wobble_mm(self) -> float:
        """The smoothing that takes out nearly all of them."""
        return float(max(2.5 * np.percentile(self.heights_mm, 90), np.percentile(self.lengths_mm, 90) / 8))


def letter_size_mm(outer: Points) -> float:
    """A joined word is measured by its height."""
    low, high = bounds(outer)
    return min(max((high - low).real, (high - low).imag), 1.5 * (high - low).imag)


def ripples(loop: Points, size_mm: float) -> Ripples:
    """Each stretch between two inflections that is short and low."""
    nodes = without_repeats(loop)
    sides = steps(nodes)
    perimeter = float(np.abs(sides).sum())
    nodes = nodes[np.abs(cross(before(sides), sides)) > 1e-4 * np.abs(sides + before(sides))]
    sides = steps(nodes)
    left = cross(before(sides), sides) > 0
    firsts = np.flatnonzero(left != before(left))
    if len(firsts) < 4:
        return Ripples(np.zeros(0), np.zeros(0), perimeter)
    nodes, firsts = np.roll(nodes, -firsts[0]), firsts - firsts[0]
    inflections = (nodes[firsts] + nodes[firsts - 1]) / 2
    chords = after(inflections) - inflections
    lobe = np.repeat(np.arange(len(firsts)), np.diff(firsts, append=len(nodes)))
    lengths = np.abs(chords) + 1e-12
    heights = np.maximum.reduceat(np.abs(cross(chords[lobe], nodes - inflections[lobe])), firsts) / lengths
    is_small = (heights < HIGHEST_RIPPLE * size_mm) & (lengths < LONGEST_RIPPLE * size_mm)
    # Rounded coordinates leave slight kinks between a clean drawing's curves, and a design has small details here
    # and there. But a trace swings to both sides alike, again and again.
    swings = is_small & (heights > LOWEST_RIPPLE_MM) & (heights > np.minimum(before(heights), after(heights)) / UNEVEN)
    begins = np.logical_and.reduce([np.roll(swings, -step) for step in range(IN_A_ROW)])
    is_ripple = np.logical_or.reduce([np.roll(begins, step) for step in range(IN_A_ROW)])
    # Teeth and scallops repeat, as the steps of pixels do, but only those are upright.
    repeats = (np.abs(np.roll(heights, 2) - heights) < 0.05 * heights) & (
        np.abs(np.roll(lengths, 2) / lengths - 1) < 0.05
    )
    is_upright = np.minimum(np.abs(sides.real), np.abs(sides.imag)) < 1e-3 * np.abs(sides)
    if 2 * (repeats & is_ripple).sum() > is_ripple.sum() and is_upright.mean() < 0.9:
        is_ripple[:] = False
    # Rounded coordinates roughen a drawn letter's curves, but leave its lines and their corners clean.
    is_long = np.abs(sides) > CLEAN_SIDE * size_mm
    is_sharp = np.abs(np.angle(sides * before(sides).conj())) > CLEAN_CORNER
    clean = is_sharp & is_long & before(is_long) & ~(is_upright & before(is_upright))
    if clean.sum() * RIPPLES_TO_A_CORNER > is_ripple.sum():
        is_ripple[:] = False
    return Ripples(heights[is_ripple], lengths[is_ripple], perimeter)
