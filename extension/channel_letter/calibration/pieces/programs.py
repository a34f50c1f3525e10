"""The short programs that make test pieces.

Like a job, each starts with the strip's end at the cutter, feeds only forward, and stops with its last cut at the head
or beyond.
"""

import math
from collections.abc import Mapping, Sequence

from ...machine.operations import Bend, Roll
from ...program.gcode.writer import write_test
from ...shop.stock import Stock
from ..step_io import StepInput, Trial

FEED_MM = 1000.0
PAST_HEAD_MM = 100.0
OFFCUT_MM = 40.0  # enough to take hold of
CHANNELS, CHANNEL_BASE_MM, CHANNEL_LEG_MM = 6, 20.0, 15.0
BOW_MM = 300.0  # longer strip would bend under the drag of the bench
RUNG_MM, _RUNG_PITCH_MM = 0.05, 4.0
FIRST_RUNG = -3
EYE_GAP_MM = 0.1  # what is taken to be left when the cutter is stopped by eye


def rungs_mm(stock: Stock) -> list[float]:
    """The depth of each stroke that looks for the strip's face. After a zero by eye, none is deeper than a score."""
    deepest = math.floor(round((stock.score_depth_mm - EYE_GAP_MM) / RUNG_MM, 6))
    return [round(rung * RUNG_MM, 3) for rung in range(FIRST_RUNG, min(deepest, 8) + 1)]


def ladder_trial(given: StepInput) -> Trial:
    """It has no parting score, which could go through while the zero is in doubt."""
    cuts = {10 + _RUNG_PITCH_MM * number: depth for number, depth in enumerate(rungs_mm(given.stock))}
    return Trial(program(given, cuts, beyond_mm=10), {"rungs": len(cuts)})


def feed_trial(given: StepInput) -> Trial:
    return Trial(write_test({}, [Roll(FEED_MM, 0)], given.machine, given.stock))


def distance_trial(given: StepInput) -> Trial:
    return Trial(program(given, {OFFCUT_MM: given.as_worked.score_depth_mm}, beyond_mm=PAST_HEAD_MM))


def end_distance_trial(given: StepInput) -> Trial:
    """With no cutter to score the strip, its end serves."""
    path = [Roll(given.machine.cutter_to_bender_mm + PAST_HEAD_MM, 0)]
    return Trial(write_test({}, path, given.machine, given.stock))


def bow_trial(given: StepInput) -> Trial:
    return Trial(program(given, {BOW_MM: given.as_worked.score_depth_mm}))


def channels_trial(given: StepInput) -> Trial:
    stock, length = given.as_worked, 2 * CHANNEL_LEG_MM + CHANNEL_BASE_MM
    # A cutter narrower than the fold makes each groove in two passes.
    spare = round(stock.notch_depth_mm * (1 - math.tan(math.radians(min(given.machine.cutter.angle_deg, 90) / 2))), 3)
    cuts: dict[float, float] = {}
    for number in range(CHANNELS):
        folds = number * length + CHANNEL_LEG_MM, (number + 1) * length - CHANNEL_LEG_MM
        cuts |= {at + shift: stock.notch_depth_mm for at in folds for shift in (-spare, spare)}
        cuts[(number + 1) * length] = stock.score_depth_mm
    return Trial(program(given, cuts))


def program(given: StepInput, cuts: Mapping[float, float], path: Sequence[Bend] = (), beyond_mm: float = 0.0) -> str:
    """`cuts` has each one's depth, by its place. The last ends that far beyond the head."""
    end = max(max(cuts) + given.machine.cutter_to_bender_mm + beyond_mm, path[-1].x if path else 0)
    return write_test(cuts, [*path, Roll(end, 0)], given.machine, given.stock)
