"""What the returns' cut file holds, layer by layer, so that each can be cut, grooved, marked or left alone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from ...base.language import _
from ...forming.flange.rivets import RIVET_MM
from ..canvas.shapes import Circle
from ..figures.flat_strip import spread
from ..markup import printable
from ..measures import Measures
from .blank import Blank
from .packing import Packing

# In the order of work: the outlines last, while the sheet still holds each piece. An AutoCAD colour, and SVG's.
_COLOURS = {
    "SHEETS": (8, "#808080"),
    "NOTES": (9, "#a0a0a0"),
    "NUMBERS": (7, "#000000"),
    "CURVES": (4, "#00ffff"),
    "OVERLAPS": (40, "#ffbf00"),
    "RIVETS": (190, "#7f00ff"),
    "FLANGE": (30, "#ff7f00"),
    "FOLDS": (150, "#007fff"),
    "TOWARD": (5, "#0000ff"),
    "AWAY": (6, "#ff00ff"),
    "DRAINS": (3, "#00ff00"),
    "OUTLINES": (1, "#ff0000"),
}
_NOTE_MM, _NUMBER_MM, _TITLE_MM = 2.5, 10.0, 15.0  # the heights of capitals


class Words(NamedTuple):
    place: complex  # where the baseline starts
    text: str
    height_mm: float
    is_upward: bool = False


@dataclass
class Layer:
    colour_number: int
    colour: str
    loops: list[Sequence[complex]] = field(default_factory=list)
    lines: list[tuple[complex, complex]] = field(default_factory=list)
    circles: list[Circle] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)


def layers_of(blanks: Sequence[Blank], packing: Packing, has_sheets: bool, measures: Measures) -> dict[str, Layer]:
    layers = {name: Layer(*colours) for name, colours in _COLOURS.items()}
    for number, (box, batch) in enumerate(packing.sheets, 1):
        title = [batch.stock.name, batch.colour or "", measures.fine(batch.stock.thickness_mm)]
        if has_sheets:
            layers["SHEETS"].loops.append(box.corners)
            title.insert(0, _("Sheet {number} of {count}").format(number=number, count=len(packing.sheets)))
        if batch.choices.copies > 1:
            title.append(_("cut {count} times").format(count=batch.choices.copies))
        text = printable(", ".join(filter(None, title)))
        layers["NOTES"].words.append(Words(box.corners[3] + 8j, text, _TITLE_MM))
    for blank in blanks:
        _lay(blank, packing.corners[blank.number], layers)
        _annotate(blank, packing.corners[blank.number], layers, measures)
    return layers


def _lay(blank: Blank, corner: complex, layers: dict[str, Layer]) -> None:
    def at(place: complex) -> complex:
        return corner + blank.laid(place, blank.height_mm)

    def across(x: float) -> tuple[complex, complex]:
        low_mm = max(blank.flange_mm, edge[-1].imag * (x > blank.joint_mm + 1e-3))
        return at(complex(x, low_mm)), at(complex(x, blank.height_mm))

    edge, face = blank.back_edge, 1j * blank.height_mm
    outline = [at(point) for point in (*edge, blank.length_mm + face, face)]
    layers["OUTLINES"].loops.append(outline[::-1] if blank.is_back_uppermost else outline)
    for fold in blank.folds:
        layers["FOLDS"].lines.append(across(fold.at_mm))
        layers["TOWARD" if fold.fold_deg > 0 else "AWAY"].lines.append(across(fold.at_mm))
    ends = sorted(x for arc in blank.marked.planned.arcs for x in (arc.from_mm, arc.to_mm))
    ends = [x for last, x in pairwise([0.0, *ends]) if last + 1e-3 < x < blank.length_mm - 1e-3]
    layers["CURVES"].lines += map(across, ends)
    if blank.joint_mm < blank.length_mm:
        layers["OVERLAPS"].lines.append(across(blank.joint_mm))
    layers["DRAINS"].circles += (Circle(at(centre), radius) for centre, radius in blank.drains)
    if blank.flange:
        line = 1j * blank.flange_mm
        layers["FLANGE"].lines += ((at(tab[0] + line), at(tab[-1] + line)) for tab in blank.flange.tabs)
        layers["RIVETS"].circles += (Circle(at(rivet), RIVET_MM / 2) for rivet in blank.rivets)


def _annotate(blank: Blank, corner: complex, layers: dict[str, Layer], measures: Measures) -> None:
    """The number stands above the notes. A note gives the turn, which is positive toward the grooved face."""
    wall_mm = blank.height_mm - blank.flange_mm
    foot = corner + 1j * blank.flange_mm * (not blank.is_back_uppermost)
    size_mm, note_mm = min(_NUMBER_MM, wall_mm / 5), min(_NOTE_MM, wall_mm / 25)
    start = foot + complex(blank.length_mm - blank.joint_mm + 3, wall_mm - 1.3 * size_mm)
    layers["NUMBERS"].words.append(Words(start, str(blank.number), size_mm))
    after = start + size_mm * (len(str(blank.number)) + 0.5)
    layers["NOTES"].words.append(Words(after, printable(blank.name)[:40], size_mm / 2))

    notes = [(fold.at_mm - 0.5, f"{fold.number}: {_turn(fold.fold_deg)}") for fold in blank.folds]
    for arc in blank.marked.planned.arcs:
        turn = _turn(math.degrees((arc.to_mm - arc.from_mm) / arc.radius_mm))
        notes.append(((arc.from_mm + arc.to_mm + note_mm) / 2, f"R{measures.length(abs(arc.radius_mm))} {turn}"))
    notes.sort()
    places = spread([x for x, _text in notes], 1.2 * note_mm, note_mm, blank.length_mm)
    for x, (_x, text) in zip(places, notes, strict=True):
        layers["NOTES"].words.append(Words(foot + complex(x, note_mm), text, note_mm, is_upward=True))


def _turn(deg: float) -> str:
    return f"{deg:+.2f}".rstrip("0").rstrip(".") + "°"
