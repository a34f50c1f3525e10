"""Stamping the job's mark on its files, and finding those of another job by it."""

import glob
import os
import re
from collections.abc import Collection, Iterator
from pathlib import Path

from ..base.errors import Cost, Notice
from ..base.language import ngettext
from ..batches import coil_name
from ..program.gcode.header import job_mark
from ..program.gcode.sign_notes import read_sign_notes

# After the G-code's name and a hyphen.
ENDINGS = (
    "preview.svg",
    "faces.dxf",
    "faces.svg",
    "backs.dxf",
    "backs.svg",
    "returns.dxf",
    "returns.svg",
    "outlines.dxf",
    "tapes.pdf",
    "lighting.dxf",
    "light.svg",
    "templates.pdf",
    "wall-pattern.pdf",
    "proof.pdf",
    "job.html",
    "job.csv",
    "marks.csv",
)
_BY_SHEET = re.compile(r"(faces|backs)-[a-z]+(-[0-9a-f]{6})?\.(dxf|svg)")  # likewise
_STAMP = re.compile(rb"channel-letter-job:([0-9A-F]{6})")
_IN_CSV = re.compile(rb"[^\r\n]*[,;]job\r?\n[^\r\n]*[,;]#([0-9A-F]{6})\r?\n")
_PROGRAM = b"(channel-letter "
_HEAD_BYTES = 1 << 18


def stamp(mark: str) -> str:
    """The same words in every kind of file, near its start, where nothing shows or cuts them."""
    return f"channel-letter-job:{mark}"


def csv_cell(mark: str) -> str:
    """The mark in a CSV, where a spreadsheet would take a bare 12E345 for a number."""
    return f"#{mark}"


def head_of(file: Path, size_bytes: int = _HEAD_BYTES) -> bytes:
    """The start of a file; nothing if it cannot be read."""
    try:
        if not file.is_file():
            return b""
        with file.open("rb") as stream:
            return stream.read(size_bytes)
    except OSError:
        return b""


def read_mark(file: Path) -> str | None:
    """The job's mark in a program or a paper. None if it cannot be read or has none, as in release 0.1.0."""
    head = head_of(file)
    if head.startswith(_PROGRAM):
        return job_mark(head.decode(errors="replace"))
    found = _IN_CSV.match(head) if file.suffix.lower() == ".csv" else _STAMP.search(head)
    return found[1].decode() if found else None


def stale_files(output: Path, mark: str, written: Collection[Path]) -> list[Notice]:
    """A warning of files that an earlier job left under this name, but for those about to be `written`.

    They are the user's, so none is deleted.
    """
    beside = [*_programs_named(output), *(output.with_name(f"{output.stem}-{ending}") for ending in ENDINGS)]
    named = sorted(output.parent.glob(f"{glob.escape(output.stem)}-*"))
    beside += [file for file in named if _BY_SHEET.fullmatch(file.name[len(output.stem) + 1 :]) and read_mark(file)]
    stale = [file.name for file in beside if file not in written and os.path.isfile(file) and read_mark(file) != mark]
    if not stale:
        return []
    message = ngettext(
        "{files} is left from another job, and may not match this one, which is job {mark}."
        " Write it again or delete it, and use only files with that mark.",
        "{files} are left from another job, and may not match this one, which is job {mark}."
        " Write them again or delete them, and use only files with that mark.",
        len(stale),
    )
    return [Notice(message.format(files=", ".join(stale), mark=mark), cost=Cost.SIGN)]


def _programs_named(output: Path) -> Iterator[Path]:
    """The programs written under this name, for one coil or for several."""
    if head_of(output).startswith(_PROGRAM):
        yield output
    for file in sorted(output.parent.glob(f"{glob.escape(output.stem)}-*{glob.escape(output.suffix)}")):
        notes = read_sign_notes(head_of(file).decode(errors="replace"))
        if notes.programs and file.name.startswith(f"{output.stem}-{coil_name(notes.programs[notes.own].stock)}"):
            yield file
