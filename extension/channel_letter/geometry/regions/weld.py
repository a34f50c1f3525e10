"""Welding: the outline of whatever loops cover, under any rule.

Results have the body on their left and cross nothing; they may touch at a point. No point moves by more than
0.0001 mm, and a loop that meets nothing keeps its very points.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..edges import Points
from ..loops import area, cross
from .faces import Faces
from .snapping import GRID_MM

Rule = Callable[[dict[int, int]], bool]  # from the windings of the loops round a face, by index: is it body?


class Border(NamedTuple):
    points: Points
    sides: list[int]


def union(loops: Sequence[Points]) -> list[Points]:
    """What the loops cover. Each has its body on its left, so a clockwise loop is a counter of one round it."""
    return weld(loops, lambda around: sum(around.values()) > 0)


def difference(loops: Sequence[Points], cutters: Sequence[Points]) -> list[Points]:
    """The union of the loops, less the union of the cutters."""

    def is_left(around: dict[int, int]) -> bool:
        cut = sum(turns for loop, turns in around.items() if loop >= len(loops))
        return cut <= 0 < sum(around.values()) - cut

    return weld([*loops, *cutters], is_left)


def weld(loops: Sequence[Points], rule: Rule) -> list[Points]:
    faces = Faces(loops)
    body = [False] * len(faces.sides)
    for face, around in faces.covers():
        body[face] = rule(around)
    return [border.points for border in borders(faces, body)]


def borders(faces: Faces, body: Sequence[bool]) -> list[Border]:
    """The loops between the faces that are body and those that are not."""
    is_border = [body[face] and not body[faces.face_of[side ^ 1]] for side, face in enumerate(faces.face_of)]
    found = []
    for sides in circuits(faces, is_border):
        points = loop_along(faces, sides)
        if len(points) > 2 and area(points):
            found.append(Border(points, sides))
    return found


def circuits(faces: Faces, wanted: Sequence[bool]) -> Iterator[list[int]]:
    """The wanted sides, linked into circuits that pass no node twice."""
    done = [False] * len(wanted)
    for side in range(len(wanted)):
        if done[side] or not wanted[side]:
            continue
        trail: list[int] = []
        place_in_trail: dict[int, int] = {}
        while not done[side]:
            done[side] = True
            place_in_trail[faces.start_node[side]] = len(trail)
            trail.append(side)
            closes_at = place_in_trail.get(faces.start_node[side ^ 1])
            if closes_at is not None:
                yield trail[closes_at:]
                for passed in trail[closes_at:]:
                    del place_in_trail[faces.start_node[passed]]
                del trail[closes_at:]
            side = faces.onward[side]
            while not wanted[side]:
                side = faces.onward[side ^ 1]


def loop_along(faces: Faces, sides: list[int]) -> Points:
    """A circuit's points, less those that welding has left in the middle of a straight line."""
    whole = faces.untouched(sides[0])
    if whole is not None:
        return whole
    paths = [faces.path(side)[:-1] for side in sides]
    points = np.concatenate(paths)
    sizes = np.array([len(path) for path in paths])
    joints = np.cumsum(sizes) - sizes
    before, after = points[joints] - points[joints - 1], points[(joints + 1) % len(points)] - points[joints]
    straight = np.abs(cross(before, after)) <= 1.5 * GRID_MM * np.abs(before + after)
    straight &= (before * np.conj(after)).real > 0
    return _without(points, joints[straight])


def _without(points: Points, spare: Sequence[int] | np.ndarray) -> Points:
    """Drops the spare points, but for runs of them that add up to a curve."""
    keep = np.ones(len(points), bool)
    keep[spare] = False
    kept = np.flatnonzero(keep)
    if len(kept) < 3:
        return points
    place = np.searchsorted(kept, spare)
    start, end = points[kept[place - 1]], points[kept[place % len(kept)]]
    strays = np.abs(cross(end - start, points[spare] - start)) > 1.5 * GRID_MM * np.abs(end - start)
    keep[spare] = np.isin(place % len(kept), place[strays] % len(kept))
    return points[keep]
