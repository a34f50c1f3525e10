"""An SVG document as Artwork."""

from collections.abc import Mapping
from copy import deepcopy

from lxml import etree

from ....base.errors import Refusal
from ....base.language import _
from ...artwork import Artwork
from ...findings import Findings
from ...model import Reading
from ...sifting.pages import check_page
from ..choosing import Choice
from .backdrop import backdrop_of
from .commas import mend_decimal_commas
from .context import Context, Source
from .markup import Element, damaged, parse
from .names import layer_names
from .size import page_of
from .walk import Walk


def read_svg(content: bytes, reading: Reading, findings: Findings) -> Artwork:
    root = parse(content, findings)
    mend_decimal_commas(root, findings)
    return _read(root, reading, findings, in_editor=False)


def read_open_document(root: Element, reading: Reading) -> Artwork:
    # A copy in plain lxml: inkex's elements are slow to ask, and write to the document when they are asked.
    findings = Findings()
    return _read(parse(etree.tostring(root), findings), reading, findings, in_editor=True)


def read_foreign(content: bytes, kind: str, reading: Reading, findings: Findings) -> Artwork:
    """A CorelDRAW file, by way of Inkscape."""
    from ..inkscape import convert

    findings.say(_("Inkscape converted the file, and only its first page. Check the letters and their size."))
    return _read(parse(convert(content, kind), findings), reading, findings, in_editor=True)


def _read(root: Element, reading: Reading, findings: Findings, in_editor: bool) -> Artwork:
    try:
        page = page_of(root, reading, findings, in_editor)
        if not 1e-20 < abs(page.frame.determinant) < 1e20:
            raise ArithmeticError
    except ValueError as error:
        raise damaged(root, str(error)) from error
    except ArithmeticError as error:
        raise Refusal(_("The page has an impossible size. Set its width, height and viewBox again.")) from error
    check_page(reading.page, len(page.sheets) or 1)
    sheets = page.sheets[reading.page - 1 : reading.page] if reading.page else page.sheets
    if len(sheets) > 1 and not reading.ids:
        findings.say(
            _("The drawing has {count} pages, and all are bent. Choose one with --page.").format(count=len(sheets))
        )
    source, choice = Source(root, findings), Choice(reading)
    if not choice.is_everything:
        choice.check(
            (name for group in root.iter("{*}g") for name in layer_names(group)), [root.get("id"), *source.by_id]
        )

    outermost = Context(page.frame, page.viewport, page.dpi, choice.is_everything)

    def walked(glyphs: Mapping[Element, Element]) -> tuple[Artwork, Walk]:
        artwork = Artwork(page.ruler, page.frame.inverse(), deepcopy(findings), pages=sheets)
        walk = Walk(source, artwork, choice, glyphs)
        artwork.shapes = walk.visit(root, outermost)
        return artwork, walk

    artwork, walk = walked({})
    if walk.live_text:
        from .text import outline_text

        artwork, walk = walked(outline_text(source, walk.live_text, findings))
    artwork.backdrop = backdrop_of(source, outermost)
    return artwork
