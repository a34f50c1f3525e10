"""Reading a closed polyline as the shape it stands for: its corners, straights and tight curves."""

import math
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ..edges import Floats, Points
from ..loops import Flags, without_repeats

_Item = TypeVar("_Item", bound=np.generic)

ALWAYS_A_CORNER = math.radians(35)
SHORTEST_STRAIGHT_MM = 6.0
_CURVATURE_WINDOW_MM = 3.0
_ROUGHEST_MM = 2.0  # a larger zigzag is meant


def before(values: NDArray[_Item]) -> NDArray[_Item]:
    """Each item's predecessor round the loop. Several times quicker than np.roll."""
    return np.concatenate((values[-1:], values[:-1]))


def after(values: NDArray[_Item]) -> NDArray[_Item]:
    return np.concatenate((values[1:], values[:1]))


def first_greatest(values: Floats, alike: float) -> int:
    """The first that is within `alike` of the greatest, so that rounding does not choose in a symmetrical shape."""
    return int((values >= values.max() - alike).argmax())


def _bends(loop: Points) -> tuple[Floats, Flags, Flags]:
    """Each node's height over its neighbours' chord, whether that chord is short, and whether the node zigzags."""
    into, out_of = loop - before(loop), after(loop) - loop
    chord = np.abs(into + out_of) + 1e-30
    bend = out_of * into.conj()
    height = np.where(bend.real > 0, np.abs(bend.imag) / chord, np.minimum(np.abs(into), np.abs(out_of)))
    short = chord < SHORTEST_STRAIGHT_MM
    return height, short, short & (bend.imag * after(bend.imag) < 0) & (bend.imag * before(bend.imag) < 0)


def jitter_mm(loop: Points) -> float:
    """The size of the fine zigzag that tracing, or rounded coordinates, have left in the loop. 0 for a clean one."""
    loop = loop[_bends(loop)[0] > 1e-5]  # a node in the middle of a line turns either way, by rounding alone
    height, _short, zigzag = _bends(loop)
    zigzag &= (height > 1e-3) & (height < _ROUGHEST_MM)
    return float(np.percentile(height[zigzag], 90)) if zigzag.sum() > max(10, len(loop) / 20) else 0.0


def without_idle_nodes(loop: Points, tolerance_mm: float, noise_mm: float) -> Points:
    """Drops the nodes that add nothing to the shape, so that the way it was noded does not matter."""
    loop = without_repeats(loop, 1e-7)
    while len(loop) > 3:
        height, short, zigzag = _bends(loop)
        idle = height < np.where(zigzag, tolerance_mm / 6, tolerance_mm / 100)
        idle |= short & (height < min(noise_mm, tolerance_mm / 2))
        if not idle.any():
            break
        # No two neighbours go at once. The idlest go first, and a scatter breaks the ties.
        scatter = np.arange(len(loop)) * 0.6180339887 % 1
        rank = np.where(idle, np.floor(np.log2(np.maximum(height, tolerance_mm / 1e5)) / 2) + scatter, np.inf)
        kept = ~((rank < before(rank)) & (rank < after(rank)))
        if kept.sum() < 3:
            break
        loop = loop[kept]
    return loop


def find_corners(lengths: Floats, turns: Floats, tolerance_mm: float, noise_mm: float) -> Flags:
    """Which nodes are corners. Node i turns by turns[i], and then runs for lengths[i]."""
    size = np.abs(turns)
    # A smooth curve through the node would bulge from its sides by this much.
    bulge = size * np.minimum(lengths, before(lengths)) / 8
    # Rolling takes about 20 mm to round a kink, and only a slight one stays within the tolerance.
    slight = min(max(0.6 * tolerance_mm, math.radians(1)), math.radians(10))
    kink = (size > slight) & (size > 3 * np.minimum(before(size), after(size)))
    kink &= 8 * bulge > min(noise_mm, 2 * tolerance_mm)
    return np.asarray((bulge > 1.5 * tolerance_mm) | kink | (size > ALWAYS_A_CORNER))


def find_straights(lengths: Floats, corners: Flags) -> Flags:
    """Which segments are drawn straights, and not just the chords of a curve."""
    previous = np.where(corners, 0.0, before(lengths))
    following = np.where(after(corners), 0.0, after(lengths))
    stands_out = lengths > 2.5 * np.maximum(previous, following)
    far_longer = lengths > 10 * np.minimum(np.where(corners, np.inf, previous), np.where(following, following, np.inf))
    return np.asarray((stands_out & (lengths >= SHORTEST_STRAIGHT_MM)) | (far_longer & (lengths >= 20)))


def find_tight(lengths: Floats, turns: Floats, corners: Flags, min_radius_mm: float) -> Flags:
    """Which segments lie on a curve tighter than `min_radius_mm`."""
    middles = np.cumsum(lengths) - lengths / 2
    headings = np.cumsum(np.where(corners, 0.0, turns))
    lap = lengths.sum()
    along = np.concatenate((middles - lap, middles, middles + lap))
    heading = np.concatenate((headings - headings[-1], headings, headings + headings[-1]))
    half = _CURVATURE_WINDOW_MM / 2
    turned = np.interp(middles + half, along, heading) - np.interp(middles - half, along, heading)
    return np.asarray(np.abs(turned) * min_radius_mm > _CURVATURE_WINDOW_MM)
