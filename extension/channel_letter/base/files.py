"""Writing files so that a failure never leaves half of one, nor half of a set."""

import errno
import json
import os
import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO, NamedTuple

from .errors import Refusal
from .language import _
from .locks import locked_file

# On Windows a virus scanner, the indexer or OneDrive holds each new file for a moment.
PAUSES_S = (0.05, 0.1, 0.2, 0.4, 0.75)
_DENIED, _SHARING_VIOLATION, _LOCK_VIOLATION = 5, 32, 33  # Windows' codes
# In a folder while a set of files is written there: it is the lock, and lists the set in case its writer is killed.
RECORD = ".channel-letter-writing"

Files = Mapping[Path, str | bytes]


class _Names(NamedTuple):
    target: Path
    draft: Path  # the new content, hidden until the whole set is on the disk
    old: Path  # the old content, hidden until the whole set is in place


def write_atomically(path: Path, content: str | bytes) -> None:
    target, draft, _old = _names([_replaceable(path)], os.urandom(6).hex())[0]
    try:
        with _explained(path, [target]):
            _write_draft(draft, content)
            patiently(partial(os.replace, draft, target))
    finally:
        with suppress(OSError):
            draft.unlink()


def write_together(files: Files) -> None:
    """Replaces all the files, or none. The first is the one that the others belong to."""
    if files:
        with writing(next(iter(files))) as write:
            write(files)


@contextmanager
def writing(first: Path) -> Iterator[Callable[[Files], None]]:
    """Locks that file's folder, puts right what a killed writer left there, and gives a `write_together` to call."""
    folder = _replaceable(first).parent
    with ExitStack() as stack:
        with _explained(first):
            record = stack.enter_context(locked_file(folder / RECORD))
            _recover(record, folder)
        yield partial(_write_set, record, folder)


def recover_beside(path: Path) -> None:
    """Puts right what a killed writer left in that file's folder, if anything."""
    if os.path.exists(Path(os.path.realpath(path)).parent / RECORD):
        with writing(path):
            pass


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _unwritable(folder, error) from error


def in_use(error: OSError) -> bool:
    """Whether renaming failed because another program has the file open: on Windows, or on a folder that it shares."""
    windows_code = getattr(error, "winerror", None)
    return windows_code in (_DENIED, _SHARING_VIOLATION, _LOCK_VIOLATION) or error.errno in (errno.EBUSY, errno.ETXTBSY)


def patiently(rename: Callable[[], object]) -> None:
    for pause_s in PAUSES_S:
        try:
            rename()
            return
        except OSError as error:
            if not in_use(error):
                raise
        time.sleep(pause_s)
    rename()


def _write_set(record: BinaryIO, folder: Path, files: Files) -> None:
    contents = {_replaceable(path): content for path, content in files.items()}
    token = os.urandom(6).hex()
    names = _names(contents, token)
    listed = [target.name if target.parent == folder else str(target) for target in contents]
    with _explained(next(iter(files)), contents):
        try:
            record.truncate(record.seek(0))
            record.write(json.dumps({"version": 1, "token": token, "files": listed}).encode())
            os.fsync(record.fileno())
            for each in reversed(names):
                with _explained(each.target):
                    _write_draft(each.draft, contents[each.target])
            patiently(partial(_put_in_place, names))
        finally:
            with suppress(OSError):  # the record then stays, for the next writer
                _recover(record, folder)


def _write_draft(draft: Path, content: str | bytes) -> None:
    with open(draft, "xb") as stream:
        stream.write(content.encode() if isinstance(content, str) else content)
        stream.flush()
        os.fsync(stream.fileno())


def _put_in_place(names: Sequence[_Names]) -> None:
    """Moves every old file aside and then every draft in, so that not even a power cut mixes two jobs."""
    moves = [(each.target, each.old) for each in names if len(names) > 1 and each.target.exists()]
    moves += [(each.draft, each.target) for each in reversed(names)]
    try:
        for source, destination in moves:
            os.replace(source, destination)
    except BaseException:
        _undo(names)
        raise


def _undo(names: Sequence[_Names]) -> None:
    if not names[0].draft.exists():  # it was interrupted just after the last move
        return
    moves = [(each.target, each.target, each.draft) for each in names if not each.draft.exists()]
    moves += [(each.target, each.old, each.target) for each in reversed(names) if each.old.exists()]
    for target, source, destination in moves:
        try:
            patiently(partial(os.replace, source, destination))
        except OSError as error:
            message = _(
                "{file} could not be put back: {reason}. Do not use the files of this job. Write them all again."
            )
            raise Refusal(message.format(file=target, reason=error.strerror)) from error


def _recover(record: BinaryIO, folder: Path) -> None:
    """Leaves one whole set, the old or the new, and nothing hidden. It replaces no file that the user can see.

    The last file's draft is the first to be written and the first to be put in place. So while it is there no new file
    has come, and once it has gone every draft is whole.
    """
    record.seek(0)
    try:
        entry = json.loads(record.read(1 << 20))
        names = _names([folder / name for name in entry["files"]], bytes.fromhex(entry["token"]).hex())
        has_begun = not names[-1].draft.exists()
    except (ValueError, LookupError, TypeError, RecursionError):  # empty, or cut short before any file was touched
        names = []
    for each in reversed(names):
        kept = each.draft if has_begun else each.old
        if kept.exists() and not each.target.exists():
            patiently(partial(os.replace, kept, each.target))
    with suppress(OSError):
        for hidden in [*(each.old for each in names), *(each.draft for each in names)]:
            if os.path.exists(hidden):
                hidden.unlink()
        record.truncate(0)


def _names(targets: Collection[Path], token: str) -> list[_Names]:
    return [
        _Names(target, target.with_name(f".{token}-{index}.draft"), target.with_name(f".{token}-{index}.old"))
        for index, target in enumerate(targets)
    ]


@contextmanager
def _explained(path: Path, targets: Collection[Path] = ()) -> Iterator[None]:
    """Turns the system's error into a refusal that names one of the targets, or else the path."""
    try:
        yield
    except OSError as error:
        named = [Path(name) for name in (error.filename, error.filename2) if name and Path(name) in targets]
        if named and in_use(error):
            message = _("{file} is open in another program. Close this file, and try again. No file was changed.")
            raise Refusal(message.format(file=named[0])) from error
        raise _unwritable(named[0] if named else path, error) from error


def _replaceable(path: Path) -> Path:
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise Refusal(_("{file} is a folder or a device. Give the name of a file.").format(file=path))
    if os.name == "nt" and target.exists() and not os.access(target, os.W_OK):
        message = _("{file} is read-only. Untick Read-only in its Properties, or choose another name.")
        raise Refusal(message.format(file=path))
    return target


def _unwritable(path: Path, error: OSError) -> Refusal:
    message = _("{file} cannot be written: {reason}. Choose a folder that exists and that you may write to.")
    return Refusal(message.format(file=path, reason=error.strerror))
