"""The flat strips, all to one scale along their length, with their dimensions."""

import math
from collections.abc import Sequence

from ...base import lengths
from ...base.language import _, ngettext
from ...forming.strip import Piece
from ...program.bender.formed import FormedPiece
from . import ink
from .walls import SMALLEST_NUMBER, number_badge

ROW = 7  # in type sizes, as are the rest
BAR = 1.5
COLUMN = 80
GUTTER = 3


def flat_strips(
    pieces: Sequence[tuple[Piece, FormedPiece]], height_mm: float, corner: complex, width: float, em: float
) -> tuple[str, float]:
    """Rows of strips, rightward and downward from `corner`; and how much height they take."""
    columns = max(1, min(len(pieces), int(width / (COLUMN * em))))
    pitch = (width + GUTTER * em) / columns
    scale = min(1.0, (pitch - GUTTER * em) / max(formed.length_mm for planned, formed in pieces))
    rows = [
        _strip(
            planned, formed, height_mm, corner + index % columns * pitch - index // columns * ROW * em * 1j, scale, em
        )
        for index, (planned, formed) in enumerate(pieces)
    ]
    return "".join(rows), math.ceil(len(pieces) / columns) * ROW * em


def _strip(planned: Piece, formed: FormedPiece, height_mm: float, corner: complex, scale: float, em: float) -> str:
    left, top, bar = corner.real, corner.imag - 3 * em, BAR * em
    middle = top - bar / 2

    def stretch(from_mm: float, to_mm: float) -> str:
        return ink.box(left + from_mm * scale, top, (to_mm - from_mm) * scale, bar)

    radii = [
        (
            complex(left + (arc.from_mm + arc.to_mm) / 2 * scale, middle),
            f"R{lengths.number(abs(arc.radius_mm), 0)}",
            0.7 * em,
        )
        for arc in planned.arcs
        if (arc.to_mm - arc.from_mm) * scale > 2.3 * em
    ]
    rolled = "".join(stretch(arc.from_mm, arc.to_mm) for arc in planned.arcs if not arc.by_hand)
    by_hand = "".join(stretch(arc.from_mm, arc.to_mm) for arc in planned.arcs if arc.by_hand)
    overlap = stretch(formed.length_mm - formed.overlap_mm, formed.length_mm) if formed.overlap_mm else ""
    holes = "".join(ink.circle(complex(left + at_mm * scale, middle), 0.3 * em) for at_mm in planned.holes_mm)
    count = len(formed.notched())
    title = ngettext(
        "{name}: {size}, {count} fold",
        "{name}: {size}, {count} folds",
        count,
    ).format(
        name=formed.name[:50], size=f"{lengths.number(formed.length_mm, 1)} × {lengths.length(height_mm)}", count=count
    )
    return "".join(
        [
            '<g class="strip">',
            number_badge(corner + (0.8 - 0.9j) * em, formed.number, em),
            ink.text(corner + (2 - 1.25j) * em, title, em),
            ink.path(stretch(0, formed.length_mm), fill=ink.LETTER),
            ink.path(rolled, ink.PAPER, 0.04 * em, ink.ROLLED),
            ink.path(by_hand, ink.PAPER, 0.04 * em, ink.BY_HAND),
            ink.path(overlap, fill=ink.SEAM),
            ink.path(stretch(0, formed.length_mm) + holes, ink.DIM, 0.05 * em),
            ink.labels(radii, ink.WALL),
            _notches(formed, complex(left, top), scale, em),
            "</g>",
        ]
    )


def _notches(formed: FormedPiece, corner: complex, scale: float, em: float) -> str:
    """A line for each, with its number above it and, where there is room, its distance from the leading end below."""
    top, bar = corner.imag, BAR * em
    folds = formed.notched()
    xs = [corner.real + fold.at_mm * scale for fold in folds.values()]
    around = [-math.inf, *xs, math.inf]
    toward: list[str] = []
    away: list[str] = []
    numbers, distances = [], []
    numbered, dimensioned = -math.inf, [-math.inf, -math.inf]  # the last x of the numbers, and of each row of distances
    for index, (number, fold) in enumerate(folds.items()):
        x = xs[index]
        (toward if fold.fold_deg > 0 else away).append(f"M{x:.2f},{-top:.2f}v{bar:.2f}")
        gap = min(x - around[index], around[index + 2] - x)
        size = max(min(0.75 * gap, 0.8 * em), 2 * SMALLEST_NUMBER * em)
        if x - numbered >= 1.3 * size:
            numbers.append((complex(x, top + 0.2 * em + size / 2), number, size))
            numbered = x
        row = 0 if x - dimensioned[0] > 2.9 * em else 1
        if x - dimensioned[row] > 2.9 * em and x - max(dimensioned) > 1.4 * em:
            drop = (0.3 + 0.8 * row) * em
            distances.append((complex(x, top - bar - drop - 0.45 * em), lengths.number(fold.at_mm, 1), 0.7 * em))
            toward.append(f"M{x:.2f},{bar - top:.2f}v{drop:.2f}")
            dimensioned[row] = x
    return "".join(
        [
            ink.path("".join(toward), ink.INK, 0.07 * em),
            ink.path("".join(away), ink.INK, 0.07 * em, extra=f'stroke-dasharray="{bar / 7:.2f}"'),
            ink.labels(numbers, ink.INK),
            ink.labels(distances, ink.DIM),
        ]
    )


def key() -> str:
    return _(
        "Green: the seam, the way that the strip runs, and its overlap. Solid dots and lines: folds toward the groove. "
        "Hollow dots and dashed lines: folds away from it. Blue on a strip: rolled. Yellow: left to bend by hand. "
        "The black line in a wall is the metal as simulated. Distances are from the leading end, in {unit}."
    ).format(unit=lengths.unit())
