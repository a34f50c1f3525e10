"""From the backs to their lighting, and what the designer must be told about it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...base import lengths
from ...base.errors import Cost, Notice
from ...base.language import _
from ...geometry.edges import Points
from ...geometry.regions.offset import offset
from ...shop.modules import Module
from ..back_shape import ROUGH_MM, BackShape, nearest, one_in_each, raster
from ..part import Panel, Warn, named_notice
from .even_light import even_out
from .light import Cavity, Light
from .model import Lighting, LitLetter, String
from .placing import EDGE_MM, Placement, add_near, fill, lay_rows
from .strings import strings
from .supplies import assign_supplies

RIM_MM = 10.0  # of a back, which needs no module near it
FARTHEST = 0.8  # of the pitch, from any other point of a back to a module
LEAST_LUMENS_M2 = 2700.0
_TO_A_GRID = 0.71  # of a cell: no point is farther from the nearest point of a grid


def light_sign(backs: Sequence[tuple[Panel, BackShape]], module: Module, depth_mm: float, warn: Warn) -> Lighting:
    grid_mm = module.grid_mm(depth_mm)
    lit: list[LitLetter] = []
    unlit: dict[str, list[complex]] = {}
    dark, narrow, faint = unlit.copy(), unlit.copy(), unlit.copy()
    for back, shape in backs:
        placed = Placement(shape, module, back.holes, grid_mm)
        probes, within_mm = _probes(shape, max(grid_mm))
        lay_rows(placed)
        deepest = complex(shape.middles.centres[shape.middles.radii.argmax()])
        if not len(placed.centres):
            add_near(placed, deepest, deepest, max(grid_mm))
        unserved = fill(placed, probes, within_mm)
        if not len(placed.centres):
            unlit[back.name] = [deepest]
            continue
        light = even_out(placed, Cavity(shape, module, depth_mm), probes, within_mm)
        lit.append(_wired(back, placed, light))
        dark[back.name] = _spots(_dark(placed, unserved, max(grid_mm)), max(grid_mm))
        narrow[back.name] = [] if dark[back.name] else _spots(_too_narrow(placed), max(grid_mm))
        if len(placed.centres) * module.lumens < LEAST_LUMENS_M2 * shape.area_mm2 / 1e6 and not dark[back.name]:
            faint[back.name] = [deepest]

    fields = {"module": module.name, "width": lengths.length(module.width_mm + 2 * EDGE_MM, 1)}
    fields |= {"reach": lengths.length(FARTHEST * max(grid_mm), 0), "lumens": f"{LEAST_LUMENS_M2:.0f}"}
    for places, cost, message in [
        (
            unlit,
            Cost.LETTER,
            _(
                'Too narrow or too small for any "{module}" LED module, and so not lit: {names}.'
                " Use a bolder or larger letter, or a smaller module."
            ),
        ),
        (
            dark,
            Cost.LETTER,
            _(
                "Part of the face will be dark, more than {reach} from an LED module, where a stroke is too narrow for"
                " one: {names}. Use a bolder or larger letter, or a smaller module."
            ),
        ),
        (
            narrow,
            Cost.SHAPE,
            _(
                "A stroke is too narrow for an LED module, which needs {width}, and is lit only from its ends: {names}."
                " See the simulated light, or use a bolder or larger letter."
            ),
        ),
        (
            faint,
            Cost.SHAPE,
            _(
                "The LED modules give less than {lumens} lumens for each square metre of face: {names}."
                " Use a brighter module, or a closer spacing in its file."
            ),
        ),
    ]:
        if any(places.values()):
            warn(named_notice(message, places, cost, **fields))
    if depth_mm < module.least_depth_mm - 0.01:
        message = _(
            'The strip is {depth} high, and the "{module}" LED module is made for {least} or more, so the face may show'
            " bright spots. Use a higher strip, or another module."
        )
        depth, least = lengths.length(depth_mm), lengths.length(module.least_depth_mm)
        warn(Notice(message.format(depth=depth, module=module.name, least=least)))
    return Lighting(module, grid_mm, {letter.letter: letter for letter in _supplied(lit, module)})


def _probes(shape: BackShape, pitch_mm: float) -> tuple[Points, float]:
    """Points that stand for all of the back but its rim, and how near to a module each must be for that."""
    cell_mm = _cell_mm(pitch_mm)
    slack_mm = _TO_A_GRID * cell_mm + ROUGH_MM
    inner = offset(shape.loops, slack_mm - RIM_MM) if shape.middles.radii.max() > RIM_MM - 2 else []
    return raster(inner, cell_mm).points if inner else np.zeros(0, complex), FARTHEST * pitch_mm - slack_mm


def _cell_mm(pitch_mm: float) -> float:
    return min(pitch_mm / 10, 8.0)


def _dark(placed: Placement, unserved: Points, pitch_mm: float) -> Points:
    """The places too far from a module, found on a finer grid round the unserved probes."""
    step_mm = _cell_mm(pitch_mm) / 5
    points = (unserved[:, None, None] + step_mm * (np.arange(-2, 3) + 1j * np.arange(-2, 3)[:, None])).ravel()
    points = points[nearest(points, placed.centres) > FARTHEST * pitch_mm - _TO_A_GRID * step_mm]
    return np.asarray(points[placed.shape.clearance(points) > RIM_MM - _TO_A_GRID * step_mm - 2 * ROUGH_MM])


def _too_narrow(placed: Placement) -> Points:
    """The middles of hairlines. Every tip is narrow, so those near a module do not count."""
    middles = placed.shape.middles
    thin = middles.centres[
        (middles.radii < placed.half.imag + EDGE_MM + 0.5) & (middles.radii > 1) & (middles.facing > 2.6)
    ]
    return np.asarray(thin[nearest(thin, placed.centres) > placed.half.real + 0.3 * placed.along_mm])


def _spots(points: Points, apart_mm: float) -> list[complex]:
    return list(points[one_in_each(points, apart_mm)].tolist())


def _wired(back: Panel, placed: Placement, light: Light) -> LitLetter:
    module = placed.module
    order: list[int] = []
    wired = []
    for runs in strings(
        placed.shape, placed.centres, placed.headings, module.reach_mm, min(module.per_string, module.per_supply)
    ):
        modules = [index for run in runs for index in run.modules]
        wires, jumpers = tuple(run.wire for run in runs), tuple(run.jumper for run in runs[1:])
        wired.append(String(0, len(order), len(modules), wires, jumpers))
        order += modules
    return LitLetter(back.name, back.letter, placed.centres[order], placed.headings[order], tuple(wired), light)


def _supplied(letters: Sequence[LitLetter], module: Module) -> list[LitLetter]:
    if not letters:
        return []
    numbers = assign_supplies([[string.modules for string in letter.strings] for letter in letters], module.per_supply)
    return [
        replace(letter, strings=tuple(s._replace(supply=n) for s, n in zip(letter.strings, own, strict=True)))
        for letter, own in zip(letters, numbers, strict=True)
    ]
