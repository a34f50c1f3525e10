"""The model as the arcs decide it."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import metal
from channel_letter.machine.profile import load_machine
from channel_letter.machine.rolling import fitted
from channel_letter.shop.profiles import list_stocks, load_stock
from exact_coil import no_drift_allowed_for, profiles
from profile_copies import edited

RELEASED = Path(__file__).parents[2] / "program" / "released"
ANGLES = 9.375 + 0.25 * np.arange(14)
RADII = np.array([250, 210, 165, 140, 114, 103.3, 94.09, 75, 65.05, 62, 57.36, 53.33, 49.47, 44.47])


def with_arcs(stock, arcs, scatters=None):
    readings = replace(stock.toward_groove.readings, arcs=tuple(arcs), scatters=scatters or (None,) * len(arcs))
    side = replace(stock.toward_groove, readings=replace(readings, is_published=False), arcs=tuple(arcs))
    return replace(stock, toward_groove=side, away_from_groove=side, estimated=False)


def radius_errors(model, head, strip, radii):
    return [metal.steady_radius_mm(model.pin_deg(1 / radius), head, strip) / radius - 1 for radius in radii]


def test_the_default_follows_the_published_fit():
    model = fitted(load_machine(), load_stock())
    for radius in (45, 60, 99.6, 150, 250):
        assert model.pin_deg(1 / radius) == pytest.approx(7.13 + (radius / 1192) ** (-1 / 1.95), abs=0.12)


@pytest.mark.parametrize("machine", [None, str(RELEASED / "machines" / "default.toml")], ids=["shipped", "version 1"])
def test_each_published_arc_is_predicted_from_the_others_within_five_percent(machine):
    errors = []
    for out in range(14):
        others = list(zip(np.delete(ANGLES, out), np.delete(RADII, out), strict=True))
        model = fitted(load_machine(machine), with_arcs(load_stock(), others))
        errors.append(1 / model.curvature(ANGLES[out]) / RADII[out] - 1)
    assert math.sqrt(np.mean(np.square(errors))) <= 0.05


@pytest.mark.parametrize("span_mm", [6, 11.4, 17])
def test_the_arcs_decide_the_span_of_a_version_1_machine(span_mm):
    machine = load_machine(str(RELEASED / "machines" / "default.toml"))
    _stated, stock = profiles(metal.Head(span_mm=span_mm, play_mm=0, friction=0), metal.STEEL)
    assert fitted(machine, stock).span_mm == pytest.approx(span_mm, abs=0.4)


def test_the_arcs_overrule_a_span_that_is_stated_far_wrong():
    assert fitted(*profiles(metal.Head(span_mm=7), metal.STEEL, span_off_mm=4.4)).span_mm == pytest.approx(7, abs=0.7)


@pytest.mark.parametrize("strip", [metal.STEEL, metal.ALUMINIUM, metal.STAINLESS])
def test_radii_between_and_beyond_the_measured_ones(strip):
    head = metal.Head()
    model = fitted(*profiles(head, strip, span_off_mm=0.5, touch_off_deg=-0.1, yield_share=1.3))
    assert np.abs(radius_errors(model, head, strip, [300, 170, 100, 55, 33])).max() < 0.006
    widest, tightest = np.abs(radius_errors(model, head, strip, [600, 16]))
    assert tightest < 0.03
    # Beyond the widest arc measured, springback decides the radius. Aluminium has the most, and is 3.4 % off.
    assert widest < (0.035 if strip is metal.ALUMINIUM else 0.03)


def test_arcs_in_steel_carry_over_to_aluminium():
    head = metal.Head(play_mm=0, friction=0)
    machine, steel = profiles(head, metal.STEEL)
    model = fitted(machine, replace(steel, yield_strength_mpa=160, elastic_modulus_gpa=70, estimated=True))
    carried, as_steel = (
        radius_errors(one, head, metal.ALUMINIUM, [100, 50, 25]) for one in (model, fitted(machine, steel))
    )
    # No arc of the aluminium is measured: only its yield strength and modulus are known. At 100 mm it is 8.5 % off.
    assert (np.abs(carried) < np.minimum(np.abs(as_steel) / 2, 0.1)).all()


def test_a_precise_reading_outweighs_a_rough_one():
    machine, stock = profiles(metal.Head(), metal.STEEL)
    pin, radius = stock.toward_groove.arcs[2]
    both = with_arcs(stock, [*stock.toward_groove.arcs, (pin, 1.04 * radius)], (0.03,) * 6 + (0.002,))
    assert 1 / fitted(machine, both).curvature(pin) == pytest.approx(1.04 * radius, rel=0.003)


@no_drift_allowed_for()
def test_the_standard_error_grows_with_the_scatter():
    def standard_error(machine, stock):
        return np.sqrt((fitted(machine, stock).standard_errors[:, 0, 14] ** 2).sum())  # near a radius of 100 mm

    exact, rough = (standard_error(*profiles(metal.Head(), metal.STEEL, noise=noise)) for noise in (0, 0.03))
    assert exact < 0.006 < rough < 0.03 < 0.15 < standard_error(load_machine(), load_stock())


@pytest.mark.parametrize("name", list_stocks())
@pytest.mark.parametrize("thickness", [0.3, 1.0])
def test_pin_angles_are_sensible_from_10_mm_to_100_m(name, thickness):
    model = fitted(load_machine(), load_stock(name, thickness))
    for sign in (1, -1):
        curvatures = sign / np.geomspace(100_000, 10, 40)
        pins = [model.pin_deg(curvature) for curvature in curvatures]
        assert all(np.diff(np.multiply(sign, [sign * 7.0, *pins])) > 0)
        assert 15 < abs(pins[-1]) < 40
        assert [model.curvature(pin) for pin in pins] == pytest.approx(curvatures, rel=1e-6)
        assert model.curvature(sign * 7.2) == 0
    assert model.pin_deg(0) == 0


@settings(max_examples=40)
@given(st.lists(st.tuples(st.floats(7.14, 180), st.floats(1, 100_000)), min_size=1, max_size=12))
def test_any_readings_give_a_rising_finite_curve(readings):
    model = fitted(load_machine(), with_arcs(load_stock(), readings))
    pins = [model.pin_deg(curvature) for curvature in model.tightest * np.geomspace(1e-3, 1, 30)]
    assert all(np.diff(pins) > 0)
    assert np.isfinite([*pins, *model.standard_errors.ravel()]).all()


def test_each_side_has_its_own_curve(tmp_path):
    away = "[away_from_groove]\nfirst_touch_deg = 5\narcs = [[7, 300], [8.5, 100], [13, 25]]\n[toward_groove]"
    model = fitted(load_machine(), load_stock(edited(tmp_path, "stock", "[toward_groove]", away)))
    assert (model.pin_deg(-1 / 100), model.pin_deg(1 / 100)) == pytest.approx((-8.5, 10.65), abs=0.06)


def test_a_measured_lag_overrules_the_span(tmp_path):
    stock = load_stock(edited(tmp_path, "stock", "spindle_rpm", "lag_mm = 14.5\nspindle_rpm"))
    assert fitted(load_machine(), stock).lag_mm == 14.5
    assert fitted(load_machine(), load_stock()).lag_mm == pytest.approx(11.4, abs=0.3)
