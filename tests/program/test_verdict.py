"""The verdict on fit: its rule against beam formulas, and where it is shown."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

import finger_metal
import metal
from bending import circle, drawing_of
from channel_letter.batches import bend
from channel_letter.cli import main
from channel_letter.forming.choices import Choices
from channel_letter.forming.strip import Arc, Notch, Piece
from channel_letter.machine.profile import load_machine
from channel_letter.outputs.report import run_json, run_table, strips_json
from channel_letter.program.bender.run import run_program
from channel_letter.program.bender.stiff import bows_left_mm
from channel_letter.program.planner import write_program
from channel_letter.program.verdict import verdict_on
from channel_letter.shop.profiles import load_stock
from exact_coil import profiles, stock_text
from metal_judge import judged

HEAD = metal.Head()
YIELD_CURVATURE = 2 * 230 / 200_000 / 0.8
ALONG = np.arange(0.0, 1000, 3)
DISC = """<svg xmlns="http://www.w3.org/2000/svg" width="320mm" height="320mm" viewBox="0 0 320 320">
<circle cx="160" cy="160" r="150"/></svg>"""


def bow_left_mm(offsets, sides=0 * ALONG):
    return bows_left_mm(np.atleast_2d(offsets), ALONG, sides.astype(int), YIELD_CURVATURE)


def run_of(arcs, notches=(), length_mm=400):
    piece = Piece("test", 0, length_mm, 0, tuple(notches), tuple(arcs), (), 0j, 0, True)
    stated = profiles(HEAD, metal.STEEL)
    return run_program(write_program([piece], *stated), *stated)


def test_a_smooth_miss_springs_out_however_large_while_the_metal_stays_elastic():
    assert bow_left_mm(0.45 * YIELD_CURVATURE * ALONG**2 / 2).max() == 0  # a bow of 160 mm
    assert bow_left_mm(0.55 * YIELD_CURVATURE * ALONG**2 / 2).max() > 1


@pytest.mark.parametrize("kink_deg", [3, 10, 30])
def test_a_kink_leaves_what_two_opposite_arcs_cannot_take_out(kink_deg):
    kink = math.radians(kink_deg)
    left = bow_left_mm(kink * np.maximum(ALONG - 600, 0))
    assert left.max() == pytest.approx(kink**2 / (8 * YIELD_CURVATURE / 2), rel=0.12)
    assert ALONG[left.argmax()] == 600
    assert bow_left_mm(kink * np.maximum(ALONG - 600, 0), sides=ALONG > 600).max() < 1e-9  # there it is a fold


def test_a_disc_in_drifting_metal_misses_widely_but_no_more_than_is_said_and_springs():
    job = bend(drawing_of(circle(250)), *profiles(HEAD, metal.STEEL), Choices())
    ((_name, miss),) = judged({"strips": strips_json(job)}, job.gcode, HEAD, replace(metal.STEEL, drift=0.02))
    assert 10 < miss < job.fit_mm < 3 * miss
    assert verdict_on(job.pieces).kind == "springs"


def test_the_fit_is_no_larger_than_the_piece():
    job = bend(drawing_of(circle(900)), load_machine(), load_stock(), Choices())
    assert 100 < job.fit_mm <= 1800


@pytest.mark.parametrize(
    ("arcs", "notches", "length_mm", "at_mm"),
    [
        ([Arc(101, 113, 12), Arc(113, 125, -12)], [Notch(100, 60)], 400, 110),  # too soon after the groove
        ([Arc(100, 150, 90, True), Arc(150, 300, 120, True)], [], 400, 200),
        ([], [Notch(50, 20), Notch(6050, 20)], 6100, 3050),  # its length is in doubt by 1.3 mm
    ],
)
def test_what_will_not_spring_is_named_with_its_place(arcs, notches, length_mm, at_mm):
    run = run_of(arcs, notches, length_mm)
    report = run_json(run, [])
    assert report["verdict"] == "by_hand"
    assert report["to_work"] == [{"piece": 1, "at_mm": pytest.approx(at_mm, abs=10)}]
    assert run_table(run).startswith('Needs working by hand. From the leading end: piece 1 ("test") at ')


def test_a_coil_is_calibrated_only_for_its_own_kind_of_head():
    finger, own = finger_metal.finger_profiles(finger_metal.finger_head(), finger_metal.STEEL)
    stocks = own, profiles(HEAD, metal.STEEL)[1]
    kinds = [verdict_on(bend(drawing_of(circle(100)), finger, stock, Choices()).pieces).kind for stock in stocks]
    assert kinds == ["springs", "not_calibrated"]


@pytest.mark.parametrize(("is_calibrated", "words"), [(True, "Springs into place"), (False, "Not calibrated")])
def test_the_verdict_leads_and_only_a_calibrated_coil_gets_a_figure(tmp_path, capsys, is_calibrated, words):
    (tmp_path / "disc.svg").write_text(DISC)
    (tmp_path / "own.toml").write_text(stock_text(HEAD, metal.STEEL))
    program, stock = str(tmp_path / "disc.gcode"), ["--stock", str(tmp_path / "own.toml")] * is_calibrated
    for command in (["bend", str(tmp_path / "disc.svg"), "-o", program, "--job-sheet"], ["check", program]):
        assert main([*command, *stock]) == 0
        printed = capsys.readouterr().out
        assert printed.startswith(words)
        assert ("may miss by about" in printed) == is_calibrated
    for paper in (tmp_path / "disc-preview.svg", *tmp_path.glob("*.html")):
        assert words in paper.read_text()


def test_a_letter_made_by_hand_has_no_verdict(tmp_path, capsys):
    (tmp_path / "disc.svg").write_text(DISC)
    assert main(["bend", str(tmp_path / "disc.svg"), "-o", str(tmp_path / "disc"), "--machine", "hand", "--json"]) == 0
    assert "verdict" not in json.loads(capsys.readouterr().out)
