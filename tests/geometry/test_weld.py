"""Welding, held against Shapely."""

import numpy as np
import pytest
import shapely

from channel_letter.base.errors import Refusal
from channel_letter.geometry.loops import area
from channel_letter.geometry.regions.weld import difference, union, weld
from channel_letter.geometry.regions.winding import outer_of
from regions import body, circle, polygon, random_loops, rectangle


def assert_same(loops, expected):
    for loop in loops:
        assert shapely.LinearRing(np.c_[loop.real, loop.imag]).is_simple
    slack = 1e-4 * expected.length + 1e-6
    assert sum(map(area, loops)) == pytest.approx(expected.area, abs=slack)
    assert shapely.symmetric_difference(body(loops), expected, grid_size=1e-8).area <= slack


@pytest.mark.parametrize("kind", ["grid", "turned grid", "free", "hairs"])
def test_union_and_difference_agree_with_shapely(kind):
    for seed in range(40):
        loops = random_loops(np.random.default_rng(seed), kind)
        shapes = [polygon(loop) for loop in loops]
        assert_same(union(loops), shapely.union_all(shapes, grid_size=1e-8))
        kept, cut = shapely.union_all(shapes[2:], grid_size=1e-8), shapely.union_all(shapes[:2], grid_size=1e-8)
        assert_same(difference(loops[2:], loops[:2]), shapely.difference(kept, cut, grid_size=1e-8))


def test_scribbles_agree_with_the_even_odd_rule():
    for seed in range(30):
        random = np.random.default_rng(seed)
        scribble = random.integers(0, 6, 14) * 10 + random.integers(0, 6, 14) * 10j
        fan = [polygon(np.array([-7.3 - 3.1j, a, b])) for a, b in zip(scribble, np.roll(scribble, 1), strict=True)]
        probes = shapely.points(random.uniform(0, 50, (200, 2)))
        inside = sum(shapely.contains(triangle, probes).astype(int) for triangle in fan) % 2 == 1
        welded = body(weld([scribble], lambda around: sum(around.values()) % 2 == 1))
        assert (shapely.contains(welded, probes) == inside).all()


def test_scribbles_as_small_as_the_grid_leave_simple_loops():
    for seed in range(150):
        random = np.random.default_rng(seed)
        scribbles = [(random.integers(0, 12, 9) + 1j * random.integers(0, 12, 9)) * 1e-4 for _ in range(3)]
        welded = weld(scribbles, bool)
        assert 0 <= sum(map(area, welded)) <= 11e-4**2
        assert all(len(set(loop.tolist())) == len(loop) for loop in welded)


def test_a_loop_that_touches_nothing_keeps_its_points():
    ring = [circle(0.123456789, 50), circle(0, 20)[::-1]]
    assert sorted(loop.tobytes() for loop in union(ring)) == sorted(loop.tobytes() for loop in ring)


@pytest.mark.parametrize("turn", [1, np.exp(0.3j)])
def test_a_straight_side_stays_one_segment(turn):
    (welded,) = union([rectangle(0, 0, 60, 20) * turn, rectangle(40, 0, 100, 20) * turn])
    assert len(welded) == 4


def test_loops_that_touch_at_a_point_stay_apart():
    assert len(union([rectangle(0, 0, 10, 10), rectangle(10, 10, 20, 20)])) == 2
    cut = difference([rectangle(0, 0, 10, 10)], [np.array([5, 7 + 4j, 3 + 4j])])
    assert sorted(map(area, cut)) == pytest.approx([-8, 100])


def test_counters_belong_to_the_nearest_outer():
    loops = [circle(0, 10)[::-1], circle(0, 40), circle(0, 20), circle(0, 30)[::-1], circle(99, 5)[::-1]]
    assert outer_of(loops) == [2, 1, 2, 1, -1]


def test_a_sign_longer_than_the_grid_is_welded_on_a_coarser_one():
    (welded,) = union([rectangle(0, 0, 3e5, 10), rectangle(2e5, 5, 4e5, 20)])
    assert area(welded) == pytest.approx(5.5e6)


def test_nothing_welds_to_nothing():
    assert union([]) == union([np.array([1 + 1j])]) == union([np.array([0j, 5, 9])]) == []


def test_a_hopeless_tangle_is_refused():
    random = np.random.default_rng(0)
    with pytest.raises(Refusal, match="Too many lines cross"):
        union([random.uniform(0, 500, 3000) + 1j * random.uniform(0, 500, 3000)])
