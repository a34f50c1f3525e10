"""Small drawings for tests, and what the reader makes of them."""

import tempfile
from pathlib import Path

import ezdxf
import shapely

from channel_letter.drawing.model import Reading
from channel_letter.drawing.read import read_drawing
from regions import body

NAMESPACES = (
    'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" xmlns:channelletter="urn:channel-letter" '
    'xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd"'
)
MM = 'width="1000mm" height="500mm" viewBox="0 0 1000 500"'


def svg(content, root=MM, prologue=""):
    return f"{prologue}<svg {NAMESPACES} {root}>\n{content}\n</svg>"


def read_file(content, name="sign.svg", **choices):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_drawing(path, Reading(**choices))


def read_svg(content, root=MM, prologue="", **choices):
    return read_file(svg(content, root, prologue), **choices)


def new_dxf(version="R2010", units=4):
    document = ezdxf.new(version, units=units)
    return document, document.modelspace()


def dxf_bytes(document, form="asc"):
    with tempfile.TemporaryDirectory() as folder:
        document.saveas(Path(folder, "sign.dxf"), fmt=form)
        return Path(folder, "sign.dxf").read_bytes()


def read_dxf(document, **choices):
    return read_file(dxf_bytes(document), "sign.dxf", **choices)


def region(drawing):
    return body([outline.points for outline in drawing.outlines])


def on_page(drawing):
    """The letters in SVG's frame, with y down."""
    return shapely.transform(region(drawing), lambda points: points * [1, -1])


def disc(x, y, radius):
    return shapely.Point(x, y).buffer(radius, quad_segs=256)


def assert_same(found, expected, within=0.004):
    """On average, the two outlines lie within so many mm of each other."""
    assert shapely.symmetric_difference(found, expected).area <= within * expected.length


def size(drawing):
    low, high = drawing.bounds
    return (high - low).real, (high - low).imag


def kinds(drawing):
    return [outline.kind for outline in drawing.outlines]


def names(drawing):
    return [outline.name for outline in drawing.outlines]


def said(drawing):
    return "\n".join(notice.text for notice in drawing.notices)
