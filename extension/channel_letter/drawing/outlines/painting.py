"""Paints coats over each other, and finds the letters that show: welded, or parted by colour."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Literal, NamedTuple

from ...geometry.edges import Points
from ...geometry.regions.faces import Faces
from ...geometry.regions.weld import borders
from ...geometry.regions.winding import outer_of
from .. import limits
from ..artwork import WHITE, Shape, body_colour

PICTURE = 0  # the sheet that is seen; the others are clips
WELDED = -1  # the sheet that clips the colours to the letters


@dataclass(eq=False)
class Coat:
    """Flattened loops in one colour. White takes away; any other colour is a letter's body."""

    loops: list[Points]
    rule: Literal["nonzero", "evenodd", "first less the rest"] = "nonzero"
    colour: str | None = None
    sources: tuple[Shape, ...] = ()
    clips: tuple[int, ...] = ()  # sheets
    sheet: int = PICTURE


class Letter(NamedTuple):
    """One connected body."""

    loops: list[Points]  # the outer, then its counters
    sources: tuple[Shape, ...]  # the one that shows most comes first

    def coat(self) -> Coat:
        return Coat(self.loops, sources=self.sources)


@dataclass
class Picture:
    letters: list[Letter] = field(default_factory=list)
    cutters: set[Coat] = field(default_factory=set)  # white coats that took something away
    merges: dict[tuple[Coat, Coat], complex] = field(default_factory=dict)  # lower and upper, and a place they meet
    cancelled: dict[Coat, complex] = field(default_factory=dict)  # whose own overlaps are holes, and where one is


def paint(coats: Sequence[Coat], apart: bool = False) -> Picture:
    """Coats that touch are welded into one letter; or, if `apart`, only those of one colour."""
    loops = [loop for coat in coats for loop in coat.loops]
    limits.check_outlines(len(loops), limits.BEFORE_CLEANING)
    faces = Faces(loops)
    stack = _Stack(coats)
    picture = Picture()
    shown = [-1] * len(faces.sides)  # for each face of a body, the coat on top
    doubled: dict[int, Coat] = {}  # bare faces that an even-odd coat goes round twice
    for face, around in faces.covers():
        layers = stack.showing(around)
        if layers and coats[layers[0]].colour != WHITE:
            shown[face] = layers[0]
        else:
            depth = next((depth for depth, coat in enumerate(layers) if coats[coat].colour != WHITE), 0)
            picture.cutters.update(coats[coat] for coat in layers[:depth])
            if len(faces.sides[face]) > 1 and (twice := stack.cancelled(around)):
                doubled[face] = twice

    for side, face in enumerate(faces.face_of):
        lower, upper = shown[face], shown[faces.face_of[side ^ 1]]
        if 0 <= lower < upper and (coats[lower], coats[upper]) not in picture.merges:
            picture.merges[coats[lower], coats[upper]] = complex(faces.path(side)[0])

    picture.cancelled = _cancelled(faces, shown, doubled)
    groups = [coats[coat].colour if apart else None for coat in range(len(coats))]
    for group in dict.fromkeys(groups[coat] for coat in sorted(set(shown) - {-1})):
        is_body = [coat >= 0 and groups[coat] == group for coat in shown]
        picture.letters += _letters(faces, is_body, shown, coats)
    return picture


def _letters(faces: Faces, is_body: list[bool], shown: list[int], coats: Sequence[Coat]) -> list[Letter]:
    found = borders(faces, is_body)
    limits.check_outlines(len(found), limits.BEFORE_CLEANING)
    letters = {}
    outers = outer_of([border.points for border in found])
    for index, border in enumerate(found):
        if outers[index] == index:
            areas: dict[int, float] = {}
            for face in {faces.face_of[side] for side in border.sides}:
                areas[shown[face]] = areas.get(shown[face], 0) + faces.area_mm2[face]
            tops = sorted(areas, key=lambda top: (-round(areas[top]), top))
            sources = dict.fromkeys(source for top in tops for source in coats[top].sources)
            letters[index] = Letter([border.points], tuple(sources))
    for index, outer in enumerate(outers):
        if outer not in (index, -1):
            letters[outer].loops.append(found[index].points)
    return list(letters.values())


def _cancelled(faces: Faces, shown: list[int], doubled: dict[int, Coat]) -> dict[Coat, complex]:
    """A counter lies clear of its letter's edge. Where strokes overlap and cancel, the body is pinched to a point."""
    if not doubled:
        return {}
    is_border = [shown[face] >= 0 > shown[faces.face_of[side ^ 1]] for side, face in enumerate(faces.face_of)]
    borders_leaving = Counter(compress(faces.start_node, is_border))
    return {
        coat: complex(faces.path(side)[0])
        for face, coat in doubled.items()
        for side in faces.sides[face]
        if borders_leaving[faces.start_node[side]] > 1
    }


class _Stack:
    def __init__(self, coats: Sequence[Coat]) -> None:
        self._coats = coats
        self._owners = [(index, place) for index, coat in enumerate(coats) for place in range(len(coat.loops))]

    def cancelled(self, around: dict[int, int]) -> Coat | None:
        """A coloured even-odd coat that goes round a face an even number of times."""
        turns: Counter[Coat] = Counter()
        for loop, winding in around.items():
            turns[self._coats[self._owners[loop][0]]] += abs(winding)
        evens = (coat for coat, count in turns.items() if coat.rule == "evenodd" and count % 2 == 0)
        return next((coat for coat in evens if coat.sheet == PICTURE and coat.colour != WHITE), None)

    def showing(self, around: dict[int, int]) -> list[int]:
        """The picture's coats that cover a face and are not clipped away there, from the top down."""
        turns: dict[int, int] = {}
        holed = set()
        for loop, winding in around.items():
            coat, place = self._owners[loop]
            turns[coat] = turns.get(coat, 0) + winding
            if place and self._coats[coat].rule == "first less the rest":
                holed.add(coat)
        sheets: dict[int, list[int]] = {}
        for coat in sorted(turns, reverse=True):
            if coat not in holed and (turns[coat] % 2 if self._coats[coat].rule == "evenodd" else turns[coat]):
                sheets.setdefault(self._coats[coat].sheet, []).append(coat)

        lets_through: dict[int, bool] = {}

        def is_open(sheet: int) -> bool:
            if sheet not in lets_through:
                layers = unclipped(sheet)
                lets_through[sheet] = bool(layers) and self._coats[layers[0]].colour != WHITE
            return lets_through[sheet]

        def unclipped(sheet: int) -> list[int]:
            return [coat for coat in sheets.get(sheet, ()) if all(map(is_open, self._coats[coat].clips))]

        return unclipped(PICTURE)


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
