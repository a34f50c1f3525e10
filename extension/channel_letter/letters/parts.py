"""One letter's parts, worked out in its own frame from its shape and its style alone."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ..base import lengths
from ..base.errors import Cost
from ..base.language import _
from ..forming.limits import inward_mm
from ..program.result import Batch
from ..shop.modules import Module
from . import holes, panels
from .back_shape import BackShape
from .letter import Letter
from .part import Panel
from .problems import Problem, problem

if TYPE_CHECKING:
    from .lighting.model import LitLetter

_NARROWEST = 1 / 3  # of its depth: the bore of a letter, which is four times its area over its perimeter


@dataclass
class Parts:
    face: Panel | None = None
    back: Panel | None = None
    lit: LitLetter | None = None
    problems: list[Problem] = field(default_factory=list)
    face_problems: list[Problem] = field(default_factory=list)  # these matter only if that part is cut
    back_problems: list[Problem] = field(default_factory=list)


def make_parts(
    letter: Letter, module: Module | None, band: tuple[float, float] | None, with_face: bool, with_back: bool
) -> Parts:
    """`module` lights it. `band` is its raceway's bottom and top."""
    if letter.style.build == "flat":
        return _flat(letter)
    parts = Parts()
    if not (batch := letter.batch):
        return parts
    parts.problems += _too_deep(letter, letter.depth_mm)
    if with_face:
        parts.face, parts.face_problems = panels.face(letter, batch)
    if with_back:
        back, parts.back_problems = panels.back(letter, batch)
        if back.loops:
            _fit_out(parts, letter, batch, back, module, band)
    return parts


def _flat(letter: Letter) -> Parts:
    shape = BackShape(letter.loops)
    studs, problems = holes.fixings(letter, letter.loops, shape, (), None)
    face = Panel(letter.name, letter.number, "sheet", tuple(letter.loops), tuple(studs.holes))
    return Parts(face, face_problems=problems)


def _fit_out(
    parts: Parts, letter: Letter, batch: Batch, back: Panel, module: Module | None, band: tuple[float, float] | None
) -> None:
    """Holes first, and then the light round them: so no hole depends on the light, nor the light on `mounting`."""
    style = letter.style
    drains, problems = holes.drains(letter, back.loops) if letter.drains == "back" else ([], [])
    parts.back = replace(back, holes=tuple(drains))
    parts.back_problems += problems
    if not (style.has_holes or module):
        return
    inset_mm = inward_mm(batch.stock, batch.choices) + batch.stock.thickness_mm / 2 + max(letter.back_inside_mm, 0)
    shape = BackShape(letter.loops, inset_mm + style.flange_mm)
    fixings, problems = holes.fixings(letter, back.loops, shape, drains, band)
    drilled = replace(back, holes=(*drains, *fixings.holes))
    if style.has_holes:
        parts.back = drilled
        parts.back_problems += problems
    if module:
        from .lighting.plan import light_letter  # an unlit sign starts sooner without the lighting

        if style.flange_mm:  # the back covers the tabs, so a module need only miss the rivets, along their middles
            shape = BackShape(letter.loops, inset_mm + style.flange_mm / 2)
        parts.lit, problems = light_letter(letter, drilled, shape, fixings.seats, module, letter.depth_mm)
        parts.problems += problems


def _too_deep(letter: Letter, depth_mm: float) -> list[Problem]:
    size = 2 * letter.middle
    is_narrow = 4 * letter.area_mm2 / letter.perimeter_mm < _NARROWEST * depth_mm
    message = _(
        "Too small for a return {depth} deep, which makes a narrow tube that is hard to fold and to close: {names}."
        ' Give it the build "flat", or a lower coil.'
    )
    places = [letter.middle] * (is_narrow and max(size.real, size.imag) < depth_mm)
    return problem(message, Cost.SHAPE, places, depth=lengths.length(depth_mm))
