"""The spindle, the auxiliary outputs and the panel."""

import pytest

from firmware.pulses import step_cycles
from rig import CPU_HZ

PUNCH = ["M64 P0", "M66 P0 L3 Q2", "M65 P0", "M66 P0 L4 Q2"]


@pytest.mark.parametrize(
    ("line", "overrides", "duty"),
    [("M3 S7950", b"", 0.795), ("M3 S99999", b"", 1), ("M3 S0", b"", 0), ("M3 S8000", b"\x9b\x9d", 0.712)],
)
def test_spindle_speed_is_a_pwm_duty(board, line, overrides, duty):
    board.write(overrides)
    board.finish(line)
    assert board.state()["spindle"] and board.state()["spindle_duty"] == pytest.approx(duty, abs=0.0015)
    assert board.status()["FS"] == f"0,{round(duty * 10000)}"
    board.finish("M5")
    assert not board.state()["spindle"] and board.state()["spindle_duty"] == 0


@pytest.mark.parametrize(("cut", "axis"), [("G1 Z5 F600", "Z"), ("G1 Y0.3 F100", "Y")])
def test_only_a_cut_waits_for_the_spindle(board, cut, axis):
    board.finish("M3 S8000", "G1 X3 F1000", "G4 P0.5", cut)
    started_at = board.switchings("spindle")[0][0]
    assert step_cycles(board, "X")[0] / CPU_HZ - started_at < 0.02
    assert 2 < step_cycles(board, axis)[0] / CPU_HZ - started_at < 2.02


def test_m0_holds_until_resumed_and_m30_ends_everything(board):
    board.do("N5 G91 G0 X1")
    board.write(b"N6 M0\nN7 M3 S100 M64 P2 X1\n")
    status = board.until("Hold:0")
    assert (status["Hr"], status["Ln"], status["Dn"]) == ("4", "6", "5")
    assert board.wait(2) == [] and board.state()["steps"][0] == 1157
    assert [on for _, on in board.switchings("buzzer")] == [True, False]
    assert len(board.switchings("run_lamp")) > 6  # It blinks.
    board.write(b"~\x91")
    assert board.wait(1.9) == []
    assert board.wait(0.2) == ["ok", "ok"] and board.state()["aux2"] and board.state()["run_lamp"]
    assert board.query("M30") == ["[MSG:Pgm End]"]
    state = board.state()
    assert state["steps"][0] == 2315 and not (state["spindle"] or state["aux2"] or state["run_lamp"])
    assert board.query("$G") == ["[GC:G1 G54 G17 G21 G90 G94 M5 M9 T0 F0 S100]"]
    assert board.status()["Ov"] == "100,100,100"


@pytest.mark.parametrize("punch", [PUNCH, ["M64 P0", "M66 P0 L1 Q2", "M65 P0", "M66 P0 L2 Q2"]])
def test_a_punch_fires_between_moves_and_its_stroke_is_awaited(board, punch):
    board.stream(["G0 X1", *punch, "X2"])
    (fired_at, _), (retracted_at, _) = board.switchings("aux0")
    steps = step_cycles(board, "X") / CPU_HZ
    assert steps[1156] < fired_at and 0.05 < retracted_at - fired_at < 0.06 and steps[1157] > retracted_at + 0.05


@pytest.mark.parametrize("stuck_at", [False, True])
def test_a_stroke_that_is_not_confirmed_is_an_alarm(board, stuck_at):
    board.set("aux0", stuck_at)
    board.write("\n".join([*PUNCH, "G0 X2\n"]).encode())
    assert "ALARM:12" not in board.wait(1.99)
    assert board.wait(0.1)[0] == "ALARM:12"
    assert not board.state()["aux0"] and board.state()["pulses"] == [0] * 4


def test_the_guard_releases_a_punch_and_a_resume_fires_it_again(board):
    board.write("\n".join([*PUNCH, "G0 X1\n"]).encode())
    board.run(0.02)
    board.set("guard", True)
    assert "ALARM:12" not in board.wait(3) and not board.state()["aux0"]
    board.set("guard", None)
    board.until("Door:0")
    board.write(b"~")
    board.run(3)
    assert [on for _, on in board.switchings("aux0")] == [True, False, True, False]
    assert board.state()["steps"][0] == 1157


def test_a_stroke_that_the_guard_broke_off_waits_for_the_spindle_and_gets_all_its_time(board):
    board.write(b"M3 S8000\nG4 P2\nM64 P0\nM66 P0 L3 Q1\nG4 P1\nM65 P0\nM5\n")
    board.run(2.7)
    board.set("guard", True)
    board.run(0.1)
    board.set("guard", None)
    board.until("Door:0")
    board.write(b"~")
    board.until("Idle")
    (restarted_at, _), _stopped = board.switchings("spindle")[2:]
    (out_at, _), (back_at, _) = board.switchings("aux0")[2:]
    assert out_at - restarted_at == pytest.approx(2, abs=0.01) and back_at - out_at == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("fault", ["guard", "silent host"])
def test_a_finger_that_a_fault_has_dropped_never_rises_again(board_with, fault):
    board = board_with({42: 1, 45: 0, 48: 2})
    board.do("M64 P1", "G1 X50 A5 F900")
    board.run(0.5)
    if fault == "guard":
        board.set("guard", True)
        board.command("after 0.05 set guard auto")
        board.command(f"after 0.06 write {'7e' * 100}")
    assert board.expect("ALARM", 2) == "ALARM:16"
    board.write(b"~")
    board.run(1)
    assert [is_up for _, is_up in board.switchings("aux1")] == [True, False]
    assert float(board.status()["MPos"].split(",")[0]) == pytest.approx(board.position()["X"], abs=0.001)
    assert 5 < board.position()["X"] < 25


def test_the_spindle_can_rest_in_a_hold_while_the_finger_stays_up(board_with):
    board = board_with({45: 0, 48: 2})
    board.do("M3 S8000", "M64 P0", "M64 P1", "G1 X20 F900")
    board.run(0.5)
    board.write(b"\x9e!")
    board.until("Hold:0")
    assert board.state()["spindle"]  # It was not at rest yet.
    board.write(b"\x9e")
    board.run(0.1)
    held = board.state()
    assert (held["spindle"], held["aux0"], held["aux1"]) == (False, False, True)
    board.write(b"~")
    board.run(1.9)
    assert board.state()["spindle"] and not board.state()["aux0"] and board.state()["steps"] == held["steps"]
    assert board.finish()[0] == 23150 and board.state()["aux0"] and len(board.switchings("aux1")) == 1


def test_the_guard_costs_nothing_while_the_finger_is_down(board_with):
    board = board_with({45: 0, 48: 2})
    board.when("X", 2, "set guard 1")
    board.do("M3 S100", "G1 X10 F900", "M64 P1")
    board.until("Door:1")
    board.set("guard", None)
    board.until("Door:0")
    board.write(b"~")
    assert board.finish()[0] == 11575 and board.state()["aux1"]


def test_each_auxiliary_number_has_its_own_pins(board):
    board.set("aux0", True)
    for number in range(4):
        board.set(f"aux{number}", False)
        board.finish(f"M64 P{number}", f"M66 P{number} L4 Q0.1")
        assert [board.state()[f"aux{other}"] for other in range(4)] == [other == number for other in range(4)]
        assert board.status()["Io"] == f"{1 << number},{1 << number}"
        board.set(f"aux{number}", True)
        board.do(f"M65 P{number}")
