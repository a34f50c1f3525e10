"""A sign's lighting, for one copy."""

from collections import Counter
from dataclasses import dataclass, replace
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
    lead: Route  # from the wire hole to its first module; empty if there is no way

    def moved(self, by: complex) -> "String":
        def shifted(route: Route) -> Route:
            return tuple(place + by for place in route)

        wires, jumpers = tuple(map(shifted, self.wires)), tuple(map(shifted, self.jumpers))
        return self._replace(wires=wires, jumpers=jumpers, lead=shifted(self.lead))


@dataclass(frozen=True, eq=False)
class LitLetter:
    name: str
    letter: int
    module: Module
    centres: Points  # in the order in which they are wired
    headings: Points
    strings: tuple[String, ...]
    light: Light  # on the inside of the face; of a halo letter, what leaves its back
    halo: Light | None  # on the wall

    @property
    def brightness(self) -> float:
        return float(self.light.lux.mean())

    @property
    def corners(self) -> Points:
        """Four for each module, anticlockwise."""
        half = complex(self.module.length_mm, self.module.width_mm) / 2
        return self.centres[:, None] + self.headings[:, None] * [half, -half.conjugate(), -half, half.conjugate()]

    def placed(self, name: str, letter: int, origin: complex) -> "LitLetter":
        """From a letter's own frame to that of the drawing, for it or for an identical one."""
        light, halo = self.light.moved(origin), self.halo.moved(origin) if self.halo else None
        strings = tuple(string.moved(origin) for string in self.strings)
        return replace(
            self, name=name, letter=letter, centres=self.centres + origin, strings=strings, light=light, halo=halo
        )


class Supply(NamedTuple):
    number: int
    modules: int
    watts: float
    letters: tuple[str, ...]
    rated_watts: float


@dataclass(frozen=True)
class Lighting:
    grids_mm: dict[Module, tuple[float, float]]  # of each module asked for: along a row, and between rows
    letters: dict[int, LitLetter]  # by their numbers; only those that have room for a module

    @property
    def counts(self) -> Counter[Module]:
        counts = Counter(dict.fromkeys(self.grids_mm, 0))
        for letter in self.letters.values():
            counts[letter.module] += len(letter.centres)
        return counts

    @property
    def module(self) -> Module:
        """The commonest."""
        return self.counts.most_common(1)[0][0]

    @property
    def pitch_mm(self) -> float:
        """Of the commonest module."""
        return max(self.grids_mm[self.module])

    @property
    def modules(self) -> int:
        return self.counts.total()

    @property
    def watts(self) -> float:
        return sum(count * module.watts for module, count in self.counts.items())

    @property
    def supplies(self) -> list[Supply]:
        fed: dict[int, list[tuple[LitLetter, int]]] = {}
        for letter in self.letters.values():
            for string in letter.strings:
                fed.setdefault(string.supply, []).append((letter, string.modules))
        return [
            Supply(
                number,
                sum(count for _letter, count in strings),
                round(sum(count * letter.module.watts for letter, count in strings), 6),
                tuple(dict.fromkeys(letter.name for letter, _count in strings)),
                strings[0][0].module.supply_watts,
            )
            for number, strings in sorted(fed.items())
        ]
