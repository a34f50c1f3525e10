"""Bend what the designer sees."""

import pytest
import shapely
from shapely import box

from channel_letter.base.errors import Refusal
from drawings import assert_same, disc, kinds, names, on_page, read_svg, said

A = '<rect width="60" height="300"/>'
B = '<rect x="100" width="60" height="300" {}/>'
LINE = 'fill="none" stroke="black" stroke-width="0.2"'
RING = disc(0, 0, 150) - disc(0, 0, 100)


@pytest.mark.parametrize(
    "hidden",
    [
        B.format('display="none"'),
        B.format('style="visibility: hidden"'),
        B.format('opacity="0"'),
        B.format('fill-opacity="0%"'),
        B.format('fill="none"'),
        B.format('fill="rgba(0,0,0,0)"'),
        B.format('fill="#0000"'),
        '<g style="display:none">' + B.format('display="inline"') + "</g>",
        "<style>/* a */ .a, .b { display : none }</style>" + B.format('class="c b"'),
        "<style>g > rect[x] {fill:none}</style><g>" + B.format('fill="red"') + "</g>",
        "<style>svg style + rect:last-child, style ~ g {fill:none}</style>" + B.format(""),
        "<style>style ~ g rect {fill:none}</style><circle/><g><g>" + B.format("") + "</g></g>",
        "<style>#b{fill:none} .b{fill:red}</style>" + B.format('id="b" class="b"'),
        "<style>.b{fill:none!important}</style>" + B.format('class="b" style="fill:red"'),
        "<style>@font-face{src:url(a)} @media screen{.b{fill:none}} @media print{.b{fill:red}}</style>"
        + B.format('class="b"'),
        "<style>:root{--ink:none}</style>" + B.format('style="fill:var(--ink, red)"'),
    ],
)
def test_what_is_hidden_is_left_out_and_said(hidden):
    drawing = read_svg(A + hidden)
    assert on_page(drawing).equals(box(0, 0, 60, 300))
    assert "left out" in said(drawing)


def test_what_is_never_drawn_in_place_is_not_mentioned():
    unseen = "".join(f"<{tag}>{B.format('')}</{tag}>" for tag in ("defs", "symbol", "pattern", "marker", "metadata"))
    drawing = read_svg(A + unseen + f'<g channelletter:preview="1">{B.format("")}</g>')
    assert (kinds(drawing), said(drawing)) == (["outer"], "")


def test_a_child_can_show_in_an_invisible_group():
    content = '<g visibility="hidden">' + A + B.format('visibility="visible"') + "</g>"
    assert on_page(read_svg(content)).bounds[0] == 100


def test_illustrators_switch_is_followed():
    content = f'<switch><foreignObject requiredExtensions="adobe"/><g>{A}</g>{B.format("")}</switch>'
    assert on_page(read_svg(content)).equals(box(0, 0, 60, 300))


def test_clones_and_symbols():
    content = """<symbol id="s" viewBox="0 0 1 2"><rect width="1" height="2"/></symbol>
        <defs><use id="u" href="#s" width="50" height="100" x="10"/></defs>
        <use xlink:href="#u"/><use href="#u" x="100" transform="scale(-2 1)"/><use href="#u" y="200" fill="none"/>"""
    assert_same(on_page(read_svg(content)), box(10, 0, 60, 100) | box(-320, 0, -220, 100))


@pytest.mark.parametrize(("rule", "expected"), [("nonzero", ["outer"]), ("evenodd", ["outer", "counter"])])
def test_fill_rules(rule, expected):
    assert kinds(read_svg(f'<g fill-rule="{rule}"><path d="M0 0h90v90H0zM30 30h30v30H30z"/></g>')) == expected


@pytest.mark.parametrize(
    ("clip", "expected"),
    [
        (
            '<clipPath id="c"><circle r="90"/><rect width="150" height="20"/></clipPath>',
            disc(0, 0, 90) | box(0, 0, 150, 20),
        ),
        (
            '<clipPath id="c" transform="scale(2)"><use href="#d"/></clipPath><defs><circle id="d" r="9"/></defs>',
            disc(0, 0, 18),
        ),
        (
            '<clipPath id="c" clipPathUnits="objectBoundingBox"><rect width=".5" height="1"/></clipPath>',
            box(0, 0, 100, 200),
        ),
        (
            '<clipPath id="c"><path clip-rule="evenodd" d="M0 0h90v90H0zM9 9h9v9H9z"/></clipPath>',
            box(0, 0, 90, 90) - box(9, 9, 18, 18),
        ),
        (
            f'<clipPath id="d">{A}</clipPath><clipPath id="c" clip-path="url(#d)"><circle r="90"/></clipPath>',
            disc(0, 0, 90) & box(0, 0, 60, 300),
        ),
    ],
)
def test_clips(clip, expected):
    drawing = read_svg(clip + '<g clip-path="url(#c)"><rect width="200" height="200"/></g>')
    assert_same(on_page(drawing), expected & box(0, 0, 200, 200))


def test_a_clip_moves_with_what_it_clips():
    content = (
        f'<clipPath id="c">{A}</clipPath><circle r="99" {LINE} transform="translate(500)" clip-path="url(\'#c\')"/>'
    )
    assert_same(on_page(read_svg(content)), disc(500, 0, 99) & box(500, 0, 560, 300))


def test_a_mask_lets_through_where_it_is_light():
    drawing = read_svg(
        '<mask id="m"><circle r="150" fill="#eee"/><circle r="100"/></mask><circle r="160" mask="url(#m)"/>'
    )
    assert_same(on_page(drawing), RING)
    assert "Masks" in said(drawing)


@pytest.mark.parametrize(
    "white",
    [
        "#FFF",
        "white",
        "#fefefe",
        "rgb(100%, 100%, 100%)",
        "hsl(0 0% 100%)",
        "snow",
        "currentColor",
        "url(#swatch)",
        "color(display-p3 1 1 1)",
        "lab(100 0 0)",
        "oklch(1 0 0)",
        "hwb(0 100% 0%)",
        "color(xyz 0.95 1 1.089)",
    ],
)
def test_white_cuts_a_hole(white):
    swatch = '<linearGradient id="swatch"><stop style="stop-color:#fff"/></linearGradient>'
    drawing = read_svg(f'{swatch}<circle r="150" fill="navy"/><circle id="hole" r="100" color="#fff" fill="{white}"/>')
    assert_same(on_page(drawing), RING)
    assert 'White shapes were cut out of the shapes beneath them: "hole" at (0.0, 0.0)' in said(drawing)


def test_only_white_on_top_cuts():
    page = '<rect x="-500" y="-500" width="1000" height="1000" fill="white"/>'
    drawing = read_svg(page + '<circle r="150"/><circle r="100" fill="#fff"/><circle r="50"/>')
    assert_same(on_page(drawing), RING | disc(0, 0, 50))
    assert len(drawing.notices) == 1


def test_a_see_through_fill_is_solid_and_said_to_be():
    assert "taken as solid" in said(read_svg(B.format('fill-opacity=".3"')))


def test_a_clip_repeated_for_every_shape():
    clipped = '<clipPath id="c{0}"><rect width="9000" height="50"/></clipPath><rect x="{0}0" width="5" height="99" '
    drawing = read_svg("".join((clipped + 'clip-path="url(#c{0})"/>').format(at) for at in range(200)))
    assert on_page(drawing).area == pytest.approx(200 * 5 * 50)


def test_a_highlight_cuts_nothing():
    assert kinds(read_svg('<circle r="150"/><circle r="100" fill="#fff" opacity=".4"/>')) == ["outer"]


def test_white_letters_alone_are_letters_and_beside_others_are_reported():
    assert "Every shape is white" in said(read_svg(B.format('fill="#fff"')))
    assert "White shapes that cover nothing were left out: (130.0, 150.0)" in said(
        read_svg(A + B.format('fill="#fff"'))
    )


@pytest.mark.parametrize("paint", [LINE, 'fill="white" stroke="red"'])
def test_unfilled_outlines_nest(paint):
    drawing = read_svg(f'<g {paint}><circle r="150"/><circle r="100"/><circle r="50"/></g>')
    assert_same(on_page(drawing), RING | disc(0, 0, 50))
    assert [outline.letter for outline in drawing.outlines] in ([0, 0, 1], [0, 1, 1])


def test_an_unfilled_frame_does_not_swallow_filled_letters():
    drawing = read_svg(f'{A}<rect id="edge" x="-9" y="-9" width="500" height="500" {LINE}/>')
    assert on_page(drawing).equals(box(0, 0, 60, 300))
    assert 'Frames and borders were left out: "edge"' in said(drawing)


def test_an_outline_copied_from_its_fill_changes_nothing():
    shapes = '<circle r="50"/><circle cx="70" r="50"/>'
    drawing = read_svg(f"{shapes}<g {LINE}>{shapes}</g>")
    assert_same(on_page(drawing), disc(0, 0, 50) | disc(70, 0, 50))
    assert not drawing.notices


def test_a_thick_stroke_is_reported_or_bent_as_its_outline():
    content = '<circle r="125" fill="none" stroke="black" stroke-width="50"/>'
    plain = read_svg(content)
    assert_same(on_page(plain), disc(0, 0, 125))
    assert "--strokes" in said(plain)
    assert_same(on_page(read_svg(content, strokes=True)), RING)


def test_a_stroke_stretches_with_its_shape():
    content = '<path d="M0 0H100V100" fill="none" stroke="red" stroke-width="10" transform="scale(3 1)"/>'
    assert_same(on_page(read_svg(content, strokes=True)), box(0, -5, 315, 5) | box(285, 0, 315, 100))


def test_a_filled_shape_grows_by_its_stroke():
    drawing = read_svg(B.format('stroke="red" stroke-width="20" stroke-linejoin="round"'), strokes=True)
    assert_same(on_page(drawing), shapely.buffer(box(100, 0, 160, 300), 10, quad_segs=64))


LAYERS = f"""<g inkscape:groupmode="layer" inkscape:label="Letters" transform="translate(5)">
    <rect id="I" width="60" height="300"/></g>
    <g id="Cut_x20_lines">{B.format('id="J"')}<use id="K" href="#I" x="300"/></g>"""


@pytest.mark.parametrize(
    ("choice", "expected"),
    [
        ({"layers": ("letters",)}, ["I"]),
        ({"layers": ("Cut lines",)}, ["J", "K"]),
        ({"ids": ("I",)}, ["I"]),
        ({"ids": ("K",), "layers": ("Letters",)}, ["I", "K"]),
    ],
)
def test_choosing_by_layer_or_id(choice, expected):
    assert names(read_svg(LAYERS, **choice)) == expected


def test_a_choice_that_is_not_there_is_refused():
    with pytest.raises(Refusal, match=r'no layer "Leters"\. Choose from "Letters"'):
        read_svg(LAYERS, layers=("Leters",))
    with pytest.raises(Refusal, match='No object has the id "Q"'):
        read_svg(LAYERS, ids=("Q",))


def test_marks_are_read_whatever_is_chosen():
    mark = (
        '<path d="M0 0l8 8M8 0l-8 8" transform="translate(56 96)" channelletter:mark="{}" channelletter:version="{}"/>'
    )
    drawing = read_svg(
        LAYERS + f"<g>{mark.format('seam', 1)}{mark.format('notch', 2)}</g>", ids=("I",), sign_height_mm=600
    )
    assert [(mark.kind, mark.place) for mark in drawing.marks] == [("seam", pytest.approx(120 - 200j))]
    assert "newer" in said(drawing)


def test_a_bitmap_is_reported_with_its_place():
    drawing = read_svg(A + '<image id="photo" x="200" y="100" width="50" height="20" href="photo.png"/>')
    assert '"photo" at (225.0, 110.0)' in said(drawing)
    assert drawing.notices[0].places == (pytest.approx(225 - 110j),)
