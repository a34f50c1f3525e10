"""A program on its way through the machine, over however many runs that takes."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import _
from ..board.script import Script, checked_script
from ..board.streaming import Pauses
from ..machine.limits import check_stock
from ..machine.operations import Groove
from ..program.gcode.header import job_mark, profiles_for
from ..program.gcode.remake import remake
from .coil import Coil
from .controls import TRIM_MM, Controls
from .journal import Journal


class Work:
    def __init__(
        self, name: str, text: str, machine: str | None = None, stock: str | None = None, afresh: bool = False
    ) -> None:
        """Checks the program. `afresh` sets its journal aside."""
        self.name, self.text, self.job_mark = name, text, job_mark(text)
        self.machine, self.stock, self._notices = profiles_for(self.text, machine, stock)
        check_stock(self.machine, self.stock)
        self.script = checked_script(self.text, self.name, self.machine, self.stock)
        self.pieces = {piece.number: piece for piece in self.script.run.pieces}
        self.journal = Journal(self.name, (block.text for block in self.script.blocks), list(self.pieces), afresh)
        self._look_ahead = True
        self._seconds = _seconds_by_piece(self.script, self.machine.cutter_to_bender_mm)

    @property
    def notices(self) -> list[str]:
        """The warnings, worded afresh in the unit that the shop uses now."""
        return [notice.text for notice in (*self._notices, *check_stock(self.machine, self.stock))]

    @property
    def finished(self) -> bool:
        return bool(self.pieces) and not self.journal.left

    @property
    def seconds_left(self) -> float:
        if not self.journal.made:
            return self.script.run.seconds
        return sum(self._seconds[number] for number in (0, *self.journal.left)) if self.journal.left else 0.0

    def time_for(self, look_ahead: bool) -> None:
        """Works out the times for this board. One that stops at the end of every line takes longer."""
        if look_ahead != self._look_ahead:
            self.script = checked_script(self.text, self.name, self.machine, self.stock, look_ahead)
            self._look_ahead = look_ahead
            self._seconds = _seconds_by_piece(self.script, self.machine.cutter_to_bender_mm)

    def mark(self, numbers: Sequence[int], made: bool) -> None:
        self._check(numbers)
        self.journal.mark(numbers, made)

    def choose(self, numbers: Sequence[int]) -> None:
        """Leaves only these to be made. The journal follows once the run starts."""
        self._check(numbers)
        self.journal.made = frozenset(self.pieces) - frozenset(numbers)

    def make_only(self, numbers: Sequence[int]) -> None:
        self._check(numbers)
        self.journal.mark(self.pieces.keys() - set(numbers), made=True)
        self.journal.mark(numbers, made=False)

    def shortage_in_words(self, coil: Coil) -> str:
        """A warning if the coil is known to end before the job does, or else empty."""
        if coil.left_mm is None or not coil.is_of(self.stock):
            return ""
        # The last score must get to the head with the tail still in the sensors.
        needed_mm = self.machine.cutter_to_bender_mm + (coil.sensors_to_cutter_mm or 0)
        needed_mm += TRIM_MM if coil.strip.state == "spoilt" else -(coil.strip.reach_mm or 0)
        short_at = None
        for number in self.journal.left:
            needed_mm += self.pieces[number].length_mm
            short_at = short_at or (number if needed_mm > coil.left_mm else None)
        if short_at is None:
            return ""
        message = _("The coil will not last: {left} is left and {needed} is needed. It runs out in piece {number}.")
        return message.format(left=lengths.coil(coil.left_mm), needed=lengths.coil(needed_mm), number=short_at)

    def make(self, controls: Controls, pauses: Pauses = "all") -> None:
        """Makes the pieces that are left, on a zeroed strip."""
        if self.journal.unconfirmed is not None:
            raise Refusal(self.unconfirmed_in_words())
        if self.finished:
            raise Refusal(_("Every piece is made."))
        self.time_for(controls.firmware.looks_ahead)
        script = self.script
        if self.journal.made:
            text = remake(self.text, self.journal.left, self.machine, self.stock)
            script = checked_script(text, self.name, self.machine, self.stock, self._look_ahead)
        if controls.coil.name:
            controls.require_coil(self.stock)
        controls.return_to_zero()
        if self.pieces:
            self.journal.begin()
        controls.stream(script, self.journal if self.pieces else None, pauses)
        if self.pieces and pauses == "all":  # only then has someone said that the last piece is off
            controls.pull_back()
        self.journal.close()  # last, or a run that failed in the pull-back would be made all over again

    def carry_on_in_words(self) -> str:
        piece = self.pieces[self.journal.left[0]]
        message = _("{made} of {count} pieces are made. The job carries on with piece {number} ({name}).")
        return message.format(made=len(self.journal.made), count=len(self.pieces), number=piece.number, name=piece.name)

    def unconfirmed_in_words(self) -> str:
        piece = self.pieces[self.journal.unconfirmed or 0]
        message = _("Piece {number} ({name}) was nearly finished when the run ended. Did it come out whole?")
        return message.format(number=piece.number, name=piece.name)

    def _check(self, numbers: Sequence[int]) -> None:
        for number in numbers:
            if number not in self.pieces:
                raise Refusal(_("{file} has no piece {number}.").format(file=self.name, number=number))


def _seconds_by_piece(script: Script, to_head_mm: float) -> dict[int, float]:
    """Each piece's machine time. Key 0 is the feed from the cutter to the head, which every run needs."""
    pieces = script.run.pieces
    if not pieces:
        return {}
    starts_mm, pause_lines = [piece.from_mm for piece in pieces], [piece.pause_line for piece in pieces]
    seconds = dict.fromkeys([0, *(piece.number for piece in pieces)], 0.0)
    for before, block in pairwise(script.blocks):
        x, span_s = block.feed_mm, block.seconds - before.seconds
        if any(isinstance(done, Groove) for done in block.operations):  # an earlier piece is still at the head
            index = bisect_left(starts_mm, (x or 0) - 0.001) - 1
        else:
            index = bisect_left(pause_lines, block.line)
            if x is not None and (start := before.feed_mm or 0.0) < min(x, to_head_mm):
                lead_in_s = span_s * (min(x, to_head_mm) - start) / (x - start)
                seconds[0], span_s = seconds[0] + lead_in_s, span_s - lead_in_s
        seconds[pieces[min(max(index, 0), len(pieces) - 1)].number] += span_s
    return seconds
