"""A chain of tangent lines and arcs that Gauss-Newton steps draw toward a stretch.

It is tangent by construction, and its ends are held on the stretch's ends. A change to any one of its curvatures or
knots turns all that follows about one point, so the Jacobian is cheap.
"""

from typing import NamedTuple

import numpy as np

from ..edges import Edge, Floats, Points, advance
from .stretch import Stretch

_SHORTEST_MM = 2.0
_SAMPLE_MM = 8.0
_END_WEIGHT = 3e3
_LEVER_MM = 100.0  # turns an error of heading into a distance


class Ends(NamedTuple):
    """What the chain's ends must do, beside lying on the stretch's."""

    start_heading: float | None = None
    end_heading: float | None = None
    turn: float | None = None  # round a closed loop


def _samples(stretch: Stretch, tolerance_mm: float) -> tuple[Points, Floats]:
    """The nodes, which lie on the true curve, and more points on long segments and on coarse chords."""
    along = stretch.along - stretch.along[0]
    lengths = along[1:] - along[:-1]
    turns = np.zeros(len(along))
    turns[1:-1] = np.abs(stretch.headings[1:] - stretch.headings[:-1])
    coarse = np.maximum(turns[:-1], turns[1:]) * lengths > 8 * tolerance_mm / 6
    parts = np.maximum(np.minimum(np.ceil(lengths / _SAMPLE_MM), 30), 1 + coarse).astype(int)
    nodes = np.concatenate(([0], parts.cumsum()))
    sampled = np.interp(np.arange(nodes[-1] + 1), nodes, along)
    return np.interp(sampled, along, stretch.points), sampled


class Chain:
    """`heading`, `lengths`, `curvatures` and `lines` define it. `measure` works out the rest from those."""

    def __init__(self, stretch: Stretch, knots: list[int], tolerance_mm: float, ends: Ends) -> None:
        self.tolerance_mm, self.ends = tolerance_mm, ends
        points, self.along = _samples(stretch, tolerance_mm)
        self.origin = complex(points[0])
        self.targets = points - self.origin
        self.even = np.sqrt(np.minimum(np.gradient(self.along), 10.0))
        self.weights = self.even
        headings = np.array([stretch.tangent(node) for node in knots])
        self.heading = float(headings[0])
        self.lengths = np.diff(stretch.along[knots])
        self.lines = stretch.straight[knots[:-1]]
        self.curvatures = np.where(self.lines, 0.0, np.diff(headings) / self.lengths)

    def measure(self) -> None:
        count = len(self.lengths)
        self.knots, self.headings = np.zeros(count + 1), np.empty(count + 1)
        self.joints = np.zeros(count + 1, complex)
        self.lengths.cumsum(out=self.knots[1:])
        self.headings[0] = self.heading
        self.headings[1:] = self.heading + (self.lengths * self.curvatures).cumsum()
        advance(self.headings[:-1], self.curvatures, self.lengths).cumsum(out=self.joints[1:])
        self.along[-1] = self.knots[-1]
        self.owner = self.knots[1:-1].searchsorted(self.along)
        self.into = self.along - self.knots[self.owner]
        heading, self.curvature = self.headings[self.owner], self.curvatures[self.owner]
        self.places = self.joints[self.owner] + advance(heading, self.curvature, self.into)
        self.tangents = np.exp(1j * (heading + self.curvature * self.into))
        miss = (self.targets - self.places) * self.tangents.conj()
        self.slips = miss.real
        self.errors = miss.imag - self.curvature * self.slips**2 / 2
        gaps = [miss[-1].real, miss[-1].imag]
        if self.ends.start_heading is not None:
            gaps.append((self.ends.start_heading - self.headings[0]) * _LEVER_MM)
        if self.ends.end_heading is not None:
            gaps.append((self.ends.end_heading - self.headings[-1]) * _LEVER_MM)
        if self.ends.turn is not None:
            gaps.append((self.ends.turn - self.headings[-1] + self.headings[0]) * _LEVER_MM)
        self.gaps = np.array(gaps)

    def sample_hidden_errors(self) -> bool:
        """An arc can bulge too far between two samples that it passes well. Adds a sample wherever one does."""
        bulges = (self.curvature[:-1] + self.curvature[1:]) * (self.along[1:] - self.along[:-1]) ** 2 / 16
        hidden = np.flatnonzero(np.abs((self.errors[:-1] + self.errors[1:]) / 2 + bulges) > 1.04 * self.tolerance_mm)
        if not len(hidden):
            return False
        self.targets, self.along, self.even, self.weights = (
            np.insert(values, hidden + 1, (values[hidden] + values[hidden + 1]) / 2)
            for values in (self.targets, self.along, self.even, self.weights)
        )
        return True

    def _jacobian(self) -> tuple[Floats, Floats]:
        """How the errors and the gaps answer to: the heading, each curvature, each inner knot, and the length."""
        count = len(self.lengths)
        half = self.lengths * self.curvatures / 2 + 1e-4 * (np.abs(self.lengths * self.curvatures) < 1e-5)
        rise = self.lengths * (np.sin(half) / half - np.cos(half)) / (2 * half)
        centroids = (self.joints[:-1] + self.joints[1:]) / 2 - 1j * rise * np.exp(1j * (self.headings[:-1] + half))
        pivots = np.concatenate(([0j], centroids, self.joints[1:]))
        rates = np.concatenate(([1.0], self.lengths, self.curvatures))
        rates[count + 1 : -1] -= self.curvatures[1:]
        first_moved = np.concatenate(([0], np.arange(1, count + 1), np.arange(1, count + 1)))
        sides = np.array((self.tangents.real, self.tangents.imag, (self.tangents.conj() * self.places).real))
        errors = sides.T @ (np.array((-pivots.real, -pivots.imag, np.ones(len(pivots)))) * rates)
        errors *= (np.arange(count)[:, None] >= first_moved)[self.owner]
        own_turn = self.curvature * self.into / 2 + 1e-30
        errors[np.arange(len(self.owner)), self.owner + 1] = (self.into * np.sin(own_turn) / own_turn) ** 2 / 2
        levers = self.tangents[-1].conj() * (self.places[-1] - pivots) * rates
        gaps = [-levers.imag, levers.real]
        gaps[0][-1] = 1.0
        start = np.zeros(len(rates))
        start[0] = _LEVER_MM
        if self.ends.start_heading is not None:
            gaps.append(start)
        if self.ends.end_heading is not None:
            gaps.append(rates * _LEVER_MM)
        if self.ends.turn is not None:
            gaps.append(rates * _LEVER_MM - start)
        return errors, np.array(gaps)

    def step(self, hold_knots: bool, only_close: bool = False) -> Floats:
        """Improves the chain, and returns the sizes of the errors that it should now have."""
        count = len(self.lengths)
        errors, gaps = self._jacobian()
        errors *= self.weights[:, None]
        misses = self.errors * self.weights
        normal = errors.T @ errors + _END_WEIGHT**2 * (gaps.T @ gaps)
        wanted = _END_WEIGHT**2 * (self.gaps @ gaps)
        if not only_close:
            wanted += misses @ errors
        room = np.minimum(self.lengths[:-1], self.lengths[1:])
        caution = (misses @ misses + 1e-6) / count * (100 if hold_knots else 1.5)
        damping = np.concatenate(([1e-6], np.where(self.lines, 1e40, 1e-6), caution / room**2, [1e-6]))
        normal.flat[:: len(wanted) + 1] += damping
        change = np.linalg.solve(normal, wanted)
        stretching = change[count + 1 :].copy()
        stretching[1:] -= change[count + 1 : -1]
        allowed = np.maximum(np.minimum(0.5 * self.lengths, self.lengths - _SHORTEST_MM), 0.02 * self.lengths)
        share = 1 / max(1.0, float((-stretching / allowed).max()))
        change *= share
        self._apply(float(change[0]), change[1 : count + 1], change[count + 1 :])
        if np.abs(self.gaps[:2]).max() < 1.0:  # far from closed, the slips say more of the gap than of the samples
            self.along = self.along + self.slips
        return np.asarray(np.abs(misses - errors @ change) / self.weights)

    def _apply(self, turning: float, bending: Floats, shifts: Floats) -> None:
        """Takes the step in the knots' headings: in curvatures, its second-order error would swing all that follows."""
        bending = np.where(self.lines, 0.0, bending)
        steps = bending * self.lengths
        steps[:-1] += (self.curvatures[:-1] - self.curvatures[1:]) * shifts[:-1]
        curvatures = self.curvatures + bending
        at_old_start = self.headings[:-1] + turning + steps.cumsum() - steps
        moved = np.concatenate(([0.0], shifts))
        starts, ends = at_old_start + curvatures * moved[:-1], at_old_start + curvatures * (self.lengths + shifts)
        trust = 0.5 + 0.5 * self.lines[1:] - 0.5 * self.lines[:-1]  # in the edge after each knot
        headings = np.concatenate((starts[:1], ends[:-1] + trust * (starts[1:] - ends[:-1]), ends[-1:]))
        self.heading = float(headings[0])
        self.lengths = self.lengths + shifts - moved[:-1]
        self.curvatures = np.where(self.lines, 0.0, (headings[1:] - headings[:-1]) / self.lengths)

    def add_arc(self, at: float) -> bool:
        """Halves the arc nearest the worst error, or turns a straight's end into an arc where there is none."""
        outside = np.maximum(np.maximum(self.knots[:-1] - at, at - self.knots[1:]), 0.0)
        cost = np.where(self.lengths < 2 * _SHORTEST_MM, np.inf, outside + 10 * self.lines - self.lengths / 4)
        index = int(cost.argmin())
        if not np.isfinite(cost[index]):
            return False
        counts = np.ones(len(cost), int)
        counts[index] = 2
        self.lengths = np.repeat(self.lengths / counts, counts)
        self.curvatures, self.lines = np.repeat(self.curvatures, counts), np.repeat(self.lines, counts)
        self.lines[index + (at > (self.knots[index] + self.knots[index + 1]) / 2)] = False
        self.weights = self.even
        return True

    def edges(self) -> list[Edge]:
        numbers = (self.joints[:-1] + self.origin, self.headings[:-1], self.lengths, self.curvatures)
        return [Edge(*row) for row in zip(*(column.tolist() for column in numbers), strict=True)]
