"""The PDF: each letter on its own sheets, and then the wall pattern."""

import unicodedata
from collections.abc import Mapping

import numpy as np

from ...base.errors import Cost, Notice
from ...base.language import _
from ...base.text import printable
from ...geometry.edges import Points
from ...job import Job
from ...letters.back_shape import roughly
from ...letters.part import Warn
from ...letters.sign import Sign
from ..marks import marked_pieces
from ..measures import Measures
from ..options import Extras
from . import figures
from .book import Book, Figure
from .lettering import Outlined, outlined
from .paper import paper_named
from .pen import BLACK, BLUE, Pen

_LONGEST_NAME = 60


def templates_pdf(job: Job, sign: Sign, extras: Extras, warn: Warn) -> bytes:
    paper = paper_named(extras.paper, extras.units)
    names = {letter.number: _shown(letter.name) for letter in sign.letters}
    about = _("Job {mark}: {name}").format(mark=job.mark, name=_shown(job.drawing.name))
    words = outlined([about, *names.values()])
    if unset := [text for text, shape in words.items() if not (shape and shape.exact)]:
        message = _(
            "These names do not print properly on the templates: {names}. Install Inkscape, and a font for them."
        )
        warn(Notice(message.format(names=", ".join(f'"{text}"' for text in unset)), cost=Cost.WORK))

    outlines: dict[int, list[Points]] = {number: [] for number in names}
    for strip in job.strips:
        drawn = job.drawing.outlines[strip.outline]
        outlines[drawn.letter].append(roughly(drawn.points, figures.SAG_MM))
    key = _(
        "Grey: the metal. Black number: fold toward the groove. White: away from it. Blue: the seam, with the piece's"
        " number. Hatched: curve by hand."
    )
    book, on_the_wall = Book(job, words, paper, about, extras.units), []
    for letter in sign.letters:
        pen, pattern = Pen(words), Pen(words)
        holes = sign.backs[letter.number].holes if letter.number in sign.backs else ()
        if sign.lighting and letter.number in sign.lighting.letters:
            figures.draw_modules(pen, sign.lighting, sign.lighting.letters[letter.number])
        figures.draw_holes(pen, holes, named=False)
        figures.draw_pieces(pen, marked_pieces(job, letter), outlines[letter.number], job.stock.thickness_mm)
        book.add(Figure(names[letter.number], key, [pen], outlines[letter.number]))
        pattern.shapes(outlines[letter.number], figures.LINE_MM, BLACK)
        figures.draw_holes(pattern, holes, named=True)
        on_the_wall.append(pattern)

    key = _("Seen from the front. Level the long line, tape the pattern to the wall, and drill at each cross.")
    if extras.mounting:
        measures = Measures(extras.units, extras.decimal_comma)
        sizes = {"mounting": measures.fine(extras.mounting_diameter_mm), "wire": measures.fine(extras.wire_diameter_mm)}
        key += " " + _("Mounting: Ø {mounting}. Wire: Ø {wire}.").format(**sizes)
    every = [outline for own in outlines.values() for outline in own]
    book.add(Figure(_("Wall pattern"), key, [*on_the_wall, *_level_lines(job, words)], every))
    return book.written()


def _shown(name: str) -> str:
    """Persian and Indic spelling needs the two invisible joiners."""
    return unicodedata.normalize("NFC", printable(name, keep="\u200c\u200d"))[:_LONGEST_NAME]


def _level_lines(job: Job, words: Mapping[str, Outlined | None]) -> list[Pen]:
    """The level line is a little below the middle of the sign, where two rows of sheets may join."""
    low, high = job.drawing.bounds
    middle, half = (low + high) / 2, (high - low) / 2
    lines, level = Pen(words), middle - 1j * min(25.0, half.imag / 2)
    lines.lines([(level - half.real - 15, level + half.real + 15)], 0.25)
    lines.lines([(middle - 1j * half.imag, middle + 1j * half.imag)], 0.25, BLUE)
    lines.text(complex(middle.real + 1.5, level.imag - 4.5), _("centre"), 3.5, BLUE)
    pens = [lines]
    for x in np.arange(low.real, max(high.real - 20, low.real + 1), 500.0).tolist():
        pens.append(Pen(words))
        pens[-1].text(complex(x + 2, level.imag + 1.2), _("LEVEL"), 3.5)
    return pens
