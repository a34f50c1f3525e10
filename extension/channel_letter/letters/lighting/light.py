"""A simulation of the light that falls on the inside of a face, or that leaves the clear back of a halo letter.

The direct light is that of points with the module's beam, shadowed by the returns. The rest bounces between white
walls, and is taken to spread through the letter by diffusion, losing a share at each bounce. It is good for
comparing one place with another, and not for telling lux: see docs/performance.md.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...geometry.edges import Floats, Points
from ...geometry.loops import Integers
from ...shop.modules import Module
from ..back_shape import BackShape, Raster, raster

PAINT_REFLECTS = 0.8  # assumed, for the white inside of a return and a back
FACE_REFLECTS = 0.45  # assumed, for opal acrylic
CLEAR_REFLECTS = 0.08  # the two faces of a clear sheet
_RAYS = np.exp(1j * math.tau * np.arange(48) / 48)
_CELLS = (900, 40_000)  # in a letter: usually, and at most
_MOST_BLOCKS = 220
_FARTHEST = 5.0  # depths; direct light from any farther is counted with the rest
_AT_ONCE = 12  # modules


class Light(NamedTuple):
    raster: Raster
    lux: Floats  # at the raster's points
    pulls: Points  # for each module, the way toward the dimmer side of what it lights, in mm

    @property
    def unevenness(self) -> float:
        return float(self.lux.std() / self.lux.mean())

    def share_of(self, aim_lux: float) -> float:
        """How bright it is. A dark hairline does not count as dimness: more modules in the stem would not mend it."""
        return max(float(self.lux.mean()), float(np.quantile(self.lux, 0.6))) / aim_lux

    def moved(self, by: complex) -> "Light":
        return self._replace(raster=self.raster._replace(origin=self.raster.origin + by))


class Cavity:
    """The inside of one letter. The modules stand on its back, and shine toward its face."""

    def __init__(self, shape: BackShape, module: Module, depth_mm: float, is_halo: bool) -> None:
        self.shape, self.module, self.depth_mm, self.is_halo = shape, module, depth_mm, is_halo
        self._face, self._back = (PAINT_REFLECTS, CLEAR_REFLECTS) if is_halo else (FACE_REFLECTS, PAINT_REFLECTS)
        stroke_mm = shape.stroke_mm
        usual_mm, least_mm = (math.sqrt(shape.area_mm2 / cells) for cells in _CELLS)
        self.raster = raster(shape.loops, max(min(usual_mm, stroke_mm / 4, depth_mm / 4), least_mm, 1.0))
        self.points = self.raster.points
        self._cell_m2 = (self.raster.cell_mm / 1000) ** 2
        self._falloff = math.log(0.5) / math.log(math.cos(math.radians(module.beam_deg / 2)))

        side = max(math.ceil(math.sqrt(1.5 * len(self.points) / _MOST_BLOCKS)), 2)
        rows, columns = np.nonzero(self.raster.inside)
        self._block_of = np.unique(rows // side * self.raster.inside.shape[1] + columns // side, False, True)[1]
        self._cells = np.bincount(self._block_of).astype(float)
        self._spread = np.linalg.inv(self._losses(side, stroke_mm))

    def endless_lux(self, width_mm: float, pitch_mm: float, walls: int) -> float:
        """What one endless row gives in a band so wide, with so many of its sides walled."""
        absorbing_mm = (2 - self._face - self._back) * width_mm + (1 - PAINT_REFLECTS) * walls * self.depth_mm
        first_bounce = PAINT_REFLECTS * (1 - CLEAR_REFLECTS) if self.is_halo else 1.0
        return 1e6 * first_bounce * self.module.lumens / pitch_mm / absorbing_mm

    def light(self, centres: Points) -> Light:
        direct, astray = np.zeros(len(self.points)), np.zeros(len(self._cells))
        beams = list(self._beams(centres))
        for _some, cells, lux, _away in beams:
            direct[cells] += lux.sum(axis=0)
            each = lux.sum(axis=1, keepdims=True) + 1e-12
            # What misses the face lands on the walls near its module.
            missed = np.maximum(self.module.lumens - each * self._cell_m2, 0) * lux / each
            astray += np.bincount(self._block_of[cells], missed.sum(axis=0), len(astray))
        bounced = PAINT_REFLECTS * astray + self._face * self._cell_m2 * np.bincount(self._block_of, direct)
        diffuse = self._smoothed((self._spread @ bounced)[self._block_of])
        total = (1 - CLEAR_REFLECTS) * diffuse if self.is_halo else direct + diffuse
        shortfall, pulls = 1 - total / total.mean(), np.zeros(len(centres), complex)
        for some, cells, lux, away in beams:
            weights = lux / (lux.sum(axis=1, keepdims=True) + 1e-12)
            pulls[some] = (weights * away * shortfall[cells]).sum(axis=1)
        return Light(self.raster, total, pulls)

    def _beams(self, centres: Points) -> Iterator[tuple[Integers, Integers, Floats, Points]]:
        """A few neighbouring modules at a time, the cells near them, each one's lux there, and the way there."""
        reach_mm, depth_m = _FARTHEST * self.depth_mm, self.depth_mm / 1000
        on_axis = self.module.lumens * (self._falloff + 1) / math.tau / depth_m**2
        ranges = self.shape.ranges(centres, _RAYS)
        ranges = np.minimum(np.maximum(ranges, np.roll(ranges, -1, axis=1)) + self.raster.cell_mm / 2, reach_mm)
        order = np.lexsort((centres.real, centres.imag // reach_mm))
        for some in np.array_split(order, math.ceil(len(order) / _AT_ONCE)):
            own = centres[some]
            cells = np.flatnonzero(np.abs(self.points - own.mean()) < np.abs(own - own.mean()).max() + reach_mm)
            away = self.points[cells] - own[:, None]
            ray = np.floor(np.angle(away) * (len(_RAYS) / math.tau)).astype(int) % len(_RAYS)
            far = np.abs(away)
            lux = on_axis * (1 + (far / self.depth_mm) ** 2) ** (-(self._falloff + 3) / 2)
            yield some, cells, lux * (far < ranges[some[:, None], ray]), away

    def _losses(self, side: int, stroke_mm: float) -> Floats:
        """The lumens that each block of cells absorbs or hands to its neighbours, for each lux in each block."""
        shape, cell_mm, depth_m = self.shape, self.raster.cell_mm, self.depth_mm / 1000
        count = len(self._cells)
        middles = np.bincount(self._block_of, self.points.real) + 1j * np.bincount(self._block_of, self.points.imag)
        middles /= self._cells
        pieces = np.ceil(np.abs(shape.steps) / (side * cell_mm / 2)).astype(int)
        edge = np.repeat(np.arange(len(pieces)), pieces)
        share = (np.arange(len(edge)) - (pieces.cumsum() - pieces)[edge] + 0.5) / pieces[edge]
        beside = np.abs((shape.starts[edge] + shape.steps[edge] * share)[:, None] - middles).argmin(axis=1)
        wall_m2 = np.bincount(beside, (np.abs(shape.steps) / pieces)[edge], count) / 1000 * depth_m
        floor_m2 = self._cells * self._cell_m2
        losses = np.diag((2 - self._face - self._back) * floor_m2 + (1 - PAINT_REFLECTS) * wall_m2)

        free_path_m = 2 * depth_m * stroke_mm / (stroke_mm + self.depth_mm)
        blocks = np.full(self.raster.inside.shape, -1)
        blocks[self.raster.inside] = self._block_of
        for one, other in [(blocks[1:], blocks[:-1]), (blocks[:, 1:], blocks[:, :-1])]:
            border = (one != other) & (one >= 0) & (other >= 0)
            one, other = one[border], other[border]
            passes = (
                4 / 3 * free_path_m * depth_m * cell_mm / np.maximum(np.abs(middles[one] - middles[other]), cell_mm)
            )
            for first, second, sign in [(one, one, 1), (other, other, 1), (one, other, -1), (other, one, -1)]:
                np.add.at(losses, (first, second), sign * passes)
        return losses

    def _smoothed(self, values: Floats) -> Floats:
        """Takes out the steps between blocks."""
        inside = self.raster.inside
        grid = np.zeros(inside.shape)
        grid[inside] = values

        def summed(grid: Floats) -> Floats:
            grid = grid[:-2] + grid[1:-1] + grid[2:]
            return grid[:, :-2] + grid[:, 1:-1] + grid[:, 2:]

        shares = inside[1:-1, 1:-1] / np.maximum(summed(inside.astype(float)), 1)
        for _round in range(min(round(self._cells.max() / 3), 12)):
            grid[1:-1, 1:-1] = summed(grid) * shares
        return grid[inside]
