"""The lines that rows of modules follow: down the middle of a narrow stroke, and round the inside of a wide one."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...geometry.edges import Floats, Points
from ...geometry.loops import Flags, Integers, steps
from ..back_shape import BackShape
from ..nearby import nearest

STEP_MM = 3.0
_PARALLEL = math.radians(145)  # a stroke's two sides face each other at least so squarely
_TAPERING = math.radians(105)
_CORNER = math.radians(35)
_MOST_ROWS = 5
_SPARE_WIDTH = 0.2  # of the grid: a stroke so little wider does not earn another row


class Track(NamedTuple):
    points: Points
    headings: Points
    half_widths: Floats  # of the band that its row lights
    closed: bool = False

    @property
    def along_mm(self) -> Floats:
        return np.concatenate(([0.0], np.abs(np.diff(self.points)).cumsum()))

    def part(self, which: Integers | slice) -> "Track":
        return Track(self.points[which], self.headings[which], self.half_widths[which])


def tracks(shape: BackShape, across_mm: float, least_radius_mm: float) -> Iterator[Track]:
    """The lines for rows of modules, the best first. Where a later one overlaps, only the rest of it counts."""
    middles = shape.middles
    wide_enough = middles.radii >= least_radius_mm
    plain = wide_enough & (middles.facing > _PARALLEL) & ~middles.at_inside_corner
    usual_mm = float(np.quantile(middles.radii[plain], 0.75) if plain.sum() > 8 else middles.radii.max())
    rows = int(_rows(usual_mm, across_mm))
    widest_mm = middles.radii.max()
    # An area, such as a logo's disc, has no stroke to follow.
    if rows > _MOST_ROWS or (
        widest_mm > 0.6 * across_mm and (plain.sum() <= 8 or widest_mm > max(2.5 * usual_mm, across_mm))
    ):
        spacing_mm = 2 * widest_mm / int(_rows(widest_mm, across_mm))
        for depth_mm in np.arange(spacing_mm / 2, widest_mm - 0.25 * spacing_mm, spacing_mm):
            yield from _rings(shape, float(depth_mm), spacing_mm)
    for usable, is_plain in [(plain, True), (wide_enough & (middles.facing > _TAPERING), False)]:
        strokes = []
        for stroke in (_down_the_middle(shape, run) for run in _once(shape, _strokes(shape, usable))):
            most_mm = 14 * float(stroke.half_widths.max()) * is_plain
            own = [_extended(shape, row, most_mm) for row in _in_rows(stroke, across_mm)]
            # A stem goes before the arms that run into it. A short stroke says little of what lies beyond its ends.
            worth = sum(min(row.along_mm[-1], 4 * stroke.along_mm[-1]) * row.half_widths.mean() ** 1.5 for row in own)
            strokes.append((worth * math.sqrt(len(own)), own))
        yield from (row for _worth, own in sorted(strokes, key=lambda stroke: -stroke[0]) for row in own)


def _rows(half_widths: Floats | float, across_mm: float) -> Floats:
    return np.asarray(np.maximum(np.ceil(2 * half_widths / across_mm - _SPARE_WIDTH), 1))


def _in_rows(stroke: Track, across_mm: float) -> Iterator[Track]:
    """Parallel rows that share a stroke's width evenly. Their number changes only where the width changes much."""
    usual = float(_rows(np.sort(stroke.half_widths)[len(stroke.half_widths) * 3 // 5], across_mm))
    spacings = 2 * stroke.half_widths / usual / across_mm
    counts = np.where((spacings < 0.45) | (spacings > 1.4), _rows(stroke.half_widths, across_mm), usual)
    for run in runs(counts > 0, counts != np.roll(counts, 1)):
        part, count = stroke.part(run), int(counts[run[0]])
        for row in sorted(range(count), key=lambda row: -abs(2 * row + 1 - count)):
            aside = 1j * part.headings * part.half_widths * ((2 * row + 1) / count - 1)
            closed = stroke.closed and len(run) == len(counts)
            yield Track(part.points + aside, part.headings, part.half_widths / count, closed)


def runs(chosen: Flags, breaks: Flags | None = None, closed: bool = False) -> list[Integers]:
    """The indices of each unbroken run. `breaks` parts an entry from the one before it."""
    begins = chosen & ~np.roll(chosen, 1) if breaks is None else chosen & (breaks | ~np.roll(chosen, 1))
    if not closed or not begins.any():
        begins[0] = chosen[0]
    order = np.roll(np.arange(len(chosen)), -int(begins.argmax()))
    order = order[chosen[order]]
    return [run for run in np.split(order, np.flatnonzero(begins[order])[1:]) if len(run)]


def _strokes(shape: BackShape, usable: Flags) -> Iterator[Integers]:
    middles = shape.middles
    for number in range(len(shape.loops)):
        own = np.flatnonzero(middles.loop_of == number)
        centres, headings, radii = middles.centres[own], middles.headings[own], middles.radii[own]
        swerves = np.abs(np.angle(headings * np.roll(headings, 1).conj())) > _CORNER
        leaps = np.abs(centres - np.roll(centres, 1)) > np.maximum(radii, 35)
        yield from (own[run] for run in runs(usable[own], swerves | leaps, closed=True) if len(run) > 1)


def _once(shape: BackShape, strokes: Iterable[Integers]) -> Iterator[Integers]:
    """Each stroke once. It is found from both of its sides, and the longer find is kept."""
    centres, radii, seen = shape.middles.centres, shape.middles.radii, np.zeros(0, complex)

    def length_mm(run: Integers) -> float:
        """With a little to part two finds that are just as long."""
        return float(np.abs(np.diff(centres[run])).sum() + 0.1 * run[0] / len(centres))

    for run in sorted(strokes, key=length_mm, reverse=True):
        some = run[[0, len(run) // 2, -1]]
        if (nearest(centres[some], seen, radii[some].max()) > 0.3 * radii[some]).any():
            seen = np.append(seen, centres[run])
            yield run


def _down_the_middle(shape: BackShape, run: Integers) -> Track:
    middles = shape.middles
    closed = len(run) == np.count_nonzero(middles.loop_of == middles.loop_of[run[0]])
    run = np.append(run, run[0]) if closed else run
    rough = Track(middles.centres[run], middles.headings[run], middles.radii[run], closed)
    return _evenly(rough)


def _evenly(track: Track) -> Track:
    along = track.along_mm
    at = np.linspace(0, along[-1], math.ceil(along[-1] / STEP_MM) + 1)
    points, headings = np.interp(at, along, track.points), np.interp(at, along, track.headings)
    return Track(points, np.exp(1j * np.angle(headings)), np.interp(at, along, track.half_widths), track.closed)


def _extended(shape: BackShape, track: Track, most_mm: float) -> Track:
    """The track, carried straight on through each junction while the stroke keeps its width."""
    if track.closed or not most_mm:
        return track
    for _end in range(2):
        track = Track(track.points[::-1], -track.headings[::-1], track.half_widths[::-1])
        tip, heading, half_mm = track.points[-1], track.headings[-1], track.half_widths[-1]
        ahead = np.arange(1, most_mm / STEP_MM) * STEP_MM
        count = 0
        while count < len(ahead):  # most strokes go on only a little
            clear = shape.clearance(tip + heading * ahead[count : 3 * count + 24])
            count += (more := int(np.append(clear < 0.85 * half_mm, True).argmax()))
            if more < len(clear):
                break
        track = Track(
            np.append(track.points, tip + heading * ahead[:count]),
            np.append(track.headings, np.full(count, heading)),
            np.append(track.half_widths, np.full(count, half_mm)),
        )
    return track


def _rings(shape: BackShape, depth_mm: float, spacing_mm: float) -> Iterator[Track]:
    """At one depth from the edge, where the stroke has room for both sides of it; in pieces from corner to corner."""
    room_mm = 0.25 * spacing_mm
    cores = BackShape(shape.loops, depth_mm + room_mm).loops
    pieces = []
    for core in cores:
        sides = steps(core)
        units = sides / np.abs(sides)
        turns = np.angle(units * np.roll(units, 1).conj())
        mitres = core - 1j * room_mm * units * np.exp(-0.5j * turns) / np.maximum(np.cos(turns / 2), 0.6)
        corners = np.abs(turns) > _CORNER
        for run in runs(np.ones(len(core), bool), corners, closed=True):
            points = np.append(mitres[run], mitres[(run[-1] + 1) % len(core)])
            # Each side keeps its own heading right up to its ends.
            ends = np.column_stack([points[:-1], points[1:]]).ravel()
            half_widths = np.full(len(ends), spacing_mm / 2)
            pieces.append(_evenly(Track(ends, np.repeat(units[run], 2), half_widths, not corners.any())))
    yield from sorted(pieces, key=lambda track: -track.along_mm[-1])
