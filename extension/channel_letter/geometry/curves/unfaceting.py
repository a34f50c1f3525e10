"""Puts back the curves that an exporter has drawn as rows of chords."""

import math

import numpy as np

from ..edges import Floats, Points
from ..loops import Flags, steps, without_repeats
from .corners import after, before
from .drawn import chord_counts, points_along

SHARPEST_FACET = math.radians(24)  # a polygon of up to 14 sides is meant
LEAST_BULGE_MM = 0.03  # finer chords roll as the curve that they stand for
MOST_BULGE = 0.011  # of the outline's size: facets that show so plainly are meant
STRAIGHT = 3.0  # a side so many times longer than the next is a drawn line
FEWEST_FACETS = 4  # nodes in a row that turn the same way
SAG_MM = 0.003


def unfaceted(loop: Points) -> tuple[Points, float]:
    """A curve through the nodes of each row of facets, and how far that lies from them. Corners and lines stay."""
    nodes = without_repeats(loop)
    turns, lengths = _turns(nodes)
    if (np.abs(turns) * np.minimum(lengths, before(lengths)) > 4 * LEAST_BULGE_MM).sum() < FEWEST_FACETS:
        return loop, 0.0
    nodes = nodes[np.abs(turns) > 1e-4]
    if len(nodes) <= FEWEST_FACETS:
        return loop, 0.0
    turns, lengths = _turns(nodes)
    size = np.abs(turns)
    soft = (size <= SHARPEST_FACET) & (size <= 4 * np.maximum(before(size), after(size)))
    beside = np.minimum(np.where(soft, before(lengths), np.inf), np.where(after(soft), after(lengths), np.inf))
    chords = (lengths <= STRAIGHT * beside) & (soft | after(soft)) & ~_is_tangent(turns, lengths)

    # The angles between each side and the curve, at its start and its end. On a circle they go as the sides' lengths.
    own, previous = np.where(chords, lengths, 0), before(np.where(chords, lengths, 0))
    leaving = np.where(soft, turns * own / np.maximum(own + previous, 1e-12), np.nan)
    arriving = after(turns - leaving)
    leaving = np.where(np.isnan(leaving) | _is_kink(leaving, arriving, before(chords)), arriving, leaving)
    arriving = np.where(np.isnan(arriving) | _is_kink(arriving, leaving, after(chords)), leaving, arriving)
    leaving, arriving = np.nan_to_num(leaving), np.nan_to_num(arriving)
    bulges = np.where(chords, lengths * (np.abs(leaving) + np.abs(arriving)) / 8, 0)
    curved = _in_rows(chords, soft, turns, bulges, MOST_BULGE * max(np.ptp(nodes.real), np.ptp(nodes.imag)))
    if not curved.any():
        return loop, 0.0

    thirds = steps(nodes) / 3 / np.cos((leaving + arriving) / 4) ** 2 * curved
    ends = after(nodes)
    rows = np.column_stack((nodes, nodes + thirds * np.exp(-1j * leaving), ends - thirds * np.exp(1j * arriving), ends))
    sweeps = np.zeros(len(rows))
    counts = chord_counts(rows, sweeps, SAG_MM).astype(np.int64)
    return points_along(rows, sweeps, counts, [len(rows)])[0][:-1], float(bulges[curved].max())


def _turns(nodes: Points) -> tuple[Floats, Floats]:
    """Node i turns by turns[i], and then runs for lengths[i]."""
    sides = steps(nodes)
    return np.angle(sides * before(sides).conj()), np.abs(sides)


def _is_tangent(turns: Floats, lengths: Floats) -> Flags:
    """A line meets the equal chords of an arc at half the angle that they meet each other at."""
    found = np.zeros(len(turns), bool)
    for way, joint in ((1, 0), (-1, -1)):
        chord, further = np.roll(lengths, way), np.roll(lengths, 2 * way)
        turn, next_turn = np.roll(turns, joint), np.roll(turns, joint + way)
        is_arc = (np.abs(further - chord) < 0.02 * chord) & (np.abs(lengths - chord) > 0.1 * chord)
        found |= is_arc & (np.abs(2 * turn - next_turn) < 0.05 * np.abs(next_turn))
    return found


def _is_kink(angle: Floats, other_end: Floats, meets_chord: Flags) -> Flags:
    """The curve meets a line that is not its tangent."""
    return np.asarray(~meets_chord & (np.abs(angle) > 2 * np.abs(other_end)))


def _in_rows(chords: Flags, soft: Flags, turns: Floats, bulges: Floats, most_mm: float) -> Flags:
    """The chords of each unbroken row that is coarse, and that somewhere keeps turning one way."""
    starts = ~(soft & chords & before(chords))
    row = np.cumsum(starts) % max(int(starts.sum()), 1)
    steady = soft.copy()
    for step in range(1, FEWEST_FACETS - 1):
        steady &= (
            np.roll(soft, -step)
            & (np.roll(turns, -step) * turns > 0)
            & np.roll(chords & (bulges > LEAST_BULGE_MM), 1 - step)
        )
    coarse = np.bincount(row, chords & (bulges > LEAST_BULGE_MM))
    is_faceted = (coarse >= FEWEST_FACETS) & (np.bincount(row, steady) > 0) & (np.bincount(row, bulges > most_mm) == 0)
    is_faceted &= 3 * np.bincount(row, chords & (turns * after(turns) < 0)) < np.bincount(row, chords)  # no zigzag
    return np.asarray(chords & is_faceted[row])
