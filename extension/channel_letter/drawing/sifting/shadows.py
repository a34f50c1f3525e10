"""Drop shadows and glows. Welded to their letters, they would make them too wide."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base.language import _
from ..artwork import OPAQUE, WHITE, WHITE_BODY, Shape
from .figures import Figure
from .gradients import is_rectangular
from .sieve import PathTable, Sieve

FARTHEST = 0.2  # from its letter, as a share of the letter's size
ALIKE = 0.002  # of a path's size: how well a copy agrees once its numbers are rounded
MOST_TRIED = 300  # paths, the largest first
MOST_OFFSETS = 20  # an extrusion is sometimes drawn as a pile of copies


class _Offset(NamedTuple):
    """From a shadow to its letter."""

    paint: int  # the shadow's
    step: complex


def without_shadows(shapes: list[Shape], sieve: Sieve) -> list[Shape]:
    """A shadow is a blurred shape beneath a sharp one, or a copy in another paint that lies a little aside."""
    filled = [shape for shape in shapes if shape.fill and not shape.bitmap]
    if sieve.reading.keep_details or len({_paint(shape) for shape in filled}) < 2:
        return shapes
    table = PathTable(filled, sieve)
    shadows: dict[Figure, None] = {}
    letters: set[Shape] = set()
    for shadow, letter in (*_blurred(table, sieve), *_copies(filled, table)):
        shadows[shadow] = None
        letters.update(letter.shapes)
    for shadow in shadows:
        sieve.say(_("Shadows were left out: {things}. To bend them with their letters, use --keep-details."), shadow)
    # White that showed only against its shadow is a letter. White on such a letter is still its counter.
    whites = {shape for shape in letters if shape.fill == WHITE}
    whites -= {shape for shape in whites if _is_counter(shape, letters, sieve)}
    shapes = [sieve.changed(shape, fill=WHITE_BODY) if shape in whites else shape for shape in shapes]
    return sieve.without_paths(shapes, shadows)


def _paint(shape: Shape) -> tuple[str | None, bool, bool]:
    return shape.fill, shape.opacity < OPAQUE, shape.blurred


def _is_counter(shape: Shape, letters: set[Shape], sieve: Sieve) -> bool:
    return any(other.fill != WHITE and sieve.box(other).holds(sieve.box(shape)) for other in letters)


def _blurred(table: PathTable, sieve: Sieve) -> Iterator[tuple[Figure, Figure]]:
    """Each path of a blurred shape, with a sharp one that lies on the middle of that shape's largest."""
    is_sharp = np.array([not path.shapes[0].blurred for path in table.figures])
    for owner in np.unique(table.owner[~is_sharp])[:MOST_TRIED]:
        own = table.owner == owner
        largest = int(np.argmax(table.long * own))
        is_near = np.abs(table.middle - table.middle[largest]) < 0.5 * table.long[largest]
        box = table.figures[largest].box
        if not all(is_rectangular(clip, sieve) for clip in table.figures[largest].shapes[0].clips):
            continue  # it shades what its clip shows
        upon = table.chosen(is_sharp & (table.owner > owner) & is_near & table.within(box.grown(0.5 * box.long)))
        if any(path.box.long > 0.5 * box.short and path.box.touches(box) for path in upon):
            yield from ((path, letter) for path in table.chosen(own) for letter in upon[:1])
            yield from ((table.figures[largest], letter) for letter in upon)


def _copies(shapes: list[Shape], table: PathTable) -> Iterator[tuple[Figure, Figure]]:
    """The large letters show where the shadow falls. Dots and small letters are then known by the same offset."""
    numbers: dict[object, int] = {}
    paints = np.array([numbers.setdefault(_paint(shape), len(numbers)) for shape in shapes])[table.owner]

    def later_copies(at: int) -> np.ndarray:
        is_alike = np.abs(table.size - table.size[at]) <= ALIKE * table.long[at]
        return np.asarray(is_alike & (table.owner > table.owner[at]) & (paints != paints[at]))

    def is_known(at: int, step: complex) -> bool:
        return any(paint == paints[at] and abs(step - known) <= ALIKE * table.long[at] for paint, known in offsets)

    offsets: list[_Offset] = []
    for at in np.argsort(-table.long)[:MOST_TRIED].tolist():
        steps = table.middle - table.middle[at]
        is_near = (np.abs(steps) > 2 * ALIKE * table.long[at]) & (np.abs(steps) < FARTHEST * table.long[at])
        for other in np.flatnonzero(later_copies(at) & is_near)[-1:]:
            is_new = len(offsets) < MOST_OFFSETS and not is_known(at, steps[other])
            if is_new and _is_shadow(table.figures[at], table.figures[other]):
                offsets.append(_Offset(paints[at], steps[other]))
    for paint, step in offsets:
        for at in np.flatnonzero(paints == paint)[: 10 * MOST_TRIED].tolist():
            is_there = np.abs(table.middle - table.middle[at] - step) <= ALIKE * table.long[at] + 0.1 * abs(step)
            for other in np.flatnonzero(later_copies(at) & is_there)[:1]:
                yield table.figures[at], table.figures[other]


def _is_shadow(lower: Figure, upper: Figure) -> bool:
    """A solid disc under another may be a crescent moon, and a white shape under another is its counter."""
    shape = lower.shapes[0]
    is_soft = shape.blurred or shape.opacity < OPAQUE
    if shape.fill == WHITE or not lower.box.touches(upper.box) or (lower.is_convex and not is_soft):
        return False
    return bool(upper.distances(lower.spots() + upper.box.middle - lower.box.middle).max() < 2 * ALIKE * lower.box.long)
