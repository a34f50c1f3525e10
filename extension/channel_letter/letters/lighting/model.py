"""A sign's lighting, for one copy."""

from dataclasses import dataclass
from typing import NamedTuple

from ...geometry.edges import Points
from ...shop.modules import Module
from .light import Light
from .strings import Route


class String(NamedTuple):
    """What one lead from a supply feeds."""

    supply: int
    first: int  # its first module, among the letter's
    modules: int
    wires: tuple[Route, ...]  # the modules' own, one for each uncut run
    jumpers: tuple[Route, ...]  # to be spliced in between runs


@dataclass(frozen=True, eq=False)
class LitLetter:
    name: str
    letter: int
    centres: Points  # in the order in which they are wired
    headings: Points
    strings: tuple[String, ...]
    light: Light


class Supply(NamedTuple):
    number: int
    modules: int
    watts: float
    letters: tuple[str, ...]


@dataclass(frozen=True)
class Lighting:
    module: Module
    grid_mm: tuple[float, float]  # along a row, and between rows
    letters: dict[int, LitLetter]  # by their numbers; only those that have room for a module

    @property
    def pitch_mm(self) -> float:
        return max(self.grid_mm)

    @property
    def modules(self) -> int:
        return sum(len(letter.centres) for letter in self.letters.values())

    @property
    def watts(self) -> float:
        return self.modules * self.module.watts

    @property
    def supplies(self) -> list[Supply]:
        fed: dict[int, list[tuple[str, int]]] = {}
        for letter in self.letters.values():
            for string in letter.strings:
                fed.setdefault(string.supply, []).append((letter.name, string.modules))
        counts = {number: sum(count for _name, count in strings) for number, strings in fed.items()}
        return [Supply(n, count, count * self.module.watts, tuple(dict(fed[n]))) for n, count in counts.items()]

    def corners(self, letter: LitLetter) -> Points:
        """Four for each module, anticlockwise."""
        half = complex(self.module.length_mm, self.module.width_mm) / 2
        return letter.centres[:, None] + letter.headings[:, None] * [half, -half.conjugate(), -half, half.conjugate()]
