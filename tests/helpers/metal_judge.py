"""How far simulated metal misses the letter. It uses none of the product's code.

A side is the wall from one fold to the next. At the bench the folds are set against the back, so each side is laid on
its intended shape as well as it will go, and misses by the greatest distance that is left.
"""

from itertools import pairwise

import numpy as np

from metal import CELL_MM, form, read_gcode, traced

FOLD_MM = 1.0  # this much either side of a groove belongs to the fold
SHORTEST_SIDE_MM = 2.0


def miss_mm(made, meant):
    """Between two rows of curvatures."""
    one, other = (points - points.mean() for points in (traced(made), traced(meant)))
    return float(np.abs(one * np.exp(1j * np.angle(np.sum(other * one.conj()))) - other).max())


def side_misses_mm(formed, origin_mm, length_mm, folds_mm, arcs, by_hand=()):
    """For a piece that starts at `origin_mm` on the strip; all else counts from there.

    `arcs` are (from, to, radius). The stretches (from, to) that are left for the hand count as perfect.
    """
    places = formed.places_mm - origin_mm
    near = (places > 0) & (places < length_mm)
    places, made = places[near], formed.curvature[near]
    assert len(places) * CELL_MM > length_mm - 1, "the piece was never fed"
    meant = np.zeros(len(places))
    for start, end, radius in arcs:
        covered = np.clip(places + CELL_MM / 2, start, end) - np.clip(places - CELL_MM / 2, start, end)
        meant += covered / CELL_MM / radius
    for start, end in by_hand:
        made = np.where((places >= start) & (places < end), meant, made)
    bounds = sorted({0, length_mm, *(fold for fold in folds_mm if 0 < fold < length_mm)})
    sides = [(places > start + FOLD_MM) & (places < end - FOLD_MM) for start, end in pairwise(bounds)]
    return [miss_mm(made[side], meant[side]) for side in sides if side.sum() * CELL_MM > SHORTEST_SIDE_MM]


def worst_sides_mm(report, moves, formed):
    """(name, worst side) for each piece with a curve. `report` is what `bend --json` prints. Overlaps do not count."""
    pieces = [(strip, piece) for strip in report["strips"] for piece in strip["pieces"]]
    worst = []
    for (strip, piece), end in zip(pieces, moves.ends[-len(pieces) :], strict=True):
        start = piece["from_mm"]
        length = min(piece["length_mm"], strip["developed_mm"] - start)
        arcs = [(arc["from_mm"] - start, arc["to_mm"] - start, arc["radius_mm"]) for arc in strip["arcs"]]
        folds = [notch["at_mm"] - start for notch in strip["notches"]]
        by_hand = [(stretch["from_mm"], stretch["to_mm"]) for stretch in piece["by_hand"]]
        if any(low < length and high > 0 for low, high, _radius in arcs):
            misses = side_misses_mm(formed, end - piece["length_mm"], length, folds, arcs, by_hand)
            worst.append((strip["name"], max(misses)))
    return worst


def judged(report, gcode, head, metal):
    moves = read_gcode(gcode)
    return worst_sides_mm(report, moves, form(moves, head, metal))
