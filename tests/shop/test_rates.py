from dataclasses import replace

import pytest

from channel_letter.base.errors import Refusal
from channel_letter.shop.profiles import load_stock
from channel_letter.shop.rates import Handling, load_rates
from channel_letter.shop.rates_editing import leave_blank_form


@pytest.fixture
def stock():
    """One metre of it weighs 1 kg."""
    return replace(load_stock(None), name="Steel 1.0", thickness_mm=1.0, height_mm=125.0, density_kg_m3=8000.0)


@pytest.fixture
def rates(own_home):
    def load(text):
        (own_home / "rates.toml").write_text(text)
        return load_rates()

    return load


def test_a_shop_with_no_rates_gets_none_and_a_form_that_works_once_filled_in(own_home, rates):
    first = load_rates()
    leave_blank_form()
    assert (first.metal, first.labour_per_hour, first.power_per_kwh) == (None, None, None)
    assert load_rates() == first
    form = (own_home / "rates.toml").read_text()
    filled = rates(form.replace("# per_metre =", "per_metre = 2,5").replace("# per_hour =", "per_hour = 18"))
    assert (filled.metal_per_metre(load_stock(None)), filled.labour_per_hour) == (2.5, 18)


def test_a_folder_that_cannot_be_written_is_no_obstacle(own_home, monkeypatch):
    (own_home / "file").write_text("")
    monkeypatch.setenv("CHANNEL_LETTER_HOME", str(own_home / "file" / "home"))
    leave_blank_form()
    assert load_rates().labour_per_hour is None


@pytest.mark.parametrize(
    ("text", "per_metre"),
    [
        ("[metal]\nper_metre = 3", 3),
        ("[metal]\nper_foot = 3", 9.84252),
        ("[metal]\nper_kg = 3", 3),
        ("[metal]\nper_pound = 3", 6.61387),
        ('[metal]\nper_kg = 3\n[stock."steel 1.0"]\nper_metre = 0', 0),
        ("[metal]\nper_kg = 3\n[stock.brass]\nper_metre = 9", 3),
    ],
)
def test_metal_is_priced_by_length_or_weight_and_by_stock(rates, stock, text, per_metre):
    assert rates(f"version = 1\n{text}").metal_per_metre(stock) == pytest.approx(per_metre)


def test_handling_is_assumed_until_every_time_is_given(rates):
    some = rates("version = 1\n[handling]\nfold_s = 4")
    assert (some.handling, some.handling_assumed) == (Handling(fold_s=4), True)
    every = rates("version = 1\n[handling]\nsetup_s = 1\npiece_s = 2\nfold_s = 3\nhand_curve_s = 4")
    assert (every.handling, every.handling_assumed) == (Handling(1, 2, 3, 4), False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[labour]\nper_hour = 1", "version is missing"),
        ("version = 3", "newer"),
        ("version = 2\nprice.per_inch.halo = 9\nprice.per_cm.halo = 3", "more than one price"),
        ("version = 2\nprice.per_inch.facelit = 9", "Did you mean face-lit"),
        ("version = 2\nprice.tax_percent = 115", "tax_percent is 115"),
        ("version = 1\n[labor]\nper_hour = 1", "Did you mean labour"),
        ("version = 1\n[labour]\nper_hour = -1", "labour.per_hour is -1"),
        ("version = 1\n[labour]\nper_hour = nan", "labour.per_hour is nan"),
        ("version = 1\n[labour]\nper_hour = $18", "line 3"),
        ("version = 1\nstock = 3", "stock is 3"),
        ("version = 1\n[stock]\nper_kg = 3", "stock.per_kg is 3"),
        ("version = 1\n[metal]\nper_kg = 1\nper_foot = 2", "more than one price"),
    ],
)
def test_a_bad_file_is_refused_by_name(rates, text, message):
    with pytest.raises(Refusal, match=rf"rates\.toml.*{message}"):
        rates(text)


def test_a_named_file_must_exist(tmp_path):
    with pytest.raises(Refusal, match=r"mine\.toml cannot be read"):
        load_rates(str(tmp_path / "mine.toml"))
    assert not (tmp_path / "mine.toml").exists()
