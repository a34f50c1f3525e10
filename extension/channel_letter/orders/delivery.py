"""Putting a job's files on the disk, and saying what became of those that were there."""

import io
import os
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from html import unescape
from pathlib import Path
from typing import NamedTuple

from ..base.errors import Cost, Notice, Refusal
from ..base.files import writing
from ..base.language import _, ngettext
from ..job import Job
from ..notices import digest
from ..outputs.extras import make
from ..outputs.job_mark import head_of, read_mark, stale_files
from ..outputs.preview import preview_svg
from ..outputs.programs import program_files
from ..pricing.quote import Quote, quote_of
from .record import JobRecord, read_record, record_text
from .revisions import revision_of
from .settings import Settings

_RECORD = re.compile(rb':job="(\{&quot;version[^"]*)"')
_UNMARKED = "unmarked"
_LONGEST_HEAD = 1 << 23


class Delivery(NamedTuple):
    job: Job  # with all its notices
    files: tuple[Path, ...]  # the programs first
    record: JobRecord
    quote: Quote


def preview_file(output: Path) -> Path:
    return output.with_name(f"{output.stem}-preview.svg")


def record_in(file: Path) -> JobRecord | None:
    """That of the last job, in a preview that the command line wrote."""
    found = _RECORD.search(head_of(file, _LONGEST_HEAD))
    return read_record(unescape(found[1].decode(errors="replace"))) if found else None


def deliver(
    job: Job, settings: Settings, output: Path, earlier: JobRecord | None, drawing: Path | None, with_preview: bool
) -> Delivery:
    """Writes all the files, named after `output`, or none. The `drawing` is never among them."""
    revision = revision_of(job, settings.sizing, earlier)
    quote = quote_of(job, settings.rates, settings.sale, settings.is_costed)
    job = replace(job, notices=(*job.notices, *settings.notices, *revision.notices))
    made = make(job, settings.extras, output, quote, drawing.parent if drawing else None)
    files = {**program_files(job, output, revision.carried_over), **made.files}
    targets = [*files, *[preview_file(output)] * with_preview]
    for path in targets:
        if drawing and os.path.exists(path) and os.path.exists(drawing) and os.path.samefile(path, drawing):
            raise Refusal(_("{file} is the drawing itself. Give another name with -o.").format(file=path))
    with writing(output) as write:
        archives, replaced = _set_aside(targets, {job.mark, revision.revises}, output)
        job = replace(job, notices=digest([*made.job.notices, *replaced, *stale_files(output, job.mark, targets)]))
        if with_preview:
            files[preview_file(output)] = preview_svg(job, record_text(revision.record))
        write({**files, **archives})
    return Delivery(job, tuple(files), revision.record, quote)


def _set_aside(
    targets: Iterable[Path], own_marks: Collection[str | None], output: Path
) -> tuple[dict[Path, bytes], list[Notice]]:
    """A zip of each other job's files that are about to be replaced, and a warning of it."""
    others: dict[str, list[Path]] = {}
    for file in targets:
        if (mark := read_mark(file) or _UNMARKED) not in own_marks and not _is_blank(file):
            others.setdefault(mark, []).append(file)
    archives, notices = {}, []
    for mark, files in others.items():
        archive = output.with_name(f"{output.stem}-job-{mark}.zip")
        archives[archive] = _zipped(files, archive)
        unmarked = ngettext(
            "{files} had no job's mark, as in release 0.1.0, and is replaced. The old one is kept in {archive}.",
            "{files} had no job's mark, as in release 0.1.0, and are replaced. The old ones are kept in {archive}.",
            len(files),
        )
        marked = ngettext(
            "{files} belonged to another job, {mark}, and is replaced. The old one is kept in {archive}."
            " Give each job a name of its own, or style all the letters and make them as one sign.",
            "{files} belonged to another job, {mark}, and are replaced. The old ones are kept in {archive}."
            " Give each job a name of its own, or style all the letters and make them as one sign.",
            len(files),
        )
        message, names = unmarked if mark == _UNMARKED else marked, ", ".join(file.name for file in files)
        notices.append(Notice(message.format(files=names, mark=mark, archive=archive.name), cost=Cost.WORK))
    return archives, notices


def _is_blank(file: Path) -> bool:
    """Whether it is missing or empty. A CSV with no rows has nowhere for a mark."""
    return len(head_of(file).splitlines()) <= (file.suffix == ".csv")


def _zipped(files: Iterable[Path], archive: Path) -> bytes:
    """With whatever of that job an earlier run has put in the archive."""
    from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

    contents: dict[str, bytes] = {}
    with suppress(OSError, BadZipFile), ZipFile(archive) as earlier:
        contents = {name: earlier.read(name) for name in earlier.namelist()}
    contents |= {file.name: head_of(file, -1) for file in files}
    with ZipFile(packed := io.BytesIO(), "w", ZIP_DEFLATED) as made:
        for name, content in contents.items():
            made.writestr(name, content)
    return packed.getvalue()
