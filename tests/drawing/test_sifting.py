"""What is a letter, and what is not."""

import pytest
import shapely
from shapely import Polygon, affinity, box

from channel_letter.base.errors import Refusal
from drawings import assert_same, disc, kinds, new_dxf, on_page, read_dxf, read_svg, region, said, size
from lettering import TYPEFACES, lettering

L_CORNERS = [(0, 0), (60, 0), (60, 240), (200, 240), (200, 300), (0, 300)]
L = Polygon(L_CORNERS)
SIGN = L | (disc(400, 150, 150) - disc(400, 150, 90))
ELL = '<path id="L" d="M0 0H60V240H200V300H0Z"/>'
OH = '<path id="O" fill-rule="evenodd" d="M250 150a150 150 0 1 1 300 0a150 150 0 1 1-300 0ZM310 150a90 90 0 1 0 180 0a90 90 0 1 0-180 0Z"/>'  # noqa: E501
PAGE = 'width="650mm" height="400mm" viewBox="0 0 650 400"'
BOX = '<rect id="cut" x="-30" y="-30" width="610" height="360"/>'
PHOTO = '<pattern id="p"><use href="#i"/></pattern><defs><image id="i" width="1" height="1"/></defs>'


def lines(content, colour="black"):
    return f'<g fill="none" stroke="{colour}" stroke-width=".2">{content}</g>'


def rect(x, y, width, height, more=""):
    return f'<rect x="{x}" y="{y}" width="{width}" height="{height}" {more}/>'


def cad_sign(layer="0", inset=0.0, shift=0, document=None):
    document = document or new_dxf()[0]
    space, on = document.modelspace(), {"layer": layer}
    corners = affinity.translate(L.buffer(-inset, join_style="mitre"), shift).exterior.coords[:-1]
    space.add_lwpolyline(corners, close=True, dxfattribs=on)
    space.add_circle((400 + shift, 150), 150 - inset, on)
    space.add_circle((400 + shift, 150), 90 + inset, on)
    return document, space


def cad_box(space, left, bottom, right, top, **attributes):
    space.add_lwpolyline(box(left, bottom, right, top).exterior.coords[:-1], close=True, dxfattribs=attributes)


@pytest.mark.parametrize("draw", [lines, str], ids=["unfilled", "filled"])
@pytest.mark.parametrize(
    "frame",
    [
        lines(BOX),
        lines(rect(-30, -30, 610, 360, 'rx="25"')),
        lines(rect(0, 0, 550, 300)),
        lines(BOX + rect(-40, -40, 630, 380)),
        lines(rect(-20, -20, 240, 340) + rect(230, -20, 340, 340)),
        lines('<path d="M-30-30h610M580-30v360M-30 330h610M-30-30v360"/>'),
        '<path fill-rule="evenodd" d="M-30-30h610v360h-610zM-28-28h606v356h-606z"/>',
    ],
    ids=["box", "rounded", "tight", "double", "one each", "loose lines", "filled border"],
)
def test_a_frame_is_left_out_and_shown(frame, draw):
    drawing = read_svg(frame + draw(ELL + OH))
    assert_same(on_page(drawing), SIGN)
    assert [notice.text[:6] for notice in drawing.notices] == ["Frames"]
    assert (
        shapely.envelope(shapely.multipoints([(p.real, -p.imag) for line in drawing.left_out for p in line]))
        .buffer(0.01)
        .contains(SIGN)
    )


def test_a_frame_is_bent_if_asked_for_or_selected_by_hand():
    content = f'<g id="all">{lines(BOX + ELL + OH)}</g>'
    panel = box(-30, -30, 580, 330) - SIGN
    assert_same(on_page(read_svg(content, frame="keep")), panel)
    selected = read_svg(content, ids=("cut", "L", "O"))
    assert_same(on_page(selected), panel)
    assert "looks like a frame" in said(selected)
    assert_same(on_page(read_svg(content, ids=("all",))), SIGN)
    assert_same(on_page(read_svg(content, ids=("cut", "L", "O"), frame="drop")), SIGN)


def test_the_height_asked_for_is_that_of_the_letters():
    drawing = read_svg(lines(rect(-900, -900, 3000, 3000) + (ELL + OH) + rect(1500, 0, 60, 300)), sign_height_mm=600)
    assert size(drawing) == pytest.approx((3120, 600), abs=0.01)


@pytest.mark.parametrize(
    ("content", "strips"),
    [
        (lines(rect(0, 0, 200, 300) + rect(55, 50, 90, 75) + rect(55, 175, 90, 75)), 3),
        (lines(rect(0, 0, 600, 300) + '<circle cx="300" cy="150" r="120"/>'), 2),
        (lines(rect(0, 0, 200, 300) + rect(10, 10, 180, 280)), 2),
        (lines(rect(0, 0, 300, 300) + "".join(rect(x, y, 90, 90) for x in (40, 170) for y in (40, 170))), 5),
        (lines('<circle cx="275" cy="150" r="400"/><circle cx="275" cy="150" r="380"/>' + ELL + OH), 5),
        (lines('<circle cx="275" cy="150" r="400"/><circle cx="275" cy="150" r="380"/>') + ELL + OH, 5),
        (BOX + f'<g fill="white">{ELL}{OH}</g>', 4),
        (rect(0, 0, 1000, 500) + rect(100, 100, 800, 300, 'fill="white"'), 2),
    ],
    ids=["blocky 8", "plate", "thin blocky O", "window", "ring", "ring round fills", "panel", "O that fills the page"],
)
def test_what_is_meant_stays(content, strips):
    drawing = read_svg(content)
    assert (len(drawing.outlines), drawing.left_out) == (strips, ())


@pytest.mark.parametrize(
    "content",
    [lines('<circle cx="275" cy="150" r="400"/>' + ELL + OH), BOX + f'<g fill="white">{ELL}{OH}</g>'],
    ids=["oval", "panel"],
)
def test_drop_takes_what_auto_would_keep(content):
    assert_same(on_page(read_svg(content, frame="drop")), SIGN)


def test_a_plate_with_two_curved_slots_stays_and_is_not_silent():
    slots = "".join(f'<path d="M130 {y}q40-50 80 0h-12q-28-30-56 0z"/>' for y in (150, 190))
    drawing = read_svg(lines(rect(0, 0, 340, 315) + slots))
    assert (len(drawing.outlines), "--frame drop" in said(drawing)) == (3, True)


def test_a_round_outline_with_letters_in_it_is_not_silent():
    assert "--frame drop" in said(read_svg(lines('<circle cx="275" cy="150" r="400"/>' + ELL + OH)))


@pytest.mark.parametrize("typeface", ["sans", "serif", "script", "geometric"])
def test_no_letter_of_a_typeface_is_sifted_when_it_is_unfilled(typeface):
    assert typeface in TYPEFACES
    sign = lettering(typeface, 200, "ABDOQR08469&@%®©abdeg#")
    rings = shapely.get_rings(shapely.get_parts(sign.body))
    content = "".join('<polygon points="{}"/>'.format(" ".join(f"{x},{y}" for x, y in ring.coords)) for ring in rings)
    drawing = read_svg(lines(content), "", units="mm")
    assert (len(drawing.outlines), said(drawing)) == (len(rings), "")


@pytest.mark.parametrize("ruled", [False, True])
def test_a_title_block_goes_with_its_border(ruled):
    document, space = cad_sign()
    cad_box(space, -100, -200, 700, 400)
    if ruled:
        for ends in ((400, -200), (400, -120)), ((400, -120), (700, -120)), ((400, -160), (700, -160)):
            space.add_line(*ends)
    else:
        cad_box(space, 400, -200, 700, -160)
        cad_box(space, 400, -160, 700, -120)
    space.add_lwpolyline([(420 + x / 10, -195 + y / 10) for x, y in L_CORNERS], close=True)
    drawing = read_dxf(document)
    assert_same(region(drawing), SIGN)
    assert [notice.text[:7] for notice in drawing.notices] == ["Frames ", "A title"]


@pytest.mark.parametrize(
    ("ground", "letters", "counter"),
    [("#faf7f0", "#c00", "white"), ("navy", "white", "navy"), ("navy", "gold", "navy"), ("black", "red", "white")],
)
def test_a_background_of_any_colour(ground, letters, counter):
    content = (
        rect(0, 0, "100%", "100%", f'fill="{ground}"')
        + f'<g fill="{letters}">{ELL}<circle cx="400" cy="150" r="150"/></g>'
    )
    content += f'<circle cx="400" cy="150" r="90" fill="{counter}"/>'
    drawing = read_svg(content, PAGE)
    assert_same(on_page(drawing), SIGN)
    assert "background" in said(drawing)
    assert size(read_svg(content, PAGE, frame="keep")) == pytest.approx((650, 400))


@pytest.mark.parametrize("how", ["own", "layer", "block", "name"])
def test_guide_lines(how):
    document, space = cad_sign()
    document.linetypes.add("Trazos", [3, 2, -1])
    document.layers.add("Help", linetype="Trazos")
    attributes = {"own": {"linetype": "CENTER"}, "layer": {"layer": "Help"}, "name": {"layer": "Centre lines"}}
    if how == "block":
        cad_box(document.blocks.new("B"), 30, 150, 400, 400, linetype="BYBLOCK")
        space.add_blockref("B", (0, 0), {"linetype": "Trazos"})
    else:
        cad_box(space, 30, 150, 400, 400, **attributes[how])
    assert_same(region(read_dxf(document)), SIGN)
    assert size(read_dxf(document, keep_details=True))[1] == pytest.approx(400)


def test_letters_that_are_all_dashed_are_bent():
    assert_same(on_page(read_svg(f'<g stroke-dasharray="4 2">{lines(ELL + OH)}</g>')), SIGN)


DIGIT = '<path d="M20 100h12v4h-8v20h-4z"/>'
MODULES = "".join(rect(22, y, 16, 50) for y in (20, 90, 160))
HOLES = '<circle cx="30" cy="30" r="2.5"/><circle cx="400" cy="30" r="6"/>'
STRIPES = '<path d="M8 8H52V248H192V292H8Z"/><circle cx="400" cy="150" r="142"/><circle cx="400" cy="150" r="98"/>'


@pytest.mark.parametrize(
    "content",
    [
        lines(ELL + OH + HOLES),
        ELL + OH + f'<g fill="white">{HOLES}</g>',
        lines(ELL + OH + DIGIT),
        lines(ELL + OH) + DIGIT + f'<g transform="translate(250 40)">{DIGIT}</g>',
        ELL + OH + f'<g fill="white">{DIGIT}</g>',
        lines(ELL + OH) + lines(MODULES, "red"),
        lines(ELL + OH) + MODULES,
        ELL + OH + lines(STRIPES, "gold"),
        lines(ELL + OH) + lines(STRIPES, "gold"),
        ELL + OH + '<path fill="white" fill-rule="evenodd" d="M8 8H52V248H192V292H8ZM10 10H50V250H190V290H10Z"/>',
    ],
    ids=[
        *["holes", "white holes", "number", "filled numbers", "white number", "modules", "filled modules"],
        *["pinstripes", "pinstripes on outlines", "white pinstripe"],
    ],
)
def test_details_within_letters(content):
    drawing = read_svg(content)
    assert_same(on_page(drawing), SIGN)
    assert "--keep-details" in said(drawing)
    assert any("--keep-details" in notice.text and not notice.routine for notice in drawing.notices)
    assert len(read_svg(content, keep_details=True).outlines) == 3 + len(drawing.left_out)


def test_a_title_block_with_no_border():
    table = rect(300, 350, 250, 60) + '<path d="M300 380h250M400 350v60"/>'
    drawing = read_svg(lines(ELL + OH + table))
    assert_same(on_page(drawing), SIGN)
    assert [notice.text[:7] for notice in drawing.notices] == ["A title"]


def test_a_white_o_of_two_discs_on_a_background():
    discs = '<circle cx="400" cy="150" r="150" fill="white"/><circle cx="400" cy="150" r="90"/>'
    assert_same(on_page(read_svg(rect(0, 0, 650, 400) + discs, PAGE)), SIGN - L)


def test_an_i_with_a_part_number_is_no_frame():
    assert_same(on_page(read_svg(lines(rect(0, 0, 60, 300)) + DIGIT)), box(0, 0, 60, 300))
    label = "".join(f'<g transform="translate(0 {30 * at})">{DIGIT}</g>' for at in range(5))
    assert_same(on_page(read_svg(lines(rect(0, 0, 60, 300) + OH) + label)), box(0, 0, 60, 300) | (SIGN - L))


def test_a_hole_that_is_selected_by_hand_is_meant():
    content = lines(ELL + '<circle id="h" cx="30" cy="30" r="5"/>')
    assert kinds(read_svg(content, ids=("L", "h"))) == ["outer", "counter"]


def test_small_print_is_a_note():
    drawing = read_svg(ELL + OH + '<path aria-label="Job 12" d="M0 400h9v9H0z"/>')
    assert_same(on_page(drawing), SIGN)
    assert 'taken for a note, and left out: "Job 12"' in said(drawing)


@pytest.mark.parametrize(("inset", "shift", "outlines"), [(0, 0, 3), (1.5, 0, 3), (1.5, 700, 6)])
def test_layers_that_hold_the_same_letters_are_named(inset, shift, outlines):
    document, _space = cad_sign("Plexi")
    cad_sign("Alu", inset, shift, document)
    drawing = read_dxf(document)
    assert len(drawing.outlines) == outlines
    assert_same(region(drawing) & box(-9, -9, 600, 400), SIGN)
    assert all(words in said(drawing) for words in ('"Plexi"', '"Alu"', "same letters twice"))
    assert not read_dxf(document, layers=("Alu",)).notices


def test_layers_with_other_letters_are_not_mentioned():
    document, space = cad_sign("Face")
    cad_box(space, 0, 400, 550, 700, layer="Back")
    assert not read_dxf(document).notices


def test_what_is_off_the_page():
    assert not read_svg(ELL + OH, 'width="210mm" height="297mm" viewBox="0 0 210 297"').notices
    content = ELL + OH + rect(-900, 700, 60, 300)
    assert "off the page, and are bent too: (-870.0, 850.0)" in said(read_svg(content, PAGE))
    chosen = read_svg(content, PAGE, page=1, sign_height_mm=300)
    assert_same(on_page(chosen), SIGN)
    assert len(chosen.left_out) == 1


def test_inkscapes_pages_and_a_counter_that_is_off_its_page():
    pages = "".join(
        f'<inkscape:page x="{x}" y="0" width="{width}" height="300"/>' for x, width in ((0, 210), (230, 40))
    )
    content = f"<sodipodi:namedview>{pages}</sodipodi:namedview>" + lines(ELL + OH)
    assert "2 pages" in said(read_svg(content))
    assert_same(on_page(read_svg(content, page=2)), SIGN - L)
    with pytest.raises(Refusal, match="no page 3"):
        read_svg(content, page=3)


def test_a_bitmap_in_a_pattern_is_a_bitmap_unless_it_fills_letters():
    with pytest.raises(Refusal, match=r"Bitmaps cannot be bent.*Trace Bitmap"):
        read_svg(PHOTO + rect(0, 0, 550, 300, 'fill="url(#p)"'))
    assert_same(on_page(read_svg(f'{PHOTO}<g fill="url(#p)">{BOX}{ELL}{OH}</g>')), SIGN)
