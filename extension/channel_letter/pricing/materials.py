"""What a sign needs besides its returns."""

from collections.abc import Iterator
from typing import NamedTuple, get_args

from ..base.language import _
from ..geometry.loops import area, perimeter
from ..letters.letter import Letter
from ..letters.part import Material
from ..letters.sign import Sign
from ..shop.rates import Part

_FACES: dict[Material, Part] = {"acrylic": "face", "metal": "halo_face", "sheet": "flat"}
_BACKS: dict[Material, Part] = {"metal": "back", "clear": "halo_back"}


class Item(NamedTuple):
    part: Part
    amount: float  # square metres, metres, or a count
    colour: str | None = None
    model: str = ""  # a module's name
    size: float = 0.0  # a supply's watts, a raceway's height or a spacer's length


def part_name(part: Part) -> str:
    return {
        "face": _("Acrylic faces"),
        "halo_face": _("Metal faces"),
        "flat": _("Flat letters"),
        "back": _("Metal backs"),
        "halo_back": _("Clear backs"),
        "trim_cap": _("Trim cap"),
        "raceway": _("Raceway"),
        "module": _("LED modules"),
        "supply": _("Power supplies"),
        "stud": _("Studs"),
    }[part]


def materials(sign: Sign, copies: int) -> tuple[Item, ...]:
    """One item for each thing to order."""
    amounts: dict[Item, float] = {}
    for item in _items(sign):
        kind = item._replace(amount=0)
        amounts[kind] = amounts.get(kind, 0) + item.amount * copies
    items = (kind._replace(amount=amount) for kind, amount in amounts.items() if amount)
    return tuple(sorted(items, key=lambda item: get_args(Part).index(item.part)))


def _items(sign: Sign) -> Iterator[Item]:
    for letter in sign.letters:
        yield from _of_letter(sign, letter)
    for low, high, *_rest in sign.raceways:
        yield Item("raceway", (high - low).real / 1000, size=round((high - low).imag, 3))
    if sign.lighting:
        yield from (Item("module", count, model=module.name) for module, count in sign.lighting.counts.items())
        yield from (Item("supply", 1, size=supply.rated_watts) for supply in sign.lighting.supplies)


def _of_letter(sign: Sign, letter: Letter) -> Iterator[Item]:
    style, holes = letter.style, [hole.kind for hole in sign.holes(letter.number)]
    if face := sign.faces.get(letter.number):
        yield Item(_FACES[face.material], sum(map(area, face.loops)) / 1e6, letter.colour)
        if style.build == "face-lit":
            yield Item("trim_cap", sum(map(perimeter, face.loops)) / 1000, style.trim_colour)
    if back := sign.backs.get(letter.number):
        yield Item(_BACKS[back.material], sum(map(area, back.loops)) / 1e6)
    if style.build == "halo":
        yield Item("stud", holes.count("mounting"), size=style.standoff_mm)
    yield Item("stud", holes.count("stud"))
