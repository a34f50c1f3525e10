"""What is drawn at full size, seen from the front: a letter to fold against, and its part of the wall pattern."""

from collections.abc import Sequence

import numpy as np

from ...base.language import _
from ...geometry.edges import Points, flatten
from ...letters.lighting.model import Lighting, LitLetter
from ...letters.part import Hole
from ..marks import MarkedPiece
from .pen import BLACK, BLUE, GREY, ORANGE, PALE, WHITE, Pen

LINE_MM = 0.15
SAG_MM = 0.02
_BALLOON_MM = 2.3  # radius


def draw_pieces(pen: Pen, pieces: Sequence[MarkedPiece], outlines: Sequence[Points], thickness_mm: float) -> None:
    taken: list[complex] = []

    def spot(place: complex, outward: complex) -> complex | None:
        """Room for a balloon, with a leader to it. Where folds crowd, some go without."""
        for centre in (place + outward * reach for reach in (5.5, 10.5, -6.0, 15.5)):
            if all(abs(centre - other) > 2 * _BALLOON_MM + 0.2 for other in taken):
                taken.append(centre)
                pen.lines([(place, centre)], 0.12, GREY)
                return centre
        return None

    for piece in pieces:
        stretches = [piece.wall.between(arc.from_mm, arc.to_mm) for arc in piece.by_hand.values()]
        pen.lines([flatten(edges, SAG_MM) for edges in stretches if edges], 5.0, ORANGE, dash=0.5)
        pen.lines([flatten(piece.formed.wall, SAG_MM)], thickness_mm, PALE)
        _draw_seam(pen, piece, thickness_mm, taken)
    for piece in pieces:
        wall = piece.wall
        for fold in piece.folds:
            if fold.on_joint:
                continue
            outward, toward = wall.outward(fold.at_mm), fold.fold_deg > 0
            pen.lines([(fold.place - 2 * outward, fold.place + 2 * outward)], LINE_MM)
            if (centre := spot(fold.place, outward)) is not None:
                pen.circle(centre, _BALLOON_MM, 0.2, BLACK, BLACK if toward else WHITE)
                pen.number(centre, fold.number, 3.0 if fold.number < 100 else 2.3, WHITE if toward else BLACK)
        boxed = [(label, (arc.from_mm + arc.to_mm) / 2) for label, arc in piece.by_hand.items()]
        for label, at_mm in [*boxed, *(("Ø", at_mm) for at_mm in piece.planned.holes_mm)]:
            if (centre := spot(wall.pose(at_mm)[0], wall.outward(at_mm))) is not None:
                pen.box(centre - 2 - 2j, 4 + 4j, 0.2, BLACK, WHITE)
                pen.number(centre, label, 3.0)
    pen.shapes(outlines, LINE_MM, BLACK)


def _draw_seam(pen: Pen, piece: MarkedPiece, thickness_mm: float, taken: list[complex]) -> None:
    """A bar across the joint, the piece's number, an arrow the way that it runs, and the overlap inside it."""
    formed, wall = piece.formed, piece.wall
    if formed.tab:
        inward_mm = thickness_mm if formed.groove_left else -thickness_mm
        pen.lines([flatten([edge.offset(inward_mm) for edge in formed.tab], SAG_MM)], thickness_mm, BLUE)
    joint, outward, along = wall.pose(0)[0], wall.outward(0), wall.pose(min(3.0, formed.length_mm))[1]
    badge = joint + 9 * outward
    tip = badge + 11 * along
    pen.lines([(joint - 4 * outward, badge, tip)], 0.4, BLUE)
    pen.shapes([[tip + along * corner for corner in (1, -2 + 1.1j, -2 - 1.1j)]], 0.1, BLUE, BLUE)
    pen.box(badge - 3 - 3j, 6 + 6j, 0.4, BLUE, WHITE)
    pen.number(badge, formed.number, 4.0 if formed.number < 100 else 3.0, BLUE)
    taken += [badge + along * step for step in (0, 3, 7, 11)]


def draw_holes(pen: Pen, holes: Sequence[Hole], named: bool) -> None:
    """A cross to drill through, but not for a drain, which is only in the back."""
    names = {"drain": _("drain: do not drill"), "mounting": "", "wire": _("wire")}
    for kind, centre, diameter_mm in holes:
        pen.circle(centre, diameter_mm / 2, LINE_MM, GREY if kind == "drain" else BLACK)
        if kind != "drain":
            pen.cross(centre, diameter_mm / 2 + 3)
        if named and names[kind]:
            pen.text(centre + (diameter_mm / 2 + 1) * (1 + 0.5j), names[kind], 3.0, GREY)


def draw_modules(pen: Pen, lighting: Lighting, letter: LitLetter) -> None:
    """Each with its place in its string, after the number of its supply if it is the first."""
    for string in letter.strings:
        pen.lines(string.wires, 0.3, GREY)
        pen.lines(string.jumpers, 0.5, GREY, dash=3.0)
    pen.shapes(lighting.corners(letter), 0.25, GREY, WHITE)
    for string in letter.strings:
        for place, centre in enumerate(np.asarray(letter.centres[string.first :][: string.modules]).tolist(), 1):
            pen.number(centre + (2j if place == 1 else 0), place, 4.0, GREY)
        pen.number(complex(letter.centres[string.first]) - 2.5j, _("supply {number}").format(number=string.supply), 3.0)
