"""Simulated metal: what a strip becomes in the head. It uses none of the product's code.

    formed = form(read_gcode(text), Head(), STEEL)

The strip is a row of short cells, each a stack of fibres that yield and harden (linear, kinematic). It leaves a slot
with play, and is followed through large deflections to whichever pin it meets; the pins ride on their orbit and rub.
A finger is a pin whose first touch is negative, and which bears on one side at a time; the nose is taken for a slot.
A groove or a score is a V of thinner cells. metal.c finds, for each cell fed, the force that keeps strip and pin apart.

Left out: stretching, slip in the rollers, gravity, bending across the strip's height, yielding inside the slot, both
pins bearing at once, and any change in thickness along the coil.
"""

import ctypes
import math
import re
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

CELL_MM = 0.25
_EITHER_WAY = 2


@dataclass(frozen=True)
class Head:
    span_mm: float = 11.4  # from the slot's lip to where the pin first touches
    orbit_mm: float = 20.5
    pin_diameter_mm: float = 12.0
    touch_deg: tuple = (6.9, 6.9)  # for positive and negative A, on a strip in the middle of the slot
    slot_mm: float = 28.0
    play_mm: float = 0.1  # the slot's width, less the strip's thickness
    friction: float = 0.15
    cutter_to_pins_mm: float = 300.0


@dataclass(frozen=True)
class Metal:
    thickness_mm: float = 0.8
    yield_mpa: float = 230.0
    modulus_mpa: float = 200_000.0
    hardening: float = 0.012  # the slope after yield, as a share of the modulus
    # Real hardening levels off. So for a groove to be folded right over, it needs a far lower figure, as a mean.
    groove_hardening: float | None = None
    coil_set: float = 0.0  # the curvature, in 1/mm, in which it comes to the head, free of stress
    drift: float = 0.0  # the share by which the yield strength rises and falls, once in 5 m of the coil


STEEL = Metal()
ALUMINIUM = Metal(0.8, 160.0, 70_000.0, 0.02)
STAINLESS = Metal(0.6, 290.0, 190_000.0, 0.015)


class Moves(NamedTuple):
    path: list  # corners of (X, A)
    cuts: list  # (X, depth): X is also the cut's place on the strip
    ends: list  # the places of the parting scores
    ways: list | None = None  # for a finger: in which it curls the strip on the way to each corner, or 0 if it is down


class Formed(NamedTuple):
    """The free curvature of each cell, in 1/mm, positive toward the grooved face. The first starts at `from_mm`."""

    curvature: np.ndarray
    from_mm: float = 0.0

    @property
    def places_mm(self):
        return self.from_mm + (np.arange(len(self.curvature)) + 0.5) * CELL_MM

    def between(self, from_mm, to_mm):
        first, last = (round((place - self.from_mm) / CELL_MM) for place in (from_mm, to_mm))
        assert 0 <= first < last <= len(self.curvature), "that stretch was never fed"
        return self.curvature[first:last]

    def turn_deg(self, from_mm, to_mm):
        return math.degrees(self.between(from_mm, to_mm).sum() * CELL_MM)


def read_gcode(text, finger_output=None):
    """A cut is a stroke with the cutter in. A parting score is one whose comment says so."""
    at = {"X": 0.0, "Y": -1.0, "Z": 0.0, "A": 0.0}
    moves, way = Moves([(0.0, 0.0)], [], [], [0]), 0
    for line in text.splitlines():
        code, _, remark = line.partition("(")
        before = dict(at)
        at |= {axis: float(number) for axis, number in re.findall(r"([XYZA]) *([-+]?[\d.]+)", code)}
        if switch := re.match(rf"M6([45]) P{finger_output}\b", code):
            way = -int(math.copysign(1, at["A"])) * (switch[1] == "4")
        if (at["X"], at["A"]) != moves.path[-1]:
            moves.path.append((at["X"], at["A"]))
            moves.ways.append(way)
        if at["Z"] != before["Z"] and min(at["Y"], before["Y"]) > 0:
            moves.cuts.append((at["X"], at["Y"]))
            if remark.rstrip().endswith("score)"):
                moves.ends.append(at["X"])
    return moves._replace(ways=None) if finger_output is None else moves


def read_steps(rows, height_mm, score_mm):
    """From rows of X, Y, Z, A as the rig's `path` gives them, the first at the moment of zeroing.

    A cut at least `score_mm` deep, to within a step, is a parting score.
    """
    x, y, z, a = (np.asarray(rows, dtype=float) - [rows[0][0], 0, 0, 0]).T
    above = z > height_mm / 2
    cuts = [(x[row], y[row]) for row in np.flatnonzero((above[1:] != above[:-1]) & (y[1:] > 0)) + 1]
    moved = np.append(True, (np.diff(x) != 0) | (np.diff(a) != 0))
    return Moves(np.column_stack([x, a])[moved], cuts, [place for place, depth in cuts if depth > score_mm - 0.01])


def form(moves, head, metal, lead_mm=0.0):
    """`lead_mm` of straight strip is already past the cutter at X = 0."""
    corners = np.array(moves.path, dtype=float)
    out_mm = corners[:, 0] + lead_mm - head.cutter_to_pins_mm + head.span_mm
    path = np.column_stack([out_mm, np.radians(corners[:, 1]), moves.ways or np.full(len(corners), _EITHER_WAY)])
    row = np.full(math.ceil((corners[:, 0].max() + lead_mm) / CELL_MM) + 1, float(metal.thickness_mm))
    for place, depth in moves.cuts:
        assert depth < metal.thickness_mm, "the cutter went through the strip"
        middle, half = math.floor((place + lead_mm) / CELL_MM), int(depth / CELL_MM)
        cells = np.arange(max(middle - half, 0), min(middle + half + 1, len(row)))
        row[cells] = np.minimum(row[cells], metal.thickness_mm - depth + np.abs(cells - middle) * CELL_MM)
    sizes = [CELL_MM, head.span_mm, head.orbit_mm, head.pin_diameter_mm / 2, head.slot_mm, head.play_mm, head.friction]
    law = [metal.thickness_mm, metal.yield_mpa, metal.modulus_mpa, metal.hardening]
    law += [metal.groove_hardening or metal.hardening, metal.coil_set]
    if _solver()(np.array([*sizes, *np.radians(head.touch_deg), *law, metal.drift]), path, len(path), row, len(row)):
        raise MemoryError
    assert np.isfinite(row).all(), "the simulation lost the strip"
    return Formed(row, -lead_mm)


def steady_radius_mm(pin_deg, head, metal):
    """Well into a long arc at one angle, with its sign; infinite if the strip springs back straight."""
    start, span = head.cutter_to_pins_mm + 5, head.span_mm
    path = [(0, 0), (start, 0), (start + 3 * span, pin_deg), (start + 12 * span, pin_deg)]
    curvature = form(Moves(path, [], []), head, metal).between(9 * span, 12 * span).mean()
    return 1 / curvature if curvature else math.inf


def traced(curvature):
    """The ends of the cells as complex numbers, from 0, setting off along +x."""
    turns = np.asarray(curvature) * CELL_MM
    return np.append(0, np.cumsum(CELL_MM * np.exp(1j * (np.cumsum(turns) - turns / 2))))


@cache
def _solver():
    with tempfile.TemporaryDirectory(prefix="metal-") as folder:
        library = Path(folder) / "metal.so"
        flags = ["-O2", "-fcx-limited-range", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC"]
        subprocess.run(["gcc", *flags, Path(__file__).with_suffix(".c"), "-o", library, "-lm"], check=True)
        solve = ctypes.CDLL(str(library)).metal_form
    numbers = np.ctypeslib.ndpointer(np.float64, flags="C")
    solve.argtypes = [numbers, numbers, ctypes.c_long, numbers, ctypes.c_long]
    return solve
