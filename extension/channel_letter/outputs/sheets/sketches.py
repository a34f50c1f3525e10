"""The job sheet's drawings of the whole sign and of each letter, seen from the front."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...geometry.edges import Edge, flatten
from ...geometry.loops import bounds
from ..marks import Fold, MarkedPiece
from ..markup import Markup, joined, path_data, polyline, tag
from .balloons import RADIUS_MM, place_balloons

PAGE_WIDTH_MM = 184.0  # fits both A4 and Letter
_CROWDED_MM = 3.0  # on the paper


class Label(NamedTuple):
    text: str
    style: str  # a class in sheet.css
    target: complex
    outward: complex


@dataclass(frozen=True)
class Paper:
    """Where a drawing goes in a picture, whose y runs down."""

    top_left: complex
    scale: float
    size: complex

    def point(self, point: complex) -> complex:
        return (point - self.top_left).conjugate() * self.scale

    def path(self, edges: Sequence[Edge], style: str) -> Markup:
        return tag("path", d=path_data(edges, self.top_left, self.scale), class_=style) if edges else joined()


def picture(size: complex, *shapes: Markup) -> Markup:
    """An SVG whose unit is a millimetre on the paper."""
    width, height = round(size.real, 1), round(size.imag, 1)
    return tag("svg", *shapes, width=f"{width}mm", height=f"{height}mm", viewBox=f"0 0 {width} {height}")


def balloon(text: str, style: str, centre: complex) -> Markup:
    if style not in ("box", "lead"):
        shape = tag("circle", cx=centre.real, cy=centre.imag, r=RADIUS_MM)
    else:
        half = (0.8 if style == "box" else 0.95) * RADIUS_MM
        shape = tag("rect", x=centre.real - half, y=centre.imag - half, width=2 * half, height=2 * half, rx=0.4)
    words = tag("text", text, x=centre.real, y=centre.imag + 0.95, class_="long" if len(text) > 2 else "")
    return tag("g", shape, words, class_=f"balloon {style}")


def sign_sketch(pieces: Sequence[MarkedPiece]) -> Markup:
    """Every piece in its place, with its number."""
    walls = [piece.formed.wall for piece in pieces]
    paper = fitted(walls, complex(PAGE_WIDTH_MM, 62), margin_mm=8)
    labels = []
    for piece in pieces:
        points = flatten(piece.formed.wall, 0.2)
        target = points[np.argmax(points.imag * (1 if piece.strip.kind == "outer" else -1))]
        if len(piece.strip.pieces) > 1:  # its top may be a joint
            target = piece.wall.pose(piece.formed.length_mm / 2)[0]
        labels.append(
            Label(str(piece.formed.number), "lead", complex(target), 1j if piece.strip.kind == "outer" else -1j)
        )
    ends = [_dot(paper.point(wall[0].start), 0.45) for wall in walls]
    shapes = [paper.path(wall, "thin") for wall in walls]
    return picture(paper.size, *shapes, *ends, *_labelled(labels, walls, paper))


def letter_sketch(pieces: Sequence[MarkedPiece], room: complex) -> Markup:
    walls = [piece.formed.wall for piece in pieces]
    paper = fitted(walls, room, margin_mm=min(9 + sum(len(piece.folds) for piece in pieces) / 16, 14))
    shapes = [shape for piece in pieces for shape in _piece_shapes(piece, paper)]
    labels = [label for piece in pieces for label in _piece_labels(piece, paper.scale)]
    return picture(paper.size, *shapes, *_labelled(labels, walls, paper))


def _piece_labels(piece: MarkedPiece, scale: float) -> Iterator[Label]:
    def label(text: str, style: str, at_mm: float) -> Label:
        return Label(text, style, piece.wall.pose(at_mm)[0], piece.wall.outward(at_mm))

    yield label(str(piece.formed.number), "lead", 0)
    yield from (label(str(fold.number), fold.way, fold.at_mm) for fold in _numbered(piece.folds, scale))
    yield from (label(text, "box", (arc.from_mm + arc.to_mm) / 2) for text, arc in piece.by_hand.items())
    yield from (label("Ø", "box", at_mm) for at_mm in piece.planned.holes_mm)


def _piece_shapes(piece: MarkedPiece, paper: Paper) -> Iterator[Markup]:
    wall = piece.formed.wall
    # Each edge is shifted by itself, since a fold is far tighter than the shading is wide.
    shift_mm = (0.7 if piece.formed.groove_left else -0.7) / paper.scale
    shaded = [edge for edge in wall if edge.length * paper.scale > 1 and abs(edge.curvature * shift_mm) < 0.9]
    yield from (paper.path([edge.offset(shift_mm)], "grooved") for edge in shaded)
    yield from (paper.path(piece.wall.between(arc.from_mm, arc.to_mm), "by-hand") for arc in piece.by_hand.values())
    yield from (paper.path(wall, "wall"), _arrow(piece, paper))
    yield from (_dot(paper.point(fold.place), 0.4) for fold in piece.folds)


def _numbered(folds: Sequence[Fold], scale: float) -> Iterator[Fold]:
    """Of folds that crowd together round one tight curve, only the first and the last."""
    for index, fold in enumerate(folds):
        beside = [*folds[max(index - 1, 0) : index], *folds[index + 1 : index + 2]]
        if sum(other.way == fold.way and abs(other.at_mm - fold.at_mm) * scale < _CROWDED_MM for other in beside) < 2:
            yield fold


def fitted(walls: Sequence[Sequence[Edge]], room: complex, margin_mm: float) -> Paper:
    low, high = bounds(np.concatenate([flatten(wall, 0.1) for wall in walls]))
    size, margins = high - low, complex(2 * margin_mm, 2 * margin_mm)
    scale = min((room - margins).real / max(size.real, 1), (room - margins).imag / max(size.imag, 1), 2.0)
    return Paper(complex(low.real - margin_mm / scale, high.imag + margin_mm / scale), scale, size * scale + margins)


def _arrow(piece: MarkedPiece, paper: Paper) -> Markup:
    """Just past the leading end, to show which way the strip runs."""
    tail, head = (paper.point(piece.wall.pose(along / paper.scale)[0]) for along in (2.0, 5.0))
    wing = cmath.rect(1.2, cmath.phase(head - tail) + math.pi / 2)
    return tag("path", d=polyline(head, tail + wing, tail - wing) + "Z", class_="solid")


def _dot(centre: complex, radius_mm: float) -> Markup:
    return tag("circle", cx=centre.real, cy=centre.imag, r=radius_mm, class_="solid")


def _labelled(labels: Sequence[Label], walls: Sequence[Sequence[Edge]], paper: Paper) -> Iterator[Markup]:
    outlines = [(flatten(wall, 0.15 / paper.scale) - paper.top_left).conj() * paper.scale for wall in walls]
    targets = [paper.point(label.target) for label in labels]
    centres = place_balloons(targets, [label.outward.conjugate() for label in labels], outlines, paper.size)
    for target, centre in zip(targets, centres, strict=True):
        if centre is not None:
            yield tag("path", d=polyline(target, centre), class_="leader")
    for label, centre in zip(labels, centres, strict=True):
        if centre is not None:
            yield balloon(label.text, label.style, centre)
