"""A program on its way through the machine, over however many runs that takes."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import _
from ..base.text import printable
from ..board.script import Script, checked_script
from ..board.streaming import Pauses
from ..machine.limits import check_stock
from ..machine.operations import Groove
from ..program.gcode.header import job_mark, profiles_for, read_header
from ..program.gcode.remake import remake
from ..program.gcode.sign_notes import read_sign_notes
from ..program.gcode.text import read_program
from .coil import Coil
from .controls import TRIM_MM, Controls
from .journal import Journal, Record
from .whole_sign import identities, made_before, next_program

# A run ends when the coil's tail leaves the far sensor. Load stops at the near one, so only that one's place is learnt.
FAR_SENSOR_MM = 500.0


class Work:
    def __init__(
        self,
        name: str,
        text: str,
        machine: str | None = None,
        stock: str | None = None,
        strict: bool = True,
        folder: Path | None = None,
    ) -> None:
        """Checks the program. Unless `strict`, a journal that cannot be read is set aside.

        `folder` is where the sign's other programs are looked for.
        """
        self.name, self.text, self.job_mark = name, text, job_mark(text)
        self.machine, self.stock, self._notices = profiles_for(self.text, machine, stock)
        check_stock(self.machine, self.stock)
        self.script = checked_script(self.text, self.name, self.machine, self.stock)
        self.pieces = {piece.number: piece for piece in self.script.run.pieces}
        self.sign = read_sign_notes(text)
        self.colour = _colour_in(text)
        commands = [block.text for block in self.script.blocks]
        if self.sign.programs:  # two coils may make the very same letter
            commands.append(f"{self.stock.name} {self.colour}")
        self.journal = Journal(self.name, commands, identities(self.sign, self.pieces), strict)
        self.next_program = next_program(self.sign, folder)
        self._machine_given = machine
        self._made_before: list[int] = []
        self._look_ahead = True
        self._seconds = _seconds_by_piece(self.script, self.machine.cutter_to_bender_mm)

    @property
    def notices(self) -> list[str]:
        """The warnings, worded afresh in the unit that the shop uses now."""
        notices = [notice.text for notice in (*self._notices, *check_stock(self.machine, self.stock))]
        if counted := [str(number) for number in self._made_before if number in self.journal.made]:
            message = _("These pieces were made for an earlier version of the sign, and still serve: {numbers}.")
            notices.append(message.format(numbers=", ".join(counted)))
        return notices

    @property
    def finished(self) -> bool:
        return bool(self.pieces) and not self.journal.left

    @property
    def is_partly_done(self) -> bool:
        """Whether some pieces are left to make, and others are made or left out."""
        return 0 < len(self.journal.left) < len(self.pieces)

    @property
    def seconds_left(self) -> float:
        return self._seconds_for(self.journal.left)

    @property
    def seconds_wanted(self) -> float:
        """The machine time of all the pieces that are not left out."""
        return self._seconds_for([number for number in self.pieces if number not in self.journal.record.skipped])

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
        self.journal.remember(lambda record: replace(record.only(numbers, self.pieces), unconfirmed=None))

    def count_made_before(self) -> None:
        """Counts the unchanged pieces of a revised sign that are made already, unless this version is begun."""
        if not self.journal.begun:
            self._made_before = made_before(self.sign, self.pieces)
            self.journal.remember(lambda record: record.marked(self._made_before, made=True))

    def open_next(self) -> "Work":
        """The next coil's program, which must lie beside this one."""
        file = self.next_program.file if self.next_program else None
        if file and job_mark(text := read_program(file)) == self.job_mark:
            return Work(file.name, text, self._machine_given, folder=file.parent)
        raise Refusal(_("The next program is no longer there, or belongs to another job. Open the right one."))

    def begin_anew(self) -> None:
        """Takes the program for a new sign. The journal follows once the run starts."""
        self.journal.remember(lambda _record: Record())

    def make_only(self, numbers: Sequence[int]) -> None:
        self._check(numbers)
        self.journal.write(lambda record: record.only(numbers, self.pieces))

    def make_the_rest(self) -> None:
        self.journal.write(lambda record: record.marked(record.skipped, made=False))

    def shortage_in_words(self, coil: Coil) -> str:
        """A warning if the coil will end before the job does, or may. Empty if it lasts, or its length is not known."""
        if coil.left_mm is None or not coil.is_of(self.stock) or not coil.is_coloured(self.colour):
            return ""
        # The last score must get to the head with the tail still in the sensors.
        needed_mm = self.machine.cutter_to_bender_mm + (coil.sensors_to_cutter_mm or 0)
        needed_mm += TRIM_MM if coil.strip.state in ("spoilt", "suspect") else -(coil.strip.reach_mm or 0)
        needs = {number: (needed_mm := needed_mm + self.pieces[number].length_mm) for number in self.journal.left}
        will = _("The coil will not last: {left} is left and {needed} is needed. It runs out in piece {number}.")
        may = _(
            "The coil may not last: {left} is left and up to {needed} is needed, since its tail must stay in both"
            " sensors. It may run out in piece {number}."
        )
        for message, spare_mm in ((will, 0.0), (may, FAR_SENSOR_MM)):
            if short := [number for number, mm in needs.items() if mm + spare_mm > coil.left_mm]:
                sizes = {"left": lengths.coil(coil.left_mm), "needed": lengths.coil(needed_mm + spare_mm)}
                return message.format(number=short[0], **sizes)
        return ""

    def make(self, controls: Controls, pauses: Pauses = "all") -> None:
        """Makes the pieces that are left, on a zeroed strip."""
        if self.journal.unconfirmed is not None:
            raise Refusal(self.unconfirmed_in_words())
        if self.finished:
            raise Refusal(_("Every piece is made."))
        self.time_for(controls.firmware.looks_ahead)
        script = self.script
        if self.is_partly_done:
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

    def next_in_words(self) -> str:
        """Empty if no other coil has pieces left to make."""
        if not self.next_program:
            return ""
        file, stock, colour, *_pieces = self.next_program.sibling
        message = _("The sign goes on with {file}, on the coil {stock}.")
        return message.format(file=printable(file), stock=printable(", ".join(filter(None, (stock, colour)))))

    def unconfirmed_in_words(self) -> str:
        piece = self.pieces[self.journal.unconfirmed or 0]
        message = _("Piece {number} ({name}) was nearly finished when the run ended. Did it come out whole?")
        return message.format(number=piece.number, name=piece.name)

    def _seconds_for(self, numbers: Sequence[int]) -> float:
        if len(numbers) == len(self.pieces):
            return self.script.run.seconds
        return sum(self._seconds[number] for number in (0, *numbers)) if numbers else 0.0

    def _check(self, numbers: Sequence[int]) -> None:
        for number in numbers:
            if number not in self.pieces:
                raise Refusal(_("{file} has no piece {number}.").format(file=self.name, number=number))


def _colour_in(text: str) -> str:
    """The colour of the coil that a program names, as #rrggbb, or else empty."""
    colour = header.profiles.get("stock colour", "") if (header := read_header(text)) else ""
    return f"#{colour}" if re.fullmatch("[0-9a-f]{6}", colour) else ""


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
