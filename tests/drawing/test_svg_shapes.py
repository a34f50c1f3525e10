"""Paths, shapes and transforms, against formulas and Shapely."""

import numpy as np
import pytest
import shapely
from shapely import affinity

from channel_letter.base.errors import Refusal
from drawings import assert_same, disc, on_page, read_svg

BOX = shapely.box(0, 0, 100, 50)
RECT = '<rect width="100" height="50" {}/>'


@pytest.mark.parametrize(
    "data",
    [
        "M0 0H100V50H0z",
        "m0,0 100,0 0,50-100,0Z",
        "M 0 0 L 1e2 0 l.0.5e2 h-100",
        "M0 0C10 0 20 0 100 0Q100 20 100 50A0 5 0 0 0 0 50z",
        "M9 9M0 0h100v50h-100zm7 7",
    ],
)
def test_ways_to_write_a_rectangle(data):
    drawing = read_svg(f'<path d="{data}"/>')
    assert on_page(drawing).equals(BOX)
    assert len(drawing.outlines[0].points) == 4


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("M0 0C0 50 50 50 50 0s50-50 50 0v80H0z", "M0 0C0 50 50 50 50 0C50-50 100-50 100 0v80H0z"),
        ("M0 0q25 50 50 0t50 0 50 0v80H0z", "M0 0Q25 50 50 0Q75-50 100 0Q125 50 150 0v80H0z"),
        ("M0 0h9S50-50 50 0T60 70z", "M0 0h9C9 0 50-50 50 0L60 70z"),
        ("M0 0a50 50 0 1150 50z", "M0 0A50 50 0 1 1 50 50z"),
        ("M0 0h50v50zl-50 0 0-50z", "M0 0h50v50zM0 0h-50v-50z"),
    ],
)
def test_shorthand(short, long):
    assert_same(on_page(read_svg(f'<path d="{short}"/>')), on_page(read_svg(f'<path d="{long}"/>')), 1e-9)


@pytest.mark.parametrize(
    ("flags", "centre", "area"), [("0 1", 100j, 1 / 4), ("1 1", 100, 3 / 4), ("0 0", 100, 1 / 4), ("1 0", 100j, 3 / 4)]
)
def test_arcs_are_true_and_evenly_spaced(flags, centre, area):
    points = read_svg(f'<path d="M0 0A100 100 0 {flags} 100 100z"/>').outlines[0].points.conj()
    sides = np.sort(np.abs(points - np.roll(points, 1)))
    assert np.abs(points - centre) == pytest.approx(100, abs=1e-9)
    assert sides[:-1] == pytest.approx(sides[0])
    assert sides[:-1].sum() == pytest.approx(area * 200 * np.pi, abs=0.01)


def test_radii_too_small_are_enlarged():
    drawing = read_svg('<path transform="rotate(-30)" d="M0 0A2 1 30 0 1 86.60254 50A2 1 30 0 1 0 0"/>')
    assert_same(on_page(drawing), affinity.scale(disc(50, 0, 50), 1, 0.5))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('<circle cx="5" cy="9" r="80"/>', disc(5, 9, 80)),
        ('<ellipse rx="80" ry="20"/>', affinity.scale(disc(0, 0, 80), 1, 0.25)),
        ('<rect x="-9" y="-9" width="118" height="68" rx="9"/>', BOX.buffer(9, quad_segs=64)),
        ('<rect width="100" height="100" ry="900"/>', disc(50, 50, 50)),
        ('<polyline points="0,0 100,0 100,50 0,50"/>', BOX),
        (RECT.format('transform="rotate(30 5,7)"'), affinity.rotate(BOX, 30, (5, 7))),
        (RECT.format('transform="translate(10-20),scale(-2)"'), shapely.box(-190, -120, 10, -20)),
        (
            RECT.format('transform="skewX(20)skewY(10)"'),
            affinity.skew(affinity.skew(BOX, 0, 10, (0, 0)), 20, 0, (0, 0)),
        ),
        (RECT.format('transform="matrix(1 2 3 4 5 6)"'), affinity.affine_transform(BOX, (1, 3, 2, 4, 5, 6))),
        (RECT.format('style="transform:rotate(.25turn);transform-origin:10px 0"'), affinity.rotate(BOX, 90, (10, 0))),
    ],
)
def test_shapes_and_transforms(content, expected):
    assert_same(on_page(read_svg(content)), expected)


def test_no_chord_strays_from_a_bezier():
    controls = np.array([0, 900 - 500j, -300 - 500j, 600])
    t = np.linspace(0, 1, 5000)[:, None]
    true = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3]) @ controls
    outline = on_page(read_svg('<path d="M0 0C900-500-300-500 600 0z"/>')).boundary
    assert shapely.distance(shapely.points(true.real, true.imag), outline).max() <= 0.004


@pytest.mark.parametrize(
    "content",
    [
        '<path d="M0 0L100 0 100"/>',
        '<path d="M0 0L100 NaN 5 5z"/>',
        '<path d="L5 5 9 0z"/>',
        '<polygon points="0,0 9,9 5,x"/>',
        '<circle r="wide"/>',
        '<circle r="1e999"/>',
        RECT.format('transform="spin(3)"'),
    ],
)
def test_numbers_that_cannot_be_read_are_refused_with_their_line(content):
    with pytest.raises(Refusal, match=r"sign.svg: Line 2: <\w+> holds"):
        read_svg(content)
