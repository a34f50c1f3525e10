"""Keylines: borders of an even width behind the letters. The letters are bent, and the keyline can be a backer."""

from typing import NamedTuple

import numpy as np

from ...base.errors import Cost
from ...base.language import _
from ...geometry.distance import to_segments
from ...geometry.edges import Points
from ...geometry.loops import steps
from ..artwork import WHITE, WHITE_BODY, Box, Shape, body_colour, channels, face_colour
from .figures import Figure, box_round
from .sieve import PathTable, Sieve

THICK_MM = 3.0  # a thicker stroke is plainly part of the design
DARK = 72  # in every channel, of 255
PROBES = 48
MOST_TRIED = 500  # shapes, the largest first
MOST_SIDES = 4_000  # of the letters on one keyline; finer outlines are thinned
MOST_WORK = 1_000_000  # points, and pairs of paths, on all the shapes tried
ROUNDING = 0.004  # of a keyline's size


class _Border(NamedTuple):
    """A shape whose edge keeps an even distance from the paths that lie on it."""

    shape: Shape
    letters: list[Figure]
    width_mm: float  # 0 if its path is theirs, and only its stroke shows


def without_keylines(shapes: list[Shape], sieve: Sieve) -> list[Shape]:
    if sieve.reading.frame == "keep":
        return shapes
    keylines = _keylines(shapes, sieve) if len({shape.fill for shape in shapes}) > 1 else {}
    fills: dict[Shape, str] = {}
    for keyline, letters in keylines.items():
        _report(keyline, keyline.colour, sieve)
        sieve.backers.append(sieve.changed(keyline, fill=keyline.colour))
        fills |= _fills_without(keyline, letters, sieve)
    kept = []
    for shape in shapes:
        if shape in keylines:
            continue
        if shape in fills:
            shape = sieve.changed(shape, fill=fills[shape])
        if shape.fill and shape.stroke and _has_thick_stroke(shape, sieve) and shape.stroke.colour != shape.fill:
            sieve.backers.append(sieve.changed(shape, fill=shape.stroke.colour))
            if shape.stroke.behind:
                _report(shape, shape.stroke.colour, sieve)
                shape = sieve.changed(shape, stroke=None, fill=body_colour(shape.fill))
        kept.append(shape)
    return kept


def _report(shape: Shape, colour: str | None, sieve: Sieve) -> None:
    message = _(
        "A keyline lies behind the letters, and is no part of them: {things}. "
        'It is made only if it is given a build, as a flat backer is by --part "{colour}:build=flat".'
    )
    text = message.format(colour=face_colour(colour) or "ID", things="{things}")
    sieve.findings.add_backer(text, shape.name, complex(sieve.paths[shape][0][0]), Cost.SHAPE)


def _has_thick_stroke(shape: Shape, sieve: Sieve) -> bool:
    """Whether it has one that may be a keyline, which it cannot if the user wants strokes bent."""
    return not sieve.reading.strokes and sieve.stroke_mm(shape) >= THICK_MM


def _fills_without(keyline: Shape, letters: list[Figure], sieve: Sieve) -> dict[Shape, str]:
    """White on the keyline is a letter, unless it lies within another; the keyline's colour there is a counter."""
    fills = {}
    for shape in dict.fromkeys(letter.shapes[0] for letter in letters):
        box = sieve.box(shape)
        is_counter = any(
            other.shapes[0] is not shape and other.shapes[0].fill != keyline.fill and other.box.holds(box)
            for other in letters
        )
        if shape.fill == WHITE and not is_counter:
            fills[shape] = WHITE_BODY
        elif shape.fill == keyline.fill and is_counter:
            fills[shape] = WHITE
    return fills


def _keylines(shapes: list[Shape], sieve: Sieve) -> dict[Shape, list[Figure]]:
    """Each keyline, with the paths on it. An I on one looks like a blocky O, so it is judged by its word."""
    table = PathTable(shapes, sieve)
    is_filled = np.array([bool(shape.fill) for shape in shapes])[table.owner]
    tried = [at for at, shape in enumerate(shapes) if shape.fill or _has_thick_stroke(shape, sieve)]
    borders, work = [], 0
    for at in sorted(sorted(tried, key=lambda at: -sieve.box(shapes[at]).area)[:MOST_TRIED], reverse=True):
        box = sieve.box(shapes[at])
        upon = table.chosen(is_filled & (table.owner > at) & table.within(box.grown(ROUNDING * box.long)))
        if work > MOST_WORK:
            break
        work += sum(len(path.points) for path in upon) + len(upon) ** 2 // 5
        if border := _as_border(shapes[at], upon, sieve):
            borders.append(border)
    bordering = {border.shape for border in borders}
    plain: list[_Border] = []
    for border in borders:  # from the top down, so that a keyline round a keyline is known
        is_outer = any(other.shape in letter.shapes for other in plain for letter in border.letters[:PROBES])
        if is_outer or not border.width_mm or _is_plainly_keyline(border, shapes, bordering, sieve):
            plain.append(border)
    return {
        border.shape: border.letters
        for border in borders[::-1]
        if any(border is other or _are_of_one_word(border, other, sieve) for other in plain)
    }


def _as_border(shape: Shape, upon: list[Figure], sieve: Sieve) -> _Border | None:
    letters = [path for path in upon if path.shapes[0].fill != shape.fill and path.area]
    box = sieve.box(shape)
    if not letters or box_round(letter.box for letter in letters).long < 0.4 * box.long:
        return None
    stride = 1 + sum(len(letter.points) for letter in letters) // MOST_SIDES
    loops = [letter.points[:: stride if len(letter.points) > 20 * stride else 1] for letter in letters[:MOST_SIDES]]
    sides = np.concatenate(loops), np.concatenate([steps(loop) for loop in loops])
    distances = to_segments(_probes(sieve.paths[shape])[:, None], *sides).min(axis=1)
    width_mm, slack_mm = float(np.median(distances)), ROUNDING * box.size.imag
    if np.mean(np.abs(distances - width_mm) <= 0.08 * width_mm + slack_mm) < 0.75:
        return None
    if width_mm <= slack_mm:
        return _Border(shape, upon, 0.0) if _has_thick_stroke(shape, sieve) else None
    return _Border(shape, upon, width_mm) if shape.fill else None


def _probes(paths: list[Points]) -> Points:
    """Points spread evenly along the paths."""
    starts, sides = np.concatenate([path[:-1] for path in paths]), np.concatenate([np.diff(path) for path in paths])
    reached = np.cumsum(np.abs(sides))
    wanted = (np.arange(PROBES) + 0.5) * reached[-1] / PROBES
    at = reached.searchsorted(wanted)
    return np.asarray(starts[at] + sides[at] * (1 - (reached[at] - wanted) / np.abs(sides[at])))


def _is_plainly_keyline(border: _Border, shapes: list[Shape], bordering: set[Shape], sieve: Sieve) -> bool:
    """Whether it is one, rather than a letter with a counter, a pinstripe, an inline or a paler middle."""
    shape, box = border.shape, sieve.box(border.shape)
    main = max((one for one in border.letters if one.shapes[0].fill != shape.fill), key=lambda letter: letter.area)
    counters = [one for one in border.letters if one is not main and main.box.holds(one.box)]
    counters = [one for one in counters if one.shapes == main.shapes or one.colour == shape.fill]
    has_own_counter = not main.is_round and any(one.shapes == main.shapes for one in counters)  # no bullseye
    if not has_own_counter and all(one.solidity > 0.85 for one in border.letters):
        return False
    if (
        len(sieve.paths[shape]) == 1
        and Figure(sieve.paths[shape][0], ()).is_box
        and len(border.letters) > 1 + len(counters)
    ):
        return False  # a panel
    if _is_white(shape):  # a letter, a white shape and the letter's colour again make a pinstripe
        below = shapes[: shapes.index(shape)]
        if any(other.fill == main.colour and sieve.box(other).holds(box) for other in below):
            return False
    elif not (_is_white(main.shapes[0]) or max(channels(shape.fill), default=255) <= DARK):
        return False
    edges = main.perimeter + sum(one.perimeter for one in counters)
    stem_mm = 2 * (main.area - sum(one.area for one in counters)) / edges
    own_edge = sum(Figure(path, ()).perimeter for path in sieve.paths[shape])
    joins_letters = own_edge < 0.85 * sum(one.perimeter for one in border.letters)
    if stem_mm < 0.015 * main.box.size.imag or (stem_mm < 0.55 * border.width_mm and not joins_letters):
        return False
    word = [other for other in shapes if other.fill == shape.fill and _are_level(box, sieve.box(other))]
    return 2 * sum(sieve.box(other).area for other in word if other in bordering) >= sum(
        sieve.box(other).area for other in word
    )


def _is_white(shape: Shape) -> bool:
    return shape.fill in (WHITE, WHITE_BODY)


def _are_level(one: Box, other: Box) -> bool:
    return abs(one.middle.imag - other.middle.imag) < 0.5 * one.size.imag and other.size.imag < 1.5 * one.size.imag


def _are_of_one_word(border: _Border, known: _Border, sieve: Sieve) -> bool:
    one, other = sieve.box(known.shape), sieve.box(border.shape)
    is_alike = border.shape.fill == known.shape.fill and abs(border.width_mm - known.width_mm) < 0.2 * known.width_mm
    return is_alike and abs(one.middle.imag - other.middle.imag) < 1.5 * one.size.imag
