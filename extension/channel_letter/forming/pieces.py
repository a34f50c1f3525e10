"""Cutting a lap into pieces that come out of the machine unharmed."""

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ..base.errors import Refusal
from ..base.language import _
from ..machine.collision import PLANNED, Obstacles, Passage, Rolled
from ..machine.machine import Machine
from ..machine.plan import Arc, Notch
from ..shop.stock import Stock
from .by_hand import STRETCH_MM, BlockedError, HandWork
from .choices import Choices
from .folding import Folder, Unfolded
from .lap import Lap
from .seam import Joint

MOST_CAUTION = 5
_SHORTEST_PIECE_MM = 30.0
_EASED_MM = 20.0  # a stretch for the hand changes what the head rolls from this far before it
_SEAMS_TRIED = 30  # round the lap
_STRIDE = 3  # while seams are compared
_WORK_PER_TOUCH_MM = 7.0  # hoped for; about what the best seam of a joined script takes
_LONG_LAP_MM = 3000.0  # shorter ones hope for less, and so try more seams: each is quick, and may glance free
_PATIENCE = 300  # steps of the race, over which that figure doubles
_WORK_PER_RANK_MM = 6.0  # so much more work by hand is accepted for a seam that shows one rank less


class LapPiece(NamedTuple):
    """One piece, by its place on the lap."""

    from_mm: float
    length_mm: float  # without the overlap
    arcs: list[Arc]
    folded: tuple[Notch, ...] = ()  # the notches that the machine folds


class PiecePlanner:
    """Each degree of `caution` answers one more collision on the virtual bender.

    The first keeps further from the machine, and the next ones halve the pieces too. The last rolls nothing at all.
    """

    def __init__(
        self, lap: Lap, joints: Sequence[Joint], machine: Machine, stock: Stock, choices: Choices, caution: int
    ) -> None:
        self.lap, self.joints, self.machine, self.stock, self.choices = lap, joints, machine, stock, choices
        self.leeway, self.caution = PLANNED.warier() if caution else PLANNED, caution
        folding = machine.head.folding(machine, stock)
        self.folds = [Notch(span.centre_mm, math.degrees(span.turn)) for span in lap.spans if span.is_fold]
        self.folder = Folder(folding, machine.outline, self.leeway.margin_mm) if folding and self.folds else None
        self.folds_mm = np.array([fold.at_mm + laps * lap.length_mm for laps in range(3) for fold in self.folds])

    @cached_property
    def obstacles(self) -> Obstacles:
        return Obstacles(self.machine, self.stock, self.leeway)

    def cut_up(self, seam_mm: float | None) -> list[LapPiece]:
        """The pieces, from the seam on. That is at `seam_mm`, or else at the best joint that does not collide."""
        choices, lap_mm = self.choices, self.lap.length_mm
        longest = math.inf if choices.max_piece_mm is None else choices.max_piece_mm - choices.overlap_mm
        if 1 < self.caution < MOST_CAUTION:
            longest = min(longest, max(lap_mm / (0.8 * 2 ** (self.caution - 1)), _SHORTEST_PIECE_MM))
        start = self.joints[0].at_mm if seam_mm is None else seam_mm
        try:
            if lap_mm <= longest:
                if seam_mm is None and (most_folded := self._most_folded()):
                    return [most_folded]
                whole = self._piece(start, lap_mm)
                if not self._passage(whole).hit:
                    return [self._folded(whole)]
                if seam_mm is None:
                    whole = self._easiest()
                    if not choices.split or not any(arc.by_hand for arc in whole.arcs):
                        return [self._folded(whole)]
            bounds = [start]
            while (following := self._next_joint(bounds[-1], start + lap_mm, longest)) is not None:
                bounds.append(following)
            pieces = [self._piece(low, high - low) for low, high in pairwise([*bounds, start + lap_mm])]
            if not self.machine.has("bend"):
                return pieces
            return [self._folded(self._opened(piece, HandWork())) for piece in pieces]
        except BlockedError:
            message = _(
                "The outline in the profile of the machine {machine} is in the way of a straight strip. "
                "Correct it: the head is at 0, 0, and the strip leaves along +x."
            )
            raise Refusal(message.format(machine=self.machine.name)) from None

    def _piece(self, from_mm: float, length_mm: float) -> LapPiece:
        arcs = self.lap.between(from_mm, length_mm + self.choices.overlap_mm)[1]
        if self.caution == MOST_CAUTION or not self.machine.has("bend"):
            arcs = [replace(arc, by_hand=True) for arc in arcs]
        return LapPiece(from_mm, length_mm, arcs)

    def _notches(self, piece: LapPiece) -> list[Notch]:
        """Those that are cut."""
        at = self.folds_mm - piece.from_mm
        inside = np.flatnonzero((at > 1e-6) & (at < piece.length_mm + self.choices.overlap_mm - 1e-6)).tolist()
        return [Notch(float(at[index]), self.folds[index % len(self.folds)].fold_deg) for index in inside]

    def _grooves_mm(self, piece: LapPiece) -> list[float]:
        return [notch.at_mm for notch in self._notches(piece)]

    def _as_rolled(self, piece: LapPiece) -> tuple[Arc, ...]:
        length, machine = piece.length_mm + self.choices.overlap_mm, self.machine
        return machine.head.as_rolled(piece.arcs, self._notches(piece), length, machine, self.stock)

    def _rolled(self, piece: LapPiece) -> Rolled:
        """The piece as it leaves the head, with no fold made."""
        return Rolled.of(self._as_rolled(piece), piece.length_mm + self.choices.overlap_mm)

    def _unfolded(self, piece: LapPiece) -> Unfolded:
        meant = [arc for arc in piece.arcs if not arc.by_hand]
        return Unfolded(meant, self._as_rolled(piece), self._notches(piece), piece.length_mm, self.choices.overlap_mm)

    def _most_folded(self) -> LapPiece | None:
        """The whole lap, from the joint that leaves the fewest folds for the hand, if it comes out with no stretch."""
        if not self.folder:
            return None
        lap_mm = self.lap.length_mm
        seam_mm, made = self.folder.best_seam(self._unfolded(self._piece(0.0, 2 * lap_mm)), self.joints, lap_mm)
        piece = self._piece(seam_mm, lap_mm)
        folded = self.folder.fold(self._unfolded(piece), self.obstacles, made)
        return None if folded is None else piece._replace(folded=folded)

    def _folded(self, piece: LapPiece) -> LapPiece:
        """A piece that comes out as it is, with as many of its folds as it can have."""
        folded = self.folder.fold(self._unfolded(piece), self.obstacles) if self.folder else None
        return piece._replace(folded=folded or ())

    def _passage(self, piece: LapPiece) -> Passage:
        if not self.machine.has("bend"):
            return Passage(math.inf, ())
        headings = [*accumulate(((arc.to_mm - arc.from_mm) / arc.radius_mm for arc in piece.arcs), initial=0.0)]
        if self.obstacles.is_out_of_reach(1.2 * (max(headings) - min(headings))):  # however the head may roll it
            return Passage(math.inf, ())
        return self.obstacles.follow(self._rolled(piece), self._grooves_mm(piece))

    def _opened(self, piece: LapPiece, work: HandWork) -> LapPiece:
        """The piece with that work left for the hand, and as much more as it needs to come out."""
        grooves, known_mm = self._grooves_mm(piece), 0.0
        while True:
            opened = piece._replace(arcs=work.marked_on(piece.arcs))
            rolled = self._rolled(opened)
            if not (hit := self.obstacles.follow(rolled, grooves, known_mm).hit):
                return opened
            known_mm = work.relieve(rolled, hit) - _EASED_MM

    def _easiest(self) -> LapPiece:
        """The whole lap, from the best joint at which it touches nothing, or else from one that needs least work.

        Seams race, and the next collision to be relieved is always that of the seam which promises least work. What is
        still ahead of a seam is judged by how often a rigid part would touch there.
        """
        lap_mm, length = self.lap.length_mm, self.lap.length_mm + self.choices.overlap_mm
        twice = self._rolled(self._piece(0.0, 2 * lap_mm))
        outs, touching = self.obstacles.touches(twice, length, _STRIDE)
        touches = {at: outs[(touching > at) & (outs < at + length)] - at for *_rank, at in self.joints}

        hope_mm = _WORK_PER_TOUCH_MM * min(lap_mm / _LONG_LAP_MM, 1.0)

        def promise(joint: Joint, work_mm: float, touches_ahead: float) -> tuple[bool, int, Joint]:
            blemish_mm = _WORK_PER_RANK_MM * joint.visibility + STRETCH_MM * joint.awkward
            touches_any = bool(work_mm or len(touches[joint.at_mm]))
            return touches_any, round(blemish_mm + work_mm + hope_mm * touches_ahead), joint

        def attempt(joint: Joint) -> Iterator[tuple[float, int, LapPiece | None]]:
            """After each step: the work so far, the touches ahead, and at last the piece."""
            work, own = HandWork(), touches[joint.at_mm]
            if len(own):
                rolled, known_mm = twice.between(joint.at_mm, length), own[0]
                grooves = self._grooves_mm(LapPiece(joint.at_mm, lap_mm, []))
                while hit := self.obstacles.follow(work.applied_to(rolled), grooves, known_mm, _STRIDE).hit:
                    known_mm = work.relieve(rolled, hit)
                    yield work.work_mm, int((own > hit.at_mm[-1]).sum()), None
            piece = self._opened(self._piece(joint.at_mm, lap_mm), work)
            yield work.work_mm, 0, piece

        # From each part of the lap, one joint runs. There, few touches count for more than good looks.
        ranked = sorted(
            self.joints, key=lambda joint: promise(joint, 0.0, 20 / hope_mm * len(touches[joint.at_mm])), reverse=True
        )
        runners = {int(_SEAMS_TRIED * joint.at_mm / lap_mm): joint for joint in ranked}.values()
        race = sorted(promise(joint, 0.0, len(touches[joint.at_mm])) for joint in runners)
        attempts = {joint: attempt(joint) for joint in runners}
        finished: dict[Joint, LapPiece | None] = {}
        steps = 0
        while not (piece := finished.get(joint := race[0][-1])):
            work_mm, ahead, finished[joint] = next(attempts[joint])
            steps += 1
            heapq.heapreplace(race, promise(joint, work_mm, ahead * (1 + steps / _PATIENCE)))
        return piece

    def _next_joint(self, from_mm: float, end_mm: float, longest_mm: float) -> float | None:
        """Where the piece that starts at `from_mm` ends, if short of `end_mm`."""
        left = end_mm - from_mm
        if self.choices.split:
            free = self._passage(self._piece(from_mm, min(left, longest_mm))).free_mm - self.choices.overlap_mm
            longest_mm = min(longest_mm, max(0.95 * free, _SHORTEST_PIECE_MM))
        if left <= longest_mm + 1e-6:
            return None
        count = math.ceil(left / longest_mm)
        even = left / count
        least = max(left - (count - 1) * longest_mm, even / 2)
        options = [
            (joint.awkward, joint.visibility, abs(length - even), length)
            for joint in self.joints
            if least <= (length := (joint.at_mm - from_mm) % self.lap.length_mm) <= min(longest_mm, left - even / 2)
        ]
        if options:
            return from_mm + min(options)[-1]
        span = self.lap.span_at(from_mm + even)
        into = (from_mm + even) % self.lap.length_mm - span.from_mm
        return from_mm + even - (into + 1e-3 if span.is_fold else 0.0)
