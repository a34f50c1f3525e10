"""Traces and facets are smoothed when they are recognised, and nothing else is."""

import numpy as np
import pytest
import shapely
from shapely import Polygon, box

from drawings import disc, on_page, read_svg, said
from lettering import lettering

L = Polygon([(0, 0), (60, 0), (60, 240), (200, 240), (200, 300), (0, 300)])


def drawn(shape, **choices):
    rings = shapely.get_rings(shapely.get_parts(shape))
    data = "".join("M" + " ".join(f"{x} {y}" for x, y in ring.coords) + "z" for ring in rings)
    return read_svg(f'<path fill-rule="evenodd" d="{data}"/>', "", units="mm", **choices)


def ring(radii, count):
    points = radii * np.exp(2j * np.pi * np.arange(count) / count)
    return Polygon(np.column_stack((points.real, points.imag)))


def apart_mm(drawing, shape):
    return shapely.hausdorff_distance(on_page(drawing).boundary, shape.boundary)


def corners(drawing):
    sides = [np.roll(outline.points, -1) - outline.points for outline in drawing.outlines]
    return sum(int((np.abs(np.angle(side / np.roll(side, 1))) > np.radians(10)).sum()) for side in sides)


def pixels(shape, pitch):
    left, bottom, right, top = shape.bounds
    x, y = np.meshgrid(np.arange(left // pitch, right // pitch + 1), np.arange(bottom // pitch, top // pitch + 1))
    lit = shapely.contains_xy(shape, (x + 0.5) * pitch, (y + 0.5) * pitch)
    cells = shapely.box(x[lit], y[lit], x[lit] + 1, y[lit] + 1)
    return shapely.transform(shapely.coverage_union_all(cells).simplify(0), lambda points: points * pitch)


@pytest.mark.parametrize("sides", [16, 24, 64])
def test_a_faceted_circle_is_the_circle_again(sides):
    drawing = drawn(ring(150, sides))
    assert apart_mm(drawing, disc(0, 0, 150)) < 0.005
    assert f"Faceted curves were smoothed, by up to {150 * (1 - np.cos(np.pi / sides)):.1f}"[:-1] in said(drawing)
    assert len(drawn(ring(150, sides), auto_smooth=False).outlines[0].points) == sides


def test_a_faceted_d_keeps_its_lines_and_corners():
    bowl = [
        box(0, -150, 80, 150) | (shapely.Point(80, 0).buffer(150, quad_segs=n) & box(80, -150, 300, 150))
        for n in (8, 256)
    ]
    drawing = drawn(bowl[0])
    assert (apart_mm(drawing, bowl[1]) < 0.005, corners(drawing)) == (True, 2)


def test_a_flattened_typeface_comes_nearer_to_its_font():
    true = lettering("sans", 300, "SOGa2").body
    coarse = true.simplify(0.3)
    assert shapely.symmetric_difference(on_page(drawn(coarse)), true).area < 0.3 * (coarse ^ true).area


@pytest.mark.parametrize(("spacing", "noise"), [(10, 0.6), (3, 0.4), (1.5, 0.2)])
def test_a_wavering_trace_gets_its_straight_sides_back(spacing, noise):
    points = np.array(shapely.segmentize(L, spacing).exterior.coords[:-1])
    drawing = drawn(Polygon(points + np.random.default_rng(3).uniform(-noise, noise, points.shape)).buffer(0))
    assert (corners(drawing), apart_mm(drawing, L) < 2 * noise) == (6, True)
    (notice,) = drawing.notices
    assert "Traced" in notice.text
    assert not notice.routine


def test_the_stairs_of_a_fine_bitmap_are_smoothed():
    true = disc(0, 0, 150) - disc(0, 0, 90)
    drawing = drawn(pixels(true, 2))
    assert (corners(drawing), apart_mm(drawing, true) < 1) == (0, True)


@pytest.mark.parametrize(
    "make",
    [
        lambda: ring(150, 6),
        lambda: ring(150, 12),
        lambda: box(0, 0, 200, 300).buffer(30, join_style="bevel"),
        lambda: ring(np.tile([150, 147], 60), 120),
        lambda: pixels(lettering("sans", 300, "SOWm").body, 300 / 7),
        lambda: pixels(lettering("sans", 300, "SOWm").body, 300 / 24),
    ],
    ids=["hexagon", "twelve sides", "chamfers", "a seal's teeth", "7 pixels", "24 pixels"],
)
def test_corners_that_are_meant_stay(make):
    drawing = drawn(make())
    assert (apart_mm(drawing, make()) < 1e-3, "smooth" in said(drawing)) == (True, False)


def test_a_drawn_letter_with_one_rough_side_keeps_its_serifs():
    rough = [(np.random.default_rng(y).uniform(-0.5, 0.5), y) for y in range(295, 0, -5)]
    serifs = [point for y in (0, 100, 200) for point in ((60, y + 20), (85, y), (95, y + 13), (60, y + 42))]
    letter = Polygon([(0, 0), *serifs, (60, 300), (0, 300), *rough])
    assert apart_mm(drawn(letter), letter) < 1e-3
