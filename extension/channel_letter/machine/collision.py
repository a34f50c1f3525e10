"""Following a part as it leaves the head, to see whether it hits the machine or itself.

A fold that the machine makes is followed as a very tight arc, out to its springback and back. A part can only meet
itself where new strip appears: any such meeting shows as the part reaching the strip that is still coming in. It is
first taken to be rigid. Where it then touches, it may still slide past and spring back. What goes on to rest on itself
has first been held further off by the machine.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from ..geometry.curves.corners import after
from ..geometry.edges import Floats, Points, advance
from ..geometry.loops import Flags, Integers
from ..shop.stock import Stock
from .machine import Machine
from .plan import Arc, Notch
from .springing import STRIP_MARGIN_MM, flanks, press

_STEP_MM = 20.0
_STEP_TURN = math.radians(4)
_COMING_IN_MM = 2000.0  # how far back the strip runs to its coil
_FOLD_MM = 0.3  # on either side of a notch
_ROWS = 96
_ALONG_CHORD = np.arange(4) / 4


class Leeway(NamedTuple):
    """How much contact is still no collision."""

    margin_mm: float  # added to the machine, on both sides
    strain: float  # the share of the elastic limit that contact may take
    stub: float  # radians: a leading end that meets anything more steeply digs in
    swing: float  # radians: a part that is pushed further round is no longer glancing off

    def warier(self) -> "Leeway":
        return Leeway(3 * self.margin_mm, 0.6 * self.strain, 0.8 * self.stub, 0.6 * self.swing)


# Half, because strip that has just been rolled yields at half its usual moment when it is bent back.
ALLOWED = Leeway(0.0, 0.5, math.radians(55), math.radians(30))
PLANNED = Leeway(3.0, 0.45, math.radians(50), math.radians(24))  # the head never rolls quite what is planned


class Contact(NamedTuple):
    out_mm: float  # how much strip is past the head
    at_mm: float  # where it is touched, from the leading end
    point: complex  # in the frame of the machine's outline
    against: Literal["machine", "itself"]
    strain: float  # the most anywhere in the part, as a share of the elastic limit there


class Hit(NamedTuple):
    """The part at the moment of a collision, from what strikes to the head."""

    at_mm: Floats
    points: Points  # in the frame of the machine's outline


class Passage(NamedTuple):
    free_mm: float  # how much is known to come out unharmed; inf for all of it
    contacts: tuple[Contact, ...]  # on the way there
    hit: Hit | None = None


class Rolled(NamedTuple):
    """A rolled length of strip, at the places where it is looked at. Between two of them it is one arc."""

    at_mm: Floats
    headings: Floats  # radians

    @classmethod
    def of(cls, arcs: Sequence[Arc], length_mm: float) -> "Rolled":
        bounds, curvatures = [0.0], []
        for arc in arcs:
            bounds += [arc.from_mm, arc.to_mm]
            curvatures += [0.0, 1 / arc.radius_mm]
        ends = np.maximum.accumulate([*bounds, length_mm])
        headings = np.append(0.0, (np.diff(ends) * [*curvatures, 0.0]).cumsum())
        return cls(ends, headings).in_steps()

    def folded(self, notches: Sequence[Notch], springback_deg: float) -> "Rolled":
        """With what the machine folds of those notches."""
        rows = []
        for notch in notches:
            if notch.machine_deg:
                over = math.copysign(springback_deg, notch.machine_deg)
                rows += [(notch.at_mm - _FOLD_MM, 0.0), (notch.at_mm, notch.machine_deg + over)]
                rows.append((notch.at_mm + _FOLD_MM / 2, -over))
        if not rows:
            return self
        ends, turns_deg = np.array(rows).T
        at = np.sort(np.concatenate((self.at_mm, ends)))
        return Rolled(at, np.interp(at, *self) + np.interp(at, ends, np.radians(turns_deg).cumsum())).in_steps()

    def in_steps(self) -> "Rolled":
        """With places added between its own. The part swings furthest at an arc's end, so every end is kept."""
        ends, headings = self
        counted = np.append(0.0, np.ceil(self.steps() - 0.01).cumsum())
        at = np.interp(np.arange(counted[-1] + 1), counted, ends)
        return Rolled(at, np.interp(at, ends, headings))

    def steps(self) -> Floats:
        """How far it is from each place to the next, in the usual steps."""
        return np.maximum(np.diff(self.at_mm) / _STEP_MM, np.abs(np.diff(self.headings)) / _STEP_TURN)

    def between(self, from_mm: float, length_mm: float) -> "Rolled":
        inside = slice(*self.at_mm.searchsorted((from_mm + 0.1, from_mm + length_mm - 0.1)))
        at = np.concatenate(([from_mm], self.at_mm[inside], [from_mm + length_mm]))
        return Rolled(at - from_mm, np.interp(at, self.at_mm, self.headings))


class _Poses(NamedTuple):
    at_mm: Floats
    places: Points
    unturn: Points  # with this place at the head, multiplying by it turns the part into the machine's frame
    has_turned_back: Flags  # until it has, all of the part is in front of the head
    step_mm: float  # the most from one place to the next


def _poses(part: Rolled, stride: float) -> _Poses:
    at, headings = part
    lengths = np.diff(at)
    # Positions count back from the leading end, against the feed: hence the mirror.
    places = np.append(0j, -advance(headings[:-1], np.diff(headings) / (lengths + 1e-12), lengths).cumsum().conj())
    furthest = np.maximum(np.maximum.accumulate(headings) - headings, headings - np.minimum.accumulate(headings))
    kept = np.ones(len(at), bool)
    if stride > 1:
        counted = part.steps().cumsum() // stride
        kept[2:-1] = counted[1:-1] > counted[:-2]
    step_mm = max(np.diff(at[kept]).max(initial=0.0), _STEP_MM)
    return _Poses(at[kept], places[kept], np.exp(1j * headings[kept]), furthest[kept] > math.pi / 2, step_mm)


class Obstacles:
    """The machine's outline and the strip that is coming in, as a part of one stock meets them.

    A `stride` above 1 looks only once in so many of the usual steps. That is for comparing plans, and proves nothing.
    """

    def __init__(self, machine: Machine, stock: Stock, leeway: Leeway = ALLOWED) -> None:
        self._leeway, folding = leeway, machine.head.folding(machine, stock)
        self._springback_deg = folding.springback_deg if folding else 0.0
        outline = tuple(point + 1j * math.copysign(leeway.margin_mm, point.imag) for point in machine.outline)
        self._body, self._flanks = np.array(outline, complex), flanks(outline)
        self._elastic_limit = 2 * stock.yield_strength_mpa / (1000 * stock.elastic_modulus_gpa * stock.thickness_mm)
        self._groove_limit = self._elastic_limit * (1 - stock.notch_depth_mm / stock.thickness_mm) ** 2

    def is_out_of_reach(self, turn: float) -> bool:
        """Whether a part whose heading varies by no more than so many radians must stay clear."""
        return turn < math.pi / 2 and not (self._body.real > 0).any()

    def follow_folded(self, rolled: Sequence[Arc], notches: Sequence[Notch], length_mm: float) -> Passage:
        """Feeds out one piece, and makes the machine's folds in it."""
        part = Rolled.of(rolled, length_mm).folded(notches, self._springback_deg)
        folds_mm = [notch.at_mm for notch in notches if notch.machine_deg]
        return self.follow(part, [notch.at_mm for notch in notches], folds_mm=folds_mm)

    def follow(
        self,
        part: Rolled,
        grooves_mm: Sequence[float],
        from_mm: float = 0.0,
        stride: float = 1,
        folds_mm: Sequence[float] = (),
    ) -> Passage:
        """Feeds out one piece, whose first `from_mm` are known to come out. While it is folded it may touch nothing."""
        if self.is_out_of_reach(float(np.ptp(part.headings))):
            return Passage(math.inf, ())
        poses, leeway, grooves = _poses(part, stride), self._leeway, np.array(grooves_mm)
        (at, places, unturn), most = poses[:3], leeway.strain * self._elastic_limit
        contacts: list[Contact] = []
        for now, then, points in self._struck(poses, math.inf, int(at.searchsorted(from_mm)), int(_ROWS / stride)):
            for row in dict.fromkeys(now.tolist()):
                out = float(at[row])
                shape = (places[row::-1] - places[row]) * unturn[row]
                tip_moved = shape[-1] - (places[0] - places[row - 1]) * unturn[row - 1]
                is_ahead = points[now == row].real.max() > self._flanks[0].x[-1] + poses.step_mm
                is_folding = any(abs(out - fold) < _FOLD_MM for fold in folds_mm)
                pressed = None if is_ahead or is_folding else press(shape, complex(tip_moved), self._flanks, most)
                strain = math.inf
                if pressed and pressed.stub <= leeway.stub and pressed.swing <= leeway.swing:
                    at_grooves = np.interp(grooves[grooves <= out], at[: row + 1], pressed.bending[::-1])
                    strain = max(
                        pressed.bending.max() / self._elastic_limit, at_grooves.max(initial=0.0) / self._groove_limit
                    )
                if pressed is None or strain > leeway.strain:
                    striking = then[now == row]
                    first = int(striking[(len(striking) - 1) // 2])
                    hit = Hit(at[first : row + 1], shape[row - first :: -1])
                    return Passage(float(at[row - 1]), tuple(contacts), hit)
                touched = max(out - pressed.from_head_mm, 0.0)
                against: Literal["machine", "itself"] = "itself" if pressed.on_strip else "machine"
                contacts.append(Contact(out, touched, pressed.point, against, float(strain)))
        return Passage(math.inf, tuple(contacts))

    def touches(self, part: Rolled, longest_mm: float, stride: float = 1) -> tuple[Floats, Floats]:
        """Feeds out a rigid strip, of which only the last `longest_mm` is there at any time.

        Returns each place that is at the head while something touches, and the nearest place that then does.
        """
        poses = _poses(part, stride)
        nearest = np.full(len(poses.at_mm), -1)
        for now, then, _points in self._struck(poses, longest_mm, 0, _ROWS):
            np.maximum.at(nearest, now, then + 1)
        return poses.at_mm[nearest >= 0], poses.at_mm[nearest[nearest >= 0]]

    def _struck(
        self, poses: _Poses, longest_mm: float, start: int, batch: int
    ) -> Iterator[tuple[Integers, Integers, Points]]:
        """In batches, in order: which place is at the head, which place then strikes something, and where that is."""
        (at, places, unturn, has_turned_back, step_mm), body, (left, right) = poses, self._body, self._flanks
        reach = max(np.abs(body).max(initial=0.0), _COMING_IN_MM)
        front, side = body.real.max(initial=0.0), max(np.abs(body.imag).max(initial=0.0), _STEP_MM)
        looked_at = np.flatnonzero(has_turned_back[start:] | (front > 0)) + start
        for done in range(0, len(looked_at), batch):
            rows = looked_at[done : done + batch]
            first, last = rows[0], rows[-1]
            oldest = at.searchsorted(at[first] - longest_mm)
            near = oldest + np.flatnonzero(np.abs(places[oldest:last] - places[first]) <= reach + at[last] - at[first])
            seen = (places[near] - places[rows, None]) * unturn[rows, None]
            is_near = (seen.real < front + step_mm) & (np.abs(seen.imag) <= side + step_mm) & (near < rows[:, None])
            row, column = np.nonzero(is_near)
            points, now, then = seen[row, column], rows[row], near[column]
            following = (places[then + 1] - places[now]) * unturn[now]
            behind = (np.minimum(points.real, following.real) < front - 1e-6) & (points.real > -reach)
            if not behind.any():
                continue
            points, following, now, then = points[behind], following[behind], now[behind], then[behind]
            is_apart = at[now] - at[then] > 2 * STRIP_MARGIN_MM  # and not just round a sharp fold
            on_strip = (np.abs(points.imag) < STRIP_MARGIN_MM) & is_apart | (points.imag * following.imag < -1e-9)
            struck = on_strip & (points.real < 0)
            # A corner of the machine can poke between two places, so the chord is tried as well.
            chords = points + _ALONG_CHORD[:, None] * (following - points)
            x, y = chords.real, chords.imag
            within = (y <= np.interp(x, left.x, left.y)) & (-y <= np.interp(x, right.x, right.y)) | (x > left.x[-1])
            within &= ~struck
            if within.any():
                within[within] = _inside(chords[within], body)
                struck |= within.any(axis=0)
            yield now[struck], then[struck], points[struck]


def _inside(points: Points, polygon: Points) -> Flags:
    starts = polygon[:, None]
    steps = after(polygon)[:, None] - starts
    x, y = points.real - starts.real, points.imag - starts.imag
    share = y / (steps.imag + 1e-30)
    return np.asarray((((y < 0) != (y < steps.imag)) & (x < share * steps.real)).sum(axis=0) % 2 == 1)
