"""A program among the rest of its sign: the other coils' programs, and the pieces of earlier revisions."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..base.errors import Refusal
from ..program.gcode.sign_notes import Sibling, SignNotes, read_sign_notes
from ..program.gcode.text import read_program
from .journal import made_pieces


class NextProgram(NamedTuple):
    sibling: Sibling
    file: Path | None  # None unless it lies beside this program, and bears the same mark


def identities(notes: SignNotes, numbers: Iterable[int]) -> dict[int, str]:
    """What journals call these pieces. The earliest programs have no mark, so theirs are nameless."""
    return {number: "{} {}".format(*notes.identity(number)) if notes.mark else "" for number in numbers}


def made_before(notes: SignNotes, numbers: Iterable[int]) -> list[int]:
    """Those that an earlier revision already had, and that were made for it."""
    made = made_pieces() if notes.carried_over else set()
    return [number for number, identity in identities(notes, numbers).items() if identity in made]


def next_program(notes: SignNotes, folder: Path | None) -> NextProgram | None:
    """The first of the other coils' programs, going round from this one, that has a piece still to make."""
    others = [*notes.programs[notes.own + 1 :], *notes.programs[: notes.own]]
    made = made_pieces() if others else set()
    for sibling in others:
        file, its_notes = None, SignNotes(notes.mark)
        with suppress(Refusal):
            if folder and (found := read_sign_notes(read_program(folder / sibling.file))).mark == notes.mark:
                file, its_notes = folder / sibling.file, found
        # One more than are made at all is enough to tell, however many a damaged note claims.
        numbers = range(sibling.first_piece, sibling.last_piece + 1)[: len(made) + 1]
        if not made.issuperset(identities(its_notes, numbers).values()):
            return NextProgram(sibling, file)
    return None
