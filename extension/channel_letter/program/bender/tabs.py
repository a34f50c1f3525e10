"""What a flange does to a formed wall: each tab is stiff, and makes its stretch a chord."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from ...forming.flange.roots import NARROWEST_TAB_MM, roots_of
from ...forming.metal import neutral_shift
from ...forming.strip import Piece
from ...geometry.edges import Edge, line
from ...shop.stock import Stock
from .formed import FormedPiece


class _Wall(NamedTuple):
    piece: Piece
    edges: Sequence[Edge]
    stations_mm: Sequence[float]


def with_tabs(formed: FormedPiece, piece: Piece, stock: Stock, sag_mm: float) -> FormedPiece:
    """For measuring only, as its wall is no longer tangent."""
    stations = formed.stations_mm(neutral_shift(stock))
    roots = roots_of(_Wall(piece, (*formed.wall, *formed.tab), stations), stock, sag_mm)

    def parts() -> Iterator[tuple[int | None, bool, Edge]]:
        """Each with the tab that straightens it, if any, and whether it is a fold."""
        for index, (edge, (low, high)) in enumerate(zip(formed.wall, pairwise(stations), strict=False)):
            if index in formed.fold_edges:
                yield None, True, edge
                continue
            for number, root in enumerate(roots):
                if root.from_mm < high - 1e-9 and root.to_mm > low + 1e-9 and high > low:
                    shares = max((root.from_mm - low) / (high - low), 0), min((root.to_mm - low) / (high - low), 1)
                    tab = number if root.length_mm >= NARROWEST_TAB_MM else None
                    yield tab, False, edge.part(shares[0] * edge.length, shares[1] * edge.length)

    wall, folds = list[Edge](), set[int]()
    for (tab, is_fold), run in groupby(parts(), key=lambda part: part[:2]):
        edges = [edge for _tab, _is_fold, edge in run]
        if is_fold:
            folds.update(range(len(wall), len(wall) + len(edges)))
        wall += edges if tab is None else [line(edges[0].start, edges[-1].end)]
    return replace(formed, wall=tuple(wall), fold_edges=frozenset(folds))
