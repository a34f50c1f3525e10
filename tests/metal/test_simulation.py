"""The simulated strip against beam formulas and plain geometry."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from metal import CELL_MM, STEEL, Formed, Head, Metal, Moves, form, read_gcode, read_steps, steady_radius_mm
from metal_judge import miss_mm, side_misses_mm

CLAMP = Head(play_mm=0, friction=0)
SPAN, TOUCH = CLAMP.span_mm, CLAMP.touch_deg[0]
ASIDE = math.asin(6.4 / 20.5)  # the bearing of the pin as it first touches
FIRST_YIELD = 230 / 200_000 / 0.4


def pin_for(push_mm):
    return TOUCH + math.degrees(ASIDE + math.asin((push_mm - 6.4) / 20.5))


def span_at(pin_deg):
    return SPAN + 20.5 * (math.cos(math.radians(pin_deg - TOUCH) - ASIDE) - math.cos(ASIDE))


@pytest.mark.parametrize(
    ("head", "in_the_slot_mm"),
    [
        (CLAMP, 0),
        # Too wide to be bowed across: a beam on two supports, tilted by the play.
        (replace(CLAMP, slot_mm=10, play_mm=0.2), 0.1 + SPAN * (0.2 / 10 + FIRST_YIELD * 10 / 3)),
    ],
)
def test_the_strip_springs_back_until_a_cantilever_would_yield(head, in_the_slot_mm):
    push = FIRST_YIELD * SPAN**2 / 3 + in_the_slot_mm
    assert steady_radius_mm(pin_for(0.98 * push), head, STEEL) == math.inf
    assert 0 < steady_radius_mm(pin_for(1.15 * push), head, STEEL) < 50_000


@pytest.mark.parametrize("loaded", [2, 3, 4])
def test_a_gentle_arc_follows_the_elastic_plastic_beam(loaded):
    """`loaded` is the curvature at the slot over that at first yield."""
    sprung = (1 - 0.012) * (1.5 - 0.5 / loaded**2) + 0.012 * loaded
    free = (loaded - sprung) * FIRST_YIELD

    def push_mm(span):
        slope = span * (free + sprung * FIRST_YIELD / 2)  # a round pin meets a slope sooner
        return span**2 * (free / 2 + sprung * FIRST_YIELD / 3) - 6.4 * slope**2 / 2

    pin = brentq(lambda pin: pin_for(push_mm(span_at(pin))) - pin, TOUCH, 20)
    assert steady_radius_mm(pin, CLAMP, STEEL) == pytest.approx(1 / free, rel=0.03)


@pytest.mark.parametrize("pin", [12, -16, 22])
def test_metal_with_no_spring_takes_the_circle_that_touches_the_pin(pin):
    x, y = span_at(abs(pin)), 20.5 * math.sin(math.radians(abs(pin) - TOUCH) - ASIDE)
    radius = (x**2 + y**2 - 6.4**2) / (2 * (y + 6.4))
    assert steady_radius_mm(pin, CLAMP, Metal(yield_mpa=2, hardening=1e-4)) == pytest.approx(
        math.copysign(radius, pin), rel=0.01
    )


def test_friction_and_play_each_change_the_arc():
    springy = Metal(yield_mpa=600, modulus_mpa=70_000)
    plain = steady_radius_mm(22, CLAMP, springy)
    # The drag adds to the moment near the pin, so less of the bend has to be made at the slot.
    assert 1.0005 < steady_radius_mm(22, replace(CLAMP, friction=0.3), springy) / plain < 1.02
    assert steady_radius_mm(22, replace(CLAMP, play_mm=0.1), springy) > 1.05 * plain


def test_each_pin_has_its_own_first_touch():
    head = Head(touch_deg=(6, 8))
    assert steady_radius_mm(10, head, STEEL) == pytest.approx(-steady_radius_mm(-12, head, STEEL), rel=0.005)


def test_a_pin_moved_with_the_feed_stopped_kinks_the_strip_at_the_slot():
    formed = form(Moves([(0, 0), (400, 0), (400, 12), (400, 0)], [], []), CLAMP, STEEL)
    slot = 100 + SPAN
    assert formed.turn_deg(0, slot - SPAN / 2) == 0 == formed.turn_deg(slot + CELL_MM, 300)
    assert 6 < formed.turn_deg(slot - SPAN / 2, slot + CELL_MM) < math.degrees(1.8 / SPAN)


def test_the_other_pin_unbends_a_sharp_kink():
    def kink(*pins):
        return form(Moves([(0, 0), (400, 0), *((400, pin) for pin in pins)], [], []), CLAMP, STEEL).turn_deg(0, 300)

    assert kink(30) > 35
    assert 10 < kink(30, 0) < 25


def test_a_groove_folds_and_the_strip_behind_it_stays_straight():
    path = [(0, 0), (310, 0), (340, 11), (500, 11)]
    plain, grooved = (form(Moves(path, cuts, []), Head(), STEEL) for cuts in ([], [(100, 0.4)]))
    assert grooved.turn_deg(99, 101) > 3 * plain.turn_deg(99, 101)
    assert grooved.turn_deg(101, 104) < 0.01 * plain.turn_deg(101, 104)
    assert grooved.turn_deg(160, 190) == pytest.approx(plain.turn_deg(160, 190), rel=0.01)


def test_a_step_record_makes_what_its_program_does():
    program = "G0 Z-3\nG0 Y0.4\nG1 X90\nG1 Z43 (fold)\nG1 X200 Y0.6\nG1 Z-3 (piece 1 score)\nG1 X320\nG1 X340 A11\nX500"
    moves = read_gcode(program)
    assert (moves.cuts, moves.ends) == ([(90, 0.4), (200, 0.6)], [200])
    rows = [(0, -2, -3, 0), (90, 0.4, -3, 0), (90, 0.4, 43, 0), (200, 0.6, 43, 0), (200, 0.6, -3, 0), (320, 0.6, -3, 0)]
    rows += [(320 + (step + 1) // 2 / 1000, 0.6, -3, step // 2 * 11 / 20_000) for step in range(40_001)]
    stepped = read_steps(np.add([*rows, (500, 0.6, -3, 11)], [77, 0, 0, 0]), 40, 0.6)
    assert (stepped.cuts, stepped.ends) == (moves.cuts, moves.ends)
    made, meant = (form(each, Head(), STEEL).between(0, 200) for each in (stepped, moves))
    assert miss_mm(made, meant) < 0.02 < 10 < miss_mm(made, 0 * meant)


def test_the_judge_takes_each_side_between_its_folds():
    curvature = np.zeros(1600)
    curvature[400:404] = 1  # in the fold at 100
    curvature[800:] = 1 / 2000
    misses = side_misses_mm(Formed(curvature), 50, 350, [50, 150], [], by_hand=[])
    # A straight line laid on a shallow arc misses its ends by two thirds of the arc's height.
    assert misses == pytest.approx([0, 0, 2 / 3 * 198**2 / (8 * 2000)], abs=0.02)
    assert max(side_misses_mm(Formed(curvature), 50, 350, [50, 150], [(150, 350, 2000)])) < 1e-9
    assert max(side_misses_mm(Formed(curvature), 50, 350, [50, 150], [], by_hand=[(150, 350)])) < 1e-9
