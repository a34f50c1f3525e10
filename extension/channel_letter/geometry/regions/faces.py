"""The faces into which loops cut the plane, and which loops go round each.

The snapped loops are cut into chains at the nodes where they meet. A loop that touches nothing is one chain, so the
work done in Python grows with the meetings and not with the points. Chain c has two sides: 2c runs along it and
2c + 1 runs back, each with its face on the left.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ..boxes import TangleError
from ..edges import Points
from ..loops import Integers, distinct, run_starts, successors, without_repeats
from .snapping import cell_keys, exact_cross, snap
from .winding import add_winding, windings

MOST_CHAINS = 400_000
MOST_COVER = 5_000_000  # loops round a face, summed over the faces


class Faces:
    """A face here is one circuit of sides: each island of connected loops has an outside face of its own."""

    def __init__(self, loops: Sequence[Points]) -> None:
        self._loops = loops
        self._snapped = snap(loops)
        self.points = self._snapped.points
        self._cut_into_chains()
        self._link_sides()
        self._trace_faces()

    def _cut_into_chains(self) -> None:
        cells, loop_of = self._snapped.cells, self._snapped.loop_of
        following = successors(loop_of)
        keys = cell_keys(cells)
        ordered = np.sort(keys)
        shared = np.append(ordered[1:][ordered[1:] == ordered[:-1]], np.iinfo(np.int64).max)
        meeting = shared[np.searchsorted(shared, keys)] == keys
        meeting[following] |= keys == keys[following[following]]  # the tip of a spike
        self._touched = set(loop_of[meeting].tolist())
        meeting[run_starts(loop_of)] = True
        first = np.flatnonzero(meeting)
        if len(first) > MOST_CHAINS:
            raise TangleError
        last = np.append(first[1:], len(cells))[: len(first)] - 1
        nodes = distinct(keys[first])
        tail, head = np.searchsorted(nodes, keys[first]), np.searchsorted(nodes, keys[following[last]])

        # Only chains of one segment can lie on each other. One stands for all of them.
        key = np.where(first == last, np.minimum(tail, head) * len(cells) + np.maximum(tail, head), -1 - first)
        _keys, kept, chain_of = np.unique(key, return_index=True, return_inverse=True)
        direction = np.where(tail == tail[kept][chain_of], 1, -1)
        self._carried: list[dict[int, int]] = [{} for _chain in kept]
        for chain, loop, way in zip(chain_of.tolist(), loop_of[first].tolist(), direction.tolist(), strict=True):
            self._carried[chain][loop] = self._carried[chain].get(loop, 0) + way

        # The running sum may overflow, but the total round any face fits, and so comes out exact.
        swept = np.add.reduceat(exact_cross(cells, cells[following]), first)[kept] if len(first) else first
        first, last = first[kept], last[kept]
        self._first, self._last, self._end = first.tolist(), last.tolist(), following[last].tolist()
        self._swept = _interleave(swept, -swept)
        self._node = _interleave(tail[kept], head[kept])
        leaving = _interleave(following[first], last), _interleave(first, following[last])
        self._heading = np.angle(cells[leaving[0]] - cells[leaving[1]] + 0j)

    def _link_sides(self) -> None:
        """At its far node, a side goes on by the sharpest left turn."""
        fan = np.lexsort((self._heading, self._node))
        onward = np.empty(len(fan), np.int64)
        onward[fan[successors(self._node[fan])] ^ 1] = fan
        self.onward: list[int] = onward.tolist()
        self.start_node: list[int] = self._node.tolist()

    def _trace_faces(self) -> None:
        self.face_of = [-1] * len(self.onward)
        self.sides: list[list[int]] = []
        for side in range(len(self.onward)):
            circuit = []
            while self.face_of[side] < 0:
                self.face_of[side] = len(self.sides)
                circuit.append(side)
                side = self.onward[side]
            if circuit:
                self.sides.append(circuit)
        doubled = np.zeros(len(self.sides), np.int64)
        np.add.at(doubled, np.array(self.face_of, np.int64), self._swept)
        self.area_mm2: list[float] = (doubled * (self._snapped.grid_mm**2 / 2)).tolist()  # not positive for an outside

    def covers(self) -> Iterator[tuple[int, dict[int, int]]]:
        """Each face, with the number of times that each loop winds round it, where that is not zero."""
        outsides = [face for face, size in enumerate(self.area_mm2) if size <= 0]
        probes = self._snapped.cells[[self._first[self.sides[face][0] // 2] for face in outsides]]
        found = windings(probes, self._snapped.cells, self._snapped.loop_of, exact_cross)
        cover = 0
        for outside, around in zip(outsides, found, strict=True):
            island = self._island(outside)
            for face in island:
                for side in self.sides[face]:
                    for loop in self._carried[side // 2]:
                        around.pop(loop, None)  # an island's own loops do not go round its outside
            known = {outside: around}
            for face, entry in island.items():
                if face != outside:
                    known[face] = dict(known[self.face_of[entry ^ 1]])
                    for loop, way in self._carried[entry // 2].items():
                        add_winding(known[face], loop, -way if entry % 2 else way)
                cover += len(known[face])
                if cover > MOST_COVER:
                    raise TangleError
                yield face, known[face]

    def _island(self, outside: int) -> dict[int, int]:
        """The faces that can be reached from an outside, nearest first, each with the side that it is entered by."""
        entries = {outside: -1}
        queue = [outside]
        for face in queue:
            for side in self.sides[face]:
                beyond = self.face_of[side ^ 1]
                if beyond not in entries:
                    entries[beyond] = side ^ 1
                    queue.append(beyond)
        return entries

    def loops_along(self, side: int) -> list[int]:
        return list(self._carried[side // 2])

    def path(self, side: int) -> Points:
        """The side's points, with both ends."""
        chain = side // 2
        end = self._end[chain]
        points = np.concatenate((self.points[self._first[chain] : self._last[chain] + 1], self.points[end : end + 1]))
        return points[::-1] if side % 2 else points

    def untouched(self, side: int) -> Points | None:
        """The side as it was given, off the grid, if it is a whole loop that meets nothing."""
        loop = next(iter(self._carried[side // 2]))
        if loop in self._touched:
            return None
        points = without_repeats(np.asarray(self._loops[loop], complex), 2 * self._snapped.grid_mm)
        if len(points) < 3:
            return None
        return np.concatenate((points[:1], points[:0:-1])) if side % 2 else points


def _interleave(along: Integers, back: Integers) -> Integers:
    return np.column_stack((along, back)).ravel()
