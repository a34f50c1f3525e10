"""A piece's wall, from its grooves and its arcs, with the folds made exactly."""

import cmath
import math
from collections.abc import Sequence

from ...forming.metal import fold_allowance, neutral_shift
from ...forming.strip import Arc
from ...geometry.edges import Edge
from ...machine.plan import Plan
from ...shop.stock import Stock
from ..gcode.readback import Found
from .formed import FormedFold, FormedPiece


def _folds(plan: Plan) -> list[tuple[float, float, float]]:
    """Each fold's position and angle, and how much of that the machine makes."""
    folds = [(notch.at_mm, notch.fold_deg, notch.machine_deg) for notch in plan.notches().values()]
    ends = ((0.0, plan.label.lead_fold_deg), (plan.length_mm, plan.label.tail_fold_deg))
    return sorted(folds + [(at, angle, 0.0) for at, angle in ends if angle is not None])


def form_wall(
    found: Found, arcs: Sequence[Arc], stock: Stock, keeps_arcs: bool = True
) -> tuple[FormedPiece, list[float]]:
    """The piece with those arcs rolled, and where on the strip each edge of its wall begins."""
    plan, label = found.plan, found.plan.label
    length, joint = plan.length_mm, plan.length_mm - label.overlap_mm
    folds = _folds(plan)
    fold_curvature = math.radians(1) / fold_allowance(1, stock)

    # Where the rolled curvature changes, and where each fold begins and ends.
    changes: list[tuple[float, float, float, int]] = [(joint, 0.0, 0.0, 0), (length, 0.0, 0.0, 0)]
    for arc in (*arcs, *label.by_hand):
        changes += [(arc.from_mm, 1 / arc.radius_mm, 0.0, 0), (arc.to_mm, -1 / arc.radius_mm, 0.0, 0)]
    for at, angle, _made in folds:
        half, curvature = fold_allowance(angle, stock) / 2, math.copysign(fold_curvature, angle)
        changes += [(at - half, 0.0, curvature, 1), (at + half, 0.0, -curvature, -1)]
    changes.sort()

    way, shift = 1 if label.groove_left else -1, neutral_shift(stock)
    place, heading = label.start, math.radians(label.heading_deg)
    wall: list[Edge] = []
    tab: list[Edge] = []
    formed_folds: list[FormedFold] = []
    fold_edges, starts_mm = set(), []
    at = rolled = folded = 0.0
    folding = 0
    for until, more_rolled, more_folded, more_folding in changes:
        until = min(until, length)
        if until > at:
            # A fold is on a whole step of the feed, and may lap over an arc. Format 1 rolls on through its folds.
            own = rolled if abs(rolled) > 1e-12 and (keeps_arcs or not folding) else 0.0
            turn = (own + folded * bool(folding)) * (until - at)
            middle_mm = until - at + abs(turn) * shift
            edge = Edge(place, heading, middle_mm, way * turn / middle_mm)
            if folding and until <= joint:
                fold_edges.add(len(wall))
            starts_mm.append(at)
            (wall if until <= joint else tab).append(edge)
            while len(formed_folds) < len(folds) and (fold := folds[len(formed_folds)])[0] <= until:
                middle = edge.point(middle_mm * (fold[0] - at) / (until - at))
                formed_folds.append(FormedFold(fold[0], fold[1], middle, fold[2]))
            place = edge.end if turn else place + cmath.rect(middle_mm, heading)
            heading, at = heading + way * turn, until
        rolled, folded, folding = rolled + more_rolled, folded + more_folded, folding + more_folding
    piece = FormedPiece(
        number=label.number,
        name=label.name,
        from_mm=found.from_x,
        length_mm=length,
        overlap_mm=label.overlap_mm,
        pause_line=found.pause_line,
        groove_left=label.groove_left,
        wall=tuple(wall),
        tab=tuple(tab),
        folds=tuple(formed_folds),
        fold_edges=frozenset(fold_edges),
        gap_mm=abs(wall[-1].end - label.end),
    )
    return piece, starts_mm[: len(wall)]
