"""Parts welded letters by colour, for a sign whose touching colours are letters of their own."""

from collections.abc import Sequence
from dataclasses import replace

from ..artwork import WHITE, body_colour
from .painting import PICTURE, Coat, Letter, paint

WELDED = -1  # the sheet that clips the colours to the letters


def by_colour(letters: list[Letter], coats: Sequence[Coat]) -> list[list[Letter]]:
    """The letters of each colour, side by side. `coats` are those that the letters were welded from, and their clips.

    Together they cover just what the welded letters do, so whatever was sifted out of those stays out.
    """
    parts = [replace(letter.coat(), sheet=WELDED) for letter in letters]
    parts += [replace(letter.coat(), colour=_colour(letter)) for letter in letters]
    parts += [
        replace(coat, clips=(*coat.clips, WELDED)) if coat.sheet == PICTURE else coat
        for coat in coats
        if coat.sheet != PICTURE or coat.colour != WHITE
    ]
    groups: dict[str | None, list[Letter]] = {}
    for letter in paint(parts, apart=True).letters:
        groups.setdefault(_colour(letter), []).append(letter)
    return list(groups.values())


def _colour(letter: Letter) -> str | None:
    return body_colour(letter.sources[0].colour)
