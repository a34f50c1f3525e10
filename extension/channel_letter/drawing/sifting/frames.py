"""Frames and borders. Taken for a letter, a frame would turn the sign inside out."""

import re
from collections.abc import Sequence

from ...base.language import _
from ...geometry.edges import Points
from ..artwork import Box
from .details import LARGEST_MARK_MM, Details, lettering_in
from .figures import Figure, box_round
from .sieve import Sieve
from .title_blocks import without_tables, without_title_block

FRAME_NAME = re.compile(r"\b(frame|border|weed\w*|sheet|marco|borde|recuadro)\b", re.IGNORECASE)
# Shares of a frame's shorter side.
THINNEST_RING = 0.06  # two boxes nearer together are a double border
THICKEST_BORDER = 0.02  # of one that is filled


def without_frames(roots: Sequence[Figure], lines: list[Points], details: Details, sieve: Sieve) -> list[Figure]:
    """The outermost figures that are left. The rules of title blocks are taken out of the open `lines`."""
    mode = sieve.reading.frame
    if mode == "keep":
        return list(roots)
    waiting = without_tables(list(roots), lines, sieve)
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
            waiting += without_tables(without_title_block(edges[-1], inside, lines, sieve), lines, sieve)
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
    if lettering_in(figure) and (figure.is_box or any(child.is_body for child in figure.children)):
        return [figure]
    is_labelled = all(child.is_body and child.box.long <= LARGEST_MARK_MM for child in figure.children)
    if inner or (is_labelled and figure.is_box and details.letters_are_unfilled):  # an O, or an I with its number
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
    """Whether it holds filled letters, rather than a few filled marks, as a letter may."""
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
    """Whether they are letters, rather than counters, which are plain, or a part number, which is small."""
    bars = [figure for figure in figures if figure.box.size.imag > 2.5 * figure.box.size.real]
    letters = [figure for figure in figures if figure.is_letter_like]
    if not letters and len(bars) < 3:
        return False
    spread = box_round(figure.box for figure in letters or bars)
    if spread.long > 0.25 * within.long:
        return True
    # On a large sheet, a slot or two is not enough.
    is_wordy = len(letters) > 2 or any(letter.children for letter in letters)
    is_large = any(letter.box.long > LARGEST_MARK_MM for letter in letters)
    return (is_wordy and is_large) or (is_alone and len(letters) > 3)


def _warn_of_plate(figure: Figure, details: Details, sieve: Sieve) -> None:
    """An outline with shapes like letters in it may be a plate, or may be a frame."""
    if not figure.is_wire or not figure.children or figure.solidity < 0.9 or _ring(figure):
        return
    letters = [child for child in figure.children if child.children or child.solidity < 0.8]
    letters = [child for child in letters if child.box.long > min(0.2 * figure.box.short, LARGEST_MARK_MM)]
    is_plain = figure.is_box and any(letter.box.long > LARGEST_MARK_MM for letter in letters)
    if is_plain or (len(letters) > 1 and _holds_letters(figure, details, False)):
        message = _(
            "An outline with letters in it was taken for a plate, and they for its counters: {things}. "
            "If it is a frame, use --frame drop."
        )
        sieve.say(message, figure)
