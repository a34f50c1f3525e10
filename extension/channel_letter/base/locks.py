"""Locks between processes. The system frees them when their holder ends, however it ends."""

import sys
from pathlib import Path
from typing import BinaryIO

from .errors import Refusal
from .folders import user_folder
from .language import _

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


def _unwritable(folder: Path, error: OSError) -> Refusal:
    message = _("{folder} cannot be written: {reason}. Set CHANNEL_LETTER_HOME to a folder that you may write to.")
    return Refusal(message.format(folder=folder, reason=error.strerror))
