"""The whole pipeline: a drawing, its letters' styles, the returns of each coil, the flat parts, and so a job."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

from . import notices
from .base.errors import Notice
from .batches import Coil, bend_coils, coils_of
from .drawing.model import Drawing
from .forming.choices import Choices
from .forming.flange.plan import Flange
from .forming.strip import Strip
from .job_mark import mark_of
from .letters.flanges import flanges_by_piece
from .letters.letter import by_letter, letters_of
from .letters.lighting.limits import check_modules
from .letters.part import Warn
from .letters.raceways import Bands
from .letters.sign import Sign, make_sign
from .machine.machine import Machine
from .program.bender.formed import FormedPiece
from .program.result import Batch, Program
from .shop.modules import load_module
from .shop.style import Style
from .shop.style_text import Part
from .shop.styling import styles_of, with_backers

Need = Literal["no", "measured", "cut"]  # a part that is only measured, for the papers, earns no warning


@dataclass(frozen=True)
class Order:
    """What is to be made of a drawing."""

    machine: Machine
    style: Style = field(default_factory=Style)  # of the letters that have none of their own
    parts: tuple[Part, ...] = ()
    choices: Choices = field(default_factory=Choices)
    thickness_mm: float | None = None  # overrules that of the stock in `style`
    faces: Need = "no"
    backs: Need = "no"
    cut_options: tuple[object, ...] = ()  # whatever else changes a cut file, and so the mark
    lays_flat: bool = False  # the returns go to cut files or tapes, which take drain holes with no punch
    built_raceways: Bands | None = None  # for letters that are made again


@dataclass(frozen=True)
class Job:
    """A whole sign, as every output takes it."""

    drawing: Drawing  # with any backers that are made among its outlines
    machine: Machine
    choices: Choices
    batches: tuple[Batch, ...]  # one for each coil; none if every letter is flat
    sign: Sign
    flanges: dict[int, Flange]  # by the pieces' numbers
    cuts_faces: bool  # asked for, or called for by a style
    cuts_backs: bool
    notices: tuple[Notice, ...]
    mark: str  # stands on every program and paper

    @property
    def programs(self) -> list[Program]:
        return [batch for batch in self.batches if isinstance(batch, Program)]

    @property
    def strips(self) -> list[Strip]:
        return [strip for batch in self.batches for strip in batch.strips]

    @property
    def pieces(self) -> list[FormedPiece]:
        """Of one copy."""
        return [piece for batch in self.batches for piece in batch.pieces]

    @property
    def strip_mm(self) -> float:
        """The metal in all the copies' pieces."""
        return sum(piece.length_mm for piece in self.pieces) * self.choices.copies

    @property
    def seconds(self) -> float:
        return sum(program.run.seconds for program in self.programs)

    @property
    def fit_mm(self) -> float:
        return max((program.fit_mm for program in self.programs), default=0.0)

    @property
    def deviation_mm(self) -> float:
        return max((worst for batch in self.batches for worst in batch.deviations_mm), default=0.0)


def make_job(drawing: Drawing, order: Order, progress: Callable[[], object] = lambda: None) -> Job:
    """`progress` is called once for each outline that is bent."""
    styles = styles_of(drawing, order.style, order.parts)
    coils = coils_of(drawing, styles, order.machine, order.style.stock, order.thickness_mm)
    if order.lays_flat:
        coils = [coil._replace(drain_mm=max(one.drain_diameter_mm for one in coil.styles.values())) for coil in coils]
    _check_lighting(drawing, styles, coils)
    batches, found = bend_coils(drawing, coils, order.machine, order.choices, progress)
    return finish_job(drawing, order, styles, batches, found)


def finish_job(
    drawing: Drawing, order: Order, styles: Mapping[int, Style], batches: tuple[Batch, ...], found: Sequence[Notice]
) -> Job:
    """Adds the faces, backs, holes and lighting to the returns."""
    letters = letters_of(drawing, batches, lambda outer: styles[outer.letter])
    cuts_faces = order.faces == "cut" or any(letter.style.build == "flat" for letter in letters)
    cuts_backs = any(order.backs == "cut" or letter.style.mounting for letter in letters if letter.batch)
    is_lit = any(letter.style.leds for letter in letters if letter.batch)
    made = with_backers(drawing, styles)
    found = [*made.notices, *found]
    if not cuts_backs and any(letter.drains == "back" for letter in letters):
        found.append(notices.drains_without_backs())

    def warner(is_made: bool, need: Need) -> Warn | None:
        return found.append if is_made else (lambda _notice: None) if need == "measured" else None

    for_faces, for_backs = warner(cuts_faces, order.faces), warner(cuts_backs or is_lit, order.backs)
    sign = make_sign(drawing, letters, found.append, for_faces, for_backs, order.built_raceways)
    flanges = flanges_by_piece(drawing, sign, order.machine, found.append)
    mark = mark_of(drawing, order.choices, batches, letters, order.cut_options)
    return Job(
        made, order.machine, order.choices, batches, sign, flanges, cuts_faces, cuts_backs, notices.digest(found), mark
    )


def _check_lighting(drawing: Drawing, styles: Mapping[int, Style], coils: Sequence[Coil]) -> None:
    """Refuses too much light before the time is spent on planning the returns."""
    outlines, load = by_letter(drawing.outlines), cache(load_module)
    lit = [(letter, coil.stock.height_mm) for coil in coils for letter in coil.styles if styles[letter].leds]
    check_modules(
        [
            ([outline.points for outline in outlines[letter]], load(styles[letter].led_module, depth_mm), depth_mm)
            for letter, depth_mm in lit
        ]
    )
