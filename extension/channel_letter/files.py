"""Writing files so that a failure never leaves half of one."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from .errors import Refusal
from .language import _


def write_atomically(path: Path, content: str | bytes) -> None:
    write_together({path: content})


def write_together(files: Mapping[Path, str | bytes]) -> None:
    """Replaces the files only once every one of them is safely on disk under another name."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            target = Path(os.path.realpath(path))
            if target.exists() and not target.is_file():
                raise Refusal(_("{file} is a folder or a device. Give the name of a file.").format(file=path))
            draft = target.with_name(f".{os.urandom(6).hex()}.draft")
            with open(draft, "xb") as stream:
                drafts[target] = draft
                stream.write(content.encode() if isinstance(content, str) else content)
                stream.flush()
                os.fsync(stream.fileno())
        for path, draft in drafts.items():
            os.replace(draft, path)
    except OSError as error:
        message = _("{file} cannot be written: {reason}. Choose a folder that exists and that you may write to.")
        raise Refusal(message.format(file=path, reason=error.strerror)) from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = _("{file} cannot be written: {reason}. Choose a folder that exists and that you may write to.")
        raise Refusal(message.format(file=folder, reason=error.strerror)) from error
