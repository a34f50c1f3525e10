"""From one back to its lighting, in the letter's own frame, and what the designer must be told about it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...base import lengths
from ...base.errors import Cost
from ...base.language import _
from ...geometry.distance import to_segments
from ...geometry.edges import Points
from ...geometry.regions.offset import offset
from ...shop.modules import GAP_MM, Module
from ..back_shape import ROUGH_MM, BackShape, encloses, raster
from ..letter import Letter
from ..nearby import nearest, one_in_each, pairs_within
from ..part import Hole, Panel, Seat
from ..problems import Problem, problem
from .brightness import BRIGHT, DIM, aim_lux
from .even_light import even_out
from .halo import on_the_wall
from .light import Cavity, Light
from .model import LitLetter, String
from .placing import EDGE_MM, SHORT_OF_A_TIP, Placement, add_near, fill, lay_rows
from .strings import strings

RIM_MM = 10.0  # of a back, which needs no module near it
FARTHEST = 0.8  # of the pitch, from any other point of a back to a module
LEAST_LUMENS_M2 = 2700.0
PINCHED_MM = 3.0  # from a wire to the rim of a mounting hole: a screw's head covers any less
_TO_A_GRID = 0.71  # of a cell: no point is farther from the nearest point of a grid
_MOST_LAYOUTS = 4
_SHORTER = 0.08  # of the pitch: by so much more, each time, the rows of a bright letter stop short of its tips


def light_letter(
    letter: Letter, back: Panel, shape: BackShape, seats: Sequence[Seat], module: Module, depth_mm: float
) -> tuple[LitLetter | None, list[Problem]]:
    """`shape` is the back as the drawing gives it, and `seats` places that its holes have left for modules."""
    is_halo, pitch_mm = letter.style.build == "halo", max(module.grid_mm(depth_mm))
    placed, light, unserved = _layout(shape, back.holes, seats, module, depth_mm, is_halo)
    as_cut = BackShape(back.loops)
    if not _is_on(as_cut, placed):  # the wall leaves out a detail of the drawing
        shape = BackShape(back.loops, letter.style.flange_mm / 2)
        placed, light, unserved = _layout(shape, back.holes, seats, module, depth_mm, is_halo)
    if not light:
        message = _(
            'Too narrow or too small for any "{module}" LED module, and so not lit: {names}.'
            " Use a bolder or larger letter, or a smaller module."
        )
        return None, problem(message, Cost.LETTER, [letter.middle], module=module.name)

    order, wired = _wired(placed, as_cut)
    halo = on_the_wall(light, letter.style.standoff_mm) if is_halo else None
    centres, headings = placed.centres[order], placed.headings[order]
    lit = LitLetter(letter.name, letter.number, module, centres, headings, wired, light, halo)
    problems = _shortcomings(letter, placed, _spots(_dark(placed, unserved, pitch_mm), pitch_mm), depth_mm)
    if letter.style.has_holes:
        message = _("A wire has no room to keep clear of a screw: {names}, at {places}. Sleeve it, or move the hole.")
        problems += problem(message, Cost.WORK, _pinching(back.holes, wired, module.reach_mm))
    return lit, problems


def _layout(
    shape: BackShape, holes: Sequence[Hole], seats: Sequence[Seat], module: Module, depth_mm: float, is_halo: bool
) -> tuple[Placement, Light | None, Points]:
    """The modules, their light if there are any, and the probes out of their reach.

    A letter that is too dim is laid again with its modules closer, and one that is too bright with shorter rows.
    """
    along_mm, across_mm = grid_mm = module.grid_mm(depth_mm)
    if not shape.loops:
        return Placement(shape, module, holes, grid_mm), None, np.zeros(0, complex)
    probes, within_mm = _probes(shape, max(grid_mm))

    def laid(along_mm: float, short: float, probes: Points) -> tuple[Placement, Points]:
        placed = Placement(shape, module, holes, (along_mm, across_mm))
        lay_rows(placed, short)
        _take_seats(placed, seats)
        return placed, fill(placed, probes, within_mm)

    short = SHORT_OF_A_TIP
    placed, unserved = laid(along_mm, short, probes)
    if not len(placed.centres):
        return placed, None, unserved
    cavity = Cavity(shape, module, depth_mm, is_halo)
    aim, light = aim_lux(cavity, grid_mm), cavity.light(placed.centres)
    closest_mm = max(1.4 * module.length_mm + GAP_MM, along_mm / 2)
    for _again in range(_MOST_LAYOUTS - 1):
        share = light.share_of(aim)
        if share < DIM and along_mm > closest_mm:
            along_mm = max(along_mm * float(np.clip(share, 0.6, 0.88)), closest_mm)
        elif share > BRIGHT and len(placed.centres) > 1 and across_mm > shape.stroke_mm:
            short += _SHORTER
        else:
            break
        other, left = laid(along_mm, short, probes[~np.isin(probes, unserved)])
        if len(other.centres) not in (0, len(placed.centres)) and not len(left):
            trial = cavity.light(other.centres)
            if abs(trial.share_of(aim) - 1) > abs(share - 1):
                break
            placed, light = other, trial
    return placed, even_out(placed, cavity, light, probes, within_mm, aim), unserved


def _take_seats(placed: Placement, seats: Sequence[Seat]) -> None:
    """In a dot, or a bowl that is too short for a row."""
    for centre, heading, _half in seats:
        place = np.array([centre]), np.array([heading])
        is_far = placed.to_neighbour(centre) > 0.6 * placed.along_mm
        is_narrow = placed.shape.clearance(place[0])[0] < placed.module.length_mm
        if (
            is_far
            and (is_narrow or not len(placed.centres))
            and placed.fits(*place, EDGE_MM)[0]
            and placed.is_free(*place)[0]
        ):
            placed.add(centre, heading)
    if not len(placed.centres):
        deepest = complex(placed.shape.middles.centres[placed.shape.middles.radii.argmax()])
        add_near(placed, deepest, deepest, placed.along_mm)


def _is_on(back: BackShape, placed: Placement) -> bool:
    """Whether every module lies on it."""
    if not len(placed.centres):
        return True
    clear = back.has_room(placed.centres, placed.headings, placed.half)
    return bool(clear.all() and encloses(back.loops, placed.centres).all())


def _shortcomings(letter: Letter, placed: Placement, dark: Sequence[complex], depth_mm: float) -> list[Problem]:
    module, pitch_mm = placed.module, max(placed.module.grid_mm(depth_mm))
    message = _(
        "Part of the face will be dark, more than {reach} from an LED module, where a stroke is too narrow for"
        " one: {names}. Use a bolder or larger letter, or a smaller module."
    )
    if letter.style.build == "halo":
        message = _(
            "The halo will have a gap, more than {reach} from an LED module, where a stroke is too narrow for"
            " one: {names}. Use a bolder or larger letter, or a smaller module."
        )
    problems = problem(message, Cost.LETTER, dark, reach=lengths.length(FARTHEST * pitch_mm, 0))
    if not dark:
        message = _(
            "A stroke is too narrow for an LED module, which needs {width}, and is lit only from its ends: {names}."
            " See the simulated light, or use a bolder or larger letter."
        )
        width = lengths.length(module.width_mm + 2 * EDGE_MM, 1)
        problems += problem(message, Cost.SHAPE, _spots(_too_narrow(placed), pitch_mm), width=width)
        message = _(
            "The LED modules give less than {lumens} lumens for each square metre of face: {names}."
            " Use a brighter module, or a closer spacing in its file."
        )
        is_faint = len(placed.centres) * module.lumens < LEAST_LUMENS_M2 * placed.shape.area_mm2 / 1e6
        problems += problem(message, Cost.SHAPE, [letter.middle] * is_faint, lumens=f"{LEAST_LUMENS_M2:.0f}")
    if depth_mm < module.least_depth_mm - 0.01 and letter.style.build != "halo":
        message = _(
            'The strip is {depth} high, and the "{module}" LED module is made for {least} or more, so the face may show'
            " bright spots. Use a higher strip, or another module."
        )
        sizes = {"depth": lengths.length(depth_mm), "least": lengths.length(module.least_depth_mm)}
        problems.append(Problem(message, Cost.SHAPE, (), (("module", module.name), *sizes.items())))
    return problems


def _probes(shape: BackShape, pitch_mm: float) -> tuple[Points, float]:
    """Points that stand for all of the back but its rim, and how near to a module each must be for that."""
    cell_mm = _cell_mm(shape, pitch_mm)
    slack_mm = _TO_A_GRID * cell_mm + ROUGH_MM
    inner = offset(shape.loops, slack_mm - RIM_MM) if shape.middles.radii.max() > RIM_MM - 2 else []
    return raster(inner, cell_mm).points if inner else np.zeros(0, complex), FARTHEST * pitch_mm - slack_mm


def _cell_mm(shape: BackShape, pitch_mm: float) -> float:
    return min(pitch_mm / 10, 8.0 if shape.size_mm < 4000 else 13.0)


def _dark(placed: Placement, unserved: Points, pitch_mm: float) -> Points:
    """The places too far from a module, found on a finer grid round the unserved probes."""
    step_mm = _cell_mm(placed.shape, pitch_mm) / 5
    points = (unserved[:, None, None] + step_mm * (np.arange(-2, 3) + 1j * np.arange(-2, 3)[:, None])).ravel()
    points = points[np.isinf(nearest(points, placed.centres, FARTHEST * pitch_mm - _TO_A_GRID * step_mm))]
    return np.asarray(points[placed.shape.clearance(points) > RIM_MM - _TO_A_GRID * step_mm - 2 * ROUGH_MM])


def _too_narrow(placed: Placement) -> Points:
    """The middles of hairlines. Every tip is narrow, so those near a module do not count."""
    middles = placed.shape.middles
    thin = middles.centres[
        (middles.radii < placed.half.imag + EDGE_MM + 0.5) & (middles.radii > 1) & (middles.facing > 2.6)
    ]
    return np.asarray(thin[np.isinf(nearest(thin, placed.centres, placed.half.real + 0.3 * placed.along_mm))])


def _spots(points: Points, apart_mm: float) -> list[complex]:
    return list(points[one_in_each(points, apart_mm)].tolist())


def _wired(placed: Placement, as_cut: BackShape) -> tuple[list[int], tuple[String, ...]]:
    """The modules in the order in which they are wired, and their strings."""
    order: list[int] = []
    wired = []
    for runs in strings(placed, as_cut):
        modules = [index for run in runs for index in run.modules]
        wires, jumpers = tuple(run.wire for run in runs), tuple(run.feed for run in runs[1:])
        wired.append(String(0, len(order), len(modules), wires, jumpers, runs[0].feed))
        order += modules
    return order, tuple(wired)


def _pinching(holes: Sequence[Hole], wired: Sequence[String], reach_mm: float) -> list[complex]:
    """The mounting holes that a wire passes too closely."""
    screws = [hole for hole in holes if hole.kind == "mounting"]
    routes = [route for string in wired for route in (*string.wires, *string.jumpers, string.lead)]
    hops = np.array(list({hop for route in routes for hop in pairwise(route)}), complex)
    if not screws or not len(hops):
        return []
    (starts, ends), centres = hops.T, np.array([hole.centre for hole in screws])
    screw, hop = pairs_within(centres, (starts + ends) / 2, reach_mm)
    gaps = to_segments(centres[screw], starts[hop], (ends - starts)[hop]) - screws[0].diameter_mm / 2
    return list(centres[np.unique(screw[gaps < PINCHED_MM])].tolist())
