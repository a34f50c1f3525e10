"""A page of a PDF, or of an Illustrator file that is one, as Artwork."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....base.errors import Refusal
from ....base.language import _
from ....geometry.curves.drawn import Affine, scaling
from ....geometry.loops import bounds
from ... import limits
from ...artwork import Artwork, Box
from ...findings import Findings
from ...model import UNITS_MM, Reading, Ruler
from ...sifting.pages import check_page
from ..choosing import Choice
from .canvas import Canvas, outline_of
from .document import DAMAGE, Document, Object, get, guarded, items, rectangle
from .page import Page
from .text import TextState

POINT_MM = 25.4 / 72
UNSEEN_ANNOTATION = 2 | 32  # the flags Hidden and NoView


def read_pdf(content: bytes, reading: Reading, findings: Findings, sheet: Box | None = None) -> Artwork:
    """Reads one page. `sheet` is the page of the PostScript file that the PDF was made from, in the PDF's points."""
    choice = Choice(reading)
    with guarded():
        document = Document(content)
        count = len(document.pages)
        check_page(reading.page, count)
        if count > 1 and not reading.page:
            message = _("The file has {count} pages, and only the first was read. Choose another with --page.")
            findings.say(message.format(count=count))
        page = document.pages[(reading.page or 1) - 1]
        boxes = [sheet] if sheet else _page_boxes(page)
        unit_mm = POINT_MM * float(get(page, "/UserUnit", default=1))
        artwork, frame = blank_artwork(boxes[0], unit_mm, int(get(page, "/Rotate", default=0)), reading, findings)
        if get(page, "/TrimBox") and not sheet and not boxes[-1].grown(1e-3).holds(boxes[0]):
            artwork.trim = placed(boxes[-1], frame)
        walk = Page(document, Canvas(artwork, limits.Tally(), [placed(box, frame) for box in boxes]), choice)
        walk.run(get(page, "/Contents"), get(page, "/Resources"), TextState(frame))
        _report_annotations(page, frame, findings)
    if _is_adobes_notice(walk.typesetter.words, artwork):
        raise Refusal(
            _(
                "This Illustrator file was saved without PDF content, so it holds only Adobe's notice of that. "
                'Save it again with "Create PDF Compatible File" ticked, or as PDF or SVG.'
            )
        )
    keep_chosen(artwork, choice, walk.layers.names)
    return artwork


def _page_boxes(page: Object) -> list[Box]:
    """The page as a viewer shows it, the paper, and the TrimBox if there is one."""
    paper = rectangle(get(page, "/MediaBox") or get(page, "/CropBox") or [0, 0, 612, 792])
    crop = rectangle(get(page, "/CropBox")) if get(page, "/CropBox") else paper
    trim = [rectangle(get(page, "/TrimBox"))] if get(page, "/TrimBox") else []
    return [paper if paper.area and crop.holds(paper) else crop, paper, *trim]


def blank_artwork(
    page: Box, unit_mm: float, turn_deg: int, reading: Reading, findings: Findings
) -> tuple[Artwork, Affine]:
    """An empty Artwork, and the map to it from the file's coordinates. Places count from the page's top left."""
    unit_mm = UNITS_MM[reading.units] if reading.units else unit_mm
    if not 1e-9 < unit_mm < 1e9:
        raise ValueError(unit_mm)
    turn = (-1j) ** (turn_deg // 90 % 4) * unit_mm
    frame = Affine(turn, turn * 1j)
    turned = placed(page, frame)
    frame = frame._replace(shift=-complex(turned.low.real, turned.high.imag))
    ruler = Ruler(unit_mm if reading.units else 1.0, y_down=True)
    pages = [placed(page, frame)] if page.area else []
    return Artwork(ruler, scaling(1 / unit_mm) @ Affine(1, -1j), findings, pages=pages), frame


def placed(box: Box, frame: Affine) -> Box:
    return Box(*bounds(np.ravel(outline_of(box).mapped(frame).rows)))


def keep_chosen(artwork: Artwork, choice: Choice, layers: list[str]) -> None:
    """Keeps the shapes on the chosen layers. A spot colour, such as CutContour, is chosen as if it were a layer."""
    if choice.is_everything:
        return
    inks = [ink for shape in artwork.shapes for ink in (shape.spot, shape.stroke.spot if shape.stroke else "")]
    choice.check(filter(None, layers + inks), ())
    kept = []
    for shape in artwork.shapes:
        if choice.has_layer(shape.layer) or choice.has_layer(shape.spot):
            kept.append(shape)
        elif shape.stroke and choice.has_layer(shape.stroke.spot):
            kept.append(replace(shape, fill=None, bitmap=False))
    artwork.shapes[:] = kept


def _report_annotations(page: Object, frame: Affine, findings: Findings) -> None:
    """Warns of what a viewer draws over the page, since that may look like a part of the sign."""
    for annotation in items(get(page, "/Annots")):
        with suppress(*DAMAGE):
            is_hidden = int(get(annotation, "/F", default=0)) & UNSEEN_ANNOTATION
            if get(annotation, "/Subtype") not in (None, "/Link", "/Popup") and not is_hidden:
                message = _("Comments, stamps and form fields were left out: {things}. To bend them, flatten the PDF.")
                findings.add(message, "", frame.point(rectangle(get(annotation, "/Rect")).middle))


def _is_adobes_notice(words: str, artwork: Artwork) -> bool:
    """Whether the page only says that it has no PDF content. In every language, that names Illustrator and PDF."""
    solid = "".join(words.split())
    is_all_text = all(shape.name.text or len(shape.curves.rows) < 6 for shape in artwork.shapes)
    return "Illustrator" in solid and "PDF" in solid and len(solid) > 40 and is_all_text
