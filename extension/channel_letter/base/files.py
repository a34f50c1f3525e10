"""Writing files so that a failure never leaves half of one, nor half of a set."""

import errno
import os
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from .errors import Refusal
from .language import _

# On Windows a virus scanner, the indexer or OneDrive holds each new file for a moment.
PAUSES_S = (0.05, 0.1, 0.2, 0.4, 0.75)
_DENIED, _SHARING_VIOLATION, _LOCK_VIOLATION = 5, 32, 33  # Windows' codes


def write_atomically(path: Path, content: str | bytes) -> None:
    write_together({path: content})


def write_together(files: Mapping[Path, str | bytes]) -> None:
    """Replaces all the files, or none. The first is the one that the others belong to."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            target = _replaceable(path)
            draft = _hidden_beside(target, "draft")
            with open(draft, "xb") as stream:
                drafts[target] = draft
                stream.write(content.encode() if isinstance(content, str) else content)
                stream.flush()
                os.fsync(stream.fileno())
        patiently(lambda: _put_in_place(drafts))
    except OSError as error:
        named = [Path(name) for name in (error.filename, error.filename2) if name and Path(name) in drafts]
        if named and in_use(error):
            message = _("{file} is open in another program. Close this file, and try again. No file was changed.")
            raise Refusal(message.format(file=named[0])) from error
        raise _unwritable(named[0] if named else path, error) from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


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


def _put_in_place(drafts: Mapping[Path, Path]) -> None:
    """Every old file steps aside before any new one comes, so that not even a power cut mixes two jobs."""
    if len(drafts) == 1:  # no gap at all, for a journal or a profile that is being read
        [(target, draft)] = drafts.items()
        os.replace(draft, target)
        return
    aside = {target: _hidden_beside(target, "old") for target in drafts if target.exists()}
    moves = [*aside.items(), *((draft, target) for target, draft in reversed(list(drafts.items())))]
    try:
        for source, destination in moves:
            os.replace(source, destination)
    except BaseException:
        _undo(drafts, aside)
        raise
    for old in aside.values():
        with suppress(OSError):
            old.unlink()


def _undo(drafts: Mapping[Path, Path], aside: Mapping[Path, Path]) -> None:
    moves = [(target, draft) for target, draft in drafts.items() if not draft.exists()]
    moves += [(old, target) for target, old in reversed(list(aside.items())) if old.exists()]
    try:
        for source, destination in moves:
            patiently(partial(os.replace, source, destination))
    except OSError as error:
        message = _("{file} could not be put back: {reason}. Do not use the files of this job. Write them all again.")
        name = destination if destination in drafts else source
        raise Refusal(message.format(file=name, reason=error.strerror)) from error


def _replaceable(path: Path) -> Path:
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise Refusal(_("{file} is a folder or a device. Give the name of a file.").format(file=path))
    if os.name == "nt" and target.exists() and not os.access(target, os.W_OK):
        message = _("{file} is read-only. Untick Read-only in its Properties, or choose another name.")
        raise Refusal(message.format(file=path))
    return target


def _hidden_beside(target: Path, ending: str) -> Path:
    return target.with_name(f".{os.urandom(6).hex()}.{ending}")


def _unwritable(path: Path, error: OSError) -> Refusal:
    message = _("{file} cannot be written: {reason}. Choose a folder that exists and that you may write to.")
    return Refusal(message.format(file=path, reason=error.strerror))
