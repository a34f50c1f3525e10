"""A page of a PDF, or of an Illustrator file that is one, as Artwork."""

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
from .document import Document, get, guarded, rectangle
from .page import Page
from .text import TextState

POINT_MM = 25.4 / 72


def read_pdf(content: bytes, reading: Reading, findings: Findings, sheet: Box | None = None) -> Artwork:
    """`sheet` is the page of the PostScript file that the PDF was made from, in the PDF's points."""
    choice = Choice(reading)
    with guarded():
        document = Document(content)
        count = len(document.pages)
        check_page(reading.page, count)
        if count > 1 and not reading.page:
            message = _("The file has {count} pages, and only the first was read. Choose another with --page.")
            findings.say(message.format(count=count))
        page = document.pages[(reading.page or 1) - 1]
        boxes = [rectangle(get(page, key)) for key in ("/CropBox", "/MediaBox", "/TrimBox") if get(page, key)]
        boxes = [sheet] if sheet else boxes or [Box(0j, 612 + 792j)]
        unit_mm = POINT_MM * float(get(page, "/UserUnit", default=1))
        artwork, frame = blank_artwork(boxes[0], unit_mm, int(get(page, "/Rotate", default=0)), reading, findings)
        walk = Page(document, Canvas(artwork, limits.Tally(), [placed(box, frame) for box in boxes]), choice)
        walk.run(get(page, "/Contents"), get(page, "/Resources"), TextState(frame))
    if _is_adobes_notice(walk.typesetter.words, artwork):
        raise Refusal(
            _(
                "This Illustrator file was saved without PDF content, so it holds only Adobe's notice of that. "
                'Save it again with "Create PDF Compatible File" ticked, or as PDF or SVG.'
            )
        )
    keep_chosen(artwork, choice, walk.layers.names)
    return artwork


def blank_artwork(
    page: Box, unit_mm: float, turn_deg: int, reading: Reading, findings: Findings
) -> tuple[Artwork, Affine]:
    """And the way to it from the file's coordinates. Places count from the page's top left corner, as in an SVG."""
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
    if not choice.is_everything:
        choice.check(filter(None, layers), ())
        artwork.shapes[:] = [shape for shape in artwork.shapes if choice.has_layer(shape.layer)]


def _is_adobes_notice(words: str, artwork: Artwork) -> bool:
    """It comes in many languages, but always names both, and the page has nothing but text."""
    solid = "".join(words.split())
    is_all_text = all(shape.name.text or len(shape.curves.rows) < 6 for shape in artwork.shapes)
    return "Illustrator" in solid and "PDF" in solid and len(solid) > 40 and is_all_text
