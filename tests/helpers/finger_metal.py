"""A finger on simulated metal: profiles read off it, and what a program's pieces do on their way out of it.

Only `finger_profiles` uses the product's code, to load what it has written.
"""

import math
import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from scipy.optimize import brentq

from channel_letter.machine.profile import load_machine
from channel_letter.shop.stock_file import build_stock
from channel_letter.shop.toml import parse_toml
from exact_coil import coil_text
from metal import CELL_MM, Formed, Head, Metal, Moves, form, read_gcode, traced
from metal_judge import side_misses_mm

STEEL = Metal(0.8, 230.0, 200_000.0, 0.012, groove_hardening=0.0005)
ALUMINIUM = Metal(0.8, 160.0, 70_000.0, 0.02, groove_hardening=0.001)
NOSE_MM, FINGER_MM, OUTPUT = 1.0, 6.0, 1
FOLD_MM = 1.5  # the turn this far either side of a notch is its fold
_RADII_MM, _FOLDS_AT_DEG = (400, 230, 130, 75, 43, 25), (0, 20, 45, 70, 95)
_SWING_DEG, _FEED_MM, _OVER_DEG = 3.0, 8.0, 3.0


def finger_head(orbit_mm=12.0, metal=STEEL, axis_mm=0.8):
    """`axis_mm` is how far behind the mouth the finger's axis stands."""
    touch = -math.asin((FINGER_MM + metal.thickness_mm) / 2 / orbit_mm)
    return Head(orbit_mm * math.cos(touch) - axis_mm, orbit_mm, FINGER_MM, (math.degrees(touch),) * 2, 20.0, 0.02, 0.05)


def _radius_mm(finger_deg, head, metal):
    start, span = head.cutter_to_pins_mm + 5, head.span_mm
    path = [(0, -30), (start, head.touch_deg[0]), (start + 3 * span, finger_deg), (start + 12 * span, finger_deg)]
    curvature = form(Moves(path, [], [], [0, 0, 1, 1]), head, metal).between(9 * span, 12 * span).mean()
    return 1 / curvature if curvature else math.inf


def _fold_deg(finger_deg, head, metal):
    notch = 50 + CELL_MM / 2
    x = notch + head.cutter_to_pins_mm - head.span_mm + NOSE_MM
    path = [(0, -30), (x, -30), (x, finger_deg), (x, -30)]
    return form(Moves(path, [(notch, metal.thickness_mm / 2)], [], [0, 0, 1, 1]), head, metal).turn_deg(40, 55)


@cache
def _side(head, metal):
    touch = head.touch_deg[0]
    aims = (
        brentq(lambda a, r=r: 1 / _radius_mm(a, head, metal) - 1 / r, touch, touch + 30, xtol=0.05) for r in _RADII_MM
    )
    arcs = [[angle, round(float(_radius_mm(angle, head, metal)), 2)] for angle in (round(aim, 2) for aim in aims)]
    folds = [[angle, round(_fold_deg(angle, head, metal), 1)] for angle in _FOLDS_AT_DEG]
    return f"first_touch_deg = {touch:.2f}\narcs = {arcs}\nfolds = {folds}"


def finger_stock_text(head, metal, yield_share=1.0):
    return coil_text(metal, _side(head, metal), yield_share=yield_share, version=3)


def finger_profiles(head, metal, span_off_mm=0.0, yield_share=1.0, **finger):
    """The last three spoil or change what the profiles say."""
    file = Path("simulated.toml")
    stock = build_stock(parse_toml(finger_stock_text(head, metal, yield_share), file), "simulated", file, "0")
    machine = load_machine("finger")
    sizes = {"span_mm": head.span_mm + span_off_mm, "orbit_mm": head.orbit_mm}
    return replace(machine, head=replace(machine.head, **sizes, **finger)), stock


class Made(NamedTuple):
    """One piece of simulated metal."""

    curvature: np.ndarray  # of its cells
    notches: dict  # by number: the place, and the fold that is drawn
    told: dict  # by number: what the program says that the machine folds

    def fold_deg(self, number):
        at = self.notches[number][0]
        cells = slice(max(round((at - FOLD_MM) / CELL_MM), 0), round((at + FOLD_MM) / CELL_MM))
        return math.degrees(self.curvature[cells].sum() * CELL_MM)


def made_pieces(gcode, head, metal):
    """They are not snapped off here, but none is touched once its pause has come."""
    moves = read_gcode(gcode, OUTPUT)
    formed, origins = form(moves, head, metal), [0.0, *moves.ends]
    strokes, told, x = {}, [{}], 0.0
    for line in gcode.splitlines():
        x = float(found[1]) if (found := re.match(r"G1 X([\d.]+)", line)) else x
        if found := re.search(r"\(piece (\d+) fold (\d+) (\S+)\)", line):
            strokes.setdefault((int(found[1]) - 1, int(found[2]), float(found[3])), []).append(x)
        elif found := re.search(r"\(machine-fold (\d+) (\S+)", line):
            told[-1][int(found[1])] = float(found[2])
        elif line.endswith("done)"):
            told.append({})
    pieces = [Made(formed.between(origins[n], end), {}, told[n]) for n, end in enumerate(moves.ends)]
    for (piece, number, drawn_deg), xs in strokes.items():
        pieces[piece].notches[number] = (min(xs) + max(xs)) / 2 - origins[piece], drawn_deg
    return pieces


def worst_sides_mm(job, pieces):
    """How far the worst side misses, for each piece that has a curve."""
    worst = []
    for made, piece in zip(pieces, (piece for strip in job.strips for piece in strip.pieces), strict=True):
        arcs = [(arc.from_mm, arc.to_mm, arc.radius_mm) for arc in piece.arcs]
        by_hand = [(arc.from_mm, arc.to_mm) for arc in piece.arcs if arc.by_hand]
        folds, length = [notch.at_mm for notch in piece.notches], piece.length_mm - piece.overlap_mm
        if arcs:
            worst.append(max(side_misses_mm(Formed(made.curvature), 0, length, folds, arcs, by_hand)))
    return worst


def poses(piece, while_fed=True):
    """The part from the head to its leading end, all through each fold and a little beyond it, and as it is fed."""

    def out_to(at_mm, turned_deg=0.0):
        points = traced(piece.curvature[: round(at_mm / CELL_MM)][::-1])
        return np.append(points[:-1:8], points[-1]) * np.exp(1j * math.radians(turned_deg))

    for number in piece.told:
        at, fold = piece.notches[number][0], piece.fold_deg(number)
        for turned in np.linspace(0, fold + math.copysign(_OVER_DEG, fold), int(abs(fold) / _SWING_DEG) + 2):
            yield f"fold {number} at {turned:.0f}°", out_to(at - FOLD_MM, turned)
    for at in np.arange(_FEED_MM, len(piece.curvature) * CELL_MM, _FEED_MM) if while_fed else ():
        yield f"{at:.0f} mm out", out_to(at)


def collisions(piece, outline, while_fed=True):
    """Each pose in which the rigid part meets the machine, the strip that is coming in, or itself."""
    names, parts = zip(*poses(piece, while_fed), strict=True) if piece.told or while_fed else ((), ())
    lines = np.array([shapely.LineString(np.column_stack([part.real, part.imag])) for part in parts], object)
    body = shapely.Polygon([(point.real, point.imag) for point in outline]) | shapely.box(-5000, -0.5, -3, 0.5)
    shapely.prepare(body)
    return [
        name
        for name, hits in zip(names, shapely.intersects(body, lines) | ~shapely.is_simple(lines), strict=True)
        if hits
    ]
