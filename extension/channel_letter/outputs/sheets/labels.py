"""A label to cut out for each piece, in the order in which they are made."""

from collections.abc import Sequence
from itertools import product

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
    """`pieces` are those of the first copy. On each coil, the other copies' numbers follow theirs."""
    mark, copies = _("Job {mark}").format(mark=job.mark), job.choices.copies
    marked, made = {piece.formed.number: piece for piece in pieces}, []
    for batch in job.batches:
        for copy, formed in product(range(copies), batch.pieces):
            piece, count = marked[formed.number], marked[formed.number].wall.hand_folds
            folds = ngettext("{count} fold", "{count} folds", count).format(count=count)
            if piece.machine_folds:
                folds = ngettext("{count} fold by hand", "{count} folds by hand", count).format(count=count)
            lines = [piece.planned.name, f"{measures.to_cut(formed.length_mm)} · {folds}"]
            lines += [batch.stock.name] * (len(job.batches) > 1)
            if copies > 1:
                lines.append(_("copy {copy} of piece {number}").format(copy=copy + 1, number=formed.number))
            # The stock's name leaves no room for the colour on its line.
            lines.append(f"{batch.colour} · {mark}" if batch.colour and len(job.batches) > 1 else mark)
            words = tag("div", *(tag("p", line) for line in lines))
            number = tag("b", formed.number + copy * len(batch.pieces))
            made.append(tag("div", number, words, _shape(piece, is_repeat=copy > 0), class_="label"))
    advice = _("Tape each to its piece as it leaves the machine.") if job.programs else _("Tape each to its piece.")
    return tag("article", tag("header", tag("h1", _("Labels")), tag("p", advice)), tag("div", *made, class_="labels"))


def _shape(piece: MarkedPiece, is_repeat: bool) -> Markup:
    canvas, (view, scale), name = Canvas(), fitted([piece], 14 + 18j, margin_mm=0.5), f"shape-{piece.formed.number}"
    if is_repeat:
        return inline(tag("use", href=f"#{name}"), view, scale)
    canvas.lines([piece.formed.wall], Pen(BLACK, 0.25 / scale))
    return inline(tag("g", elements(canvas), id=name), view, scale)
