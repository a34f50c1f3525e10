"""Where to spend a groove: on a real corner, and on what the head cannot roll within the tolerance.

The rules look the same both ways along an outline, although the head's span lies only behind a groove. So a letter's
left and right serifs come out alike.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..geometry.curves import bridges, polygons
from ..geometry.curves.corners import after, before, find_tight
from ..geometry.curves.course import HAIR_MM, TANGENT, Course, Patch
from ..geometry.curves.reversals import straightened
from ..geometry.edges import Edge, Floats
from .folds import turn_between
from .limits import FOLDING_ROOM_MM, Limits

SLIGHT = math.radians(15.5)  # the head rolls a corner up to this
_PLAIN_CORNER = math.radians(35)  # stays a corner among small detail too
_STEP_MM = 1.5  # corners nearer together than this are seen as one
_CURL = 1.6  # times the least radius: a tighter curve cannot be made up for beside a groove
_LOST_TURN = math.radians(12)
_LOPSIDED = math.radians(25)
_MOST_SAMPLES = 120


@dataclass(frozen=True)
class _Unrollable:
    """A part of the course that cannot be rolled as it is."""

    low: float
    high: float
    is_grooved: bool
    kept: tuple[float, ...] = ()  # notch marks

    @property
    def is_corner(self) -> bool:
        return self.is_grooved and self.high == self.low

    def moved(self, by_mm: float) -> "_Unrollable":
        return _Unrollable(self.low + by_mm, self.high + by_mm, self.is_grooved, tuple(at + by_mm for at in self.kept))

    def joined(self, later: "_Unrollable") -> "_Unrollable":
        return _Unrollable(
            self.low, max(self.high, later.high), self.is_grooved or later.is_grooved, self.kept + later.kept
        )


class Grooved(NamedTuple):
    edges: list[Edge]  # tangent throughout, except where a groove goes
    simplified: list[complex]  # where the grooves' spacing has cost more than the tolerance


def spend_grooves(course: Course, limits: Limits, marks: Sequence[complex] = ()) -> Grooved:
    """`marks` are corners of the course that get a groove in any case."""
    planner = _GroovePlanner(course, limits)
    places = planner.settled(list(_places(course, limits, marks)))
    patches = [patch for index in range(len(places)) for patch in planner.patches(places, index)]
    strayed = [patch.edges[0].end for patch in patches if patch.error_mm > 1.05 * limits.detail_mm]
    course = course.patched(patches, marks)
    if patches := straightened(course, limits.reversal_mm):
        course = course.patched(patches, marks)
    return Grooved([leg.edge for leg in course.legs], strayed)


def _places(course: Course, limits: Limits, marks: Sequence[complex]) -> Iterator[_Unrollable]:
    """Each kink and each arc that is too tight, on its own."""
    corners = [(leg.from_mm, kink) for leg, kink in zip(course.legs, course.kinks, strict=True) if leg.at_corner]
    at, turned = np.array(corners).reshape(-1, 2).T
    laps, sums = np.concatenate((at - course.lap_mm, at, at + course.lap_mm)), np.append(0, np.tile(turned, 3).cumsum())
    seen = iter(np.abs(sums[laps.searchsorted(at + _STEP_MM)] - sums[laps.searchsorted(at - _STEP_MM)]).tolist())
    reach = 1.5 * limits.spacing_mm
    alone = iter((laps.searchsorted(at + reach) - laps.searchsorted(at - reach) == 1).tolist())
    for leg, kink in zip(course.legs, course.kinks, strict=True):
        is_real = leg.at_corner and next(seen) > (SLIGHT if next(alone) else _PLAIN_CORNER)
        if leg.at_corner and any(abs(leg.edge.start - mark) < 0.05 for mark in marks):
            yield _Unrollable(leg.from_mm, leg.from_mm, True, (leg.from_mm,))
        elif abs(kink) > TANGENT:
            yield _Unrollable(leg.from_mm, leg.from_mm, is_real)
        if leg.is_chord or abs(leg.edge.curvature) * limits.least_radii.of(leg.edge.curvature) > 1:
            yield _Unrollable(leg.from_mm, leg.to_mm, False)


def _curls(course: Course, radius_mm: float) -> tuple[Floats, Floats] | None:
    """Over three laps, the drawing's nodes and how far it has turned by each in curves tighter than the radius."""
    if not any(leg.is_chord or abs(leg.edge.curvature) * radius_mm > 0.6 for leg in course.legs):
        return None
    along, steps = course.drawing.along[:-1], np.diff(course.drawing.points)
    corners = np.isin(along, [leg.from_mm for leg in course.legs if leg.at_corner])
    turns = np.angle(steps * before(steps).conj()) * ~corners
    is_tight = find_tight(np.abs(steps), turns, corners, radius_mm) & ~course.drawing.straight
    tight_turns = np.abs(turns + after(turns)) / 2 * is_tight
    nodes = np.concatenate((along - course.lap_mm, along, along + course.lap_mm, [2 * course.lap_mm]))
    return nodes, np.append(0.0, np.tile(tight_turns, 3).cumsum())


def _slightest(patch: Patch) -> float:
    return min(abs(turn_between(*pair)) for pair in pairwise(patch.edges))


class _GroovePlanner:
    def __init__(self, course: Course, limits: Limits) -> None:
        self.course, self.limits = course, limits
        self.curls = _curls(course, min(_CURL * max(limits.least_radii), limits.span_mm**2 / 8))
        self.bridges: dict[tuple[float, ...], Patch | None] = {}

    def settled(self, places: list[_Unrollable]) -> list[_Unrollable]:
        """Joins places, and gives them grooves, until each that has none can be bridged."""
        while places:
            places = self._gathered(places)
            was = list(places)
            for index, place in enumerate(was):
                if place.is_grooved:
                    places[index] = self._with_curls(place)
                elif not self._bridge(place, self._rooms(was, index)):
                    places[index] = self._with_neighbour(was, index) or replace(place, is_grooved=True)
            if places == was:
                break
            places.sort(key=lambda place: place.low)
        return places

    def patches(self, places: Sequence[_Unrollable], index: int) -> list[Patch]:
        place = places[index]
        if not place.is_grooved:
            return [patch] if (patch := self._bridge(place, self._rooms(places, index))) else []
        if place.is_corner:
            return []
        last, following = self._neighbours(places, index)
        rooms = (place.low - last.high) / 2, (following.low - place.high) / 2
        if rooms[0] < HAIR_MM:  # it goes all the way round
            cut = self._cut(0.0, self.course.lap_mm)
            kept = tuple(sorted(cut + (at - cut) % self.course.lap_mm for at in place.kept))
            place, rooms = _Unrollable(cut, cut + self.course.lap_mm, True, kept), (0.0, 0.0)
        return self._polygons(place.low, place.high, rooms, place.kept)

    def _neighbours(self, places: Sequence[_Unrollable], index: int) -> tuple[_Unrollable, _Unrollable]:
        lap = self.course.lap_mm
        last = places[index - 1] if index else places[-1].moved(-lap)
        return last, places[index + 1] if index + 1 < len(places) else places[0].moved(lap)

    def _gathered(self, places: Sequence[_Unrollable]) -> list[_Unrollable]:
        gathered: list[_Unrollable] = []
        for place in places:
            while gathered and self._belong_together(gathered[-1], place):
                place = gathered.pop().joined(place)
            gathered.append(place)
        lap = self.course.lap_mm
        while len(gathered) > 1 and self._belong_together(gathered[-1], gathered[0].moved(lap)):
            gathered[-1] = gathered[-1].joined(gathered[0].moved(lap))
            del gathered[0]
        only = gathered[0]
        if len(gathered) == 1 and not only.is_corner and self._belong_together(only, only.moved(lap)):
            return [_Unrollable(only.low, only.low + lap, True, only.kept)]
        return gathered

    def _belong_together(self, one: _Unrollable, other: _Unrollable) -> bool:
        gap = other.low - one.high
        if gap < 1.5 * self.limits.spacing_mm:
            return True
        if not (one.is_grooved and other.is_grooved) or gap > 1.2 * self.limits.span_mm:
            return False
        turns = self._turn(one), self._turn(other)
        if gap - sum(map(self.limits.folds.shortening, turns)) < self.limits.spacing_mm:
            return True
        is_straight = not any(leg.edge.curvature for leg in self.course.legs_between(one.high, other.low))
        return not (is_straight and min(map(abs, turns)) > _PLAIN_CORNER)

    def _turn(self, place: _Unrollable) -> float:
        """0 unless the place is a lone corner."""
        return self.course.kinks[next(self.course.between(place.low + HAIR_MM, place.low + 1))[0]] * place.is_corner

    def _with_curls(self, place: _Unrollable) -> _Unrollable:
        """The place, with the tight curves that lie within a span of it."""
        if self.curls is None or place.high - place.low >= self.course.lap_mm - HAIR_MM:
            return place
        (nodes, turned), span = self.curls, self.limits.span_mm
        back, low, high, on = np.interp((place.low - span, place.low, place.high, place.high + span), nodes, turned)
        if max(low - back, on - high) > _LOST_TURN:
            ends = nodes[np.flatnonzero(np.diff(np.diff(turned) > 0, prepend=False, append=False))]
            # Starts and ends come by turns. A curl that reaches within the span is taken whole.
            first, last = ends.searchsorted((place.low - span, place.high + span))
            if low - back > _LOST_TURN:
                place = replace(
                    place, low=max(float(ends[first - first % 2]) - _STEP_MM, place.high - self.course.lap_mm)
                )
            if on - high > _LOST_TURN:
                place = replace(
                    place, high=min(float(ends[last - 1 + last % 2]) + _STEP_MM, place.low + self.course.lap_mm)
                )
        return place

    def _rooms(self, places: Sequence[_Unrollable], index: int) -> tuple[float, float]:
        last, following = self._neighbours(places, index)
        return self._room(places[index].low - last.high, last), self._room(
            following.low - places[index].high, following
        )

    def _room(self, gap_mm: float, neighbour: _Unrollable) -> float:
        """How far a bridge may reach toward a neighbour."""
        clear = max(self.limits.span_mm, polygons.REACH_MM)
        return min(gap_mm - clear if neighbour.is_grooved else gap_mm / 2, bridges.REACH_MM)

    def _bridge(self, place: _Unrollable, rooms: tuple[float, float]) -> Patch | None:
        if min(rooms) < 0:
            return None
        key = (place.low, place.high, *rooms)
        if key not in self.bridges:
            limits = self.limits
            self.bridges[key] = bridges.bridge(self.course, *key[:2], rooms, limits.least_radii, limits.detail_mm)
        return self.bridges[key]

    def _with_neighbour(self, places: Sequence[_Unrollable], index: int) -> _Unrollable | None:
        """The place and a neighbour, if one bridge will do for both."""
        last, following = self._neighbours(places, index)
        pairs = [(last, places[index], index - 1, index), (places[index], following, index, index + 1)]
        for one, other, first, second in sorted(pairs, key=lambda pair: pair[1].low - pair[0].high):
            if len(places) > 1 and not (one.is_grooved or other.is_grooved) and other.low - one.high < bridges.REACH_MM:
                rooms = self._rooms(places, first % len(places))[0], self._rooms(places, second % len(places))[1]
                if self._bridge(one.joined(other), rooms):
                    return one.joined(other)
        return None

    def _polygons(self, low: float, high: float, rooms: tuple[float, float], kept: Sequence[float]) -> list[Patch]:
        """None at all where no polygon will do: the wall then makes room its own way."""
        limits, course = self.limits, self.course
        if high - low > 20 and polygons.sample_count(course, low, high, limits.detail_mm) > _MOST_SAMPLES:
            cut = self._cut(low + (high - low) / 4, high - (high - low) / 4)
            first = self._polygons(low, cut, (rooms[0], 0.0), [at for at in kept if at < cut])
            return first + self._polygons(cut, high, (0.0, rooms[1]), [at for at in kept if at > cut])

        def polygon(spacing_mm: float, may_stray: bool = False) -> Patch | None:
            rules = polygons.Rules(limits.detail_mm, limits.folds, 1.02 * spacing_mm, limits.one_stroke)
            return polygons.polygon(course, low, high, rooms, rules, kept, may_stray)

        least = limits.least_spacing_mm
        closer = max(least, FOLDING_ROOM_MM)
        patch = polygon(limits.spacing_mm)
        # Rather two even folds a little closer, than a lopsided pair.
        if patch and len(patch.edges) == 3 and _slightest(patch) < _LOPSIDED and (even := polygon(closer)):
            patch = max(patch, even, key=lambda one: (-len(one.edges), round(_slightest(one), 1)))
        patch = patch or polygon(closer) or (polygon(least) if least < closer else None)
        if not patch and sum(1 for _leg in course.between(low, high)) > 1:  # one short side is better widened
            patch = polygon(least, may_stray=True) or polygon(least / 3, may_stray=True)
        return [patch] if patch else []

    def _cut(self, low: float, high: float) -> float:
        """Where a polygon best starts: the middle of the longest leg."""
        parts = [(max(start, low), min(end, high)) for _index, start, end in self.course.between(low, high)]
        return sum(max(parts, key=lambda part: round(part[1] - part[0], 3))) / 2
