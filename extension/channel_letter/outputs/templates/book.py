"""Full-size drawings, shared among the pages of a PDF."""

import io
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pydyf

from ... import __version__
from ...base.errors import Refusal
from ...base.language import _
from ...base.lengths import MM_PER_INCH, Unit
from ...geometry.edges import Points
from ...geometry.loops import bounds
from ...job import Job
from ...letters.back_shape import roughly
from ..job_mark import stamp
from . import sheet
from .lettering import Outlined
from .paper import LOWER_LEFT, Paper, Tiling, neighbours, tiled
from .pen import Pen

MOST_PAGES = 10_000
_POINTS_PER_MM = 72 / MM_PER_INCH


class Figure(NamedTuple):
    title: str
    key: str
    pens: Sequence[Pen]  # a sheet carries only those that reach it
    outlines: Sequence[Points]


class Book:
    def __init__(self, job: Job, words: Mapping[str, Outlined | None], paper: Paper, about: str, units: Unit) -> None:
        self.words, self.paper, self.about, self.units = words, paper, about, units
        self.pdf = pdf = pydyf.PDF()
        pdf.catalog["ChannelLetterJob"] = pydyf.String(stamp(job.mark))
        pdf.catalog["ViewerPreferences"] = pydyf.Dictionary({"PrintScaling": "/None"})
        pdf.info.update(Title=pydyf.String(about), Producer=pydyf.String(f"Channel Letter {__version__}"))
        font = {"Type": "/Font", "Subtype": "/Type1", "BaseFont": "/Helvetica", "Encoding": "/WinAnsiEncoding"}
        self.fonts = pydyf.Dictionary({"Plain": self._kept(pydyf.Dictionary(font))})
        self.joins: dict[complex, list[bytes]] = {}  # by the size of the page
        self.bookmarks: list[pydyf.Dictionary] = []

    def add(self, figure: Figure) -> None:
        inks = [pen.ink for pen in figure.pens]
        tiling = tiled(np.concatenate(inks), self.paper)
        if self.pdf.pages["Count"] + len(tiling.tiles) > MOST_PAGES:
            message = _("The templates would take more than {count} sheets. Choose larger paper, or fewer letters.")
            raise Refusal(message.format(count=MOST_PAGES))
        boxes = np.array([bounds(ink) for ink in inks]) + np.array([-10 - 10j, 10 + 10j])
        forms = [self._form(pen, low, high) for pen, (low, high) in zip(figure.pens, boxes.tolist(), strict=True)]
        frame, printed = Pen(self.words), set(tiling.tiles)
        sheet.draw_frame(frame, tiling, figure.title, self.about, figure.key, self.units)
        if len(printed) > 1:
            sheet.draw_map(frame, tiling, [roughly(outline, 2.0) for outline in figure.outlines])
        frame_form = self._form(frame, 0j, tiling.page)
        if tiling.page not in self.joins:
            self.joins[tiling.page] = [self._join(tiling, side) for side in range(4)]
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
            others = [other if other in printed else None for other in neighbours(tile)]
            own = {f"Join{side}": form for side, form in enumerate(self.joins[tiling.page]) if others[side]}
            own["Frame"] = frame_form
            for name in own:
                stream.draw_x_object(name)
            if len(printed) > 1:
                sheet.draw_own(pen, tiling, tile, others)
            page = self._page(pen, tiling.page * _POINTS_PER_MM, used | own)
            if tile == tiling.tiles[0]:
                place = pydyf.Array([page.reference, "/Fit"])
                self.bookmarks.append(pydyf.Dictionary({"Title": pydyf.String(figure.title), "Dest": place}))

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
        pen.stream.compress = True
        pen.stream.extra = {"Type": "/XObject", "Subtype": "/Form", "BBox": box, "Resources": resources}
        return self._kept(pen.stream)

    def _join(self, tiling: Tiling, side: int) -> bytes:
        pen = Pen(self.words)
        sheet.draw_join(pen, tiling, side)
        return self._form(pen, 0j, tiling.page)

    def _page(self, pen: Pen, size: complex, forms: dict[str, bytes]) -> pydyf.Dictionary:
        page = pydyf.Dictionary(
            {"Type": "/Page", "Parent": self.pdf.pages.reference, "Contents": self._kept(pen.stream)}
        )
        page["MediaBox"] = pydyf.Array([0, 0, size.real, size.imag])
        page["Resources"] = pydyf.Dictionary({"Font": self.fonts, "XObject": pydyf.Dictionary(forms)})
        self.pdf.add_page(page)
        return page
