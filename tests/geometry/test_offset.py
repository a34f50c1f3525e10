"""Offsets and strokes, held against Shapely and formulas."""

import numpy as np
import pytest
import shapely

from channel_letter.geometry.loops import area
from channel_letter.geometry.regions.offset import Pen, offset, stroke
from channel_letter.geometry.regions.weld import union, weld
from regions import body, circle, random_loops, rectangle


@pytest.mark.parametrize("kind", ["grid", "turned grid", "free"])
def test_offsets_agree_with_shapely(kind):
    for seed in range(25):
        random = np.random.default_rng(seed)
        loops = union(random_loops(random, kind))
        distance = random.choice([-5, -2.5, -0.4, 0.4, 5, 12])  # ±5 makes parallels on the grid coincide
        expected = body(loops).buffer(distance, quad_segs=128)
        found = body(offset(loops, distance))
        assert shapely.symmetric_difference(found, expected, grid_size=1e-7).area <= 0.002 * expected.length + 1e-3


def test_a_grown_rectangle_has_round_corners():
    (grown,) = offset([rectangle(0, 0, 100, 40)], 10)
    assert area(grown) == pytest.approx(4000 + 280 * 10 + np.pi * 100, abs=0.1)


def test_a_ring_grows_on_both_sides_and_stays_evenly_spaced():
    grown = sorted(offset([circle(0, 100, 360), circle(0, 50, 360)[::-1]], 2), key=area)
    assert [len(loop) for loop in grown] == [360, 360]
    assert np.abs(grown[0]) == pytest.approx(48, abs=0.001)
    assert np.abs(grown[1]) == pytest.approx(102, abs=0.001)


@pytest.mark.parametrize("loop", [circle(0, 5, 40), circle(0, 5, 3), rectangle(0, 0, 100, 8)])
def test_what_is_shrunk_past_its_middle_vanishes(loop):
    assert offset([loop], -5.5) == offset([loop], -30) == []


@pytest.mark.parametrize(("join", "cap"), [("round", "round"), ("miter", "butt"), ("bevel", "square")])
@pytest.mark.parametrize("closed", [False, True])
def test_strokes_agree_with_shapely(join, cap, closed):
    path = np.array([0, 100, 120 + 80j, 60 + 50j, 10 + 90j])
    line = (shapely.LinearRing if closed else shapely.LineString)(np.c_[path.real, path.imag])
    styles = {"join_style": join.replace("miter", "mitre"), "cap_style": cap.replace("butt", "flat")}
    expected = line.buffer(6, quad_segs=128, mitre_limit=10, **styles)
    found = weld(stroke(path, closed, Pen(12, join, cap, 10), 0.002), lambda around: sum(around.values()) != 0)
    assert shapely.symmetric_difference(body(found), expected).area < 0.3
