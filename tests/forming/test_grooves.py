"""A groove is spent only where it shows."""

from itertools import pairwise

import numpy as np
import pytest
import shapely

from bending import arc, bent, box, distances, formed_faces, path_of, rounded_box, warnings
from channel_letter.drawing.model import Mark, Reading
from channel_letter.drawing.read import read_drawing
from lettering import lettering


def roof(turn_deg, side_mm=150):
    """A house, whose ridge turns by so much."""
    return np.array(
        [0, 2 * side_mm, 2 * side_mm + 100j, side_mm * (1 + 1j * np.tan(np.radians(turn_deg / 2))) + 100j, 100j]
    )


def folds(job):
    return [notch.fold_deg for notch in job.strips[0].notches]


def turn_deg(arcs):
    return sum(np.degrees((one.to_mm - one.from_mm) / one.radius_mm) for one in arcs)


def face(job):
    return next(formed_faces(job.gcode, job.machine, job.stock, -job.stock.thickness_mm / 2))[1]


def gaps(strip):
    places = [notch.at_mm for notch in strip.notches]
    return np.diff([*places, places[0] + strip.developed_mm])


def letters(typeface, height_mm, text, folder, **options):
    drawing = read_drawing(lettering(typeface, height_mm, text, **options).save(folder), Reading())
    return [outline.points for outline in drawing.outlines]


@pytest.mark.parametrize("turn", [2, 8, 15, -8, -15])
def test_a_slight_corner_is_a_short_arc(turn):
    job = bent(roof(turn))
    (rolled,) = job.strips[0].arcs
    assert len(folds(job)) == 4
    assert turn_deg([rolled]) == pytest.approx(turn)
    assert 4 < rolled.to_mm - rolled.from_mm < 14
    assert distances(roof(turn)[3:4], path_of(face(job)))[0] < 0.35


@pytest.mark.parametrize("turn", [17, 30, -20])
def test_a_real_corner_stays_sharp(turn):
    job = bent(roof(turn))
    assert not job.strips[0].arcs
    assert min(folds(job), key=abs) == pytest.approx(turn)
    assert job.deviations_mm[0] < 0.01


@pytest.mark.parametrize(("turn", "tolerance", "is_rolled"), [(10, 0.1, True), (10, 0.02, False), (15, 0.05, False)])
def test_a_given_tolerance_decides_whether_a_corner_is_rolled(turn, tolerance, is_rolled):
    """The least radius, 10 mm, falls short of a corner by 10·(sec(turn / 2) - 1): 0.04 mm at 10°, and 0.09 at 15°."""
    job = bent(roof(turn), tolerance_mm=tolerance)
    assert len(folds(job)) == 5 - is_rolled
    assert job.deviations_mm[0] <= tolerance


@pytest.mark.parametrize("aside", [0, 2 + 1j])
def test_a_notch_mark_keeps_the_groove_of_a_slight_corner(aside):
    job = bent(roof(8), marks=[Mark("notch", roof(8)[3] + aside)])
    assert not job.strips[0].arcs
    assert sorted(folds(job)) == pytest.approx([8, 86, 86, 90, 90])


def test_a_notch_mark_holds_among_other_detail():
    place = 8 + 8j - 8 * np.exp(0.3j)
    job = bent(rounded_box(200, 100, 8), marks=[Mark("notch", place)])
    assert min(abs(fold.place - place) for fold in job.run.pieces[0].folds) < 0.8
    assert job.deviations_mm[0] <= 0.5


@pytest.mark.parametrize(("radius", "notches"), [(0.7, 4), (2, 4), (3, 8), (6, 8), (10, 0), (12, 0)])
def test_a_round_takes_as_few_grooves_as_half_a_millimetre_allows(radius, notches):
    """One fold, of radius 1.2, misses a round by 0.414·(R - 1.2), and the tightest bend by 0.414·(10.6 - R)."""
    loop = rounded_box(300, 200, radius)
    job = bent(loop)
    assert len(folds(job)) == notches
    assert distances(face(job), path_of(np.append(loop, loop[0]))).max() <= 0.5
    assert not warnings(job) or "too soon" not in warnings(job)


@pytest.mark.parametrize("radius", [3, 8])
def test_a_given_tolerance_binds_a_row_of_grooves(radius):
    loop = rounded_box(300, 200, radius)
    job = bent(loop, tolerance_mm=0.1)
    inscribed = 2 * np.arccos(1 - 0.1 / radius)  # sides whose ends lay on the curve would each turn by this much
    assert len(folds(bent(loop))) < len(folds(job)) <= 4 * np.ceil(np.pi / 2 / inscribed)
    assert distances(face(job), path_of(np.append(loop, loop[0]))).max() <= 0.1


def test_a_tolerance_that_crowds_the_grooves_is_kept_and_warned_of():
    job = bent(rounded_box(300, 200, 3), tolerance_mm=0.03)
    assert job.deviations_mm[0] <= 0.03
    assert "too close together" in warnings(job)


@pytest.mark.parametrize(("height", "notches"), [(0.2, 4), (0.7, 4), (3, 6)])
def test_a_small_step_takes_no_grooves(height, notches):
    job = bent([0, 50, 50 + height * 1j, 100 + height * 1j, 100 + 60j, 60j])
    assert len(folds(job)) == notches
    assert job.deviations_mm[0] <= 0.5


def test_a_slight_corner_beside_a_groove_goes_into_its_fold():
    job = bent([0.45j, 5, 200, 200 + 100j, 100j])
    assert not job.strips[0].arcs
    assert folds(job) == pytest.approx([90] * 4)


def test_nothing_tight_is_rolled_just_behind_a_groove():
    """A curl of 13 mm radius starts at a corner."""
    job = bent(np.concatenate([arc(13 + 13j, 13, 200, 270), [100, 100 + 60j, 40 + 60j]]))
    assert not job.strips[0].arcs
    assert job.deviations_mm[0] <= 0.5


def test_the_end_of_a_thin_serif_stays_square():
    job = bent([0, 100, 100 + 50j, 130 + 50j, 130 + 53.5j, 100 + 53.5j, 100 + 100j, 100j])
    assert np.abs(folds(job)) == pytest.approx([90] * 8)
    assert job.deviations_mm[0] < 0.01


@pytest.mark.parametrize(("typeface", "height_mm"), [("old style", 150), ("old style", 330), ("serif", 90)])
def test_left_and_right_serifs_come_out_alike_on_a_straight_stem(typeface, height_mm, tmp_path):
    """The letter is made of its own left half and that half's mirror image."""
    (loop,) = letters(typeface, height_mm, "I", tmp_path)
    loop = loop - (loop.real.min() + loop.real.max()) / 2 - 1j * loop.imag.mean()
    half = shapely.Polygon(path_of(loop)).intersection(shapely.box(-500, -500, 0, 500))
    whole = shapely.orient_polygons(half.union(shapely.transform(half, lambda xy: xy * [-1, 1])))
    job = bent(shapely.get_coordinates(whole)[:-1] @ [1, 1j])
    (piece,) = job.run.pieces
    places = np.array([fold.place for fold in piece.folds])
    assert len(places) >= 8
    assert np.abs(places[:, None] + places.conj()).min(axis=1).max() < 0.5
    if typeface == "serif":
        stems = [edge for edge in piece.wall if edge.length > height_mm / 2]
        assert [(edge.curvature, abs(np.sin(edge.heading))) for edge in stems] == [pytest.approx((0, 1))] * 2


@pytest.mark.parametrize(("typeface", "height_mm"), [("script", 120), ("handwriting", 200), ("old style", 120)])
def test_the_grooves_of_a_word_can_be_folded_one_at_a_time(typeface, height_mm, tmp_path):
    for strip in bent(*letters(typeface, height_mm, "ríos", tmp_path, joined=True)).strips:
        if strip.notches:
            assert gaps(strip).min() >= 2
            assert np.convolve(np.tile(gaps(strip), 2), np.ones(4), "valid").min(initial=99) >= 10


def test_a_wave_has_a_straight_where_it_changes_its_way():
    x = np.linspace(0, 900, 600)
    wave = np.concatenate([x + 12j * np.sin(x * 2 * np.pi / 600 + 1), [900 + 200j, 200j]])
    job = bent(wave)
    arcs = job.strips[0].arcs
    straights = [other.from_mm - one.to_mm for one, other in pairwise(arcs) if one.radius_mm * other.radius_mm < 0]
    assert len(straights) >= 2
    assert min(straights) > 30
    assert distances(wave[5:-7], path_of(face(job))).max() <= 0.5


def test_a_faint_wobble_is_a_straight():
    x = np.linspace(0, 100, 200)
    loop = np.concatenate([x + 0.25j * np.sin(x * 2 * np.pi / 66.6), [100 + 60j, 60j]])
    assert not bent(loop).strips[0].arcs
    assert bent(loop, tolerance_mm=0.1).strips[0].arcs


def test_a_letter_that_comes_again_is_the_same_in_its_own_place():
    loop = rounded_box(120, 80, 6)
    job = bent(loop, loop + 300 - 20j, loop * 1.001 + 600, box(50, 50) + 900)
    one, again, larger, _other = job.strips
    assert (again.notches, again.arcs, again.name) == (one.notches, one.arcs, "shape 2")
    assert again.pieces[0].start == pytest.approx(one.pieces[0].start + 300 - 20j)
    assert larger.developed_mm == pytest.approx(one.developed_mm * 1.001, abs=0.1)
    assert max(job.deviations_mm) <= 0.5
