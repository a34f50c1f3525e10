import numpy as np
import pytest
import shapely

from channel_letter.geometry.curves.smoothing import smooth
from channel_letter.geometry.loops import perimeter, steps
from regions import circle, polygon, rectangle

D = np.concatenate(([125j, -125j], circle(60, 125, 720)[np.arange(-180, 181)]))
L = np.array([0, 150, 150 + 40j, 40 + 40j, 40 + 250j, 250j])


def jittered(loop, seed):
    points = shapely.get_coordinates(shapely.segmentize(polygon(loop), 1.0))[:-1] @ [1, 1j]
    return points + np.random.default_rng(seed).uniform(-0.3, 0.3, (len(points), 2)) @ [1, 1j]


def pixelated(loop):
    points = shapely.get_coordinates(shapely.segmentize(polygon(loop * np.exp(0.2j)), 0.05))[:-1] @ [1, 1j]
    return np.round(points / 0.5) * 0.5 / np.exp(0.2j)


def corner_count(loop):
    sides = steps(loop)
    return int((np.abs(np.angle(sides / np.roll(sides, 1))) > np.radians(10)).sum())


@pytest.mark.parametrize(("true", "corners"), [(circle(0, 100, 720), 0), (D, 2), (L, 6)], ids=["O", "D", "L"])
def test_a_noisy_trace_becomes_the_shape_it_stands_for(true, corners):
    for trace in [*(jittered(true, seed) for seed in range(5)), pixelated(true)]:
        smoothed = smooth(trace, 0.5)
        assert corner_count(smoothed) == corners
        assert polygon(smoothed).exterior.hausdorff_distance(polygon(true).exterior) < 0.5
        assert perimeter(smoothed) == pytest.approx(perimeter(true), rel=0.003)


def test_straight_sides_become_single_segments():
    assert len(smooth(jittered(L, 0), 0.5)) == 6


@pytest.mark.parametrize("true", [circle(0, 100, 720), D, L], ids=["O", "D", "L"])
def test_a_clean_outline_hardly_moves(true):
    assert polygon(smooth(true, 0.5)).exterior.hausdorff_distance(polygon(true).exterior) < 0.25


def test_a_loop_no_larger_than_the_noise_is_left_alone():
    small = rectangle(0, 0, 4, 4)
    assert smooth(small, 1) is small
