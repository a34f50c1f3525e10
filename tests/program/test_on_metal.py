"""Whole programs, on simulated metal with friction and with play in the slot."""

from dataclasses import replace

import numpy as np
import pytest

import metal
from bending import arc, circle, drawing_of, moves, rounded_box
from channel_letter.batches import bend
from channel_letter.drawing.model import Reading
from channel_letter.drawing.read import read_drawing
from channel_letter.forming.choices import Choices
from channel_letter.forming.strip import Arc, Notch, Piece
from channel_letter.machine.profile import load_machine
from channel_letter.outputs.report import strips_json
from channel_letter.program.planner import write_program
from channel_letter.shop.profiles import load_stock
from exact_coil import no_drift_allowed_for, profiles
from lettering import lettering
from metal_judge import judged, side_misses_mm

HEAD = metal.Head()
DEE = np.concatenate([[0], arc(60 + 125j, 125, -90, 90), [250j]])


def misses_mm(job, head=HEAD, strip=metal.STEEL):
    return [miss for _name, miss in judged({"strips": strips_json(job)}, job.gcode, head, strip)]


def one_piece(arcs, notches=(), length_mm=400, stock_changes=None):
    machine, stock = profiles(HEAD, metal.STEEL)
    piece = Piece("test", 0, length_mm, 0, tuple(notches), tuple(arcs), (), 0j, 0, True)
    text = write_program([piece], machine, replace(stock, **stock_changes or {}))
    return metal.form(metal.read_gcode(text), HEAD, metal.STEEL)


@pytest.mark.parametrize(
    ("typeface", "span_mm", "strip", "wrong"),
    [("sans", 11.4, metal.STEEL, 1), ("serif", 6, metal.ALUMINIUM, -1), ("script", 18, metal.STAINLESS, 1)],
)
@no_drift_allowed_for()
def test_letters_fit_though_the_profiles_are_a_little_wrong(tmp_path, typeface, span_mm, strip, wrong):
    head = metal.Head(span_mm=span_mm)
    stated = profiles(head, strip, 0.5 * wrong, touch_off_deg=0.1 * wrong, yield_share=1 + 0.3 * wrong)
    job = bend(read_drawing(lettering(typeface, 300, "SOag2").save(tmp_path), Reading()), *stated, Choices())
    misses = misses_mm(job, head, strip)
    assert np.median(misses) < 1.3
    assert max(misses) < 4
    assert max(misses) / 2 < job.fit_mm < 10


@no_drift_allowed_for()
def test_an_uncalibrated_stock_promises_little_and_says_so_once():
    job = bend(drawing_of(DEE), load_machine(), load_stock(), Choices())
    (miss,) = misses_mm(job)
    assert 2 < miss < job.fit_mm
    assert sum("not calibrated" in notice.text for notice in job.notices) == 1
    assert bend(drawing_of(DEE), *profiles(HEAD, metal.STEEL), Choices()).fit_mm < job.fit_mm / 20


@pytest.mark.parametrize("radius_mm", [40, -100])
def test_a_curve_starts_and_ends_where_it_should(radius_mm):
    formed = one_piece([Arc(150, 210, radius_mm)])
    turns = formed.curvature * metal.CELL_MM
    assert turns.sum() == pytest.approx(60 / radius_mm, rel=0.01)
    assert turns @ formed.places_mm / turns.sum() == pytest.approx(180, abs=0.7)


def test_a_measured_lag_moves_the_curves():
    def middle_mm(lag_mm):
        formed = one_piece([Arc(150, 210, 60)], stock_changes={"lag_mm": lag_mm})
        return formed.curvature @ formed.places_mm / formed.curvature.sum()

    assert middle_mm(10) - middle_mm(14) == pytest.approx(4, abs=0.1)


@pytest.mark.parametrize("radius_mm", [30, -80])
def test_what_a_groove_keeps_straight_is_made_up_for(radius_mm):
    arcs = [(100, 100 + 1.5 * abs(radius_mm), radius_mm)]
    formed = one_piece([Arc(*arcs[0])], [Notch(100, 60)])
    assert abs(formed.turn_deg(101, 105)) < 0.5
    left_alone = 8.5**2 / 2 / abs(radius_mm)  # the tip, with three quarters of the span straight
    assert max(side_misses_mm(formed, 0, 400, [100], arcs)) < left_alone / 2 + 0.15


def test_a_corner_of_15_degrees_is_rolled():
    assert one_piece([Arc(200, 200 + 12 * np.radians(15), 12)]).turn_deg(190, 230) == pytest.approx(15, abs=0.75)


@pytest.mark.parametrize("radii_mm", [(21.3, -280), (17, -50), (-12, 30)])
def test_a_curve_may_turn_back_straight_after_a_tight_one(radii_mm):
    arcs = [(100, 125, radii_mm[0]), (125.1, 160, radii_mm[1])]
    assert max(side_misses_mm(one_piece([Arc(*arc) for arc in arcs], length_mm=260), 0, 260, [], arcs)) < 1


def test_a_score_is_never_pushed_on():
    job = bend(drawing_of(circle(40), circle(60)[::-1] + 200), *profiles(HEAD, metal.STEEL), Choices())
    program = metal.read_gcode(job.gcode)
    formed = metal.form(program, HEAD, metal.STEEL)
    assert max(abs(formed.turn_deg(end - 1, end + 1)) for end in program.ends) < 0.1


def test_the_pins_stand_still_along_an_arc_and_move_only_with_the_feed():
    job = bend(drawing_of(rounded_box(3000, 2000, 700)), *profiles(HEAD, metal.STEEL), Choices())
    steps = [(after["X"] - before["X"], before["A"], after["A"]) for before, after, _comment in moves(job.gcode)]
    assert all(fed > 0 for fed, before, after in steps if before != after)
    still = sum(fed for fed, before, after in steps if before == after > 8)
    assert still > 0.93 * 2 * np.pi * 700
