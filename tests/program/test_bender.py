"""The virtual bender catches wrong programs, and times right ones."""

import random
import re

import numpy as np
import pytest

from bending import arc, bent
from channel_letter.base.errors import Refusal
from channel_letter.machine.profile import load_machine
from channel_letter.program.bender.deviation import measure
from channel_letter.program.bender.run import run_program
from channel_letter.program.gcode.header import profiles_for
from channel_letter.shop.profiles import load_stock

DEE = np.concatenate([[0], arc(60 + 125j, 125, -90, 90), [250j]])
CUTTING = "G21 G90\nG0 Z-3\nM3 S8000\nG4 P2\nG1 Y0.4 F750\n"


@pytest.fixture(scope="module")
def job():
    return bent(DEE)


def run(text):
    return run_program(text, load_machine(), load_stock())


def with_first_notch_moved(job, by_mm):
    return re.sub(r"G1 X([\d.]+)(?=.*\nG1 Z)", lambda found: f"G1 X{float(found[1]) + by_mm:.4f}", job.gcode, count=1)


def test_a_shifted_notch(job):
    assert not run(job.gcode).faults
    (fault,) = run(with_first_notch_moved(job, 2)).faults
    assert "misses by 2.83 mm" in fault  # 2 mm more on one side of a square corner, and 2 mm less on the other


def test_a_notch_shifted_too_little_to_be_a_fault_still_shows_against_the_drawing(job):
    pieces = run(with_first_notch_moved(job, 0.2)).pieces
    assert measure(pieces, DEE, -0.4, 0.1).worst_mm == pytest.approx(0.2 * 2**0.5, abs=0.03)


def test_a_flipped_pin_sign(job):
    assert "would not close" in " ".join(run(re.sub(r"A(?=[1-9])", "A-", job.gcode)).faults)


def test_a_feed_with_the_cutter_in_the_strip(job):
    line = job.gcode[: job.gcode.index("G1 Z153")].count("\n") + 2
    assert f"Line {line} feeds the strip with the cutter in it" in run(job.gcode.replace("Z153", "Z100", 1)).faults[0]


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (r"M3 S\d+\n", "", "spindle stopped"),
        (r"Y0\.4\b", "Y0.9", "right through"),
        (r"Y0\.4\b", "Y0.2", "must cut 0.40 mm deep"),
        (r"G1 Z153", "G0 Z153", "rapid move"),
        (r"Z153", "Z190", "beyond the machine's travel"),
        (r"A10\.\d+", "A30", "the machine's least is 10 mm"),
        (r" \(piece 1 fold 2 .*", "", "belongs to no piece"),
        (r"fold 2 \+90", "fold 2 +130", "not as wide"),
        (r"(?s)M5\n.*", "", "cut short"),
        (r"M5\n", "G1 X1 F600\nM5\n", "backward"),
        (r"M5\n", "G91 G1 X5 F600\nM5\n", "not at the head"),
        (r"M30\n", "M30\nG0 Z0\n", "after the end"),
    ],
)
def test_other_faults(job, old, new, fault):
    assert fault in " ".join(run(re.sub(old, new, job.gcode, count=1)).faults)


@pytest.mark.parametrize(
    ("moves", "is_a_fault"),
    [
        ("G1 X5 Z153", True),  # both ends are clear, but not the way between
        ("G1 Z-0.3\nG1 X5", True),  # the cone's flank is in the strip's edge
        ("G1 Y-1\nG1 Z50\nG1 X5 Y0.1", True),
        ("G1 Y-1\nG1 Z50\nG1 X5", False),
        ("G1 X5", False),
    ],
)
def test_the_cutter_is_followed_all_along_a_move(moves, is_a_fault):
    assert ("cutter in it" in " ".join(run(CUTTING + moves).faults)) == is_a_fault


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("G1 X100 F1656", 100 / 27.6 + 0.5),
        ("G1 X100 F99999", 100 / 27.6 + 0.5),
        ("G1 X100 F600", 10 + 10 / 55.2),
        ("G0 X2", 2 * (2 / 55.2) ** 0.5),
        ("G1 A20 F600", 2 + 10 / 56),
        ("G20 G91 G1 X1 F10\nG1 X1", 12 + 25.4 / 6 / 55.2),
        ("G0 X100\nG92 X0\nG0 X100\nG4 P1.5", 2 * (100 / 27.6 + 0.5) + 1.5),
    ],
)
def test_run_time_includes_the_ramps(text, seconds):
    assert run(text).seconds == pytest.approx(seconds, abs=0.001)


@pytest.mark.parametrize(
    "line", ["G2 X1 Y1 I1", "G1 X1,5", "X5", "G1 X1", "G0 X1 X2", "G0 Xnan", "$H", "G0 X1 !", "(open"]
)
def test_what_is_not_understood_is_refused_with_its_line(line):
    with pytest.raises(Refusal, match="Line 2"):
        run(f"G21\n{line}\n")


def test_a_later_format_is_refused(job):
    with pytest.raises(Refusal, match="format 4"):
        run(job.gcode.replace("(channel-letter 2)", "(channel-letter 4)"))


def test_a_program_cannot_name_a_path(job):
    with pytest.raises(Refusal, match="not installed"):
        profiles_for(job.gcode.replace("stock name default", f"stock name {load_stock().file.as_posix()[-40:]}"))


def test_without_look_ahead_every_move_starts_from_rest():
    text = "G1 X50 F1656\nG1 X100 A1"
    older = run_program(text, load_machine(), load_stock(), look_ahead=False)
    assert (run(text).seconds, older.seconds) == pytest.approx((100 / 27.6 + 0.5, 100 / 27.6 + 1), abs=0.002)


def test_pins_that_are_a_little_off_show_in_the_sides_and_then_are_a_fault(job):
    def with_pins_off(deg):
        return run(re.sub(r"A(10\.\d+)", lambda found: f"A{float(found[1]) + deg:.4f}", job.gcode))

    assert job.run.pieces[0].miss_mm + 0.05 < with_pins_off(0.0015).pieces[0].miss_mm
    assert not with_pins_off(0.004).faults
    assert "a side misses its shape" in with_pins_off(0.1).faults[0]


def test_a_swing_of_the_pins_with_the_feed_stopped_is_a_fault(job):
    kinked = job.gcode.replace("\nG1 X300 ", "\nG1 X300 F1656\nG1 X335\nG1 A20\nG1 A0\nG1 X335 ", 1)
    assert kinked != job.gcode
    assert "a side misses its shape" in " ".join(run(kinked).faults)


def test_a_program_of_endless_strip_is_refused_before_it_is_formed():
    notes = "overlap 0", "start 0 0 0", "end 900000 0", "groove left"
    lines = ["(channel-letter 2)", *(f"(piece {n} {note})" for n in range(1, 9) for note in notes), CUTTING, "G1 Y0.6"]
    for n in range(1, 9):
        lines += [f"G1 X{n * 900_000 + n**2}", f"G1 Z{153 if n % 2 else -3} (piece {n} score)"]
        lines += [f"G1 X{n * 900_000 + n**2 + 300}", f"M0 (piece {n} done)"]
    with pytest.raises(Refusal, match="several jobs"):
        run("\n".join(lines))


def test_a_mutated_program_gives_a_result_or_a_refusal(job):
    chance = random.Random(1)
    scraps = [*"-.()\n 09XAYZ\x00é;", "99999999", "0.00000001", "-0", "1e9", "M0\n", "G91\n", "G20\n", "G92 X0\n"]
    outcomes = set()
    for _trial in range(400):
        text = job.gcode
        for _edit in range(chance.randint(1, 3)):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(["", *scraps]) + text[at + chance.choice([0, 1, 1, 4, 30]) :]
        try:
            outcomes.add("fault" if run_program(text, *profiles_for(text)[:2]).faults else "runs")
        except Refusal:
            outcomes.add("refused")
    assert outcomes == {"fault", "runs", "refused"}
