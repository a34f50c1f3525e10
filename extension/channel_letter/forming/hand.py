"""Choosing what the machine leaves straight, for the hand to curve, so that a piece comes out.

A piece that collides has curled too far. It opens most, for the least length, where it is tight and far from what hits.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from .collision import Hit, Passage
from .strip import Arc

STRETCH_MM = 20.0  # one more stretch to find and curve is as much work as this much more length
_SHORTEST_MM = 12.0  # for a hand to get hold of, and for the pins to let go in
_FIRST_TURN, _MOST_TURN = math.radians(12), math.radians(28)
_SAME_TROUBLE_MM = 150.0
_SAFE_TURN = math.radians(240)  # a run that turns further one way usually collides


class BlockedError(Exception):
    """The piece collides even where it is straight."""


def work_mm(arcs: Sequence[Arc]) -> float:
    """The length left for the hand, and something for each separate stretch."""
    work, end = 0.0, -math.inf
    for arc in arcs:
        if arc.by_hand:
            work += arc.to_mm - arc.from_mm + (STRETCH_MM if arc.from_mm > end + 1e-6 else 0.0)
            end = arc.to_mm
    return work


def opened(
    arcs: Sequence[Arc], follow: Callable[[Sequence[Arc], float], Passage], most_work_mm: float = math.inf
) -> list[Arc]:
    """The arcs, with enough left for the hand. It gives up, unfinished, once that is more than `most_work_mm`.

    `follow` rolls arcs, of which a given length is known to come out.
    """
    arcs = list(arcs)
    known, turn, trouble = 0.0, _FIRST_TURN, -math.inf
    while work_mm(arcs) <= most_work_mm and (passage := follow(arcs, known)).hit:
        turn = min(1.7 * turn, _MOST_TURN) if passage.free_mm < trouble + _SAME_TROUBLE_MM else _FIRST_TURN
        trouble = passage.free_mm
        known, until = _best_stretch(arcs, passage.hit, turn)
        arcs = _by_hand(arcs, known, until)
    return arcs


def _best_stretch(arcs: Sequence[Arc], hit: Hit, turn: float) -> tuple[float, float]:
    """Of the stretches that turn by about `turn`, the one that takes the hit furthest aside for its work."""
    out = float(hit.at_mm[-1])
    rolled = [(arc.from_mm, arc.to_mm, arc.radius_mm) for arc in arcs if not arc.by_hand and arc.from_mm < out]
    if not rolled:
        raise BlockedError
    low, high, radius = np.array(rolled).T
    high = np.minimum(high, out + _SHORTEST_MM)
    length = np.minimum(np.maximum(turn * np.abs(radius), _SHORTEST_MM), high - low)
    starts = low + (high - low - length) * np.linspace(0, 1, 7)[:, None]

    ahead = int((hit.points.real > 0).argmax())  # the first place, from the hit, that is in front of the pins
    side = math.copysign(1, hit.points[max(ahead - 1, 0) : ahead + 1].imag.sum())
    levers = side * (hit.points.real - hit.points[0].real)
    moments = np.append(0.0, ((levers[1:] + levers[:-1]) / 2 * np.diff(hit.at_mm)).cumsum())
    gains = (np.interp(starts + length, hit.at_mm, moments) - np.interp(starts, hit.at_mm, moments)) / radius
    ends = np.array([at for arc in arcs if arc.by_hand for at in (arc.from_mm, arc.to_mm)])
    joins = (np.abs(np.abs(ends - (starts + length / 2)[..., None]) - length[:, None] / 2) < 1e-6).any(axis=2)
    worth = gains / np.where(joins, length, np.maximum(length, _SHORTEST_MM) + STRETCH_MM)
    # Where nothing helps, the last that was rolled goes, until the piece is straight.
    place, arc = divmod(int(worth.argmax()), len(low)) if worth.max() > 1e-9 else (-1, -1)
    return float(starts[place, arc]), float(starts[place, arc] + length[arc])


def _by_hand(arcs: Sequence[Arc], low: float, high: float) -> list[Arc]:
    """No sliver is left to roll beside the stretch."""
    parted: list[Arc] = []
    for arc in arcs:
        if arc.by_hand or arc.to_mm <= low + 1e-9 or arc.from_mm >= high - 1e-9:
            parts = [arc]
        else:
            first = low if low - arc.from_mm > _SHORTEST_MM / 4 else arc.from_mm
            last = high if arc.to_mm - high > _SHORTEST_MM / 4 else arc.to_mm
            parts = [replace(arc, to_mm=first), Arc(first, last, arc.radius_mm, True), replace(arc, from_mm=last)]
        for part in (part for part in parts if part.to_mm > part.from_mm):
            joins = (
                parted and part.by_hand and parted[-1] == Arc(parted[-1].from_mm, part.from_mm, part.radius_mm, True)
            )
            parted.append(replace(part, from_mm=parted.pop().from_mm) if joins else part)
    return parted


def likely_work_mm(arcs: Sequence[Arc]) -> float:
    """A quick guess, for choosing among seams: the tightest arcs go, wherever the heading has swung too far."""
    work = 0.0
    for way in (1, -1):
        run: list[list[float]] = []  # the radius and the turn of each arc since the heading was at its least
        turned = 0.0
        for arc in arcs:
            turn = way * (arc.to_mm - arc.from_mm) / arc.radius_mm
            turned += turn
            if turned <= 0:
                run, turned = [], 0.0
            elif turn > 0:
                run.append([abs(arc.radius_mm), turn])
            while turned > _SAFE_TURN + 1e-9:
                tightest = min(run)
                taken = min(tightest[1], turned - _SAFE_TURN)
                work, turned, tightest[1] = work + taken * tightest[0], turned - taken, tightest[1] - taken
                if not tightest[1]:
                    run.remove(tightest)
    return work
