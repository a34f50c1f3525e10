"""Against formulas. tests/firmware/test_chains.py compares the times with the real firmware's."""

import math

import numpy as np
import pytest

from channel_letter.machine.axes import Axis
from channel_letter.program.gcode.timing import chain_seconds

AXES = [
    Axis("feed", "X", 1157.49, 27.6, 55.2, -math.inf, math.inf),
    Axis("depth", "Y", 200, 12.5, 100, -50, 3),
    Axis("stroke", "Z", 200, 12.5, 100, -20, 180),
    Axis("bend", "A", 1425, 14, 56, -45, 45),
]


def move_seconds(distances, axes, feed_per_second):
    """One move from rest to rest. The feed is along XYZ, or along A when that moves alone."""
    cruising = (math.hypot(*distances[:3]) or abs(distances[3])) / feed_per_second
    ramping = 0.0
    for distance, axis in zip(distances, axes, strict=True):
        if distance:
            cruising = max(cruising, abs(distance) / axis.top_speed)
            ramping = max(ramping, abs(distance) / axis.acceleration)
    if cruising * cruising > ramping:
        return cruising + ramping / cruising
    return 2 * math.sqrt(ramping)


def total(rows, feeds=27.6, from_rest=False, **options):
    return chain_seconds(rows, feeds, from_rest, AXES, **options).sum()


@pytest.mark.parametrize("slope", [0, 0.2])
def test_a_line_cut_into_parts_takes_as_long_as_the_whole(slope):
    assert total([[1, 0, 0, slope]] * 100) == pytest.approx(100 / 27.6 + 0.5)


def test_without_look_ahead_every_move_is_from_rest_to_rest():
    chance = np.random.default_rng(1)
    rows = chance.normal(size=(500, 4)) * chance.choice([0, 0.1, 20], size=(500, 4))
    feeds = chance.choice([3, 27.6, math.inf], size=500)
    one_by_one = [move_seconds(row, AXES, feed) for row, feed in zip(rows, feeds, strict=True)]
    assert chain_seconds(rows, feeds, False, AXES, look_ahead=False) == pytest.approx(one_by_one)
    assert chain_seconds(rows, feeds, True, AXES) == pytest.approx(one_by_one, abs=1e-6)


def test_what_stops_the_feed():
    feed, nothing, alone = [50, 0, 0, 0], [0, 0, 0, 0], 50 / 27.6 + 0.5
    assert total([feed, nothing, feed]) == pytest.approx(2 * alone - 0.5)
    assert total([feed, nothing, feed], from_rest=[False, True, False]) == pytest.approx(2 * alone)
    assert total([feed, feed], math.inf) == total([feed, [-50, 0, 0, 0]]) == pytest.approx(2 * alone)
    assert total([feed, [0, 0, 25, 0], feed]) == pytest.approx(2 * alone + 2.125)


def test_no_moves_take_no_time():
    assert total([]) == total([[0, 0, 0, 0]]) == 0
