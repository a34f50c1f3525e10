"""The PDFs: each letter on its own sheets to fold against, and the wall pattern. All is seen from the front."""

import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np

from ...base.errors import Cost, Notice
from ...base.language import _
from ...geometry.edges import Points
from ...geometry.loops import bounds
from ...job import Job
from ...letters.part import Warn
from ..canvas.pdf import Page, pdf_file
from ..canvas.shapes import Box, Canvas, Pen
from ..figures import symbols
from ..figures.balloons import draw_labels, piece_labels
from ..figures.colours import PALE
from ..marks import MarkedPiece, Twins, twins_of
from ..markup import printable
from ..measures import Measures
from ..options import Extras
from .paper import MOST_SHEETS, check_count, paper_named
from .tiles import THIN, Figure, tiled_pages
from .wall_pattern import full_size, wall_pattern

_LONGEST_NAME = 60
_EM_MM = symbols.PAPER_EM_MM


def template_files(job: Job, extras: Extras, warn: Warn) -> dict[str, bytes]:
    """The templates end with the wall pattern, which also has a file of its own, for the installer."""
    paper = paper_named(extras.paper, extras.units)
    about = _("Job {mark}: {name}").format(mark=job.mark, name=_shown(job.drawing.name))

    def pages(figures: Iterable[Figure]) -> list[Page]:
        every = (page for figure in figures for page in tiled_pages(figure, paper, about, extras.units))
        return list(islice(every, MOST_SHEETS + 1))

    pattern = pages([wall_pattern(job, Measures(extras.units, extras.decimal_comma))])
    book = pages(_template(job, twins) for twins in twins_of(job)) + pattern
    check_count(len(book))
    content, misprinted = pdf_file(book, about, job.mark)
    if misprinted:
        message = _(
            "These names do not print properly on the templates: {names}. Install Inkscape, and a font for them."
        )
        warn(Notice(message.format(names=", ".join(f'"{text}"' for text in misprinted)), cost=Cost.WORK))
    return {"templates.pdf": content, "wall-pattern.pdf": pdf_file(pattern, about, job.mark)[0]}


def _template(job: Job, twins: Twins) -> Figure:
    canvas, sign, letter, stock = Canvas(), job.sign, twins.letters[0], twins.batch.stock
    outlines, lit = full_size(letter), sign.lighting.letters if sign.lighting else {}
    if letter.number in lit:
        supplies = {tuple(string.supply for string in lit[twin.number].strings) for twin in twins.letters}
        symbols.draw_modules(canvas, [lit[letter.number]], _EM_MM, full_size=True, with_supply=len(supplies) == 1)
    symbols.draw_holes(canvas, sign.holes(letter.number), _EM_MM)
    _draw_pieces(canvas, twins.pieces, outlines, stock.thickness_mm)
    key = _(
        "Grey: the metal. Black number: fold toward the inside face. White: away from it. Green: the seam, with the"
        " piece's number. Hatched: curve by hand."
    )
    if any(fold.is_made for piece in twins.pieces for fold in piece.folds):
        key += " " + _("Grey number: already folded.")
    title = _shown(twins.names)
    if twins.count > 1:
        title += " · " + _("make {count}").format(count=twins.count)
    return Figure(title, key, [canvas], outlines)


def _shown(name: str) -> str:
    return unicodedata.normalize("NFC", printable(name))[:_LONGEST_NAME]


def _draw_pieces(
    canvas: Canvas, pieces: Sequence[MarkedPiece], outlines: Sequence[Points], thickness_mm: float
) -> None:
    for piece in pieces:
        symbols.draw_hand_curves(canvas, piece.wall, 5.0, _EM_MM)
        canvas.lines([piece.formed.wall], Pen(PALE, thickness_mm))
        symbols.draw_seam(canvas, piece.wall, thickness_mm, _EM_MM)
        across = [(fold.place, 2 * piece.wall.outward(fold.at_mm)) for fold in piece.folds if not fold.on_joint]
        canvas.lines(((place - reach, place + reach) for place, reach in across), THIN)
    labels = [label for piece in pieces for label in piece_labels(piece, 1.0) if label.kind != "joint"]
    draw_labels(canvas, labels, pieces, Box(*bounds(np.concatenate(outlines))).grown(25), 1.0)
    canvas.loops(outlines, THIN)
