"""The sign by day, seen from a little to the left and below. The wall keeps its shape, so a photograph can be it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.edges import Floats, Points
from ...geometry.loops import run_starts, steps
from ...letters.back_shape import roughly
from ...letters.sign import Sign
from ..canvas.shapes import Box, Canvas, Pen
from ..figures.colours import BLACK, LETTER, WHITE
from .builds import makeups_of

VIEW = 0.30 + 0.17j  # how far a point seems to move, for each mm that it stands off the wall
SUN = 0.42 - 0.40j  # and how far its shadow does
BARE_METAL = "#43484f"  # for a return whose colour is not given
TRIM_MM = 22.0  # of the return that a trim cap covers
_TRIM_LIP_MM = 4.0  # and of the face
_SHADES = 14
_PENUMBRA = 1 + 0.13 * np.exp(2j * np.pi * np.arange(12) / 12)


class _Solid(NamedTuple):
    """Shapes that stand equally far off the wall."""

    face_mm: float
    back_mm: float
    fronts: list[tuple[list[Points], str]]  # the loops and colour of each
    side: str | None  # None is each one's own colour
    trim: str | None = None


def mixed(colour: str, other: str, share: float) -> str:
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(own + share * (its - own)) for own, its in pairs).hex()


def by_day(sign: Sign, wall_colour: str, fine_mm: float) -> Canvas:
    """To lay over a wall. Nothing smaller than `fine_mm` shows."""
    canvas, solids = Canvas(), sorted(_solids(sign, wall_colour, fine_mm), key=lambda solid: solid[:2])
    for solid in solids:
        for spread in _PENUMBRA:
            canvas.loops(_shadow(solid, SUN * spread), Pen(fill=BLACK, opacity=0.03), "shadow")
        _draw_sides(canvas, solid, solid.back_mm, solid.side, fine_mm)
        if solid.trim:
            _draw_sides(canvas, solid, max(solid.back_mm, solid.face_mm - TRIM_MM), solid.trim, fine_mm)
        for loops, colour in solid.fronts:
            edge = Pen(solid.trim, _TRIM_LIP_MM) if solid.trim else Pen(mixed(colour, BLACK, 0.25), fine_mm)
            canvas.loops((loop + VIEW * solid.face_mm for loop in loops), edge._replace(fill=colour), "face")
    return canvas


def _solids(sign: Sign, wall_colour: str, fine_mm: float) -> Iterator[_Solid]:
    for raceway in sign.raceways:  # as a rule, it is painted to match the wall
        box = np.array(Box(raceway.low, raceway.high).corners)
        yield _Solid(raceway.depth_mm, 0.0, [([box], mixed(wall_colour, BLACK, 0.06))], None)
    for makeup, letters in sorted(makeups_of(sign).items(), key=lambda pair: not pair[0].is_backer):
        fronts = [
            ([roughly(outline.points, fine_mm / 2) for outline in letter.outlines], letter.colour or LETTER)
            for letter in sorted(letters, key=lambda letter: -letter.area_mm2)
        ]
        side = makeup.return_colour or (BARE_METAL if makeup.metal else None)
        trim = makeup.trim_colour or (side if makeup.build == "face-lit" else None)
        yield _Solid(makeup.face_mm, makeup.back_mm, fronts, side, trim)


def _runs(loop: Points, kinds: Floats) -> Iterator[tuple[float, Points]]:
    """Stretches of the loop whose edges are of one kind, but for kind 0."""
    closed, starts = np.append(loop, loop[0]), run_starts(kinds).tolist()
    for start, end in zip(starts, [*starts[1:], len(loop)], strict=True):
        if kinds[start]:
            yield float(kinds[start]), closed[start : end + 1]


def _facing(loop: Points, way: complex) -> Floats:
    """The cosine between each edge's outward normal and that way."""
    return np.asarray(np.cos(np.angle(-1j * steps(loop) / way)))


def _swept(run: Points, near: complex, far: complex) -> Points:
    return np.concatenate([run + far, run[::-1] + near])


def _shadow(solid: _Solid, sun: complex) -> Sequence[Points]:
    """Loops that all wind one way, so that where they overlap it is no darker."""
    loops = [loop for own, _colour in solid.fronts for loop in own]
    near, far = sun * solid.back_mm, sun * solid.face_mm
    runs = (run for loop in loops for _kind, run in _runs(loop, (_facing(loop, sun) > 0).astype(float)))
    return [*(loop + near for loop in loops), *(_swept(run, near, far) for run in runs)]


def _draw_sides(canvas: Canvas, solid: _Solid, from_mm: float, colour: str | None, fine_mm: float) -> None:
    bands = []
    for loops, own in solid.fronts:
        for loop in loops:
            shades = 1 + np.round((1 + _facing(loop, -SUN)) / 2 * _SHADES)
            bands += [(run, shade, colour or own) for shade, run in _runs(loop, shades * (_facing(loop, -VIEW) > 0))]
    for run, shade, paint in sorted(bands, key=lambda band: -(band[0].mean() / VIEW).real):  # the farthest first
        sunlit = (shade - 1) / _SHADES
        shown = mixed(mixed(paint, BLACK, 0.55 * (1 - sunlit)), WHITE, 0.2 * sunlit**2)
        canvas.loops([_swept(run, VIEW * from_mm, VIEW * solid.face_mm)], Pen(shown, fine_mm, shown), "return")
