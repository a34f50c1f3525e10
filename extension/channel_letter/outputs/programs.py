"""The programs' files: one for each coil, each naming the others."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from ..program.gcode.sign_notes import Identity, Sibling, SignNotes, with_sign_notes

if TYPE_CHECKING:
    from ..job import Job
    from ..program.result import Program


def program_file(job: Job, program: Program, output: Path) -> Path:
    return output if len(job.programs) == 1 else output.with_name(f"{output.stem}-{program.name}{output.suffix}")


def program_files(job: Job, output: Path, carried_over: Mapping[int, Identity]) -> dict[Path, str]:
    """`carried_over` has the pieces that an earlier revision already had, by their numbers in this job."""
    siblings = [
        Sibling(
            program_file(job, program, output).name,
            program.stock.name,
            program.colour,
            program.run.pieces[0].number,
            program.run.pieces[-1].number,
        )
        for program in job.programs
    ]
    files = {}
    for index, (program, own) in enumerate(zip(job.programs, siblings, strict=True)):
        firsts = {at: first for at, first in carried_over.items() if own.first_piece <= at <= own.last_piece}
        notes = SignNotes(job.mark, siblings if len(siblings) > 1 else (), index, firsts)
        files[program_file(job, program, output)] = with_sign_notes(program.gcode, notes, program.colour)
    return files
