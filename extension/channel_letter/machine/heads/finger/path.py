"""The finger's moves for whole pieces: it rises, rolls, taps or folds, and drops again."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ....geometry.loops import Integers
from ...operations import Bend, Fold, Lift, Roll
from ...plan import Plan
from ...rolling.cells import feeds_mm, grooves_of, rollable
from ...rolling.contact import CELLS
from ...rolling.corridor import Corridor, thread
from ...rolling.inverse import follow, strays_deg
from ...rolling.law import Floats
from ...rolling.lifting import tap_deg
from ...rolling.span import batches
from .contact import Shape
from .setup import Setup

_SAG_MM = 0.04  # of a tapped chord
_BACK_OFF_DEG = 4.0  # beyond a fold's springback, so that the finger drops with no load on it
_SPARE_MM = 0.4
_CURLED = 0.4  # radians in a leg, that may stand in the finger's way


class _Run(NamedTuple):
    """Cells in a row that are curled one way. One alone is a tap."""

    first: int
    last: int
    way: int


def plan_paths(plans: Sequence[Plan], setup: Setup) -> Iterator[tuple[Bend, ...]]:
    """Each plan's path holds the folds that are wanted. Pieces do not depend on each other."""
    model = setup.model
    for batch in batches([math.ceil(plan.length_mm / model.cell_mm) for plan in plans]):
        wanted = [_wanted(plan, setup) for plan in plans[batch]]
        runs = [_runs(cells) for cells in wanted]
        curved = [cells for cells in wanted if cells.any()]
        standings = iter(follow(model, curved) if curved else ())
        corridors: list[Corridor] = []
        for plan, cells, own in zip(plans[batch], wanted, runs, strict=True):
            if own:
                corridors += _corridors(plan, cells, next(standings).pins_deg, own, setup)
        long = [corridor for corridor in corridors if len(corridor.xs) > 1]
        threads = iter(thread(long) if long else ())
        moves = (next(threads) if len(one.xs) > 1 else (one.xs, (one.low + one.high) / 2) for one in corridors)
        for plan, cells, own in zip(plans[batch], wanted, runs, strict=True):
            shape = Shape.of_cells(cells, model.cell_mm).folded(_folds(plan))
            passes = [*_rolling(plan, shape, own, moves, setup), *_folding(plan, shape, setup)]
            yield tuple(setup.on_steps(bend) for one in sorted(passes, key=lambda one: one[0].x) for bend in one)


def _folds(plan: Plan) -> list[tuple[float, float]]:
    """Where their grooves are cut, which is on the feed's steps."""
    notches = plan.notches()
    return [(notches[fold.fold].at_mm, fold.machine_deg) for fold in plan.folds]


def _runs(wanted: Floats) -> list[_Run]:
    ways = np.sign(wanted).astype(int)
    bounds = np.flatnonzero(np.diff(ways, prepend=0, append=0)).tolist()
    return [_Run(first, end - 1, int(ways[first])) for first, end in pairwise(bounds) if ways[first]]


def _wanted(plan: Plan, setup: Setup) -> Floats:
    """The curvature to ask of each cell."""
    # The finger lets go before a groove's flank is out of the mouth, where that would take all the bending.
    early_mm = setup.stock.notch_depth_mm + _SPARE_MM
    lead, *others = grooves_of(plan, setup.stock.thickness_mm)
    grooves = [lead, *(groove._replace(from_mm=max(groove.from_mm - early_mm, 0.0)) for groove in others)]
    wanted = rollable(plan.label.arcs, plan.label.by_hand, grooves, setup.model, setup.unrolled_mm)
    for groove in others:  # making up for a change of way may have run on over one
        near_mm = groove.from_mm - early_mm, groove.to_mm + setup.unrolled_mm(groove, 0) - 1
        wanted[slice(*(max(int(at / setup.model.cell_mm), 0) for at in near_mm))] = 0.0
    while len(barred := _barred(wanted, _folds(plan), setup)):
        wanted[barred] = 0.0
    return _tapped(wanted, setup) if np.abs(wanted).max() > setup.most_rolled else wanted


def _barred(wanted: Floats, folds: Sequence[tuple[float, float]], setup: Setup) -> Integers:
    """The cells for which the finger cannot get at the strip, because a fold or a curl ahead of them is in its way."""
    cell, sizes = setup.model.cell_mm, setup.folding.sizes
    cells = np.flatnonzero(wanted)
    if not len(cells):
        return cells
    ways, outs = np.sign(wanted[cells]), cells * cell
    doubtful = np.zeros(len(cells), bool)
    for way in (1, -1):
        against = np.append(0.0, (-way * wanted * cell).clip(0).cumsum())
        is_curled = against[cells] - against[(cells - round(sizes.leg_mm / cell)).clip(0)] > _CURLED
        hooks_mm = np.array([at for at, deg in folds if way * deg < 0])
        is_hooked = hooks_mm.searchsorted(outs) > hooks_mm.searchsorted(outs - sizes.leg_mm)
        doubtful |= (ways == way) & (is_curled | is_hooked)
    cells, ways, outs = cells[doubtful], ways[doubtful], outs[doubtful]
    if not len(cells):
        return np.asarray(cells)
    flat = Shape.of_cells(wanted, cell)
    legs = flat.folded(folds).legs(outs, ways, sizes)
    touch_deg, bearings = sizes.touch(legs, _SPARE_MM)
    is_barred = sizes.along_mm[bearings] > CELLS * cell
    is_barred |= touch_deg < sizes.touch(flat.legs(outs, ways, sizes), _SPARE_MM)[0] - 0.2
    folding = setup.folding
    return np.asarray(cells[is_barred | ~folding.within_travel(folding.clear_deg(legs, ways), ways)])


def tap_radius_mm(radius_mm: float, setup: Setup) -> float:
    """Of the long arc that would be rolled at the mean angle of that curve's taps."""
    wanted = _tapped(np.pad(np.full(8 * CELLS, 1 / radius_mm), CELLS), setup._replace(most_rolled=0.0))
    [standing] = follow(setup.model, [wanted])
    way = math.copysign(1, radius_mm)
    return way / max(way * setup.model.curvature(float(standing.pins_deg[wanted != 0].mean()), way), 1e-4)


def _tapped(wanted: Floats, setup: Setup) -> Floats:
    """Where the curve cannot be rolled, the turn of each short chord is gathered in its middle cell."""
    cell, tapped = setup.model.cell_mm, wanted.copy()
    for run in _runs(wanted * (np.abs(wanted) > setup.most_rolled)):
        own = wanted[run.first : run.last + 1]
        if len(own) < 3 and setup.most_rolled:
            continue
        chords = (cell / np.sqrt(8 * _SAG_MM / np.abs(own)).clip(2.5 * cell)).cumsum()
        which = (chords * max(int(chords[-1]), 1) / (chords[-1] + 1e-9)).astype(int)
        turns = np.bincount(which, own)
        middles = np.bincount(which, own * np.arange(len(own))) / turns
        tapped[run.first : run.last + 1] = 0.0
        # A tap between two cells would shift the wall, so each takes the turn up to halfway to the next.
        cells = np.unique(middles.round().astype(int).clip(1, len(own) - 2).clip(0))
        edges = np.concatenate(([0], (cells[1:] + cells[:-1] + 1) / 2, [len(own)]))
        tapped[run.first + cells] = np.diff(np.interp(edges, np.arange(len(own) + 1), np.append(0.0, own.cumsum())))
    return tapped


def _corridors(plan: Plan, wanted: Floats, pins_deg: Floats, runs: Sequence[_Run], setup: Setup) -> Iterator[Corridor]:
    xs = feeds_mm(plan.length_mm, setup.model, setup.machine)
    strays, weights = strays_deg(setup.model, wanted)
    for first, last, way in runs:
        cells = np.arange(first - (last > first), last + 1)
        own = cells.clip(first)
        pins = pins_deg[own]
        if last > first:  # it comes up to the strip a cell early, with the feed stopped
            pins[0] -= way * max(way * (pins[2] - pins[1]), 0.0)
        else:
            pins = tap_deg(pins, way, setup.model)
        yield Corridor(xs[cells], pins - strays[own], pins + strays[own], weights[own])


def _rolling(
    plan: Plan, shape: Shape, runs: Sequence[_Run], moves: Iterator[tuple[Floats, Floats]], setup: Setup
) -> Iterator[list[Bend]]:
    """From rising to dropping. It stays up from one run to the next, unless it changes sides or a notch comes."""
    if not runs:
        return
    firsts, lasts, ways = np.array(runs).T
    outs = np.array([firsts + (firsts == lasts), lasts + 1]) * setup.model.cell_mm
    sizes, both = setup.folding.sizes, np.tile(ways, 2)
    before, after = (setup.folding.clear_deg(shape.legs(outs.ravel(), both, sizes), both) * both).reshape(2, -1)
    sides = np.searchsorted([cut.x for cut in plan.cuts], outs[0])
    stays = np.append((np.diff(sides) == 0) & (np.diff(ways) == 0) & (outs[0, 1:] - outs[1, :-1] < 200), False)
    bends: list[Bend] = []
    for rise, drop, is_staying in zip(before.tolist(), after.tolist(), stays.tolist(), strict=True):
        xs, angles = (row.tolist() for row in next(moves))
        bends.append(Roll(xs[0], rise) if bends else Lift(xs[0], rise, True))
        bends += [*map(Roll, xs, angles), Roll(xs[-1], drop)]
        if not is_staying:
            yield [*bends, Lift(xs[-1], drop, False)]
            bends = []


def _folding(plan: Plan, shape: Shape, setup: Setup) -> Iterator[list[Bend]]:
    if not plan.folds:
        return
    swings, places = setup.swings(plan, shape), shape.traced()
    rows = zip(plan.folds, _folds(plan), swings.rise_deg.tolist(), swings.finger_deg.tolist(), strict=True)
    for fold, (at, degrees), rise, finger in rows:
        way, x = math.copysign(1, degrees), setup.fold_x(at)
        out = places[: shape.places_mm.searchsorted(at) + 1]
        back = way * max(finger - setup.folding.springback_deg - _BACK_OFF_DEG, rise)
        yield [
            Lift(x, way * rise, True),
            Fold(x, fold.fold, round(fold.machine_deg, 5), way * finger, math.ceil(np.abs(out - out[-1]).max())),
            Roll(x, back),
            Lift(x, back, False),
        ]
