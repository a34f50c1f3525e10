"""The procedure against the firmware's core, judged from its STEP and DIR pins."""

import io
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from built_machines import built
from channel_letter.board.board import Board
from channel_letter.calibration.pieces import moves
from channel_letter.calibration.steps import steps_for
from channel_letter.cli import main
from channel_letter.machine.profile import load_machine
from channel_letter.operating.controls import Controls
from channel_letter.program.bender.run import run_program
from channel_letter.shop.profiles import load_stock
from metal import STEEL, Head, form, read_steps, steady_radius_mm
from metal_tape import opening_and_depth_mm
from plain_grbl import grblhal
from rig import STEPS_PER_UNIT, Rig

X, Y, Z, A = range(4)


@pytest.fixture
def rig(tmp_path):
    assert main(["calibrate", "coil", "--name", "mine", "--thickness", "0.8", "--height", "40"]) == 0
    with Rig(native=True, start=(0, -49, -19, 0), eeprom=tmp_path / "eeprom") as rig:
        yield rig


@pytest.fixture
def take(rig, monkeypatch):
    def take_step(step, *answers, status=0):
        monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{answer}\n" for answer in answers)))
        assert main(["calibrate", step, "--stock", "mine", "--port", rig.port]) == status

    return take_step


def cuts(rig):
    """(X, depth) of each stroke through the strip, once it is sure that nothing else moved against the cutter."""
    seconds, steps = rig.steps()
    places = steps / STEPS_PER_UNIT
    inside = (places[:, Y] > 0.01) & (places[:, Z] > -1) & (places[:, Z] < 41)
    assert not (np.diff(steps[:, X]) != 0)[inside[1:]].any()
    (on, _high), (off, _low) = rig.switchings("spindle")
    assert on + 2 <= seconds[inside].min() < seconds[inside].max() <= off
    return np.unique(places[inside][:, [X, Y]], axis=0)


def test_nothing_moves_without_a_yes(rig, take):
    take("feed", "", "maybe", "n", "", "n", "n", "")
    take("fold", "", "", status=1)
    take("distance", "y", "q", status=1)  # not even homing
    assert not any(rig.state()["pulses"])
    assert rig.switchings("spindle") == []


def strokes(rig, since=0.0, face_mm=0.0):
    """As simulated metal takes them, from a moment at which the strip's end was at the cutter."""
    seconds, steps = rig.steps()
    return read_steps(steps[seconds.searchsorted(since, "right") - 1 :] / STEPS_PER_UNIT - (0, face_mm, 0, 0), 40, 0.6)


def test_the_cutter_is_zeroed_without_a_hand_near_it(rig, take):
    face = 0.42  # the operator stops at 0.2, with light still showing
    take("cutter-zero", "y", "", "", *[10] * 5, "0.1", "0,1", "", "", "")
    assert rig.position()["Y"] == pytest.approx(0.2, abs=0.006)
    assert rig.switchings("spindle") == []
    take("depth", "y", "", "")  # no question about settings: the board has kept them
    lines = strokes(rig, face_mm=face).cuts
    assert 0 < len(lines) < 12
    assert max(depth for _x, depth in lines) < 0.6
    assert rig.position()["X"] > 300 + lines[-1][0]
    assert main(["calibrate", "depth", "--stock=mine", f"--lines={len(lines)}", "--port", rig.port]) == 0
    take("distance", "y", "", "93", "")
    place, depth = strokes(rig, face_mm=face).cuts[-1]
    assert depth == pytest.approx(0.6, abs=0.03)
    assert rig.position()["X"] - place == pytest.approx(400, abs=0.002)
    assert load_machine(None).cutter_to_bender_mm == 307


def test_after_scaling_the_feed_a_metre_is_a_metre(rig, take):
    grip = 0.992  # of the strip's travel, against the rollers'
    take("feed", "y", "", "", "y", "n", 1000 * grip)
    assert rig.position()["X"] == pytest.approx(1330, abs=0.001)
    take("feed", "n", "y", "", "n", "")
    assert (rig.position()["X"] - 1330) * grip == pytest.approx(1000, abs=0.002)


def test_a_board_with_another_scale_is_not_measured(rig, take, capsys):
    assert main(["calibrate", "feed", "--measured", "1010"]) == 0
    take("feed", "n", "y", "2", "q", status=1)  # 2 would keep the board's, which is not offered
    assert "1: write the profile's values to the board. q: quit." in capsys.readouterr().out
    assert rig.state()["pulses"][X] == 0


def test_the_pins_touch_and_roll_to_the_side_that_is_asked_for(rig, take, capsys):
    take("touch", "y", "", "", 5, 1, "", "y", 5, 2, "-0.5", "", "", "")
    assert rig.position()["A"] == pytest.approx(-6.5, abs=0.002)
    assert [load_stock("mine").first_touch_deg(sign) for sign in (1, -1)] == pytest.approx([6, -6.5], abs=0.002)
    take("arcs", "40", "y", "", "n", "", "", "", "", "n", "n")
    assert "tighter than the machine's least radius" in " ".join(capsys.readouterr().out.split())
    assert rig.position()["X"] == pytest.approx(330, abs=0.002)

    since, head = rig.seconds(), Head(touch_deg=(6, 6.5))
    take("arcs", "n", "11", "y", "", "", "", "", "", "n")
    seconds, steps = rig.steps()
    made = strokes(rig, seconds[(seconds > since) & (steps[:, X] <= 1)].max())
    assert made.ends[0] + 300 == pytest.approx(rig.position()["X"], abs=0.002)  # the score ends at the pins
    opening, depth = opening_and_depth_mm(form(made, head, STEEL).between(0, made.ends[0]), 0.8, 0.6)
    take("arcs", "n", "11", "n", opening, depth, "n")
    [(pin, radius)] = load_stock("mine").away_from_groove.arcs
    assert -radius == pytest.approx(steady_radius_mm(-pin, head, STEEL), rel=0.006)


def test_a_piece_that_may_still_hang_is_not_pulled_back(rig, take, capsys):
    take("fold", "y", "", "", "")
    wanted = [(50 * number + at, depth) for number in range(6) for at, depth in ((15, 0.4), (35, 0.4), (50, 0.6))]
    assert cuts(rig) == pytest.approx(np.array(wanted), abs=0.006)
    take("lag", "y", "", "n", "n", "")
    assert "may still hang on the strip" in " ".join(capsys.readouterr().out.split())
    assert rig.position()["X"] == pytest.approx(600, abs=0.002)


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        ("air", ()),
        ("screw", ("cutter_to_bender_mm = 300.0", "cutter_to_bender_mm = 80", "angle_deg = 90", "angle_deg = 60")),
        *((kind, ()) for kind in ("finger", "snips", "pen", "groover", "feed-only", "uno")),
    ],
)
def test_every_kind_of_machine_can_make_each_of_its_tests(tmp_path, kind, changes):
    machine = built(kind, *changes)
    assert main(["calibrate", "coil", "--stock=aluminium-0.8x100", "--name=a", "--thickness=0.8", "--height=60"]) == 0
    for step in filter(lambda step: step.trial, steps_for(machine).values()):
        for side in [["--side=left"], ["--side=right"]] if step.series else [[]]:
            file = tmp_path / "test.ngc"
            assert main(["calibrate", step.key, "--stock=a", "--machine", kind, "--gcode", str(file), *side]) == 0
            assert run_program(file.read_text(), machine, load_stock("a")).faults == ()
            if "M66" not in file.read_text():  # it has no sensor to wait for
                subprocess.run(["rs274", "-g", file.name], cwd=tmp_path, check=True, capture_output=True)


@pytest.mark.parametrize("kind", ["screw", "snips"])
def test_pieces_that_are_snipped_off_are_made_one_after_another(rig, monkeypatch, capsys, kind):
    built(kind)
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n1\n\n\n100\n\n"))
    assert main(["calibrate", "distance", "--machine", kind, "--stock=mine", "--port", rig.port]) == 0
    first = rig.position()["X"]
    assert first == pytest.approx({"screw": 440, "snips": 400}[kind], abs=0.002)
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n\n\n0\n"))
    assert main(["calibrate", "set", "--machine", kind, "--stock=mine", "--port", rig.port]) == 0
    assert "Cut it off with snips" in " ".join(capsys.readouterr().out.split())
    assert bool(rig.switchings("spindle")) == (kind == "screw")


def test_with_snips_the_hook_leaves_an_end_that_needs_no_trimming(rig, monkeypatch, capsys):
    built("snips")
    for step, answers in (("lag", "y\n1\n\n\n96\n56\n"), ("proof", "y\n\n129\n177\n"), ("set", "y\n\n\n0\n")):
        monkeypatch.setattr("sys.stdin", io.StringIO(answers))
        assert main(["calibrate", step, "--machine=snips", "--stock=mine", "--port", rig.port]) == 0
        assert "Cut off the offcut" not in capsys.readouterr().out


def test_a_finger_is_raised_beside_the_strip_and_dropped_before_it_crosses(rig, monkeypatch):
    answers = ["y", "1", "", "", 5, 5, 4.5, "", "y", 5, 5, 5, "", "", ""]
    monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{answer}\n" for answer in answers)))
    assert main(["calibrate", "touch", "--machine=finger", "--stock=mine", "--port", rig.port]) == 0
    touch = -np.degrees(np.arcsin((6 + 0.8) / 2 / 12))
    assert [load_stock("mine").first_touch_deg(sign) for sign in (1, -1)] == pytest.approx(
        [touch - 0.5, -touch], abs=0.02
    )
    seconds, steps = rig.steps()
    (up, _high), (down, _low), (up_again, _high), *_rest = rig.switchings("aux1")
    angles = steps[:, A] / load_machine("finger").axis("bend").steps_per_unit
    angles += -touch - angles[-1]  # where it has ended
    assert angles[(seconds > up) & (seconds < down + 0.4)].max() < touch
    assert angles[seconds > up_again].min() > -touch - 0.02


def test_other_firmware_takes_the_cutters_zero_as_a_work_offset():
    before, board = load_machine(None), grblhal(home={"Y": -49.0, "Z": -19.0, "A": 0.0})
    controls = Controls(Board(board), before)
    depth = replace(before.cutter.depth, home=before.cutter.depth.home - 0.3)  # the strip was met at Y = 0.3
    after = replace(before, cutter=replace(before.cutter, depth=depth))
    with pytest.raises(moves.ZeroNotKept, match="old zero"):
        moves.store_on_board(controls, before, after)
    controls.home()
    moves.store_on_board(controls, before, after)
    controls.home()
    assert controls.position()["Y"] == pytest.approx(-49.3)
