"""What a job leaves behind, in its drawing or its preview, for the next one to be compared with.

docs/formats.md gives the format.
"""

import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from ..base.text import printable
from ..program.gcode.sign_notes import Identity

VERSION = 1
ATTRIBUTE = "{urn:channel-letter}job"


class Sizing(NamedTuple):
    """What the job's scale was worked out from."""

    sign_height_mm: float | None
    cap_height_mm: float | None
    selection: tuple[str, ...]  # ids and layers

    @property
    def heights_mm(self) -> tuple[float | None, float | None]:
        return self.sign_height_mm, self.cap_height_mm


@dataclass(frozen=True)
class LetterRecord:
    """A letter's measures in its own frame."""

    name: str
    shape: Sequence[float]
    coil: str  # a digest; "" if it has no return
    metal: Sequence[float]  # its pieces' lengths, folds and punched holes
    pieces: Sequence[Identity]  # of all copies, one copy after another
    style: str  # a digest of all else that its parts depend on
    holes: Sequence[float] | None  # None if its back was not worked out
    corner: Sequence[float]  # x and y of its lower left, to tell it from identical letters
    raceway: Sequence[float]  # the bottom and the top of its line's, above that corner; empty if it has none


@dataclass(frozen=True)
class JobRecord:
    mark: str
    drawing: str  # its file's name
    sizing: Sizing
    scale: float  # how much larger the sign is than the drawing
    letters: Sequence[LetterRecord]
    settings: Mapping[str, Any] = field(default_factory=dict)  # by the Bend dialog's parameters


def record_text(record: JobRecord) -> str:
    return json.dumps({"version": VERSION, **asdict(record)}, separators=(",", ":"))


def read_record(text: str | None) -> JobRecord | None:
    """None if there is none, or it is damaged: it only ever spares work."""
    try:
        stored = json.loads(text or "")
        sign_height, cap_height, selection = stored["sizing"]
        heights = [None if height is None else float(height) for height in (sign_height, cap_height)]
        sizing = Sizing(heights[0], heights[1], tuple(map(str, selection)))
        letters = tuple(map(_letter, stored["letters"]))
        record = JobRecord(
            _mark(stored["mark"]), stored["drawing"], sizing, float(stored["scale"]), letters, dict(stored["settings"])
        )
        return record if stored["version"] == VERSION and 0.001 <= record.scale <= 1000 else None
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        return None


def _letter(stored: Mapping[str, Any]) -> LetterRecord:
    pieces = tuple(Identity(_mark(mark), int(number)) for mark, number in stored["pieces"])
    if not all(0 < piece.number < 10**9 for piece in pieces):
        raise ValueError
    holes = None if stored["holes"] is None else _numbers(stored["holes"])
    name, shape, metal = printable(str(stored["name"])), _numbers(stored["shape"]), _numbers(stored["metal"])
    corner, raceway = _numbers(stored["corner"]), _numbers(stored["raceway"])
    if not shape or len(corner) != 2 or len(raceway) not in (0, 2):
        raise ValueError
    return LetterRecord(name, shape, stored["coil"], metal, pieces, stored["style"], holes, corner, raceway)


def _mark(text: str) -> str:
    if not re.fullmatch("[0-9A-F]{6}", text):  # it goes into G-code
        raise ValueError
    return text


def _numbers(stored: Iterable[float]) -> tuple[float, ...]:
    numbers = tuple(map(float, stored))
    if not all(map(math.isfinite, numbers)):
        raise ValueError
    return numbers
