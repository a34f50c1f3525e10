"""Turns all of an artwork's curves into points at once, at the sign's final size."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...base.errors import Refusal
from ...base.language import _
from ...geometry.curves.drawn import chord_counts, points_along
from ...geometry.edges import Points
from ...geometry.loops import bounds
from .. import limits
from ..artwork import Clip, Shape
from ..findings import plain

STRAY_SLACK = 10  # backgrounds and clips may be so many times larger than the largest sign


def clips_of(shapes: Iterable[Shape]) -> list[Clip]:
    """Every clip that bears on the shapes, clips of clips too."""
    found = list(dict.fromkeys(clip for shape in shapes for clip in shape.clips))
    seen = set(found)
    for clip in found:
        fresh = dict.fromkeys(inner for shape in clip.shapes for inner in shape.clips if inner not in seen)
        seen.update(fresh)
        found.extend(fresh)
    return found


def check_numbers(shapes: Sequence[Shape]) -> None:
    for shape in shapes:
        numbers = [np.abs(shape.curves.rows).max(), np.abs(shape.curves.sweeps).max()]
        if not all(number < 1e30 for number in [*numbers, shape.stroke.width_mm if shape.stroke else 0]):
            message = _('"{name}" has a coordinate that is infinite or not a number. Redraw it, or delete it.')
            raise Refusal(message.format(name=plain(str(shape.name)) or "?"))


def rough_bounds(shapes: Sequence[Shape], fine: bool = False) -> tuple[complex, complex]:
    """Good to a few hundredths of the size, or, if fine, to a few millionths."""
    rows, sweeps, sizes = _together(shapes)
    steps = int(np.clip((100_000 if fine else 10_000) // len(rows), 1, 720 if fine else 16))
    return bounds(np.concatenate(points_along(rows, sweeps, np.full(len(rows), steps), sizes)))


def flatten(shapes: Sequence[Shape], scale: float, sag_mm: float) -> dict[Shape, list[Points]]:
    """The points of each shape's paths, with both ends."""
    low, high = rough_bounds(shapes)
    limits.check_size(max((high - low).real, (high - low).imag) * scale, STRAY_SLACK)
    if max(abs(low), abs(high)) * scale > limits.REACH_MM:
        raise Refusal(_("The drawing lies too far from its origin to be measured. Move it near to (0, 0)."))
    rows, sweeps, sizes = _together(shapes)
    counts = chord_counts(rows * scale, sweeps, sag_mm)
    limits.check_points(float(counts.sum()))
    paths = iter(points_along(rows * scale, sweeps, counts.astype(np.int64), sizes))
    return {shape: [next(paths) for _size in shape.curves.sizes] for shape in shapes}


def _together(shapes: Sequence[Shape]) -> tuple[Points, np.ndarray, list[int]]:
    rows = np.concatenate([shape.curves.rows for shape in shapes])
    sweeps = np.concatenate([shape.curves.sweeps for shape in shapes])
    return rows, sweeps, [size for shape in shapes for size in shape.curves.sizes]
