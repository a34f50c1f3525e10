"""How hard a part presses on the machine, where as a rigid body it would pass through it.

The part is a curved beam, held at the head. A force F at a point bends each place between by F·lever / EI, and moves
the point by F·∫lever² / EI. So the bending follows from how far the point must give, with no need of F or EI.
Friction may pull either way, and the worse counts.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..geometry.edges import Floats, Points
from ..geometry.loops import distinct

STRIP_MARGIN_MM = 3.0  # either side of the strip that is coming in
_NOSE_MM = 25.0  # what lies further in front of the head is no part of a flank
_FORCES = 1 + np.array([[0.3j], [-0.3j]])  # along the normal, with the friction of dry steel
_CLEAR_MM = 0.2
_MOST_PUSHES = 8


class Flank(NamedTuple):
    """One side of the machine and of the strip that comes in: how far it stands out at each x."""

    side: int
    x: Floats
    y: Floats
    normals: Points  # of each face, outward, with y counted toward this side
    corners: Points  # those that jut out


class Pressed(NamedTuple):
    bending: Floats  # the most that the curvature changes, at each point
    swing: float  # radians: the most that any of it is turned
    from_head_mm: float  # along the strip, to where it is pressed hardest
    point: complex
    on_strip: bool
    stub: float  # radians: how steeply the leading end meets what it touches, or 0


@lru_cache(maxsize=8)
def flanks(outline: tuple[complex, ...]) -> tuple[Flank, Flank]:
    starts = np.array(outline, complex)
    ends = np.roll(starts, -1)
    front = min(float(starts.real.max(initial=0.0)), _NOSE_MM)
    x = distinct(np.minimum(np.concatenate(([-1e6, front], starts.real - 1e-3, starts.real + 1e-3)), front))
    share = (x[:, None] - starts.real) / (ends.real - starts.real + 1e-12)
    y = np.where((share >= 0) & (share <= 1), starts.imag + share * (ends.imag - starts.imag), 0.0)

    def flank(side: int) -> Flank:
        points = x + 1j * (side * y).max(axis=1, initial=STRIP_MARGIN_MM)
        faces = np.diff(points)
        juts = np.append((faces[1:] * faces[:-1].conj()).imag < -1e-9 * np.abs(faces[1:] * faces[:-1]), True)
        return Flank(side, x, points.imag, 1j * faces / np.abs(faces), points[1:][juts])

    return flank(1), flank(-1)


def press(part: Points, tip_moved: complex, sides: tuple[Flank, Flank], most_bending: float) -> Pressed | None:
    """Bends the part, whose points run from the head to its leading end, until it is clear. None if it cannot be.

    `tip_moved` is since the part was last looked at. It gives up far beyond `most_bending`, in 1/mm.
    """
    steps = np.diff(part)
    lengths = np.abs(steps)
    weights = np.convolve(lengths, (0.5, 0.5))
    bending, dragged, shape, pressed = np.zeros(len(part)), np.zeros((2, len(part))), part, None
    for _push in range(_MOST_PUSHES):
        belongs = _sides(shape, float(sides[0].x[-1]))
        along, points, normals, depths = _trespasses(shape, belongs, sides, _CLEAR_MM if pressed else 0.0)
        if not len(along):
            break
        worst = 0
        if len(along) > 1:
            worst = int((depths**2 / (_compliances(shape, weights, along, points, normals) + 1e-9)).argmax())
        point, normal = complex(points[worst]), complex(normals[worst])
        arms = (point - shape).conj() * (np.arange(len(part)) <= along[worst])
        levers, moments = (arms * normal).imag, (arms * normal * _FORCES).imag
        gives = (moments * levers) @ weights
        if gives.min() <= 1e-6:  # friction could jam it
            return None
        dragged += moments * (depths[worst] / gives[:, None])
        bending += levers * (depths[worst] / gives.mean())
        swing = (bending * weights).cumsum()[:-1]
        if np.abs(swing).max() > 1:
            return None
        if np.abs(dragged).max() > 2 * most_bending:  # later pushes seldom take any of it back
            return None
        shape = np.concatenate(([0j], (steps * np.exp(1j * swing)).cumsum()))
        if pressed is None:
            point += normal * depths[worst]
            from_head = float(np.interp(along[worst], np.arange(len(part)), np.append(0.0, lengths.cumsum())))
            pressed = Pressed(bending, 0.0, from_head, point, abs(point.imag) < 1.5 * STRIP_MARGIN_MM, 0.0)
    else:
        return None
    if pressed is None:
        return None
    return pressed._replace(
        bending=np.abs(dragged).max(axis=0),
        swing=float(np.abs(swing).max()),
        stub=_stub(shape, belongs[-1], tip_moved, sides),
    )


def _compliances(shape: Points, weights: Floats, along: Floats, points: Points, normals: Points) -> Floats:
    """∫lever² from the head to each of those points, for a force along its normal. Running sums keep this linear."""
    x, y = shape.real, shape.imag
    length, sx, sy, sxx, sxy, syy = (np.array([x**0, x, y, x * x, x * y, y * y]) * weights).cumsum(axis=1)[
        :, along.astype(int)
    ]
    # The lever at (x, y) is a + b·x + c·y.
    a, b, c = (points.conj() * normals).imag, -normals.imag, normals.real
    squares = a * a * length + b * b * sxx + c * c * syy + 2 * (a * b * sx + a * c * sy + b * c * sxy)
    return np.asarray(np.maximum(squares, 0.0))


def _sides(shape: Points, front: float) -> Floats:
    """On which side of the machine each point belongs: that on which the strip passed its front. 0 ahead of it."""
    is_behind = shape.real < front
    passes = (is_behind[1:] > is_behind[:-1]).nonzero()[0]
    one, other = shape[passes], shape[passes + 1]
    crossing = one.imag + (other.imag - one.imag) * (one.real - front) / (one.real - other.real)
    sides = np.concatenate(([0.0], np.copysign(1.0, crossing)))
    return np.asarray(sides[passes.searchsorted(np.arange(len(shape)))])


def _trespasses(
    shape: Points, belongs: Floats, sides: tuple[Flank, Flank], slack_mm: float
) -> tuple[Floats, Points, Points, Floats]:
    """Where the part is inside the machine: how many points along, the place, the way out, and how far that is."""
    found: list[tuple[Floats, Points, Points, Floats]] = []
    for flank in sides:
        own = belongs == flank.side
        if not own.any():
            continue
        seen = shape if flank.side > 0 else shape.conj()
        # The part's points against the machine's faces,
        nodes = np.flatnonzero(own & (seen.real < flank.x[-1]))
        normals = flank.normals[np.maximum(flank.x.searchsorted(seen.real[nodes]) - 1, 0)]
        depths = (np.interp(seen.real[nodes], flank.x, flank.y) - seen.imag[nodes]) * normals.imag
        # and the machine's corners against the part's sides.
        offsets = flank.corners[:, None] - seen
        corner, chord = np.nonzero((offsets.real[:, :-1] * offsets.real[:, 1:] < 0) & own[1:])
        step = seen[chord + 1] - seen[chord]
        share = offsets.real[corner, chord] / step.real
        across = 1j * step / np.abs(step) * np.sign(step.real)
        along = np.concatenate((nodes, chord + share), dtype=float)
        points, normals = np.concatenate((seen[nodes], seen[chord] + share * step)), np.concatenate((normals, across))
        depths = np.concatenate((depths, (offsets[corner, chord] * across.conj()).real))
        if flank.side < 0:
            points, normals = points.conj(), normals.conj()
        deep = depths > slack_mm
        found.append((along[deep], points[deep], normals[deep], depths[deep]))
    if len(found) < 2:
        return found[0] if found else (np.zeros(0), shape[:0], shape[:0], np.zeros(0))
    along, points, normals, depths = map(np.concatenate, zip(*found, strict=True))
    return along, points, normals, depths


def _stub(shape: Points, side: float, tip_moved: complex, sides: tuple[Flank, Flank]) -> float:
    """The steepest that the leading end can have met any face that it has just passed."""
    if not side:
        return 0.0
    flank = sides[int(side < 0)]
    tip, last = shape[-2:][::-1] if side > 0 else shape[-2:][::-1].conj()
    low, high = sorted((tip.real, tip.real - tip_moved.real))
    met = (flank.x[1:] >= low) & (flank.x[:-1] <= high) & (np.maximum(flank.y[1:], flank.y[:-1]) > tip.imag - 1.0)
    if tip.imag > np.interp((low, high), flank.x, flank.y).max() + 2.0:
        met &= (flank.x[:-1] >= low) & (flank.x[1:] <= high)
    into = -((tip - last) / abs(tip - last) * flank.normals[met].conj()).real
    return math.asin(min(float(into.max(initial=0.0)), 1.0))
