"""All the holes of one letter, in its own frame: drains first, then those that mount and wire it, as marked."""

from collections.abc import Sequence

import numpy as np

from ..base import lengths
from ..base.errors import Cost
from ..base.language import _
from ..geometry.distance import to_polyline
from ..geometry.edges import Floats, Points
from ..geometry.loops import area, perimeter
from .back_shape import BackShape, encloses
from .drains import drain_holes
from .letter import Letter
from .mounting import EDGE_MM, LEAST_EDGE_MM, ROOM_MM, Holes, Wanted, holes_wanted, place_holes
from .part import Hole
from .problems import Problem, problem

_ONE_STUD_MM = 30.0  # a flat letter no larger cannot turn enough to show


def drains(letter: Letter, back: Sequence[Points]) -> tuple[list[Hole], list[Problem]]:
    diameter_mm = letter.style.drain_diameter_mm
    centres, undrained = drain_holes(back, diameter_mm, letter.style.flange_mm)
    message = _(
        "The back has no room for a {diameter} drain hole at a low point: {names}, at {places}."
        " Choose smaller holes, or drill the return there."
    )
    problems = problem(message, Cost.SHAPE, undrained, diameter=lengths.length(diameter_mm))
    return [Hole("drain", centre, diameter_mm) for centre in centres], problems


def fixings(
    letter: Letter, part: Sequence[Points], shape: BackShape, drained: Sequence[Hole], band: tuple[float, float] | None
) -> tuple[Holes, list[Problem]]:
    """The mounting holes and the wire hole of a back, or a flat letter's studs.

    `shape` is the part as the drawing gives it, so that the holes stay put if the letter is bent on another machine.
    """
    style, is_flat = letter.style, letter.style.build == "flat"
    sizes = [(letter.perimeter_mm, letter.area_mm2), (sum(map(perimeter, part)), sum(map(area, part)))]
    count = 1 if is_flat and shape.size_mm < _ONE_STUD_MM else max(holes_wanted(*size) for size in sizes)
    mounting = Hole("stud" if is_flat else "mounting", 0j, style.mounting_diameter_mm)
    wanted = Wanted(
        count, mounting, None if is_flat else Hole("wire", 0j, style.wire_diameter_mm), band, letter.depth_mm
    )
    found = place_holes(shape, drained, wanted)
    if (_rims(part, found.holes) < LEAST_EDGE_MM).any():  # the wall leaves out a detail of the drawing
        found = place_holes(BackShape(part, style.flange_mm), drained, wanted)
    holes, unfollowed = _as_marked(letter, part, drained, found.holes, wanted)

    message = _(
        "A hole's mark is too near to the edge or to another hole, and is not followed: {names}, at {places}."
        " Move or delete the mark."
    )
    problems = problem(message, Cost.WORK, unfollowed)
    screws = [hole for hole in holes if hole.kind == mounting.kind]
    if is_flat:
        message = _("Too thin for all its studs: {names}. Choose smaller mounting holes, or fix it with tape.")
        problems += problem(message, Cost.WORK, [letter.middle] * (len(screws) < count))
    elif len(screws) < count or len(screws) == len(holes):
        message = _(
            "The back has no room for all its mounting holes and its wire hole: {names}."
            " Choose smaller holes, or fix it another way."
        )
        problems += problem(message, Cost.LETTER, [letter.middle])
    else:
        message = _("A mounting hole is less than {edge} from the edge, for want of room: {names}. Use small washers.")
        near_edge = [hole.centre for hole, rim in zip(screws, _rims(part, screws), strict=True) if rim < EDGE_MM]
        problems += problem(message, Cost.WORK, near_edge, edge=lengths.length(EDGE_MM))
    return Holes(holes, found.seats), problems


def _as_marked(
    letter: Letter, part: Sequence[Points], drained: Sequence[Hole], placed: Sequence[Hole], wanted: Wanted
) -> tuple[list[Hole], list[complex]]:
    """The holes, and the marks that cannot be followed. A mark moves no hole but its own."""
    unmarked, marked, unfollowed = list(placed), list[Hole](), []
    for mark in letter.marks:
        place, like = mark.place - letter.origin, wanted.wire if mark.kind == "wire-hole" else wanted.mounting
        if not like:
            continue
        hole = like._replace(centre=place)
        alike = [other for other in unmarked if other.kind == hole.kind and mark.kind != "add-hole"]
        moved = min(alike, key=lambda other: abs(other.centre - hole.centre), default=None)
        others = [other for other in (*drained, *unmarked, *marked) if other is not moved]
        gaps = [abs(other.centre - place) - (other.diameter_mm + hole.diameter_mm) / 2 for other in others]
        if _rims(part, [hole])[0] < LEAST_EDGE_MM + letter.style.flange_mm or min(gaps, default=99) < ROOM_MM[0]:
            unfollowed.append(place)
        else:
            unmarked = [other for other in unmarked if other is not moved]
            marked.append(hole)
    return sorted([*unmarked, *marked], key=lambda hole: hole.kind), unfollowed


def _rims(part: Sequence[Points], holes: Sequence[Hole]) -> Floats:
    """How much of the part is left round each hole; negative for one that is off it."""
    if not holes:
        return np.zeros(0)
    centres = np.array([hole.centre for hole in holes])
    depths = np.min([to_polyline(centres, np.append(loop, loop[0])) for loop in part], axis=0)
    return np.asarray(np.where(encloses(part, centres), depths, -depths) - [hole.diameter_mm / 2 for hole in holes])
