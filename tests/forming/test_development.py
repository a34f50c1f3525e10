"""Lengths, folds and arcs against the formulas of the trade."""

import json
from math import pi

import numpy as np
import pytest

from bending import LETTERS, arc, bent, box, circle, rounded_box, warnings
from channel_letter.base.errors import Refusal
from channel_letter.cli import main


def bend_json(capsys, tmp_path, name, *flags):
    assert main(["bend", str(LETTERS / name), "-o", str(tmp_path / "out.gcode"), "--json", *flags]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("name", "wall", "developed"),
    [
        ("U.svg", "inside", [1165.678]),
        ("I.svg", "inside", [560.253]),
        ("E.svg", "inside", [1195.137]),
        ("E.dxf", "inside", [1195.137]),
        ("D.svg", "inside", [759.377, 550.486]),
        ("D.dxf", "inside", [759.377, 550.486]),
        ("D.svg", "outside", [764.733, 545.129]),
    ],
)
def test_the_worked_letters(name, wall, developed, capsys, tmp_path):
    result = bend_json(capsys, tmp_path, name, "--thickness", "0.75", "--wall", wall)
    assert [strip["developed_mm"] for strip in result["strips"]] == pytest.approx(developed, abs=0.005)
    assert result["deviation_mm"] < 0.05


def test_the_e_takes_under_260_seconds(capsys, tmp_path):
    result = bend_json(capsys, tmp_path, "E.svg", "--thickness", "0.75")
    assert 13 * 150 / 12.5 + 1505 / 27.6 < result["seconds"] <= 260


@pytest.mark.parametrize("k_factor", [0.33, 0.42, 0.5])
@pytest.mark.parametrize("fold_radius", [0.0, 0.4, 1.0])
def test_a_fold_takes_its_bend_allowance(k_factor, fold_radius):
    job = bent(box(100, 60), stock={"k_factor": k_factor, "fold_radius_mm": fold_radius})
    flats = 320 - 8 * (fold_radius + 0.8)
    assert job.strips[0].developed_mm == pytest.approx(flats + 2 * pi * (fold_radius + k_factor * 0.8), abs=1e-6)
    assert job.deviations_mm[0] < 0.01


@pytest.mark.parametrize(
    ("way", "wall", "inner_radius"),
    [(1, "inside", 99.2), (1, "outside", 100), (-1, "inside", 100), (-1, "outside", 99.2)],
)
def test_an_arc_is_measured_on_the_neutral_axis(way, wall, inner_radius):
    job = bent(circle(100)[::way], wall=wall, stock={"k_factor": 0.4})
    strip, radius = job.strips[0], inner_radius + 0.4 * 0.8
    assert strip.developed_mm == pytest.approx(2 * pi * radius, abs=0.005)
    assert [one.radius_mm for one in strip.arcs] == pytest.approx([way * radius], abs=0.001)
    assert not strip.notches
    assert job.deviations_mm[0] < 0.05


def test_a_rounded_box_is_four_arcs():
    strip = bent(rounded_box(300, 200, 40)).strips[0]
    assert [(one.radius_mm, one.to_mm - one.from_mm) for one in strip.arcs] == [
        pytest.approx((39.6, 39.6 * pi / 2), abs=0.01)
    ] * 4


def test_a_round_no_larger_than_a_fold_is_one_notch():
    job = bent(rounded_box(300, 200, 0.7))
    assert [notch.fold_deg for notch in job.strips[0].notches] == pytest.approx([90] * 4, abs=0.1)
    assert job.deviations_mm[0] <= 0.1


def test_the_tolerance_tells_a_flattened_circle_from_a_polygon():
    def polygon(sides):
        return 150 * np.exp(2j * pi * np.arange(sides) / sides)

    assert not bent(polygon(120)).strips[0].notches  # chords 0.05 mm from the circle
    assert len(bent(polygon(40)).strips[0].arcs) >= 40  # 0.46 mm: each corner of 9° is rolled on its own
    assert len(bent(polygon(20)).strips[0].notches) == 20
    assert not bent(polygon(30), tolerance_mm=1).strips[0].notches  # 0.82 mm, and 12°


@pytest.mark.parametrize("step_mm", [0.2, 0.5, 1.5])
def test_rounded_coordinates_do_not_turn_a_curve_into_notches(step_mm):
    angle = np.arange(0, 2 * pi, step_mm / 120)
    job = bent(np.round(150 * np.cos(angle) + 90j * np.sin(angle), 2))
    assert not job.strips[0].notches
    assert job.deviations_mm[0] <= 0.1


def test_a_rough_trace_is_told_to_be_smoothed():
    ring = 100 * np.exp(2j * pi * np.arange(600) / 600)
    assert "smooth it with --smooth" in warnings(bent(ring * np.random.default_rng(1).normal(1, 0.003, 600)))


@pytest.mark.parametrize("width", [0.05, 0.5, 1.5])
def test_a_hairline_serif_is_simplified_and_reported(width):
    job = bent([0, 100, 100 + 50j, 130 + 50j, 130 + (50 + width) * 1j, 100 + (50 + width) * 1j, 100 + 100j, 100j])
    notice = next(notice for notice in job.notices if "too fine" in notice.text)
    assert any(abs(place - (130 + 50j)) < 31 for place in notice.places)
    assert max(edge.start.real for edge in job.run.pieces[0].wall) > 128
    assert job.run.pieces[0].gap_mm < 0.02


def test_a_needle_that_the_fold_cuts_short_is_reported():
    job = bent([0, 100, 100 + 45j, 200 + 50j, 100 + 55j, 100 + 100j, 100j])
    assert [notice.places for notice in job.notices if "too sharp" in notice.text] == [pytest.approx((200 + 50j,))]


def test_a_cusp_between_two_curves_is_folded():
    job = bent(np.concatenate([arc(-60, 60, 0, 180), [-120 - 80j, 120 - 80j], arc(60, 60, 0, 180)[:-1]]))
    assert min(notch.fold_deg for notch in job.strips[0].notches) < -150
    assert job.run.pieces[0].gap_mm < 0.05


def test_walls_that_would_overlap_are_reported():
    assert "overlap" in warnings(bent(box(100, 100), (box(60, 97) + 20 + 1.2j)[::-1]))
    assert "overlap" not in warnings(bent(box(100, 100), (box(60, 96) + 20 + 2j)[::-1]))


@pytest.mark.parametrize(("gap", "is_warned"), [(0.35, True), (1.2, True), (2.0, False)])
def test_walls_that_pass_wholly_through_each_other_are_reported(gap, is_warned):
    counter = box(100 - 2 * gap, 100 - 2 * gap) + gap * (1 + 1j)
    assert ("overlap" in warnings(bent(box(100, 100), counter[::-1]))) == is_warned


def test_an_outline_too_small_to_form_is_left_out_and_marked():
    job = bent(box(100, 100), box(2, 2) + 150)
    assert len(job.strips) == 1
    assert [notice.places for notice in job.notices if "too small" in notice.text] == [(151 + 1j,)]
    with pytest.raises(Refusal, match="too small"):
        bent(box(2, 2))
