"""What is amiss with one letter's parts, and the warnings that gather each kind of it over a sign."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..base.errors import Cost, Notice
from ..drawing.findings import listed
from ..drawing.model import Drawing
from .letter import Letter


class Problem(NamedTuple):
    message: str  # translated; {names} stands for the letters that have it, and {places} for where
    cost: Cost
    places: tuple[complex, ...]  # in the letter's own frame
    fields: tuple[tuple[str, str], ...]  # the message's others


def problem(message: str, cost: Cost, places: Sequence[complex], **fields: str) -> list[Problem]:
    """One, or none if there are no such places."""
    return [Problem(message, cost, tuple(places), tuple(fields.items()))] if places else []


def merged(drawing: Drawing, problems: Iterable[tuple[Letter, Problem]]) -> Iterator[Notice]:
    """One warning for each kind."""
    kinds: dict[Problem, list[tuple[Letter, Problem]]] = {}
    for letter, one in problems:
        kinds.setdefault(one._replace(places=()), []).append((letter, one))
    for kind, own in kinds.items():
        names = ", ".join(dict.fromkeys(f'"{letter.name}"' for letter, _one in own))
        places = tuple(letter.origin + place for letter, one in own for place in one.places)
        text = kind.message.format(names=names, places=listed([*map(drawing.place, places)]), **dict(kind.fields))
        yield Notice(text, places, cost=kind.cost)
