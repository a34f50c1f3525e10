"""The machine `hand`, which has no head and no cutter."""

import json
import math
import re
import subprocess

import numpy as np
import pytest
from shapely import Point, box

from channel_letter.base.preferences import preferences_file
from channel_letter.machine.profile import load_machine
from hand_shop import by_hand, command, drawn, refusal
from profile_copies import edited

RING = Point(400, 100).buffer(100, 256) - Point(400, 100).buffer(50, 256)
PAPERS = ["--tapes", "--templates", "--job-sheet"]
OF_A_MACHINE = re.compile(
    r"(?i)machine time|\d min \d|\bfit\b(?!\.)|calibrat|simulated|spindle|collide|groove|\bprogram"
)


@pytest.mark.parametrize("stock", ["aluminium-0.050x3in", "aluminium-0.063x8in", "stainless-1.2x100", "default"])
def test_it_takes_any_usual_metal_and_gives_tapes_and_no_program(tmp_path, stock):
    report = by_hand(drawn(tmp_path, O=RING), stock=stock)
    assert (report["programs"], report["warnings"], report["seconds"]) == ([], [], 0)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["sign-preview.svg", "sign-tapes.pdf", "sign.svg"]
    for strip in report["strips"]:
        [piece] = strip["pieces"]
        assert sum(part["to_mm"] - part["from_mm"] for part in piece["by_hand"]) == pytest.approx(piece["length_mm"])


@pytest.mark.parametrize("flags", [[], ["--thickness", "1"]])
def test_a_bender_that_refuses_a_thick_or_a_high_strip_names_it(tmp_path, flags):
    assert '"hand"' in refusal(drawn(tmp_path, O=RING), "--stock", "aluminium-0.063x8in", *flags)


def test_no_paper_speaks_of_a_machine(tmp_path):
    drawing = drawn(tmp_path, I=box(0, 0, 80, 250), O=RING)
    status, printed = command("bend", drawing, "--machine", "hand", "--flange", "12", *PAPERS)
    texts = {"terminal": printed.replace(str(tmp_path), "")}
    for file in tmp_path.glob("sign-*"):
        as_text = ["pdftotext", file, "-"] if file.suffix == ".pdf" else ["cat", file]
        text = subprocess.run(as_text, capture_output=True, check=True).stdout.decode()
        texts[file.name] = re.sub(r"(?s)<style.*?</style>|<[^>]*>", " ", text)
    assert status == 0 and len(texts) > len(PAPERS)
    assert {name: found for name, text in texts.items() if (found := OF_A_MACHINE.findall(text))} == {}


@pytest.mark.parametrize(
    ("old", "new", "radius"),
    [("", "", 1.6), ('folds = "plain"', 'folds = "grooved"', 0.8), ("thicknesses = 1.0", "thicknesses = 2", 3.2)],
)
def test_the_lengths_follow_the_folds(tmp_path, old, new, radius):
    machine = edited(tmp_path, "machines", old, new, "hand") if old else "hand"
    [strip] = by_hand(drawn(tmp_path, I=box(0, 0, 80, 250)), machine=machine)["strips"]
    assert strip["developed_mm"] == pytest.approx(660 - 8 * (radius + 1.6) + math.tau * (radius + 0.8), abs=0.001)


def test_no_two_folds_are_closer_than_the_brake_allows(tmp_path):
    drawing = drawn(tmp_path, T=box(0, 0, 200, 100) | box(60, 100, 140, 107))

    def closest(report):
        return np.diff([notch["at_mm"] for notch in report["strips"][0]["notches"]]).min()

    fine, coarse = (
        by_hand(drawing),
        by_hand(drawing, machine=edited(tmp_path, "machines", "ing_mm = 4", "ing_mm = 10", "hand")),
    )
    assert closest(fine) < 7 and not fine["warnings"]
    assert closest(coarse) >= 10 and "simplified" in coarse["warnings"][0]


def test_a_depth_is_of_the_finished_letter(tmp_path):
    drawing = drawn(tmp_path, I=box(0, 0, 200, 400))
    assert "--depth" in refusal(drawing, "--depth", "100")
    printed = command("bend", drawing, "--machine", "hand", "--thickness", "1", "--depth", "6in", "--flange", "12")[1]
    # The wall as far as the round, and then half of the round to the fold line.
    assert f"152.4 mm deep, with a flange of 12 mm, take a strip {152.4 - 2 + 1.5 * math.pi / 4 + 12:.1f} mm" in printed


def test_a_shop_chooses_its_machine_once(tmp_path):
    drawing = drawn(tmp_path, I=box(0, 0, 80, 250))
    command("units", "in")
    assert command("machine") == (0, "default\n") and command("machine", "handy")[0] == 1
    assert command("machine", "HAND")[0] == 0 and command("machine") == (0, "hand\n")
    assert json.loads(preferences_file().read_text()) == {"version": 1, "units": "in", "machine": "hand"}
    assert json.loads(command("bend", drawing, "--json")[1])["programs"] == []
    assert json.loads(command("bend", drawing, "--json", "--machine", "default")[1])["programs"]
    assert load_machine().name == "default" and command("check", tmp_path / "sign.gcode")[0] == 0


def test_a_shops_machine_that_has_gone_is_not_replaced_by_the_default(tmp_path):
    (own := tmp_path / "profile").mkdir()
    command("machine", edited(own, "machines", "ing_mm = 4", "ing_mm = 10", "hand"))
    next(own.glob("*.toml")).unlink()
    assert "channel-letter machine" in refusal(drawn(tmp_path, I=box(0, 0, 80, 250)))


@pytest.mark.parametrize("words", [["calibrate", "feed"], ["check", "sign.gcode"]])
def test_it_is_not_calibrated_and_runs_nothing(tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    command("bend", drawn(tmp_path, I=box(0, 0, 80, 250)))
    status, printed = command(*words, "--machine", "hand")
    assert status == 1 and "by hand" in printed
