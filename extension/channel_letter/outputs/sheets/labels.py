"""A label to cut out for each piece, in the order in which they leave the machine."""

from collections.abc import Sequence

from ...base.language import _, ngettext
from ...job import Job
from ..canvas.shapes import Canvas, Pen
from ..canvas.svg import elements, inline
from ..figures.colours import BLACK
from ..marks import MarkedPiece
from ..markup import Markup, tag
from ..measures import Measures
from .sketches import fitted


def labels(job: Job, pieces: Sequence[MarkedPiece], measures: Measures) -> Markup:
    mark, copies = _("Job {mark}").format(mark=job.mark), job.choices.copies
    made, repeated = [], []
    for index, formed in enumerate(job.run.pieces):
        copy, which = divmod(index, len(pieces))
        piece = pieces[which]
        folds = ngettext("{count} fold", "{count} folds", piece.folds_to_make).format(count=piece.folds_to_make)
        lines = [piece.planned.name, f"{measures.with_unit(formed.length_mm)} · {folds}", mark]
        if copies > 1:
            page = _("copy {copy} of piece {number}").format(copy=copy + 1, number=piece.formed.number)
            lines.insert(2, page)
        if not copy:
            canvas, (view, scale) = Canvas(), fitted([piece], 14 + 18j, margin_mm=0.5)
            canvas.lines([piece.formed.wall], Pen(BLACK, 0.25 / scale))
            drawn = inline(tag("g", elements(canvas), id=f"shape-{which}"), view, scale)
            repeated.append(inline(tag("use", href=f"#shape-{which}"), view, scale))
        words = tag("div", *(tag("p", line) for line in lines))
        made.append(tag("div", tag("b", formed.number), words, repeated[which] if copy else drawn, class_="label"))
    advice = _("Tape each to its piece as it leaves the machine.")
    return tag("article", tag("header", tag("h1", _("Labels")), tag("p", advice)), tag("div", *made, class_="labels"))
