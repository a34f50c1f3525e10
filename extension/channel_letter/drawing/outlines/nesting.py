"""Tells outers from counters among unfilled outlines: one that lies wholly within an outer is its counter."""

from collections.abc import Sequence

import numpy as np

from ...base.errors import Cost
from ...base.language import _
from ...geometry.boxes import TangleError, near_pairs
from ...geometry.distance import feet_within
from ...geometry.edges import Points
from ...geometry.loops import area, bounds, pack, perimeter
from ...geometry.regions.faces import MOST_COVER, Faces
from ...geometry.regions.winding import windings
from .. import limits
from ..model import FLATTEN_SAG_MM
from ..sifting.details import Details
from ..sifting.figures import Figure
from ..sifting.frames import without_frames
from ..sifting.sieve import Sieve
from .joining import Wire
from .painting import Coat, Picture

SLIVER_MM2 = 0.1  # an outline may poke out of another by so much, and still lie within it


def without_doubles(wires: list[Wire], fills: Sequence[Points], join_mm: float) -> list[Wire]:
    """Leaves out each wire that only follows an earlier one, or the edge of a fill, as a hatch's boundary does."""
    if not wires:
        return wires
    loops = [*(loop for loop in fills if len(loop) > 2), *(wire.points for wire in wires)]
    clips = [*[None] * (len(loops) - len(wires)), *(wire.clips for wire in wires)]
    reach = _doubling_mm(join_mm)
    low, high = np.array([bounds(loop) for loop in loops]).T
    is_double = np.zeros(len(loops), bool)
    for one, other in near_pairs(low, low, reach):
        earlier, later = np.minimum(one, other), np.maximum(one, other)
        alike = (np.abs(high[one] - high[other]) <= 2 * reach) & (later >= len(loops) - len(wires)) & ~is_double[later]
        for first, second in zip(earlier[alike].tolist(), later[alike].tolist(), strict=True):
            if not is_double[second] and clips[first] in (None, clips[second]):
                is_double[second] = _follows(loops[second], loops[first], reach)
    return [wire for wire, double in zip(wires, is_double[-len(wires) :], strict=True) if not double]


def _doubling_mm(join_mm: float) -> float:
    """How near two outlines are taken for one. A long joining distance must not cost a thin letter its counter."""
    return min(max(join_mm, 2 * FLATTEN_SAG_MM), 0.5)


def _follows(loop: Points, other: Points, within: float) -> bool:
    spots = loop[:: 1 + len(loop) // 200]
    near = feet_within(spots, other, np.roll(other, -1), within).probe
    return len(np.unique(near)) == len(spots) and abs(abs(area(loop)) - abs(area(other))) <= within * perimeter(loop)


def nest(wires: Sequence[Wire], picture: Picture, lines: list[Points], sieve: Sieve) -> list[Coat] | None:
    """Coats for the filled letters and the closed wires together, less what is no letter. None if nothing changes.

    Outlines that cross are left to be welded. The rules of title blocks are taken out of the open `lines`.
    """
    cutters = {_place(loop): coat.sources for coat in picture.cutters for loop in coat.loops}
    figures = [
        Figure(loop, cutters.get(_place(loop), letter.sources) if at and cutters else letter.sources)
        for letter in picture.letters
        for at, loop in enumerate(letter.loops)
    ]
    clips = {Figure(wire.points, (wire.shape,), is_wire=True): wire.clips for wire in wires}
    figures += clips
    limits.check_outlines(len(figures), limits.BEFORE_CLEANING)
    loops = [figure.points for figure in figures]
    within = _containers(loops) if wires else dict(enumerate(_containers_of_welded(loops)))
    roots = _family_tree(figures, within, _doubling_mm(sieve.reading.join_mm))
    details = Details(figures, sieve)
    details.sift(without_frames(roots, lines, details, sieve))
    if not wires and not sieve.dropped:
        return None

    coats: dict[Figure, Coat] = {}
    waiting: list[tuple[Figure, Figure | None]] = [(root, None) for root in roots]
    for figure, parent in waiting:
        waiting += [(child, parent if figure in sieve.dropped else figure) for child in figure.children]
        if figure in sieve.dropped:
            continue
        if parent in coats:
            coats[parent].loops.append(figure.points)
            if figure.is_wire and not parent.is_wire:
                message = _("Unfilled outlines inside filled shapes were taken for counters: {things}.")
                sieve.say(message, figure, Cost.SHAPE)
        else:
            coats[figure] = Coat([figure.points], "first less the rest", None, figure.shapes, clips.get(figure, ()))
    return [coats[figure] for figure in sorted(coats, key=lambda figure: -figure.area)]


def _place(loop: Points) -> tuple[float, ...]:
    """The same for a white shape and for the counter that it cuts."""
    return tuple(round(part, 2) for corner in bounds(loop) for part in (corner.real, corner.imag))


def _family_tree(figures: Sequence[Figure], within: dict[int, set[int]], reach_mm: float) -> list[Figure]:
    """Gives each figure its children, and returns the outermost. A wire that doubles another figure is in neither."""
    doubles = {
        max(inner, outer)
        for inner, outers in within.items()
        for outer in outers
        if figures[max(inner, outer)].is_wire
        and abs(figures[outer].area - figures[inner].area) <= reach_mm * figures[inner].perimeter
    }
    roots: list[Figure] = []
    placed: set[int] = set()
    for index in sorted(within.keys() - doubles, key=lambda index: (-figures[index].area, index)):
        parent = min(within[index] & placed, key=lambda outer: (figures[outer].area, -outer), default=None)
        placed.add(index)
        (roots if parent is None else figures[parent].children).append(figures[index])
    return roots


def _containers_of_welded(loops: Sequence[Points]) -> list[set[int]]:
    """For each of loops that cross nothing, those that hold it. They may touch, but only at a node."""
    probes = np.array([loop[0] * 0.618 + loop[1] * 0.382 for loop in loops], complex)
    return [around.keys() - {index} for index, around in enumerate(windings(probes, *pack(loops)))]


def _containers(loops: Sequence[Points]) -> dict[int, set[int]]:
    """For each loop that encloses anything, the loops that wholly hold it."""
    faces = Faces(loops)
    firmly: dict[int, set[int]] = {}
    barely: dict[int, set[int]] = {}
    work = 0
    for face, around in faces.covers():
        if faces.area_mm2[face] <= 0:
            continue
        within = firmly if faces.area_mm2[face] > SLIVER_MM2 else barely
        # A loop lies within whatever covers all the faces along its inner side.
        for loop in {loop for side in faces.sides[face] for loop in faces.loops_along(side)} & around.keys():
            within[loop] = within[loop].intersection(around) if loop in within else around.keys() - {loop}
            work += len(around)
        if work > MOST_COVER:
            raise TangleError
    return barely | firmly
