"""Notes of the test pieces that were made, so that a reading is taken against the figures that made its piece.

docs/calibration-method.md gives the file's format.
"""

import json
import math
import time
from collections.abc import Mapping
from pathlib import Path

from ..base.files import make_folder, write_atomically
from ..base.folders import user_folder

VERSION = 1
_MOST_NOTES = 300
Note = Mapping[str, float]


def file() -> Path:
    return user_folder() / "calibration.json"


def recall(key: str) -> Note:
    """The note under this key, or an empty one."""
    return _notes().get(key, {})


def age_s(note: Note) -> float:
    return time.time() - note.get("time", -math.inf)


def with_note(key: str, note: Note) -> str:
    """The file's text as it would be."""
    notes = [(other, kept) for other, kept in _notes().items() if other != key][-_MOST_NOTES:]
    return json.dumps({"version": VERSION, "notes": dict(notes) | {key: {**note, "time": int(time.time())}}}) + "\n"


def write(key: str, note: Note) -> None:
    make_folder(file().parent)
    write_atomically(file(), with_note(key, note))


def _notes() -> dict[str, Note]:
    """All the notes in the file. A damaged one is dropped, so its piece is asked for again."""
    try:
        content = json.loads(file().read_bytes())
        notes = content["notes"].items() if content["version"] == VERSION else ()
        return {key: note for key, note in notes if all(math.isfinite(value) for value in note.values())}
    except (OSError, ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        return {}
