import numpy as np
import pytest

from bending import arc, distances, path_of
from channel_letter.geometry.curves.fitting import fit
from channel_letter.geometry.distance import to_polyline
from channel_letter.geometry.edges import flatten, wrapped


def blob(seed, nodes=1500):
    random = np.random.default_rng(seed)
    angle = np.linspace(0, 2 * np.pi, nodes, endpoint=False)
    waves = sum(random.uniform(0, 60 / order) * np.cos(order * angle + random.uniform(0, 7)) for order in range(2, 9))
    return (150 + waves) * np.exp(1j * angle)


def hausdorff(loop, edges):
    loop, fitted = np.append(loop, loop[0]), flatten(edges, 0.0005, 1.0)
    return max(distances(fitted, path_of(loop)).max(), distances(loop, path_of(fitted)).max())


def joints(edges):
    return [
        (abs(edge.start - edges[n - 1].end), abs(wrapped(edge.heading - edges[n - 1].end_heading)))
        for n, edge in enumerate(edges)
    ]


@pytest.mark.parametrize("tolerance", [0.03, 0.1, 1.0])
@pytest.mark.parametrize("seed", range(5))
def test_a_smooth_loop_becomes_tangent_arcs_within_the_tolerance(seed, tolerance):
    edges = fit(blob(seed), tolerance)
    assert hausdorff(blob(seed), edges) <= tolerance + 0.005  # the loop's own chords
    assert np.max(joints(edges), axis=0) == pytest.approx((0, 0), abs=5e-4)


def test_an_ellipse_takes_hardly_more_arcs_than_theory_allows():
    """The best tangent arcs of length h stray by κ'·h³/125, so ∫∛(κ'/125ε) of them are needed."""
    angle = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
    speed = np.hypot(200 * np.sin(angle), 100 * np.cos(angle))
    steps = speed * 2 * np.pi / 2000
    needed = (np.cbrt(np.abs(np.gradient(200 * 100 / speed**3) / steps) / 125 / 0.1) * steps).sum()
    assert len(fit(200 * np.cos(angle) + 100j * np.sin(angle), 0.1)) <= 1.2 * needed + 1


def test_a_long_line_beside_a_very_short_one_stays_a_line():
    loop = np.concatenate([[0, 113, 113.07], arc(113.07 + 50j, 50, -90, 90)[1:], [100j]])
    assert [edge.curvature for edge in fit(loop, 0.05)] == pytest.approx([0, 1 / 50, 0, 0], abs=1e-5)


@pytest.mark.parametrize("nodes", [3, 40, 3000])
def test_distances_agree_with_shapely(nodes):
    random = np.random.default_rng(nodes)
    polyline = (random.normal(size=(nodes, 2)) @ [1, 1j]).cumsum()
    points = random.normal(0, 30, (5000, 2)) @ [1, 1j]
    assert to_polyline(points, polyline) == pytest.approx(distances(points, path_of(polyline)), abs=1e-9)
