"""The PDF: each letter on its own sheets, and then the wall pattern."""

import io
import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pydyf

from ... import __version__
from ...errors import Cost, Notice, Refusal
from ...geometry.edges import Points
from ...geometry.loops import bounds
from ...job import Job
from ...language import _
from ...lengths import MM_PER_INCH, Unit
from ...parts.ground import roughly
from ...parts.part import Warn
from ...parts.sign import Sign
from ...text import printable
from ..job_mark import stamp
from ..marks import marked_pieces
from ..measures import Measures
from ..options import Extras
from . import figures, sheet
from .lettering import Outlined, outlined
from .paper import LOWER_LEFT, Paper, paper_named, tiled
from .pen import BLACK, BLUE, Pen

MOST_PAGES = 10_000
_POINTS_PER_MM = 72 / MM_PER_INCH
_LONGEST_NAME = 60


class _Drawing(NamedTuple):
    title: str
    key: str
    pens: Sequence[Pen]  # a sheet carries only those that reach it
    outlines: Sequence[Points]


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
    book, on_the_wall = _Book(job, words, paper, about, extras.units), []
    for letter in sign.letters:
        pen, pattern = Pen(words), Pen(words)
        holes = sign.backs[letter.number].holes if letter.number in sign.backs else ()
        if sign.lighting and letter.number in sign.lighting.letters:
            figures.draw_modules(pen, sign.lighting, sign.lighting.letters[letter.number])
        figures.draw_holes(pen, holes, named=False)
        figures.draw_pieces(pen, marked_pieces(job, letter), outlines[letter.number], job.stock.thickness_mm)
        book.add(_Drawing(names[letter.number], key, [pen], outlines[letter.number]))
        pattern.shapes(outlines[letter.number], figures.LINE_MM, BLACK)
        figures.draw_holes(pattern, holes, named=True)
        on_the_wall.append(pattern)

    key = _("Seen from the front. Level the long line, tape the pattern to the wall, and drill at each cross.")
    if extras.mounting:
        measures = Measures(extras.units, extras.decimal_comma)
        sizes = {"mounting": measures.fine(extras.mounting_diameter_mm), "wire": measures.fine(extras.wire_diameter_mm)}
        key += " " + _("Mounting: Ø {mounting}. Wire: Ø {wire}.").format(**sizes)
    every = [outline for own in outlines.values() for outline in own]
    book.add(_Drawing(_("Wall pattern"), key, [*on_the_wall, *_level_lines(job, words)], every))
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


class _Book:
    def __init__(self, job: Job, words: Mapping[str, Outlined | None], paper: Paper, about: str, units: Unit) -> None:
        self.words, self.paper, self.about, self.units = words, paper, about, units
        self.pdf = pdf = pydyf.PDF()
        pdf.catalog["ChannelLetterJob"] = pydyf.String(stamp(job.mark))
        pdf.catalog["ViewerPreferences"] = pydyf.Dictionary({"PrintScaling": "/None"})
        pdf.info.update(Title=pydyf.String(about), Producer=pydyf.String(f"Channel Letter {__version__}"))
        font = {"Type": "/Font", "Subtype": "/Type1", "BaseFont": "/Helvetica", "Encoding": "/WinAnsiEncoding"}
        self.fonts = pydyf.Dictionary({"Plain": self._kept(pydyf.Dictionary(font))})
        self.bookmarks: list[pydyf.Dictionary] = []

    def add(self, drawing: _Drawing) -> None:
        inks = [pen.ink for pen in drawing.pens]
        tiling = tiled(np.concatenate(inks), self.paper)
        if self.pdf.pages["Count"] + len(tiling.tiles) > MOST_PAGES:
            message = _("The templates would take more than {count} sheets. Choose larger paper, or fewer letters.")
            raise Refusal(message.format(count=MOST_PAGES))
        boxes = np.array([bounds(ink) for ink in inks]) + np.array([-10 - 10j, 10 + 10j])
        forms = [self._form(pen, low, high) for pen, (low, high) in zip(drawing.pens, boxes.tolist(), strict=True)]
        frame, printed = Pen(self.words), set(tiling.tiles)
        sheet.draw_frame(frame, tiling, drawing.title, self.about, drawing.key, self.units)
        if len(printed) > 1:
            sheet.draw_map(frame, tiling, [roughly(outline, 2.0) for outline in drawing.outlines])
        frame_form = self._form(frame, 0j, tiling.page)
        for tile in tiling.tiles:
            corner, pen = tiling.corner(tile), Pen(self.words)
            below, above = boxes[:, 0] - corner - tiling.window, boxes[:, 1] - corner
            reaching = np.flatnonzero((below.real < 0) & (below.imag < 0) & (above.real > 0) & (above.imag > 0))
            used = {f"Part{index}": forms[index] for index in reaching.tolist()}
            stream, shift = pen.stream, LOWER_LEFT - corner
            stream.set_matrix(_POINTS_PER_MM, 0, 0, _POINTS_PER_MM, 0, 0)
            stream.push_state()
            stream.rectangle(LOWER_LEFT.real, LOWER_LEFT.imag, tiling.window.real, tiling.window.imag)
            stream.clip()
            stream.end()
            stream.set_matrix(1, 0, 0, 1, shift.real, shift.imag)
            for name in used:
                stream.draw_x_object(name)
            stream.pop_state()
            stream.draw_x_object("Frame")
            if len(printed) > 1:
                sheet.draw_own(pen, tiling, tile, printed)
            page = self._page(pen, tiling.page * _POINTS_PER_MM, used | {"Frame": frame_form})
            if tile == tiling.tiles[0]:
                place = pydyf.Array([page.reference, "/Fit"])
                self.bookmarks.append(pydyf.Dictionary({"Title": pydyf.String(drawing.title), "Dest": place}))

    def written(self) -> bytes:
        contents = pydyf.Dictionary({"Type": "/Outlines", "Count": len(self.bookmarks)})
        self.pdf.catalog["Outlines"] = self._kept(contents)
        marks = [self._kept(bookmark) for bookmark in self.bookmarks]
        contents.update(First=marks[0], Last=marks[-1])
        for index, bookmark in enumerate(self.bookmarks):
            beside = {"Prev": index - 1, "Next": index + 1}
            bookmark.update({side: marks[at] for side, at in beside.items() if 0 <= at < len(marks)})
            bookmark["Parent"] = contents.reference
        file = io.BytesIO()
        self.pdf.write(file)
        return file.getvalue()

    def _kept(self, thing: pydyf.Object) -> bytes:
        self.pdf.add_object(thing)
        return bytes(thing.reference)

    def _form(self, pen: Pen, low: complex, high: complex) -> bytes:
        """Stored once, however many sheets show it."""
        box = pydyf.Array([low.real, low.imag, high.real, high.imag])
        resources = pydyf.Dictionary({"Font": self.fonts})
        pen.stream.extra = {"Type": "/XObject", "Subtype": "/Form", "BBox": box, "Resources": resources}
        return self._kept(pen.stream)

    def _page(self, pen: Pen, size: complex, forms: dict[str, bytes]) -> pydyf.Dictionary:
        page = pydyf.Dictionary(
            {"Type": "/Page", "Parent": self.pdf.pages.reference, "Contents": self._kept(pen.stream)}
        )
        page["MediaBox"] = pydyf.Array([0, 0, size.real, size.imag])
        page["Resources"] = pydyf.Dictionary({"Font": self.fonts, "XObject": pydyf.Dictionary(forms)})
        self.pdf.add_page(page)
        return page
