"""Choosing the folds that the machine makes, and the seam with them.

A closed letter cannot be folded whole: it would close round the machine. So some folds are left open for the hand, as
few as will do, and those are then begun as far as the part still comes out.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..geometry.edges import Floats
from ..machine.collision import Obstacles, Rolled
from ..machine.machine import Folding
from ..machine.plan import Arc, Notch
from ..machine.rolling.cells import turned
from .seam import Joint
from .swinging import Beam, Choice, Start, Swinging

_LEAST_DEG = 3.0  # a fold that is less would hardly stay
_LEAST_BEGUN_DEG = 12.0
_SPRUNG_DEG = 5.0  # a wall takes up so much at a fold when it is laid on its back
_GATE_MM = 3.0
_SHARES = np.array([0.0, 0.2, 0.4, 0.55, 0.7, 0.85])  # of a fold that is begun
# In folds for the hand: a seam that shows one rank more, or is awkward; and each degree that is left.
_PER_RANK, _AWKWARD, _PER_DEG = 0.2, 0.9, 0.0005
_FEWEST, _FURTHEST = Beam(level=1.0, levels=3, width=2), Beam(level=0.12, levels=30, width=2)
_SEAMS_TRIED = 20
_USUAL_NOTCHES = 16  # with more, fewer seams are tried


class Unfolded(NamedTuple):
    """A length of strip as the head rolls it."""

    meant: Sequence[Arc]
    rolled: Sequence[Arc]
    notches: Sequence[Notch]
    length_mm: float  # without the overlap
    overlap_mm: float

    @property
    def part(self) -> Rolled:
        return Rolled.of(self.rolled, self.length_mm + self.overlap_mm)

    @property
    def at_mm(self) -> Floats:
        return np.array([notch.at_mm for notch in self.notches])

    def with_folds(self, degrees: Floats) -> list[Notch]:
        return [Notch(one.at_mm, one.fold_deg, deg) for one, deg in zip(self.notches, degrees.tolist(), strict=True)]

    def wanted_deg(self) -> Floats:
        """The head leaves the start of a curved side straight, and the fold before it takes up the difference.

        A fold is never made further than it is drawn, for it cracks if it is opened again.
        """
        at, drawn = self.at_mm, np.array([notch.fold_deg for notch in self.notches])
        bounds = np.append(at, self.length_mm + self.overlap_mm) - _GATE_MM
        less = -np.sign(drawn) * np.degrees(np.diff(turned(self.meant, bounds) - turned(self.rolled, bounds)))
        sizes = np.abs(drawn) - np.where(less > _SPRUNG_DEG, less.round(), 0.0)
        return np.asarray(np.sign(drawn) * sizes * ((sizes >= _LEAST_DEG) & (at < self.length_mm + 1e-6)))


class Folder:
    def __init__(self, folding: Folding, outline: tuple[complex, ...], margin_mm: float) -> None:
        self._folding, self._swinging = folding, Swinging(folding, outline, margin_mm)

    def best_seam(self, twice: Unfolded, joints: Sequence[Joint], lap_mm: float) -> tuple[float, dict[float, float]]:
        """From two laps: where to start, and the folds to make then, by their places from there."""
        count = max(round(_SEAMS_TRIED * min(2 * _USUAL_NOTCHES / max(len(twice.notches), 1), 1)), 2)
        tried = {int(count * joint.at_mm / lap_mm): joint for joint in reversed(joints)}.values()
        starts = [
            Start(joint.at_mm, _PER_RANK * joint.visibility + _AWKWARD * joint.awkward + 1e-6 * rank)
            for rank, joint in enumerate(sorted(tried))
        ]
        start, degrees = self._fewest_left(twice, starts, lap_mm)
        seam_mm = starts[start].at_mm
        return seam_mm, dict(zip((twice.at_mm - seam_mm).tolist(), degrees.tolist(), strict=True))

    def fold(
        self, piece: Unfolded, obstacles: Obstacles, made: dict[float, float] | None = None
    ) -> tuple[Notch, ...] | None:
        """The piece's notches, with what the machine folds. None if it does not come out, with those or with fewer.

        `made` is from `best_seam`.
        """
        degrees = np.zeros(len(piece.notches))
        if piece.notches:
            if made is None:
                degrees = self._fewest_left(piece, [Start(0.0, 0.0)], piece.length_mm)[1]
            else:
                places, folds = np.array(list(made.items())).T
                degrees = folds[places.searchsorted(piece.at_mm - 1e-3)]
            degrees = self._begun(piece, degrees)
        while True:
            degrees = self._within_reach(piece, degrees)
            notches = piece.with_folds(degrees)
            hit = obstacles.follow_folded(piece.rolled, notches, piece.length_mm + piece.overlap_mm).hit
            if not hit:
                return tuple(notches)
            between = np.flatnonzero((degrees != 0) & (piece.at_mm > hit.at_mm[0]) & (piece.at_mm < hit.at_mm[-1] + 1))
            if not len(between):
                return None
            # The last of those that curl the part the way that it has gone.
            is_toward = degrees[between] * np.unwrap(np.angle(hit.points[-2::-1]))[-1] > 0
            degrees[between[is_toward][-1] if is_toward.any() else between[-1]] = 0.0

    def _within_reach(self, piece: Unfolded, degrees: Floats) -> Floats:
        """Leaving one fold out changes the leg of the next."""
        while degrees.any():
            most = self._folding.most_deg(piece.rolled, piece.with_folds(degrees), degrees)
            if (most == degrees).all():
                break
            degrees = most
        return degrees

    def _fewest_left(self, strip: Unfolded, starts: Sequence[Start], length_mm: float) -> tuple[int, Floats]:
        if not strip.notches:
            return 0, np.zeros(0)
        wanted = strip.wanted_deg()
        after_flat = self._folding.most_deg(strip.rolled, strip.notches, wanted)
        after_fold = self._folding.most_deg(strip.rolled, strip.with_folds(wanted), wanted)

        def choose(index: int, out_mm: Floats, before_deg: Floats) -> Choice:
            most = np.where(before_deg != 0, after_fold[index], after_flat[index])
            most *= (out_mm > self._folding.sweep_mm) & (out_mm < length_mm + 0.01)
            degrees = most[:, None] * [1, 0]
            left = np.abs(wanted[index] - degrees)
            costs = ((left > 0) + _PER_DEG * left) * (out_mm < length_mm + 0.01)[:, None]
            costs[most == 0, 0] = math.inf
            return Choice(degrees, costs)

        best = self._swinging.search(strip.part, strip.at_mm, starts, length_mm + strip.overlap_mm, choose, _FEWEST)
        return best.start, best.degrees

    def _begun(self, piece: Unfolded, made: Floats) -> Floats:
        """With the folds that are left for the hand begun."""
        wanted = piece.wanted_deg()
        made = np.where(np.abs(made) < np.abs(wanted), made, wanted) * (made * wanted > 0)
        most = self._folding.most_deg(piece.rolled, piece.with_folds(made), wanted)
        if not (most != made).any():
            return made

        def choose(index: int, out_mm: Floats, _before_deg: Floats) -> Choice:
            degrees = np.append((most[index] * _SHARES).round(), most[index])
            degrees = degrees[(degrees == 0) | (np.abs(degrees) >= min(_LEAST_BEGUN_DEG, abs(most[index])))]
            degrees = np.unique(made[index : index + 1] if made[index] else degrees)
            rows = np.ones((len(out_mm), 1))
            left = np.abs(most[index] - degrees)
            return Choice(rows * degrees, rows * (left / 180 + 0.5 * (left > 0)))

        start, length_mm = [Start(0.0, 0.0)], piece.length_mm + piece.overlap_mm
        best = self._swinging.search(piece.part, piece.at_mm, start, length_mm, choose, _FURTHEST)
        return best.degrees + 0.0 if best.cost < math.inf else made
