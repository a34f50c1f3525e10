"""The short programs that make test pieces.

Like a job, each starts with the strip's end at the cutter, feeds only forward, and stops with its last cut at the pins
or beyond.
"""

import math
from collections.abc import Mapping, Sequence

from ...shop.machine import CLEAR_DEPTH_MM, Machine
from ...shop.stock import Stock

FEED_MM = 1000.0
PAST_PINS_MM = 100.0
OFFCUT_MM = 40.0  # enough to take hold of
CHANNELS, CHANNEL_BASE_MM, CHANNEL_LEG_MM = 6, 20.0, 15.0
RUNG_MM, _RUNG_PITCH_MM = 0.05, 4.0
EYE_GAP_MM = 0.1  # what is taken to be left when the cutter is stopped by eye

Path = Sequence[tuple[float, float]]  # corners of (X, A)


def rungs_mm(stock: Stock) -> list[float]:
    """The Y of each stroke that looks for the strip's face. After a zero by eye, none is deeper than a score."""
    deepest = math.floor(round((stock.score_depth_mm - EYE_GAP_MM) / RUNG_MM, 6))
    return [round(rung * RUNG_MM, 3) for rung in range(-3, min(deepest, 8) + 1)]


def ladder_program(machine: Machine, stock: Stock) -> str:
    """It has no parting score, which could go through while the zero is in doubt."""
    cuts = {10 + _RUNG_PITCH_MM * number: depth for number, depth in enumerate(rungs_mm(stock))}
    return _program(machine, stock, cuts, [(max(cuts) + machine.cutter_to_bender_mm + 10, 0)])


def feed_program(machine: Machine, stock: Stock) -> str:
    return _program(machine, stock, {}, [(FEED_MM, 0)])


def distance_program(machine: Machine, stock: Stock) -> str:
    end = OFFCUT_MM + machine.cutter_to_bender_mm + PAST_PINS_MM
    return _program(machine, stock, {OFFCUT_MM: stock.score_depth_mm}, [(end, 0)])


def rolled_program(machine: Machine, stock: Stock, length_mm: float, path: Path) -> str:
    end = max(length_mm + machine.cutter_to_bender_mm, path[-1][0])
    return _program(machine, stock, {length_mm: stock.score_depth_mm}, [*path, (end, 0)])


def channels_program(machine: Machine, stock: Stock) -> str:
    length = 2 * CHANNEL_LEG_MM + CHANNEL_BASE_MM
    # A cutter narrower than the fold makes each groove in two passes.
    spare = round(stock.notch_depth_mm * (1 - math.tan(math.radians(min(machine.cutter_angle_deg, 90) / 2))), 3)
    cuts: dict[float, float] = {}
    for number in range(CHANNELS):
        folds = number * length + CHANNEL_LEG_MM, (number + 1) * length - CHANNEL_LEG_MM
        cuts |= {at + shift: stock.notch_depth_mm for at in folds for shift in (-spare, spare)}
        cuts[(number + 1) * length] = stock.score_depth_mm
    return _program(machine, stock, cuts, [(max(cuts) + machine.cutter_to_bender_mm, 0)])


def _program(machine: Machine, stock: Stock, depths: Mapping[float, float], path: Path) -> str:
    """`depths` says what to cut at which X. The cutter has been taken clear of the strip before."""
    feed, cut = f"F{60 * machine.feed.top_speed:.0f}", f"F{60 * machine.cut_speed_mm_s:.0f}"
    park, far = -machine.clearance_mm, stock.height_mm + machine.clearance_mm
    lines = ["G21 G90 G94", "G0 A0"]
    if depths:
        lines += [
            f"G0 Y{CLEAR_DEPTH_MM:.3f}",
            f"G0 Z{park:.3f}",
            f"M3 S{stock.spindle_rpm:.0f}",
            f"G4 P{machine.spin_up_s:.2f}",
        ]
    cuts, (last_x, last_a) = sorted(depths), (0.0, 0.0)
    for x, a in path:
        while cuts and cuts[0] <= x:
            at = cuts.pop(0)
            on_the_way = last_a + (a - last_a) * (at - last_x) / (x - last_x)
            lines += [f"G1 X{at:.4f} A{on_the_way:.4f} {feed}", f"G0 Y{depths[at]:.3f}", f"G1 Z{far:.3f} {cut}"]
            lines += [] if cuts else [f"G0 Y{CLEAR_DEPTH_MM:.3f}", "M5"]
            park, far = far, park
        lines.append(f"G1 X{x:.4f} A{a:.4f} {feed}")
        last_x, last_a = x, a
    return "\n".join([*lines, "M30", ""])
