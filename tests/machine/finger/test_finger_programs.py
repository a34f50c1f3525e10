"""The finger's profiles, and what the virtual bender makes of its programs."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

from bending import LETTERS, arc, drawing_of
from channel_letter.base.errors import Refusal
from channel_letter.batches import bend
from channel_letter.cli import main
from channel_letter.drawing.model import Mark
from channel_letter.forming.choices import Choices
from channel_letter.machine.limits import check_stock
from channel_letter.machine.operations import Fold
from channel_letter.machine.profile import load_machine
from channel_letter.program.bender.run import run_program
from channel_letter.program.gcode.remake import remake
from channel_letter.shop.profiles import load_stock
from finger_metal import STEEL, finger_head, finger_profiles, finger_stock_text, made_pieces
from profile_copies import edited

# A corner, a curve each way, and three more corners.
LOOP = np.array([0, 150, *arc(110 + 60j, 40, 0, 90), *arc(110 + 140j, 40, 270, 180)[1:], 70 + 220j, 220j])


@pytest.fixture(scope="module")
def job():
    drawing = drawing_of(LOOP, marks=[Mark("seam", 0j)])
    return bend(drawing, *finger_profiles(finger_head(), STEEL), Choices(copies=2))


def faults(job, pattern, replacement, **machine):
    text, count = re.subn(pattern, replacement, job.gcode, count=1)
    assert count
    return " ".join(run_program(text, replace(job.machine, **machine), job.stock).faults)


@pytest.mark.parametrize("machine", ["finger", "default"])
def test_the_json_says_how_much_of_each_fold_the_machine_makes(tmp_path, capsys, machine):
    assert not main(["bend", str(LETTERS / "E.svg"), "-o", str(tmp_path / "E.gcode"), "--machine", machine, "--json"])
    notches, text = json.loads(capsys.readouterr().out)["strips"][0]["notches"], (tmp_path / "E.gcode").read_text()
    told = sorted(float(deg) for deg in re.findall(r"\(machine-fold \d+ (\S+)", text))
    assert sorted(notch["machine_deg"] for notch in notches if notch["machine_deg"]) == pytest.approx(told)
    assert (len(told) >= 9, text[:18]) == (machine == "finger", f"(channel-letter {2 + (machine == 'finger')})")
    assert not main(["check", str(tmp_path / "E.gcode")])


def test_it_is_read_back_and_remade_step_for_step(job):
    first = job.run.pieces[0]
    done = [one for line in job.run.lines[: first.pause_line] for one in line.operations if isinstance(one, Fold)]
    made = {number: fold.machine_deg for number, fold in first.notched().items() if fold.machine_deg}
    assert len(made) > 2 and {fold.fold: fold.machine_deg for fold in done} == made
    assert remake(job.gcode, [1, 2], job.machine, job.stock) == job.gcode
    head = finger_head()
    (again,) = made_pieces(remake(job.gcode, [2], job.machine, job.stock).replace("piece 2", "piece 1"), head, STEEL)
    assert again.fold_deg(3) == pytest.approx(made_pieces(job.gcode, head, STEEL)[1].fold_deg(3), abs=1.5)


def test_a_long_part_is_swung_slowly(job):
    lines = re.findall(r"F(\d+) \(machine-fold \d+ \S+ (\d+)\)", job.gcode)
    assert max(int(radius) for _speed, radius in lines) > 200
    assert all(np.radians(int(speed) / 60) * int(radius) < 610 for speed, radius in lines)


@pytest.mark.parametrize(
    ("pattern", "replacement", "words"),
    [
        (r"M64 P1", "G1 A-10\nM64 P1", "raises the finger under the strip"),
        (r"M64 P1\nG4 P0.4", "M64 P1\nG4 P0.1", "before the finger has had time"),
        (r"M65 P1\nG4 P0.4", "M65 P1", "before the finger has had time"),
        (r"G1 A6\d\.\d+( F\d+)? \(machine-fold", r"G1 A75\1 (machine-fold", "swings to 75.0°, and this stock needs 6"),
        (r"G1 A6\d\.\d+( F\d+)? \(machine-fold 3 \+90", r"G1 A76\1 (machine-fold 3 +99", "folds too far"),
        (r"(\(machine-fold 3 .*\n)", r"\1G1 A100\n", "folds too far"),
        (r"\(machine-fold 3 ", "(machine-fold 4 ", "folds where the notch is not"),
        (r"(\(machine-fold 3 .*\n)", r"\1G91 G1 X5\nG90\n", "folds where the notch is not"),
        (r" \(machine-fold 3 .*", "", "bends a notch that it is not meant to fold"),
        (r"(G1 X68\d\.\d+.*\n)", r"\1G1 A-60\nG1 A8\n", "further than its tightest curve needs"),
        (r"M5\n(M0 \(piece 1)", r"G1 A-30\nM64 P1\nG4 P1\nM5\n\1", "ends with the finger up"),
    ],
    ids=lambda value: value[:20],
)
def test_an_unsafe_program_is_refused(job, pattern, replacement, words):
    assert words in faults(job, pattern, replacement)


def test_the_finger_may_not_rise_into_a_curl(job):
    """A radius of 40 mm stands 1.4 mm aside at the finger, which is 7° more than the 16.5° of straight strip."""

    def rising_at(degrees):
        lifts = f"G1 A22\nM65 P1\nG4 P1\nG1 A{degrees}\nM64 P1\nG4 P1\nM65 P1\nG4 P1\nG1 A22\nM64 P1\nG4 P1\nG1 A8\n"
        return faults(job, r"(G1 X68\d\.\d+.*\n)", r"\1" + lifts)

    assert "rise into the strip" in rising_at(-21) and "rise into the strip" not in rising_at(-27)


def test_the_finger_may_not_stand_in_the_way_of_a_fold(job):
    behind = r"\1G1 A30\nG91 G1 X12\nG90 M64 P1\nG4 P1\nG1 A17\nG91 G1 X2\nG90 G1 A30\nM65 P1\nG4 P1\n"
    found = faults(job, r"(\(machine-fold 3 .*\n.*\nM65 P1\nG4 P0.4\n)", behind)
    assert "rise into the strip" in found and "catch a fold" in found


def test_a_fold_that_swings_the_part_into_the_machine_is_refused(job):
    wide = (-6 + 3j, -20 + 300j, -600 + 300j, -600 - 300j, -20 - 300j, -6 - 3j)
    assert "would hit the machine or itself" in faults(job, "M30", "M30", outline=wide)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("stroke_s = 0.4", "", r"finger\.stroke_s is missing"),
        ("orbit_mm = 12", "", r"pins\.orbit_mm is missing"),
        ("diameter_mm = 6  # MEASURE: of", "diameter_mm = 17 #", r"pins\.diameter_mm is 17, but pins\.orbit_mm"),
        ("nose_radius_mm = 1.0", "nose_radius_mm = 8", r"finger\.nose_radius_mm is 8"),
        ("low_deg = -150.0", "low_deg = -15", r"must swing 28° each way"),
    ],
)
def test_an_impossible_finger_is_refused_by_its_key(tmp_path, old, new, words):
    with pytest.raises(Refusal, match=words):
        load_machine(edited(tmp_path, "machines", old, new, "finger"))


def test_a_coil_s_readings_count_only_on_the_kind_of_head_that_they_are_from(tmp_path):
    text = finger_stock_text(finger_head(), STEEL)

    def said(machine, text):
        (tmp_path / "coil.toml").write_text(text, encoding="utf-8")
        return " ".join(one.text for one in check_stock(load_machine(machine), load_stock(str(tmp_path / "coil.toml"))))

    assert not said("finger", text)
    assert "is not calibrated" in said("default", text)
    assert "is not calibrated" in said("finger", (LETTERS.parent / "program/released_2/stock/coil-8.toml").read_text())
    assert "has no test folds" in said("finger", re.sub(r"folds = .*", "", text))
    with pytest.raises(Refusal, match=r"toward_groove\.folds has \[45, 111\.3\].*folds about 6\d°"):
        said("finger", re.sub(r"\[45, [\d.]+\]", "[45, 111.3]", text))
