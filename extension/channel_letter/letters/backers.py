"""A backer lies between its letters and the wall, so their screws, studs and wires must pass through it."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from .back_shape import encloses
from .part import Hole, Panel

_STUD_ROOM_MM = 5.0  # of sheet, between a stud of the backer's own and a hole through it


def pierced(backer: Panel, of_letters: Iterable[Hole]) -> Panel:
    """With a hole right through for each of those that lie on it, and without any stud that is in the way of one."""
    holes = [hole for hole in of_letters if hole.kind != "drain"]
    if not (holes and backer.loops):
        return backer
    on_it = encloses(backer.loops, np.array([hole.centre for hole in holes]))
    through = [
        hole._replace(kind="mounting") if hole.kind == "stud" else hole
        for hole, is_on in zip(holes, on_it, strict=True)
        if is_on
    ]
    studs = [stud for stud in backer.holes if all(_gap_mm(stud, hole) >= _STUD_ROOM_MM for hole in through)]
    return replace(backer, holes=(*studs, *through))


def _gap_mm(one: Hole, other: Hole) -> float:
    return abs(one.centre - other.centre) - (one.diameter_mm + other.diameter_mm) / 2
