"""Dimensions that are drawn as artwork, as on a proof: their lines, arrowheads and outlined figures."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ...base.language import _
from ...geometry.distance import to_segments
from ...geometry.edges import Floats, Points
from ...geometry.loops import Flags
from ..artwork import WHITE, Shape
from .figures import Figure, box_round
from .sieve import PathTable, Sieve

MOST_LINES = 200  # the longest are tried
WIDEST_LINE_MM = 2.0  # of one that has been turned into a filled outline
LARGEST_HEAD = 0.25  # of its line
LARGEST_NUMERAL = 0.2  # of the longest dimension
MOST_NUMERALS = 60  # paths in one dimension's figure


class _Line(NamedTuple):
    path: Figure
    start: complex
    end: complex

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    def local(self, points: Points) -> Points:
        """The points in a frame in which the line runs from 0 along the x axis."""
        return np.asarray((points - self.start) * self.length / (self.end - self.start))


def without_dimensions(shapes: list[Shape], sieve: Sieve) -> list[Shape]:
    """A dimension is a straight line with an arrowhead, a tick or a dot at its end."""
    if sieve.reading.keep_details:
        return shapes
    paths = (Figure(path, (shape,), not shape.fill) for shape in shapes for path in sieve.paths[shape] if len(path) < 7)
    lines = [line for path in paths if not path.is_meant and (line := _as_line(path))]
    if not lines:
        return shapes
    table = PathTable(shapes, sieve)
    heads = {line: _heads(line, table) for line in sorted(lines, key=lambda line: -line.length)[:MOST_LINES]}
    dimensions = [line for line, found in heads.items() if found or _has_markers(line)]
    if not dimensions:
        return shapes
    gone = [*(line.path for line in dimensions), *(head for line in dimensions for head in heads[line])]
    gone += _extension_lines(lines, dimensions)
    taken = {id(path.points) for path in gone}
    is_free = np.array([id(path.points) not in taken and not path.is_meant for path in table.figures])
    is_small = is_free & (table.long < LARGEST_NUMERAL * dimensions[0].length)
    large = table.chosen(is_free & ~is_small)
    for line in dimensions:
        message = _("Dimensions were left out, with their figures: {things}. To bend them, use --keep-details.")
        sieve.findings.add(message, "", (line.start + line.end) / 2)
        gone += _numerals(line, heads[line], table, is_small, large)
    return sieve.without_paths(shapes, gone)


def _as_line(path: Figure) -> _Line | None:
    points = path.points
    if len(points) == 2:
        return _Line(path, complex(points[0]), complex(points[1])) if points[0] != points[1] else None
    box = path.box
    if path.is_wire or box.short > WIDEST_LINE_MM or box.long <= 50 * box.short or path.colour == WHITE:
        return None
    half = box.long / 2 * (1 if box.size.real > box.size.imag else 1j)
    return _Line(path, box.middle - half, box.middle + half)


def _has_markers(line: _Line) -> bool:
    stroke = line.path.shapes[0].stroke
    return stroke is not None and stroke.has_markers


def _heads(line: _Line, table: PathTable) -> list[Figure]:
    """The small shapes at its ends that stand out equally to both sides of it."""
    found = []
    for end in (line.start, line.end):
        near = table.chosen((np.abs(table.middle - end) <= table.long) & (table.long < LARGEST_HEAD * line.length))
        found += [one for one in near[:MOST_NUMERALS] if _is_head([one], end, line)]
        barbs = [one for one in near if len(one.points) == 2 and end in one.points and one not in found]
        found += barbs if len(barbs) == 2 and _is_head(barbs, end, line) and _point_back(barbs, line) else []
    return found


def _is_head(parts: list[Figure], end: complex, line: _Line) -> bool:
    points = np.concatenate([part.points for part in parts])
    local = line.local(points)
    left, right = local.imag.max(), -local.imag.min()
    along = line.local(np.array([end]))[0].real
    reaches_end = local.real.min() - 0.3 * left <= along <= local.real.max() + 0.3 * left
    is_even = min(left, right) > max(0.8 * max(left, right), 0.1 * np.ptp(local.real))
    return bool(is_even and reaches_end) and (len(points) <= 6 or parts[0].is_round)


def _point_back(barbs: list[Figure], line: _Line) -> bool:
    """Whether they lie back along the line, as an arrow's barbs do and a letter's next sides do not."""
    along = line.local(np.concatenate([barb.points for barb in barbs])).real
    return bool(along.min() >= -1e-6 and along.max() <= line.length + 1e-6)


def _extension_lines(lines: list[_Line], dimensions: list[_Line]) -> list[Figure]:
    """Those that pass a dimension's end, unless they go on into another line, as the sides of a letter do."""
    ends = np.array([(line.start, line.end) for line in dimensions]).ravel()
    reach = np.repeat([0.05 * line.length for line in dimensions], 2)
    meetings = Counter(np.round(np.array([(line.start, line.end) for line in lines]).ravel(), 2).tolist())
    for end in np.round(ends, 2).tolist():
        meetings[end] -= 1
    loose = [line for line in lines if max(meetings[end] for end in np.round([line.start, line.end], 2).tolist()) < 2]
    return [
        line.path
        for line in loose
        if (to_segments(ends, np.array(line.start), np.array(line.end - line.start)) < reach).any()
    ]


def _numerals(line: _Line, heads: list[Figure], table: PathTable, is_small: Flags, large: list[Figure]) -> list[Figure]:
    """The word that stands close to the line's middle; or to its plain end, where the line is broken for it."""
    local = line.local(table.middle)
    ends = [round(line.local(np.array([head.box.middle]))[0].real / line.length) for head in heads]
    place = line.length * (1 - ends[0] if len(set(ends)) == 1 else 0.5)
    distances = np.abs(local - place)
    is_close = is_small & (np.abs(local.imag) < 2.5 * table.long) & (distances < 3 * table.long)
    if not is_close.any():
        return []
    nearest = int(np.argmin(np.where(is_close, distances, np.inf)))
    first = table.figures[nearest]
    if any(one.box.holds(first.box) and not one.box.holds(line.path.box) for one in large):
        return []  # a counter
    is_in_signs_colour = first.colour != line.path.colour and any(one.colour == first.colour for one in large)
    is_alike = is_small & np.array([path.colour == first.colour for path in table.figures])
    # It runs along the line, or is level.
    word = max((_word(nearest, across, table, is_alike) for across in (local.imag, table.middle.imag)), key=len)
    text = "".join(part.name.text for part in word)
    is_figure = any(map(str.isdigit, text)) if text else not is_in_signs_colour and len(word) <= MOST_NUMERALS
    return word if is_figure else []


def _word(first: int, across: Floats, table: PathTable, is_alike: Flags) -> list[Figure]:
    """The paths that follow on from the first, either way. `across` is how far each lies across the row."""
    word, size = [table.figures[first]], table.long[first]
    while len(word) <= MOST_NUMERALS:
        reach = box_round(part.box for part in word).grown(2 * size)
        found = table.chosen(is_alike & table.within(reach) & (np.abs(across - across[first]) < size))
        if len(found) <= len(word):
            break
        word, size = found, max(part.box.long for part in found)
    return word
