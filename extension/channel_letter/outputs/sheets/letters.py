"""The pages that the operator folds from: one for each letter, which identical ones share."""

import math
from collections.abc import Iterator, Sequence
from typing import TypeVar

from ...base.language import _
from ...job import Job
from ..canvas.shapes import Box, Canvas, Pen
from ..canvas.svg import inline
from ..figures.colours import SEAM
from ..figures.flat_strip import flat_rows
from ..figures.symbols import PAPER_EM_MM, draw_balloons, hatching
from ..marks import Fold, MarkedPiece, Twins
from ..markup import Markup, joined, table, tag
from ..measures import Measures, on_a_tape
from .materials import swatch
from .sketches import PAGE_WIDTH_MM, letter_sketch

Row = TypeVar("Row")
# Sizes on the paper, in mm, as sheet.css makes them. A Letter page is the shorter of the two.
_PAGE_MM, _HEADING_MM, _ROW_MM, _CAPTION_MM = 238.0, 11.0, 3.85, 5.5
_CHARACTER_MM, _PADDING_MM, _GAP_MM = 1.52, 2.2, 2.0
_SKETCH_MM = (60.0, 105.0, 150.0)  # the least; enough to leave room for the flat strips; the most


def key(job: Job, pieces: Sequence[MarkedPiece], measures: Measures) -> Markup:
    """How to read the pieces' pages, with only the symbols that this job uses."""

    view = Box(-4.5 - 2.5j, 4.5 + 2.5j)

    def labelled(text: str, kind: str) -> Markup:
        draw_balloons(canvas := Canvas(), [(0j, text, kind)], PAPER_EM_MM)
        return inline(canvas, view)

    def shaded(pen: Pen) -> Markup:
        (canvas := Canvas()).lines([(-4 + 0j, 4 + 0j)], pen)
        return inline(canvas, view)

    folds = [fold for piece in pieces for fold in piece.folds]
    toward = _("Fold toward the grooved face, which is shaded: the groove closes.")
    away = _("Fold away from the grooved face: the groove opens.")
    if not (depths := [batch.stock.notch_depth_mm for batch in job.batches if batch.stock.notch_depth_mm]):
        toward, away = _("Fold toward the inside face, which is shaded."), _("Fold away from the inside face.")
    by_hand = _("A curve that the machine leaves straight. Bend it by hand, round the back.")
    entries = [
        (
            True,
            labelled("1", "piece"),
            _("A piece's number, at its leading end. Measure everything from there; the arrow shows which way."),
        ),
        (folds, labelled("1", "toward"), toward),
        (folds, labelled("2", "away"), away),
        (
            any(piece.machine_folds for piece in pieces),
            labelled("4", "made"),
            _('The machine makes this fold. Of the others, "To go" is how much it leaves for the hand.'),
        ),
        (
            any(fold.on_joint for fold in folds),
            labelled("3", "joint"),
            _("The angle at which two ends meet. Nothing is cut or folded here."),
        ),
        (
            any(fold.wide for fold in folds),
            "*",
            _("A wide groove. By hand, open the V to at least the angle of the fold."),
        ),
        (
            any(piece.by_hand for piece in pieces),
            shaded(hatching(3, PAPER_EM_MM)),
            by_hand if job.programs else _("A curve. Bend it round the back, or against the template."),
        ),
        (
            any(piece.formed.overlap_mm for piece in pieces),
            shaded(Pen(SEAM, 3)),
            _("The overlap. It goes inside the joint, where the back is relieved for it."),
        ),
        (any(piece.planned.holes_mm for piece in pieces), labelled("Ø", "note"), _("A drain hole, near the back.")),
    ]
    advice = _(
        "Drawings are seen from the front of the sign. Where folds crowd, they number only the first and the last."
        " An angle is how far the strip turns from straight. Lengths and radii are on the neutral axis, and allow for"
        " the folds."
    )
    if job.programs:
        advice += " " + _("The curves that the machine rolls are listed in the CSV.")
    else:
        advice += " " + _("Scribe each fold square across the inside face.")
        if grooves := ", ".join(dict.fromkeys(map(measures.fine, depths))):
            advice += " " + _("Groove it {depth} deep.").format(depth=grooves)
    return tag(
        "section",
        tag("h2", _("How to read the pieces")),
        tag("ul", *(tag("li", tag("span", symbol), text) for used, symbol, text in entries if used)),
        tag("p", advice),
        class_="key",
    )


def letter_page(job: Job, twins: Twins, measures: Measures) -> Markup:
    """One letter's page. The drawing takes the room that the tables leave; flat strips are added if there is more."""
    pieces, batch = twins.pieces, twins.batch
    across = _tables_across(measures, any(piece.machine_folds for piece in pieces))
    left_mm = _PAGE_MM - sum(_tables_height_mm(piece, across) for piece in pieces)
    flat = [list(_flat_figures(piece, measures)) if piece.folds_to_make or piece.by_hand else [] for piece in pieces]
    least_mm, enough_mm, most_mm = _SKETCH_MM
    flat_mm = sum(height_mm for rows in flat for _row, height_mm in rows)
    if left_mm - flat_mm >= enough_mm:
        left_mm -= flat_mm
    else:
        flat = [[] for _piece in pieces]
    sketch = letter_sketch(pieces, complex(PAGE_WIDTH_MM, min(max(left_mm, least_mm), most_mm)))
    sections = [
        tag(
            "section",
            _piece_heading(piece, numbers, measures),
            tag("div", *_fold_tables(piece, measures, across), class_="columns") if piece.folds else "",
            tag("div", *_curve_tables(piece, measures), class_="columns") if piece.by_hand else "",
            *(row for row, _height_mm in rows),
            id=f"piece-{piece.formed.number}",
        )
        for piece, numbers, rows in zip(pieces, twins.numbers, flat, strict=True)
    ]
    facts = [joined(batch.stock.name, " ", swatch(batch.colour), " · ")] * (len(job.batches) > 1)
    facts += [joined(tag("b", _("make {count}").format(count=twins.count)), " · ")] * (twins.count > 1)
    heading = tag("header", tag("h1", twins.names), tag("p", *facts, _("Job {mark}").format(mark=job.mark)))
    return tag("article", heading, tag("div", sketch, class_="centred"), *sections, class_="letter")


def _flat_figures(piece: MarkedPiece, measures: Measures) -> Iterator[tuple[Markup, float]]:
    """Each row of the piece laid flat, and its height on the paper."""
    for row in flat_rows(piece, PAGE_WIDTH_MM, PAPER_EM_MM, measures):
        caption = _("Piece {number} laid flat, inside face up, from {start} to {end}").format(
            number=piece.formed.number, start=measures.length(row.from_mm), end=measures.with_unit(row.to_mm)
        )
        yield tag("figure", tag("figcaption", caption), inline(row.canvas, row.box)), row.box.size.imag + _CAPTION_MM


def _tables_height_mm(piece: MarkedPiece, across: int) -> float:
    rows = [len(next(_columns(piece.folds, across), ())), len(next(_columns(list(piece.by_hand), 2), ()))]
    return _HEADING_MM + sum(_ROW_MM * (count + 1.5) for count in rows if count)


def _piece_heading(piece: MarkedPiece, numbers: Sequence[int], measures: Measures) -> Markup:
    formed = piece.formed
    facts = [kind_of(piece), _("cut length {length}").format(length=measures.with_unit(formed.length_mm))]
    if measures.units == "in":
        facts[1] += f" ({on_a_tape(formed.length_mm)})"
    if formed.overlap_mm:
        facts.append(_("with an overlap of {length}").format(length=measures.with_unit(formed.overlap_mm)))
    if holes := ", ".join(map(measures.with_unit, piece.planned.holes_mm)):
        facts.append(_("drain holes at {places}").format(places=holes))
    title = _("Pieces {number}: {name}") if numbers[1:] else _("Piece {number}: {name}")
    title = title.format(number=", ".join(map(str, numbers)), name=piece.planned.name)
    return tag("header", tag("h2", title), tag("p", " · ".join(facts)))


def kind_of(piece: MarkedPiece) -> str:
    return _("outer") if piece.strip.kind == "outer" else _("counter")


def _direction(signed: float) -> str:
    return "●\xa0" + _("toward") if signed > 0 else "○\xa0" + _("away")


def _fold_heading(measures: Measures, machine_folds: bool) -> list[str]:
    tape = [_("Tape")] * (measures.units == "in")
    return [
        _("Fold"),
        _("At, {unit}").format(unit=measures.units),
        *tape,
        _("Angle"),
        *[_("To go")] * machine_folds,
        _("Way"),
    ]


def _tables_across(measures: Measures, machine_folds: bool) -> int:
    """How many tables of folds fit side by side, which depends on the language."""
    cells = [
        3,
        6,
        *[8] * (measures.units == "in"),
        *[6] * (1 + machine_folds),
        max(len(_direction(way)) for way in (1, -1)),
    ]
    characters = sum(map(max, cells, map(len, _fold_heading(measures, machine_folds))))
    return int((PAGE_WIDTH_MM + _GAP_MM) // (_CHARACTER_MM * characters + _PADDING_MM * len(cells) + _GAP_MM))


def _fold_tables(piece: MarkedPiece, measures: Measures, across: int) -> list[Markup]:
    inches, machine_folds = measures.units == "in", piece.machine_folds
    rows = []
    for fold in piece.folds:
        at = [measures.length(fold.at_mm), *[on_a_tape(fold.at_mm)] * inches]
        angle = ("*" if fold.wide else "") + measures.number(abs(fold.fold_deg), 1) + "°"
        way = _("joint") if fold.on_joint else _direction(fold.fold_deg)
        rows.append([tag("b", fold.number), *at, angle, *[_to_go(fold, measures)] * machine_folds, way])
    return [table(_fold_heading(measures, machine_folds), column, "folds") for column in _columns(rows, across)]


def _to_go(fold: Fold, measures: Measures) -> str:
    if fold.is_made or fold.on_joint:
        return "✓" * fold.is_made
    return tag("b", measures.number(abs(fold.hand_deg), 0) + "°")


def _curve_tables(piece: MarkedPiece, measures: Measures) -> list[Markup]:
    heading = [_("By hand"), _("From"), _("To"), _("Radius"), _("Way")]
    rows = [
        [
            tag("b", label),
            *map(measures.length, (arc.from_mm, arc.to_mm, abs(arc.radius_mm))),
            _direction(arc.radius_mm),
        ]
        for label, arc in piece.by_hand.items()
    ]
    return [table(heading, column, "curves") for column in _columns(rows, 2)]


def _columns(rows: Sequence[Row], across: int) -> Iterator[Sequence[Row]]:
    """The rows shared among columns of even lengths, none longer than a page."""
    down = min(max(math.ceil(len(rows) / across), 3), 50)
    return (rows[first : first + down] for first in range(0, len(rows), down))
