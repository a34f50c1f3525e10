"""Irons the wobble out of a traced outline, and keeps its corners."""

from itertools import pairwise

import numpy as np

from ..edges import Floats, Points
from ..loops import cross, perimeter

MOST_SAMPLES = 40_000
SAG_MM = 0.003
# Lengths below are in wobbles: the size of the noise that the user wants gone.
SPACING = 0.5
ARM = 8.0  # a corner is judged by the directions this far before and after it
BIAS = 0.3  # how far smoothing may pull the curve aside, noise apart
CORNER, SURE_CORNER = np.radians(25), np.radians(60)


def smooth(loop: Points, wobble_mm: float) -> Points:
    """A loop too small to tell from its own noise comes back as it is. The result may cross itself."""
    length = perimeter(loop)
    if length < 6 * ARM * wobble_mm:
        return loop
    count = min(int(length / (SPACING * wobble_mm)), MOST_SAMPLES)
    ring = np.append(loop, loop[0])
    along = np.append(0, np.cumsum(np.abs(np.diff(ring))))
    samples = np.asarray(np.interp(np.arange(count) * length / count, along, ring), complex)
    # Noise lengthens the way round, so the samples lie closer than they were meant to.
    spacing = perimeter(_low_pass(samples, 4)) / count
    arm = max(min(round(ARM * wobble_mm / spacing), count // 6), 4)

    corners = _corners(samples, arm)
    if not corners:
        return _thinned(_ironed(samples, wobble_mm))
    stretches = [samples.take(np.arange(*span), mode="wrap") for span in _spans(corners, count)]
    trim = arm // 5 + 1  # a trace is rounded off next to a corner
    straight = [_is_straight(stretch[trim:-trim], wobble_mm) for stretch in stretches]
    tips = []
    for index, after in enumerate(stretches):
        before = stretches[index - 1]
        arriving = before[trim if straight[index - 1] else -arm : -trim]
        leaving = after[trim : -trim if straight[index] else arm]
        tips.append(_meeting(arriving, leaving, np.append(before[-arm:-1], after[:arm]), after[0], wobble_mm))
    parts = zip(stretches, straight, tips, [*tips[1:], tips[0]], strict=True)
    return np.concatenate(
        [[start] if is_line else _between(stretch, start, end, wobble_mm) for stretch, is_line, start, end in parts]
    )


def _spans(corners: list[int], count: int) -> list[tuple[int, int]]:
    """From each corner to just past the next."""
    return [(start, end + 1) for start, end in pairwise([*corners, corners[0] + count])]


def _low_pass(ring: Points | Floats, width: float) -> Points:
    """A smoothing spline through a closed row of samples, which hardly shrinks a curve. The width is in samples."""
    gain = 1 / (1 + (2 * np.pi * np.fft.fftfreq(len(ring)) * width) ** 4)
    return np.asarray(np.fft.ifft(np.fft.fft(ring) * gain))


def _turns(ring: Points, arm: int) -> Floats:
    return np.abs(np.angle((np.roll(ring, -arm) - ring) * np.conj(ring - np.roll(ring, arm))))


def _corners(samples: Points, arm: int) -> list[int]:
    """Seen with arms twice as long, a curve turns twice as much, but a corner no more."""
    calm = _low_pass(samples, arm / 8)
    near, far = _turns(calm, arm), _turns(calm, 2 * arm)
    likely = np.flatnonzero((near > SURE_CORNER) | ((near > CORNER) & (near > 0.75 * far) & (far > 0.8 * CORNER)))
    taken = np.zeros(len(samples), bool)
    corners = []
    for index in likely[np.argsort(-near[likely])].tolist():
        around = np.arange(index - arm, index + arm + 1) % len(samples)
        if not taken[index] and near[index] >= near[around[arm // 2 : -arm // 2]].max():
            corners.append(index)
            taken[around] = True
    return sorted(corners)


def _best_line(points: Points) -> tuple[complex, complex]:
    """A point of it, and its direction."""
    middle = complex(points.mean())
    return middle, complex(np.exp(0.5j * np.angle(((points - middle) ** 2).sum())))


def _is_straight(points: Points, wobble_mm: float) -> bool:
    middle, direction = _best_line(points)
    aside = ((points - middle) / direction).imag
    trend = _low_pass(np.concatenate((aside, aside[::-1])), 12)
    return bool(np.abs(aside).max() <= 1.5 * wobble_mm and np.abs(trend).max() <= 0.6 * wobble_mm)


def _meeting(arriving: Points, leaving: Points, trace: Points, fallback: complex, wobble_mm: float) -> complex:
    """Where the lines through a corner's two arms meet, if that is near the trace."""
    (first, along), (second, onward) = _best_line(arriving), _best_line(leaving)
    slant = (along.conjugate() * onward).imag
    meeting = first + along * ((second - first).conjugate() * onward).imag / slant if slant else fallback
    return complex(meeting if np.abs(trace - meeting).min() <= 1.5 * wobble_mm else fallback)


def _between(stretch: Points, start: complex, end: complex, wobble_mm: float) -> Points:
    """The smoothed stretch from one corner up to the next."""
    chord = np.linspace(start, end, len(stretch))
    bulge = (stretch - chord)[1:-1]
    # Mirrored through its ends the stretch becomes a ring, and stays fixed to them.
    ring = np.concatenate(([0], bulge, [0], -bulge[::-1]))
    slope = chord[1] - chord[0]
    return _thinned(chord + _ironed(ring, wobble_mm, slope)[: len(stretch)], closed=False)


def _ironed(ring: Points, wobble_mm: float, slope: complex = 0) -> Points:
    """Smooths ever more widely, until that would take shape away as well as noise."""
    width = 4.0
    best = _low_pass(ring, width / 2)
    while width < len(ring) / 40:
        trial = _low_pass(ring, width)
        heading = np.roll(trial, -1) - np.roll(trial, 1) + 2 * slope
        aside = cross(heading, ring - trial) / np.maximum(np.abs(heading), 1e-12)
        if np.abs(_low_pass(aside, max(width / 2, 6))).max() > BIAS * wobble_mm:
            break
        best, width = trial, width * 1.4
    return best


def _thinned(path: Points, closed: bool = True) -> Points:
    """As few evenly spaced samples as keep to the curve, without the far end."""
    if closed:
        path = np.append(path, path[0])
    bend = np.abs(np.diff(path, 2)).max(initial=0)
    count = int(min(np.ceil((len(path) - 1) * np.sqrt(bend / (8 * SAG_MM))), len(path) - 1))
    return path[np.linspace(0, len(path) - 1, max(count, 1), endpoint=False).round().astype(np.int64)]
