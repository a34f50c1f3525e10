"""The sender on each kind of machine: on our firmware's native core, and on a mock of stock Grbl with three axes."""

import re

import numpy as np
import pytest

from benches import LOW_STRIP_MM, Bench, install_low_stock
from bending import box, drawing_of
from built_machines import built
from channel_letter.base.errors import Refusal
from channel_letter.batches import bend
from channel_letter.board import settings
from channel_letter.board.board import Board
from channel_letter.board.interruptions import Interruption
from channel_letter.board.script import checked_script
from channel_letter.board.wire import RESUME
from channel_letter.forming.choices import Choices
from channel_letter.machine.profile import load_machine
from channel_letter.operating.controls import Controls
from channel_letter.operating.readiness import readiness
from channel_letter.operating.strip import StripEnd, after_run
from channel_letter.operating.words import snap_in_words
from channel_letter.shop.profiles import load_stock
from plain_grbl import PlainGrbl, stock_grbl
from rig import STEPS_PER_UNIT

UNWIRED = {"Y": ("y_min", "y_max", "y_home"), "Z": ("z_min", "z_max"), "A": ("a_min", "a_max", "a_home")}
# The rig's head travels 45° each way, with 1425 steps to a degree.
RIG_FINGER = ("steps_per_deg = 160", "steps_per_deg = 1425", "top_speed_deg_s = 180", "top_speed_deg_s = 20")
ROLLED = "G0 X0 A-25\nM64 P1\nG4 P0.4\nG1 A-14 F900\nG1 X40\nG1 A-25\nM65 P1\nG4 P0.4\nG1 X80\n"


@pytest.fixture
def low():
    install_low_stock()
    return load_stock("low")


def ready(bench, machine):
    """Nothing is wired to the inputs of an axis that is not there."""
    for pin in (pin for letter, pins in UNWIRED.items() if letter not in machine.axes for pin in pins):
        bench.set(pin, True)
    controls = bench.connect(machine)
    controls.match_profile()
    controls.home()
    controls.zero()
    return controls


@pytest.mark.parametrize("kind", ["screw", "air", "pen", "groover", "feed-only"])
def test_our_firmware_homes_and_runs_each_kind(kind, low):
    machine = built(kind)
    job = bend(drawing_of(box(30, 40)), machine, low, Choices(overlap_mm=0))
    with Bench() as bench:
        controls = ready(bench, machine)
        assert controls.position().keys() == machine.axes.keys()
        controls.stream(checked_script(job.gcode, "box", machine, low))
        assert bench.snapped == [1] and controls.strip.state == "scored"
        assert [count > 0 for count in bench.state()["pulses"]] == [letter in machine.axes for letter in "XYZA"]
        seconds, steps = bench.steps()
        x, _y, z, _a = (steps / STEPS_PER_UNIT).T
        if machine.has("stroke"):
            marks = np.unique(x[np.abs(z - LOW_STRIP_MM / 2) < 0.003])
        else:
            fired = [at for at, is_on in bench.switchings("aux2" if kind == "pen" else "aux0") if is_on]
            marks = x[seconds.searchsorted(fired) - 1]
        piece = job.strips[0].pieces[0]
        assert marks == pytest.approx(
            [*(n.at_mm for n in piece.notches if 0 < n.at_mm < piece.length_mm), piece.length_mm], abs=0.001
        )
        controls.keep_coil(low)
        step = readiness(controls, "job", low).step
        said = f"{step.headline} {step.detail}".lower()
        assert (
            "snap off" in said if kind in ("air", "groover") else "snips" in said and not re.search("snap|score", said)
        )
        controls.pull_back()
        controls.trim(low)
        assert controls.zeroed and bench.snapped == [1, 0]
        assert ("snips" in snap_in_words(job.run.pieces[0], machine)) == (kind not in ("air", "groover"))


def test_a_cutter_on_a_screw_is_never_jogged_into_the_strip_and_leaves_it_downward(low):
    with Bench() as bench:
        controls = ready(bench, built("screw"))
        controls.jog("Z", 100)
        assert bench.position()["Z"] == -3
        bench.when("Z", 5, "set hold 1")
        bench.meanwhile = lambda: controls.board.status.holding and controls.board.stop()
        with pytest.raises(Interruption):
            controls.run("M3 S9000\nG1 Z23 F600\nG0 Z-3\n", low)
        bench.set("hold", None)
        assert 5 < bench.position()["Z"] < 10
        controls.jog("X", 1)
        steps = bench.steps()[1]
        assert steps[steps[:, 0] > 0, 2].max() == -3 * 200


def test_nothing_is_fed_while_a_cylinder_is_stuck_out():
    with Bench() as bench:
        controls = ready(bench, built("feed-only"))
        bench.set("aux0", True)
        with pytest.raises(Refusal, match="cylinder is not back"):
            controls.jog("X", 5)
        with pytest.raises(Refusal, match="cylinder is not back"):
            controls.try_motor("X")
        assert bench.state()["pulses"][0] == 0


@pytest.mark.parametrize("how", ["our firmware", "$48 is wrong", "plain Grbl"])
def test_a_guard_that_drops_the_finger_ends_the_piece_and_one_that_does_not_costs_nothing(how, low):
    machine = built("finger", *RIG_FINGER)
    with Bench(plain=how == "plain Grbl") as bench:
        controls = ready(bench, machine)
        if how == "$48 is wrong":
            controls.write_settings({48: 0})

        def close_and_resume():
            if controls.board.status.state.startswith("Door"):
                bench.set("guard", None)
                controls.board.press(RESUME)

        bench.meanwhile = close_and_resume
        bench.when("X", 60, "set guard 1")
        controls.run(ROLLED, low)
        assert bench.position()["X"] == pytest.approx(80, abs=0.001)
        bench.when("X", 100, "set guard 1")
        with pytest.raises(Interruption, match="finger dropped in mid-piece"):
            controls.stream_from_here(checked_script(ROLLED, "again", machine, low))
        bench.run(5)
        assert [is_up for _at, is_up in bench.switchings("aux1")] == [True, False] * 2


@pytest.mark.parametrize("then", [lambda controls: controls.jog("A", 30), Controls.load, Controls.home])
def test_a_finger_that_a_program_left_up_drops_before_anything_swings_it(then, low):
    with Bench() as bench:
        controls = ready(bench, built("finger", *RIG_FINGER))
        controls.run("G0 A-25\nM64 P1\n", low)
        left_at = bench.seconds()
        then(controls)
        _raised, (dropped_at, _is_up) = bench.switchings("aux1")
        seconds = bench.steps()[0]
        assert seconds[seconds > left_at][0] - dropped_at >= 0.4


@pytest.mark.parametrize("changes", [(), ('"coolant"', "1"), ('axis = "Y"', 'axis = "A"')])
def test_our_firmware_refuses_a_machine_that_is_wired_for_another(changes):
    with Bench() as bench, pytest.raises(Refusal, match="not wired for Channel Letter's firmware"):
        bench.connect(built("uno", *changes))


def test_our_earlier_firmware_still_serves_the_first_machine_and_no_other(monkeypatch):
    monkeypatch.setattr(settings, "SETTING", re.compile(r"(?!\$4[78]=)" + settings.SETTING.pattern))
    with Bench() as bench:
        assert not bench.connect().differences()
        with pytest.raises(Refusal, match="too old for the machine “finger”"):
            bench.connect(load_machine("finger"))


def test_an_uno_is_set_up_homed_told_its_position_and_sent_a_job():
    grbl, machine, stock = stock_grbl(), load_machine("uno"), load_stock("aluminium-0.8x100")
    controls = Controls(Board(grbl), machine)
    controls.match_profile()
    assert [grbl.settings[number] for number in (100, 101, 102, 111)] == [200, 120, 200, 90 * 60]
    assert "may home X too" in controls.homing_in_words()
    controls.home()
    assert "Z is the tip's height" in controls.offset_guide() and "Y is the head's angle" in controls.offset_guide()
    assert controls.usual_position() == {"Z": -10, "Y": -140}
    controls.set_position(controls.usual_position())
    controls.zero(sure=True)
    job = bend(drawing_of(box(100, 200)), machine, stock, Choices())
    controls.stream(checked_script(job.gcode, "box", machine, stock), pauses="none")
    assert grbl.work == {"X": pytest.approx(job.run.strip_mm + 150, abs=0.005), "Y": 0, "Z": -3}
    assert grbl.executed.count("M8") == job.gcode.count("M8") > 0


def test_an_uno_with_no_switches_is_asked_where_it_stands_whenever_it_has_restarted():
    controls = Controls(Board(stock_grbl(homing=False)), load_machine("uno"))
    controls.home()
    with pytest.raises(Refusal, match="Measure where the axes stand"):
        controls.jog("X", 1)
    controls.set_position({"Y": 0, "Z": -3})
    controls.home()
    controls.jog("X", 1)


def test_the_feed_may_be_on_any_letter():
    machine = built("uno", 'axis = "Z"', 'axis = "x"', 'axis = "X"', 'axis = "Z"')
    grbl = stock_grbl(homing=False)
    controls = Controls(Board(grbl), machine)
    controls.home()
    controls.set_position({"Y": 0, "X": -3})
    controls.jog("Z", 7)
    controls.zero(sure=True)
    stock = load_stock("aluminium-0.8x100")
    job = bend(drawing_of(box(100, 200)), machine, stock, Choices())
    controls.stream(checked_script(job.gcode, "box", machine, stock), pauses="none")
    assert grbl.machine == {"X": 0, "Y": 0, "Z": pytest.approx(7 + job.run.strip_mm + 150, abs=0.005)}


def test_a_board_without_an_axis_of_the_machine_is_refused_by_its_letter():
    with pytest.raises(Refusal, match="has no A axis, which the machine “finger” needs"):
        Controls(Board(PlainGrbl("XYZ")), load_machine("finger"))


@pytest.mark.parametrize(("other", "words"), [("finger", "has no A axis"), ("groover", "connect again")])
def test_a_program_for_another_machine_bars_every_move_on_a_board_that_is_connected(other, words):
    grbl, uno = stock_grbl(homing=False), load_machine("uno")
    controls = Controls(Board(grbl), uno)
    controls.machine = built(other)
    assert controls.position().keys() == set("XYZ")
    with pytest.raises(Refusal, match=words):
        controls.try_motor("X")
    controls.machine = uno
    controls.try_motor("X")
    assert grbl.machine == {"X": 1, "Y": 0, "Z": 0}


def test_a_finger_that_is_down_curls_nothing_whatever_its_angle(low):
    with Bench() as bench:
        controls = ready(bench, built("finger", *RIG_FINGER))
        controls.put_coil(low)
        controls.jog("A", 30)
        controls.jog("X", 320)
        assert controls.strip.state == "clean"


@pytest.mark.parametrize("kind", ["feed-only", "screw", "pen"])
def test_a_notch_that_has_passed_the_head_is_not_taken_for_a_pieces_end(kind, low):
    """Where one depth serves both, the strip would be cut at the head, and zeroed at the notch."""
    machine = built(kind)
    job = bend(drawing_of(box(450, 450)), machine, low, Choices(overlap_mm=0))
    script, [piece] = checked_script(job.gcode, "box", machine, low), job.strips[0].pieces

    def stopped_at(x):
        done = next((at for at, block in enumerate(script.blocks) if (block.feed_mm or 0) > x + 0.01), None)
        return after_run(StripEnd("clean", exact=True), script, done or len(script.blocks), 0, x, machine).state

    notch_mm = min(notch.at_mm for notch in piece.notches if notch.at_mm)
    assert stopped_at(notch_mm + machine.cutter_to_bender_mm + 50) == "spoilt"
    assert stopped_at(piece.length_mm + machine.cutter_to_bender_mm) == "scored"
