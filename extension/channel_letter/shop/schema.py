"""Checking a profile's keys and values against a description of them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..base.errors import Refusal
from ..base.language import _
from ..base.text import printable

REQUIRED: Any = object()


@dataclass(frozen=True)
class Number:
    low: float
    high: float
    default: float | None = REQUIRED
    whole: bool = False
    words: tuple[tuple[str, int], ...] = ()  # that may stand in its place, each with the number that it loads as


@dataclass(frozen=True)
class Text:
    choices: tuple[str, ...] = ()
    default: str | None = REQUIRED


@dataclass(frozen=True)
class Flag:
    default: bool = False


@dataclass(frozen=True)
class Pairs:
    """A list such as [[1, 2], [3, 4]]."""

    first: Number
    second: Number
    default: tuple[()] = REQUIRED
    most: int = 200
    third: Number | None = None  # a number that may follow each pair


@dataclass(frozen=True)
class Table:
    keys: Mapping[str, "Number | Text | Flag | Pairs | Table"]
    default: None = REQUIRED


def check_profile(data: Mapping[str, Any], schema: Table, file: Path, version: int = 1) -> dict[str, Any]:
    """The values, with defaults filled in. Besides the schema's keys the file must have a `version` that we know."""
    given = data.get("version")
    if type(given) is int and given > version:
        message = _("{file} has version = {version}: it comes from a newer Channel Letter. Upgrade to use it.")
        raise Refusal(message.format(file=file, version=_shown(given)))
    schema = Table({"version": Number(1, version, whole=True), **schema.keys})
    _refuse_unknown(data, schema, schema, file, "")  # first, since a misspelt key is a missing one too
    values: dict[str, Any] = _checked(data, schema, file, "")
    return values


def _refuse_unknown(data: Mapping[str, Any], table: Table, schema: Table, file: Path, section: str) -> None:
    for key, value in data.items():
        kind = table.keys.get(key)
        if kind is None:
            raise Refusal(_unknown(key, schema, file, section))
        if isinstance(kind, Table) and isinstance(value, dict):
            _refuse_unknown(value, kind, schema, file, _dotted(section, key))


def _every_key(table: Table, section: str = "") -> Iterator[tuple[str, str]]:
    for key, kind in table.keys.items():
        yield section, key
        if isinstance(kind, Table):
            yield from _every_key(kind, _dotted(section, key))


def _unknown(key: str, schema: Table, file: Path, section: str) -> str:
    from difflib import SequenceMatcher

    def likeness(known: tuple[str, str]) -> float:
        return SequenceMatcher(None, key[:80].lower(), known[1]).ratio() + 0.15 * (known[0] == section)

    home, nearest = max(_every_key(schema), key=likeness)
    if home == section:
        message = _("{file}: {key} is not a known key. Did you mean {nearest}?")
    elif home:
        message = _("{file}: {key} is not a known key there. Did you mean {nearest}, which goes under [{home}]?")
    else:
        message = _("{file}: {key} is not a known key there. Did you mean {nearest}, which goes above every [section]?")
    return message.format(file=file, key=_shown(_dotted(section, key)), nearest=nearest, home=home)


def _checked(value: Any, kind: Number | Text | Flag | Pairs | Table, file: Path, key: str) -> Any:
    if value is None:
        if kind.default is REQUIRED:
            message = _("{file}: {key} is missing. Add it, as in the profiles that come with Channel Letter.")
            raise Refusal(message.format(file=file, key=key))
        return kind.default
    limits: dict[str, object] = {}
    if isinstance(kind, Table):
        if isinstance(value, dict):
            return {name: _checked(value.get(name), sub, file, _dotted(key, name)) for name, sub in kind.keys.items()}
        message = _("{file}: {key} is {value}. Make it a section, with [{key}] on a line of its own.")
    elif isinstance(kind, Number):
        if type(value) in (int, float) and kind.low <= value <= kind.high and not (kind.whole and value % 1):
            return int(value) if kind.whole else float(value)
        if isinstance(value, str) and value.strip().lower() in dict(kind.words):
            return dict(kind.words)[value.strip().lower()]
        limits = {"low": kind.low, "high": kind.high, "words": ", ".join(f'"{word}"' for word, _number in kind.words)}
        if kind.words:
            message = _("{file}: {key} is {value}. Give a whole number from {low:g} to {high:g}, or {words}.")
        elif kind.whole:
            message = _("{file}: {key} is {value}. Give a whole number from {low:g} to {high:g}, without quotes.")
        else:
            message = _("{file}: {key} is {value}. Give a number from {low:g} to {high:g}, without quotes.")
    elif isinstance(kind, Pairs):
        if isinstance(value, list) and len(value) <= kind.most:
            return tuple(_pair(pair, kind, file, f"{key}[{number}]") for number, pair in enumerate(value, 1))
        limits = {"most": kind.most}
        message = _("{file}: {key} is {value}. Give a list of at most {most} pairs, such as [[1, 2], [3, 4]].")
    elif isinstance(kind, Flag):
        if isinstance(value, bool):
            return value
        message = _("{file}: {key} is {value}. Give true or false, without quotes.")
    elif kind.choices:
        if isinstance(value, str) and value.strip().lower() in kind.choices:
            return value.strip().lower()
        limits = {"choices": ", ".join(f'"{choice}"' for choice in kind.choices)}
        message = _("{file}: {key} is {value}. Give one of {choices}.")
    else:
        if isinstance(value, str):
            return value
        message = _('{file}: {key} is {value}. Give text in "quotes".')
    raise Refusal(message.format(file=file, key=key, value=_shown(value, quoted=True), **limits))


def _pair(pair: Any, kind: Pairs, file: Path, key: str) -> tuple[float, ...]:
    numbers = [kind.first, kind.second, *([kind.third] if kind.third else [])]
    # A whole third number comes of a decimal comma.
    if not isinstance(pair, list) or not 2 <= len(pair) <= len(numbers) or any(type(n) is int for n in pair[2:]):
        message = _("{file}: {key} is {value}. Give two numbers with decimal points, such as [10.5, 120].")
        raise Refusal(message.format(file=file, key=key, value=_shown(pair)))
    return tuple(_checked(value, number, file, key) for value, number in zip(pair, numbers, strict=False))


def _dotted(section: str, key: str) -> str:
    return f"{section}.{key}" if section else key


def _shown(value: object, quoted: bool = False) -> str:
    try:
        text = f'"{value}"' if quoted and isinstance(value, str) else str(value)
    except (ValueError, RecursionError):  # an integer of thousands of digits, or a list as deep
        text = "…"
    return printable(text[:60])
