"""Past a limit, or on a damaged file: a clear refusal, never a traceback or a hang."""

import gzip
import os
import random
import re
import sys
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from fontTools import subset
from fontTools.ttLib import TTFont

from channel_letter.base.errors import Refusal
from channel_letter.drawing import limits
from channel_letter.geometry.loops import area
from drawings import dxf_bytes, new_dxf, read_dxf, read_file, read_svg, said, svg
from pages import L_PATH, RING, ai_box, eps, illustrator, pdf, read_pdf, stream

SQUARE = '<rect width="50" height="50"/>'
ROUNDS = int(os.environ.get("MUTATIONS", "200"))


def test_clones_of_clones():
    levels = "".join(f'<g id="a{n + 1}">' + f'<use href="#a{n}"/>' * 10 + "</g>" for n in range(12))
    with pytest.raises(Refusal, match=f"more than {limits.OBJECTS} objects"):
        read_svg(f'<defs><g id="a0"/>{levels}</defs><use href="#a12"/>')


def test_clones_of_a_long_path():
    with pytest.raises(Refusal, match=f"more than {limits.NODES} nodes"):
        read_svg(f'<path id="p" d="M0 0l{"1 1 1-1 " * 5000}"/>' + '<use href="#p"/>' * 60)


def test_too_many_outlines():
    specks = "".join(f"M{at % 100 * 3} {at // 100 * 3}h2v2z" for at in range(limits.OUTLINES + 1))
    with pytest.raises(Refusal, match=f"more than {limits.OUTLINES} outlines"):
        read_svg(f'<path d="{specks}"/>')


def test_a_huge_array_of_blocks():
    document, space = new_dxf()
    document.blocks.new("B").add_circle((0, 0), 5)
    space.add_blockref("B", (0, 0)).grid((30_000, 30_000), (20, 20))
    with pytest.raises(Refusal, match="objects"):
        read_dxf(document)


@pytest.mark.parametrize("depth", [limits.NESTING + 1, 5000])
def test_deep_nesting(depth):
    assert read_svg("<g>" * (limits.NESTING - 1) + SQUARE + "</g>" * (limits.NESTING - 1)).outlines
    with pytest.raises(Refusal, match="nested more than"):
        read_svg("<g>" * depth + SQUARE + "</g>" * depth)


def test_a_clip_that_clips_itself():
    with pytest.raises(Refusal, match="contains itself"):
        read_svg('<clipPath id="c"><circle r="9" clip-path="url(#c)"/></clipPath><circle r="9" clip-path="url(#c)"/>')


def test_a_file_that_unpacks_or_expands_too_far():
    with pytest.raises(Refusal, match="larger than 64 MB"):
        read_file(gzip.compress(b" " * (limits.FILE_BYTES + 1), 1), "a.svgz")
    entities = "".join(f'<!ENTITY a{n + 1} "{f"&a{n};" * 10}">' for n in range(12))
    with pytest.raises(Refusal, match="larger than 64 MB"):
        read_svg("<title>&a12;</title>", prologue=f'<!DOCTYPE svg [<!ENTITY a0 "ha">{entities}]>')


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('<rect width="101000" height="9"/>', "101 m across, and the limit is 100 m"),
        ('<circle r="1e20"/>', "m across"),
        ('<path d="M0 0L1e999 0 5 5z"/>', "infinite or not a number"),
        ('<g transform="scale(1e200)"><circle r="5" transform="scale(1e200)"/></g>', "infinite or not a number"),
        ('<rect x="1e14" width="50" height="50"/>', "too far from its origin"),
        ('<circle r="45000"/>' * 150, "points"),
    ],
    ids=range(6),
)
def test_impossible_sizes(content, words):
    with pytest.raises(Refusal, match=words):
        read_svg(content)


def test_an_impossible_page():
    with pytest.raises(Refusal, match="impossible size"):
        read_svg(SQUARE, 'width="1e-300" viewBox="0 0 9 9"')


@pytest.mark.parametrize("value", ["nan", "inf", "1e999"])
def test_a_dxf_number_that_is_none(value):
    document, space = new_dxf()
    space.add_circle((0, 0), 90)
    space.add_circle((0, 0), 54.321)
    with pytest.raises(Refusal, match=r'line \d+: ".*" is not a number'):
        read_file(dxf_bytes(document).replace(b"54.321", value.encode()), "a.dxf")


@pytest.mark.parametrize(
    "choice",
    [
        {"sign_height_mm": float("nan")},
        {"join_mm": -1},
        {"smooth_mm": float("inf")},
        {"units": "ft"},
        {"frame": "no"},
        {"page": 0},
        {"scale": 0},
        {"scale": float("nan")},
    ],
)
def test_impossible_choices(choice):
    with pytest.raises(Refusal, match="must be"):
        read_svg(SQUARE, **choice)


def test_no_other_file_is_opened(tmp_path):
    other = tmp_path / "other.svg"
    other.write_text(svg('<circle id="c" r="500"/>'))
    opened = []
    sys.addaudithook(lambda event, arguments: event == "open" and arguments[0] == str(other) and opened.append(event))
    links = f'<style>@import url({other});</style><use href="{other}#c"/><image href="{other}"/>'
    drawing = read_svg(SQUARE + links, prologue=f'<!DOCTYPE svg SYSTEM "{other}">')
    assert [area(outline.points) for outline in drawing.outlines] == [pytest.approx(2500)]
    assert "were not followed" in said(drawing)
    with pytest.raises(Refusal, match="refers to another file"):
        read_svg("&more;", prologue=f'<!DOCTYPE svg [<!ENTITY more SYSTEM "{other}">]>')
    assert not opened


def test_streams_that_unpack_too_far_alone_or_together(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 2_000_000)
    with pytest.raises(Refusal, match="larger than 2 MB"):
        read_pdf(" " * 3_000_000, packed=True)
    forms = [stream(" " * 900_000, "/Subtype/Form", packed=True)] * 3
    with pytest.raises(Refusal, match="larger than 2 MB"):
        read_pdf("/A Do /B Do /C Do", resources="/XObject<</A 3 0 R/B 4 0 R/C 5 0 R>>", objects=forms)


@pytest.mark.parametrize(
    ("form", "words"), [("/X Do", "nested more than"), ("0 0 m 9 9 l S " * 50, "objects"), ("1 w " * 999, "items")]
)
def test_forms_that_run_away(form, words, monkeypatch):
    monkeypatch.setattr(limits, "OBJECTS", 1000)
    monkeypatch.setattr(limits, "WORDS", 30_000)
    with pytest.raises(Refusal, match=words):
        read_pdf("/X Do " * 30, resources="/XObject<</X 3 0 R>>", objects=[stream(form, "/Subtype/Form")])


def test_a_library_is_not_left_to_work_without_end(monkeypatch):
    monkeypatch.setattr(limits, "STEPS", 20_000)
    tracer = sys.gettrace()
    assert read_pdf(L_PATH + "f").outlines
    with pytest.raises(Refusal, match="too involved"):
        read_pdf(L_PATH + "f", page=f"/Idle[{'1 ' * 20_000}]")
    assert sys.gettrace() is tracer


@pytest.mark.parametrize(
    "content",
    [illustrator("0 0 m " + "1 1 L 2 0 L " * 600 + "f"), "IN;PD" + "1,1,2,0," * 600, pdf("0 0 m " + "1 1 l " * 1200)],
    ids=["illustrator", "hpgl", "pdf"],
)
def test_too_many_nodes_in_the_other_formats(content, monkeypatch):
    monkeypatch.setattr(limits, "NODES", 1000)
    with pytest.raises(Refusal, match="more than 1000 nodes"):
        read_file(content, "sign")


RICH_SVG = svg("""<style>.a{fill:#f00;fill-rule:evenodd} g > .b{fill:none;stroke:rgb(0,0,9);stroke-width:4}</style>
<defs><symbol id="s" viewBox="0 0 9 9"><circle cx="4" cy="4" r="5"/></symbol>
<mask id="m"><rect width="900" height="60" fill="#fff"/></mask>
<clipPath id="c" clipPathUnits="objectBoundingBox"><ellipse rx=".9" ry=".8"/></clipPath></defs>
<path class="a" d="M0 0h60a25 25 0 0 1 0 50q-9 5-20 0t-9 0c-5 5-9 5-12 0s-5 0-19 0zM9 9v20l20-9z"/>
<g transform="translate(100 5) rotate(10) scale(1.5)" clip-path="url(#c)" opacity="0.95">
<rect width="50" height="40" rx="5"/>
<polygon points="5,5 20,5 9,20" fill="white"/></g><use href="#s" x="300" width="50" height="50" mask="url(#m)"/>
<g><polyline class="b" points="400,0 450,0 450,50"/><line class="b" x1="400" y1="0" x2="450" y2="50"/></g>
<path channelletter:mark="seam" d="M0 0l4 4"/>""").encode()


def rich_dxf(form):
    document, space = new_dxf("R2000")
    document.blocks.new("B").add_lwpolyline([(0, 0, 0.5), (30, 0, 0), (9, 40, 0)], "xyb", close=True)
    space.add_blockref("B", (100, 0), {"xscale": -1.5, "rotation": 20.0}).grid((2, 2), (70, 70))
    space.add_arc((0, 0), 20, 10, 200)
    space.add_line((19.696, 3.473), (-18.794, -6.840))
    space.add_ellipse((0, 100), (30, 5), 0.5)
    space.add_rational_spline([(0, 200), (50, 200), (50, 250), (0, 250), (0, 200)], [1, 2, 1, 2, 1])
    space.add_polyline2d([(300, 0), (350, 0), (350, 50)], close=True, dxfattribs={"default_start_width": 2})
    space.add_hatch().paths.add_edge_path().add_arc((400, 0), 20)
    space.add_text("note")
    return dxf_bytes(document, form)


def rich_pdf(packed):
    font = TTFont(next(Path("/usr/share/fonts").rglob("DejaVuSans-Bold.ttf")))
    cutter, file = subset.Subsetter(subset.Options(hinting=False, layout_features=[], name_IDs=[])), BytesIO()
    cutter.populate(text="Bo")
    cutter.subset(font)
    font.save(file)
    objects = [
        stream(L_PATH + "f", "/Subtype/Form/BBox[0 0 150 300]/Matrix[0.5 0 0 0.5 0 400]", packed),
        "<</Subtype/TrueType/Encoding/WinAnsiEncoding/FirstChar 66/Widths[760]/FontDescriptor<</FontFile2 5 0 R>>>>",
        stream(file.getvalue(), packed=packed),
        "<</Type/OCG/Name(Face)>>",
    ]
    resources = "/XObject<</X 3 0 R>>/Font<</F 4 0 R>>/Properties<</L 6 0 R>>/ExtGState<</G<</ca 0.95/LW 2>>>>"
    content = f"""/OC/L BDC /G gs 0 1 1 0 k {L_PATH} B EMC q {RING} W* n 240 -9 320 320 re f Q /X Do [3 1] 0 d
        600 0 m 650 0 700 50 700 99 c 650 99 600 50 v s BT /F 200 Tf 1 0 0 1 300 400 Tm [(B) -20 (o)] TJ ET"""
    return pdf(content, "", resources=resources, objects=objects, packed=packed)


RICH_ILLUSTRATOR = illustrator(
    f"1 1 1 1 0 0 0 79 128 255 Lb (Face) Ln 0 1 1 0 k 1 XR *u {ai_box(0, 0, 720, 720)}{ai_box(99, 99, 300, 300)}*U\n"
    f"q 0 1 1 0 (Red) 0.2 x 800 0 m 900 0 990 99 990 300 c 800 300 800 99 v b {ai_box(800, 0, 150, 720, 'h W n')}Q\n"
    f"[]0 d 2 w 1 j 0 G {ai_box(1200, 0, 200, 720, 's')}LB"
)
RICH_PLOT = (
    b"IN;SP1;PU0,0;PD8000,0,8000,2400;AA4000,2400,180;PR0,-2400;PA;PU20000,4000;CI4000;CI2000;LT2;EA900,900;LT;"
    b"PU0,9000;PM0;PD4000,9000;BZ4000,12000,2000,13000,0,13000;PM2;FP;LBnote\3PG;"
)

ODD_NUMBERS = [
    b"0",
    b"-1",
    b"1e-300",
    b"1e300",
    b"nan",
    b"inf",
    b"",
    b"1,5",
    b"0.001",
    b"7",
    b"70",
    b"32767",
    b"-0",
    b"1e6",
]


def mutated(content, chance):
    for _change in range(chance.choice([1, 1, 2, 4])):
        start = chance.choice([0, *[max(content.find(b"ENTITIES"), 0)] * 3])
        end = content.find(b"ENDSEC", start) if start else len(content)
        at, size = chance.randrange(start, max(end, start + 1)), chance.choice([1, 2, 8, 60])
        number = re.compile(rb"-?\d[\d.]*").search(content, at)
        if number and chance.random() < 0.7:
            content = content[: number.start()] + chance.choice(ODD_NUMBERS) + content[number.end() :]
        else:
            filler = chance.choice([b"", chance.randbytes(size), content[at : at + size] * 2])
            content = content[:at] + filler + content[at + size :]
    return content


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "content", "share"),
    [
        ("a.svg", RICH_SVG, 1),
        ("a.dxf", rich_dxf("asc"), 1),
        ("a.dxf", rich_dxf("bin"), 0.3),
        ("a.pdf", rich_pdf(packed=False), 0.6),
        ("a.pdf", rich_pdf(packed=True), 0.3),
        ("a.ai", RICH_ILLUSTRATOR, 0.5),
        ("a.plt", RICH_PLOT, 0.5),
        ("a.eps", eps("1 0 0 setrgbcolor 0 0 720 300 rectfill 1 setgray 200 150 90 0 360 arc fill"), 0.06),
    ],
    ids=["svg", "dxf", "binary dxf", "pdf", "packed pdf", "illustrator", "hpgl", "eps"],
)
def test_a_mutated_file_gives_a_drawing_or_a_refusal(name, content, share, capfd):
    read, refused = 0, 0
    for seed in range(int(ROUNDS * share)):
        chance = random.Random(seed)
        choices = chance.choice(
            [{}, {}, {"strokes": True}, {"sign_height_mm": 200}, {"smooth_mm": 0.5}, {"join_mm": 0}]
        )
        try:
            drawing = read_file(mutated(content, chance), name, **choices)
        except Refusal:
            refused += 1
            continue
        read += 1
        for outline in drawing.outlines:
            assert np.isfinite(outline.points).all(), seed
            assert (area(outline.points) > 0) == (outline.kind == "outer"), seed
    assert min(read, refused) > ROUNDS * share / 10
    assert capfd.readouterr() == ("", "")
