"""PDF, and Illustrator files that are PDF."""

import subprocess
from io import BytesIO

import pypdf
import pytest
import shapely
from shapely import Polygon, affinity, box

from channel_letter.base.errors import Refusal
from channel_letter.drawing.readers import inkscape
from drawings import assert_same, kinds, names, read_file, region, said, size, svg
from lettering import lettering
from pages import L_PATH, RING, pdf, read_pdf, stream

L = Polygon([(0, 0), (200, 0), (200, 60), (60, 60), (60, 300), (0, 300)])
O_BODY = box(250, 0, 550, 300) - box(310, 60, 490, 240)
PIXEL = stream(b"\0", "/Subtype/Image/Width 1/Height 1/BitsPerComponent 8/ColorSpace/DeviceGray")
HELVETICA = "/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>"


@pytest.fixture(autouse=True)
def no_inkscape(monkeypatch):
    monkeypatch.setattr(inkscape, "_program", lambda: None)


def on_paper(drawing):
    return affinity.translate(region(drawing), 0, 300)


def at_origin(shape):
    return affinity.translate(shape, -shape.bounds[0], -shape.bounds[1])


@pytest.mark.parametrize("packed", [False, True])
def test_paths_come_at_their_true_size_and_place(packed):
    drawing = read_pdf(f"{L_PATH} f {RING} f*", packed=packed)
    assert_same(on_paper(drawing), L | O_BODY, 1e-6)
    assert not drawing.notices


def test_a_large_canvas_and_a_turned_page():
    assert size(read_pdf(L_PATH + "f", page="/UserUnit 10")) == pytest.approx((2000, 3000))
    turned = region(read_pdf(L_PATH + "f", page="/Rotate 90"))
    assert_same(at_origin(turned), at_origin(affinity.rotate(L, -90)), 1e-6)


def test_the_page_and_its_clip_cut_no_letter():
    drawing = read_pdf(f"0 0 210 300 re W n {L_PATH} f {RING} f*", size_mm=(210, 300))
    assert_same(on_paper(drawing), L | O_BODY, 1e-6)
    assert not drawing.notices


@pytest.mark.parametrize("paint", ["240 -9 320 320 re f", "/S sh", "320 0 0 320 240 -9 cm /I Do"])
def test_what_shows_through_an_even_odd_clip(paint):
    drawing = read_pdf(f"q {RING} W* n {paint} Q {L_PATH} f", resources="/XObject<</I 3 0 R>>", objects=[PIXEL])
    assert_same(on_paper(drawing), L | O_BODY, 1e-6)


def test_a_form_is_placed_and_cut_to_its_box():
    form = stream(L_PATH + "f", "/Subtype/Form/BBox[0 0 100 300]/Matrix[1 0 0 0.5 0 0]")
    drawing = read_pdf("/X Do 1 0 0 1 300 0 cm /X Do", resources="/XObject<</X 3 0 R>>", objects=[form])
    half = affinity.scale(L & box(0, 0, 100, 300), 1, 0.5, origin=(0, 0))
    assert_same(on_paper(drawing), half | affinity.translate(half, 300), 1e-4)


@pytest.mark.parametrize(
    ("colour", "cuts"),
    [
        ("1 g", True),
        ("0 0 0 0 k", True),
        ("/Spot cs 0 scn", True),
        ("/Lab cs 100 0 0 sc", True),
        ("/Table cs 1 sc", True),
        ("/Pattern cs /Snow scn", True),
        ("/Spot cs 1 scn", False),
        ("/Table cs 0 sc", False),
        ("/Faint gs 1 g", False),
        ("/Multiply gs 1 g", False),
    ],
)
def test_white_cuts_in_any_colour_space(colour, cuts):
    resources = """/ColorSpace<</Spot[/Separation/Red/DeviceCMYK<</FunctionType 2/C0[0 0 0 0]/C1[0 1 1 0]/N 1>>]
        /Lab[/Lab<<>>]/Table[/Indexed/DeviceRGB 1<ff0000ffffff>]>>
        /Pattern<</Snow<</Shading<</ColorSpace/DeviceGray/Function<</FunctionType 2/C0[0.98]>>>>>>>>
        /ExtGState<</Faint<</ca 0.5>>/Multiply<</BM/Multiply>>>>"""
    drawing = read_pdf(f"250 0 300 300 re f {colour} 310 60 180 180 re f", resources=resources)
    assert kinds(drawing) == ["outer", "counter"][: 1 + cuts]


def test_strokes_dashes_and_a_fill_that_is_stroked_afterwards():
    drawing = read_pdf(f"1 g {L_PATH} f {L_PATH} S {RING} S [4 2] 0 d 0 0 550 300 re S")
    assert_same(on_paper(drawing), L | O_BODY, 1e-6)
    assert [notice.text[:6] for notice in drawing.notices] == ["Dashed"]
    assert size(read_pdf("40 w 0 0 m 0 300 l S", choices={"strokes": True})) == pytest.approx((40, 300))


def test_a_mask_lets_through_where_it_is_light():
    mask = stream("1 g 250 0 300 300 re f 0 g 310 60 180 180 re f", "/Subtype/Form/BBox[0 0 600 300]")
    resources = "/ExtGState<</M<</SMask<</S/Luminosity/G 3 0 R>>>>>>"
    assert_same(on_paper(read_pdf("/M gs 9 -9 580 320 re f", resources=resources, objects=[mask])), O_BODY, 1e-4)


def test_white_that_fades_through_a_mask_is_a_highlight():
    mask = stream("/S sh", "/Subtype/Form/BBox[0 0 500 300]")
    resources = "/ExtGState<</M<</SMask<</S/Luminosity/G 3 0 R>>>>>>"
    drawing = read_pdf(f"{L_PATH} f /M gs 1 g 9 9 40 200 re f", resources=resources, objects=[mask])
    assert_same(on_paper(drawing), L, 1e-6)


def test_pages():
    first = read_pdf(L_PATH + "f", RING + "f*")
    assert (kinds(first), "2 pages" in said(first)) == (["outer"], True)
    second = read_pdf(L_PATH + "f", RING + "f* -900 0 60 300 re f", choices={"page": 2})
    assert_same(on_paper(second), O_BODY, 1e-6)
    with pytest.raises(Refusal, match="no page 3: the drawing has 2 pages"):
        read_pdf("", "", choices={"page": 3})


def test_layers_are_named_hidden_and_chosen():
    parts = {
        "objects": [f"<</Type/OCG/Name({name})>>" for name in ("Ell", "Oh", "Draft")],
        "catalogue": "/OCProperties<</OCGs[3 0 R 4 0 R 5 0 R]/D<</OFF[5 0 R]>>>>",
        "resources": "/Properties<</A 3 0 R/B 4 0 R/C 5 0 R>>",
    }
    content = f"/OC/A BDC {L_PATH} f EMC /OC/B BDC {RING} f* EMC /OC/C BDC 0 0 500 200 re f EMC"
    drawing = read_pdf(content, **parts)
    assert names(drawing) == ["Ell", "Oh", "Oh counter"]
    assert 'left out: "Draft"' in said(drawing)
    assert names(read_pdf(content, choices={"layers": ("ell",)}, **parts)) == ["Ell"]


@pytest.mark.parametrize("picture", ["/I Do", "BI /W 2/H 1/BPC 8/CS/G ID (\xff EI", "/Pattern cs /P scn 0 0 1 1 re f"])
def test_a_bitmap_alone_is_refused(picture):
    resources = "/XObject<</I 3 0 R>>/Pattern<</P<</Resources<</XObject<</I 3 0 R>>>>>>>>"
    with pytest.raises(Refusal, match=r"Bitmaps cannot be bent.*Trace Bitmap"):
        read_pdf(f"q 300 0 0 200 0 0 cm {picture} Q", resources=resources, objects=[PIXEL])


@pytest.mark.parametrize(
    "notice",
    [
        "This is an Adobe Illustrator File that was saved without PDF Content.",
        r"\311ste es un archivo de Adobe\256 Illustrator\256 guardado sin contenido en PDF.",
    ],
)
def test_an_illustrator_file_with_no_pdf_content(notice):
    with pytest.raises(Refusal, match="Create PDF Compatible File"):
        read_pdf(f"BT /F 12 Tf ({notice}) Tj ET", resources=HELVETICA)


def test_text_whose_font_is_not_in_the_file_is_named():
    drawing = read_pdf(L_PATH + r"f BT /F 90 Tf 300 100 Td (OPEN \(24\)) Tj ET", resources=HELVETICA)
    assert 'not in the file was left out: "OPEN (24)" at (300.0, 200.0)' in said(drawing)


def test_text_in_truetype_and_cff_fonts_agrees_with_the_fonts(tmp_path):
    faces = {"sans": "font:bold {}px DejaVu Sans", "slab": "font:bold {}px Roboto Slab"}
    texts = ""
    for row, (typeface, style) in enumerate(faces.items()):
        em = 200 * 2048 / {"sans": 1493, "slab": 1456}[typeface]
        texts += f'<text y="{220 + 250 * row}" style="{style.format(em)}">BЖ</text>'
    (tmp_path / "a.svg").write_text(svg(texts))
    subprocess.run(["inkscape", "a.svg", "-o", "a.pdf"], cwd=tmp_path, check=True, capture_output=True)
    drawing = read_file((tmp_path / "a.pdf").read_bytes(), "Sign.AI")
    assert [name[0] for name in names(drawing)] == list("BBBЖBBBЖ")
    for row, typeface in enumerate(faces):
        found = shapely.get_parts(region(drawing) & box(-9, -250 * (row + 1), 1000, -250 * row))
        for letter, character in zip(sorted(found, key=lambda part: part.bounds[0]), "BЖ", strict=True):
            assert_same(at_origin(letter), at_origin(lettering(typeface, 200, character).body), 0.02)


def test_spacing_in_a_type_3_font():
    font = """<</Subtype/Type3/FontMatrix[0.01 0 0 0.01 0 0]/FirstChar 73/Widths[30]/CharProcs<</I 4 0 R>>
        /Encoding<</Differences[73/I]>>>>"""
    glyph = stream("30 0 0 0 20 100 d1 0 0 20 100 re f")
    content = "BT /F 100 Tf 5 Tc 200 Tz 10 20 Td [(II) -100 (I)] TJ 0 150 Td (I) Tj ET"
    drawing = read_pdf(content, resources="/Font<</F 3 0 R>>", objects=[font, glyph])
    bars = [box(x, y, x + 40, y + 100) for x, y in ((10, 20), (80, 20), (170, 20), (10, 170))]
    assert_same(on_paper(drawing), shapely.union_all(bars), 1e-6)
    assert names(drawing) == ["I 1", "I 2", "I 3", "I 4"]


@pytest.mark.parametrize("password", ["", "secret"])
def test_a_protected_file(password):
    writer, file = pypdf.PdfWriter(clone_from=BytesIO(pdf(L_PATH + "f"))), BytesIO()
    writer.encrypt(password, "owner", algorithm="RC4-128")
    writer.write(file)
    if password:
        with pytest.raises(Refusal, match="protected"):
            read_file(file.getvalue(), "a.pdf")
    else:
        assert size(read_file(file.getvalue(), "a.pdf")) == pytest.approx((200, 300))


@pytest.mark.parametrize("content", ["0 0 m 9 l f", "0 0 m 1,5 9 l f", "(open"])
def test_a_damaged_page_is_refused_rather_than_read_in_part(content):
    with pytest.raises(Refusal, match="damaged or incomplete"):
        read_pdf(f"{L_PATH} f {content}")
