"""Papers and cut files that an earlier job left beside a program. They are the user's, so none is deleted."""

import os
from collections.abc import Collection
from pathlib import Path

from ..base.errors import Cost, Notice
from ..base.language import ngettext
from .job_mark import ENDINGS, read_mark


def stale_papers(program: Path, mark: str, written: Collection[Path]) -> list[Notice]:
    """`written` are about to be replaced."""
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
