"""The outline and the colours of a gradient mesh, which is made of triangles or of curved patches."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ....geometry.curves.drawn import Curves, Pencil
from .document import Object, get
from .functions import pairs, unpacked

TRIANGLES, LATTICE, COONS_PATCHES, TENSOR_PATCHES = MESHES = (4, 5, 6, 7)

Ring = list[complex]  # round one piece: each corner, and the two handles of the edge that follows it


class Mesh(NamedTuple):
    outline: Curves
    corner_colours: list[list[float]]  # in its colour space, or as its function's inputs


class _Stream:
    """Reads the mesh's packed numbers in turn."""

    def __init__(self, shading: Object, data: bytes) -> None:
        self.colours: list[list[float]] = []
        self._data, self._at = data, 0
        self._spans = pairs(get(shading, "/Decode"))
        sizes = (int(get(shading, f"/BitsPer{key}", default=0)) for key in ("Flag", "Coordinate", "Component"))
        self._flag_bits, self._coordinate_bits, self._component_bits = sizes

    def _read(self, bits: int, span: tuple[float, float]) -> float:
        self._at += bits
        if self._at > 8 * len(self._data):
            raise EOFError
        return unpacked(self._data, self._at - bits, bits, span)

    def flag(self) -> int:
        """Which edge of the last piece the next one shares; 0 for none."""
        return round(self._read(self._flag_bits, (0, 2**self._flag_bits - 1))) % 4

    def record(self, points: int, colours: int) -> list[complex]:
        """Reads on to the end of a vertex or a patch, and returns its points."""
        found = [complex(*(self._read(self._coordinate_bits, span) for span in self._spans[:2])) for _ in range(points)]
        self.colours += [[self._read(self._component_bits, span) for span in self._spans[2:]] for _ in range(colours)]
        self._at += -self._at % 8
        return found


def read_mesh(shading: Object, data: bytes) -> Mesh:
    kind, stream, rings = get(shading, "/ShadingType"), _Stream(shading, data), []
    if kind == LATTICE:
        pieces = _lattice(stream, int(get(shading, "/VerticesPerRow")))
    else:
        pieces = _triangles(stream) if kind == TRIANGLES else _patches(stream, 4 * (kind == TENSOR_PATCHES))
    try:
        while True:
            rings.append(next(pieces))
    except EOFError:
        return Mesh(_outline(rings), stream.colours)


def _triangles(stream: _Stream) -> Iterator[Ring]:
    corners: list[complex] = []
    while True:
        flag = stream.flag()
        if flag and corners:
            corners = [corners[flag % 2], corners[2], *stream.record(1, 1)]
        else:
            corners = stream.record(1, 1)
            while len(corners) < 3:
                stream.flag()
                corners += stream.record(1, 1)
        yield _straight(corners)


def _lattice(stream: _Stream, width: int) -> Iterator[Ring]:
    points: list[complex] = []
    while True:
        points += stream.record(1, 1)
        if len(points) > width and len(points) % width != 1:
            yield _straight([points[-width - 2], points[-width - 1], points[-2]])
            yield _straight([points[-width - 1], points[-1], points[-2]])


def _patches(stream: _Stream, inner_points: int) -> Iterator[Ring]:
    ring: Ring = []
    while True:
        flag = stream.flag()
        shared = (ring + ring)[3 * flag : 3 * flag + 4] if flag else []
        ring = (shared + stream.record(12 - len(shared) + inner_points, 2 if shared else 4))[:12]
        yield ring


def _straight(corners: list[complex]) -> Ring:
    return [point for at, corner in enumerate(corners) for point in (corner, corner, corners[(at + 1) % 3])]


def _outline(rings: list[Ring]) -> Curves:
    """With every piece run anticlockwise, an edge that two share is run both ways, and cancels."""
    edges: Counter[tuple[complex, ...]] = Counter()
    for ring in rings:
        points = ring + ring[:1]
        if sum((one.conjugate() * other).imag for one, other in zip(ring, points[1:], strict=True)) < 0:
            points.reverse()
        for at in range(0, len(ring), 3):
            edge = tuple(points[at : at + 4])
            edges[edge] += 1
            edges[edge[::-1]] -= 1
    onward: dict[complex, list[tuple[complex, ...]]] = {}
    for edge in edges.elements():
        onward.setdefault(edge[0], []).append(edge)
    pencil = Pencil()
    for start in onward:
        pencil.move(start)
        while onward[pencil.at]:
            pencil.cubic(*onward[pencil.at].pop()[1:])
    return pencil.curves()
