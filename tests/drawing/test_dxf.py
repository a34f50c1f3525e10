import math

import numpy as np
import pytest
import shapely
from ezdxf.math import OCS, Vec3
from ezdxf.xclip import XClip
from scipy.interpolate import BSpline
from shapely import affinity, box

from channel_letter.base.errors import Refusal
from drawings import assert_same, disc, dxf_bytes, kinds, names, new_dxf, read_dxf, read_file, region, said, size

BAR = [(0, 0), (60, 0), (60, 300), (0, 300)]
HALF_DISC = disc(100, 0, 50) & box(100, -99, 199, 99)
DOWN = {"extrusion": (0, 0, -1)}


def with_bar(**options):
    document, space = new_dxf(**options)
    space.add_lwpolyline(BAR, close=True)
    return document, space


@pytest.mark.parametrize(("units", "mm"), [(1, 25.4), (2, 304.8), (4, 1), (5, 10), (14, 100)])
def test_units(units, mm):
    drawing = read_dxf(with_bar(units=units)[0])
    assert (size(drawing), said(drawing)) == (pytest.approx((60 * mm, 300 * mm)), "")
    assert drawing.place(drawing.bounds[1]).startswith("(60.0")


def test_no_units_are_millimetres_with_a_warning_unless_given():
    document, _space = with_bar(units=0)
    assert "no units" in said(read_dxf(document))
    given = read_dxf(document, units="in")
    assert (size(given)[0], said(given)) == (pytest.approx(1524), "")


def test_a_file_of_nothing_but_entities():
    drawing = read_file("0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n8\n0\n10\n0\n20\n0\n40\n50\n0\nENDSEC\n0\nEOF", "a.dxf")
    assert size(drawing) == pytest.approx((100, 100))
    assert "no units" in said(drawing)


@pytest.mark.parametrize(
    "draw",
    [
        lambda space: space.add_arc((100, 0), 50, -90, 90),
        lambda space: space.add_arc((-100, 0), 50, 90, 270, dxfattribs=DOWN),
        lambda space: space.add_lwpolyline([(100, -50, 1), (100, 50, 0)], "xyb"),
        lambda space: space.add_lwpolyline([(-100, -50, -1), (-100, 50, 0)], "xyb", dxfattribs=DOWN),
        lambda space: space.add_polyline2d([(100, 50, -1), (100, -50, 0)], "xyb"),
        lambda space: space.add_ellipse((100, 0), (0, 50), 1, math.pi, math.tau),
        lambda space: space.add_ellipse((100, 0), (0, 50), 1, 0, math.pi, dxfattribs=DOWN),
        lambda space: space.add_rational_spline(
            [(100, -50), (150, -50), (150, 0), (150, 50), (100, 50)],
            [1, 0.5**0.5, 1, 0.5**0.5, 1],
            2,
            [0, 0, 0, 1, 1, 2, 2, 2],
        ),
    ],
)
def test_ways_to_draw_a_half_circle(draw):
    document, space = new_dxf()
    space.add_line((100, 50), (100, -50))
    draw(space)
    drawing = read_dxf(document)
    assert_same(region(drawing), HALF_DISC)
    assert np.abs(drawing.outlines[0].points - 100) == pytest.approx(50, abs=1e-4)


@pytest.mark.parametrize("degree", [1, 2, 3, 5])
@pytest.mark.parametrize("weighted", [False, True])
def test_periodic_splines_agree_with_scipy(degree, weighted):
    random = np.random.default_rng(degree)
    wrap = np.arange(9 + degree) % 9
    controls = (random.uniform(150, 200, 9) * np.exp(2j * np.pi * np.arange(9) / 9))[wrap]
    weights = random.uniform(0.5, 2, 9)[wrap] if weighted else np.ones(len(wrap))
    knots = np.arange(len(wrap) + degree + 1.0)
    document, space = new_dxf()
    space.add_rational_spline(np.c_[controls.real, controls.imag], weights, degree, knots).closed = True
    t = np.linspace(degree, degree + 9, 9001)
    true = BSpline(knots, controls * weights, degree)(t) / BSpline(knots, weights, degree)(t)
    assert_same(region(read_dxf(document)), shapely.Polygon(np.c_[true.real, true.imag]))


@pytest.mark.parametrize("closed", [False, True])
def test_a_spline_of_fit_points_passes_through_them(closed):
    document, space = new_dxf()
    points = [(0, 0), (100, -30), (200, 50), (120, 160), (10, 110)]
    space.add_spline(points).closed = closed
    if not closed:
        space.add_line(points[-1], points[0])
    assert shapely.distance(shapely.points(points), region(read_dxf(document)).boundary).max() < 0.004


def test_nested_mirrored_and_arrayed_blocks():
    document, space = new_dxf()
    document.blocks.new("D", base_point=(100, 0)).add_lwpolyline([(100, -50, 1), (100, 50, 0)], "xyb", close=True)
    document.blocks.new("*U1").add_blockref("D", (10, 0), {"xscale": -2})
    space.add_blockref("*U1", (500, 0), {"rotation": 90, **DOWN}).grid((2, 3), (150, 200))
    one = affinity.translate(affinity.scale(HALF_DISC, -2, 1, origin=(100, 0)), -90)
    grid = shapely.union_all(
        [affinity.translate(one, 200 * column, 150 * row) for column in range(3) for row in range(2)]
    )
    drawing = read_dxf(document)
    assert_same(
        region(drawing),
        affinity.scale(affinity.translate(affinity.rotate(grid, 90, (0, 0)), 500), -1, 1, origin=(0, 0)),
    )
    assert names(drawing) == [f"D {number}" for number in range(1, 7)]


def test_a_clipped_block():
    document, space = new_dxf()
    document.blocks.new("O", base_point=(7, 0)).add_circle((7, 0), 50)
    XClip(space.add_blockref("O", (100, 0))).set_wcs_clipping_path([(100, -99), (199, 99)])
    assert_same(region(read_dxf(document)), HALF_DISC)


@pytest.mark.parametrize("clockwise", [False, True])
@pytest.mark.parametrize("with_boundary", [False, True])
def test_a_hatch_with_an_island(clockwise, with_boundary):
    document, space = new_dxf()
    hatch = space.add_hatch()
    edges = hatch.paths.add_edge_path(flags=1)
    edges.add_arc((100, 0), 50, -90, 90, ccw=not clockwise)
    edges.add_line(*[(100, 50), (100, -50)][:: -1 if clockwise else 1])
    hatch.paths.add_edge_path(flags=16).add_ellipse((120, 0), (0, 10), 0.5)
    if with_boundary:
        space.add_lwpolyline([(100, -50, 1), (100, 50, 0)], "xyb", close=True)
        space.add_ellipse((120, 0), (0, 10), 0.5)
    drawing = read_dxf(document)
    assert_same(region(drawing), HALF_DISC - affinity.scale(disc(120, 0, 10), 0.5, 1))
    assert not drawing.notices


def test_a_wide_polyline_is_a_stroke():
    document, space = new_dxf()
    space.add_lwpolyline([(30, 0), (30, 300)], dxfattribs={"const_width": 60})
    assert_same(region(read_dxf(document, strokes=True)), shapely.Polygon(BAR))


def test_hidden_frozen_and_unplotted_things_and_notes_are_left_out():
    document, space = with_bar()
    document.layers.add("off").off()
    document.layers.add("frozen").freeze()
    document.layers.add("unplotted", plot=False)
    document.blocks.new("B").add_circle((0, 0), 20)
    for at, layer in enumerate(("OFF", "frozen", "unplotted", "Defpoints"), 1):
        space.add_circle((at * 100, 0), 20, {"layer": layer})
        space.add_blockref("B", (at * 100, 100), {"layer": layer})
    space.add_circle((100, 200), 20, {"invisible": 1})
    space.add_linear_dim((0, -50), (0, 0), (60, 0)).render()
    space.add_mtext("Paint it red", {"insert": (5, 400)})
    document.layout("Layout1").add_circle((900, 0), 20)
    drawing = read_dxf(document)
    assert region(drawing).equals(shapely.Polygon(BAR))
    for words in ('"frozen"', "Dimensions", '"Paint it red" at (5.0, 400.0)'):
        assert words in said(drawing)


def test_choosing_by_layer_or_handle():
    document, space = with_bar()
    circle = space.add_circle((200, 0), 20, {"layer": "Diseño"})
    assert (
        names(read_dxf(document, layers=("diseño",)))
        == names(read_dxf(document, ids=(circle.dxf.handle,)))
        == ["Diseño"]
    )


def test_paper_space_is_read_when_it_holds_everything():
    document, _space = new_dxf()
    document.layout("Layout1").add_circle((0, 0), 20)
    assert "paper space" in said(read_dxf(document))


def test_what_cannot_be_read_is_reported():
    document, space = with_bar()
    space.add_3dface([(0, 0, 0), (1, 0, 0), (1, 1, 1)])
    space.add_image(document.add_image_def("photo.png", (9, 9)), (7, 8), (9, 9))
    space.add_circle((200, 0), 20, {"extrusion": (0, 1, 1)})
    document.add_xref_def("other.dxf", "other")
    space.add_blockref("other", (0, 0))
    for words in ('"3DFACE"', '"IMAGE" at (7.0, 8.0)', "do not lie flat", '"other"'):
        assert words in said(read_dxf(document))


def test_a_block_that_contains_itself_is_refused():
    document, space = new_dxf()
    document.blocks.new("A").add_blockref("A", (1, 1))
    space.add_blockref("A", (0, 0))
    with pytest.raises(Refusal, match='block "A" contains itself'):
        read_dxf(document)


def test_map_coordinates_lose_no_accuracy():
    document, space = new_dxf(units=6)
    space.add_circle((500_000, 4_000_000), 0.3)
    space.add_circle((500_000, 4_000_000), 0.2)
    drawing = read_file(dxf_bytes(document), "site.dxf")
    assert kinds(drawing) == ["outer", "counter"]
    assert np.abs(drawing.outlines[0].points - (5e8 + 4e9j)) == pytest.approx(300, abs=1e-4)


@pytest.mark.parametrize("nested", [False, True], ids=["plain", "in a block"])
@pytest.mark.parametrize("normal", [(0, -1, 0), (1, 0, 0), (0, 1, 0), (1, -2, 0.5)])
def test_a_drawing_on_another_plane_is_laid_flat_and_not_mirrored(normal, nested):
    document, space = new_dxf()
    holder = document.blocks.new("B") if nested else space
    plane, corners = OCS(Vec3(normal).normalize()), [(0, 0), (200, 0), (200, 60), (60, 60), (60, 300), (0, 300)]
    for start, end in zip(corners, [*corners[1:], corners[0]], strict=True):
        holder.add_line(plane.to_wcs((*start, 25)), plane.to_wcs((*end, 25)))
    holder.add_circle((400, 150, 25), 150, {"extrusion": plane.uz})
    if nested:
        space.add_blockref("B", (0, 0))
    drawing = read_dxf(document)
    assert_same(region(drawing), shapely.Polygon(corners) | disc(400, 150, 150))
    assert [notice.text[:31] for notice in drawing.notices] == ["The drawing is on another plane"]


@pytest.mark.parametrize(
    ("dimension", "suggested"),
    [
        ({"override": {"dimlfac": 10}}, True),
        ({"text": "550 mm"}, True),
        ({"text": "55 cm"}, True),
        ({"text": "55"}, False),
        ({"override": {"dimlfac": 1 / 25.4}}, False),
        (None, True),
    ],
)
def test_a_scale_is_suggested_where_a_dimension_disagrees_or_a_note_gives_it(dimension, suggested):
    document, space = new_dxf()
    space.add_lwpolyline([(0, 0), (55, 0), (0, 30)], close=True)
    if dimension:
        space.add_linear_dim((0, 40), (0, 0), (55, 0), dimstyle="Standard", **dimension).render()
    else:
        space.add_text("ESCALA 1:10")
    assert ("use --scale 10." in said(read_dxf(document))) == suggested
    scaled = read_dxf(document, scale=10)
    assert size(scaled) == pytest.approx((550, 300))
    assert not (suggested and "--scale" in said(scaled))


def test_colours_come_from_the_entity_its_layer_or_its_insert():
    document, space = new_dxf()
    document.layers.add("Green", true_color=0x00A651)
    document.layers.add("Blue", color=5)
    document.blocks.new("Inner").add_circle((0, 0), 50, {"color": 0})
    document.blocks.new("Outer").add_blockref("Inner", (0, 0), {"color": 0})
    document.blocks.new("Plain").add_circle((0, 0), 50)
    document.blocks.new("Layered").add_circle((0, 0), 50, {"layer": "Blue"})
    for at, looks in enumerate([{}, {"color": 1}, {"color": 7, "true_color": 0x123456}, {"layer": "Green"}]):
        space.add_circle((200 * at, 0), 50, looks)
    space.add_blockref("Outer", (800, 0), {"color": 2})
    space.add_blockref("Outer", (1000, 0), {"layer": "Blue"})
    space.add_blockref("Plain", (1200, 0), {"layer": "Green", "color": 1})
    insert = space.add_blockref("Layered", (1400, 0), {"layer": "Green"})
    origins = [outline.origin for outline in read_dxf(document, keep_details=True).outlines]
    expected = [None, "#ff0000", "#123456", "#00a651", "#ffff00", "#0000ff", "#00a651", "#0000ff"]
    assert [origin.colour for origin in origins] == expected
    assert all(origins[-1].matches(which) for which in ("Blue", "Green", insert.dxf.handle))
