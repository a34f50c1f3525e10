"""Frames, borders and title blocks. Taken for a letter, a frame would turn the sign inside out."""

import re
from collections.abc import Sequence

import numpy as np

from ...geometry.edges import Points
from ...geometry.loops import bounds
from ...language import _
from ..artwork import Box
from .details import LARGEST_MARK_MM, Details
from .figures import Figure, box_round
from .sieve import Sieve

FRAME_NAME = re.compile(r"\b(frame|border|weed\w*|sheet|marco|borde|recuadro)\b", re.IGNORECASE)
# Shares of a frame's shorter side.
THINNEST_RING = 0.06  # two boxes nearer together are a double border
THICKEST_BORDER = 0.02  # of one that is filled
CORNER_REACH = 0.04  # from the border to a title block
MOST_RULES = 400


def without_frames(roots: Sequence[Figure], lines: list[Points], details: Details, sieve: Sieve) -> list[Figure]:
    """The outermost figures that are left. The rules of title blocks are taken out of the open `lines`."""
    mode = sieve.reading.frame
    if mode == "keep":
        return list(roots)
    waiting = list(roots)
    kept: list[Figure] = []
    is_forced = mode == "drop" and len(roots) == 1 and bool(roots[0].children) and roots[0].solidity > 0.9
    while waiting:
        figure = waiting.pop()
        is_alone = not waiting and not kept
        edges = _edges_of_frame(figure, details, is_alone) if figure.children else []
        if is_forced:
            edges, is_forced = edges or [figure, *filter(None, [_ring(figure)])], False
            edges = edges if edges[-1].children else edges[:1]
        if not edges:
            _warn_of_plate(figure, details, sieve)
            kept.append(figure)
        elif figure.is_meant and mode == "auto":
            message = _(
                "What looks like a frame is selected, so it is bent, with any letters in it as its counters: "
                "{things}. Deselect it, or use --frame drop."
            )
            sieve.say(message, figure)
            kept.append(figure)
        else:
            sieve.say(_("Frames and borders were left out: {things}. To bend them, use --frame keep."), figure)
            sieve.drop(edges)
            inside = [child for edge in edges for child in edge.children if child not in edges]
            waiting += _without_title_block(edges[-1], inside, lines, sieve)
    return kept


def _edges_of_frame(figure: Figure, details: Details, is_alone: bool) -> list[Figure]:
    """The figure if it is a frame, with its inner edge if it has one."""
    inner = _ring(figure)
    if inner and figure.is_box:
        limit = THINNEST_RING if figure.is_wire else THICKEST_BORDER
        if inner.children and figure.gap_to(inner) < limit * figure.box.short:
            return [figure, inner]
    if not figure.is_wire:
        return []
    if figure.is_convex and FRAME_NAME.search(figure.labels) and not FRAME_NAME.search(figure.children[0].labels):
        return [figure]
    if inner:
        return []
    if _holds_filled_letters(figure, details) or (figure.is_box and _holds_letters(figure, details, is_alone)):
        return [figure]
    return []


def _ring(figure: Figure) -> Figure | None:
    """The counter that makes a ring or an O of it."""
    inner = max(figure.children, key=lambda child: child.area)
    is_alike = not inner.is_body and figure.solidity > 0.9 and inner.solidity > 0.9 and figure.is_box == inner.is_box
    is_concentric = abs(inner.box.middle - figure.box.middle) < 0.1 * figure.box.short
    return inner if is_alike and is_concentric and inner.area > 0.15 * figure.area else None


def _holds_filled_letters(wire: Figure, details: Details) -> bool:
    """Rather than a few filled marks, as a letter may. A dot in a letter's counter is neither."""
    holders = [wire, *(child for child in wire.children if child.is_wire and child.area > 0.5 * wire.area)]
    bodies = [child for holder in holders for child in holder.children if child.is_body]
    bodies = [body for body in bodies if not details.is_fitting(body, wire)]
    if not bodies:
        return False
    if wire.is_convex:
        return box_round(body.box for body in bodies).long > 0.25 * wire.box.long or len(bodies) > 3
    return sum(body.area for body in bodies) > 0.15 * wire.area or any(
        body.box.long > 0.3 * wire.box.long for body in bodies
    )


def _holds_letters(figure: Figure, details: Details, is_alone: bool) -> bool:
    inside = [child for child in figure.children if not details.is_fitting(child, figure)]
    return look_like_letters(inside, figure.box, is_alone)


def look_like_letters(figures: Sequence[Figure], within: Box, is_alone: bool = True) -> bool:
    """Rather than like counters, which are plain and hold nothing, or like a part number, which is small."""
    bars = [figure for figure in figures if figure.box.size.imag > 2.5 * figure.box.size.real]
    letters = [figure for figure in figures if figure.children or figure.solidity < 0.9]
    if not letters and len(bars) < 3:
        return False
    spread = box_round(figure.box for figure in letters or bars)
    if spread.long > 0.25 * within.long or any(letter.box.long > LARGEST_MARK_MM for letter in letters):
        return True
    return is_alone and len(letters) > (1 if within.long < 2.5 * within.short else 3)


def _warn_of_plate(figure: Figure, details: Details, sieve: Sieve) -> None:
    """A round or shaped outline with letters in it may be a plate, or may be a frame."""
    if figure.is_wire and len(figure.children) > 1 and not _ring(figure):
        letters = [child for child in figure.children if child.children or child.solidity < 0.75]
        letters = [child for child in letters if child.box.long > 0.2 * figure.box.short]
        if len(letters) > 1 and figure.solidity > 0.9 and _holds_letters(figure, details, False):
            message = _(
                "An outline with letters in it was taken for a plate, and they for its counters: {things}. "
                "If it is a frame, use --frame drop."
            )
            sieve.say(message, figure)


def _without_title_block(frame: Figure, inside: list[Figure], lines: list[Points], sieve: Sieve) -> list[Figure]:
    """A title block is a patch of boxes and rules in a corner of the border, with only small things in it."""
    reach = CORNER_REACH * frame.box.short
    room = frame.box.grown(reach / 10)
    cells = [figure.box for figure in inside if figure.is_wire and figure.is_rectangle]
    rules = [box for line in lines[:MOST_RULES] if _is_ruled(line) for box in _rules(line, frame.box, reach / 10)]
    for block, parts in _patches([box for box in (*cells, *rules)[:MOST_RULES] if room.holds(box)], reach / 10):
        gaps = block.low - frame.box.low, frame.box.high - block.high
        in_corner = min(gap.real for gap in gaps) < reach and min(gap.imag for gap in gaps) < reach
        within = [figure for figure in inside if block.grown(reach / 10).holds(figure.box)]
        others = [figure for figure in inside if figure not in within]
        if not (in_corner and others and 0 < block.area < 0.4 * frame.box.area):
            continue
        tallest = max(figure.box.size.imag for figure in others)
        contents = [part for figure in within for part in figure.family() if not part.is_rectangle]
        is_lone_box = parts == 1 and not contents
        clearance = min(_clearance(figure.box, frame.box) for figure in others)
        if is_lone_box and (block.size.real < block.size.imag or clearance < 2 * _clearance(block, frame.box) + 0.1):
            continue  # an I or a hyphen in a tight weeding box
        if all(part.box.size.imag < tallest / 2 for part in contents) and not any(one.is_meant for one in within):
            message = _("A title block was left out: {things}. To bend it, use --frame keep.")
            sieve.findings.remark(message, "", block.middle)
            sieve.drop(part for figure in within for part in figure.family())
            edge = frame.box.grown(-reach / 10)
            lines[:] = [line for line in lines if not _is_of_block(line, block.grown(reach / 10), edge)]
            inside = others
    return inside


def _clearance(box: Box, frame: Box) -> float:
    low, high = box.low - frame.low, frame.high - box.high
    return min(low.real, low.imag, high.real, high.imag)


def _is_ruled(line: Points) -> bool:
    moves = np.diff(line)
    return len(line) < 20 and bool((np.minimum(np.abs(moves.real), np.abs(moves.imag)) < 0.01 * np.abs(moves)).all())


def _rules(line: Points, frame: Box, within: float) -> list[Box]:
    """The line's strokes, but for those of the border itself."""
    strokes = [Box(*bounds(line[at : at + 2])) for at in range(len(line) - 1)]
    return [stroke for stroke in strokes if frame.grown(-within).touches(stroke)]


def _is_of_block(line: Points, block: Box, inside_border: Box) -> bool:
    strokes = _rules(line, inside_border, 0) if len(line) < 20 else [Box(*bounds(line))]
    return bool(strokes) and all(map(block.holds, strokes))


def _patches(boxes: Sequence[Box], within: float) -> list[tuple[Box, int]]:
    """The box round each group of boxes that touch, and how many they are."""
    patches: list[tuple[Box, int]] = []
    for box in boxes:
        count = 1
        while met := [patch for patch in patches if patch[0].touches(box.grown(within))]:
            patches = [patch for patch in patches if patch not in met]
            box, count = box_round([box, *(patch for patch, _count in met)]), count + sum(one for _box, one in met)
        patches.append((box, count))
    return patches
