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


def test_each_auxiliary_number_has_its_own_pins(board):
    board.set("aux0", True)
    for number in range(4):
        board.set(f"aux{number}", False)
        board.finish(f"M64 P{number}", f"M66 P{number} L4 Q0.1")
        assert [board.state()[f"aux{other}"] for other in range(4)] == [other == number for other in range(4)]
        assert board.status()["Io"] == f"{1 << number},{1 << number}"
        board.set(f"aux{number}", True)
        board.do(f"M65 P{number}")
