"""Setting modules on a back: evenly along each track, and then wherever is still too far from one."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...geometry.edges import Floats, Points
from ...geometry.loops import Flags, Integers
from ...shop.modules import GAP_MM, Module
from ..back_shape import BackShape, to_rectangles
from ..nearby import Nearby, by_square, nearest, one_in_each, pairs_within
from ..part import Hole
from .tracks import Track, runs, tracks

EDGE_MM = 1.0  # the least between a module and the back's edge
WIRE_ROOM_MM = 5.0  # beyond its ends, where that can be had
_DETOUR_MM = 2.5  # of a wire's length, kept to go round a screw
_CROWDED = 0.42  # of the pitch: two modules any nearer make a bright spot
_IN_A_TIP = 0.36  # but in a tip they may be this near
_TIE_MM = 0.03  # parts two points of a track that are just as near to the place for a module
_DISTRICT = 30  # reaches of a module: a larger letter is filled one such square at a time
SHORT_OF_A_TIP = 0.12  # a row may usually stop so much short, if that saves it a module


class Placement:
    """A back, and the modules on it so far."""

    def __init__(self, shape: BackShape, module: Module, holes: Sequence[Hole], grid_mm: tuple[float, float]) -> None:
        self.shape, self.module, self.holes = shape, module, holes
        self.along_mm, self.across_mm = grid_mm
        self.step_mm = min(self.along_mm, module.reach_mm - _DETOUR_MM)  # the longest, along a row
        self.half = complex(module.length_mm, module.width_mm) / 2
        self.centres: Points = np.zeros(0, complex)
        self.headings: Points = np.zeros(0, complex)
        self._holes = np.array([hole.centre for hole in holes], complex)
        self._radii = np.array([hole.diameter_mm / 2 for hole in holes])
        self._filed_holes = Nearby(self._holes, 4 * self.along_mm)
        self.refile()

    def refile(self) -> None:
        """After modules have moved."""
        self.filed = Nearby(self.centres, 4 * self.along_mm)

    def add(self, centre: complex, heading: complex) -> None:
        self.centres, self.headings = np.append(self.centres, centre), np.append(self.headings, heading)
        self.filed.add(self.centres[-1:])

    def remove(self, index: int) -> None:
        self.centres, self.headings = np.delete(self.centres, index), np.delete(self.headings, index)
        self.refile()

    def fits(self, centres: Points, headings: Points, ends_mm: float = WIRE_ROOM_MM) -> Flags:
        """Clear of the edges and the holes. The centres must be on the back."""
        clear = self.shape.has_room(centres, headings, self.half + complex(ends_mm, EDGE_MM))
        half = self.half + (ends_mm - EDGE_MM) / 4
        reach_mm = abs(half) + self._radii.max(initial=0) + GAP_MM
        near = self._filed_holes.around(centres, reach_mm)
        own, hole = pairs_within(centres, self._holes[near], reach_mm)
        gaps = to_rectangles(self._holes[near[hole]], centres[own], headings[own], half) - self._radii[near[hole]]
        clear[own[gaps <= GAP_MM]] = False
        return clear

    def is_free(self, centres: Points, headings: Points, but: int | None = None) -> Flags:
        """Clear of the modules, `but` for one."""
        half = self.half + GAP_MM / 2 * (1 + 1j)
        near = self.filed.around(centres, 2 * abs(half) + self.along_mm)
        apart, their = centres[:, None] - self.centres[near], self.headings[near]
        own, other = np.nonzero((np.abs(apart) < 2 * abs(half)) & (near != but))
        turn = headings[own] * their[other].conj()
        cosine, sine = np.abs(turn.real), np.abs(turn.imag)
        touching = np.ones(len(own), bool)
        for axis in (headings[own], their[other]):
            seen = apart[own, other] * axis.conj()
            touching &= np.abs(seen.real) < half.real * (1 + cosine) + half.imag * sine
            touching &= np.abs(seen.imag) < half.imag * (1 + cosine) + half.real * sine
        return np.asarray(np.bincount(own[touching], minlength=len(centres)) == 0)

    def to_neighbour(self, point: complex) -> float:
        """The distance to the nearest module that is not behind a wall."""
        near = self.centres[self.filed.around(point, self.along_mm)]
        near = near[np.abs(near - point) < self.along_mm]
        seen = near[self.shape.has_clear_line(near, np.array(point))] if len(near) else near
        return float(np.abs(seen - point).min(initial=np.inf))


def lay_rows(placed: Placement, short: float) -> None:
    """A row may stop `short` of a tip by that share of the pitch."""
    lit, lit_mm = np.zeros(0, complex), np.zeros(0)  # points on the rows so far, and how far to the side each lights
    filed = Nearby(lit, 2 * placed.across_mm)

    def is_new(points: Points) -> Flags:
        near = filed.around(points, 1.2 * placed.across_mm)
        return np.asarray((np.abs(points[:, None] - lit[near]) >= 1.15 * lit_mm[near]).all(axis=1))

    for track in tracks(placed.shape, placed.across_mm, placed.half.imag + EDGE_MM):
        new = np.concatenate([is_new(track.points[first : first + 100]) for first in range(0, len(track.points), 100)])
        if not new.any():
            continue
        fits = np.zeros(len(new), bool)
        fits[new] = placed.fits(track.points[new], track.headings[new])
        for run in _usable_runs(track, new, fits, placed.along_mm):
            row = track.part(run)
            if _lay_row(placed, row, fits[run], track.closed and len(run) == len(new), short):
                lit, lit_mm = np.append(lit, row.points[::3]), np.append(lit_mm, row.half_widths[::3])
                filed.add(row.points[::3])


def _usable_runs(track: Track, new: Flags, fits: Flags, pitch_mm: float) -> list[Integers]:
    """The stretches of a track that can hold a row. A row steps over a hole or a short pinch."""
    usable, along = fits.copy(), track.along_mm
    for gap in runs(~fits):
        if gap[0] > 0 and gap[-1] < len(fits) - 1 and new[gap].all() and np.ptp(along[gap]) < pitch_mm:
            usable[gap] = True
    return runs(usable, closed=track.closed)


def _lay_row(placed: Placement, row: Track, fits: Flags, closed: bool, short: float) -> bool:
    along, pitch_mm = row.along_mm, placed.along_mm
    length_mm = float(along[-1])
    # An end beside a module counts from that module. A free end gets one of its own.
    gaps = [math.inf if closed else placed.to_neighbour(row.points[end]) for end in (0, -1)]
    joined = [gap < 0.7 * pitch_mm for gap in gaps]
    first_mm, last_mm = -gaps[0] if joined[0] else 0.0, length_mm + (gaps[1] if joined[1] else 0.0)
    if joined[0] and joined[1] and length_mm < _CROWDED * pitch_mm:  # a stub, such as a serif: perhaps one at its tip
        wanted = [0.0 if gaps[0] > gaps[1] else length_mm] if _is_tip(placed, row, gaps[1] >= gaps[0]) else []
    elif not any(joined) and length_mm < max(_CROWDED, 2 * short) * pitch_mm:
        wanted = [length_mm / 2]
    else:
        # The spare step lets each module take the nearest point of the track without stretching its wire.
        most_mm = placed.step_mm - length_mm / max(len(along) - 1, 1) / 2
        free = [not (end or closed) for end in joined]
        count = max(math.ceil((last_mm - first_mm - sum(free) * short * pitch_mm) / most_mm), 1)
        short_mm = max(last_mm - first_mm - count * most_mm, 0) / max(sum(free), 1)
        first_mm, last_mm = first_mm + free[0] * short_mm, last_mm - free[1] * short_mm
        usable_mm = along[fits]
        first_mm, last_mm = (
            float(usable_mm[np.abs(usable_mm - at_mm - _TIE_MM).argmin()]) if is_free else at_mm
            for at_mm, is_free in zip((first_mm, last_mm), free, strict=True)
        )
        stations = _stations(usable_mm, first_mm, last_mm, count, placed.step_mm)
        wanted = stations[int(joined[0]) : len(stations) - int(joined[1] or closed)]
    before = len(placed.centres)
    for at_mm in wanted:
        near = np.arange(*np.searchsorted(along, min(max(at_mm, 0), length_mm) + np.array([-0.35, 0.35]) * pitch_mm))
        near = near[fits[near]]
        near = near[placed.is_free(row.points[near], row.headings[near])]
        if len(near):
            best = near[np.abs(along[near] - at_mm - _TIE_MM).argmin()]
            if placed.to_neighbour(row.points[best]) > _IN_A_TIP * pitch_mm:
                placed.add(row.points[best], row.headings[best])
    return len(placed.centres) > before or (all(joined) and length_mm >= _CROWDED * pitch_mm)


def _stations(usable_mm: Floats, first_mm: float, last_mm: float, count: int, reach_mm: float) -> list[float]:
    """Places along a row: so many even steps apart, or as near to that as lets the wire step over each hole."""
    for steps in (count, count + 1):
        even = np.linspace(first_mm, last_mm, steps + 1).tolist()
        earliest = [last_mm]  # from which the end can be reached, for each place from the last back
        for _place in even[1:-1]:
            earliest.append(usable_mm.take(np.searchsorted(usable_mm, earliest[-1] - reach_mm), mode="clip"))
        found = [first_mm]
        for wanted_mm, least_mm in zip(even[1:-1], earliest[:0:-1], strict=True):
            span = slice(*np.searchsorted(usable_mm, [max(least_mm, found[-1]), found[-1] + reach_mm]))
            if not len(usable_mm[span]):
                break
            found.append(float(usable_mm[span][np.abs(usable_mm[span] - wanted_mm - _TIE_MM).argmin()]))
        if len(found) == steps and last_mm - found[-1] <= reach_mm:
            return [*found, last_mm]
    return list(np.linspace(first_mm, last_mm, count + 1).tolist())


def _is_tip(placed: Placement, row: Track, at_tail: bool) -> bool:
    """Whether the stroke ends soon after this end of the row, and far enough from a module to want one."""
    tip, heading = (row.points[-1], row.headings[-1]) if at_tail else (row.points[0], -row.headings[0])
    to_wall_mm = float(placed.shape.ranges(np.array([tip]), np.array([heading]))[0, 0])
    return to_wall_mm < 0.5 * placed.along_mm < placed.to_neighbour(tip + heading * 0.9 * to_wall_mm)


def fill(placed: Placement, probes: Points, within_mm: float) -> Points:
    """Adds modules until every probe is so near to one, and returns the probes that cannot be served."""
    dark, first = probes[np.isinf(nearest(probes, placed.centres, within_mm))], len(placed.centres)
    for district in by_square(dark, _DISTRICT * within_mm).values():
        left = dark[district]
        far = nearest(left, placed.centres[placed.filed.around(left, 4 * within_mm)], 4 * within_mm)
        while (far > within_mm).any():
            left, far = left[far > within_mm], far[far > within_mm]
            worst = left[far.argmax()]
            if add_near(placed, complex(left[np.abs(left - worst) < within_mm].mean()), complex(worst), within_mm):
                far = np.minimum(far, np.abs(left - placed.centres[-1]))
            else:
                far[np.abs(left - worst) < within_mm / 4] = 0
    if added := range(first, len(placed.centres)):
        filed = Nearby(probes, 2 * within_mm)
        for index in reversed(added):
            _merge(placed, index, probes[filed.around(placed.centres[index], 2 * within_mm)], within_mm)
    return np.asarray(dark[np.isinf(nearest(dark, placed.centres, within_mm))])


def _merge(placed: Placement, index: int, probes: Points, within_mm: float) -> None:
    """Takes out a module that crowds another, if that one can move toward it and serve the probes of both."""
    here = placed.centres[index]
    near = placed.filed.around(here, 2 * max(placed.along_mm, within_mm))
    near = near[near != index]
    if not len(near):
        return
    other = int(near[np.abs(placed.centres[near] - here).argmin()])
    there, rest = placed.centres[other], placed.centres[near[near != other]]
    if abs(here - there) >= _CROWDED * placed.along_mm:
        return
    own = probes[np.minimum(np.abs(probes - here), np.abs(probes - there)) <= within_mm]
    own = own[np.isinf(nearest(own, rest, within_mm))]
    wired = rest[np.abs(rest - there) <= placed.step_mm]
    centres = there + (here - there) * np.linspace(0.1, 1, 10)
    headings = np.full(len(centres), placed.headings[other])
    good = placed.shape.has_clear_line(centres, np.array(there)) & placed.fits(centres, headings)
    good &= (np.abs(centres[:, None] - own) <= within_mm).all(axis=1)
    good &= (np.abs(centres[:, None] - wired) <= placed.module.reach_mm - _DETOUR_MM).all(axis=1)
    good &= (np.abs(centres[:, None] - rest) > 2 * abs(placed.half) + GAP_MM).all(axis=1)
    if good.any():
        placed.centres[other] = centres[good][0]
        placed.remove(index)


def add_near(placed: Placement, wanted: complex, serving: complex, within_mm: float) -> bool:
    """One more module, as near to the wanted place and to the middle of its stroke as there is room."""
    middles = placed.shape.middles
    roomy = middles.radii > placed.half.imag + EDGE_MM
    near = np.flatnonzero(roomy & (np.abs(middles.centres - serving) < within_mm + middles.radii))
    radii, normals = middles.radii[near], middles.normals[near]
    shares = (0.0, 0.2, 0.4, 0.6, 0.8)  # of the way from the middle to the edge
    centres = np.concatenate([middles.centres[near] - normals * radii * share for share in shares])
    along_stroke = np.where(middles.facing[near] > 2, middles.headings[near], 1j * normals)
    headings = np.concatenate([along_stroke, *(1j * normals for _share in shares[1:])])
    aside_mm = np.concatenate([np.minimum(radii * share, share * placed.across_mm / 2) for share in shares])
    # Far inside a wide area, none of those is near.
    centres, headings = np.append(centres, [wanted, serving]), np.append(headings, [1, 1])
    aside_mm = np.append(aside_mm, [placed.across_mm] * 2)
    order = np.argsort(np.abs(centres - wanted) + 2 * aside_mm, kind="stable")
    order = order[np.abs(centres[order] - serving) < within_mm]
    order = order[one_in_each(centres[order], 2.0)]
    for turn, ends_mm in [(1, WIRE_ROOM_MM), (1, EDGE_MM), (1j, EDGE_MM)]:
        for first, last in pairwise((0, 30, 150, 900)):
            some = order[first:last]
            trial = centres[some], turn * headings[some]
            good = some[placed.fits(*trial, ends_mm) & placed.is_free(*trial)]
            good = good[placed.shape.has_clear_line(centres[good], np.array(serving))] if len(good) else good
            if len(good):
                placed.add(centres[good[0]], turn * headings[good[0]])
                return True
    return False
