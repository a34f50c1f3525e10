"""Links loose paths end to end, in whatever order and direction they were drawn."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..distance import feet_within
from ..edges import Points

SAME_MM = 0.001


class Linked(NamedTuple):
    points: Points  # the first is not repeated if it is closed
    closed: bool
    first_path: int
    gaps: list[complex]  # where ends were drawn together


def link(paths: Sequence[Points], join_mm: float) -> list[Linked]:
    """Doubled paths count once. Where three or more ends meet, none is linked."""
    originals: dict[object, int] = {}
    for index, path in enumerate(paths):
        cells = np.round(path / SAME_MM) + 0.0
        originals.setdefault(min(cells.tobytes(), cells[::-1].tobytes()), index)
    kept = list(originals.values())
    pieces = [paths[index] for index in kept]
    partner = _partners(pieces, join_mm)

    linked = []
    used = [False] * len(pieces)
    free_ends = [end for end in range(2 * len(pieces)) if end not in partner]
    for first in [*free_ends, *range(0, 2 * len(pieces), 2)]:
        row: list[Points] = []
        end: int | None = first
        while end is not None and not used[end // 2]:
            used[end // 2] = True
            row.append(pieces[end // 2][::-1] if end % 2 else pieces[end // 2])
            end = partner.get(end ^ 1)
        if row:
            points, gaps = _spliced(row, end is not None, join_mm)
            linked.append(Linked(points, end is not None, kept[first // 2], gaps))
    return linked


def _partners(paths: Sequence[Points], join_mm: float) -> dict[int, int]:
    """The end that each end is linked to. Path p starts at end 2p and finishes at end 2p + 1."""
    tips = np.array([(path[0], path[-1]) for path in paths], complex).ravel()
    inward = np.array([(path[1] - path[0], path[-2] - path[-1]) for path in paths], complex).ravel()
    one, other, _foot = feet_within(tips, tips, tips, max(join_mm, SAME_MM) * 1.0001)
    gap = np.abs(tips[one] - tips[other])
    meeting = np.bincount(one[gap <= SAME_MM], minlength=len(tips))  # each end meets itself
    alongside = np.abs(np.angle(inward[one] * np.conj(inward[other]))) < np.radians(1)
    allowed = (one < other) & (meeting[one] <= 2) & (meeting[other] <= 2) & ((gap <= SAME_MM) | ~alongside)
    order = np.flatnonzero(allowed)[np.argsort(gap[allowed], kind="stable")]

    partner: dict[int, int] = {}
    for first, second in zip(one[order].tolist(), other[order].tolist(), strict=True):
        if first in partner or second in partner:
            continue
        if first // 2 == second // 2:  # a path shorter than the gap must not close on itself
            length = float(np.abs(np.diff(paths[first // 2])).sum())
            if length <= 3 * abs(tips[first] - tips[second]):
                continue
        partner[first], partner[second] = second, first
    return partner


def _spliced(row: list[Points], closed: bool, join_mm: float) -> tuple[Points, list[complex]]:
    parts = [] if closed else [row[0][:1]]
    gaps = []
    for index, path in enumerate(row):
        if index or closed:
            before = row[index - 1]
            parts.append(np.array([_meeting(before, path, join_mm)]))
            if abs(path[0] - before[-1]) > 10 * SAME_MM:
                gaps.append(complex(path[0]))
        parts.append(path[1:-1])
    return np.concatenate(parts if closed else [*parts, row[-1][-1:]]), gaps


def _meeting(before: Points, after: Points, join_mm: float) -> complex:
    """Where two paths would meet if they went on straight, which keeps both true; failing that, half way."""
    end, start = complex(before[-1]), complex(after[0])
    arriving, leaving = end - complex(before[-2]), complex(after[1]) - start
    slant = (arriving.conjugate() * leaving).imag
    if slant and abs(start - end) > 1e-9:
        corner = end + arriving * ((start - end).conjugate() * leaving).imag / slant
        room = min(3 * abs(start - end), 2 * join_mm, abs(arriving) / 2, abs(leaving) / 2)
        if max(abs(corner - end), abs(corner - start)) <= room:
            return corner
    return (end + start) / 2
