"""What the virtual bender holds a finger's path to, on the strip that it has rolled."""

import math
from collections.abc import Sequence

import numpy as np

from ....base import lengths
from ....base.language import N_
from ...operations import Fold, Lift
from ...part import Fault
from ...plan import Plan
from ...rolling.cells import feeds_mm
from ...rolling.law import Floats
from ...rolling.lifting import Pass, finger_at, passes
from .contact import STRAIGHT, Shape
from .setup import Setup

_PLACE_MM = 0.1
_SLACK_DEG, _LEG_SHARE = 2.0, 0.2
_EVERY_MM = 4.0


def check_path(plan: Plan, curvatures: Floats, setup: Setup, fault: Fault) -> float:
    """See Head.check_path."""
    own = list(passes(plan.path))
    if not own:
        return math.inf
    last = own[-1].bends[-1]
    if not isinstance(last, Lift) or last.is_up:
        fault(N_("Piece {piece}, {name}, ends with the finger up. Bend the drawing again."))
    if not _are_at_their_notches(plan, own, setup, fault):
        return math.inf
    notches = plan.notches()
    flat = Shape.of_cells(curvatures, setup.model.cell_mm)
    shape = flat.folded(sorted((notch.at_mm, notch.machine_deg) for notch in notches.values()))
    if plan.folds:
        _check_swings(plan, shape, setup, fault)
    rolling = [one for one in own if not one.folds]
    if not rolling:
        return _struck_mm(plan, shape, np.zeros((3, 0)), setup)

    xs, cell = feeds_mm(plan.length_mm, setup.model, setup.machine), setup.model.cell_mm
    rises = np.array([(one.bends[0].x - xs[0] + cell, one.way * one.bends[0].deg, one.way) for one in rolling]).T
    angles, ways = finger_at(plan.path, xs, setup.model)
    standing = np.array([xs - xs[0] + cell, angles * ways, ways])[:, ways != 0]
    _check_rolling(plan, flat, shape, rises, standing, setup, fault)
    return _struck_mm(plan, shape, np.hstack((rises, standing[:, :: round(_EVERY_MM / cell) or 1])), setup)


def _are_at_their_notches(plan: Plan, own: Sequence[Pass], setup: Setup, fault: Fault) -> bool:
    notches, step = plan.notches(), 1 / setup.machine.feed.steps_per_unit
    for one in own:
        for fold in one.folds:
            notch = notches.pop(fold.fold, None)
            if notch is None or any(abs(bend.x - setup.fold_x(notch.at_mm)) > _PLACE_MM + step for bend in one.bends):
                message = N_(
                    "Piece {piece}, fold {fold}: the finger folds where the notch is not. Bend the drawing again for"
                    " this machine."
                )
            elif not (0 < one.way * fold.machine_deg <= one.way * notch.fold_deg + 0.01) or any(
                one.way * (bend.deg - fold.deg) > 0 for bend in one.bends
            ):
                message = N_("Piece {piece}, fold {fold}: the finger folds too far, or the wrong way. Bend it again.")
            else:
                continue
            fault(message, fold=fold.fold)
            return False
    return True


def _check_swings(plan: Plan, shape: Shape, setup: Setup, fault: Fault) -> None:
    swings = setup.swings(plan, shape)
    rises = [one.bends[0].deg for one in passes(plan.path) if one.folds]
    rows = zip(plan.folds, rises, swings.touch_deg, swings.finger_deg, swings.is_borne, strict=True)
    for index, (fold, rise, touch, finger, is_borne) in enumerate(rows):
        way = math.copysign(1, fold.machine_deg)
        off_deg = abs(way * fold.deg - finger)
        if off_deg > _SLACK_DEG:  # a leg is never rolled quite as it was asked for
            off_deg -= _LEG_SHARE * abs(finger - setup.swings(plan, STRAIGHT).finger_deg[index])
        if way * rise > touch:
            _rises_into_strip(fold.x - setup.to_fold_mm, fault)
        elif not is_borne:
            message = N_("Piece {piece}, fold {fold}: the leg is too short for the finger. Bend the drawing again.")
            fault(message, fold=fold.fold)
        elif off_deg > _SLACK_DEG:
            message = N_(
                "Piece {piece}, fold {fold}: the finger swings to {angle:.1f}°, and this stock needs {needed:.1f}°. The"
                " program was changed, or bent with other profiles. Bend the drawing again."
            )
            fault(message, fold=fold.fold, angle=fold.deg, needed=way * finger)


def _rises_into_strip(out_mm: float, fault: Fault) -> None:
    message = N_("Piece {piece}, {name}: the finger would rise into the strip after {length}. Bend the drawing again.")
    fault(message, length=lengths.length(out_mm, 0))


def _check_rolling(
    plan: Plan, flat: Shape, shape: Shape, rises: Floats, standing: Floats, setup: Setup, fault: Fault
) -> None:
    """`rises` and `standing` have rows of how much strip is out, the finger's mirrored angle, and its way."""
    folding, model = setup.folding, setup.model
    sizes = folding.sizes

    def touch_deg(strip: Shape, outs: Floats, ways: Floats) -> Floats:
        return np.asarray(sizes.touch(strip.legs(outs, ways, sizes))[0] + folding.offsets_deg(ways))

    outs, angles, ways = rises
    for out in outs[angles > touch_deg(shape, outs, ways)][:1]:
        _rises_into_strip(out, fault)

    outs, angles, ways = standing
    furthest = np.where(ways > 0, model.pin_deg(model.tightest), -model.pin_deg(-model.tightest))
    for out in outs[angles > furthest + setup.folding.springback_deg + 5 * _SLACK_DEG][:1]:
        message = N_(
            "Piece {piece}, {name}: after {length} the finger swings further than its tightest curve needs, and would"
            " kink the strip. Bend the drawing again."
        )
        fault(message, length=lengths.length(out, 0))

    touches_deg = model.toward_groove.touch_deg, model.away_from_groove.touch_deg
    grooves_mm = np.sort([-math.inf, *(cut.x for cut in plan.cuts)])
    outs, angles, ways = standing[:, outs - grooves_mm[grooves_mm.searchsorted(outs) - 1] < model.span_mm / 2]
    for out in outs[angles > np.where(ways > 0, *touches_deg) + _SLACK_DEG][:1]:
        message = N_(
            "Piece {piece}, {name}: after {length} the finger bends a notch that it is not meant to fold. Bend the"
            " drawing again."
        )
        fault(message, length=lengths.length(out, 0))

    outs = standing[0]
    folds_mm = np.array([-math.inf, *(fold.x - setup.to_fold_mm for fold in plan.folds)])
    outs, angles, ways = standing[:, outs - folds_mm[folds_mm.searchsorted(outs) - 1] < sizes.leg_mm]
    if len(outs):
        folded = touch_deg(shape, outs, ways)
        for out in outs[(angles > folded) & (folded < touch_deg(flat, outs, ways) - _SLACK_DEG)][:1]:
            message = N_("Piece {piece}, {name}: after {length} the finger would catch a fold. Bend the drawing again.")
            fault(message, length=lengths.length(out, 0))


def _struck_mm(plan: Plan, shape: Shape, standing: Floats, setup: Setup) -> float:
    """Where the finger first meets a far part of the piece, which has curled round to its side of the strip."""
    sizes = setup.folding.sizes
    if np.ptp(shape.turned) < math.pi / 2:
        return math.inf
    rows = [_folding_at(one.bends[0].deg, one.folds[0], setup) for one in passes(plan.path) if one.folds]
    outs, angles, ways = np.hstack([standing, *rows])
    fingers = sizes.middle(angles - setup.folding.offsets_deg(ways))
    fingers = fingers.real + 1j * ways * fingers.imag
    traced, along = shape.traced(), np.arange(0.0, plan.length_mm, _EVERY_MM)
    points, mouths = (np.asarray(np.interp(at, shape.places_mm, traced)) for at in (along, outs))
    fingers = mouths + fingers * np.exp(-1j * shape.at(outs))
    # A ring's leading end comes round on the other side, where the strip holds it off.
    turned, turned_at_head = shape.at(along), shape.at(outs)
    struck = math.inf
    for batch in np.array_split(np.arange(len(outs)), 1 + len(outs) * len(along) // 200_000):
        rows_, columns = np.nonzero(np.abs(points.real - fingers.real[batch, None]) < sizes.reach_mm)
        near = batch[rows_]
        is_struck = (np.abs(points[columns] - fingers[near]) < sizes.reach_mm) & (
            along[columns] < outs[near] - sizes.leg_mm
        )
        is_struck &= ways[near] * (turned_at_head[near] - turned[columns]) < math.pi / 2
        struck = min(struck, outs[near[is_struck]].min(initial=math.inf))
    return float(struck)


def _folding_at(rise_deg: float, fold: Fold, setup: Setup) -> Floats:
    """The finger before a fold and after it, as `standing` has it. In between it keeps its place on the leg."""
    way, at = math.copysign(1, fold.machine_deg), fold.x - setup.to_fold_mm
    return np.array([[at - 0.3, at + 0.3], [way * rise_deg, way * fold.deg], [way, way]])
