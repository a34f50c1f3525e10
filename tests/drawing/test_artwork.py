"""Artwork as customers send it: the sign is found, and whatever changes it is a warning."""

import os
import re
import subprocess
from pathlib import Path

import pytest
import shapely
from shapely import affinity, box

from bending import bent, warnings
from channel_letter.base.errors import Refusal
from channel_letter.drawing.model import Reading
from channel_letter.drawing.read import read_drawing
from channel_letter.geometry.loops import perimeter
from drawings import assert_same, disc, kinds, names, new_dxf, read_dxf, read_file, read_svg, region, said, size, svg
from lettering import lettering
from regions import body

ARTWORK = Path(__file__).parent / "artwork"
PAGE = 'width="2000mm" height="1000mm" viewBox="0 0 2000 1000"'
PIXEL = (
    "data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGNgSJsJAAFoAQBeZk0qAAAAAElFTkSuQmCC"
)
# Inkscape is slow to make PDFs, so they are tried only if ALL_FORMATS is set.
in_each_format = pytest.mark.parametrize("kind", ["svg", "pdf"] if os.getenv("ALL_FORMATS") else ["svg"])


def word(typeface, text, height=200, x=200, y=300, joined=False):
    """In the frame of the Drawing, with y up; x and y are from the page's top left corner."""
    shape = lettering(typeface, height, text, joined).body.simplify(0.002 * height**0.5)
    left, _bottom, _right, top = shape.bounds
    return affinity.translate(shape, x - left, -y - top)


def data(shape):
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return "".join("M" + " ".join(f"{x:.3f},{-y:.3f}" for x, y in ring.coords[:-1]) + "Z" for ring in rings)


def filled(shape, colour="black", more=""):
    return f'<path fill="{colour}" d="{data(shape)}" {more}/>'


def one_by_one(shape, colour="black", more=""):
    return "".join(filled(part, colour, more) for part in shapely.get_parts(shape))


def read(content, kind="svg", **choices):
    if kind == "svg":
        return read_svg(content, PAGE, auto_smooth=False, **choices)
    command = ["inkscape", "--pipe", f"--export-type={kind}", "--export-filename=-"]
    made = subprocess.run(command, input=svg(content, PAGE).encode(), capture_output=True, check=True)
    return read_file(made.stdout, f"sign.{kind}", auto_smooth=False, **choices)


def warned(drawing):
    return "\n".join(notice.text for notice in drawing.notices if not notice.routine)


def backers(drawing):
    return body([outline.points for outline in drawing.backers])


def colours(drawing):
    return [outline.origin.colour for outline in drawing.outlines if outline.kind == "outer"]


@pytest.mark.parametrize(
    ("name", "strips", "width", "height", "length", "warning"),
    [
        ("kanji-counters.dxf", 5, 400, 400, 3500, "^$"),
        ("drop-shadow.svg", 2, 450, 300, 2000, "^Shadows"),
        ("white-on-photo.pdf", 2, 450, 300, 2000, "^Bitmaps"),
        ("proof-dimensions.pdf", 2, 450, 300, 2000, "^Dimensions"),
        ("printers-marks.pdf", 2, 450, 300, 2000, "^Printer's marks.*$"),
        ("stepped-gradient.pdf", 2, 450, 300, 2000, "^$"),
        ("photoshop-paths.ai", 2, 450, 300, 2000, ""),
        ("badge-on-background.svg", 2, 450, 300, 2000, "^A background"),
        ("boxed-line.svg", 8, 450, 520, 3044, "^Frames.*$"),
        ("cut-contour.pdf", 2, 456, 306, 2048, '--layer "CutContour"'),
        ("even-odd-overlaps.svg", 3, 200, 300, 1880, "even-odd"),
    ],
)
def test_files_that_were_once_misread(name, strips, width, height, length, warning):
    drawing = read_drawing(ARTWORK / name, Reading(frame="drop" if "badge" in name else "auto"))
    found = len(drawing.outlines), *size(drawing), sum(perimeter(outline.points) for outline in drawing.outlines)
    assert found == pytest.approx((strips, width, height, length), abs=0.05)
    assert re.search(warning, warned(drawing))


def test_a_letter_drawn_three_times_is_too_thin_for_its_returns():
    drawing = read_drawing(ARTWORK / "three-lines.dxf", Reading())
    assert "would overlap" in warnings(bent(*(outline.points for outline in drawing.outlines[:2])))


def test_an_inlay_has_room_for_its_return():
    drawing = read(filled(disc(300, -300, 200), "red") + filled(disc(300, -300, 100), "gold"), colours="apart")
    assert sorted(kinds(drawing)) == ["counter", "outer", "outer"]
    assert "would overlap" not in warnings(bent(*(outline.points for outline in drawing.outlines)))


def test_the_cut_line_can_be_chosen_instead():
    drawing = read_drawing(ARTWORK / "cut-contour.pdf", Reading(layers=("CutContour",)))
    assert size(drawing) == pytest.approx((450, 300), abs=0.01)


def test_a_tagline_keeps_its_lower_case():
    assert "".join(name[0] for name in names(read_drawing(ARTWORK / "tagline.svg", Reading()))[2:]) == "HaaiirSaaloon"


def test_characters_that_no_font_has_are_named():
    assert re.search(
        "No installed font.*(U.31350|\U00031350)", warned(read_drawing(ARTWORK / "no-glyphs.svg", Reading()))
    )


@pytest.mark.parametrize("typeface", ["serif", "script"])
def test_a_line_of_small_text_stays_or_goes_as_a_whole(typeface):
    def line(text, height, y):
        glyphs = zip(text.replace(" ", ""), lettering(typeface, height, text).shapes, strict=True)
        parts = [(character, affinity.translate(glyph, 200, -y)) for character, glyph in glyphs]
        content = "".join(filled(glyph, more=f'aria-label="{character}"') for character, glyph in parts)
        return content, shapely.union_all([glyph for _character, glyph in parts])

    name, (tagline, kept), (note, _gone) = (
        word("sans", "LT", 300),
        line("Hair, nails. Sí", 22, 620),
        line("Job 7", 7, 690),
    )
    drawing = read(filled(name) + tagline + note)
    assert_same(region(drawing), name | kept)
    assert warned(drawing).startswith("Small text")


@pytest.mark.parametrize("corner", [0, 40])
@pytest.mark.parametrize("paint", ['fill="red"', 'fill="none" stroke="black" stroke-width=".3"'])
def test_a_boxed_line_of_small_letters_is_bent_and_its_box_is_not(paint, corner):
    name, line = word("sans", "OK"), word("slab", "Since 1989", 30, y=640)
    frame = (
        f'<rect x="180" y="615" width="{line.bounds[2] - 160}" height="85" rx="{corner}" fill="none" stroke="black"/>'
    )
    drawing = read(f'<path {paint} d="{data(name)}"/>{frame}<path {paint} d="{data(line)}"/>')
    assert_same(region(drawing), name | line)


def in_cad(shape):
    document, space = new_dxf()
    for ring in shapely.get_rings(shapely.get_parts(shape)):
        space.add_lwpolyline(ring.coords[:-1], close=True)
    return document, space


@pytest.mark.parametrize(
    ("typeface", "text"), [("chinese", "車電書畫龍量曲"), ("script", "bellagio"), ("handwriting", "Joe&Belle")]
)
def test_counters_in_cad_are_no_marks(typeface, text):
    letters = word(typeface, text, joined=typeface != "chinese").buffer(2, join_style="mitre")
    drawing = read_dxf(in_cad(letters)[0], auto_smooth=False)
    assert "left out" not in warned(drawing)
    assert_same(region(drawing), letters)


def test_modules_in_the_letters_own_pen_are_known_by_running_along_it():
    letter = box(0, 0, 80, 500) | box(0, 0, 330, 80)
    modules = [box(32, y, 48, y + 50) for y in range(20, 460, 100)] + [box(x, 32, x + 50, 48) for x in (120, 250)]
    drawing = read_dxf(in_cad(letter - shapely.union_all(modules))[0])
    assert_same(region(drawing), letter)
    assert "--keep-details" in warned(drawing)


@in_each_format
@pytest.mark.parametrize(
    ("face", "shadow", "more"),
    [("red", "black", ""), ("white", "black", 'opacity=".4"'), ("black", "black", 'opacity=".3" filter="url(#blur)"')],
    ids=["hard", "under white", "blurred"],
)
def test_a_drop_shadow(kind, face, shadow, more):
    letters = word("old style", "Bill") | word("sans", "oil", 50, y=600)
    content = '<filter id="blur"><feGaussianBlur stdDeviation="4"/></filter>'
    content += filled(affinity.translate(letters, 12, -9), shadow, more) + one_by_one(letters, face)
    assert_same(region(read(content, kind)), letters)


def test_a_glow_is_a_shadow_but_a_filter_that_adds_one_is_not():
    letters = word("sans", "OK")
    blur = '<feGaussianBlur stdDeviation="9"/>'
    glow = f'<filter id="f">{blur}</filter>' + filled(letters.buffer(8), "gold", 'filter="url(#f)"')
    assert_same(region(read(glow + filled(letters))), letters)
    own = f'<filter id="f">{blur}<feBlend in="SourceGraphic"/></filter>' + filled(letters, "red", 'filter="url(#f)"')
    assert "Shadows" not in said(read(own + filled(affinity.scale(letters, 0.7, 0.7), "blue")))


def test_a_crescent_and_twin_letters_are_no_shadows():
    moon = read(filled(disc(300, -300, 100)) + filled(disc(330, -300, 100), "white"))
    assert_same(region(moon), disc(300, -300, 100) - disc(330, -300, 100))
    one, other = shapely.get_parts(word("condensed", "ll"))
    assert len(read(filled(one, "red") + filled(other, "blue")).outlines) == 2


ENDS = {
    "arrows": lambda x, way: f'<path d="M{x} 240l{15 * way} 4v-8z"/>',
    "open arrows": lambda x, way: f'<path fill="none" stroke="black" d="M{x} 240l{15 * way} 4M{x} 240l{15 * way} -4"/>',
    "ticks": lambda x, way: f'<path fill="none" stroke="black" d="M{x - 5} 245l10-10"/>',
    "dots": lambda x, way: f'<circle cx="{x}" cy="240" r="3"/>',
}


@in_each_format
@pytest.mark.parametrize(
    ("ends", "turn", "is_broken"),
    [("arrows", 90, 0), ("arrows", 0, 1), ("open arrows", 0, 0), ("ticks", 0, 0), ("dots", 90, 0)],
)
def test_dimensions_go_with_their_outlined_figures(kind, ends, turn, is_broken):
    letters = word("geometric", "BAR") | word("serif", "cocktails", 30, y=530)
    right = round(letters.bounds[2])
    middle = (200 + right) / 2
    figure = word("condensed", '24 3/8"', 16, middle - 30, 232 if is_broken else 214)
    line = f"M200 240H{middle - 40}M{middle + 45} 240H{right}" if is_broken else f"M200 240H{right}"
    content = f'<path fill="none" stroke="black" stroke-width=".3" d="{line}M200 228V292M{right} 228V292"/>'
    content += ENDS[ends](200, 1) + ENDS[ends](right, -1) + one_by_one(figure) + filled(letters)
    drawing = read(f'<g transform="rotate({turn} 500 500)">{content}</g>', kind)
    assert_same(region(drawing), affinity.rotate(letters, -turn, (500, -500)))
    assert [notice.text[:10] for notice in drawing.notices] == ["Dimensions"]


def test_a_level_figure_beside_an_upright_dimension():
    letters, figure = word("sans", "BAR", x=400), word("serif", "200.5 mm", 18, 215, 390)
    arrows = '<path d="M360 300l4 15h-8zM360 500l4-15h-8z"/><path stroke="black" d="M360 300V500"/>'
    assert_same(region(read(filled(letters) + arrows + filled(figure))), letters)


def test_letters_that_change_in_colour_are_no_gradient():
    glyphs = lettering("script", 200, "Marvellous", joined=True).shapes
    content = "".join(filled(glyph, f"rgb(255,{20 * at},0)") for at, glyph in enumerate(glyphs))
    assert len(set(colours(read(content, colours="apart")))) == len(glyphs)


def test_a_rule_above_a_tagline_is_no_dimension():
    letters = word("sans", "BAR") | word("serif", "since 1989", 25, 400, 530)
    assert_same(region(read(filled(letters) + '<path stroke="black" d="M200 520H820"/>')), letters)


def test_a_bitmap_on_its_page_is_refused():
    with pytest.raises(Refusal, match="Bitmaps"):
        read_drawing(ARTWORK / "bitmap-on-page.pdf", Reading())


@in_each_format
@pytest.mark.parametrize("page", ["white", "navy"])
def test_a_photograph_is_no_sign_but_white_letters_on_it_are(kind, page):
    content = '<rect width="2000" height="1000" fill="white"/>' + f'<rect width="2000" height="1000" fill="{page}"/>'
    content += f'<image x="100" y="100" width="1500" height="800" preserveAspectRatio="none" xlink:href="{PIXEL}"/>'
    with pytest.raises(Refusal, match="Bitmaps"):
        read(content, kind)
    white, gold = word("slab", "Pool"), word("sans", "bar", 90, y=650)
    drawing = read(content + filled(white, "white") + filled(gold, "gold"), kind)
    assert_same(region(drawing), white | gold)
    assert set(colours(drawing)) == {"#ffffff", "#ffd700"}


def test_a_photograph_that_is_clipped_to_letters_is_the_letters():
    letters = word("sans", "OK")
    photo = f'<image width="2000" height="1000" clip-path="url(#c)" xlink:href="{PIXEL}"/>'
    assert_same(region(read(f'<clipPath id="c">{filled(letters)}</clipPath>{photo}')), letters)


@in_each_format
@pytest.mark.parametrize("how", ["clipped", "cut", "rings", "background"])
def test_a_gradient_in_steps_is_one_shape(kind, how):
    letters = word("sans", "Ko")
    shades = [f"rgb(255,{level},{level})" for level in range(0, 256, 15)]
    if how == "cut":
        steps = [letters & box(0, -300 - 12 * (at + 1), 2000, -300 - 12 * at) for at in range(18)]
    elif how == "rings":
        steps = [disc(400, -400, 400 - 20 * at).simplify(1) for at in range(18)]
    else:
        steps = [box(0, -55.556 * (at + 1), 2000, -55.556 * at) for at in range(18)]
    content = "".join(filled(step, shade) for step, shade in zip(steps, shades, strict=True))
    if how == "background":
        content += filled(letters, "navy")
    elif how != "cut":
        content = f'<clipPath id="c">{filled(letters)}</clipPath><g clip-path="url(#c)">{content}</g>'
    drawing = read(content, kind, colours="apart")
    assert_same(region(drawing), letters, 0.01)
    assert kinds(drawing) == ["outer", "outer", "counter"]


@pytest.mark.parametrize(("rule", "is_warned"), [("evenodd", True), ("nonzero", False)])
def test_overlaps_that_cancel(rule, is_warned):
    strokes = data(box(100, -400, 160, -100)) + data(box(100, -400, 300, -340)) + data(word("sans", "B", x=400))
    assert ("even-odd" in warned(read(f'<path fill-rule="{rule}" d="{strokes}"/>'))) == is_warned
    assert not read(filled(word("sans", "B8"), more='fill-rule="evenodd"')).notices


@pytest.mark.parametrize(
    "made_up", ["Fill 413", "Fill-1", "Combined-Shape", "Rectangle_Copy_2", "Frame 7", "Trazado_9", "3fa9c01b7e"]
)
def test_names_that_programs_make_up(made_up):
    content = filled(box(0, 0, 60, 300), more=f'id="{made_up}"') + filled(box(100, 0, 160, 300), more='id="Filler"')
    assert names(read(content)) == ["Shape 1", "Filler"]


@in_each_format
@pytest.mark.parametrize("how", ["filled", "stroked", "paint-order"])
@pytest.mark.parametrize(("typeface", "text", "width"), [("sans", "HOI", 14), ("script", "Billy", 25)])
def test_white_letters_on_a_keyline_are_the_letters(kind, how, typeface, text, width):
    letters, other = word(typeface, text, joined=True), word("sans", "ok", 60, y=800)
    stroke = f'stroke="black" stroke-width="{2 * width}" stroke-linejoin="round"'
    content = {
        "filled": one_by_one(letters.buffer(width)) + filled(letters, "white"),
        "stroked": filled(letters, more=stroke) + one_by_one(letters, "white"),
        "paint-order": filled(letters, "white", stroke + ' paint-order="stroke"'),
    }[how]
    drawing = read(content + filled(other), kind)
    assert_same(region(drawing), letters | other)
    assert_same(backers(drawing), letters.buffer(width), 0.03)
    assert (colours(drawing)[0], drawing.backers[0].origin.colour) == ("#ffffff", "#000000")
    assert re.fullmatch('A keyline.*--part "#000000:build=flat".', warned(drawing))


@pytest.mark.parametrize(("name", "own"), [("keyline.svg", ("Keyline", "k")), ("keyline-paint-order.svg", ())])
def test_live_text_on_a_keyline(name, own):
    drawing = read_drawing(ARTWORK / name, Reading())
    assert [outline.name for outline in drawing.outlines if outline.kind == "outer"] == ["B", "A", "R"]
    assert (drawing.backers[0].origin.layers, drawing.backers[0].letter) == (own, 3)


def test_a_white_point_makes_no_keyline():
    points = "".join(
        f'<path fill="white" d="M{300 + x} {300 + y}h0z"/>' for x, y in disc(0, 0, 80).exterior.coords[::32]
    )
    assert_same(region(read(filled(disc(300, -300, 100)) + points)), disc(300, -300, 100))


def test_a_keyline_round_a_keyline():
    letters = word("slab", "Hi")
    drawing = read(filled(letters.buffer(24), "gold") + filled(letters.buffer(12), "white") + filled(letters, "red"))
    assert_same(region(drawing), letters)
    assert {backer.origin.colour for backer in drawing.backers} == {"#ffd700", "#ffffff"}


def test_what_is_said_of_the_letters_layer_asks_for_no_backer():
    letters = word("sans", "HE")
    content = filled(letters.buffer(12), more='id="edge"') + filled(letters, "white")
    (origin,) = {one.origin for one in read(f'<g id="all" channelletter:style="s">{content}</g>').backers}
    assert (origin.ids, origin.layers, origin.style) == (("edge",), (), "")


@pytest.mark.parametrize("typeface", ["sans", "serif", "geometric", "script", "handwriting"])
def test_white_counters_and_inlines_are_no_letters_on_keylines(typeface):
    letters = word(typeface, "OQD@g8")
    solids = [shapely.Polygon(part.exterior) for part in shapely.get_parts(letters)]
    content = "".join(filled(solid) + one_by_one(solid - letters, "white") for solid in solids)
    assert not read(content).backers
    bars = word("sans", "HE")
    assert not read(filled(bars) + filled(bars.buffer(-20, join_style="mitre"), "white")).backers


@in_each_format
@pytest.mark.parametrize(
    "panel",
    ['<rect x="150" y="250" width="800" height="330" rx="60"/>', '<ellipse cx="520" cy="400" rx="480" ry="260"/>'],
)
def test_coloured_letters_on_a_panel_do_not_vanish_into_it(kind, panel):
    red, white = word("sans", "BA"), word("sans", "R", x=640)
    outside = word("serif", "Grill", x=1100)
    drawing = read(panel + filled(red, "red") + filled(white, "white") + filled(outside), kind)
    assert_same(region(drawing), red | white | outside)
    assert [backer.origin.colour for backer in drawing.backers] == ["#000000"]
    assert "--frame keep" in warned(drawing)


def test_an_i_with_ornaments_on_it_is_no_panel():
    letters = word("sans", "LIT")
    middle = letters.centroid.x
    eye = min(shapely.get_parts(letters), key=lambda part: abs(part.centroid.x - middle))
    stars = word("sans", "X", 30, eye.bounds[0] + 8, 330) | word("sans", "X", 30, eye.bounds[0] + 8, 420)
    assert_same(region(read(one_by_one(letters) + filled(stars, "gold"))), letters)


def test_letters_in_the_backgrounds_colour_on_a_disc_keep_it():
    letters = word("sans", "OK", x=780, y=400)
    content = '<rect width="2000" height="1000" fill="navy"/><circle cx="1000" cy="500" r="450" fill="gold"/>'
    drawing = read(content + filled(letters, "navy"), frame="drop")
    assert_same(region(drawing), letters)
    assert colours(drawing) == ["#000080"] * 2


@in_each_format
def test_colours_apart_are_letters_side_by_side(kind):
    red, blue, hole = disc(300, -300, 150), disc(500, -300, 150), disc(250, -300, 40)
    green = box(650, -450, 700, -150) | box(640, -320, 660, -280)
    content = filled(red, "red") + filled(blue, "blue") + filled(green, "lime") + filled(hole, "white")
    assert len(read(content, kind).outlines) == 2
    drawing = read(content, kind, colours="apart")
    assert (colours(drawing), warned(drawing)) == (["#ff0000", "#0000ff", "#00ff00"], "")
    for number, expected in enumerate((red - blue - hole, blue - green, green)):
        assert_same(body([one.points for one in drawing.outlines if one.letter == number]), expected)


def test_outlines_of_two_pens_that_cross_are_parted_too():
    document, space = new_dxf()
    space.add_circle((0, 0), 150, {"color": 1})
    space.add_circle((200, 0), 100, {"color": 5})
    space.add_circle((-50, 0), 40, {"color": 1})
    drawing = read_dxf(document, colours="apart")
    assert (colours(drawing), kinds(drawing)) == (["#ff0000", "#0000ff"], ["outer", "counter", "outer"])
    assert_same(body([drawing.outlines[2].points]), disc(200, 0, 100))
