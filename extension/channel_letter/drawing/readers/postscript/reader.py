"""A PostScript file as Artwork. Illustrator 8's format is read here, and all else is run by Ghostscript."""

import re
from contextlib import suppress

from ...artwork import Artwork
from ...findings import Findings
from ...model import Reading
from ..formats import EPS_WITH_PREVIEW, as_single_bytes
from ..pdf.reader import read_pdf
from . import ghostscript
from .comments import header
from .illustrator import UnknownOperatorError, read_illustrator, split_at_art

# Sign software writes the format too, under its own name.
ILLUSTRATOR_8 = re.compile(
    rb"%AI[358]_|Adobe_Illustrator|%%Creator:[^\r\n]{0,80}Illustrator(?![^\r\n\d]{0,9}(?:9|[1-7]\d)\b)", re.IGNORECASE
)
PATH = re.compile(rb"\d\s{1,9}m\s[-\d.\s]{3,200}\s[lLcCvVyY]\s")
ADOBES_RESOURCE = re.compile(rb"%%Begin(Font|Resource|ProcSet)(?:(?<=Font)|:\s*(?:font |(?:procset )?(?:Adobe|AGM)_))")
SCALING = re.compile(rb"\b(?:scale|translate|rotate|concat|setmatrix|mul|div)\b")


def read_postscript(content: bytes, reading: Reading, findings: Findings) -> Artwork:
    content = as_single_bytes(_without_preview(content))
    if _is_illustrator_8(content) and not _shows_more_when_run(content):
        with suppress(UnknownOperatorError):
            return read_illustrator(content, reading, Findings())  # its own, as it may give up halfway
    pdf, page = ghostscript.as_pdf(content, findings)
    return read_pdf(pdf, reading, findings, page)


def _without_preview(content: bytes) -> bytes:
    """An EPS for Windows may wrap its PostScript together with a TIFF."""
    if not content.startswith(EPS_WITH_PREVIEW):
        return content
    start, size = (int.from_bytes(content[at : at + 4], "little") for at in (4, 8))
    return content[start : start + size]


def _is_illustrator_8(content: bytes) -> bool:
    """Whether the outer header names that format, or the file draws with operators that it never defines.

    Either way, nothing before the art may move or scale it.
    """
    setup, art = split_at_art(content)
    if b"Adobe_AGM" in setup or not PATH.search(art):  # later versions write true PostScript
        return False
    own_code = _own_code(setup)
    return not SCALING.search(own_code) and bool(ILLUSTRATOR_8.search(header(content)) or b"def" not in own_code)


def _own_code(setup: bytes) -> bytes:
    """The setup without comments, fonts and Adobe's procedures."""
    kept, at = [], 0
    while (begin := ADOBES_RESOURCE.search(setup, at)) and (end := setup.find(b"%%End" + begin[1], begin.end())) > 0:
        kept.append(setup[at : begin.start()])
        at = end
    return re.sub(rb"%[^\r\n]*", b"", b"\n".join([*kept, setup[at:]]))


def _shows_more_when_run(content: bytes) -> bool:
    """Only Ghostscript can draw text and placed files, and only from an EPS that brings its procedures."""
    can_be_run = b"EPSF" in content[:40] and b"%%IncludeResource: procset" not in split_at_art(content)[0]
    return bool(can_be_run and re.search(rb"\d To\s|%%BeginDocument", content) and ghostscript.find_program())
