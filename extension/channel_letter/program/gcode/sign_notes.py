"""The comments that tie a program to the rest of its sign: the other coils' programs, and earlier revisions.

docs/gcode.md gives the format. They are only hints, so a damaged one is passed over.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .header import escaped, job_mark, unescaped

_SIBLING = re.compile(r"^\(program (\d{1,4}) (file|stock|colour|pieces) ([^()\n]*)\)", re.MULTILINE)
_OWN = re.compile(r"^\(this is program (\d{1,4})\)", re.MULTILINE)
_FIRST = re.compile(r"^\(piece (\d{1,9}) first ([0-9A-F]{6}) (\d{1,9})\)", re.MULTILINE)
_MARK_LINE = re.compile(r"^\(job [0-9A-F]{6}\)\n", re.MULTILINE)


class Identity(NamedTuple):
    """The job and the number under which a piece was first bent."""

    mark: str
    number: int


class Sibling(NamedTuple):
    """One of a sign's programs."""

    file: str  # a bare name, in the same folder
    stock: str
    colour: str | None  # the coil's, as #rrggbb
    first_piece: int
    last_piece: int


@dataclass(frozen=True)
class SignNotes:
    mark: str  # "" in the earliest programs
    programs: Sequence[Sibling] = ()  # all of the sign's, in order; none if it takes one coil
    own: int = 0  # this program's index among them
    carried_over: Mapping[int, Identity] = field(default_factory=dict)  # unchanged pieces, by their numbers here

    def identity(self, number: int) -> Identity:
        return self.carried_over.get(number, Identity(self.mark, number))


def with_sign_notes(text: str, notes: SignNotes, colour: str | None = None) -> str:
    """The program under the whole sign's mark. `colour` is that of its own coil."""
    facts = [f"job {notes.mark}", *([f"stock colour {colour[1:]}"] if colour else []), *_sibling_facts(notes)]
    facts += [f"piece {number} first {first.mark} {first.number}" for number, first in notes.carried_over.items()]
    return _MARK_LINE.sub("".join(f"({fact})\n" for fact in facts), text, count=1)


def _sibling_facts(notes: SignNotes) -> Iterator[str]:
    if notes.programs:
        yield f"this is program {notes.own + 1}"
    for number, program in enumerate(notes.programs, 1):
        yield from escaped(f"program {number} file", program.file)
        yield from escaped(f"program {number} stock", program.stock)
        if program.colour:
            yield f"program {number} colour {program.colour[1:]}"
        yield f"program {number} pieces {program.first_piece} {program.last_piece}"


def read_sign_notes(text: str) -> SignNotes:
    facts: dict[int, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for number, key, value in _SIBLING.findall(text):
        facts[int(number)][key].append(value)
    programs = [program for number in range(1, len(facts) + 1) if (program := _sibling(facts[number]))]
    own = int(found[1]) - 1 if (found := _OWN.search(text)) else -1
    if len(programs) != len(facts) or not 0 <= own < len(programs):
        programs, own = [], 0
    carried_over = {int(number): Identity(mark, int(first)) for number, mark, first in _FIRST.findall(text)}
    return SignNotes(job_mark(text) or "", tuple(programs), own, carried_over)


def _sibling(facts: Mapping[str, Sequence[str]]) -> Sibling | None:
    file, colour = unescaped(facts["file"]), "".join(facts["colour"])
    pieces = re.fullmatch(r"([0-9]{1,9}) ([0-9]{1,9})", "".join(facts["pieces"]))
    if not pieces or not re.fullmatch(r"[^/\\\0]*[^/\\\0.]", file) or re.match(r"[A-Za-z]:", file):
        return None
    paint = f"#{colour}" if re.fullmatch(r"[0-9a-f]{6}", colour) else None
    return Sibling(file, unescaped(facts["stock"]), paint, int(pieces[1]), int(pieces[2]))
