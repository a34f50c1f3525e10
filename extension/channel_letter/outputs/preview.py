"""A picture of a job: the formed walls over the letters, and under them a report and the flat strips."""

from __future__ import annotations

import statistics
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..base import lengths
from ..base.errors import Notice
from ..base.language import _, ngettext
from ..geometry.edges import Floats, Points
from ..geometry.loops import area, bounds
from .canvas.shapes import Box, Canvas, Circle, Font, Pen
from .canvas.svg import svg_file
from .figures import symbols
from .figures.colours import BLACK, BY_HAND, GREY, PALE, SEAM, TROUBLE, WALL, WHITE
from .figures.flat_strip import flat_rows
from .figures.fronts import draw_fronts, draw_raceways
from .marks import Fold, MarkedPiece, marked_pieces
from .measures import Measures
from .report import depth_lines, lighting_lines, style_lines, verdict_lines

if TYPE_CHECKING:
    from ..job import Job
    from ..letters.sign import Sign

# In type sizes:
CHARACTER_WIDTH = 0.58  # on the generous side for a sans-serif
_NARROWEST, _LONGEST_LINE, _MARGIN = 56, 110, 4.5
_SMALLEST_NUMBER = 0.2  # crowded folds are read by zooming in

_FACE_STRENGTH = 0.35  # so that marks show on any colour
_STRIP_SCALE = 0.5
_MOST_NEIGHBOURS = 100  # looked at for each number, so that time grows only with their count


def preview_svg(job: Job, record: str = "") -> str:
    """A file of its own, at full size, with the letters too. It keeps the job's `record`."""
    canvas, (drawn, view) = Canvas(), picture(job)
    canvas.loops([view.corners], Pen(fill=WHITE))
    draw_fronts(canvas, job.sign, Pen(), 0.02, _FACE_STRENGTH)
    canvas.items += drawn.items
    return svg_file(canvas, view, 1.0, job.drawing.name, job.mark, record)


def picture(job: Job, status: Sequence[str] = ()) -> tuple[Canvas, Box]:
    """All but the letters themselves, and the view that shows it. `status` is more lines for the report."""
    canvas, (low, high), (em, letter_ems) = Canvas(), job.drawing.bounds, _type_sizes(job)
    sign = job.sign
    marked = {letter: marked_pieces(job, letter) for letter in sign.bent}
    thinned = (line[np.r_[0, 1 + np.flatnonzero(np.diff(np.round(line * 20 / em)))]] for line in job.drawing.left_out)
    canvas.lines(thinned, Pen(PALE, 0.15 * em, dash=0.25 * em), "left-out")
    if sign.lighting:
        symbols.draw_modules(canvas, sign.lighting.letters.values(), em, full_size=False)
    draw_raceways(canvas, sign, em)
    for letter in sign.letters:
        own_em = letter_ems[letter.number]
        symbols.draw_holes(canvas, sign.holes(letter.number), own_em)
        if letter.batch:
            for piece in marked[letter]:
                _draw_wall(canvas, piece, letter.batch.stock.thickness_mm, own_em)
        else:
            pen = Pen(BLACK, 0.08 * own_em) if letter.style.build == "flat" else Pen(PALE, 0.15 * em, dash=0.25 * em)
            canvas.loops((outline.points for outline in letter.outlines), pen, letter.style.build)
    _draw_folds(canvas, [(piece, letter_ems[letter.number]) for letter, own in marked.items() for piece in own])
    for number, notice in enumerate(_warnings(job), 1):
        _draw_trouble(canvas, notice, number, statistics.median_high(letter_ems.values()))

    panel, width = Canvas(), max(high.real - low.real, _NARROWEST * em)
    # The warnings must be legible when the whole sign is in the window.
    depth = _draw_report(panel, job, sign, status, width, max(em, width / _LONGEST_LINE))
    for batch in job.batches:
        own = [piece for letter, pieces in marked.items() if letter.batch is batch for piece in pieces]
        depth = _draw_strips(panel, own, batch.stock.height_mm, depth, width, 0.7 * em)
    corner = low - (_MARGIN + 1) * em * 1j
    sheet = Box(corner - 1j * depth, corner + width).grown(1.2 * em)
    canvas.loops([sheet.corners], Pen(GREY, 0.04 * em, WHITE))
    canvas.place(panel, corner)

    # What was left out of the sign can lie anywhere around it.
    reach = [low, high, corner + width - depth * 1j, *(place for notice in _warnings(job) for place in notice.places)]
    if job.drawing.left_out:  # but a far-off note must not shrink the sign to a speck
        around = np.concatenate(job.drawing.left_out)
        reach += bounds(np.append(around[np.abs(around - (low + high) / 2) < 2 * abs(high - low)], low))
    return canvas, Box(*bounds(np.array(reach))).grown(_MARGIN * em)


def _warnings(job: Job) -> list[Notice]:
    return [notice for notice in job.notices if not notice.routine]


def _type_sizes(job: Job) -> tuple[float, dict[int, float]]:
    """In mm: for the sign, legible whenever a typical letter fills the window; and for each letter's marks.

    They follow the height, since a joined word is one wide letter. Marks also keep small beside a thin stroke.
    """
    loops: dict[int, list[Points]] = {}
    for outline in job.drawing.outlines:
        loops.setdefault(outline.letter, []).append(outline.points)
    sizes = {letter: Box(*bounds(np.concatenate(own))).size for letter, own in loops.items()}
    by_height = {letter: max(size.imag, size.real / 8) / 24 for letter, size in sizes.items()}
    em, marks = statistics.median_high(by_height[letter.number] for letter in job.sign.bent or job.sign.letters), {}
    for letter, own in loops.items():
        stroke_mm = 2 * sum(map(area, own)) / sum(float(np.abs(loop - np.roll(loop, 1)).sum()) for loop in own)
        marks[letter] = max(min(by_height[letter], stroke_mm / 3.5), em / 2)
    return em, marks


def _draw_wall(canvas: Canvas, piece: MarkedPiece, thickness_mm: float, em: float) -> None:
    formed, wall = piece.formed, piece.wall
    # The metal is drawn at its true thickness, which is too thin to see over a whole sign.
    canvas.lines([formed.wall], Pen(WALL, thickness_mm + 0.3 * em, opacity=0.35))
    symbols.draw_hand_curves(canvas, wall, thickness_mm + 0.8 * em, em)
    canvas.lines([formed.wall], Pen(WALL, thickness_mm), "wall")
    canvas.lines(formed.sides, Pen(BLACK, thickness_mm / 3), "simulated")
    joint = formed.wall[0].start
    centre = joint + 2.3 * em * wall.outward(0)
    canvas.lines([(joint, centre)], Pen(SEAM, 0.07 * em))
    symbols.draw_seam(canvas, wall, thickness_mm, em)
    symbols.draw_balloons(canvas, [(centre, str(formed.number), "piece")], 0.9 * em)


def _draw_folds(canvas: Canvas, pieces: Sequence[tuple[MarkedPiece, float]]) -> None:
    """Numbered outside the letters, each as large as the room around it allows."""
    cut = [[fold for fold in piece.folds if not fold.on_joint] for piece, _em in pieces]
    every = [(fold, piece, em) for (piece, em), folds in zip(pieces, cut, strict=True) for fold in folds]
    if not every:
        return
    places, ems = np.array([fold.place for fold, _piece, _em in every]), np.array([em for *_rest, em in every])
    outward = np.array([piece.wall.outward(fold.at_mm) for fold, piece, _em in every])
    room = np.minimum(*(_room(places + reach * ems * outward, 2 * ems.max()) for reach in (0.6, 1.2)))
    sizes = np.clip(0.15 * ems + 0.55 * room, _SMALLEST_NUMBER * ems, 0.9 * ems)
    spots = zip((places + outward * (1.1 * sizes + 0.2 * ems)).tolist(), sizes.tolist(), strict=True)
    for (_piece, em), folds in zip(pieces, cut, strict=True):
        own = [(fold, *next(spots)) for fold in folds]
        symbols.draw_folds(canvas, [(fold, 0.1 * em + 0.16 * size) for fold, _centre, size in own], em)
        for is_made, colour in ((False, BLACK), (True, GREY)):
            numbers = [(centre, fold.number, size) for fold, centre, size in own if fold.is_made == is_made]
            canvas.labels(numbers, Font(colour, halo=0.12 * em), "folds")
        begun = [(centre - 0.85j * size, _to_go(fold), 0.7 * size) for fold, centre, size in own if fold.is_begun]
        canvas.labels(begun, Font(BY_HAND, halo=0.12 * em), "to-go")


def _to_go(fold: Fold) -> str:
    return f"+{abs(fold.hand_deg):.0f}°"


def _room(points: Points, reach: float) -> Floats:
    """How far each point is from the nearest other, up to `reach`."""
    order = np.argsort(points.real)
    ordered, nearest = points[order], np.full(len(points), reach)
    for step in range(1, min(len(points), _MOST_NEIGHBOURS)):
        between = ordered[step:] - ordered[:-step]
        if between.real.min() > reach:
            break
        for side in (nearest[step:], nearest[:-step]):
            np.minimum(side, np.abs(between), out=side)
    return nearest[np.argsort(order)]


def _draw_trouble(canvas: Canvas, notice: Notice, number: int, em: float) -> None:
    """Rings, with the warning's number on those that are not crowded by another of its rings."""
    canvas.loops((Circle(place, 0.9 * em) for place in notice.places), Pen(TROUBLE, 0.13 * em), "trouble")
    cells = {(place.real // (6 * em), place.imag // (6 * em)): place for place in notice.places}
    tags = [(place + (1.3 + 1.3j) * em, f"!{number}", 0.9 * em) for place in cells.values()]
    canvas.labels(tags, Font(TROUBLE, halo=0.15 * em))


def _draw_strips(
    canvas: Canvas, pieces: Sequence[MarkedPiece], height_mm: float, depth: float, width: float, em: float
) -> float:
    """Set like words in a paragraph: short ones side by side, and long ones wrapped. Gives the depth reached."""
    left, top, measures = width, depth, Measures(lengths.unit())
    height = lengths.length(height_mm)
    for piece in pieces:
        formed, strip, count = piece.formed, Canvas(), piece.folds_to_make
        size = f"{measures.length(formed.length_mm)} × {height}"
        title = ngettext("{name}: {size}, {count} fold", "{name}: {size}, {count} folds", count)
        title = title.format(name=formed.name[:50], size=size, count=count)
        if piece.machine_folds:
            title += ", " + _("{count} for the hand").format(count=piece.wall.hand_folds)
        symbols.draw_balloons(strip, [((1 - 1j) * em, str(formed.number), "piece")], 1.2 * em)
        strip.text((2.5 - 1.45j) * em, title, 1.2 * em, Font())
        wide, high = (2.5 + 1.2 * CHARACTER_WIDTH * len(title)) * em, 2.3 * em
        for row in flat_rows(piece, width, em, measures, _STRIP_SCALE):
            strip.place(row.canvas, -complex(row.box.low.real, row.box.high.imag + high))
            wide, high = max(wide, row.box.size.real), high + row.box.size.imag + 0.5 * em
        if left + wide > width:
            left, top = 0.0, depth
        canvas.place(strip, complex(left, -top), name="strip")
        left, depth = left + wide + 2 * em, max(depth, top + high + em)
    return depth


def _draw_report(canvas: Canvas, job: Job, sign: Sign, status: Sequence[str], width: float, em: float) -> float:
    """Downward from 0. Gives the depth reached."""
    paragraphs = [(_headline(job), 1.2 * em, Font(bold=True), "summary")]
    paragraphs += [(line, em, Font(bold=not at), "fit") for at, line in enumerate(verdict_lines(job.pieces))]
    lit = lighting_lines(sign.lighting) if sign.lighting else []
    paragraphs += [(line, em, Font(), "status") for line in (*_set_up(job), *lit, *status)]
    for number, notice in enumerate(_warnings(job), 1):
        paragraphs.append((f"!{number} {notice.text}", em, Font(TROUBLE), "warning"))
    paragraphs += [(notice.text, em, Font(GREY), "remark") for notice in job.notices if notice.routine]
    paragraphs.append((_key(job, sign), 0.8 * em, Font(GREY), ""))
    depth = 0.0
    for words, size, font, name in paragraphs:
        for line in textwrap.wrap(words, int(width / (size * CHARACTER_WIDTH)), break_on_hyphens=False):
            canvas.text(-1j * (depth + size), line, size, font, name)
            depth += 1.3 * size
        depth += 0.3 * em
    return depth + 0.5 * em


def _key(job: Job, sign: Sign) -> str:
    walls = _(
        "Green: the seam, the way that the strip runs, and its overlap. Solid dots and balloons: folds toward the"
        " groove. Hollow ones: folds away from it. Blue on a strip: rolled. Hatched: left to bend by hand."
        " The black line in a return is the metal as simulated. Distances are from the leading end, in {unit}."
    )
    if not job.programs:
        walls = _(
            "Green: the seam, the way that the strip runs, and its overlap. Solid dots and balloons: folds toward the"
            " inside face. Hollow ones: folds away from it. Hatched: curves. Distances are from the leading end, in"
            " {unit}."
        )
    keys = [walls.format(unit=lengths.unit())] * bool(job.batches)
    if any(fold.machine_deg for piece in job.pieces for fold in piece.folds):
        keys.append(_("Grey folds are made by the machine. One that it only begins has the degrees that are left."))
    if any(letter.style.build == "flat" for letter in sign.letters):
        keys.append(_("Black outlines: flat letters, with their studs."))
    keys += [_("Dashed box: a raceway.")] * bool(sign.raceways)
    keys += [_("Purple rings: holes in the back.")] * bool(any(back.holes for back in sign.backs.values()))
    keys += [symbols.modules_key()] * bool(sign.lighting)
    return " ".join(keys + [_("Grey and dotted: left out of the sign.")] * bool(job.drawing.left_out))


def _headline(job: Job) -> str:
    low, high = job.drawing.bounds
    minutes, seconds = divmod(round(job.seconds), 60)
    size = high - low
    if not job.batches:
        return lengths.size(size.real, size.imag, 1)
    count = len(job.pieces) * job.choices.copies
    pieces = ngettext("{size}: {count} piece, {length} of strip", "{size}: {count} pieces, {length} of strip", count)
    headline = pieces.format(size=lengths.size(size.real, size.imag, 1), count=count, length=lengths.coil(job.strip_mm))
    return f"{headline}, {minutes} min {seconds} s" if job.programs else headline


def _set_up(job: Job) -> list[str]:
    if not job.batches:
        return [_("Job {mark}").format(mark=job.mark), *style_lines(job)]
    stock = _("Job {mark}. Stock: {stock}, {size}. Machine: {machine}. Copies: {copies}.")
    if job.choices.wall == "inside":
        wall = _("The return is inside the outline. As planned, it strays from it by {deviation} at most.")
    else:
        wall = _("The return is outside the outline. As planned, it strays from it by {deviation} at most.")
    return [
        *(
            stock.format(
                mark=job.mark,
                stock=batch.stock.name,
                size=lengths.size(batch.stock.thickness_mm, batch.stock.height_mm),
                machine=job.machine.name,
                copies=job.choices.copies,
            )
            for batch in job.batches
        ),
        *depth_lines(job),
        *style_lines(job),
        wall.format(deviation=lengths.length(job.deviation_mm, 2)),
    ]
