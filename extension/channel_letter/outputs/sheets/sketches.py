"""The job sheet's drawings of the whole sign and of each letter, seen from the front."""

from collections.abc import Sequence

import numpy as np

from ...geometry.edges import flatten
from ...geometry.loops import bounds
from ...job import Job
from ..canvas.shapes import Box, Canvas, Pen
from ..canvas.svg import inline
from ..figures import symbols
from ..figures.balloons import Label, draw_labels, piece_labels
from ..figures.colours import BLACK, PALE
from ..figures.fronts import draw_fronts, draw_raceways
from ..marks import MarkedPiece
from ..markup import Markup

PAGE_WIDTH_MM = 184.0  # fits both A4 and Letter


def fitted(pieces: Sequence[MarkedPiece], room: complex, margin_mm: float) -> tuple[Box, float]:
    """The view and the scale that show the pieces in so much room on the paper."""
    return _in_room(
        Box(*bounds(np.concatenate([flatten(piece.formed.wall, 0.1) for piece in pieces]))), room, margin_mm
    )


def _in_room(box: Box, room: complex, margin_mm: float) -> tuple[Box, float]:
    within = room - 2 * margin_mm * (1 + 1j)
    scale = min(within.real / max(box.size.real, 1), within.imag / max(box.size.imag, 1), 2.0)
    return box.grown(margin_mm / scale), scale


def sign_sketch(job: Job, pieces: Sequence[MarkedPiece]) -> Markup:
    """Every letter in its place and its colour, with its pieces' numbers."""
    canvas, labels = Canvas(), []
    corners = [*job.drawing.bounds, *(corner for one in job.sign.raceways for corner in (one.low, one.high))]
    view, scale = _in_room(Box(*bounds(np.array(corners))), complex(PAGE_WIDTH_MM, 56), margin_mm=8)
    draw_raceways(canvas, job.sign, symbols.PAPER_EM_MM / scale)
    draw_fronts(canvas, job.sign, Pen(BLACK, 0.15 / scale), 0.03 / scale)
    for piece in pieces:
        points, up = flatten(piece.formed.wall, 0.2), 1 if piece.strip.kind == "outer" else -1
        target = complex(points[np.argmax(points.imag * up)])
        if len(piece.strip.pieces) > 1:  # its top may be a joint
            target = piece.wall.pose(piece.formed.length_mm / 2)[0]
        labels.append(Label(str(piece.formed.number), "piece", target, 1j * up))
    if pieces:
        backers = {outline.letter for outline in job.drawing.backers}  # a number may well lie on one
        flat = [Box(*one.bounds) for one in job.sign.made if not one.walls and one.number not in backers]
        draw_labels(canvas, labels, pieces, view, scale, flat)
    return inline(canvas, view, scale)


def letter_sketch(pieces: Sequence[MarkedPiece], room: complex) -> Markup:
    view, scale = fitted(pieces, room, margin_mm=min(9 + sum(len(piece.folds) for piece in pieces) / 16, 14))
    canvas, em = Canvas(), symbols.PAPER_EM_MM / scale
    for piece in pieces:
        wall = piece.formed.wall
        # The grooved face is shaded edge by edge, since a fold is far tighter than the shading is wide.
        shift_mm = (0.7 if piece.formed.groove_left else -0.7) / scale
        shaded = (edge for edge in wall if edge.length * scale > 1 and abs(edge.curvature * shift_mm) < 0.9)
        canvas.lines(([edge.offset(shift_mm)] for edge in shaded), Pen(PALE, 1.2 / scale, opacity=0.7))
        symbols.draw_hand_curves(canvas, piece.wall, 0.8 * em, em)
        canvas.lines([wall], Pen(BLACK, 0.35 / scale), "wall")
        symbols.draw_seam(canvas, piece.wall, 0.35 / scale, em)
        symbols.draw_folds(canvas, [(fold, 0.14 * em) for fold in piece.folds], em)
    draw_labels(canvas, [label for piece in pieces for label in piece_labels(piece, scale)], pieces, view, scale)
    return inline(canvas, view, scale)
