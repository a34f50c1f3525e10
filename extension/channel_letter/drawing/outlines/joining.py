"""Makes closed outlines of unfilled paths, and reports those that stay open."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base import lengths
from ...base.errors import Cost, Notice
from ...base.language import _
from ...geometry.curves.linking import SAME_MM, link
from ...geometry.distance import feet_within
from ...geometry.edges import Points
from ...geometry.loops import area, pack, perimeter, successors
from ...geometry.regions.faces import Faces
from ...geometry.regions.weld import circuits, loop_along
from ..artwork import Shape
from ..findings import Findings, as_flag, plain
from ..model import FLATTEN_SAG_MM, Ruler

WIDEST_GAP_MM = 50  # a path that stops shorter than this was not meant to close
MOST_GAPS = 200
OVERCUT = 0.1  # a vinyl cutter runs on past the start of an outline, by less than this share of it


class Wire(NamedTuple):
    """An unfilled path."""

    points: Points
    closed: bool
    shape: Shape
    clips: tuple[int, ...] = ()


def join(wires: Sequence[Wire], join_mm: float, findings: Findings) -> tuple[list[Wire], list[Wire]]:
    """The closed wires that can be made, and the open ones that are left."""
    closed, loose = [], []
    for wire in wires:
        is_ring = wire.closed and len(wire.points) > 2 and _encloses(wire.points)
        if is_ring:
            closed.append(wire)
        elif len(wire.points) > 1:
            loose.append(wire._replace(closed=False))

    left = []
    for linked in link([wire.points for wire in loose], join_mm):
        wire = loose[linked.first_path]._replace(points=linked.points, closed=linked.closed)
        if not linked.closed:
            left.append(wire)
        elif _encloses(wire.points):
            closed.append(wire)
        else:
            left.append(wire._replace(points=np.append(wire.points, wire.points[0]), closed=False))
        for gap in linked.gaps:
            findings.remark(_("Gaps within the joining distance were closed: {things}."), place=gap)
    if left:
        closed += _enclosed_by(left, join_mm)
    return closed, left


def _encloses(loop: Points) -> bool:
    """False for a line drawn there and back. A figure of eight has no net area, but does enclose."""
    return abs(area(loop)) > SAME_MM * perimeter(loop) or any(size > 1 for size in Faces([loop]).area_mm2)


def _enclosed_by(wires: Sequence[Wire], join_mm: float) -> list[Wire]:
    """The outlines in lines that branch, overshoot, or lie partly on each other."""
    paths = [wire.points for wire in wires]
    tips = np.array([(path[0], path[-1]) for path in paths]).ravel()
    starts, ends, _owner = _segments(paths)
    tip, _segment, foot = feet_within(tips, starts, ends, join_mm)
    step = foot - tips[tip]
    apart = np.abs(step) > 1e-9
    # Each tie goes a little beyond the line that it reaches for, to be sure of meeting it.
    beyond = foot[apart] + step[apart] / np.abs(step[apart]) * 3e-4
    ties = np.column_stack((tips[tip[apart]], foot[apart], beyond))
    owners = [*range(len(wires)), *(tip[apart] // 2).tolist()]

    faces = Faces([np.concatenate((path, path[-2:0:-1])) for path in [*paths, *ties]])
    found = []
    for sides in circuits(faces, [True] * len(faces.onward)):
        loop = loop_along(faces, sides)
        if len(loop) > 2 and -area(loop) > join_mm * perimeter(loop) / 2:  # clockwise: seen from outside
            found.append(wires[owners[faces.loops_along(sides[0])[0]]]._replace(points=loop, closed=True))
    return found


def report_open(
    wires: Sequence[Wire], outlines: Sequence[Points], join_mm: float, ruler: Ruler, findings: Findings
) -> list[Points]:
    """Gives the stretches that it reported. It says nothing of a wire that only doubles one of the outlines."""
    if not wires:
        return []
    starts, ends, owner = _segments([wire.points for wire in wires])
    probes = np.column_stack((starts, (starts + ends) / 2, ends)).ravel()
    points, loop_of = pack(outlines)
    stray = np.ones(len(probes), bool)
    stray[feet_within(probes, points, points[successors(loop_of)], join_mm + 2 * FLATTEN_SAG_MM).probe] = False
    bounds = np.searchsorted(owner, np.arange(len(wires) + 1)) * 3
    tips = np.array([(wire.points[0], wire.points[-1]) for wire in wires]).ravel()
    told: set[int] = set()
    left_out = []
    for index, wire in enumerate(wires):
        own = slice(bounds[index], bounds[index + 1])
        if not stray[own].any():
            continue
        sides, loose = np.abs(np.diff(wire.points)), np.asarray(stray[own].reshape(-1, 3).any(axis=1))
        left_out += [wire.points[start : end + 1] for start, end in _runs(loose)]
        place = complex(probes[own][stray[own]][0])
        if index in told:
            continue
        if sides[loose].sum() < OVERCUT * sides.sum():
            findings.remark(_("Short tails that run past outlines were left out: {things}."), wire.shape.name, place)
            continue
        if stray[own].mean() > 0.5 and index < MOST_GAPS:
            end, other, gap = _narrowest_gap(tips, index, join_mm)
            if gap < min(sides.sum() / 10, WIDEST_GAP_MM):
                told |= {index, other // 2}
                _say_gap(wire.shape, tips[end], tips[other], ruler, findings)
                continue
        message = _("Open paths enclose nothing, and were left out: {things}. Close them if they are letters.")
        findings.add(message, wire.shape.name, place)
    return left_out


def _runs(flags: np.ndarray) -> list[list[int]]:
    """Where each run of true flags begins and ends."""
    return list(np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2).tolist())


def _narrowest_gap(tips: Points, wire: int, join_mm: float) -> tuple[int, int, float]:
    """From one of the wire's ends that touches no other, to the nearest end."""
    gaps = []
    for end in (2 * wire, 2 * wire + 1):
        distances = np.abs(tips - tips[end])
        distances[end] = np.inf
        other = int(np.argmin(distances))
        gaps.append((end, other, float(distances[other]) if distances[other] > max(join_mm, SAME_MM) else np.inf))
    return min(gaps, key=lambda gap: gap[2])


def _say_gap(shape: Shape, end: complex, other: complex, ruler: Ruler, findings: Findings) -> None:
    gap = abs(other - end)
    fields = {"gap": lengths.length(gap, 1 if gap >= 1 else 2), "join": as_flag(gap * 1.25), "place": ruler.place(end)}
    if name := plain(str(shape.name)):
        message = _(
            'An outline of "{name}" is open, and was left out: a {gap} gap at {place}. '
            "Close it in the drawing, or allow it with --join {join}."
        )
    else:
        message = _(
            "An outline is open, and was left out: a {gap} gap at {place}. "
            "Close it in the drawing, or allow it with --join {join}."
        )
    several = _(
        "{count} outlines are open, and were left out. The gaps: {things}. "
        "Close them in the drawing, or allow them with --join."
    )
    thing = _("{length} at {place}").format(length=fields["gap"], place=fields["place"])
    places = complex(end), complex(other)
    findings.tell(Notice(message.format(name=name, **fields), places, False, Cost.LETTER, several, thing, gap))


def _segments(paths: Sequence[Points]) -> tuple[Points, Points, np.ndarray]:
    starts, owner = pack([path[:-1] for path in paths])
    return starts, np.concatenate([path[1:] for path in paths]), owner
