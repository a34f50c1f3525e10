"""calibration.json: each profile's readings, and the figures that made each test piece.

docs/calibration-method.md gives the format.
"""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ..base.errors import Refusal
from ..base.folders import user_folder
from ..base.language import _

VERSION = 2
_MOST_NOTES = 300
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)
Note = Mapping[str, float]
Figures = dict[str, Any]  # a profile's values by their dotted keys, such as "feed.steps_per_mm"; None where it has none
Row = list[float]  # of a side's arcs or folds. Its angle comes first.


@dataclass(frozen=True)
class Effect:
    """What a reading does to a profile. It gives figures, and never amounts, so that none can count twice."""

    sets: Figures = field(default_factory=dict)
    adds: Mapping[str, Row] = field(default_factory=dict)
    shifts: Mapping[str, float] = field(default_factory=dict)  # degrees, for the earlier rows
    assumes: Figures = field(default_factory=dict)  # it sets these only where the profile has none


@dataclass(frozen=True)
class Reading:
    step: str  # or "edit", for a change that was made in the profile itself
    effect: Effect
    entries: Mapping[str, str] = field(default_factory=dict)  # as they were typed
    units: str = "mm"  # of those that name none
    test: Note = field(default_factory=dict)
    time: float = 0.0  # 0 for one that was found in the profile
    number: int = 0
    first: int = 0  # the number of the reading that began its line of corrections
    is_done: bool = True  # or else its step must be taken again
    is_removed: bool = False


@dataclass(frozen=True)
class Notebook:
    notes: Mapping[str, Note] = field(default_factory=dict)
    lists: Mapping[str, tuple[Figures, tuple[Reading, ...]]] = field(default_factory=dict)  # by profile
    unread: bytes = b""  # the file as it was, if some of it is damaged

    def files(self) -> dict[Path, str | bytes]:
        """What to write."""
        lists = {
            key: {"base": base, "readings": [*map(asdict, readings)]} for key, (base, readings) in self.lists.items()
        }
        content = {"version": VERSION, "notes": dict(list(self.notes.items())[-_MOST_NOTES:]), "profiles": lists}
        damaged = {file().with_suffix(".json.bak"): self.unread} if self.unread else {}
        return {file(): json.dumps(content) + "\n", **damaged}


def file() -> Path:
    return user_folder() / "calibration.json"


def read() -> Notebook:
    """What is damaged is left out. The profiles hold the same figures, so only pieces that await a reading are lost."""
    try:
        text = file().read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return Notebook()
    except OSError as error:
        message = _("{file} cannot be read: {reason}. Check its name, and that you may read it.")
        raise Refusal(message.format(file=file(), reason=error.strerror)) from error
    try:
        content = json.loads(text, parse_constant=int)  # so that NaN is damage
        if content["version"] > VERSION:
            message = _("{file} was written by a later Channel Letter. Upgrade this one, or move that file away.")
            raise Refusal(message.format(file=file()))
        stored = content.get("profiles", {})
        notes = {key: note for key, note in content["notes"].items() if _are_numbers(note.values())}
        lists = {key: found for key in stored if (found := _list(stored[key]))}
    except _DAMAGE:
        return Notebook(unread=text)
    return Notebook(notes, lists, b"" if (len(notes), len(lists)) == (len(content["notes"]), len(stored)) else text)


def _list(stored: Any) -> tuple[Figures, tuple[Reading, ...]] | None:
    try:
        readings = tuple(Reading(**each | {"effect": Effect(**each["effect"])}) for each in stored["readings"])
        return (stored["base"], readings) if _are_figures(stored["base"]) and all(map(_is_whole, readings)) else None
    except _DAMAGE:
        return None


def _is_whole(reading: Reading) -> bool:
    effect = reading.effect
    return (
        all(isinstance(text, str) for text in (reading.step, reading.units, *reading.entries.values()))
        and type(reading.number) is type(reading.first) is int
        and _are_numbers([reading.time, *reading.test.values(), *effect.shifts.values()])
        and _are_figures(effect.sets | effect.assumes)
        and _are_rows(effect.adds.values())
    )


def _are_figures(figures: Figures) -> bool:
    return all(
        _are_rows(value)
        if key.endswith((".arcs", ".folds"))
        else value is None or _are_numbers(value.values() if key.endswith(".measured_on") else [value])
        for key, value in figures.items()
    )


def _are_rows(rows: Any) -> bool:
    return all(len(row) >= 2 and _are_numbers(row) for row in rows)


def _are_numbers(values: Any) -> bool:
    return all(isinstance(value, int | float) and math.isfinite(value) for value in values)
