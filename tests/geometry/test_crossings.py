import numpy as np
import pytest
import shapely

from channel_letter.geometry.boxes import near_pairs
from channel_letter.geometry.regions.crossings import crossings
from regions import circle, polygon, random_loops, rectangle


def test_crossings_agree_with_shapely():
    for seed in range(30):
        one, other = random_loops(np.random.default_rng(seed), "free")[:2]
        expected = shapely.get_coordinates(polygon(one).exterior & polygon(other).exterior) @ [1, 1j]
        assert np.sort(crossings([one, other])) == pytest.approx(np.sort(expected), abs=1e-6)


def test_a_crossing_through_a_node_is_found_once():
    assert crossings([np.array([0, 5 + 5j, 10 + 10j, 10, 5 + 5j, 10j])]) == pytest.approx([5 + 5j])


def test_simple_loops_have_none():
    repeated = np.repeat(rectangle(-9, -9, 9, 9), 2)
    assert len(crossings([circle(0, 50, 5000), repeated])) == len(crossings([])) == 0


@pytest.mark.parametrize("count", [2, 3, 17, 700])
def test_near_pairs_are_those_that_trying_every_pair_finds(count):
    random = np.random.default_rng(count)
    starts = random.uniform(0, 30, (count, 2)) @ [1, 1j]
    ends = starts + random.normal(0, 9, (count, 2)) @ [1, 1j]
    boxes = shapely.box(*(f(p(starts), p(ends)) + m for f, m in ((np.minimum, 0), (np.maximum, 1)) for p in PARTS))
    expected = np.argwhere(np.triu(shapely.intersects(boxes[:, None], boxes), 1)).tolist()
    found = [sorted(pair) for batch in near_pairs(starts, ends, 1) for pair in np.transpose(batch).tolist()]
    assert sorted(found) == expected


PARTS = (np.real, np.imag)
