"""Files as people save them."""

import codecs
import gzip
import re

import pytest

from channel_letter.base.errors import Refusal
from channel_letter.drawing.model import Reading
from channel_letter.drawing.read import read_drawing
from drawings import dxf_bytes, kinds, names, new_dxf, read_file, read_svg, said, size, svg

LETTER = svg('<path id="Diseño" d="M0 0h60.5v300.25H0z"/>')
SIZE = pytest.approx((60.5, 300.25))


def declaring(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{LETTER}'


def letter_dxf(version="R2010", layer="Diseño"):
    document, space = new_dxf(version)
    space.add_polyline2d([(0, 0), (60.5, 0), (60.5, 300.25), (0, 300.25)], close=True, dxfattribs={"layer": layer})
    return document


@pytest.mark.parametrize(
    "content",
    [
        declaring("UTF-16").encode("utf-16"),
        declaring("UTF-8").encode("utf-16-be"),
        declaring("UTF-16").encode("utf-8"),
        codecs.BOM_UTF8 + declaring("UTF-8").encode(),
        declaring("ISO-8859-1").encode("latin-1"),
        declaring("macintosh").encode("mac-roman"),
        declaring("UTF-8").encode("cp1252"),
        b"\r\n " + declaring("nonsense").encode() + b"\0\x1a",
        gzip.compress(LETTER.encode()),
        LETTER.replace('xmlns="http://www.w3.org/2000/svg"', "").encode(),
    ],
    ids=range(10),
)
@pytest.mark.parametrize("name", ["SIGN.SVG", "sign.dxf"])
def test_svg_however_it_is_encoded_or_named(content, name):
    drawing = read_file(content, name)
    assert (size(drawing), names(drawing)) == (SIZE, ["Diseño"])


def test_illustrators_entities():
    doctype = """<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "http://www.w3.org/Graphics/SVG/1.1/DTD/svg11.dtd" [
        <!ENTITY ns_svg "http://www.w3.org/2000/svg"> <!ENTITY st0 "fill:#FFF;font-family:'A';">]>"""
    content = '<svg xmlns="&ns_svg;"><circle r="90"/><circle r="50" style="&st0;"/></svg>'
    assert kinds(read_file(doctype + content)) == ["outer", "counter"]


@pytest.mark.parametrize(
    "shape",
    [
        '<rect width="60,5" height="300,25"/>',
        '<path d="M 0 0 h 60,5 v 300,25 H 0 z"/>',
        '<path d="M0,00,0,00 L60,50,0,00 L60,50,300,25 L0,00,300,25z"/>',
        '<path d="M1,5 1,5 L62,0 1,5 L62,0 301,75 L1,5 301,75z"/>',
        '<rect width="121" height="600,5" transform="matrix(0,5 0 0 0,5 0 0)"/>',
    ],
)
def test_decimal_commas_in_svg(shape):
    drawing = read_svg(shape)
    assert size(drawing) == SIZE
    assert "commas" in said(drawing)


@pytest.mark.parametrize("width", ["999.5", "999,5"])
def test_commas_that_separate_are_not_taken_for_decimals(width):
    polygon = '<polygon points="0,0 135,0 135,27 27,27 27,250 0,250"/>'
    assert size(read_svg(polygon, f'width="{width}mm" viewBox="0 0 {width} 500"')) == pytest.approx((135, 250))


def test_commas_that_could_be_either_are_refused():
    with pytest.raises(Refusal, match="both decimal marks and separators"):
        read_svg('<path stroke-width="0,5" d="M0,0,5 L9,5,0 L9,9z"/>')


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("ñ", r"\U+00F1").encode(),
        lambda text: re.sub(r"(?m)^(-?\d+)\.(\d+)$", r"\1,\2", text).encode(),
        lambda text: ("\n\n" + text.replace("\n", " \n") + "\n\n").encode(),
        lambda text: dxf_bytes(letter_dxf(), "bin"),
    ],
)
def test_dxf_however_it_is_saved(resave):
    drawing = read_file(resave(dxf_bytes(letter_dxf()).decode()), "SIGN.DXF")
    assert (size(drawing), names(drawing)) == (SIZE, ["Diseño"])
    assert not re.search("repaired|units", said(drawing))


def test_an_old_dxf_names_its_code_page():
    document = letter_dxf("R2000", "Буквы")
    document.encoding = "cp1251"
    assert names(read_file(dxf_bytes(document), "a.dxf")) == ["Буквы"]


def test_a_dxf_with_its_coordinates_out_of_order_is_repaired():
    lines = "".join(
        f"0\nLINE\n8\n0\n10\n{a}\n11\n{c}\n20\n{b}\n21\n{d}\n"
        for a, b, c, d in [(0, 0, 60.5, 0), (60.5, 0, 0, 300.25), (0, 300.25, 0, 0)]
    )
    drawing = read_file(f"0\nSECTION\n2\nENTITIES\n{lines}0\nENDSEC\n0\nEOF\n", "a.dxf")
    assert size(drawing) == SIZE
    assert "repaired" in said(drawing)


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        (b"", "a.svg", "empty"),
        (LETTER[:-20], "a.svg", "damaged or incomplete at line 2"),
        (gzip.compress(LETTER.encode())[:-9], "a.svgz", "damaged or incomplete"),
        (dxf_bytes(letter_dxf())[:-300], "a.dxf", "damaged or incomplete"),
        (dxf_bytes(letter_dxf(), "bin")[:-300], "a.dxf", "damaged or incomplete"),
        (dxf_bytes(letter_dxf()).replace(b"300.25", b"3O0.25"), "a.dxf", r'line \d+: "3O0.25" is not a number'),
        ("<html><body/></html>", "a.svg", "not an SVG"),
        (b"AC1032\0\0\0", "a.dxf", "DWG.*save it as DXF"),
        (b"\x89PNG\r\n", "a.svg", "bitmap"),
        (b"RIFF\0\0\0\0CDRA", "a.cdr", "could not open this CDR file. Export"),
        (b"PK\3\4", "a.docx", "Export it as SVG or DXF"),
    ],
    ids=range(11),
)
def test_what_cannot_be_read_is_refused_with_the_way_out(content, name, words):
    with pytest.raises(Refusal, match=f"^{name}: .*{words}"):
        read_file(content, name)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(Refusal, match=r"none\.svg: The file cannot be read"):
        read_drawing(tmp_path / "none.svg", Reading())
    with pytest.raises(Refusal, match="folder"):
        read_drawing(tmp_path, Reading())
