"""The U that measures one pin angle. Its legs magnify its turn, so a tape gives the radius to about half a per cent."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...forming.strip import Arc
from ...geometry.edges import Floats
from ...machine.collision import Obstacles, Rolled
from ...machine.machine import Machine
from ...machine.operations import Roll
from ...machine.rolling import Model, fitted
from ...machine.rolling.forward import Feeding, form
from ...machine.rolling.lifting import tap_deg
from ...shop.stock import Stock
from ..step_io import StepInput
from .programs import program

TAPE_MM = 0.4  # the standard error of a reading
LEAST_SCATTER = 0.002  # for what the ends of the bend hide of a long arc's radius
_TURN, _MOST_TURN = math.radians(150), math.radians(180)
_LONGEST_ARC_MM, _USUAL_LENGTH_MM = 380.0, 350.0
_LEGS_MM = 28.0, 65.0
_RAMP = np.linspace(0, 1, 5)
_CELL_MM = 0.5
_CELLS_A_TAP = 4


class U(NamedTuple):
    pin_deg: float  # on the bend axis
    leg_mm: float
    arc_mm: float
    span_mm: float  # the feed over which the head comes in, and goes out
    touch_deg: float
    way: float  # +1: it curls toward the grooved face
    pitch_mm: float = 0.0  # from one tap to the next; 0 if it is rolled

    @property
    def length_mm(self) -> float:
        return self.arc_mm + 2 * self.leg_mm

    def path(self, to_slot_mm: float) -> list[Roll]:
        """A curve fills the span as it is fed, so the pin has the most to do at first."""
        shares = 1 - (1 - _RAMP) ** 2
        along = np.concatenate(([-5], self.span_mm * _RAMP, self.arc_mm + self.span_mm * _RAMP))
        pins = self.touch_deg + (self.pin_deg - self.touch_deg) * np.concatenate(([0], shares, 1 - shares))
        corners = zip((to_slot_mm + self.leg_mm + along).tolist(), pins.tolist(), strict=True)
        return list(map(Roll._make, corners))

    @property
    def taps_mm(self) -> Floats:
        """The feed at each tap."""
        return self.leg_mm + self.pitch_mm * (np.arange(max(round(self.arc_mm / self.pitch_mm), 1)) + 0.5)

    def program(self, given: StepInput) -> str:
        machine, stock = given.machine, given.as_worked
        model = fitted(machine, stock)
        to_slot_mm = machine.cutter_to_bender_mm - model.lag_mm
        if self.pitch_mm:
            swing = float(tap_deg(np.array(self.pin_deg), int(self.way), model))
            rolls = [Roll(to_slot_mm + at, swing) for at in self.taps_mm.tolist()]
        else:
            rolls = self.path(to_slot_mm)
        path = machine.head.test_path(rolls, int(self.way), machine, stock)
        return program(given, {self.length_mm: stock.score_depth_mm}, path)


class Reading(NamedTuple):
    curvature: float  # where it is fully bent, without its sign
    scatter: float
    misfit_mm: float  # how far the sizes disagree with each other


def u_for(machine: Machine, stock: Stock, way: int, pin_deg: float) -> U:
    """`pin_deg` is on the bend axis."""
    model = fitted(machine, stock)
    span, curvature = model.span_mm, max(abs(model.curvature(pin_deg, way)), 1e-6)
    # The coil may spring back less than is thought, and curl round to the machine: the more so, the less is known.
    margin = (0.5, 0.2, 0.0)[min(len(stock.toward_groove.arcs) + len(stock.away_from_groove.arcs), 2)]
    springback_deg = model.pin_deg(way * 1e-4) - stock.first_touch_deg(way)
    tightest = (1 + margin) * max(abs(model.curvature(pin_deg + margin * springback_deg, way)), curvature)
    pitch = round(_CELLS_A_TAP * model.cell_mm, 3) if machine.head.taps_tests(stock) else 0.0
    if pitch:  # the strip between the taps stays straight
        sample = U(pin_deg, 2 * span, 10 * pitch, span, stock.first_touch_deg(way), way, pitch)
        turn = abs(_formed(sample, model, stock, cell_places_mm(sample.length_mm)).sum()) * _CELL_MM
        mean = max(turn / sample.arc_mm, 1e-6)
        curvature, tightest = mean, tightest * mean / curvature
    arc = min(_TURN / curvature, _MOST_TURN / tightest, _LONGEST_ARC_MM)
    while True:
        arc = max(arc, 2 * span)
        leg = max(min((_USUAL_LENGTH_MM - arc) / 2, _LEGS_MM[1]), _LEGS_MM[0], span + 12)
        bend = Arc(leg, leg + arc, way / curvature)
        passage = Obstacles(machine, stock).follow(Rolled.of([bend], arc + 2 * leg), ())
        if arc <= 2 * span or not (passage.hit or passage.contacts):  # even a glancing touch could spoil the reading
            return U(pin_deg, round(leg), round(arc), round(span, 1), stock.first_touch_deg(way), way, pitch)
        arc *= 0.9


def read(u: U, sizes_mm: Mapping[str, float], model: Model, machine: Machine, stock: Stock) -> Reading:
    """`sizes_mm` has the opening, the depth, or both. The model gives the bend's shape; they say how tight it is."""
    steady = model.curvature(u.pin_deg, u.way)
    places = cell_places_mm(u.length_mm)
    shape = np.clip(np.minimum(places - u.leg_mm, u.leg_mm + u.arc_mm - places) / _CELL_MM + 0.5, 0, 1)
    if abs(steady) > 1e-4:
        shape = _formed(u, model, stock, places) / steady
    return read_shape(u.way * shape, sizes_mm, machine, stock)


def cell_places_mm(length_mm: float) -> Floats:
    return np.arange(0.5, length_mm / _CELL_MM) * _CELL_MM


def read_shape(shape: Floats, sizes_mm: Mapping[str, float], machine: Machine, stock: Stock) -> Reading:
    """Finds the curvature by which `shape` gives those sizes. Where it is not bent, the strip keeps the coil's set."""
    unbent = stock.coil_set_per_m / 1000 * (1 - np.abs(shape)).clip(0, 1)

    def misses(curvatures: Floats) -> Floats:
        found = _sizes(curvatures[:, None] * shape + unbent, machine, stock)
        return np.array([found[key] - size for key, size in sizes_mm.items()])

    tried = np.geomspace(1e-5, 1.6 * math.pi / abs(shape.sum() * _CELL_MM), 60)
    for _closer in range(4):
        errors = misses(tried)
        best = int(np.clip(np.square(errors).sum(axis=0).argmin(), 1, len(tried) - 2))
        curvature, misfit = float(tried[best]), float(np.linalg.norm(errors[:, best]))
        tried = np.geomspace(tried[best - 1], tried[best + 1], 15)
    mm_per_share = np.linalg.norm(np.diff(misses(curvature * np.array([1, 1.01])))) / 0.01
    return Reading(curvature, math.hypot(TAPE_MM / max(mm_per_share, TAPE_MM), LEAST_SCATTER), misfit)


def _formed(u: U, model: Model, stock: Stock, places_mm: Floats) -> Floats:
    edges = np.arange(math.ceil(u.length_mm / model.cell_mm) + 1) * model.cell_mm
    if u.pitch_mm:
        ways = u.way * np.isin(np.arange(1, len(edges)), (u.taps_mm / model.cell_mm).round())
        pins = u.pin_deg * np.abs(ways)
    else:
        corners = np.array(u.path(0.0))
        pins = np.interp(edges[1:], corners[:, 0], corners[:, 1])
        ways = u.way * ((edges[1:] >= corners[0, 0]) & (edges[1:] <= corners[-1, 0]))
    [curvatures] = form(model, [Feeding(pins, np.zeros(len(pins)), ways)], stock.thickness_mm)
    headings = np.append(0, np.cumsum(curvatures)) * model.cell_mm
    before, after = (np.interp(places_mm + side * _CELL_MM / 2, edges, headings) for side in (-1, 1))
    return np.asarray((after - before) / _CELL_MM)


def _sizes(curvatures: Floats, machine: Machine, stock: Stock) -> dict[str, Floats]:
    """Over the outside of the metal, for each row of cells. The scores leave a bevel on each tip's grooved face."""
    headings = np.cumsum(np.pad(curvatures, ((0, 0), (1, 0))), axis=1) * _CELL_MM
    middle = np.cumsum(np.pad(np.exp(0.5j * (headings[:, 1:] + headings[:, :-1])), ((0, 0), (1, 0))), axis=1) * _CELL_MM
    # Laid with its tips on the real axis. They cross if it turns far enough, and the opening is then negative.
    level = np.exp(-1j * np.angle(middle[:, -1:]))
    level *= np.sign((level * np.exp(0.5j * headings[:, -1:])).real)
    middle, along = middle * level, np.exp(1j * headings) * level
    half, bevel = stock.thickness_mm / 2, stock.score_depth_mm * math.tan(math.radians(machine.cutter.angle_deg / 2))
    corners = np.array([-1j * half, 1j * (half - stock.score_depth_mm), 1j * half + bevel])
    first, last = along[:, :1] * corners, middle[:, -1:] - along[:, -1:] * corners.conj()
    outward = -np.sign(headings[:, -1:])
    lowest = (np.hstack((first, last)).imag * outward).min(axis=1)
    return {
        "opening": last.real.max(axis=1) - first.real.min(axis=1),
        "depth": (middle.imag * outward).max(axis=1) + half - lowest,
    }
