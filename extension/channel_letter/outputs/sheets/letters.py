"""The part of the job sheet that the operator folds from, or marks a strip from by hand."""

import math
from collections.abc import Iterator, Sequence

from ...geometry.edges import flatten
from ...geometry.loops import bounds
from ...job import Job
from ...language import _
from ..marks import Fold, MarkedPiece
from ..markup import Markup, joined, table, tag
from ..measures import Measures, on_a_tape
from .flat_strip import flat_strip
from .sketches import PAGE_WIDTH_MM, balloon, picture, piece_sketch

FEW_FOLDS = 16  # so many fit in one table beside the drawing
FEW_ROWS = 22  # of folds and curves together


def key(job: Job, pieces: Sequence[MarkedPiece], measures: Measures) -> Markup:
    """How to read the pieces' pages, with only the symbols that this job uses."""

    def labelled(text: str, style: str) -> Markup:
        return picture(9 + 5j, balloon(text, style, 4.5 + 2.5j))

    def shaded(style: str) -> Markup:
        return picture(9 + 5j, tag("rect", x=0.5, y=1, width=8, height=3, class_=style))

    folds = [fold for piece in pieces for fold in piece.folds]
    arcs = [arc for piece in pieces for arc in piece.curves.values()]
    entries = [
        (True, labelled("0", "box"), _("The leading end. Measure everything from it; the arrow shows which way.")),
        (folds, labelled("1", "toward"), _("Fold toward the grooved face, which is shaded: the groove closes.")),
        (folds, labelled("2", "away"), _("Fold away from the grooved face: the groove opens.")),
        (
            any(fold.on_joint for fold in folds),
            labelled("3", "joint"),
            _("The angle at which two ends meet. There is no groove to cut here."),
        ),
        (
            any(fold.wide for fold in folds),
            "*",
            _("A wide groove. By hand, open the V to at least the angle of the fold."),
        ),
        (arcs, shaded("curve"), _("A curve. Its letter stands where it starts.")),
        (
            any(arc.by_hand for arc in arcs),
            shaded("hand-curve"),
            _("A curve that the machine leaves straight. Bend it by hand, round the back."),
        ),
        (
            any(piece.formed.overlap_mm for piece in pieces),
            shaded("overlap"),
            _("The overlap. It goes inside the joint; snip its edge to let the back in."),
        ),
        (any(piece.planned.holes_mm for piece in pieces), labelled("Ø", "box"), _("A drain hole, near the back.")),
    ]
    advice = _(
        "Drawings are seen from the front of the sign. Where folds crowd, they number only the first and the last."
        " An angle is how far the strip turns from straight. Lengths and"
        " radii are on the neutral axis, and allow for the folds. With no machine, scribe each fold square across"
        " the hidden face, and groove it {depth} deep."
    )
    return tag(
        "section",
        tag("h2", _("How to read the pieces")),
        tag("ul", *(tag("li", tag("span", symbol), text) for used, symbol, text in entries if used)),
        tag("p", advice.format(depth=measures.fine(job.stock.notch_depth_mm))),
        class_="key",
    )


def piece_section(piece: MarkedPiece, copies: int, measures: Measures) -> Markup:
    formed = piece.formed
    low, high = bounds(flatten(formed.wall, 0.02))
    facts = [
        kind_of(piece),
        _("cut length {length}").format(length=measures.with_unit(formed.length_mm)),
        _("formed about {size}").format(size=measures.size((high - low).real, (high - low).imag)),
    ]
    if measures.units == "in":
        facts[1] += f" ({on_a_tape(formed.length_mm)})"
    if formed.overlap_mm:
        facts.insert(2, _("with an overlap of {length}").format(length=measures.with_unit(formed.overlap_mm)))
    if copies > 1:
        facts.append(_("make {count}").format(count=copies))
    title = _("Piece {number}: {name}").format(number=formed.number, name=piece.planned.name)
    heading = tag("header", tag("h2", title), tag("p", " · ".join(facts)))
    compact = len(piece.folds) <= FEW_FOLDS and len(piece.folds) + len(piece.curves) <= FEW_ROWS
    folds = _fold_tables(piece.folds, measures, across=1 if len(piece.folds) <= FEW_FOLDS else 3)
    curves = _curve_tables(piece, measures, across=1 if compact else 2 if piece.hand_curves else 3)
    if len(folds) <= 1:
        tables = tag("div", *folds, *(curves if compact else []))
        forming = tag("div", piece_sketch(piece, complex(105, 76)), tables, class_="beside")
    else:
        sketch = piece_sketch(piece, complex(PAGE_WIDTH_MM, _sketch_height_mm(len(piece.folds))))
        forming = joined(tag("div", sketch, class_="centred"), tag("div", *folds, class_="columns"))
    blocks = [tag("div", heading, forming, class_="together"), *flat_strip(piece, measures)]
    if curves and not compact:
        caption = _("The curves of piece {number} ({unit})").format(number=formed.number, unit=measures.units)
        blocks += [tag("p", caption, class_="caption"), tag("div", *curves, class_="columns")]
    return tag("section", *blocks, class_="compact" if compact else "", id=f"piece-{formed.number}")


def _sketch_height_mm(folds: int) -> float:
    """It shares a Letter page with three columns of folds if it can, and otherwise has one to itself."""
    left_mm = 232 - 4.0 * math.ceil(folds / 3)
    return min(70 + 1.4 * folds, left_mm) if left_mm >= 110 else 225


def kind_of(piece: MarkedPiece) -> str:
    return _("outer") if piece.strip.kind == "outer" else _("counter")


def _direction(signed: float) -> str:
    return "●\xa0" + _("toward") if signed > 0 else "○\xa0" + _("away")


def _fold_tables(folds: Sequence[Fold], measures: Measures, across: int) -> list[Markup]:
    inches = measures.units == "in"
    heading = [_("Fold"), _("At, {unit}").format(unit=measures.units), *[_("Tape")] * inches, _("Angle"), _("Way")]
    rows = []
    for fold in folds:
        at = [measures.length(fold.at_mm), *[on_a_tape(fold.at_mm)] * inches]
        angle = ("*" if fold.wide else "") + measures.number(abs(fold.fold_deg), 1) + "°"
        way = _("joint") if fold.on_joint else _direction(fold.fold_deg)
        rows.append([tag("b", fold.number), *at, angle, way])
    return [table(heading, column, "folds") for column in _columns(rows, across)]


def _curve_tables(piece: MarkedPiece, measures: Measures, across: int) -> list[Markup]:
    heading = [_("Curve"), _("From"), _("To"), _("Radius"), _("Way")]
    rows = []
    for label, arc in piece.curves.items():
        lengths = map(measures.length, (arc.from_mm, arc.to_mm, abs(arc.radius_mm)))
        by_hand = tag("strong", _("by hand")) if arc.by_hand else ""
        rows.append([tag("b", label), *lengths, joined(_direction(arc.radius_mm), by_hand)])
    return [table(heading, column, "curves") for column in _columns(rows, across)]


def _columns(rows: Sequence[Sequence[object]], across: int) -> Iterator[Sequence[Sequence[object]]]:
    """Of even lengths, and never longer than a page."""
    down = min(max(math.ceil(len(rows) / across), 4), 50)
    return (rows[first : first + down] for first in range(0, len(rows), down))
