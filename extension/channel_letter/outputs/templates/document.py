"""The PDF: each letter on its own sheets to fold against, and then the wall pattern. All is seen from the front."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from ...base.errors import Cost, Notice
from ...base.language import _
from ...geometry.edges import Points
from ...geometry.loops import bounds
from ...job import Job
from ...letters.back_shape import roughly
from ...letters.part import Hole, Warn
from ...letters.sign import Sign
from ..canvas.pdf import pdf_file
from ..canvas.shapes import Box, Canvas, Font, Pen
from ..figures import symbols
from ..figures.balloons import draw_labels, piece_labels
from ..figures.colours import BLACK, GREY, PALE, WALL
from ..marks import MarkedPiece, marked_pieces
from ..markup import printable
from ..measures import Measures
from ..options import Extras
from .paper import MOST_SHEETS, check_count, paper_named
from .tiles import Figure, tiled_pages

_LONGEST_NAME = 60
_EM_MM = symbols.PAPER_EM_MM
_THIN = Pen(BLACK, 0.15)


def templates_pdf(job: Job, sign: Sign, extras: Extras, warn: Warn) -> bytes:
    paper = paper_named(extras.paper, extras.units)
    about = _("Job {mark}: {name}").format(mark=job.mark, name=_shown(job.drawing.name))
    every = (page for figure in _figures(job, sign, extras) for page in tiled_pages(figure, paper, about, extras.units))
    pages = list(islice(every, MOST_SHEETS + 1))
    check_count(len(pages))
    content, misprinted = pdf_file(pages, about, job.mark)
    if misprinted:
        message = _(
            "These names do not print properly on the templates: {names}. Install Inkscape, and a font for them."
        )
        warn(Notice(message.format(names=", ".join(f'"{text}"' for text in misprinted)), cost=Cost.WORK))
    return content


def _figures(job: Job, sign: Sign, extras: Extras) -> Iterator[Figure]:
    key = _(
        "Grey: the metal. Black number: fold toward the groove. White: away from it. Green: the seam, with the piece's"
        " number. Hatched: curve by hand."
    )
    patterns, every = [], []
    for letter in sign.bent:
        canvas, strips = Canvas(), dict.fromkeys(wall.strip.outline for wall in letter.walls)
        outlines = [roughly(job.drawing.outlines[index].points, 0.02) for index in strips]
        holes = sign.backs[letter.number].holes if letter.number in sign.backs else ()
        if sign.lighting and (lit := sign.lighting.letters.get(letter.number)):
            symbols.draw_modules(canvas, [lit], _EM_MM, full_size=True)
        symbols.draw_holes(canvas, holes, _EM_MM)
        _draw_pieces(canvas, marked_pieces(job, letter), outlines, job.stock.thickness_mm)
        yield Figure(_shown(letter.name), key, [canvas], outlines)
        patterns.append(_pattern(outlines, holes))
        every += outlines

    key = _("Seen from the front. Level the long line, tape the pattern to the wall, and drill at each cross.")
    if style := next((letter.style for letter in sign.bent if letter.style.has_holes), None):
        measures = Measures(extras.units, extras.decimal_comma)
        sizes = {"mounting": measures.fine(style.mounting_diameter_mm), "wire": measures.fine(style.wire_diameter_mm)}
        key += " " + _("Mounting: Ø {mounting}. Wire: Ø {wire}.").format(**sizes)
    yield Figure(_("Wall pattern"), key, [*patterns, *_level_lines(job)], every)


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
        canvas.lines(((place - reach, place + reach) for place, reach in across), _THIN)
    labels = [label for piece in pieces for label in piece_labels(piece, 1.0) if label.kind != "joint"]
    draw_labels(canvas, labels, pieces, Box(*bounds(np.concatenate(outlines))).grown(25), 1.0)
    canvas.loops(outlines, _THIN)


def _pattern(outlines: Sequence[Points], holes: Sequence[Hole]) -> Canvas:
    """One letter's part of the wall pattern."""
    canvas, names = Canvas(), {"drain": _("drain: do not drill"), "wire": _("wire")}
    canvas.loops(outlines, _THIN)
    symbols.draw_holes(canvas, holes, _EM_MM)
    named = [(at + (diameter_mm / 2 + 1) * (1 + 0.5j), kind) for kind, at, diameter_mm in holes if kind in names]
    canvas.texts(((place, names[kind], 3.0) for place, kind in named), Font(GREY))
    return canvas


def _level_lines(job: Job) -> Iterator[Canvas]:
    """The level line is a little below the middle of the sign, where two rows of sheets may join."""
    low, high = job.drawing.bounds
    middle, half = (low + high) / 2, (high - low) / 2
    canvas, level = Canvas(), middle - 1j * min(25.0, half.imag / 2)
    canvas.lines([(level - half.real - 15, level + half.real + 15)], Pen(BLACK, 0.25))
    canvas.lines([(middle - 1j * half.imag, middle + 1j * half.imag)], Pen(WALL, 0.25))
    canvas.text(complex(middle.real + 1.5, level.imag - 4.5), _("centre"), 3.5, Font(WALL))
    yield canvas
    for x in np.arange(low.real, max(high.real - 20, low.real + 1), 500.0).tolist():
        (word := Canvas()).text(complex(x + 2, level.imag + 1.2), _("LEVEL"), 3.5, Font())
        yield word
