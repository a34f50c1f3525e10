import math

import pytest

from channel_letter.base.errors import Refusal
from channel_letter.machine.limits import check_stock
from channel_letter.machine.profile import load_machine
from channel_letter.shop.profiles import list_stocks, load_stock
from profile_copies import edited


@pytest.mark.parametrize("name", [name for name in list_stocks() if load_stock(name).thickness_mm < 1.1])
def test_shipped_estimates_fit_the_machine_and_say_what_they_are(name):
    (notice,) = check_stock(load_machine(None), load_stock(name))
    assert "not calibrated" in notice.text
    assert name in notice.text


def test_another_thickness_scales_the_stock():
    stock = load_stock(None, 0.75)
    assert (stock.fold_radius_mm, stock.notch_depth_mm, stock.score_depth_mm) == (0.375, 0.375, 0.5625)
    assert stock.estimated
    assert load_stock(None, 0.8) == load_stock(None)


@pytest.mark.parametrize("thickness", [0, -1, math.nan, math.inf])
def test_an_impossible_thickness_is_refused(thickness):
    with pytest.raises(Refusal, match="cannot be"):
        load_stock(None, thickness)


def test_arcs_count_as_a_calibration_only_on_the_strip_that_they_were_read_on(tmp_path):
    own = edited(tmp_path, "stock", "103.3", "103.4")
    assert not load_stock(own).estimated
    assert check_stock(load_machine(None), load_stock(own)) == ()
    assert load_stock(own, 0.5).estimated


def test_an_arc_may_state_its_scatter(tmp_path):
    side = load_stock(edited(tmp_path, "stock", "[9.375, 250]", "[9.375, 251, 0.004]")).toward_groove
    assert (side.arcs[0], side.readings.scatters[:2]) == ((9.375, 251), (0.004, None))


def test_a_mistyped_arc_is_named_on_every_job(tmp_path):
    (notice,) = check_stock(load_machine(None), load_stock(edited(tmp_path, "stock", "103.3", "133.3")))
    assert "133.3 mm at 10.625°" in notice.text


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("\nthickness_mm = 0.8", "\nthickness_mm = 1.2", "1.2 mm thick.*0.3 to 1 mm"),
        ("\nthickness_mm = 0.8", "\nthickness_mm = 0.2", "0.2 mm thick"),
        ("height_mm = 150", "height_mm = 151", "151 mm high.*at most 150"),
        ("tensile_strength_mpa = 345", "tensile_strength_mpa = 1200", "7680 N.*7063 N"),
        ("spindle_rpm = 8000", "spindle_rpm = 12000", "12000 rpm"),
    ],
)
def test_a_strip_beyond_the_machine_is_refused(tmp_path, old, new, words):
    with pytest.raises(Refusal, match=words):
        check_stock(load_machine(None), load_stock(edited(tmp_path, "stock", old, new)))


def test_the_force_is_that_which_the_head_was_sized_for():
    from dataclasses import replace

    strip = replace(load_stock(None), tensile_strength_mpa=588.6, height_mm=180, thickness_mm=1)
    assert load_machine(None).head.bending_force_n(strip) == pytest.approx(7063, abs=0.5)
