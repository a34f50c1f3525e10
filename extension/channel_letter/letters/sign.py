"""All of a sign's flat parts and lighting, in their places."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..base import lengths
from ..base.errors import Cost
from ..base.language import _
from ..geometry.edges import Points
from ..geometry.loops import area, perimeter
from ..program.result import Job
from ..shop.modules import load_module
from . import mounting, panels
from .back_shape import BackShape
from .lighting.model import Lighting
from .lighting.plan import light_sign
from .options import PartChoices
from .part import Panel, Warn, named_notice
from .walls import Letter, letters


@dataclass(frozen=True)
class Sign:
    letters: tuple[Letter, ...]
    faces: dict[int, Panel]  # by the letters' numbers; empty unless asked for
    backs: dict[int, Panel]
    lighting: Lighting | None


def make_sign(job: Job, choices: PartChoices, warn: Warn, for_faces: Warn | None, for_backs: Warn | None) -> Sign:
    """The sign's parts and lighting. Faces and backs are made only if `for_faces` or `for_backs` is given."""
    module = load_module(choices.led_module, job.stock.height_mm) if choices.leds else None
    every = letters(job)
    faces = [panels.face(job, letter, choices.trim_cap_mm, for_faces) for letter in every] if for_faces else []
    backs = [panels.back(job, letter, choices.back_clearance_mm, for_backs) for letter in every] if for_backs else []
    backs = [back for back in backs if back.loops]
    if for_backs and job.choices.drains == "back":
        backs = [panels.drained(job, back, choices.drain_diameter_mm, for_backs) for back in backs]
    shapes = [(back, BackShape(back.loops)) for back in backs if choices.leds or choices.mounting]
    lighting = light_sign(shapes, module, job.stock.height_mm, warn) if module else None
    if choices.mounting:
        backs = _mounted(job, shapes, lighting, choices, warn)
    return Sign(tuple(every), {face.letter: face for face in faces}, {back.letter: back for back in backs}, lighting)


def _mounted(
    job: Job, backs: Sequence[tuple[Panel, BackShape]], lighting: Lighting | None, choices: PartChoices, warn: Warn
) -> list[Panel]:
    drawn: dict[int, list[Points]] = {}
    for outline in job.drawing.outlines:
        drawn.setdefault(outline.letter, []).append(outline.points)
    mounted, near_edge, missing = [], {}, {}
    for back, shape in backs:
        modules = None
        if lighting and (lit := lighting.letters.get(back.letter)):
            half = complex(lighting.module.length_mm, lighting.module.width_mm) / 2
            modules = mounting.Modules(lit.centres, lit.headings, half)
        sizes = [(sum(map(perimeter, loops)), sum(map(area, loops))) for loops in (drawn[back.letter], back.loops)]
        count = max(mounting.holes_wanted(*size) for size in sizes)
        found = mounting.place_holes(
            shape, back.holes, modules, count, choices.mounting_diameter_mm, choices.wire_diameter_mm
        )
        mounted.append(replace(back, holes=(*back.holes, *found.holes)))
        if found.missing:
            missing[back.name] = [complex(back.loops[0].mean())]
        elif found.near_edge:
            near_edge[back.name] = found.near_edge
    if missing:
        message = _(
            "The back has no room for all its mounting holes and its wire hole: {names}."
            " Choose smaller holes, or fix it another way."
        )
        warn(named_notice(message, missing, Cost.LETTER))
    if near_edge:
        message = _("A mounting hole is less than {edge} from the edge, for want of room: {names}. Use small washers.")
        warn(named_notice(message, near_edge, Cost.WORK, edge=lengths.length(mounting.EDGE_MM)))
    return mounted
