"""The inverse model: the pin angles that give the strip a wanted curvature."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .contact import CELLS, CELLS_IN_SPAN, STRAIGHT_SHARES, touch
from .law import Floats
from .model import Model
from .settling import Settling
from .span import Lanes, Span

_LEAD = 2 * CELLS_IN_SPAN
_FURTHEST_TOUCH = CELLS - 3
_STRAY_CURVATURE = 1 / 4500  # a straight move may stray from the ideal path by what changes a long arc this much


class Standing(NamedTuple):
    """Where the pins may stand as each cell has just left the slot."""

    pins_deg: Floats  # where the cell is to be curved
    low_deg: Floats  # where it is not: from here
    high_deg: Floats  # to here neither pin touches
    spring_deg: float  # how much further a pin may push on straight strip before that yields


def follow(model: Model, wanted: Sequence[Floats]) -> list[Standing]:
    """`wanted` holds the curvature of each cell, in 1/mm, for several strips.

    A load yields not only the cell at the slot, but some of those ahead, and unbends any that curve the other way.
    So each step's load is the one that adds the cell's turn to the whole span.
    """
    head = model.head
    goals = np.concatenate(wanted) / head.yield_curvature
    settling = Settling(goals, np.zeros(len(goals)), [len(cells) for cells in wanted], _LEAD + CELLS_IN_SPAN)
    spring = float(touch(head, np.zeros((CELLS, 1)), np.zeros(1), STRAIGHT_SHARES).spring_deg[0])
    pins: Floats = np.zeros(0)
    low = high = pins
    if settling.lengths:
        pins, formed = _rolled(model, Lanes(settling.lengths, _LEAD), settling.keep(goals))
        low, high = _play(model, formed, settling.keep(goals) == 0, settling.lengths)
    return [
        Standing(pins, model.pins_deg(-np.ones(1), low), model.pins_deg(np.ones(1), high), spring)
        for pins, low, high in zip(*map(settling.restore, (pins, low, high)), strict=True)
    ]


def stray_deg(model: Model) -> float:
    return math.degrees(_STRAY_CURVATURE * model.span_mm**2 / 2 / model.head.orbit_mm)


def strays_deg(model: Model, wanted: Floats) -> tuple[Floats, Floats]:
    """How far a pin may stray at each cell, and how much that counts: a gentle curve takes more of it elastically."""
    weights = np.abs(wanted) / (np.abs(wanted) + 0.15 * model.head.yield_curvature)
    return stray_deg(model) / weights.clip(0.4), weights


def cells_to_wait(model: Model, ahead: Floats) -> int:
    """How many cells must be left straight before the other pin can roll. `ahead` are the last cells, in order.

    Inside a tight curve that pin touches far along, or slips in and touches nothing.
    """
    row = np.concatenate((np.zeros(CELLS), -np.abs(ahead), np.zeros(CELLS))) / model.head.yield_curvature
    windows = row[CELLS + len(ahead) + np.arange(CELLS) - np.arange(CELLS)[:, None]]
    shares = touch(model.head, windows, np.zeros(CELLS), STRAIGHT_SHARES).shares
    return int(np.flatnonzero(np.append(True, shares[_FURTHEST_TOUCH] > 0))[-1])


def _rolled(model: Model, lanes: Lanes, goals: Floats) -> tuple[Floats, Floats]:
    goals = lanes.spread(goals)
    sides, goals, count = np.where(goals < 0, -1.0, 1.0), np.abs(goals), goals.shape[1]
    span = Span(model.law, lanes.steps, goals[0] * sides[0])
    at_most = np.interp(goals, model.law.kept, model.law.moments)
    shares, alike, rigid = np.repeat(STRAIGHT_SHARES, count, axis=1), np.ones((CELLS, count)), np.zeros(count)
    pushes = np.zeros_like(goals)
    for step in range(lanes.steps):
        span.feed()
        moments = span.load(sides[step], shares, alike, rigid, goals[step], at_most[step])
        contact = touch(model.head, span.curvatures * sides[step], moments, shares)
        shares, pushes[step] = contact.shares, contact.push_deg
    return model.pins_deg(lanes.gather(sides), lanes.gather(pushes)), lanes.gather(span.formed)


def _play(model: Model, formed: Floats, is_free: Floats, lengths: Sequence[int]) -> tuple[Floats, Floats]:
    """The push at which each pin would touch what has just been curved."""
    cells = np.flatnonzero(is_free)
    ahead = cells - np.arange(CELLS)[:, None]
    firsts = np.repeat(np.cumsum(lengths) - lengths, lengths)[cells]
    windows = formed[ahead.clip(0)] * (ahead >= firsts)
    is_curved = windows.any(axis=0)
    windows, cells = windows[:, is_curved], cells[is_curved]
    low, high = np.zeros(len(formed)), np.zeros(len(formed))
    contacts = [touch(model.head, windows * side, np.zeros(len(cells)), STRAIGHT_SHARES) for side in (-1, 1)]
    for pushes, own, other, side in zip((low, high), contacts, contacts[::-1], (-1, 1), strict=True):
        # A pin deep inside a curl could meet strip that is out of the window, so it keeps to the middle of the play.
        middle = -other.push_deg - model.direction(side).touch_deg
        pushes[cells] = np.where(own.shares[_FURTHEST_TOUCH] > 0, np.minimum(own.push_deg, middle), own.push_deg)
    return low, high
