"""Numbered balloons round a letter, placed so that none hides another or the outline."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.distance import to_segments
from ...geometry.edges import Floats, Points, flatten
from ...geometry.loops import segments_cross
from ..canvas.shapes import Box, Canvas, Pen
from ..marks import Fold, MarkedPiece
from .colours import BLACK
from .symbols import BALLOON, PAPER_EM_MM, draw_balloons

# Lengths are mm on the paper, of which `scale` make one in the drawing.
RADIUS_MM = BALLOON * PAPER_EM_MM
_CROWDED_MM = 3.0
_PITCH_MM = 2 * RADIUS_MM + 0.4
_SPOTS = np.outer([4.5, 7, 9.5, 12.5, 16, 20], np.exp(1j * math.tau * np.arange(24) / 24)).ravel()
_REACH_MM = float(np.abs(_SPOTS).max())
_ROUNDS = 3


class Label(NamedTuple):
    text: str
    kind: str  # of balloon
    target: complex
    outward: complex


def piece_labels(piece: MarkedPiece, scale: float) -> Iterator[Label]:
    """The piece's number, its folds, its curves for the hand, and its drain holes."""

    def label(text: str, kind: str, at_mm: float) -> Label:
        return Label(text, kind, piece.wall.pose(at_mm)[0], piece.wall.outward(at_mm))

    yield label(str(piece.formed.number), "piece", 0)
    yield from (label(str(fold.number), fold.way, fold.at_mm) for fold in _uncrowded(piece.folds, scale))
    yield from (label(text, "note", (arc.from_mm + arc.to_mm) / 2) for text, arc in piece.by_hand.items())
    yield from (label("Ø", "note", at_mm) for at_mm in piece.planned.holes_mm)


def draw_labels(
    canvas: Canvas,
    labels: Sequence[Label],
    pieces: Sequence[MarkedPiece],
    view: Box,
    scale: float,
    spared: Sequence[Box] = (),
) -> None:
    """Each in a balloon with a leader, within `view` and clear of the pieces' walls; if it can be, of `spared` too."""
    outlines = [(flatten(piece.formed.wall, 0.15 / scale) - view.low) * scale for piece in pieces]
    targets = [(label.target - view.low) * scale for label in labels]
    boxes = [Box((box.low - view.low) * scale, (box.high - view.low) * scale) for box in spared]
    centres = _centres(targets, [label.outward for label in labels], outlines, view.size * scale, boxes)
    placed = [(view.low + at / scale, label) for at, label in zip(centres, labels, strict=True) if at is not None]
    canvas.lines(((label.target, centre) for centre, label in placed), Pen(BLACK, 0.13 / scale))
    draw_balloons(canvas, [(centre, label.text, label.kind) for centre, label in placed], PAPER_EM_MM / scale)


def _uncrowded(folds: Sequence[Fold], scale: float) -> Iterator[Fold]:
    """Of folds that crowd together round one tight curve, only the first and the last."""
    for index, fold in enumerate(folds):
        beside = [*folds[max(index - 1, 0) : index], *folds[index + 1 : index + 2]]
        if sum(other.way == fold.way and abs(other.at_mm - fold.at_mm) * scale < _CROWDED_MM for other in beside) < 2:
            yield fold


def _centres(
    targets: Sequence[complex],
    outward: Sequence[complex],
    outlines: Sequence[Points],
    page: complex,
    spared: Sequence[Box],
) -> list[complex | None]:
    """A centre for each target's balloon, between 0 and `page`; None where the paper is too crowded.

    Each in turn takes its cheapest spot. A spot costs its leader's length, and more for what it crosses or hides.
    """
    points = np.array(targets, complex)
    spots = points[:, None] + np.array(outward, complex)[:, None] * _SPOTS
    fixed = _fixed_costs(points, spots, outlines, page)
    for low, high in (box.grown(RADIUS_MM + 0.3) for box in spared):
        fixed += 60 * (
            (low.real < spots.real) & (spots.real < high.real) & (low.imag < spots.imag) & (spots.imag < high.imag)
        )
    centres = np.full(len(points), np.nan, complex)
    for _round in range(_ROUNDS):
        before = centres.copy()
        for index, point in enumerate(points):
            centres[index] = np.nan
            near = np.flatnonzero(~np.isnan(centres) & (np.abs(points - point) < 2 * _REACH_MM + _PITCH_MM))
            costs = fixed[index]
            if len(near):
                costs = costs + _crowding(point, spots[index, :, None], points[near], centres[near])
            if np.isfinite(costs.min()):
                centres[index] = spots[index, costs.argmin()]
        if np.array_equal(before, centres, equal_nan=True):
            break
    _untangle(points, centres)
    return [None if np.isnan(centre) else complex(centre) for centre in centres]


def _fixed_costs(points: Points, spots: Points, outlines: Sequence[Points], page: complex) -> Floats:
    """Of each point's spots, whatever the other balloons do."""
    costs = np.tile(np.abs(_SPOTS) + 1.5 * np.abs(np.angle(_SPOTS)), (len(points), 1))
    starts = np.concatenate([outline[:-1] for outline in outlines])
    ends = np.concatenate([outline[1:] for outline in outlines])
    for index, point in enumerate(points):
        near = to_segments(point, starts, ends - starts) < _REACH_MM + _PITCH_MM
        ahead = spots[index, :, None]
        behind = point + (ahead - point) * 0.8 / np.abs(ahead - point)  # clear of the outline that it points at
        costs[index] += 12 * segments_cross(behind, ahead, starts[near], ends[near]).sum(axis=1)
        on_outline = to_segments(ahead, starts[near], (ends - starts)[near]) < RADIUS_MM + 1
        costs[index, on_outline.any(axis=1)] = np.inf
    to_border = np.minimum.reduce([spots.real, spots.imag, (page - spots).real, (page - spots).imag])
    return np.where(to_border < RADIUS_MM + 0.3, np.inf, costs)


def _crowding(point: complex, spots: Points, others: Points, centres: Points) -> Floats:
    here = np.array(point)
    hidden = to_segments(spots, others, centres - others) < RADIUS_MM + 0.3
    hiding = to_segments(centres, here, spots - here) < RADIUS_MM + 0.3
    costs = 40.0 * hidden + 40.0 * hiding + 20.0 * segments_cross(here, spots, others, centres)
    return np.asarray(np.where(np.abs(spots - centres) < _PITCH_MM, np.inf, costs).sum(axis=1))


def _untangle(points: Points, centres: Points) -> None:
    """Leaders that cross swap their balloons. That shortens them, so it comes to an end."""
    for _swap in range(len(points)):
        with np.errstate(invalid="ignore"):
            crossed = np.argwhere(segments_cross(points[:, None], centres[:, None], points, centres))
        if not len(crossed):
            return
        centres[crossed[0]] = centres[crossed[0][::-1]]
