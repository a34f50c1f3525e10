"""The model of the head, against beam formulas and against the simulated metal."""

import numpy as np
import pytest

import metal
from channel_letter.machine.rolling import fitted
from channel_letter.machine.rolling.contact import Head, steady_push_deg
from channel_letter.machine.rolling.forward import Feeding, form
from channel_letter.machine.rolling.inverse import follow
from channel_letter.machine.rolling.law import Law, moment_leaving
from exact_coil import profiles

TIGHT_SLOT = metal.Head(play_mm=0, friction=0)


@pytest.fixture(scope="module")
def model():
    return fitted(*profiles(TIGHT_SLOT, metal.STEEL))


def both_ways(model, corners, grooves=()):
    """The turn along the strip on the model and on the metal. `corners` are (strip out of the slot, A)."""
    out, pins = np.array(corners, float).T
    ends = np.arange(1, out[-1] // model.cell_mm) * model.cell_mm
    depths = np.zeros(len(ends))
    depths[[int(at / model.cell_mm) for at in grooves]] = 0.5
    (cells,) = form(model, [Feeding(np.interp(ends, out, pins), depths)], 0.8)
    moves = metal.Moves(np.column_stack([out + 300 - 11.4, pins]), [(at, 0.4) for at in grooves], [])
    formed = metal.form(moves, TIGHT_SLOT, metal.STEEL)
    on_metal = np.interp(ends, formed.places_mm + metal.CELL_MM / 2, formed.curvature.cumsum() * metal.CELL_MM)
    return ends, cells.cumsum() * model.cell_mm, on_metal


@pytest.mark.parametrize("x", [0.02, 0.1, 0.3, 0.45])
def test_with_no_hardening_the_law_is_the_springback_equation(x):
    loaded = 1 / (2 * x)  # in units of first yield
    kept = loaded * (4 * x**3 - 3 * x + 1)
    assert moment_leaving(np.array([kept]), 0.0, 0.0) == pytest.approx(loaded - kept, abs=1e-5)


def test_the_table_undoes_the_formula():
    kept = np.geomspace(0.05, 60, 20)
    assert Law(0.012, 0.3).after(moment_leaving(kept, 0.012, 0.3))[0] == pytest.approx(kept, rel=0.002)


def test_a_gentle_arc_takes_the_push_of_a_cantilever():
    span, orbit, give, yielding, curvature = 12.0, 2000.0, 8.0, 0.001, 0.002
    head = Head(span, orbit, 0.01, give, yielding, 0.0, 0.0)
    loaded = np.roots([1, -(1.5 + curvature / yielding), 0, 0.5]).real.max()
    travel = curvature * span**2 / 2 + (loaded * yielding - curvature) * (span**2 / 3 + give * span)
    assert np.radians(steady_push_deg(head, np.array([curvature]))) * orbit == pytest.approx(travel, rel=0.003)


def test_a_pin_that_moves_with_the_feed_stopped_makes_a_kink(model):
    ends, turn, on_metal = both_ways(model, [(0, 0), (30, 0), (30.01, 12), (120, 12), (140, 0)])
    steady = (np.interp(110, ends, turn) - np.interp(80, ends, turn)) / 30
    assert np.interp(31, ends, turn) > 3 * steady
    assert np.interp([40, 80, 130], ends, turn) == pytest.approx(np.interp([40, 80, 130], ends, on_metal), abs=0.015)


def test_a_groove_folds_and_the_strip_behind_it_stays_straight(model):
    ends, turn, on_metal = both_ways(model, [(0, 0), (20, 0), (50, 11), (160, 11)], grooves=[100])
    for turned in (turn, on_metal):
        before, after, behind = np.interp([98.5, 101.5, 105], ends, turned)
        assert after - before > 0.06
        assert behind - after < 0.1 * 3.5 / 80  # a tenth of what the arc would turn there
    side, on_side = (turned[-1] - np.interp(101.5, ends, turned) for turned in (turn, on_metal))
    assert side == pytest.approx(on_side, abs=0.02)


def test_the_second_pin_unbends_a_tight_curve(model):
    def left_after(back_deg):
        corners = [(0, 0), (20, 0), (32, 20), (60, 20), (60.5, back_deg), (62, back_deg), (64, 4), (75, 0), (90, 0)]
        return np.array([turned[-1] for turned in both_ways(model, corners)[1:]])

    unbent = left_after(4) - left_after(-8)
    assert unbent[1] > 0.1
    assert unbent[0] == pytest.approx(unbent[1], rel=0.25)


def test_pins_that_follow_the_model_roll_the_wanted_turn_in_metal(model):
    counts, radii = (
        [30, 90, 30, 60, 30, 3, 30, 20, 140, 30],
        [np.inf, 100, 40, -60, np.inf, 12, np.inf, 20, 300, np.inf],
    )
    wanted = np.repeat(1 / np.array(radii), counts)
    (standing,) = follow(model, [wanted])
    pins = np.where(wanted != 0, standing.pins_deg, (standing.low_deg + standing.high_deg) / 2)
    out = np.arange(1, len(wanted) + 1) * model.cell_mm
    ends, turn, on_metal = both_ways(model, [(0, 0), *zip(out, pins, strict=True)])
    settled = (np.cumsum(counts) - 10)[np.array(counts) > 10]
    meant = (wanted.cumsum() * model.cell_mm)[settled]
    assert turn[settled] == pytest.approx(meant, abs=0.003)
    assert on_metal[settled] == pytest.approx(meant, abs=0.02)
    assert ends[settled] == pytest.approx(out[settled])


def test_a_strip_comes_out_the_same_alone_and_among_others(model):
    chance = np.random.default_rng(3)
    paths = [np.interp(np.arange(900), np.arange(0, 901, 60), chance.uniform(-15, 15, 16)) for _strip in range(40)]
    feedings = [Feeding(path * np.minimum(np.arange(900) / 30, 1), np.zeros(900)) for path in paths]
    (alone,), among = form(model, feedings[7:8], 0.8), form(model, feedings, 0.8)[7]
    assert np.abs(alone).max() > 0.02
    assert alone.cumsum() * model.cell_mm == pytest.approx(among.cumsum() * model.cell_mm, abs=5e-4)
