"""Locks between processes. The system frees them when their holder ends, however it ends."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from .errors import Refusal
from .folders import user_folder
from .language import _

LONGEST_WAIT_S = 60.0

if sys.platform == "win32":
    import msvcrt

    def _lock(stream: BinaryIO) -> None:
        msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
else:
    import fcntl

    def _lock(stream: BinaryIO) -> None:
        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)


def own_folder(name: str) -> Path:
    """A folder inside the user's, made if need be."""
    folder = user_folder() / name
    try:
        # Windows takes 0o700 for "administrators only" when one makes the folder, and %APPDATA% is private already.
        folder.mkdir(mode=0o777 if sys.platform == "win32" else 0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise _unwritable(folder, error) from error
    return folder


def try_lock(name: str) -> BinaryIO | None:
    """A file that holds the lock until it is closed, or None if someone else has the lock."""
    folder = own_folder("locks")
    try:
        stream = open(folder / name, "ab")  # noqa: SIM115
    except OSError as error:
        raise _unwritable(folder, error) from error
    try:
        _lock(stream)
    except OSError:
        stream.close()
        return None
    return stream


@contextmanager
def locked_file(path: Path) -> Iterator[BinaryIO]:
    """Opens or makes the file, once no one else has it. Afterwards it is deleted, if it is empty."""
    stream = _wait_for(path)
    try:
        yield stream
    finally:
        with stream, suppress(OSError):
            if not os.fstat(stream.fileno()).st_size:
                if sys.platform == "win32":  # which deletes no open file, so none that the next in line has opened
                    stream.close()
                path.unlink()


def _wait_for(path: Path) -> BinaryIO:
    end = time.monotonic() + LONGEST_WAIT_S
    while time.monotonic() < end:
        stream = open(path, "r+b", buffering=0, opener=_make_or_open)  # noqa: SIM115
        try:
            _lock(stream)
            if os.path.samestat(os.fstat(stream.fileno()), path.stat()):  # or its last holder has deleted it
                return stream
        except (BlockingIOError, PermissionError, FileNotFoundError):
            pass
        except OSError:  # some network drives have no locks
            return stream
        stream.close()
        time.sleep(0.02)
    message = _("Another Channel Letter is still writing in {folder}. Let it finish, or end it, and try again.")
    raise Refusal(message.format(folder=path.parent))


def _make_or_open(path: str, flags: int) -> int:
    flags |= os.O_CREAT | getattr(os, "O_NOFOLLOW", 0)
    try:
        return os.open(path, flags, 0o666)
    except PermissionError:  # so says Windows while a file is being deleted
        time.sleep(0.1)
        return os.open(path, flags, 0o666)


def _unwritable(folder: Path, error: OSError) -> Refusal:
    message = _("{folder} cannot be written: {reason}. Set CHANNEL_LETTER_HOME to a folder that you may write to.")
    return Refusal(message.format(folder=folder, reason=error.strerror))
