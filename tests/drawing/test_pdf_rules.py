"""The rules of PDF that decide what shows: groups, masks, layers, gradients' reach, missing parts and encryption."""

from pathlib import Path

import pytest
import shapely
from shapely import affinity, box

from channel_letter.base.errors import Refusal
from channel_letter.drawing.readers.pdf import aes
from drawings import assert_same, disc, kinds, read_file, region, said, size
from pages import L_PATH, MM, RING, pdf_artwork, read_pdf, stream

CASES = Path(__file__).parent / "pdf_cases"
GROUP = "/Subtype/Form/BBox[-99 -99 999 999]/Group<</S/Transparency>>"
RAMP = "/ColorSpace/DeviceGray/Function<</FunctionType 2/Domain[0 1]/C0[0]/C1[0.5]/N 1>>"


def on_paper(drawing):
    return affinity.translate(region(drawing), 0, 300)


@pytest.mark.parametrize(
    ("name", "width", "perimeter"),
    [
        *[
            (name, 200, 1000)
            for name in (
                *("mask-on-group", "multiply-group", "mask-cmyk-backdrop", "blend-overlay", "ocmd-expression"),
                *("missing-gs", "symbol-cmap", "short-hmtx", "cff-default-charset", "aes-128", "aes-256", "stamp"),
            )
        ],
        ("spot-white-sampled", 200, 1520),
        ("indexed-lab", 200, 1520),
        ("type3-d1", 450, 2000),
        ("shading-no-extend", 300, 942.48),
    ],
)
def test_a_file_for_each_rule(name, width, perimeter):
    drawing = read_file((CASES / f"{name}.pdf").read_bytes(), "a.pdf")
    assert (*size(drawing), region(drawing).length) == pytest.approx((width, 300, perimeter), abs=0.02)


def test_a_stamp_is_warned_of_but_not_a_link_or_a_hidden_note():
    assert "stamps" in said(read_file((CASES / "stamp.pdf").read_bytes(), "a.pdf"))
    unseen = "/Annots[<</Subtype/Link/Rect[0 0 9 9]>><</Subtype/Text/F 2/Rect[0 0 9 9]>>null]"
    assert not read_pdf(L_PATH + "f", page=unseen).notices


@pytest.mark.parametrize(
    ("setting", "cuts_beneath"),
    [("/BM/Normal", True), ("/BM/Screen", True), ("/BM/Multiply", False), ("/BM/SoftLight", False), ("/ca 0.5", False)],
)
def test_white_always_cuts_its_own_group(setting, cuts_beneath):
    drawing = read_pdf(
        "0 100 400 50 re f /G gs /X Do",
        resources=f"/ExtGState<</G<<{setting}>>/N<</BM/Normal/ca 1>>>>/XObject<</X 3 0 R>>",
        objects=[stream("/N gs 250 0 300 300 re f 1 g 310 60 180 180 re f 0 g 450 150 60 20 re f", GROUP)],
    )
    bar, ring, hole = box(0, 100, 400, 150), box(250, 0, 550, 300), box(310, 60, 490, 240)
    expected = (bar | ring) - hole if cuts_beneath else bar | (ring - hole)
    assert_same(on_paper(drawing), expected | box(450, 150, 510, 170), 1e-4)


def test_strokes_in_a_see_through_group_move_no_edge():
    group = stream("2 w 1 G 250 0 300 300 re B 1 g 0 G 310 60 180 180 re B", GROUP)
    drawing = read_pdf("/G gs /X Do", resources="/ExtGState<</G<</ca 0.5>>>>/XObject<</X 3 0 R>>", objects=[group])
    assert_same(on_paper(drawing), box(250, 0, 550, 300) - box(310, 60, 490, 240), 1e-4)


def test_a_colour_that_blends_is_warned_of():
    drawing = read_pdf(f"/G gs {L_PATH} f", resources="/ExtGState<</G<</BM/Difference>>>>")
    assert "blend mode" in said(drawing)


@pytest.mark.parametrize(
    ("mask", "paint", "inside"),
    [
        ("/S/Luminosity/BC[1 1 1]", "0 g", False),
        ("/S/Luminosity/BC[1 1 1 1]", "0 0 0 0 k", True),
        ("/S/Luminosity/BC[0 0 0 0]", "0 0 0 1 k", False),
        ("/S/Luminosity/TR<</FunctionType 2/C0[1]/C1[0]/N 1>>", "1 g", False),
        ("/S/Luminosity/TR/Identity", "1 1 0 rg", True),
        ("/S/Alpha/BC[1]", "0 g", True),
        ("/S/Alpha/TR<</FunctionType 2/C0[1]/C1[0]/N 1>>", "1 g", False),
    ],
)
def test_a_masks_backdrop_and_transfer(mask, paint, inside):
    drawing = read_pdf(
        "/M gs 50 50 300 200 re f",
        resources=f"/ExtGState<</M<</SMask<<{mask}/G 3 0 R>>>>>>",
        objects=[stream(f"{paint} 0 0 150 150 re f", GROUP)],
    )
    painted, window = box(50, 50, 350, 250), box(0, 0, 150, 150)
    assert_same(on_paper(drawing), painted & window if inside else painted - window, 1e-4)


@pytest.mark.parametrize("paint", ["250 0 300 300 re f", "/X Do"])
def test_a_box_painted_through_a_bitmap_mask_is_a_bitmap_but_a_letter_is_a_letter(paint):
    drawing = read_pdf(
        f"/M gs {paint} {L_PATH} f",
        resources="/ExtGState<</M<</SMask<</G 3 0 R>>>>>>/XObject<</X 4 0 R>>",
        objects=[
            stream("600 0 0 300 0 0 cm BI /W 1/H 1/BPC 8/CS/G ID x EI \0", GROUP),
            stream("250 0 300 300 re f", GROUP),
        ],
    )
    assert size(drawing) == pytest.approx((200, 300))
    assert "Bitmaps" in said(drawing)


def test_a_groups_opacity_and_soft_mask_are_its_shapes_too():
    (shape,) = pdf_artwork(
        "/G gs /X Do",
        resources=f"/ExtGState<</G<</ca 0.5/SMask<</G 4 0 R>>>>/H<</ca 0.5>>>>/XObject<</X 3 0 R>>"
        f"/Shading<</S<<{RAMP}>>>>",
        objects=[stream(f"/H gs {L_PATH} f", GROUP), stream("/S sh", GROUP)],
    ).shapes
    assert (shape.opacity, shape.blurred) == (0.25, True)


@pytest.mark.parametrize(
    ("expression", "shows"),
    [
        ("[/And 3 0 R 4 0 R]", False),
        ("[/Or 4 0 R 3 0 R]", True),
        ("[/Not 3 0 R]", False),
        ("[/And 3 0 R[/Not 4 0 R]]", True),
        ("[/Or 4 0 R[/Not[/Or 3 0 R 4 0 R]]]/OCGs[3 0 R]", False),
    ],
)
def test_visibility_expressions(expression, shows):
    drawing = read_pdf(
        f"{L_PATH} f /OC/E BDC {RING} f* EMC",
        objects=["<</Type/OCG/Name(On)>>", "<</Type/OCG/Name(Off)>>"],
        catalogue="/OCProperties<</OCGs[3 0 R 4 0 R]/D<</OFF[4 0 R]>>>>",
        resources=f"/Properties<</E<</Type/OCMD/VE{expression}>>>>",
    )
    assert len(drawing.outlines) == 1 + 2 * shows


@pytest.mark.parametrize("name", ["<feff005200f300740075006c006f>", "<52f374756c6f>", "<efbbbf52c3b374756c6f>"])
def test_layers_names_in_any_encoding_and_within_each_other(name):
    content = f"/OC/A BDC /Layer<</Title{name}>> BDC q {L_PATH} f EMC Q {RING} f EMC"
    inner, outer = pdf_artwork(content, resources="/Properties<</A<</Name<feff004100f1006f>>>>>").shapes
    assert (inner.layer, inner.layers, outer.layers) == ("Rótulo", ("Rótulo", "Año"), ("Año",))


@pytest.mark.parametrize("paint", ["50 50 400 200 re W n /S sh", "/Pattern cs /P scn 50 50 400 200 re f"])
@pytest.mark.parametrize(
    ("shading", "reach"),
    [
        ("2/Coords[100 0 300 0]", box(100, 0, 300, 300)),
        ("2/Coords[300 0 100 0]/Extend[true false]", box(100, 0, 600, 300)),
        ("2/Coords[100 0 300 0]/Extend[true true]/BBox[0 0 200 200]", box(0, 0, 200, 200)),
        ("3/Coords[200 150 90 200 150 40]", disc(200, 150, 90) - disc(200, 150, 40)),
        ("3/Coords[200 150 40 200 150 90]/Extend[true false]", disc(200, 150, 90)),
        ("3/Coords[200 150 40 200 150 90]/Extend[false true]", box(0, 0, 600, 300) - disc(200, 150, 40)),
        ("3/Coords[120 150 40 300 150 90]", shapely.convex_hull(disc(120, 150, 40) | disc(300, 150, 90))),
        ("1/Domain[0 1 0 2]/Matrix[100 0 0 70 80 80]", box(80, 80, 180, 220)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_gradient_ends_where_it_is_not_extended(paint, shading, reach):
    resources = f"/Shading<</S 3 0 R>>/Pattern<</P<</Shading 3 0 R/Matrix[{MM} 0 0 {MM} 0 0]>>>>"
    drawing = read_pdf(paint, resources=resources, objects=[f"<<{RAMP}/ShadingType {shading}>>"])
    assert_same(on_paper(drawing), box(50, 50, 450, 250) & reach)


def vertices(*records):
    """Each record's numbers are bytes, and its colour is 20% grey."""
    return b"".join(bytes([*record, 51]) for record in records)


def patches(inner_points):
    """Two squares of 90 mm. The second shares the first's second edge."""
    first = [0, 0, 0, 30, 0, 60, 0, 90, 30, 90, 60, 90, 90, 90, 90, 60, 90, 30, 90, 0, 60, 0, 30, 0]
    second = [90, 120, 90, 150, 90, 180, 60, 180, 30, 180, 0, 180, 0, 150, 0, 120]
    return bytes([0, *first, *[9, 9] * inner_points, 51, 51, 51, 51, 1, *second, *[9, 9] * inner_points, 51, 51])


@pytest.mark.parametrize(
    ("kind", "data", "corners"),
    [
        (
            4,
            vertices((0, 0, 0), (0, 90, 0), (0, 0, 90), (1, 90, 90), (2, 200, 0)),
            [(0, 0), (200, 0), (90, 90), (0, 90)],
        ),
        (
            5,
            vertices((0, 0), (90, 0), (200, 0), (0, 90), (90, 50), (200, 90)),
            [(0, 0), (200, 0), (200, 90), (90, 50), (0, 90)],
        ),
        (6, patches(0), [(0, 0), (90, 0), (90, 180), (0, 180)]),
        (7, patches(4), [(0, 0), (90, 0), (90, 180), (0, 180)]),
    ],
    ids=["triangles", "lattice", "coons", "tensor"],
)
def test_a_mesh_has_its_own_outline_and_colour(kind, data, corners):
    entries = f"""/ShadingType {kind}/ColorSpace/DeviceGray/Decode[0 255 0 255 0 1]/VerticesPerRow 3
        /BitsPerFlag 8/BitsPerCoordinate 8/BitsPerComponent 8"""
    drawing = read_pdf("/S sh", resources="/Shading<</S 3 0 R>>", objects=[stream(data, entries)])
    assert_same(on_paper(drawing), shapely.Polygon(corners), 1e-4)
    assert drawing.outlines[0].origin.colour == "#333333"


def test_a_mesh_that_cannot_be_read_is_warned_of_unless_it_fills_an_outline():
    resources = "/Shading<</S<</ShadingType 7>>>>"
    assert "meshes" in said(read_pdf("9 9 99 99 re W n /S sh", resources=resources))
    assert "meshes" not in said(read_pdf(f"{L_PATH} W n /S sh", resources=resources))


@pytest.mark.parametrize("use", ["/Lost Do", "/Lost gs", "/Pattern cs /Lost scn", "BT /F 9 Tf (Lost) Tj ET"])
def test_one_missing_resource_is_named_and_the_rest_is_read(use):
    drawing = read_pdf(f"{use} {L_PATH} f")
    assert size(drawing) == pytest.approx((200, 300))
    assert [notice.routine for notice in drawing.notices if '"Lost"' in notice.text] == [False]


def test_a_form_may_use_the_pages_resources():
    forms = [stream("/Inner Do", "/Subtype/Form/Resources<</ProcSet[/PDF]>>"), stream(L_PATH + "f", "/Subtype/Form")]
    assert kinds(read_pdf("/X Do", resources="/XObject<</X 3 0 R/Inner 4 0 R>>", objects=forms)) == ["outer"]


def test_the_trim_box_is_placed_on_the_page():
    trim = pdf_artwork("", page=f"/TrimBox[{10 * MM} {20 * MM} {500 * MM} {250 * MM}]").trim
    assert trim == pytest.approx((10 - 280j, 500 - 50j))
    assert pdf_artwork("", page=f"/TrimBox[0 0 {600 * MM} {300 * MM}]").trim is None


def test_a_crop_box_is_no_larger_than_the_paper():
    assert pdf_artwork("", page="/CropBox[0 0 9000 9000]").pages[0].size == pytest.approx(600 + 300j)


def test_a_file_that_needs_a_password_is_refused():
    with pytest.raises(Refusal, match="protected"):
        read_file((CASES / "aes-256-with-password.pdf").read_bytes(), "a.pdf")


@pytest.mark.parametrize(
    ("key_size", "cipher"), [(16, "69c4e0d86a7b0430d8cdb78070b4c55a"), (32, "8ea2b7ca516745bfeafc49904b496089")]
)
def test_aes_gives_the_examples_of_fips_197(key_size, cipher):
    key, plain = bytes(range(key_size)), bytes(range(0, 256, 17))
    assert aes.encrypt_chained(key, bytes(16), plain).hex() == cipher
    for text in (b"", plain, bytes(range(256)) * 600):
        assert aes.decrypt_chained(key, plain, aes.encrypt_chained(key, plain, text)) == text
