import argparse
import json

import pytest

from channel_letter.base import lengths
from channel_letter.base.errors import Refusal
from channel_letter.base.typed import read_length
from channel_letter.cli import main
from channel_letter.commands import arguments


@pytest.mark.parametrize(
    ("unit", "shown"),
    [
        ("mm", ["1.016 × 88.9 mm", "254 mm", "0.13 mm", "0.0 mm", "(25.4, -50.8) mm", "3.05 m"]),
        ("in", ["0.040 × 3.5 in", "10 in", "0.0051 in", "0.000 in", "(1.000, -2.000) in", "10.00 ft"]),
    ],
)
def test_lengths_are_shown_as_the_trade_says_them(unit, shown):
    assert main(["units", unit]) == 0
    made = [lengths.size(1.016, 88.9), lengths.length(254), lengths.length(0.13, 2), lengths.length(-0.001, 1)]
    assert [*made, lengths.place(25.4 - 50.8j), lengths.coil(3048)] == shown


def test_the_choice_is_kept_beside_what_else_is_in_the_file(own_home, capsys, monkeypatch):
    (own_home / "preferences.json").write_text('{"version": 1, "units": "mm", "later": 1}')
    assert lengths.unit() == "mm"
    lengths.choose("in")
    assert json.loads((own_home / "preferences.json").read_text()) == {"version": 1, "units": "in", "later": 1}
    assert main(["units"]) == 0 and capsys.readouterr().out == "in\n"
    monkeypatch.setenv("CHANNEL_LETTER_UNITS", "mm")
    assert lengths.unit() == "mm"


@pytest.mark.parametrize(
    ("content", "unit"),
    [(b"{", "mm"), (b"[]", "mm"), (b'{"units": []}', "mm"), ('{"units": "in"}\r\n'.encode("utf-16"), "in")],
)
def test_a_damaged_file_means_mm_and_notepads_is_read(own_home, content, unit):
    (own_home / "preferences.json").write_bytes(content)
    assert lengths.unit() == unit


def test_a_bare_number_is_the_shops_unit_when_typed_and_mm_in_a_flag(capsys):
    lengths.choose("in")
    assert (read_length("1 1/2", "Gap"), read_length("3 mm", "Gap")) == pytest.approx((38.1, 3))
    typed = ["2", "0,125", "1/2in", '3"', "2 cm", "-0.02in"]
    assert [*map(arguments.length, typed)] == pytest.approx([2, 0.125, 12.7, 76.2, 20, -0.508])
    assert [line.split()[1] for line in capsys.readouterr().err.splitlines()] == ["2", "0,125"], "and it is said"
    with pytest.raises(Refusal, match="Gap"):
        read_length("2", "Gap", 0, 10)


@pytest.mark.parametrize("typed", ["1/2", "1,200", "1,200mm", "inf", "2 ells", "2°", ""])
def test_a_flag_that_could_be_misread_is_refused(typed):
    with pytest.raises(argparse.ArgumentTypeError):
        arguments.length(typed)
