"""Reads a drawing, from a file or from the document that Inkscape has open."""

import math
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ..base import lengths
from ..base.errors import Refusal
from ..base.language import _
from . import limits
from .artwork import Artwork
from .findings import Findings
from .model import COLOURS, FRAMES, UNITS_MM, Drawing, Reading
from .outlines.assembly import assemble
from .readers.formats import format_of


def read_drawing(path: Path, reading: Reading) -> Drawing:
    """The file's format is told from its content, whatever its name."""
    with _refusals_naming(path.name or str(path)):
        _check(reading)
        return assemble(_artwork(_content(path), path.suffix.lower(), reading), path.name, reading)


def read_document(svg_root: Any, name: str, reading: Reading) -> Drawing:
    """Reads an lxml or inkex tree at the size that Inkscape shows, and leaves it as it is."""
    from .readers.svg.reader import read_open_document

    with _refusals_naming(name):
        _check(reading)
        return assemble(read_open_document(svg_root, reading), name, reading)


def kept_in(path: Path, attribute: str) -> str | None:
    """What one of our dialogs keeps under that name in an SVG file. A file that cannot be read has nothing."""
    with suppress(Refusal):
        content = _content(path) if path.is_file() else b""  # a pipe can be read only once
        if f":{attribute.rpartition('}')[2]}=".encode() in content.replace(b"\0", b""):  # UTF-16 too
            from .readers.svg.markup import parse

            return next((one.get(attribute) for one in parse(content, Findings()).iterfind(f"*[@{attribute}]")), None)
    return None


@contextmanager
def _refusals_naming(name: str) -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):  # what overflows is refused by name, further on
            yield
    except Refusal as refusal:
        raise Refusal(f"{name}: {refusal}") from refusal


def _check(reading: Reading) -> None:
    if reading.units is not None and reading.units not in UNITS_MM:
        raise Refusal(_("The units must be mm, cm or in."))
    if reading.sign_height_mm is not None and not 1 <= reading.sign_height_mm <= limits.SIGN_MM:
        raise Refusal(
            _("The sign's height must be from {least} to {most}.").format(
                least=lengths.length(1), most=lengths.length(limits.SIGN_MM)
            )
        )
    if reading.frame not in FRAMES:
        raise Refusal(_("The choice for frames must be auto, keep or drop."))
    if reading.colours not in COLOURS:
        raise Refusal(_("The choice for colours must be weld or apart."))
    if reading.page is not None and reading.page < 1:
        raise Refusal(_("The page must be 1 or more."))
    if not 0.001 <= reading.scale <= 1000:
        raise Refusal(_("The scale must be from 0.001 to 1000. For a drawing at 1:10, give 10."))
    if not all(math.isfinite(mm) and 0 <= mm <= 100 for mm in (reading.join_mm, reading.smooth_mm)):
        raise Refusal(
            _("The joining and smoothing distances must be from 0 to {most}.").format(most=lengths.length(100))
        )


def _content(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise Refusal(_("This is a folder. Give the name of a drawing."))
        with open(path, "rb") as stream:
            megabytes = iter(lambda: stream.read(1_000_000), b"")
            content = b"".join(islice(megabytes, limits.FILE_BYTES // 1_000_000 + 1))
    except OSError as error:
        message = _("The file cannot be read: {reason}. Check its name and its folder.")
        raise Refusal(message.format(reason=error.strerror)) from error
    limits.check_bytes(len(content))
    return _unpacked(content) if content.startswith(b"\x1f\x8b") else content


def _unpacked(packed: bytes) -> bytes:
    unpacker = zlib.decompressobj(wbits=31)
    try:
        content = unpacker.decompress(packed, limits.FILE_BYTES + 1)
    except zlib.error:
        content = b""
    limits.check_bytes(len(content))
    if not unpacker.eof:
        raise Refusal(_("The compressed file is damaged or incomplete. Save it again, or ask for a new copy."))
    return content


def _artwork(content: bytes, suffix: str, reading: Reading) -> Artwork:
    kind = format_of(content, suffix)
    findings = Findings()
    if kind == "dxf":
        from .readers.dxf.reader import read_dxf  # each reader's library is slow to import

        return read_dxf(content, reading, findings)
    if kind == "hpgl":
        from .readers.hpgl.reader import read_hpgl

        return read_hpgl(content, reading, findings)
    if kind == "pdf":
        from .readers.pdf.reader import read_pdf

        return read_pdf(content, reading, findings)
    if kind == "eps":
        from .readers.postscript.reader import read_postscript

        return read_postscript(content, reading, findings)
    from .readers.svg.reader import read_foreign, read_svg

    return read_svg(content, reading, findings) if kind == "svg" else read_foreign(content, kind, reading, findings)
