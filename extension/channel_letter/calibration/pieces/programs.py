"""The short programs that make test pieces.

Like a job, each starts with the strip's end at the cutter, feeds only forward, and stops with its last cut at the head
or beyond.
"""

import math
from collections.abc import Sequence

from ...machine.machine import Machine
from ...machine.operations import Roll
from ...program.gcode.writer import write_test
from ...shop.stock import Stock

FEED_MM = 1000.0
PAST_PINS_MM = 100.0
OFFCUT_MM = 40.0  # enough to take hold of
CHANNELS, CHANNEL_BASE_MM, CHANNEL_LEG_MM = 6, 20.0, 15.0
RUNG_MM, _RUNG_PITCH_MM = 0.05, 4.0
EYE_GAP_MM = 0.1  # what is taken to be left when the cutter is stopped by eye


def rungs_mm(stock: Stock) -> list[float]:
    """The Y of each stroke that looks for the strip's face. After a zero by eye, none is deeper than a score."""
    deepest = math.floor(round((stock.score_depth_mm - EYE_GAP_MM) / RUNG_MM, 6))
    return [round(rung * RUNG_MM, 3) for rung in range(-3, min(deepest, 8) + 1)]


def ladder_program(machine: Machine, stock: Stock) -> str:
    """It has no parting score, which could go through while the zero is in doubt."""
    cuts = {10 + _RUNG_PITCH_MM * number: depth for number, depth in enumerate(rungs_mm(stock))}
    return write_test(cuts, [Roll(max(cuts) + machine.cutter_to_bender_mm + 10, 0)], machine, stock)


def feed_program(machine: Machine, stock: Stock) -> str:
    return write_test({}, [Roll(FEED_MM, 0)], machine, stock)


def distance_program(machine: Machine, stock: Stock) -> str:
    end = OFFCUT_MM + machine.cutter_to_bender_mm + PAST_PINS_MM
    return write_test({OFFCUT_MM: stock.score_depth_mm}, [Roll(end, 0)], machine, stock)


def rolled_program(machine: Machine, stock: Stock, length_mm: float, path: Sequence[Roll]) -> str:
    end = max(length_mm + machine.cutter_to_bender_mm, path[-1].x)
    return write_test({length_mm: stock.score_depth_mm}, [*path, Roll(end, 0)], machine, stock)


def channels_program(machine: Machine, stock: Stock) -> str:
    length = 2 * CHANNEL_LEG_MM + CHANNEL_BASE_MM
    # A cutter narrower than the fold makes each groove in two passes.
    spare = round(stock.notch_depth_mm * (1 - math.tan(math.radians(min(machine.cutter.angle_deg, 90) / 2))), 3)
    cuts: dict[float, float] = {}
    for number in range(CHANNELS):
        folds = number * length + CHANNEL_LEG_MM, (number + 1) * length - CHANNEL_LEG_MM
        cuts |= {at + shift: stock.notch_depth_mm for at in folds for shift in (-spare, spare)}
        cuts[(number + 1) * length] = stock.score_depth_mm
    return write_test(cuts, [Roll(max(cuts) + machine.cutter_to_bender_mm, 0)], machine, stock)
