"""Cutting a lap into pieces that come out of the machine unharmed."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.errors import Refusal
from ..base.language import _
from ..machine.machine import Machine
from ..shop.stock import Stock
from .choices import Choices
from .collision import PLANNED, Passage, follow, sweep, with_margin
from .hand import STRETCH_MM, BlockedError, likely_work_mm, opened, work_mm
from .lap import Lap
from .seam import Joint
from .strip import Arc

_SHORTEST_PIECE_MM = 30.0
_LOST_AT_GROOVE, _LOST_AT_END = 0.45, 0.7  # spans
_SAME_TURN = math.radians(20)
_SEAMS_WEIGHED = 20  # round the lap
_MOST_TRIES = 10
_WORK_PER_TRY_MM = 15.0  # one more seam is tried for each so much work that the best leaves
_LOOKS_MM = 6.0  # the work that a seam one rank handsomer is worth


class Cutting(NamedTuple):
    """One piece, by its place on the lap."""

    from_mm: float
    length_mm: float  # without the overlap
    arcs: list[Arc]


def cut_up(
    lap: Lap,
    joints: Sequence[Joint],
    seam_mm: float | None,
    machine: Machine,
    stock: Stock,
    choices: Choices,
    caution: int,
) -> list[Cutting]:
    """The pieces, from the seam on. That is at `seam_mm`, or else at the best joint that does not collide."""
    cutter = _Cutter(lap, joints, machine, stock, choices, caution)
    longest = math.inf if choices.max_piece_mm is None else choices.max_piece_mm - choices.overlap_mm
    start = joints[0].at_mm if seam_mm is None else seam_mm
    if lap.length_mm <= longest:
        whole = cutter.rolled(start, lap.length_mm)
        if not cutter.passage(whole).hit:
            return [whole]
        if seam_mm is None:
            freest = cutter.freest()
            if not choices.split or not work_mm(freest.arcs):
                return [freest]
    bounds = [start]
    while (following := cutter.next_joint(bounds[-1], start + lap.length_mm, longest)) is not None:
        bounds.append(following)
    return [cutter.opened(cutter.rolled(low, high - low)) for low, high in pairwise([*bounds, start + lap.length_mm])]


class _Cutter:
    def __init__(
        self, lap: Lap, joints: Sequence[Joint], machine: Machine, stock: Stock, choices: Choices, caution: int
    ) -> None:
        self.lap, self.joints, self.machine, self.stock, self.choices = lap, joints, machine, stock, choices
        self.leeway = PLANNED.warier(caution)
        folds = np.array([span.centre_mm for span in lap.spans if span.is_fold])
        self.folds_mm = np.concatenate([folds + laps * lap.length_mm for laps in range(3)])

    def rolled(self, from_mm: float, length_mm: float) -> Cutting:
        return Cutting(from_mm, length_mm, self.lap.between(from_mm, length_mm + self.choices.overlap_mm)[1])

    def passage(self, cutting: Cutting, known_mm: float = 0.0) -> Passage:
        length = cutting.length_mm + self.choices.overlap_mm
        grooves = [at for at in (self.folds_mm - cutting.from_mm).tolist() if 1e-6 < at < length]
        arcs = _as_rolled(cutting.arcs, grooves, self.machine.head.span_mm)
        return follow(arcs, grooves, length, self.machine, self.stock, self.leeway, known_mm)

    def opened(self, cutting: Cutting, most_work_mm: float = math.inf) -> Cutting:
        def passage(arcs: Sequence[Arc], known_mm: float) -> Passage:
            return self.passage(cutting._replace(arcs=list(arcs)), known_mm)

        try:
            return cutting._replace(arcs=opened(cutting.arcs, passage, most_work_mm))
        except BlockedError:
            message = _(
                "The outline in the profile of the machine {machine} is in the way of a straight strip. "
                "Correct it: the pins are at 0, 0, and the strip leaves along +x."
            )
            raise Refusal(message.format(machine=self.machine.name)) from None

    def freest(self) -> Cutting:
        """The whole lap from the best joint at which it touches nothing, or else from the one that needs least work."""
        clearest = self._clearest()
        best = self.rolled(clearest.at_mm, self.lap.length_mm)
        if not self.passage(best).hit:
            return best
        by_part = {int(_SEAMS_WEIGHED * joint.at_mm / self.lap.length_mm): joint for joint in reversed(self.joints)}
        seams = [
            (joint, self.rolled(joint.at_mm, self.lap.length_mm)) for joint in by_part.values() if joint != clearest
        ]
        seams.sort(key=lambda seam: (round(likely_work_mm(seam[1].arcs) + _blemish_mm(seam[0])), seam[0]))
        seams.insert(1, (clearest, best))
        least = math.inf
        for tries, (joint, cutting) in enumerate(seams[:_MOST_TRIES]):
            if tries and STRETCH_MM + tries * _WORK_PER_TRY_MM > work_mm(best.arcs):
                break
            cutting = self.opened(cutting, least - _blemish_mm(joint))
            if (work := work_mm(cutting.arcs) + _blemish_mm(joint)) < least - 1:
                best, least = cutting, work
        return best

    def _clearest(self) -> Joint:
        """The best joint at which a rigid part touches nothing, or else one with little to roll once it does."""
        whole = self.lap.length_mm + self.choices.overlap_mm
        twice = self.lap.length_mm + whole
        body = with_margin(self.machine.outline, self.leeway.margin_mm)
        swept = sweep(self.lap.between(0.0, twice)[1], twice, body, whole)
        starts = np.array([joint.at_mm for joint in self.joints])
        earlier = swept.at_mm[swept.at_mm.searchsorted(starts, side="right") - 1]
        blocked = np.maximum.accumulate(swept.hit_mm).searchsorted(earlier)
        hits = np.append(swept.at_mm, np.inf)[blocked] <= starts + whole + np.diff(swept.at_mm).max()
        left = np.interp(starts + whole, swept.at_mm, swept.turned) - swept.turned[blocked - 1]
        work = np.where(hits, 1 + np.maximum(left - left[hits].min(initial=np.inf), 0) // _SAME_TURN, 0)
        work = np.where(hits, work + [joint.awkward for joint in self.joints], 0)
        return self.joints[int(work.argmin())]

    def next_joint(self, from_mm: float, end_mm: float, longest_mm: float) -> float | None:
        """Where the piece that starts at `from_mm` ends, if short of `end_mm`."""
        left = end_mm - from_mm
        if self.choices.split:
            reach = min(left, longest_mm)
            free = self.passage(self.rolled(from_mm, reach)).free_mm - self.choices.overlap_mm
            longest_mm = min(longest_mm, max(0.95 * free, _SHORTEST_PIECE_MM))
        if left <= longest_mm + 1e-6:
            return None
        count = math.ceil(left / longest_mm)
        even = left / count
        least = max(left - (count - 1) * longest_mm, even / 2)
        options = [
            (joint.awkward, joint.looks, abs(length - even), length)
            for joint in self.joints
            if least <= (length := (joint.at_mm - from_mm) % self.lap.length_mm) <= min(longest_mm, left - even / 2)
        ]
        if options:
            return from_mm + min(options)[-1]
        span = self.lap.span_at(from_mm + even)
        into = (from_mm + even) % self.lap.length_mm - span.from_mm
        return from_mm + even - (into + 1e-3 if span.is_fold else 0.0)


def _as_rolled(arcs: Sequence[Arc], grooves_mm: Sequence[float], span_mm: float) -> list[Arc]:
    """Beside a groove and a leading end the pins roll less. The fold makes up for that, but only off the machine."""
    gaps = [(-1.0, _LOST_AT_END * span_mm)] + [(at - 1.0, at + _LOST_AT_GROOVE * span_mm) for at in grooves_mm]
    gaps.append((math.inf, math.inf))
    rolled, index = [], 0
    for arc in (arc for arc in arcs if not arc.by_hand):
        low = arc.from_mm
        while gaps[index][0] < arc.to_mm:
            if gaps[index][0] > low:
                rolled.append(Arc(low, gaps[index][0], arc.radius_mm))
            low = max(low, gaps[index][1])
            if low >= arc.to_mm:
                break
            index += 1
        if low < arc.to_mm:
            rolled.append(arc if low == arc.from_mm else Arc(low, arc.to_mm, arc.radius_mm))
    return rolled


def _blemish_mm(joint: Joint) -> float:
    return _LOOKS_MM * joint.looks + STRETCH_MM * joint.awkward
