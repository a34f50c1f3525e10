"""What a shop chooses once, and not for every job: its unit, its machine, its details and its practice."""

import json
from functools import lru_cache
from pathlib import Path
from typing import Literal

from .files import make_folder, write_atomically
from .folders import user_folder

Practice = Literal[
    "cut_format", "mirror", "sheet", "outlines", "paper", "output_units", "csv", "decimal_comma", "edge_up", "max_piece"
]
Key = Literal["units", "machine", "shop", "contact", "logo", "remembered"] | Practice
_VERSION = 1


def chosen(key: Key) -> str | None:
    """It is looked up each time, so that a console that is open follows a change."""
    value = _kept().get(key)
    return value if isinstance(value, str) else None


def choose(key: Key, value: str) -> None:
    file = preferences_file()
    make_folder(file.parent)
    write_atomically(file, json.dumps({"version": _VERSION, **_kept(), key: value}, indent=2) + "\n")
    _read.cache_clear()


def preferences_file() -> Path:
    return user_folder() / "preferences.json"


def _kept() -> dict[str, object]:
    file = preferences_file()
    try:
        status = file.stat()
    except OSError:
        return {}
    return _read(file, status.st_mtime_ns, status.st_ino)


@lru_cache(maxsize=1)
def _read(file: Path, *_stamp: int) -> dict[str, object]:
    try:
        kept = json.loads(file.read_bytes())
    except (OSError, ValueError, RecursionError):  # every job names its unit and its machine, so nobody is misled
        return {}
    return kept if isinstance(kept, dict) else {}
