import pytest

from firmware.pulses import step_cycles
from firmware.terminal import steps_for
from firmware.trials import trip
from rig import AXES, CPU_HZ


def true_count(board):
    """Whether the reported position is where the axes really are."""
    reported = board.status()["MPos"].split(",")
    return list(map(float, reported)) == pytest.approx(list(board.position().values()), abs=0.00051)


def press_start(board, seconds=0.05):
    board.set("start", False)
    board.run(seconds)
    board.set("start", True)
    board.run(0.01)


def test_it_is_locked_at_power_up(power_up):
    board = power_up()
    assert board.greeting == ["Grbl 1.1h ['$' for help]", "[MSG:'$H'|'$X' to unlock]"]
    assert [board.ask(line) for line in ("G0 X1", "M3 S100", "M64 P0", "$J=X1 F100")] == ["error:9"] * 4
    board.write(b"\x18~")
    board.run(0.1)
    assert board.status()["Al"] == "11" and board.state()["pulses"] == [0] * 4 and board.state()["fault_lamp"]


@pytest.mark.parametrize(("name", "alarm", "letter"), [("estop", "10", "E"), ("z_max", "1", "Z")])
def test_an_alarm_input_stops_steps_and_spindle_within_2_ms(board, name, alarm, letter):
    seen = trip(board, name)
    assert seen.last_step_ms < 2.1 and seen.spindle_off_ms < 2.1
    assert (seen.status["state"], seen.status["Al"], seen.status["Pn"]) == ("Alarm", alarm, letter)
    assert board.expect("ALARM", 0.1) == f"ALARM:{alarm}" and true_count(board)
    assert board.state()["fault_lamp"] and board.state()["buzzer"]

    stopped = board.state()["steps"]
    board.set(name, None)
    board.write(b"~")
    board.run(1)
    assert board.ask("G0 X0") == "error:9" and board.state()["steps"] == stopped
    assert board.finish("$X", "S100", "G0 X1 Z1") == [1157, 0, 200, 0] and not board.state()["spindle"]


def test_the_count_stays_true_when_several_axes_are_stopped_dead(board):
    for place in (1.01, 2.32, 3.53):
        board.when("X", place, "set estop 1")
        board.do("G1 X9 Y-20 Z11 A-3 F900")
        board.expect("ALARM:10")
        assert true_count(board)
        board.set("estop", None)
        board.run(0.01)
        board.do("$X")


def test_nothing_unlocks_while_the_emergency_stop_is_pressed(board):
    board.set("estop", True)
    board.run(0.01)
    assert [board.ask("$X"), board.ask("$H")] == ["error:42"] * 2
    assert board.state()["enable"]  # high: the drivers are off
    board.command("reset")
    assert "ALARM:10" in board.wait(0.1)


@pytest.mark.parametrize(
    ("name", "state", "reason"),
    [("guard", "Door:1", "8"), ("strip1", "Hold:0", "16"), ("strip2", "Hold:0", "16"), ("hold", "Hold:0", "2")],
)
def test_a_holding_input_brakes_and_only_a_resume_restarts(board, name, state, reason):
    seen = trip(board, name)
    assert seen.braking_ms < 40 and seen.last_step_ms < 540
    assert (seen.status["state"], seen.status["Hr"]) == (state, reason)
    assert seen.spindle_off_ms < 2.1 if name == "guard" else seen.spindle_off_ms is None

    held = board.state()["steps"]
    board.write(b"~")
    press_start(board)
    board.set(name, None)
    board.run(3)
    assert board.state()["steps"] == held and board.state()["spindle"] == (name != "guard")

    press_start(board)
    assert board.finish()[0] == board.state()["pulses"][0] == steps_for("X", 60)
    if name == "guard":
        restarted_at, on = board.switchings("spindle")[-1]
        assert on and step_cycles(board, "X")[held[0]] / CPU_HZ - restarted_at >= 2


@pytest.mark.parametrize("resume", [lambda board: board.write(b"~"), press_start], ids=["host", "button"])
@pytest.mark.parametrize("line", ["G0 A5", "M64 P0"])
def test_the_buzzer_warns_before_a_resume_moves_anything(board, resume, line):
    board.write(b"M0\n" + line.encode() + b"\n")
    board.until("Hold:0")
    resumed_at = board.run(1)
    resume(board)
    board.run(3)
    moved_at = step_cycles(board, "A")[0] / CPU_HZ if "A" in line else board.switchings("aux0")[0][0]
    beeps = [seconds for seconds, on in board.switchings("buzzer") if on and seconds > resumed_at]
    assert len(beeps) == 8 and beeps[0] - resumed_at < 0.03 and beeps[-1] < moved_at
    assert moved_at - beeps[0] == pytest.approx(2, abs=0.02)


def test_a_hold_during_the_warning_keeps_all_still_and_the_next_resume_warns_in_full(board):
    board.do("M64 P1", "G0 X30")
    board.run(0.5)
    board.write(b"\x84")
    board.until("Door:0")
    held = board.state()["steps"]
    for byte, seconds in ((b"~", 1.9), (b"!", 1), (b"~", 1.9)):
        board.write(byte)
        board.run(seconds)
    assert board.state()["steps"] == held and len(board.switchings("aux1")) == 2
    assert board.finish()[0] == steps_for("X", 30) and board.state()["aux1"]


@pytest.mark.parametrize("native", [False, True])
def test_the_status_says_why_the_board_restarted(power_up, native):
    board = power_up(native=native)
    assert board.status()["Rs"] == "1"
    for command, cause in (("reset", "2"), ("power-cycle", "1"), ("reset", "2")):
        board.command(command)
        board.wait(0.1)
        assert board.status()["Rs"] == cause
    board.do("$X")
    assert "Rs" not in board.status()


def test_an_open_guard_refuses_every_start(board):
    board.set("guard", True)
    board.run(0.01)
    assert [board.ask(line) for line in ("G0 X1", "M3 S100", "M64 P0", "$J=X1 F100", "$H")] == ["error:13"] * 5
    board.do("M5", "G4 P0", "G92 X0")
    board.set("guard", None)
    board.run(1)
    assert board.state()["pulses"] == [0] * 4 and not board.switchings("spindle")
    assert board.finish("M3 S100", "G0 X1")[0] == 1157 and board.state()["spindle"]


def test_the_guard_stops_an_idle_spindle_and_cancels_a_jog(board):
    board.do("M3 S5000", "G4 P0", "$J=X50 F600")
    board.when("X", 2, "set guard 1")
    board.until("Door:1")
    board.set("guard", None)
    board.until("Door:0")
    assert not board.state()["spindle"] and board.state()["spindle_duty"] == 0
    board.write(b"~")
    board.run(2.1)
    assert board.status()["state"] == "Idle" and board.position()["X"] < 4 and board.state()["spindle"]


def test_a_spike_on_an_input_is_ignored(board):
    board.do("G0 X5")
    for name in ("estop", "guard", "y_max", "hold"):
        board.set(name, True)
        board.run(0.001)
        board.set(name, None)
        board.run(0.05)
    assert board.finish()[0] == steps_for("X", 5)


def test_a_short_or_stuck_start_button_resumes_nothing(board):
    board.write(b"!")
    press_start(board, 0.01)
    assert board.status()["state"] == "Hold:0"
    board.set("start", False)
    board.until("Idle")
    board.write(b"!")
    board.run(70)
    assert board.status()["state"] == "Hold:0"


def test_without_strip_only_a_programmed_feed_is_held(board):
    board.set("strip2", True)
    assert board.finish("$J=X2 F600") == board.finish("G0 Y-1", "Y0") == [steps_for("X", 2), 0, 0, 0]
    board.do("G1 X5 F600")
    assert board.until("Hold:0")["Hr"] == "16" and board.state()["steps"][0] == steps_for("X", 2)
    board.write(b"\x18")
    assert board.finish("$44=1", "G0 X5")[0] == steps_for("X", 5)


@pytest.mark.parametrize(("axis", "switch"), [("Y", -52), ("Y", 5), ("Z", -21), ("Z", 181), ("A", -47), ("A", 47)])
def test_each_limit_switch_stops_its_axis_and_lets_it_jog_only_away(board_with, axis, switch):
    toward = 1 if switch > 0 else -1
    board = board_with({20: 0}, start=[switch - 3 * toward if letter == axis else 0 for letter in AXES])
    board.do(f"G0 {axis}{9 * toward}")
    assert board.expect("ALARM") == "ALARM:1"
    assert 0 <= (board.position()[axis] - switch) * toward < 0.03
    stopped = board.state()["steps"]
    for line in (f"$J=G91 {axis}{toward} F100", "G0 X1"):
        board.do("$X", line)
        assert board.expect("ALARM") == "ALARM:1" and board.state()["steps"] == stopped
    board.finish("$X", f"$J=G91 {axis}{-toward} F500")
    assert axis not in board.status().get("Pn", "")


def test_a_soft_limit_lets_earlier_lines_finish_and_keeps_the_position(power_up):
    board = power_up(start=(0, -49, -20, 0))
    board.do("$H", "G0 X5 A45", "G92 A0")
    assert board.ask("G0 X9 A0.001") == "error:15" and board.expect("ALARM", 0.1) == "ALARM:2"
    assert board.state()["steps"] == [steps_for("X", 5), -9800, -4000, steps_for("A", 45)]
    assert board.status()["Hm"] == "1"


def test_a_silent_host_stops_the_spindle_after_the_axes(board):
    board.do("M3 S8000", "G1 X200 F1656")
    last_heard = board.seconds()
    board.run(8)
    stopped_at, on = board.switchings("spindle")[-1]
    assert not on and 5.5 < stopped_at - last_heard < 5.6
    assert 0 < stopped_at - step_cycles(board, "X")[-1] / CPU_HZ < 0.005
    press_start(board)
    assert not board.state()["spindle"]
    assert board.status()["Hr"] == "32"
    board.write(b"~")
    assert board.finish()[0] == steps_for("X", 200) and board.state()["spindle"]


def test_a_silent_host_stops_an_idle_spindle_but_not_a_plain_feed(board):
    board.do("G1 X20 F200", "M3 S8000")
    board.run(7)
    assert board.state()["steps"][0] == steps_for("X", 20) and not board.state()["spindle"]
    board.write(b"~")
    board.run(4.9)
    assert board.state()["spindle"]
    board.run(0.2)
    assert not board.state()["spindle"]


def test_a_sender_that_never_polls_is_not_silent_while_it_waits_for_an_ok(board):
    board.configure({42: 1})
    board.do("M3 S8000", "G1 X3 F100")
    assert board.ask("G4 P0", 3) == "ok" and board.state()["spindle"]
    board.run(1.1)
    assert not board.state()["spindle"]


@pytest.mark.parametrize("last_words", [b"?G4 P0\n", b"M0\n"], ids=["it used to poll", "in a pause"])
def test_an_unanswered_line_is_otherwise_no_excuse_for_silence(board, last_words):
    board.configure({42: 1})
    board.do("M3 S8000", "G1 X0.5 F100" if b"M0" in last_words else "G1 X30 F100")
    board.write(last_words)
    board.run(2)
    assert not board.state()["spindle"]


def test_the_watchdog_restarts_a_hung_board_with_all_off(board):
    board.do("M3 S8000", "M64 P1", "G1 X100 F1656")
    board.run(1)
    board.command("hang 10")
    hung_at = board.seconds()
    lines = board.wait(0.5)
    assert lines[:2] == ["ALARM:13", "Grbl 1.1h ['$' for help]"] and board.state()["resets"] == 1
    assert board.status()["Rs"] == "3"
    assert step_cycles(board, "X")[-1] / CPU_HZ - hung_at < 0.035
    assert board.switchings("spindle")[-1][0] - hung_at < 0.3
    assert not board.state()["spindle"] and not board.state()["aux1"] and board.ask("G0 X0") == "error:9"
    board.command("reset")
    assert "ALARM:13" not in board.wait(0.25)


def test_steps_that_run_dry_at_speed_are_an_alarm_and_never_restart(board):
    board.do("G1 X100 F1656")
    board.run(1)
    board.command("hang 0.02")
    assert board.wait(0.2) == []
    board.command("hang 0.06")
    hung_at = board.seconds()
    assert board.wait(0.5) == ["ALARM:14"] and true_count(board)
    assert step_cycles(board, "X")[-1] / CPU_HZ - hung_at < 0.035


def test_a_reset_in_motion_is_an_alarm_but_not_after_a_hold(board):
    board.do("M3 S100", "G0 X100")
    board.run(0.5)
    board.write(b"!")
    board.until("Hold:0")
    board.write(b"\x18")
    assert board.wait(0.1) == ["Grbl 1.1h ['$' for help]"] and not board.state()["spindle"]
    assert board.finish("G0 X15")[0] == steps_for("X", 15)
    board.do("G0 X100")
    board.run(0.5)
    board.write(b"\x18")
    assert board.wait(0.1)[0] == "ALARM:3" and true_count(board)
