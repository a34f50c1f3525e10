"""Small PDF, PostScript and Illustrator files for tests, written out by hand."""

import zlib

from channel_letter.drawing.findings import Findings
from channel_letter.drawing.model import Reading
from channel_letter.drawing.readers.pdf import reader
from drawings import read_file

MM = 72 / 25.4
IN_MM = f"{MM} 0 0 {MM} 0 0 cm "
L_PATH = "0 0 m 200 0 l 200 60 l 60 60 l 60 300 l 0 300 l h "
RING = "250 0 300 300 re 310 60 180 180 re "


def stream(data, entries="", packed=False):
    data = data.encode("latin-1") if isinstance(data, str) else data
    if packed:
        data, entries = zlib.compress(data, 1), entries + "/Filter/FlateDecode"
    return f"<<{entries}/Length {len(data)}>>\nstream\n".encode() + data + b"\nendstream"


def pdf(*contents, resources="", page="", catalogue="", objects=(), size_mm=(600, 300), packed=False):
    """A page for each content, in mm. `objects` are numbered from 3."""
    first = 3 + len(objects)
    kids = " ".join(f"{first + 2 * at} 0 R" for at in range(len(contents)))
    box = f"/MediaBox[0 0 {size_mm[0] * MM} {size_mm[1] * MM}]"
    bodies = [f"<</Type/Catalog/Pages 2 0 R{catalogue}>>", f"<</Type/Pages/Kids[{kids}]/Count {len(contents)}{box}>>"]
    bodies += objects
    for at, content in enumerate(contents):
        bodies.append(f"<</Type/Page/Parent 2 0 R/Resources<<{resources}>>/Contents {first + 2 * at + 1} 0 R{page}>>")
        bodies.append(stream(IN_MM + content, packed=packed))
    text, table = b"%PDF-1.6\n", "0000000000 65535 f \n"
    for number, body in enumerate(bodies, 1):
        table += f"{len(text):010d} 00000 n \n"
        text += b"%d 0 obj\n%s\nendobj\n" % (number, body if isinstance(body, bytes) else body.encode())
    count = len(bodies) + 1
    return (
        text
        + f"xref\n0 {count}\n{table}trailer\n<</Size {count}/Root 1 0 R>>\nstartxref\n{len(text)}\n%%EOF\n".encode()
    )


def read_pdf(*contents, choices=None, **parts):
    return read_file(pdf(*contents, **parts), "sign.pdf", **(choices or {}))


def pdf_artwork(content, **parts):
    """The shapes as the reader hands them over, before any are sifted or welded."""
    return reader.read_pdf(pdf(content, **parts), Reading(), Findings())


def eps(program, box="0 0 720 720"):
    return f"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: {box}\n%%EndComments\n{program}\nshowpage\n".encode("latin-1")


def illustrator(art):
    head = "%!PS-Adobe-3.0\n%%Creator: Adobe Illustrator(R) 8.0\n%%BoundingBox: 0 0 720 720\n%AI5_FileFormat 4.0\n"
    setup = "%%EndComments\n%%BeginSetup\nAdobe_Illustrator_AI5 /initialize get exec\n%%EndSetup\n"
    return f"{head}{setup}{art}\n%%PageTrailer\n%%Trailer\n%%EOF\n".encode("latin-1")


def ai_box(x, y, width, height, paint="f"):
    return f"{x} {y} m\n{x + width} {y} L\n{x + width} {y + height} L\n{x} {y + height} L\n{x} {y} L\n{paint}\n"
