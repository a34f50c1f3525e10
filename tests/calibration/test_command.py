"""The command with no machine attached."""

import io
import math
import os
import shutil
import time
from pathlib import Path

import numpy as np
import pytest

from channel_letter.calibration import notebook
from channel_letter.calibration.readings.arcs import next_pin_deg
from channel_letter.cli import main
from channel_letter.machine.limits import check_stock
from channel_letter.machine.profile import load_machine
from channel_letter.machine.rolling import fitted
from channel_letter.shop.profiles import load_stock
from metal import ALUMINIUM, STEEL, Head, steady_radius_mm
from profile_copies import edited, shipped_text

HEAD = Head(touch_deg=(7.13, 7.13))


@pytest.fixture
def calibrate(capsys):
    def run(words, *more, status=0):
        assert main(["calibrate", *words.split(), *map(str, more)]) == status
        said = capsys.readouterr()
        return " ".join((said.out + said.err).split())

    return run


@pytest.fixture
def coil(calibrate, own_home):
    calibrate("coil --name mine --thickness 0,8 --height 100")
    return own_home / "stock" / "mine.toml"


@pytest.fixture
def table(tmp_path):
    rows = [f"left;{pin};{steady_radius_mm(pin, HEAD, STEEL):.1f}\n" for pin in (9.5, 10, 10.5, 11, 12)]
    (tmp_path / "arcs.csv").write_text("".join(["side;angle;radius\n", *rows]), encoding="utf-16")
    return tmp_path / "arcs.csv"


def pin_for(stock, radius_mm):
    return fitted(load_machine(None), load_stock(stock)).pin_deg(1 / radius_mm)


@pytest.mark.parametrize(("metal", "like"), [(STEEL, "default"), (ALUMINIUM, "aluminium-0.8x100")])
def test_six_rough_radii_a_side_calibrate_a_coil(calibrate, metal, like):
    random, head = np.random.default_rng(1), Head(touch_deg=(6.5, 7.5))
    calibrate(f"coil --stock {like} --name mine --thickness 0.8 --height 100")
    calibrate("touch --stock mine --left 6.5 --right 7.5")
    for direction, sign in (("left", 1), ("right", -1)):
        while pin := next_pin_deg(load_machine(None), load_stock("mine"), sign):
            radius = abs(steady_radius_mm(sign * pin, head, metal)) * (1 + 0.02 * random.normal())
            calibrate(f"arcs --stock mine --side {direction} --pin {pin} --radius {radius}")
    assert [len(load_stock("mine").side(sign).arcs) for sign in (1, -1)] == [6, 6]
    for radius in (30, 100, 300, -30, -100, -300):
        assert steady_radius_mm(pin_for("mine", radius), head, metal) == pytest.approx(radius, rel=0.03)
    assert check_stock(load_machine(None), load_stock("mine")) == ()


@pytest.mark.parametrize(
    "words",
    [
        "feed --measured 1002.5",
        "distance --measured 97 --span 12",
        "cutter-zero --position 0.2",
        "cutter-zero --position -45 --gap 30",
        "depth --lines 5",
        "touch --left 7 --right 7",
        "arcs --side left --pin 10 --chord 140 --height 20",
        "fold --row 127.2",
    ],
)
def test_a_reading_saved_twice_counts_once(calibrate, coil, own_home, words):
    def profiles():
        return {file: file.read_bytes() for file in own_home.rglob("*.toml*")}

    before = profiles()
    calibrate(words, "--stock", "mine", "--yes")
    once = profiles()
    calibrate(words, "--stock", "mine", "--yes")
    assert before != once == profiles()


def test_a_second_reading_of_one_test_replaces_the_first(calibrate, tmp_path, own_home, monkeypatch):
    def scale():
        return pytest.approx(1157.49 / load_machine(None).feed.steps_per_unit, abs=2e-6)

    calibrate("feed --gcode", tmp_path / "feed.gcode")
    calibrate("feed --measured 1012")
    assert "takes the place" in calibrate("feed --measured 1002")
    assert "already saved" in calibrate("feed --measured 1002")
    assert scale() == 1.002
    calibrate("feed --gcode", tmp_path / "feed.gcode")
    calibrate("feed --measured 1002")
    calibrate("feed --measured 1002 --again")
    calibrate("feed --measured 999")  # no test of ours came before it, so it is of another
    assert scale() == 1.002**3 * 0.999
    (own_home / "machines" / "default.toml.bak").replace(own_home / "machines" / "default.toml")
    calibrate("feed --measured 999")
    assert scale() == 1.002**3 * 0.999

    calibrate("feed --gcode", tmp_path / "feed.gcode")
    calibrate("feed --measured 1001")
    monkeypatch.setattr(time, "time", lambda now=time.time: now() + 86_400)
    assert "counts as a new test" in calibrate("feed --measured 1003")
    assert scale() == 1.002**3 * 0.999 * 1.001 * 1.003


@pytest.mark.parametrize("damage", ["", "[]", '{"version": 1, "notes": {"lag | default | mine": {"lag": "11"}}}'])
def test_a_damaged_notebook_only_asks_for_the_piece_again(calibrate, coil, tmp_path, damage):
    notebook.file().write_text(damage)
    assert "Make it first" in calibrate("lag --stock mine --long 100 --short 60", status=1)
    calibrate("lag --stock mine --gcode", tmp_path / "lag.gcode")
    before = fitted(load_machine(None), load_stock("mine")).lag_mm
    for _twice in range(2):
        calibrate("lag --stock mine --long 99 --short 62")
    assert load_stock("mine").lag_mm == pytest.approx(before + 1.5, abs=0.01)


def test_a_u_that_was_misread_is_not_saved(calibrate, coil, tmp_path):
    said = calibrate("arcs --stock mine --side right --pin 12 --gcode", tmp_path / "u.gcode")
    assert "--side right --pin 12" in said
    before, u = coil.read_bytes(), "arcs --stock mine --side right --pin 12"
    assert "do not fit one U" in calibrate(u, "--opening", 100, "--depth", 30, status=1)
    assert "roll it again at 12.5°" in calibrate(u, "--depth", 1, status=1)
    assert "not both" in calibrate(u, "--opening", 100, "--radius", 50, status=1)
    assert coil.read_bytes() == before
    calibrate(u, "--opening", 160)
    calibrate(u, "--opening", 150)
    assert len(load_stock("mine").away_from_groove.arcs) == 1


def test_profiles_from_the_first_release_take_the_new_steps(calibrate, own_home, tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "program" / "released", own_home, dirs_exist_ok=True)
    machine, stock = load_machine(None), load_stock("coil-7")
    calibrate("distance --measured 100 --span 12")
    calibrate("lag --stock coil-7 --gcode", tmp_path / "lag.gcode")
    calibrate("lag --stock coil-7 --long 98 --short 60")
    calibrate("proof --stock coil-7 --gcode", tmp_path / "proof.gcode")
    assert calibrate("proof --stock coil-7 --small 129 --large 177").startswith("Good")
    after = load_machine(None)
    assert (after.head.span_mm, after.head.is_span_stated, after.head.orbit_mm) == (12, True, 20.5)
    assert (after.feed, after.cutter_to_bender_mm) == (machine.feed, machine.cutter_to_bender_mm)
    for sign in (1, -1):
        assert set(stock.side(sign).arcs) < set(load_stock("coil-7").side(sign).arcs)


def test_a_shop_of_inches_types_and_reads_them(calibrate, monkeypatch):
    monkeypatch.setenv("CHANNEL_LETTER_UNITS", "in")
    monkeypatch.setattr("sys.stdin", io.StringIO("\nmine\n.040\n3 1/2\n39 7/16\n"))
    assert "is 0.040 × 3.5 in" in calibrate("coil")
    said = calibrate("feed --stock mine")
    assert "Leave 39.37 in free" in said
    assert "A. Between the lines (in)" in said
    assert (load_stock("mine").thickness_mm, load_stock("mine").height_mm) == (1.016, 88.9)
    assert load_machine(None).feed.steps_per_unit == round(1157.49 / 1.0017125, 3)
    assert "radius of 3.937 in" in calibrate("arcs --stock mine --side left --pin 11 --radius 100")  # a flag is mm
    assert "Radius, in" in calibrate("show --stock mine")


def test_the_machine_becomes_the_users_own_and_keeps_its_comments(calibrate, own_home):
    shipped, fingerprint = shipped_text("machines"), load_machine(None).fingerprint
    assert "does not have this yet" in calibrate("feed --measured 1002")
    file = own_home / "machines" / "default.toml"
    calibrate("cutter-zero --position 0 --gap 0.05")
    assert load_machine(None).fingerprint == fingerprint  # a job carries on after a change of cutter
    file.write_bytes(f"# Muñoz\n{file.read_text()}".replace("\n", "\r\n").encode("cp1252"))
    assert "bent again" in calibrate("--units in distance --measured", "3 3/4")
    before = file.read_bytes()
    calibrate("cutter-zero --position 0,2")
    machine = load_machine(None)
    assert machine.feed.steps_per_unit == round(1157.49 / 1.002, 3)
    assert machine.cutter_to_bender_mm == 400 - 95.25
    assert machine.axis("depth").home == machine.axis("depth").low == -50.35
    assert machine.fingerprint != fingerprint
    text = file.read_text(encoding="utf-8")
    assert text.startswith("# Muñoz\n")
    assert text.count("MEASURE") == shipped.count("MEASURE") - 3
    assert file.with_suffix(".toml.bak").read_bytes() == before
    assert shipped_text("machines") == shipped


@pytest.mark.parametrize("factor", [0.33, 0.5])
def test_the_k_factor_comes_from_the_folded_piece(calibrate, coil, factor):
    fold, corner = math.pi / 2 * (0.4 + factor * 0.8), 0.4 + 0.8
    leg, base = 35 - fold / 2 + corner, 50 - fold + 2 * corner
    calibrate(f"fold --stock mine --flat 120.3 --first-leg {leg + 0.3} --base {base} --second-leg {leg}")
    assert load_stock("mine").k_factor == factor


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("feed --measured 1030", "add --yes"),
        ("feed --measured 39.4", "add its unit"),
        ("cutter-zero --position -4", "by 3.90 mm"),
        ("touch --left 7 --right 7", "Name your own coil first"),
        ("touch --stock mine --left 7", "to the right: this reading is missing"),
        ("touch --stock mine --left -7 --right 7", "not between 0°"),
        ("fold --stock mine --flat 120 --first-leg 36 --base 56 --second-leg 36", "about 122.3 mm, not 128.0"),
        ("fold --stock mine --row 135", "about 126.7 mm, not 135.0"),
        ("depth --lines 2.5", "from 0 to 12"),
        ("proof --stock mine --small 130 --large 180", "Make it first"),
        ("arcs --stock mine --side left --pin 10 --opening 100", "No U has been rolled"),
        ("arcs --stock mine --side left --pin 50 --radius 20", "end of the travel"),
        ("arcs --stock mine --side left --pin 10 --remove", "does not pick out one arc"),
        ("arcs --stock mine --csv nowhere.csv", "nowhere.csv cannot be read"),
        ("coil --name MINE --thickness 0.8 --height 100", "already a stock"),
        ("coil --name ../up --thickness 0.8 --height 100", "cannot be a coil's name"),
        ("coil --name nul --thickness 0.8 --height 100", "cannot be a coil's name"),
        ("coil --name thick --thickness 2 --height 100", "not between 0.285 and 1.05 mm"),
    ],
)
def test_a_bad_reading_saves_nothing(calibrate, coil, own_home, words, said):
    before = {file: file.read_bytes() for file in (coil, notebook.file())}
    assert said in calibrate(words, status=1)
    assert {file: file.read_bytes() for file in own_home.rglob("*") if file.is_file()} == before


def test_a_failed_write_leaves_the_profile_whole(calibrate, coil, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    before = coil.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in calibrate("touch --stock mine --left 6 --right 6", status=1)
    assert [file.read_bytes() for file in coil.parent.iterdir()] == [before]


def test_a_mistyped_arc_is_pointed_out_and_can_be_removed(calibrate, coil, table):
    assert "Leave-one-out error: 0." in calibrate("arcs --stock mine --csv", table)
    slip = "arcs --stock mine --side left --pin 13.13 --radius 80"
    assert steady_radius_mm(13.13, HEAD, STEEL) == pytest.approx(40, abs=0.5)
    assert "give about 40 mm. Was a diameter typed as a radius?" in calibrate(slip, status=1)
    calibrate(slip, "--yes")
    assert "80 mm at 13.13° looks mistyped" in calibrate("show --stock mine")
    assert "mistyped" not in calibrate("arcs --stock mine --side left --pin 13.13 --remove")
    assert len(load_stock("mine").toward_groove.arcs) == 5
    table.write_text("angle,radius\n10,110\n")
    assert "replaces 5 earlier arcs" in calibrate("arcs --stock mine --csv", table, status=1)


def test_a_new_coil_starts_from_the_last_one_as_an_estimate(calibrate, coil, table):
    calibrate("arcs --stock mine --csv", table)
    calibrate("coil --stock mine --name next --thickness 0.8 --height 80")
    calibrate("touch --stock next --left 6.13 --right -6.13")
    first, second = load_stock("mine"), load_stock("next")
    assert (first.estimated, second.estimated, second.height_mm) == (False, True, 80)
    assert steady_radius_mm(pin_for("next", 100) + 1, HEAD, STEEL) == pytest.approx(100, rel=0.005)
    calibrate("touch --stock mine --left 6.13 --right 6.13")  # a coil's own arcs stay where they were read
    assert steady_radius_mm(pin_for("mine", 100), HEAD, STEEL) == pytest.approx(100, rel=0.01)
    assert "must touch before that" in calibrate("touch --stock mine --left 9.6 --right 9", status=1)


def test_left_and_right_follow_the_hand_of_the_machine(calibrate, coil, table, tmp_path):
    calibrate("arcs --stock mine --csv", table, "--machine", edited(tmp_path, "machines", '"left"', '"right"'))
    assert [len(load_stock("mine").side(sign).arcs) for sign in (1, -1)] == [0, 5]


def test_the_conversation_recovers_from_slips_and_ends_with_its_input(calibrate, monkeypatch):
    answers = ["steel", "", "mine", "8", "", "y", "", "0,6", "4 in", "n", "n", "", "y", "1001,5"]
    monkeypatch.setattr("sys.stdin", io.StringIO("\n".join(answers) + "\n"))
    said = calibrate("", status=1)
    assert 'no stock profile or file "steel"' in said
    assert said.endswith("The input ended before the step did. Earlier results are saved.")
    assert (load_stock("mine").thickness_mm, load_stock("mine").height_mm) == (0.6, 101.6)
    assert load_machine(None).feed.steps_per_unit == round(1157.49 / 1.0015, 3)


def test_the_list_shows_a_damaged_profile_and_carries_on(calibrate, coil, own_home):
    (coil.parent / "damaged.toml").write_text("version = 1\nhieght_mm = 3\n")
    said = calibrate("profiles")
    assert "Did you mean height_mm? mine your own; estimated" in said
    assert str(own_home) in said


@pytest.mark.parametrize(
    "side",
    [
        "toward_groove = { first_touch_deg = 7.13, arcs = [[9, 250]] }",
        "toward_groove.first_touch_deg = 7.13\ntoward_groove.arcs = [[9, 250]]",
        "[toward_groove.measured_on]\nthickness_mm = 1\nyield_strength_mpa = 200\nelastic_modulus_gpa = 70\n"
        "[away_from_groove]\nfirst_touch_deg = 7\n[toward_groove]\nfirst_touch_deg = 7.13",
    ],
)
def test_a_profile_laid_out_by_hand_can_be_calibrated(calibrate, table, tmp_path, side):
    text = shipped_text("stock", "galvanised-0.6x100").replace("k_factor", "# k_factor").rstrip()
    (tmp_path / "own.toml").write_text(text.replace("[metal]", f"{side}\n[metal]"))
    calibrate("arcs --yes --csv", table, "--stock", tmp_path / "own.toml")
    calibrate("touch --left 7.13 --right 7.2 --stock", tmp_path / "own.toml")
    calibrate("fold --flat 120 --first-leg 35.5 --base 50.9 --second-leg 35.5 --stock", tmp_path / "own.toml")
    stock = load_stock(str(tmp_path / "own.toml"))
    assert (len(stock.toward_groove.arcs), stock.first_touch_deg(-1), stock.k_factor) == (5, -7.2, 0.402)


def test_readings_are_listed_corrected_removed_and_put_back(calibrate, own_home):
    def scale():
        return pytest.approx(1157.49 / load_machine(None).feed.steps_per_unit, abs=2e-6)

    calibrate("feed --measured 1012")
    calibrate("feed --measured 1001 --again")
    assert "profile stays as it is" in calibrate("feed --correct 1 --measured 1002")
    assert scale() == 1.012 * 1.001  # the second test ran with the first's scale, whatever that should have been
    calibrate("feed --remove-reading 2")
    assert scale() == 1.002
    calibrate("feed --restore-reading 1")
    assert scale() == 1.012
    assert "Between the lines: 1002 mm (1155.18 steps/mm) [removed]" in calibrate("readings")
    assert "no such reading" in calibrate("distance --correct 1 --measured 99", status=1)

    file = own_home / "machines" / "default.toml"
    file.write_text(file.read_text().replace("1143.765", "1100"))
    calibrate("distance --measured 98")
    assert "Edited in the profile: feed.steps_per_mm = 1100" in calibrate("readings")
    calibrate("feed --measured 1010")
    assert load_machine(None).feed.steps_per_unit == round(1100 / 1.01, 3)


def test_arcs_that_are_edited_by_hand_stay_so(calibrate, coil, table):
    calibrate("arcs --stock mine --csv", table)
    arcs = load_stock("mine").toward_groove.arcs
    coil.write_text(coil.read_text().replace(f"[10.0, {arcs[1][1]}],", "").replace(f"{arcs[2][1]}]", "100.5]"))
    calibrate("arcs --stock mine --side left --pin 12 --radius 55.5")  # in the place of the one at that angle
    calibrate("arcs --stock mine --side left --pin 12 --radius 55.6 --again")
    assert load_stock("mine").toward_groove.arcs == (arcs[0], (10.5, 100.5), arcs[3], (12, 55.5), (12, 55.6))
    notebook.file().write_text("{")
    calibrate("coil --stock mine --correct 1 --thickness 0.75")
    stock = load_stock("mine")
    assert (stock.thickness_mm, stock.height_mm, len(stock.toward_groove.arcs)) == (0.75, 100, 5)
    assert notebook.file().with_suffix(".json.bak").read_text() == "{"


def test_what_the_last_release_noted_opens_whole(calibrate, own_home):
    shutil.copytree(Path(__file__).with_name("released"), own_home, dirs_exist_ok=True)
    stock, said = load_stock("coil-9"), calibrate("readings --stock coil-9")
    for reading in ("position: 0.2 mm", "Lines: 6", "lines: 1012 mm", "score: 97 mm", "Lag: 12.69", "Proof: good"):
        assert reading in said
    assert "Edited" not in said
    assert "K factor: not measured" in said
    assert "already saved" in calibrate("feed --measured 1012")
    calibrate("feed --correct 3 --measured 1002")
    calibrate("depth --stock coil-9 --remove-reading 2")
    machine = load_machine(None)
    assert machine.feed.steps_per_unit == round(1157.49 / 1.002, 3)
    assert (machine.axis("depth").home, machine.cutter_to_bender_mm, machine.head.span_mm) == (-50.3, 303, 11.5)
    calibrate("lag --stock coil-9 --long 99 --short 62")
    calibrate("proof --stock coil-9 --small 129 --large 177")
    assert load_stock("coil-9") == stock
    said = calibrate("arcs --stock coil-9 --side left --pin 12 --opening 144 --yes")
    assert "mistyped" not in said
    coil = load_stock("coil-9")
    [radius] = [radius for pin, radius in coil.toward_groove.arcs if pin == 12]
    assert radius == pytest.approx(55.55, abs=0.02)  # what that release saves


def test_a_machine_takes_only_its_own_steps(calibrate, coil, table):
    assert "Its steps are: coil, feed, distance, set" in calibrate("depth --machine uno --lines 3", status=1)
    assert 'no step "folds"' in calibrate("folds --stock mine --side left --pin 30 --fold 50", status=1)
    assert "nothing to calibrate" in calibrate("--machine hand", status=1)
    calibrate("arcs --stock mine --csv", table)
    assert "another kind of head" in calibrate("touch --machine finger --stock mine --left 16 --right 16", status=1)
    calibrate("coil --machine finger --stock mine --name next --thickness 0.8 --height 80")
    calibrate("touch --machine finger --stock next --left -16 --right 17")
    assert [load_stock("next").side(sign).first_touch_deg for sign in (1, -1)] == [-16, -17]


def test_no_arc_is_suggested_that_the_feed_cannot_push(calibrate, coil):
    calibrate("arcs --machine uno --stock mine --side left --pin -8 --radius 60")
    machine, stock = load_machine("uno"), load_stock("mine")
    radius = 1 / fitted(machine, stock).curvature(next_pin_deg(machine, stock, 1), 1)
    moment = 230 * 100 * 0.8**2 / 4  # fully plastic
    assert moment / radius + 0.3 * moment / 10.7 < 200  # the work of bending, and friction, against feed_force_n
