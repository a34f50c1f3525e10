"""Canvases as the pages of a PDF, at true size."""

import io
from binascii import b2a_hex
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pydyf

from ... import __version__
from ...base.lengths import MM_PER_INCH
from ...geometry.loops import bounds
from ..job_mark import stamp
from .lettering import Contour, is_standard, outlined
from .metrics import text_width
from .pictures import PictureFile, Raster
from .shapes import (
    ANCHORS,
    Box,
    Canvas,
    Font,
    Group,
    Image,
    Path,
    Pen,
    Picture,
    Pixels,
    Shape,
    Span,
    Text,
    as_points,
)

_POINTS_PER_MM = 72 / MM_PER_INCH
_SAG_MM = 0.005
_TEXT = b"BT /%b 1 Tf %.3f %.3f %.3f %.3f %.3f %.3f Tm <%b> Tj ET"  # in one go, as tapes have thousands


class Page(NamedTuple):
    canvas: Canvas  # with 0 at the paper's lower left corner
    size: complex
    bookmark: str = ""


def pdf_file(pages: Sequence[Page], title: str, mark: str) -> tuple[bytes, list[str]]:
    """The file, and the texts that do not print properly for want of a font or of Inkscape."""
    writer = _Writer(words for page in pages for words in _texts(page.canvas))
    pdf = writer.pdf
    pdf.catalog["ChannelLetterJob"] = pydyf.String(stamp(mark))
    pdf.catalog["ViewerPreferences"] = pydyf.Dictionary({"PrintScaling": "/None"})
    pdf.info.update(Title=pydyf.String(title), Producer=pydyf.String(f"Channel Letter {__version__}"))
    added = [(page.bookmark, writer.add_page(page)) for page in pages]
    writer.add_bookmarks([(bookmark, page) for bookmark, page in added if bookmark])
    file = io.BytesIO()
    pdf.write(file)
    return file.getvalue(), [words for words, shape in writer.outlines.items() if not (shape and shape.exact)]


def _texts(canvas: Canvas) -> Iterator[str]:
    for item in canvas.items:
        if isinstance(item, Text):
            yield from (words for _place, words, _size in item.spans)
        elif isinstance(item, Group):
            yield from _texts(item.canvas)


class _Writer:
    def __init__(self, texts: Iterable[str]) -> None:
        self.pdf, self.outlines = pydyf.PDF(), outlined(texts)
        self.forms: dict[Canvas, bytes] = {}
        self.pictures: dict[int, bytes] = {}
        font = {"Type": "/Font", "Subtype": "/Type1", "Encoding": "/WinAnsiEncoding"}
        names = {"Plain": "/Helvetica", "Bold": "/Helvetica-Bold"}
        self.fonts = {key: self._added(pydyf.Dictionary(font | {"BaseFont": name})) for key, name in names.items()}

    def add_page(self, page: Page) -> bytes:
        stream, size = pydyf.Stream(), page.size * _POINTS_PER_MM
        stream.set_matrix(_POINTS_PER_MM, 0, 0, _POINTS_PER_MM, 0, 0)
        added = pydyf.Dictionary({"Type": "/Page", "Parent": self.pdf.pages.reference})
        added.update(Resources=self._draw(stream, page.canvas), Contents=self._added(stream))
        added["MediaBox"] = pydyf.Array([0, 0, size.real, size.imag])
        self.pdf.add_page(added)
        return bytes(added.reference)

    def add_bookmarks(self, pages: Sequence[tuple[str, bytes]]) -> None:
        if not pages:
            return
        entries = [{"Title": pydyf.String(title), "Dest": pydyf.Array([page, "/Fit"])} for title, page in pages]
        bookmarks = [pydyf.Dictionary(entry) for entry in entries]
        links = [self._added(bookmark) for bookmark in bookmarks]
        contents = {"Type": "/Outlines", "Count": len(links), "First": links[0], "Last": links[-1]}
        self.pdf.catalog["Outlines"] = parent = self._added(pydyf.Dictionary(contents))
        for index, bookmark in enumerate(bookmarks):
            beside = {"Prev": index - 1, "Next": index + 1}
            bookmark.update({side: links[at] for side, at in beside.items() if 0 <= at < len(links)}, Parent=parent)

    def _added(self, thing: pydyf.Object) -> bytes:
        self.pdf.add_object(thing)
        return bytes(thing.reference)

    def _draw(self, stream: pydyf.Stream, canvas: Canvas) -> pydyf.Dictionary:
        """Draws the canvas into the stream, and gives the resources that it needs."""
        objects, states = pydyf.Dictionary(), pydyf.Dictionary()
        stream.set_line_join(1)
        for index, item in enumerate(canvas.items):
            name = f"Item{index}"
            stream.push_state()
            if isinstance(item, Shape):
                if item.pen.opacity < 1:
                    states[name] = pydyf.Dictionary({"CA": item.pen.opacity, "ca": item.pen.opacity})
                    stream.set_state(name)
                _shape(stream, item)
            elif isinstance(item, Text):
                stream.stream.append(_paint(Pen(fill=item.font.colour)))
                for span in item.spans:
                    self._span(stream, span, item.font)
            elif isinstance(item, Image):
                objects[name], low, size = self._image(item.pixels), item.box.low, item.box.size
                stream.set_matrix(size.real, 0, 0, size.imag, low.real, low.imag)
            elif isinstance(item, Picture):
                objects[name] = self._picture(item.file)
                stream.set_matrix(*(part for way in item.frame @ item.file.turn for part in (way.real, way.imag)))
            elif item.canvas.items:
                objects[name] = self._form(item.canvas)
                if item.clip:
                    _trace(stream, item.clip, closed=True)
                    stream.clip()
                    stream.end()
                stream.set_matrix(item.scale, 0, 0, item.scale, item.shift.real, item.shift.imag)
            if name in objects:
                stream.draw_x_object(name)
            stream.pop_state()
        return pydyf.Dictionary({"Font": pydyf.Dictionary(self.fonts), "XObject": objects, "ExtGState": states})

    def _form(self, canvas: Canvas) -> bytes:
        if canvas not in self.forms:
            box = Box(*bounds(np.concatenate([np.zeros(1, complex), *canvas.traces()])))
            low, high = box.grown(20 + abs(box.size))  # a form is cut off at its box, and traces are rough
            stream = pydyf.Stream(compress=True)
            stream.extra = {"Type": "/XObject", "Subtype": "/Form", "Resources": self._draw(stream, canvas)}
            stream.extra["BBox"] = pydyf.Array([low.real, low.imag, high.real, high.imag])
            self.forms[canvas] = self._added(stream)
        return self.forms[canvas]

    def _image(self, pixels: Pixels) -> bytes:
        rows, columns, channels = pixels.shape
        extra = {"Type": "/XObject", "Subtype": "/Image", "Width": columns, "Height": rows, "BitsPerComponent": 8}
        extra |= {"ColorSpace": "/DeviceGray" if channels == 1 else "/DeviceRGB", "Interpolate": "true"}
        if channels == 4:
            extra["SMask"] = self._image(pixels[..., 3:])
        return self._added(pydyf.Stream([pixels[..., :3].tobytes()], extra, compress=True))

    def _picture(self, file: PictureFile) -> bytes:
        def added(raster: Raster, **more: object) -> bytes:
            entries = {"Type": "/XObject", "Subtype": "/Image", **raster.entries, **more}
            return self._added(pydyf.Stream([raster.data], entries))

        if id(file) not in self.pictures:
            self.pictures[id(file)] = added(file.colours, **({"SMask": added(file.opacity)} if file.opacity else {}))
        return self.pictures[id(file)]

    def _span(self, stream: pydyf.Stream, span: Span, font: Font) -> None:
        place, words, size = span
        shape = self.outlines.get(words)
        shown = " " if shape else _spelt_out(words) if words in self.outlines else words
        width = shape.width if shape else text_width(shown, font.bold)
        along = min(size, font.longest / max(width, 1)) * (1j if font.upward else 1 + 0j)
        place -= ANCHORS[font.anchor] * width * along
        if shape:  # it can still be searched for and copied
            stream.begin_marked_content("Span", pydyf.Dictionary({"ActualText": pydyf.String(words)}))
            for contour in shape.contours:
                _follow(stream, [tuple(place + point * along for point in step) for step in contour])
            stream.fill()
        matrix = (along.real, along.imag, -along.imag, along.real, place.real, place.imag)
        stream.stream.append(_TEXT % (b"Bold" if font.bold else b"Plain", *matrix, b2a_hex(shown.encode("cp1252"))))
        if shape:
            stream.end_marked_content()


def _spelt_out(words: str) -> str:
    return "".join(one if is_standard(one) else f"[U+{ord(one):04X}]" for one in words)


@lru_cache(maxsize=256)
def _paint(pen: Pen) -> bytes:
    stream = pydyf.Stream()
    if pen.colour:
        stream.set_color_rgb(*_rgb(pen.colour), stroke=True)
        stream.set_line_width(pen.width)
        stream.set_dash([pen.dash] if pen.dash else [], 0)
    if pen.fill:
        stream.set_color_rgb(*_rgb(pen.fill))
    return b"\n".join(stream.stream)


def _shape(stream: pydyf.Stream, shape: Shape) -> None:
    pen = shape.pen
    stream.stream.append(_paint(pen))
    _trace(stream, shape.paths, shape.closed)
    (stream.fill_and_stroke if pen.fill and pen.colour else stream.fill if pen.fill else stream.stroke)()


def _trace(stream: pydyf.Stream, paths: Iterable[Path], closed: bool) -> None:
    for path in paths:
        points = np.ascontiguousarray(as_points(path, _SAG_MM))
        # One call to the library for each point would take most of the job's time.
        commands = "%.3f %.3f m " + "%.3f %.3f l " * (len(points) - 1) + "h" * closed
        stream.stream.append(commands % tuple(points.view(float).tolist()))


def _follow(stream: pydyf.Stream, contour: Contour) -> None:
    for index, step in enumerate(contour):
        draw = stream.curve_to if len(step) == 3 else stream.line_to if index else stream.move_to
        draw(*(round(part, 3) for point in step for part in (point.real, point.imag)))
    stream.close()


def _rgb(colour: str) -> list[float]:
    return [round(channel / 255, 3) for channel in bytes.fromhex(colour[1:])]
