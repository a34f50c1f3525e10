"""From a drawn outline to its strip."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..drawing.model import MarkKind, Outline
from ..geometry import loops
from ..geometry.distance import nearest_on_loop
from ..geometry.fitting import Bends, fit
from ..shop.machine import Machine
from ..shop.stock import Stock
from .choices import Choices
from .drains import clear_of, low_points
from .folds import FoldRadii
from .lap import Lap, develop
from .metal import fold_allowance, groove_width
from .pieces import Cutting, cut_up
from .seam import joints, marked_seam
from .strip import Notch, Piece, Strip
from .wall import Limits, TooSmallError, Wall, build_wall

# The rest of the tolerance is for the reader's chords and the motors' steps.
_FIT_SHARE = 0.8
_SEAM_SNAP_MM = 4.0


class Made(NamedTuple):
    strip: Strip
    wall: Wall
    holes_left_out: tuple[complex, ...]


def make_strip(
    outline: Outline, index: int, marks: dict[MarkKind, list[complex]], machine: Machine, stock: Stock, choices: Choices
) -> Made:
    """Raises TooSmallError for an outline that leaves no room for its folds."""
    points = outline.points
    perimeter = loops.perimeter(points)
    limits = _limits(machine, stock, choices)
    area = loops.area(points)
    tightest = limits.radii.of(area)
    if abs(area) < max(math.pi * tightest**2, perimeter * tightest / 2, 4 * limits.spacing_mm**2):
        raise TooSmallError
    forced = [nearest_on_loop(place, points)[1] for place in marks.get("notch", [])]
    # The fit leaves room for the wall's thickness, and for a fold at each end of a bend.
    least = Bends(limits.bends.radius_mm + 0.2, limits.bends.length_mm + 2 * max(limits.radii))
    edges = fit(points, _FIT_SHARE * choices.curve_mm, least, forced)
    wall = build_wall(edges, limits, forced, marks.get("no-notch", []))
    # The strip is measured from its leading end back, so what is left along the feed is right along the strip.
    groove_left = (machine.groove_side == "right") == (choices.edge_up == "face")
    lap = develop(wall, stock, inward_mm(stock, choices), groove_left)
    seam = marked_seam(lap, marks["seam"][-1], _SEAM_SNAP_MM) if "seam" in marks else None
    cuttings = cut_up(lap, joints(lap, choices.overlap_mm, machine.pin_span_mm), seam, machine, choices)
    holes, left_out = _drain_holes(lap, cuttings, machine, choices) if outline.kind == "outer" else ([], [])
    names = (
        [outline.name]
        if len(cuttings) == 1
        else [f"{outline.name} ({n + 1}/{len(cuttings)})" for n in range(len(cuttings))]
    )
    start = cuttings[0].from_mm
    pieces = tuple(
        _piece(name, lap, cutting, start, holes, stock, choices) for name, cutting in zip(names, cuttings, strict=True)
    )
    notches, arcs = lap.between(start, lap.length_mm)
    once = tuple(notch for notch in notches if notch.at_mm < lap.length_mm)
    strip = Strip(outline.name, outline.kind, index, perimeter, lap.length_mm, once, tuple(arcs), pieces)
    return Made(strip, wall, tuple(left_out))


def inward_mm(stock: Stock, choices: Choices) -> float:
    """From the drawn outline to the middle of the metal, toward the letter's body."""
    return stock.thickness_mm / 2 if choices.wall == "inside" else -stock.thickness_mm / 2


def _limits(machine: Machine, stock: Stock, choices: Choices) -> Limits:
    middle = stock.fold_radius_mm + stock.thickness_mm / 2
    inward = inward_mm(stock, choices)
    radii = FoldRadii(max(middle + inward, 1e-4), max(middle - inward, 1e-4))
    tightest = min(abs(stock.curvature(0.99 * limit)) for limit in (machine.pins.low, machine.pins.high))
    radius = max(machine.min_radius_mm, 1 / max(tightest, 1e-9)) + stock.thickness_mm
    # On the drawn face a bend can be longer than on the neutral axis.
    span = machine.pin_span_mm * (1 + stock.thickness_mm / (radius - stock.thickness_mm))
    spacing = max(groove_width(stock.notch_depth_mm, machine.cutter_angle_deg), stock.thickness_mm)
    return Limits(radii, spacing, Bends(radius, span), choices.curve_mm)


def _piece(
    name: str, lap: Lap, cutting: Cutting, seam_mm: float, holes: Sequence[float], stock: Stock, choices: Choices
) -> Piece:
    length = cutting.length_mm + choices.overlap_mm

    def is_wanted(notch: Notch) -> bool:
        """A fold at the very end of the overlap would only weaken the parting score."""
        return (
            notch.at_mm < cutting.length_mm + 1e-6 or notch.at_mm + fold_allowance(notch.fold_deg, stock) + 1 < length
        )

    notches = tuple(filter(is_wanted, lap.between(cutting.from_mm, length)[0]))
    own_holes = sorted(at for hole in holes if (at := (hole - cutting.from_mm) % lap.length_mm) < cutting.length_mm)
    start, heading = lap.pose(cutting.from_mm)
    return Piece(
        name=name,
        from_mm=cutting.from_mm - seam_mm,
        length_mm=length,
        overlap_mm=choices.overlap_mm,
        notches=notches,
        arcs=tuple(cutting.arcs),
        holes_mm=tuple(own_holes),
        start=start,
        heading_deg=math.degrees(heading) % 360,
        groove_left=lap.groove_left,
        end=lap.pose(cutting.from_mm + cutting.length_mm)[0],
    )


def _drain_holes(
    lap: Lap, cuttings: Sequence[Cutting], machine: Machine, choices: Choices
) -> tuple[list[float], list[complex]]:
    """Positions on the lap, and the low places at which there is no room for one."""
    if choices.drains != "return" or machine.punch is None:
        return [], []
    blocked = [(span.from_mm, span.to_mm) for span in lap.spans if span.is_fold]
    blocked += [(cutting.from_mm, cutting.from_mm + choices.overlap_mm) for cutting in cuttings]
    radius = machine.punch.diameter_mm / 2
    holes, left_out = [], []
    for low in low_points(lap):
        hole = clear_of(low, blocked, lap.length_mm, radius)
        if hole is None:
            left_out.append(lap.pose(low)[0])
        else:
            holes.append(hole)
            blocked.append((hole - radius, hole + radius))
    return holes, left_out
