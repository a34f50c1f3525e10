"""The mark that ties a job's papers and cut files to its program, and finding those of another job by it."""

import os
import re
from collections.abc import Collection
from pathlib import Path

from ..base.errors import Cost, Notice
from ..base.language import ngettext

# After the G-code's name and a hyphen.
ENDINGS = (
    "preview.svg",
    "faces.dxf",
    "faces.svg",
    "backs.dxf",
    "backs.svg",
    "lighting.dxf",
    "light.svg",
    "templates.pdf",
    "job.html",
    "job.csv",
    "marks.csv",
)
_STAMP = re.compile(rb"channel-letter-job:([0-9A-F]{6})")
_IN_CSV = re.compile(rb"[^\r\n]*[,;]job\r?\n[^\r\n]*[,;]#([0-9A-F]{6})\r?\n")
_HEAD_BYTES = 1 << 18


def stamp(mark: str) -> str:
    """The same words in every kind of file, near its start, where nothing shows or cuts them."""
    return f"channel-letter-job:{mark}"


def csv_cell(mark: str) -> str:
    """The mark in a CSV, where a spreadsheet would take a bare 12E345 for a number."""
    return f"#{mark}"


def read_mark(file: Path) -> str | None:
    """The job's mark in a file. None if it cannot be read or has none, as in release 0.1.0."""
    try:
        if not file.is_file():
            return None
        with file.open("rb") as stream:
            head = stream.read(_HEAD_BYTES)
    except OSError:
        return None
    found = _IN_CSV.match(head) if file.suffix.lower() == ".csv" else _STAMP.search(head)
    return found[1].decode() if found else None


def stale_papers(program: Path, mark: str, written: Collection[Path]) -> list[Notice]:
    """A warning of files that an earlier job left beside the program, but for those about to be `written`.

    They are the user's, so none is deleted.
    """
    beside = (program.with_name(f"{program.stem}-{ending}") for ending in ENDINGS)
    stale = [file.name for file in beside if file not in written and os.path.isfile(file) and read_mark(file) != mark]
    if not stale:
        return []
    message = ngettext(
        "{files} is left from another job, and may not match {program}, which is job {mark}."
        " Write it again or delete it, and use only papers with that mark.",
        "{files} are left from another job, and may not match {program}, which is job {mark}."
        " Write them again or delete them, and use only papers with that mark.",
        len(stale),
    )
    return [Notice(message.format(files=", ".join(stale), program=program.name, mark=mark), cost=Cost.SIGN)]
