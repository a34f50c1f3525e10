"""Test folds, for a finger: the V for an angle, and what its sizes say."""

import math
from dataclasses import replace

import numpy as np

from ...base import lengths
from ...base.errors import Refusal
from ...base.language import _
from ...base.typed import Range
from ...forming.strip import Notch
from ...machine.collision import Obstacles
from ...machine.heads.finger.calibrating import (
    TEST_FOLDS_DEG,
    angles_to_try_deg,
    expected_fold_deg,
    fold_lag_mm,
    fold_path,
)
from ...machine.limits import check_stock
from ...machine.machine import Machine
from ...program.planner import passes
from ...shop.stock import Stock
from ...shop.stock_file import SIDES
from ..drafts import figures_of
from ..pieces import u_piece
from ..pieces.programs import program
from ..step_io import Background, Finding, StepInput, Trial
from .arc_results import SIZES_AGREE_MM, adding, side_and_angle, u_sizes

FOLDS_A_SIDE = len(TEST_FOLDS_DEG)
_LEG_MM = 80.0
_CORNER_MM = 1.0  # the length that is taken to be bent
_SURPRISE_DEG = 6.0


def next_fold_deg(machine: Machine, stock: Stock, sign: int) -> float | None:
    """The finger's angle that lies furthest from those that have been tested. None once the side has enough."""
    tested = [angle for angle, _fold in machine.head.as_read(stock).side(sign).folds]
    if len(tested) >= FOLDS_A_SIDE:
        return None
    angles = angles_to_try_deg(sign, machine, stock)
    return max(angles, key=lambda angle: min((abs(angle - other) for other in tested), default=0))


def fold_trial(given: StepInput) -> Trial:
    machine, stock, (sign, angle) = given.machine, given.as_worked, side_and_angle(given)
    _require_own_arcs(given, sign)
    fold = sign * expected_fold_deg(sign, angle, machine, stock)
    notch = Notch(_LEG_MM, fold, machine_deg=fold)
    if (
        angle > max(angles_to_try_deg(sign, machine, stock)) + 10
        or Obstacles(machine, stock).follow_folded((), [notch], 2 * _LEG_MM).hit
    ):
        raise Refusal(_("At {pin:g}° the strip would fold too far. Choose a smaller angle.").format(pin=angle))
    cuts = {_LEG_MM + aside: stock.notch_depth_mm for aside in passes(fold, _LEG_MM, machine, stock)}
    path = fold_path(_LEG_MM, sign, angle, machine, stock)
    gcode = program(given, cuts | {2 * _LEG_MM: stock.score_depth_mm}, path)
    return Trial(gcode, {"fold_lag": fold_lag_mm(machine, stock)})


def one_fold(given: StepInput, background: Background) -> Finding:
    machine, stock, (sign, angle) = given.machine, given.as_worked, side_and_angle(given)
    _require_own_arcs(given, sign)
    warnings = []
    if given.has("fold"):
        fold = given.number("fold", Range(0, 170, angle=True))
    elif "fold_lag" in background.test:
        shape = sign * (np.abs(u_piece.cell_places_mm(2 * _LEG_MM) - _LEG_MM) < _CORNER_MM / 2)
        reading = u_piece.read_shape(shape.astype(float), u_sizes(given), machine, stock)
        fold = math.degrees(reading.curvature * _CORNER_MM)
        warning = _("The opening and the depth do not fit one V made from {length} of strip. Measure both again.")
        warnings = [warning.format(length=lengths.length(2 * _LEG_MM, 0))] * (reading.misfit_mm > SIZES_AGREE_MM)
    else:
        message = _('No V has been folded from "{stock}" at {pin:g}° on that side. Check the angle, or fold it first.')
        raise Refusal(message.format(stock=stock.name, pin=angle))
    effect = adding(given, "folds", {sign: [angle, round(fold, 1)]})
    if "fold_lag" in background.test:  # every later fold must stand where the tests did
        effect = replace(effect, assumes={**effect.assumes, "fold_lag_mm": round(background.test["fold_lag"], 3)})
    check_stock(machine, background.stock_with(effect))
    expected = expected_fold_deg(sign, angle, machine, background.stock_with(replace(effect, adds={})))
    if abs(fold - expected) > _SURPRISE_DEG:
        warnings.append(_("About {fold:.0f}° was expected. Measure it again.").format(fold=expected))
    return Finding(effect, _("{pin:g}° makes a fold of {fold:.1f}°.").format(pin=angle, fold=fold), tuple(warnings))


def _require_own_arcs(given: StepInput, sign: int) -> None:
    """A side that is borrowed from another coil has no folds of its own."""
    if figures_of(given.stock)[f"{SIDES[sign]}.borrowed"]:
        raise Refusal(_("Roll this coil's test arcs first."))
