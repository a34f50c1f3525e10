"""The formed walls, over the letters: numbered folds, seams, and which way each strip runs."""

import cmath
from collections.abc import Sequence

import numpy as np

from ...base.errors import Notice
from ...geometry.edges import Floats, Points
from ...letters.walls import Wall
from ...program.bender.formed import FormedPiece
from . import ink

SMALLEST_NUMBER = 0.2  # of the type size; crowded folds are read by zooming in
MOST_NEIGHBOURS = 100  # looked at for each number, so that time grows only with their count


def formed_wall(wall: Wall, thickness_mm: float, em: float) -> str:
    outline = ink.edges(wall.formed.wall)
    by_hand = "".join(ink.edges(wall.between(arc.from_mm, arc.to_mm)) for arc in wall.piece.arcs if arc.by_hand)
    sides = "".join(ink.polyline(*side.tolist()) for side in wall.formed.sides)
    return "".join(
        [
            # The metal is drawn at its true thickness, which is too thin to see over a whole sign.
            ink.path(outline, ink.WALL, thickness_mm + 0.3 * em, extra='stroke-opacity="0.35"'),
            ink.path(by_hand, ink.BY_HAND, thickness_mm + 0.5 * em, extra='class="by-hand"'),
            ink.path(outline, ink.WALL, thickness_mm, extra='class="wall"'),
            ink.path(sides, ink.INK, thickness_mm / 3, extra='class="simulated"'),
            _seam(wall.formed, thickness_mm, em),
        ]
    )


def _seam(piece: FormedPiece, thickness_mm: float, em: float) -> str:
    """A bar across the joint, and from its outer end an arrow along the strip, with the piece's number."""
    joint = piece.wall[0].start
    first = next((edge for index, edge in enumerate(piece.wall) if index not in piece.bends), piece.wall[0])
    along = cmath.rect(em, first.heading)
    out = along * (-1j if piece.groove_left else 1j)
    badge = joint + 2.3 * out + 0.9 * along
    tip = badge + 3 * along
    arrow = ink.polyline(joint - 0.6 * out, joint + 1.2 * out, badge, tip - 0.5 * along)
    head = ink.polyline(tip, tip - along + 0.45 * out, tip - along - 0.45 * out) + "z"
    return "".join(
        [
            ink.path(ink.edges(piece.tab), ink.SEAM, thickness_mm + 0.3 * em, extra='stroke-opacity="0.7"'),
            ink.path(arrow, ink.SEAM, 0.15 * em, extra='class="seam"'),
            ink.path(head, fill=ink.SEAM),
            number_badge(badge, piece.number, em),
        ]
    )


def number_badge(centre: complex, number: int, em: float) -> str:
    size = em if number < 100 else 0.7 * em
    return ink.path(ink.circle(centre, 0.8 * em), fill=ink.SEAM) + ink.labels([(centre, number, size)], ink.PAPER)


def fold_numbers(pieces: Sequence[FormedPiece], em: float) -> str:
    """Outside the letters, each as large as the room around it allows."""
    numbered = [(piece, folds) for piece in pieces if (folds := piece.notched())]
    if not numbered:
        return ""
    groups = [np.array([fold.place for fold in folds.values()]) for piece, folds in numbered]
    sideways = [
        _directions(piece, group) * (-1j if piece.groove_left else 1j)
        for (piece, folds), group in zip(numbered, groups, strict=True)
    ]
    places, outward = np.concatenate(groups), np.concatenate(sideways)
    room = np.minimum(_room(places + 0.6 * em * outward, 2 * em), _room(places + 1.2 * em * outward, 2 * em))
    sizes = np.clip(0.15 * em + 0.55 * room, SMALLEST_NUMBER * em, 0.9 * em)
    spots = zip((places + outward * (1.1 * sizes + 0.2 * em)).tolist(), sizes.tolist(), strict=True)
    toward: list[str] = []
    away: list[str] = []
    texts = []
    for _piece, folds in numbered:
        numbers = []
        for (number, fold), (centre, size) in zip(folds.items(), spots, strict=False):
            (toward if fold.fold_deg > 0 else away).append(ink.circle(fold.place, 0.1 * em + 0.16 * size))
            numbers.append((centre, number, size))
        texts.append(f'<g class="folds">{ink.labels(numbers, ink.INK, 0.12 * em)}</g>')
    dots = [ink.path("".join(dots), ink.INK, 0.05 * em, fill) for dots, fill in ((toward, ink.INK), (away, ink.PAPER))]
    return "".join(dots + texts)


def _room(points: Points, reach: float) -> Floats:
    """How far each point is from the nearest other, up to `reach`."""
    order = np.argsort(points.real)
    ordered, nearest = points[order], np.full(len(points), reach)
    for step in range(1, min(len(points), MOST_NEIGHBOURS)):
        between = ordered[step:] - ordered[:-step]
        if between.real.min() > reach:
            break
        for side in (nearest[step:], nearest[:-step]):
            np.minimum(side, np.abs(between), out=side)
    return nearest[np.argsort(order)]


def _directions(piece: FormedPiece, places: Points) -> Points:
    """Which way the wall runs half way through each fold."""
    bends = [piece.wall[index] for index in sorted(piece.bends)] or list(piece.wall)
    starts = np.array([edge.start for edge in bends])
    headings = np.array([edge.heading + edge.curvature * edge.length / 2 for edge in bends])
    middles = starts + np.array([edge.length / 2 for edge in bends]) * np.exp(1j * headings)
    nearest = [
        np.abs(middles - block[:, None]).argmin(axis=1) for block in np.array_split(places, 1 + len(places) // 99)
    ]
    return np.asarray(np.exp(1j * headings[np.concatenate(nearest)]))


def trouble_spots(notice: Notice, number: int, em: float) -> str:
    """Rings, with the warning's number on those that are not crowded by another of its rings."""
    rings = "".join(ink.circle(place, 0.9 * em) for place in notice.places)
    cells = {(place.real // (6 * em), place.imag // (6 * em)): place for place in notice.places}
    tags = [(place + (1.3 + 1.3j) * em, f"!{number}", 0.9 * em) for place in cells.values()]
    return ink.path(rings, ink.TROUBLE, 0.13 * em, extra='class="trouble"') + ink.labels(tags, ink.TROUBLE, 0.15 * em)
