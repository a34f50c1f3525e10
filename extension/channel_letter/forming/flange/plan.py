"""One letter's flange: its tabs and its rivets, piece by piece."""

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from ...shop.stock import Stock
from ..choices import Choices
from ..limits import tab_sag_mm
from ..metal import fold_allowance
from .edge import Tab
from .rivets import PITCH_MM, rivets_on
from .roots import Root, Wall, roots_of
from .tabs import Cut, cut_tabs

_LONGEST_LOOSE_MM = 3 * PITCH_MM


class Flange(NamedTuple):
    """Of one piece. The overlap has none, as it lies inside the next piece."""

    width_mm: float  # from the strip's edge to the fold line
    tabs: tuple[Tab, ...]
    rivets: tuple[complex, ...]
    narrowed_mm: tuple[float, ...]  # the middle of each stretch where the stroke is too narrow for the whole width
    loose_mm: tuple[float, ...]  # and of each long one with no room for a rivet


def flanges_of(strips: Sequence[Sequence[Wall]], width_mm: float, stock: Stock, choices: Choices) -> list[Flange]:
    """For each piece of each of a letter's strips, in order."""
    roots = [[roots_of(wall, stock, tab_sag_mm(choices)) for wall in strip] for strip in strips]
    cuts = iter(cut_tabs([[root for own in strip for root in own] for strip in roots], width_mm, stock))
    return [_flange(own, list(islice(cuts, len(own))), width_mm, stock) for strip in roots for own in strip]


def depth_lost_mm(width_mm: float, stock: Stock) -> float:
    """By how much a return with that flange is less deep, overall, than its strip is high: to 0.1 mm."""
    lost_mm = width_mm + fold_allowance(90, stock) / 2 - stock.fold_radius_mm - stock.thickness_mm
    return round(lost_mm, 1) if width_mm else 0.0


def _flange(roots: Sequence[Root], cuts: Sequence[Cut], width_mm: float, stock: Stock) -> Flange:
    rivets: list[complex] = []
    firsts = [index for index, root in enumerate(roots) if root.fold or not index]
    for first, last in pairwise([*firsts, len(roots)]):
        tabs = [tab for cut in cuts[first:last] for tab in cut.tabs]
        rivets += rivets_on(tabs, roots[first].from_mm, roots[last - 1].to_mm, fold_allowance(90, stock) / 2)
    fixed = pairwise([0.0, *(rivet.real for rivet in rivets), roots[-1].to_mm])
    loose = tuple((low + high) / 2 for low, high in fixed if high - low > _LONGEST_LOOSE_MM or not rivets)
    every = tuple(tab for cut in cuts for tab in cut.tabs)
    return Flange(width_mm, every, tuple(rivets), tuple(_narrowed(roots, cuts)), loose)


def _narrowed(roots: Sequence[Root], cuts: Sequence[Cut]) -> Iterator[float]:
    from_mm = None
    for root, cut, following in zip(roots, cuts, [*cuts[1:], None], strict=True):
        if cut.is_narrowed:
            from_mm = root.from_mm if from_mm is None else from_mm
            if not (following and following.is_narrowed):
                yield (from_mm + root.to_mm) / 2
                from_mm = None
