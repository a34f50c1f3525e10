"""A whole sign: each letter's parts in their place, and what the letters share, which is raceways and supplies."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from ..base.errors import Cost
from ..base.language import _
from ..drawing.model import Drawing
from ..shop.modules import load_module
from .backers import pierced
from .letter import Letter, first_identical
from .lighting.limits import check_modules
from .lines import Line, lines_of
from .part import Hole, Panel, Warn
from .parts import Parts, make_parts
from .problems import merged, problem
from .raceways import Bands, Raceway, raceways_of

if TYPE_CHECKING:
    from .lighting.model import Lighting


@dataclass(frozen=True)
class Sign:
    """In the drawing's frame. Each table is by the letters' numbers."""

    letters: tuple[Letter, ...]
    faces: dict[int, Panel]  # if asked for; and always those of flat letters
    backs: dict[int, Panel]  # if asked for, or drilled in front of a backer
    lighting: Lighting | None
    lines: tuple[Line, ...]
    raceways: tuple[Raceway, ...]
    same_as: dict[int, int]  # the first identical letter, which may be itself

    @property
    def made(self) -> list[Letter]:
        return [letter for letter in self.letters if letter.style.build != "none"]

    @property
    def bent(self) -> list[Letter]:
        return [letter for letter in self.letters if letter.walls]

    def holes(self, number: int) -> tuple[Hole, ...]:
        """Those in the letter's back, or a flat letter's studs."""
        if back := self.backs.get(number):
            return back.holes
        face = self.faces.get(number)
        return tuple(hole for hole in face.holes if hole.kind == "stud") if face else ()


def make_sign(
    drawing: Drawing,
    letters: Sequence[Letter],
    warn: Warn,
    for_faces: Warn | None,
    for_backs: Warn | None,
    built: Bands | None = None,
) -> Sign:
    """Faces are made only if `for_faces` is given, to warn about them; backs and lighting only if `for_backs` is."""
    load = cache(load_module)
    coils = [(one, one.depth_mm) for one in letters if one.batch and one.style.leds and for_backs]
    modules = {letter.number: load(letter.style.led_module, depth_mm) for letter, depth_mm in coils}
    check_modules([(letter.loops, modules[letter.number], depth_mm) for letter, depth_mm in coils])

    made = {letter.number: letter for letter in letters}
    lines = lines_of([outline for outline in drawing.outlines if outline.letter in made])
    raceways, clear = raceways_of(lines, letters, built or {})
    bands = {
        number: (raceway.low.imag - made[number].origin.imag, raceway.high.imag - made[number].origin.imag)
        for raceway in raceways
        for number in raceway.letters
    }
    same_as = first_identical(letters, bands)
    backers = made.keys() & {backer.letter for backer in drawing.backers}
    firsts: dict[int, Parts] = {}
    for number in dict.fromkeys(same_as.values()):
        with_back = bool(for_backs or (backers and made[number].style.has_holes))
        firsts[number] = make_parts(made[number], modules.get(number), bands.get(number), bool(for_faces), with_back)
    every = [(letter, firsts[same_as[letter.number]]) for letter in letters]

    lit = {one.number: parts.lit.placed(one.name, one.number, one.origin) for one, parts in every if parts.lit}
    message = _("Above or below the raceway, and so not fixed to it: {names}. Carry each on a bracket from its letter.")
    problems = [(letter, one) for letter, parts in every for one in parts.problems]
    problems += [(letter, one) for letter in clear for one in problem(message, Cost.WORK, [letter.middle])]
    if lit:
        from .lighting.brightness import unlike_the_rest  # an unlit sign starts sooner without the lighting

        problems += unlike_the_rest(letters, lit)
    for tell, found in [
        (for_faces or warn, [(letter, one) for letter, parts in every for one in parts.face_problems]),
        (for_backs or warn, [(letter, one) for letter, parts in every for one in parts.back_problems]),
        (warn, problems),
    ]:
        for notice in merged(drawing, found):
            tell(notice)

    faces = {one.number: parts.face.placed(one.name, one.number, one.origin) for one, parts in every if parts.face}
    backs = {one.number: parts.back.placed(one.name, one.number, one.origin) for one, parts in every if parts.back}
    for backer in backers & faces.keys():
        in_front = [*backs.values(), *(face for number, face in faces.items() if number not in backers)]
        faces[backer] = pierced(faces[backer], (hole for part in in_front for hole in part.holes))
    lighting = None
    if coils:
        from .lighting.model import Lighting
        from .lighting.supplies import supplied

        # Neighbours in a line share a supply. A backer is in no line.
        in_order = dict.fromkeys([*(number for line in lines for number in line.letters), *lit])
        wired = [lit[number] for number in in_order if number in lit]
        grids = {modules[letter.number]: modules[letter.number].grid_mm(depth_mm) for letter, depth_mm in coils}
        lighting = Lighting(grids, {letter.letter: letter for letter in supplied(wired)})
    return Sign(tuple(letters), faces, backs, lighting, lines, tuple(raceways), same_as)
