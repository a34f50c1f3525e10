"""Which of a text's characters each of its shapes shows."""

import re
import unicodedata
from collections.abc import Sequence

from ..artwork import Box

LIGATURES = re.compile("ffi|ffl|ff|fi|fl|."), re.compile("ffi|ffl|ff|fi|fl|ll|tt|.")  # of text faces; of scripts
SIDE_BY_SIDE = {'"': 2, "“": 2, "”": 2, "«": 2, "»": 2, "%": 3, "…": 3}  # characters with several bodies in a row
MOST_BODIES = 300


def characters(text: str, glyphs: int) -> list[str]:
    """The characters that each of a text's glyphs shows; the whole text for each, if that cannot be told."""
    return next((parts for parts in _readings(text) if len(parts) == glyphs), [text] * glyphs)


def characters_of_bodies(text: str, bodies: Sequence[Box]) -> list[str]:
    """Likewise for the bodies, in reading order, of a text that is one path. A dot or an accent is one of its own."""
    if not 1 < len(bodies) <= MOST_BODIES:
        return [text] * len(bodies)
    bases = [_base(at, bodies) for at in range(len(bodies))]
    glyphs = [at for at, base in enumerate(bases) if base == at]
    for parts in _readings(text):
        spread = [part for part in parts for _body in range(SIDE_BY_SIDE.get(part, 1))]
        if len(spread) == len(glyphs):
            return [spread[glyphs.index(base)] for base in bases]
    return characters(text, len(bodies))


def _readings(text: str) -> list[list[str]]:
    words = unicodedata.normalize("NFC", text).split()
    return [list("".join(words)), *([part for word in words for part in kind.findall(word)] for kind in LIGATURES)]


def _base(at: int, bodies: Sequence[Box]) -> int:
    """The body that this one is a dot or an accent of; or itself."""
    mark, tallest = bodies[at], max(body.size.imag for body in bodies)
    if mark.size.imag > 0.4 * tallest:
        return at

    def overlap(body: Box) -> float:
        return min(body.high.real, mark.high.real) - max(body.low.real, mark.low.real)

    def gap(body: Box) -> float:
        return max(body.low.imag - mark.high.imag, mark.low.imag - body.high.imag)

    near = [
        other
        for other, body in enumerate(bodies)
        if (body.size.imag, other) > (mark.size.imag, at)
        and -0.02 * tallest < gap(body) < 0.45 * tallest
        and overlap(body) > (-0.12 * tallest if body.size.imag > 2 * mark.size.imag else 0)
    ]
    if not near:
        return at
    return _base(max(near, key=lambda other: overlap(bodies[other]) - gap(bodies[other])), bodies)
