"""The symbols on a letter, seen from the front. Each is sized by `em`: the type size of a number beside it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ...base.language import _
from ..canvas.shapes import Box, Canvas, Circle, Font, Pen
from .colours import BLACK, BY_HAND, GREY, HOLE, MODULE, PALE, SEAM, WHITE, WIRING

if TYPE_CHECKING:
    from ...letters.lighting.model import LitLetter
    from ...letters.part import Hole
    from ...letters.walls import Wall
    from ..marks import Fold

PAPER_EM_MM = 2.8
BALLOON = 0.82  # its radius, in em
# A fold's four ways, a piece's number, and a note such as a curve's letter: the pen in em, and the text's colour.
_BALLOONS = {
    "toward": (Pen(BLACK, 0.07, BLACK), WHITE),
    "away": (Pen(BLACK, 0.07, WHITE), BLACK),
    "joint": (Pen(BLACK, 0.07, WHITE, dash=0.18), BLACK),
    "made": (Pen(PALE, 0.07, WHITE), GREY),
    "piece": (Pen(SEAM, 0.18, WHITE), SEAM),
    "note": (Pen(BLACK, 0.07, WHITE), BLACK),
}
_SQUARES = {"piece": 0.8, "note": 0.66}  # half a side, in em
_MADE = Pen(fill=PALE)
_CROSS_MM = 3.0  # beyond a hole's edge


def draw_balloons(canvas: Canvas, balloons: Sequence[tuple[complex, str, str]], em: float) -> None:
    """Each is a centre, its text, and its kind."""
    for kind, (pen, colour) in _BALLOONS.items():
        if own := [(at, text, em if len(text) < 3 else 0.75 * em) for at, text, its in balloons if its == kind]:
            half = _SQUARES.get(kind, 0) * em
            shapes = (Box(at, at).grown(half).corners if half else Circle(at, BALLOON * em) for at, *_rest in own)
            canvas.loops(shapes, pen._replace(width=pen.width * em, dash=pen.dash * em))
            canvas.labels(own, Font(colour, bold=True), "balloons")


def draw_seam(canvas: Canvas, wall: Wall, thickness_mm: float, em: float) -> None:
    """The overlap inside the joint, a bar across it, and an arrowhead the way that the strip runs."""
    width = max(thickness_mm, 0.2 * em)
    inward_mm = (width + thickness_mm) / 2 * (1 if wall.formed.groove_left else -1)
    canvas.lines([[edge.offset(inward_mm) for edge in wall.formed.tab]], Pen(SEAM, width))
    joint, across = wall.pose(0)[0], 0.6 * em * wall.outward(0)
    canvas.lines([(joint - across, joint + across)], Pen(SEAM, 0.14 * em), "seam")
    clear_mm = max(wall.formed.overlap_mm, 0.5 * em)
    tail, tip = (wall.pose(clear_mm + along * em)[0] for along in (0.5, 1.7))
    wing = 0.4j * (tip - tail)
    canvas.loops([(tip, tail + wing, tail - wing)], Pen(fill=SEAM))


def draw_folds(canvas: Canvas, folds: Sequence[tuple[Fold, float]], em: float) -> None:
    """A dot of the given radius on each: solid toward the groove, hollow away from it, and grey if it is made."""
    for way, pen in (("toward", Pen(BLACK, 0.05 * em, BLACK)), ("away", Pen(BLACK, 0.05 * em, WHITE)), ("made", _MADE)):
        dots = (Circle(fold.place, radius) for fold, radius in folds if _dot(fold) == way)
        canvas.loops(dots, pen)


def _dot(fold: Fold) -> str:
    return "made" if fold.is_made else "toward" if fold.fold_deg > 0 else "away"


def hatching(width: float, em: float) -> Pen:
    """For a stretch that is curved by hand."""
    return Pen(BY_HAND, width, dash=0.18 * em)


def draw_hand_curves(canvas: Canvas, wall: Wall, width: float, em: float) -> None:
    stretches = (wall.between(arc.from_mm, arc.to_mm) for arc in wall.piece.arcs if arc.by_hand)
    canvas.lines(stretches, hatching(width, em), "by-hand")


def draw_holes(canvas: Canvas, holes: Sequence[Hole], em: float) -> None:
    """With a cross to drill through, but not on a drain, which is only in the back."""
    canvas.loops((Circle(hole.centre, hole.diameter_mm / 2) for hole in holes), Pen(HOLE, 0.07 * em, WHITE), "holes")
    drilled = [(hole.centre, hole.diameter_mm / 2 + _CROSS_MM) for hole in holes if hole.kind != "drain"]
    arms = ((centre - reach * way, centre + reach * way) for centre, reach in drilled for way in (1, 1j))
    canvas.lines(arms, Pen(BLACK, 0.04 * em))


def draw_modules(
    canvas: Canvas, letters: Iterable[LitLetter], em: float, full_size: bool, with_supply: bool = True
) -> None:
    """The first of each string has the number of its supply. At full size all are numbered, and not filled."""
    for letter in letters:
        size = 0.85 * min(letter.module.width_mm, letter.module.length_mm)
        canvas.lines((wire for string in letter.strings for wire in string.wires), Pen(WIRING, 0.08 * em), "wires")
        jumpers = (wire for string in letter.strings for wire in (*string.jumpers, string.lead) if wire)
        canvas.lines(jumpers, Pen(WIRING, 0.14 * em, dash=0.6 * em), "jumpers")
        canvas.loops(letter.corners, Pen(WIRING, 0.06 * em, WHITE if full_size else MODULE), "modules")
        for string in letter.strings:
            first, *others = letter.centres[string.first :][: string.modules].tolist()
            labels = [(first, str(string.supply), size)]
            if full_size:
                labels = [(at, str(place), 1.4 * em) for place, at in enumerate([first + 0.7j * em, *others], 1)]
                labels += [(first - 0.9j * em, _("supply {number}").format(number=string.supply), em)] * with_supply
            canvas.labels(labels, Font())


def modules_key() -> str:
    return _("Boxes: LED modules. A string starts at the number of its supply. Dashed wire: a jumper to splice in.")
