"""Welding, joining and cleaning, through the reader."""

import os
from itertools import pairwise

import numpy as np
import pytest
import shapely
from shapely import Polygon, box

from channel_letter.base.errors import Refusal
from drawings import assert_same, disc, kinds, names, on_page, read_svg, said
from regions import polygon, random_loops, rectangle

L = [0, 150, 150 + 40j, 40 + 40j, 40 + 250j, 250j]
L_BODY = Polygon([(corner.real, corner.imag) for corner in L])
SIDES = list(zip(L, [*L[1:], L[0]], strict=True))


def lines(pairs):
    return unfilled("".join(f'<path d="M{a.real} {a.imag}L{b.real} {b.imag}"/>' for a, b in pairs))


def unfilled(content):
    return f'<g fill="none" stroke="black" stroke-width=".1">{content}</g>'


def test_overlapping_shapes_become_one_and_another_colour_is_reported():
    cross = '<rect x="120" width="60" height="300"/><rect id="bar" y="120" width="300" height="60" fill="{}"/>'
    same, other = read_svg(cross.format("#000")), read_svg(cross.format("red"))
    assert len(same.outlines[0].points) == len(other.outlines[0].points) == 12
    assert not same.notices
    assert 'another colour disappeared in the weld: "bar" at' in said(other)


def test_unfilled_script_letters_weld_and_keep_their_counters():
    drawing = read_svg(unfilled('<circle r="90"/><circle r="60"/><rect x="40" y="-9" width="200" height="18"/>'))
    assert_same(on_page(drawing), (disc(0, 0, 90) - disc(0, 0, 60)) | box(40, -9, 240, 9))
    assert "welded" in said(drawing)


@pytest.mark.parametrize("seed", range(10))
def test_loose_lines_join_in_any_order_across_gaps(seed):
    random = np.random.default_rng(seed)
    short = [(a + (b - a) / abs(b - a) * random.uniform(-0.06, 0.06), b)[:: random.choice([1, -1])] for a, b in SIDES]
    drawing = read_svg(lines(random.permutation(short)))
    assert len(drawing.outlines[0].points) == 6
    assert_same(on_page(drawing), L_BODY, 0.001)


@pytest.mark.parametrize(
    "extra",
    [
        SIDES,
        [side[::-1] for side in SIDES[:2]],
        [(0j, 70 + 0j)],
        [(20 + 0j, 70 + 0j)],
        [(a + 0.02j, b + 0.02j) for a, b in SIDES],
    ],
    ids=["all", "reversed", "from a corner", "part", "shifted"],
)
def test_doubled_lines_count_once(extra):
    drawing = read_svg(lines(SIDES + extra))
    assert (kinds(drawing), said(drawing)) == (["outer"], "")
    assert_same(on_page(drawing), L_BODY, 0.02)


def test_a_doubled_outline_is_not_its_own_counter():
    drawing = read_svg(unfilled('<circle r="90"/><circle r="90"/><circle r="89.98"/><circle r="60"/><circle r="60"/>'))
    assert kinds(drawing) == ["outer", "counter"]
    assert_same(on_page(drawing), disc(0, 0, 90) - disc(0, 0, 60))


def test_lines_that_overlap_or_overshoot_still_enclose():
    drawing = read_svg(lines([(-5 + 0j, 100 + 0j), (60 + 0j, 150 + 0j), *SIDES[1:]]))
    assert on_page(drawing).equals(L_BODY)
    assert "left out: (-5.0, 0.0)" in said(drawing)


def test_a_line_from_outer_to_counter_does_not_lose_the_counter():
    inner = [(9 + 9j, 30 + 9j), (30 + 9j, 9 + 30j), (9 + 30j, 9 + 9j), (0j, 9 + 9j)]
    drawing = read_svg(lines(SIDES + inner))
    assert_same(on_page(drawing), L_BODY - Polygon([(9, 9), (30, 9), (9, 30)]))
    assert "Open paths" in said(drawing)


def test_a_curve_of_pieces_shorter_than_the_joining_distance():
    points = 3 * np.exp(2j * np.pi * np.arange(301) / 300)
    assert_same(on_page(read_svg(lines(pairwise(points)))), disc(0, 0, 3))


def test_an_open_outline_names_the_gap_and_the_setting_that_closes_it():
    content = unfilled('<path id="L" d="M2 0H150V40H40V250H0V0"/>')
    with pytest.raises(Refusal, match=r'"L" is open.* 2.0 mm gap at \(2.0, 0.0\).*--join 2.5'):
        read_svg(content)
    assert on_page(read_svg(content, join_mm=2.5)).equals(L_BODY)
    beside = read_svg(content + '<circle cx="400" r="50"/>')
    assert (len(beside.outlines), beside.notices[0].places) == (1, (2, 0))


def test_a_long_joining_distance_spares_fine_detail():
    drawing = read_svg(
        unfilled('<path d="M0 0H99V1L40 9V90H0z"/><circle cx="300" r="90"/><circle cx="300" r="89"/>'), join_mm=0.9
    )
    assert sorted(kinds(drawing)) == ["counter", "outer", "outer"]
    assert min(len(outline.points) for outline in drawing.outlines) == 6


@pytest.mark.parametrize("kind", ["grid", "turned grid", "free", "hairs"])
def test_shapes_painted_over_each_other_agree_with_shapely(kind):
    for seed in range(int(os.environ.get("PAINTINGS", "15"))):
        random = np.random.default_rng(seed)
        expected, content = Polygon(), ""
        for loop in [rectangle(-90, -90, -80, -80), *random_loops(random, kind)]:
            is_white = bool(content) and random.random() < 0.3
            expected = (shapely.difference if is_white else shapely.union)(expected, polygon(loop), grid_size=1e-8)
            expected = shapely.MultiPolygon([part for part in shapely.get_parts(expected) if part.area])
            points = " ".join(f"{point.real} {point.imag}" for point in loop)
            content += f'<polygon points="{points}" fill="{"white" if is_white else "black"}"/>'
        drawing = read_svg(content)
        assert all(polygon(outline.points).is_valid for outline in drawing.outlines), seed
        assert_same(on_page(drawing), expected, 0.003)


def test_repeated_nodes_go():
    drawing = read_svg('<path d="M0 0H100h0l.004 .003V50V50H0V.01l.01 0z"/>')
    assert len(drawing.outlines[0].points) == 4


def test_whiskers_go():
    drawing = read_svg('<path d="M0 0H50v-4h.003v4H100V50H60l.001-5L59.999 50H0z"/>')
    assert on_page(drawing).length == pytest.approx(300, abs=0.01)


def test_specks_go_and_are_marked():
    drawing = read_svg('<path d="M0 0H100V50H0zM9 9v.2h.2zM200 0h.3v.3zM300 0h.02v90h-.02z"/>')
    assert kinds(drawing) == ["outer"]
    assert len(drawing.notices[0].places) == 3


@pytest.mark.parametrize("turn", [0, 17])
def test_a_hairline_between_shapes_is_closed(turn):
    halves = f'<g transform="rotate({turn})"><rect width="50" height="90"/><rect x="50.04" width="50" height="90"/></g>'
    drawing = read_svg(halves)
    assert [len(outline.points) for outline in drawing.outlines] == [4]
    assert "Gaps" in said(drawing)
    assert len(read_svg(halves, join_mm=0.01).outlines) == 2


def test_a_curved_hairline_is_closed():
    drawing = read_svg(
        '<path d="M0-50a50 50 0 0 1 0 100z"/><path d="M0-50.03a50.03 50.03 0 0 1 0 100.06V90H90V-90H0z"/>'
    )
    assert kinds(drawing) == ["outer"]
    assert on_page(drawing).length == pytest.approx(540, abs=0.05)


def test_a_slit_that_stands_for_a_counter_is_closed():
    assert kinds(read_svg('<path d="M0 0H90V90H0V45.02H30V60H60V30H30V45H0z"/>')) == ["outer", "counter"]


def test_a_sharp_crotch_is_not_a_hairline():
    drawing = read_svg('<path d="M0 0H40L45 200L50 0H90V250H0z"/>')
    assert (len(drawing.outlines[0].points), said(drawing)) == (7, "")


def test_a_hair_left_by_a_white_shape_is_shaved():
    drawing = read_svg('<rect width="200" height="90"/><rect x="100" y=".02" width="120" height="95" fill="#fff"/>')
    assert on_page(drawing).bounds == pytest.approx((0, 0, 100, 90), abs=0.01)
    assert "slivers" in said(drawing)


def test_smoothing_a_traced_ring():
    random = np.random.default_rng(1)
    rings = [
        (radius + random.uniform(-0.3, 0.3, 600)) * np.exp(2j * np.pi * np.arange(600) / 600) for radius in (100, 60)
    ]
    data = "".join("M" + " ".join(f"{point.real} {point.imag}" for point in ring) + "z" for ring in rings)
    drawing = read_svg(f'<path fill-rule="evenodd" d="{data}"/>', smooth_mm=0.5)
    assert on_page(drawing).length == pytest.approx(2 * np.pi * 160, abs=0.5)
    assert kinds(drawing) == ["outer", "counter"]


def test_names_and_reading_order():
    content = """<g inkscape:groupmode="layer" inkscape:label="Small print" id="layer1">
        <rect id="rect5" x="100" y="200" width="50" height="90"/><rect y="200" width="50" height="90"/></g>
        <rect x="400" width="50" height="90"/><rect id="path7" x="300" y="5" width="50" height="90"/>
        <rect id="Big_x0020_I" x="200" width="50" height="90"/>
        <path id="b" inkscape:label="B" d="M0 0H50V90H0zM9 50v20h20V50zM9 9v20h20V9z"/>
        <g aria-label="i" id="text3"><path d="M99 40h20v50H99zM99 9h20v20H99z"/></g>"""
    drawing = read_svg(content)
    assert names(drawing) == [
        "B",
        "B counter 1",
        "B counter 2",
        "i 1",
        "i 2",
        "Big I",
        "Shape 5",
        "Shape 6",
        "Small print 1",
        "Small print 2",
    ]
    assert drawing.outlines[1].points.imag.min() > drawing.outlines[2].points.imag.max()


def test_names_are_unique_and_plain():
    labels = ["A", "A", "A 1", "\u202e&#10;x" + "y" * 99]
    drawing = read_svg(
        "".join(f'<circle cx="{at}00" r="9" inkscape:label="{label}"/>' for at, label in enumerate(labels))
    )
    assert len(set(names(drawing))) == 4
    assert all(name.isprintable() and len(name) <= 40 for name in names(drawing))
