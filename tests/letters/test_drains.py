import math

import numpy as np
import pytest
import shapely
from shapely import Point, Polygon, box

from channel_letter.letters.drains import drain_holes

INSET = 3 + 2  # a 6 mm hole's radius, and the rim


def drained(shape):
    shape = shapely.orient_polygons(shape)
    holes, undrained = drain_holes([np.array(ring.coords)[:-1] @ [1, 1j] for ring in shapely.get_rings(shape)], 6)
    for hole in holes:
        assert shape.contains(Point(hole.real, hole.imag).buffer(INSET - 0.01))
    return sorted(holes, key=lambda hole: hole.real), undrained


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        pytest.param(box(0, 0, 40, 250), [20 + 5j], id="I"),
        pytest.param(box(0, 0, 900, 50), [150 + 5j, 450 + 5j, 750 + 5j], id="a long bar"),
        pytest.param(box(0, 0, 200, 250) - box(40, 0, 160, 100) - box(40, 140, 160, 250), [20 + 5j, 180 + 5j], id="H"),
        pytest.param(
            box(0, 0, 150, 250) - box(40, 40, 150, 105) - box(40, 145, 150, 210), [75 + 5j], id="E, whose arms run off"
        ),
        pytest.param(Point(0, 0).buffer(100, 64) - Point(0, 0).buffer(60, 64), [-95j], id="O"),
        pytest.param(Polygon([(0, 0), (100, 100), (-100, 100)]), [INSET * math.sqrt(2) * 1j], id="V"),
        pytest.param(Polygon([(0, 0), (200, 4), (200, 60), (0, 60)]), [5 + 5.1j], id="a sloping floor"),
        pytest.param(Polygon([(0, 0), (50, 0.3), (100, 0), (100, 60), (0, 60)]), [50 + 5.3j], id="a cupped foot"),
        pytest.param(
            box(0, 0, 40, 250) | box(0, 210, 150, 250) | box(120, 170, 150, 250), [20 + 5j, 135 + 175j], id="a beak"
        ),
        pytest.param(
            box(0, 0, 200, 250) - (box(40, 40, 160, 200) - box(80, 150, 120, 200)) - box(0, 0, 1, 250),
            [100.5 + 5j, 100 + 155j],
            id="a cup on a counter",
        ),
    ],
)
def test_there_is_a_hole_wherever_water_would_stand(shape, expected):
    holes, undrained = drained(shape)
    assert holes == pytest.approx(sorted(expected, key=lambda hole: hole.real), abs=0.2)
    assert undrained == []


def test_a_leg_too_thin_for_a_hole_is_reported_and_gets_none_from_across_a_gap():
    holes, undrained = drained(box(0, 0, 52, 250) - box(40, 0, 44, 200))
    assert holes == pytest.approx([20 + 5j])
    assert undrained == pytest.approx([48 + 0j])
