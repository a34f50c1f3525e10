"""Finding the moment at the slot that meets a goal, for many lanes at once."""

from typing import NamedTuple

import numpy as np

from .law import Floats, Law

_MOST_ROUNDS = 30


class Cells(NamedTuple):
    """By cell and lane, all counted in the direction of the push."""

    shares: Floats  # of the slot's moment
    weights: Floats
    kept: Floats
    against: Floats  # the greatest moment that it has felt the other way
    kept_against: Floats  # and what that left


def balance(law: Law, cells: Cells, spring: Floats, goal: Floats, guess: Floats) -> tuple[Floats, Floats]:
    """The moments at which spring × moment + Σ weights × fresh yield = goal, and that yield.

    This is Newton's method on the slot's curvature: on the moment it would leap across the knee. It is kept between no
    load and the load at which the newest cell alone would meet the goal.
    """
    alone = np.interp(goal / cells.weights[0], law.kept, law.moments)
    trying, low, high = np.minimum(guess, alone), np.zeros(len(goal)), 1.001 * alone + goal / cells.weights[0]
    moments, yielded, lanes = trying.copy(), np.zeros_like(cells.kept), np.arange(len(goal))
    for _round in range(_MOST_ROUNDS):
        # Masing's rule: metal bent one way yields back along the same curve at twice the scale.
        felt = cells.shares * trying
        is_returning = felt < cells.against
        bent, rate = law.after(np.maximum(felt, (felt + cells.against) / 2))
        fresh = np.maximum(bent + is_returning * (bent - cells.kept_against) - cells.kept, 0.0)
        short = goal - spring * trying - np.einsum("ij,ij->j", cells.weights, fresh)
        moments[lanes], yielded[:, lanes] = trying, fresh

        left = np.flatnonzero(np.abs(short) > 1e-3 * cells.weights[0] + 1e-5 * goal)
        if not len(left):
            break
        slope = spring + np.einsum("ij,ij,ij->j", cells.weights, cells.shares, rate * (fresh > 0))
        cells = Cells(*(values.take(left, axis=1) for values in cells))
        lanes = lanes[left]
        spring, goal, trying, low, high, short, slope = np.array([spring, goal, trying, low, high, short, slope])[
            :, left
        ]
        at_slot, rate = law.after(trying)
        loaded = trying + at_slot
        low, high = np.where(short > 0, loaded, low), np.where(short > 0, high, loaded)
        loaded += short * (1 + rate) / np.maximum(slope, 1e-12)
        loaded = np.where((loaded >= low) & (loaded <= high), loaded, (low + high) / 2)
        trying = np.interp(loaded, law.loaded, law.moments)
    return moments, yielded
