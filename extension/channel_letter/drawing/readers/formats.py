"""Tells a file's format and its text encoding from its first bytes."""

import codecs
import re

from ...base.errors import Refusal
from ...base.language import _

BINARY_DXF = b"AutoCAD Binary DXF"
EPS_WITH_PREVIEW = b"\xc5\xd0\xd3\xc6"
PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"BM", b"II*\0", b"MM\0*")
HPGL = re.compile(r"[;\s]*(\x1b[.%E]|(BP|CO)[\d\s,]*\"|(IN|DF|BP|SP|PU|PA|PS|IP|SC)([-\d\s,.]*;|[A-Z]{2}[;\d]))")
# A DM/PL file selects its plotter with ";:", and moves with U and D where HPGL has PU and PD.
DMPL = re.compile(r"\A[^\"]{0,60};:\s*[A-Z]|(\b[UD] ?-?\d+,-?\d+[\s;,]+){2}")
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def marked_encoding(content: bytes) -> str | None:
    """The encoding, where the bytes themselves show it. That overrules what the text declares."""
    for mark, encoding in BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    if re.match(rb"([^\0]\0){4}", content):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){4}", content) else None


def as_single_bytes(content: bytes) -> bytes:
    """A plot or a PostScript file as it was before an editor saved it as Unicode."""
    encoding = marked_encoding(content)
    return content.decode(encoding, "replace").encode("latin-1", "replace") if encoding else content


def format_of(content: bytes, suffix: str) -> str:
    """One of svg, dxf, pdf, eps (any PostScript), hpgl and cdr."""
    head = content[:4096].decode(marked_encoding(content) or "latin-1", "replace").lstrip("\ufeff \t\r\n")
    if not content.strip():
        raise Refusal(_("The file is empty. Save the drawing again, or ask for a new copy."))
    if head.startswith("<"):
        return "svg"
    if content.startswith(BINARY_DXF) or re.match(r"0\s+SECTION|999\s", head):
        return "dxf"
    if head.lstrip("\4").startswith("%!") or content.startswith(EPS_WITH_PREVIEW):
        return "eps"
    if "%PDF-" in head[:1024]:
        return "pdf"
    if content[8:11].upper() == b"CDR" or (content.startswith(b"PK") and suffix == ".cdr"):
        return "cdr"
    if re.match(r"AC1\d\d\d", head):
        raise Refusal(_("This is a DWG file. In the CAD program, save it as DXF."))
    if content.startswith(PICTURES) or content[8:12] == b"WEBP":
        raise Refusal(
            _("This is a bitmap, which has no outlines. Trace it in Inkscape (Path > Trace Bitmap), and save an SVG.")
        )
    if DMPL.search(head):
        raise Refusal(_("This is a cutter's file in DM/PL, which cannot be read. Export it as HPGL, DXF or SVG."))
    if HPGL.match(head) or (suffix in (".plt", ".hpgl", ".hpg", ".hgl") and re.search("P[UDAE]", head.upper())):
        return "hpgl"
    if suffix in (".svg", ".svgz", ".dxf"):
        return suffix[1:4]  # its reader can say best what is wrong with it
    raise Refusal(_("This is not a drawing that can be read. Export it as SVG or DXF, with text converted to curves."))


def damaged() -> Refusal:
    return Refusal(_("The file is damaged or incomplete. Save it again, or ask for a new copy."))
