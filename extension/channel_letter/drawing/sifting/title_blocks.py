"""Title blocks: patches of boxes, rules and small print."""

import re
from collections.abc import Sequence

import numpy as np

from ...base.language import _
from ...geometry.edges import Points
from ...geometry.loops import bounds
from ..artwork import Box
from .figures import Figure, box_round
from .sieve import Sieve

TITLE_NAME = re.compile(r"title ?block|cajet[ií]n", re.IGNORECASE)
CORNER_REACH = 0.04  # from the border to a title block, as a share of the border's shorter side
MOST_RULES = 400


def without_title_block(frame: Figure, inside: list[Figure], lines: list[Points], sieve: Sieve) -> list[Figure]:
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
            _drop_title_block(within, block, sieve)
            edge = frame.box.grown(-reach / 10)
            lines[:] = [line for line in lines if not _is_of_block(line, block.grown(reach / 10), edge)]
            inside = others
    return inside


def without_tables(figures: list[Figure], lines: list[Points], sieve: Sieve) -> list[Figure]:
    """A title block that stands alone is known by its layer's name, or as a low box that is ruled from side to side."""
    boxes = [figure for figure in figures if figure.is_wire and not figure.is_meant]
    named = [figure for figure in boxes if TITLE_NAME.search(figure.labels)]
    rules = [Box(*bounds(line)) for line in lines[:MOST_RULES] if len(line) == 2 and _is_ruled(line)]
    tallest = max((figure.box.size.imag for figure in figures), default=0)
    for figure in boxes if rules else ():
        room, size = figure.box.grown(0.1), figure.box.size
        spans = [rule for rule in rules if room.holds(rule) and rule.size.real > 0.99 * size.real]
        is_ruled = any(figure.box.grown(-0.1).touches(rule) for rule in spans)
        if is_ruled and size.real > 1.5 * size.imag and size.imag < tallest and figure.is_rectangle:
            named.append(figure)
    if len(set(named)) == len(figures):
        return figures
    for figure in named:
        _drop_title_block([figure], figure.box, sieve)
        lines[:] = [line for line in lines if not figure.box.grown(0.1).holds(Box(*bounds(line)))]
    return [figure for figure in figures if figure not in sieve.dropped]


def _drop_title_block(figures: Sequence[Figure], block: Box, sieve: Sieve) -> None:
    sieve.findings.add(_("A title block was left out: {things}. To bend it, use --frame keep."), "", block.middle)
    sieve.drop(part for figure in figures for part in figure.family())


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
