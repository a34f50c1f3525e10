"""Keeps account of what is taken to be no letter."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...base.errors import Cost
from ...geometry.curves.drawn import Curves
from ...geometry.edges import Points
from ...geometry.loops import bounds, pack, run_starts
from ..artwork import Box, Shape
from ..findings import Findings
from ..model import Reading
from .figures import Figure


class Sieve:
    """For a drawing at its final size, which is `scale` times that of its shapes' curves."""

    def __init__(
        self, reading: Reading, paths: dict[Shape, list[Points]], scale: float, pages: Sequence[Box], trim: Box | None
    ) -> None:
        self.reading, self.paths, self.scale, self.pages, self.trim = reading, paths, scale, pages, trim
        self.findings = Findings()
        self.left_out: list[Points] = []  # polylines, for the preview
        self.dropped: set[Figure] = set()
        self.backers: list[Shape] = []  # keylines and panels
        self._boxes: dict[Shape, Box] = {}

    def box(self, shape: Shape) -> Box:
        if shape not in self._boxes:
            self._boxes[shape] = Box(*bounds(np.concatenate(self.paths[shape])))
        return self._boxes[shape]

    def stroke_mm(self, shape: Shape) -> float:
        return shape.stroke.width_mm * self.scale if shape.stroke else 0.0

    def changed(self, shape: Shape, **fields: Any) -> Shape:
        """A copy with other fields, and the same paths."""
        copy = replace(shape, **fields)
        self.paths[copy] = self.paths[shape]
        return copy

    def leave_out(self, shape: Shape, message: str, cost: Cost = Cost.SIGN) -> None:
        """Warns of it, and shows it in the preview."""
        self.findings.add(message, shape.name, complex(self.paths[shape][0][0]), cost)
        self.left_out += self.paths[shape]

    def without_paths(self, shapes: Iterable[Shape], unwanted: Iterable[Figure]) -> list[Shape]:
        """The shapes less some of their paths, which the preview shows."""
        gone = {id(path.points): path.points for path in unwanted}
        self.left_out += gone.values()
        kept = []
        for shape in shapes:
            stays = [id(path) not in gone for path in self.paths[shape]]
            if all(stays):
                kept.append(shape)
            elif any(stays):
                kept.append(replace(shape, curves=_some_paths(shape.curves, stays)))
                self.paths[kept[-1]] = [path for path in self.paths[shape] if id(path) not in gone]
        return kept

    def drop(self, figures: Iterable[Figure]) -> None:
        for figure in figures:
            if figure not in self.dropped:
                self.dropped.add(figure)
                self.left_out.append(np.append(figure.points, figure.points[0]))

    def say(self, message: str, figure: Figure, cost: Cost = Cost.SIGN) -> None:
        self.findings.add(message, figure.name, complex(figure.points[0]), cost)


class PathTable:
    """Every path of some shapes, bottom first, with arrays to search them by."""

    def __init__(self, shapes: Sequence[Shape], sieve: Sieve) -> None:
        self.figures = [Figure(path, (shape,), not shape.fill) for shape in shapes for path in sieve.paths[shape]]
        self.owner = np.repeat(np.arange(len(shapes)), [len(sieve.paths[shape]) for shape in shapes])
        points, path_of = pack([figure.points for figure in self.figures])
        starts = run_starts(path_of)
        self.low, self.high = (
            extreme.reduceat(points.real, starts) + 1j * extreme.reduceat(points.imag, starts)
            for extreme in (np.minimum, np.maximum)
        )
        self.size, self.middle = self.high - self.low, (self.low + self.high) / 2
        self.long = np.maximum(self.size.real, self.size.imag)

    def within(self, box: Box) -> np.ndarray:
        """Flags the paths that the box holds."""
        return box.holds_each(self.low, self.high)

    def chosen(self, flags: np.ndarray) -> list[Figure]:
        return [self.figures[at] for at in np.flatnonzero(flags)]


def _some_paths(curves: Curves, stays: list[bool]) -> Curves:
    rows = np.repeat(stays, curves.sizes)
    sizes, closed = (tuple(np.array(values)[stays].tolist()) for values in (curves.sizes, curves.closed))
    return Curves(curves.rows[rows], curves.sweeps[rows], sizes, closed)
