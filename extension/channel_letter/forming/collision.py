"""Following a part as it leaves the head, to see whether it hits the machine or itself.

On the machine a part is rolled but not yet folded. It can only meet itself where new strip appears: any such meeting
shows as the part reaching the strip that is still coming in. It is first taken to be rigid. Where it then touches,
it may still slide past and spring back. What goes on to rest on itself has first been held further off by the machine.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from ..geometry.curves.corners import after
from ..geometry.edges import Floats, Points, advance
from ..geometry.loops import Flags, Integers
from ..machine.machine import Machine
from ..shop.stock import Stock
from .springing import STRIP_MARGIN_MM, flanks, press
from .strip import Arc

_STEP_MM = 20.0
_STEP_TURN = math.radians(4)
_COMING_IN_MM = 2000.0  # how far back the strip runs to its coil
_ROWS = 96
_ALONG_CHORD = np.arange(4) / 4


class Leeway(NamedTuple):
    margin_mm: float  # added to the machine, on both sides
    strain: float  # the share of the elastic limit that contact may take
    stub: float  # radians: a leading end that meets anything more steeply digs in
    swing: float  # radians: a part that is pushed further round is no longer glancing off

    def warier(self, times: int) -> "Leeway":
        return Leeway(
            self.margin_mm * 3**times, self.strain * 0.6**times, self.stub * 0.8**times, self.swing * 0.6**times
        )


# Half, because strip that has just been rolled yields at half its usual moment when it is bent back.
ALLOWED = Leeway(0.0, 0.5, math.radians(55), math.radians(30))
PLANNED = Leeway(3.0, 0.45, math.radians(50), math.radians(24))  # the pins never roll quite what is planned


class Contact(NamedTuple):
    out_mm: float  # how much strip is past the pins
    at_mm: float  # where it is touched, from the leading end
    point: complex  # in the frame of the machine's outline
    against: Literal["machine", "itself"]
    strain: float  # the most anywhere in the part, as a share of the elastic limit there


class Hit(NamedTuple):
    """The part at the moment of a collision, from what strikes to the pins."""

    at_mm: Floats
    points: Points  # in the frame of the machine's outline


class Passage(NamedTuple):
    free_mm: float  # how much is known to come out unharmed; inf for all of it
    contacts: tuple[Contact, ...]  # on the way there
    hit: Hit | None = None


class Sweep(NamedTuple):
    at_mm: Floats  # each place on the strip that was looked at
    turned: Floats  # radians rolled up to there, both ways counted
    hit_mm: Floats  # with that place at the pins, the nearest place behind it that hits something; -inf for none


class _Part(NamedTuple):
    at_mm: Floats
    places: Points
    unturn: Points  # with this place at the pins, multiplying by it turns the part into the machine's frame
    turned: Floats
    has_turned_back: Flags  # until it has, all of the part is in front of the pins


def follow(
    arcs: Sequence[Arc],
    grooves_mm: Sequence[float],
    length_mm: float,
    machine: Machine,
    stock: Stock,
    leeway: Leeway = ALLOWED,
    from_mm: float = 0.0,
) -> Passage:
    """Rolls one piece, whose first `from_mm` are known to come out."""
    outline = with_margin(machine.outline, leeway.margin_mm)
    body = np.array(outline, complex)
    part = _rolled(arcs, length_mm, body)
    if part is None:
        return Passage(math.inf, ())
    elastic_limit = 2 * stock.yield_strength_mpa / (1000 * stock.elastic_modulus_gpa * stock.thickness_mm)
    groove_limit = elastic_limit * (1 - stock.notch_depth_mm / stock.thickness_mm) ** 2
    grooves = np.array([at for at in grooves_mm if at > 0])
    contacts: list[Contact] = []
    for now, then, points in _struck(part, body, math.inf, int(part.at_mm.searchsorted(from_mm))):
        for row in np.unique(now).tolist():
            out = float(part.at_mm[row])
            shape = (part.places[row::-1] - part.places[row]) * part.unturn[row]
            tip_moved = shape[-1] - (part.places[0] - part.places[row - 1]) * part.unturn[row - 1]
            sides = flanks(outline)
            is_ahead = points[now == row].real.max() > sides[0].x[-1] + _STEP_MM
            pressed = None if is_ahead else press(shape, complex(tip_moved), sides)
            strain = math.inf
            if pressed and pressed.stub <= leeway.stub and pressed.swing <= leeway.swing:
                at_grooves = np.interp(grooves[grooves <= out], part.at_mm[: row + 1], pressed.bending[::-1])
                strain = max(pressed.bending.max() / elastic_limit, at_grooves.max(initial=0.0) / groove_limit)
            if pressed is None or strain > leeway.strain:
                first = int(np.median(then[now == row]))
                hit = Hit(part.at_mm[first : row + 1], shape[row - first :: -1])
                return Passage(float(part.at_mm[row - 1]), tuple(contacts), hit)
            at = max(out - pressed.from_pins_mm, 0.0)
            contacts.append(Contact(out, at, pressed.point, "itself" if pressed.on_strip else "machine", float(strain)))
    return Passage(math.inf, tuple(contacts))


def with_margin(outline: Sequence[complex], margin_mm: float) -> tuple[complex, ...]:
    """The outline, wider on both sides of the strip."""
    return tuple(point + 1j * math.copysign(margin_mm, point.imag) for point in outline)


def sweep(arcs: Sequence[Arc], length_mm: float, outline: Sequence[complex], longest_mm: float) -> Sweep:
    """Rolls a rigid strip. Only the last `longest_mm` of it is taken to be there at any time."""
    body = np.array(outline, complex)
    part = _rolled(arcs, length_mm, body)
    if part is None:
        return Sweep(np.array([0.0, length_mm]), np.zeros(2), np.full(2, -np.inf))
    hit = np.full(len(part.at_mm), -np.inf)
    for now, then, _points in _struck(part, body, longest_mm):
        np.maximum.at(hit, now, part.at_mm[then])
    return Sweep(part.at_mm, part.turned, hit)


def _rolled(arcs: Sequence[Arc], length_mm: float, body: Points) -> _Part | None:
    """None for a part that never turns back."""
    bounds, curvatures = [0.0], []
    for arc in arcs:
        bounds += [arc.from_mm, arc.to_mm]
        curvatures += [0.0, 1 / arc.radius_mm]
    ends, curvature = np.array([*bounds, length_mm]), np.array([*curvatures, 0.0])
    lengths = np.maximum(np.diff(ends), 0.0)
    turns = curvature * lengths
    headings = np.concatenate(([0.0], turns.cumsum()))
    if np.ptp(headings) < math.pi / 2 and not (body.real > 0).any():
        return None
    # The part swings furthest at an arc's end, so every end is looked at.
    steps = np.ceil(np.maximum(lengths / _STEP_MM, np.abs(turns) / _STEP_TURN) - 0.01)
    counted = np.concatenate(([0.0], steps.cumsum()))
    at = np.interp(np.arange(counted[-1] + 1), counted, ends)
    owner = ends[1:-1].searchsorted(at)
    joints = np.concatenate(([0j], advance(headings[:-1], curvature, lengths).cumsum()))
    into = at - ends[owner]
    # Positions count back from the leading end, against the feed: hence the mirror.
    places = -(joints[owner] + advance(headings[owner], curvature[owner], into)).conj()
    heading = headings[owner] + curvature[owner] * into
    furthest = np.maximum(np.maximum.accumulate(heading) - heading, heading - np.minimum.accumulate(heading))
    turned = np.interp(at, ends, np.concatenate(([0.0], np.abs(turns).cumsum())))
    return _Part(at, places, np.exp(1j * heading), turned, furthest > math.pi / 2)


def _struck(
    part: _Part, body: Points, longest_mm: float, start: int = 0
) -> Iterator[tuple[Integers, Integers, Points]]:
    """In batches, in order: which place is at the pins, which place then strikes something, and where that is."""
    at, places, unturn = part[:3]
    left, right = flanks(tuple(body.tolist()))
    reach = max(np.abs(body).max(initial=0.0), _COMING_IN_MM)
    front, side = body.real.max(initial=0.0), max(np.abs(body.imag).max(initial=0.0), _STEP_MM)
    looked_at = np.flatnonzero(part.has_turned_back[start:] | (front > 0)) + start
    for batch in range(0, len(looked_at), _ROWS):
        rows = looked_at[batch : batch + _ROWS]
        first, last = rows[0], rows[-1]
        oldest = at.searchsorted(at[first] - longest_mm)
        near = oldest + np.flatnonzero(np.abs(places[oldest:last] - places[first]) <= reach + at[last] - at[first])
        seen = (places[near] - places[rows, None]) * unturn[rows, None]
        is_near = (seen.real < front + _STEP_MM) & (np.abs(seen.imag) <= side + _STEP_MM) & (near < rows[:, None])
        row, column = np.nonzero(is_near)
        points, now, then = seen[row, column], rows[row], near[column]
        following = (places[then + 1] - places[now]) * unturn[now]
        behind = (np.minimum(points.real, following.real) < front - 1e-6) & (points.real > -reach)
        if not behind.any():
            continue
        points, following, now, then = points[behind], following[behind], now[behind], then[behind]
        on_strip = (np.abs(points.imag) < STRIP_MARGIN_MM) | (points.imag * following.imag < -1e-9)
        struck = on_strip & (points.real < 0)
        # A corner of the machine can poke between two places, so the chord is tried as well.
        chords = points + _ALONG_CHORD[:, None] * (following - points)
        x, y = chords.real, chords.imag
        within = (y <= np.interp(x, left.x, left.y)) & (-y <= np.interp(x, right.x, right.y)) | (x > left.x[-1])
        within &= ~struck
        within[within] = _inside(chords[within], body)
        struck |= within.any(axis=0)
        yield now[struck], then[struck], points[struck]


def _inside(points: Points, polygon: Points) -> Flags:
    starts = polygon[:, None]
    steps = after(polygon)[:, None] - starts
    x, y = points.real - starts.real, points.imag - starts.imag
    share = y / (steps.imag + 1e-30)
    return np.asarray((((y < 0) != (y < steps.imag)) & (x < share * steps.real)).sum(axis=0) % 2 == 1)
