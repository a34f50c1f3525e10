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
TEXT_OR_PLACED_FILE = re.compile(rb"\d To\s|%%BeginDocument")
SCALING = re.compile(rb"\b(?:scale|translate|rotate|concat|setmatrix|mul|div)\b")


def read_postscript(content: bytes, reading: Reading, findings: Findings) -> Artwork:
    content = as_single_bytes(_without_preview(content))
    if _is_read_without_running(content):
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


def _is_read_without_running(content: bytes) -> bool:
    """Whether the file seems to be in Illustrator 8's format, and Ghostscript could do no better.

    It is, if its outer header says so, or if it draws with operators that it never defines. Reading keeps its layers.
    """
    setup, art = split_at_art(content)
    if b"Adobe_AGM" in setup or not PATH.search(art):  # later versions write true PostScript
        return False
    own_code = _own_code(setup)
    if SCALING.search(own_code) or (b"def" in own_code and not ILLUSTRATOR_8.search(header(content))):
        return False
    defines_operators = bool(re.search(rb"/m\b", own_code))  # which may then mean anything
    brings_procedures = defines_operators or (b"EPSF" in content[:40] and b"%%IncludeResource: procset" not in setup)
    needs_running = TEXT_OR_PLACED_FILE.search(art) or (defines_operators and b" Lb" not in art)
    return not (brings_procedures and needs_running and ghostscript.find_program())


def _own_code(setup: bytes) -> bytes:
    """The setup without comments, strings, fonts and Adobe's procedures."""
    kept, at = [], 0
    while (begin := ADOBES_RESOURCE.search(setup, at)) and (end := setup.find(b"%%End" + begin[1], begin.end())) > 0:
        kept.append(setup[at : begin.start()])
        at = end
    return re.sub(rb"%[^\r\n]*|\([^()\r\n]*\)", b"", b"\n".join([*kept, setup[at:]]))
