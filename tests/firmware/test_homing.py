import pytest

from firmware.pulses import step_cycles
from rig import CPU_HZ

HOMED = [0, -49 * 200, -20 * 200, 0]


@pytest.mark.parametrize(
    "start", [(0, 0.4, 75, 11), (0, 3, 180, 45), (0, -50.5, -21.3, -45), (0, -52.4, -20, -2), (0, 5.2, 181.2, 47.1)]
)
def test_homing_finds_the_same_steps_from_anywhere(power_up, start):
    board = power_up(start=start)
    board.do("$H")
    assert board.state()["steps"] == HOMED
    status = board.status()
    assert (status["state"], status["MPos"], status["Hm"]) == ("Idle", "0.000,-49.000,-20.000,0.000", "1")
    y, z, a = (step_cycles(board, axis) for axis in "YZA")
    assert y[-1] < z[0] and z[-1] < a[0]  # The cutter is out before anything else moves.


def test_the_second_approach_is_slow(power_up):
    board = power_up(start=(0, -45, -20, 0))
    board.do("$H")
    last_of_approach = step_cycles(board, "Y")[-220:-200]  # The pull-off is the last 200 steps.
    assert 19 / 200 / (last_of_approach[-1] - last_of_approach[0]) * CPU_HZ * 60 == pytest.approx(20, rel=0.01)


def test_the_home_coordinate_sets_the_cutter_zero(power_up):
    board = power_up(start=(0, -45, -20, 0))
    board.do("$H", "$151=-50.3")
    assert board.status()["Hm"] == "0"
    assert board.finish("$H", "G0 Y0")[1] == 0.3 * 200


@pytest.mark.parametrize("cut", ["set y_home 1", "when Y -200 set y_home 1"])
def test_a_cut_wire_on_the_cutter_sensor_never_drives_it_into_the_strip(power_up, cut):
    board = power_up(start=(0, -0.5, 50, 0))
    board.command(cut)
    board.run(0.01)
    assert board.ask("$H") == "error:9" and board.expect("ALARM", 0.1) == "ALARM:8"
    assert board.steps()[1][:, 1].max() == -100 and board.state()["pulses"][2:] == [0, 0]


@pytest.mark.parametrize(("sensor", "level", "alarm"), [("z_min", False, 9), ("z_min", True, 8), ("y_home", False, 1)])
def test_a_dead_sensor_fails_homing(power_up, sensor, level, alarm):
    board = power_up(start=(0, -45, 0, 0))
    board.set(sensor, level)
    board.wait(0.01)
    assert board.ask("$H") == "error:9" and board.expect("ALARM", 0.1) == f"ALARM:{alarm}"
    assert board.status()["Hm"] == "0" and board.ask("G0 X1") == "error:9"


def test_a_cut_limit_wire_fails_homing(power_up):
    board = power_up(start=(0, -49, -20, 0))
    board.set("z_max", True)
    board.run(0.01)
    assert board.ask("$H") == "error:9" and board.status()["Al"] == "1"


@pytest.mark.parametrize(
    ("command", "alarm"), [("set guard 1", 7), ("set estop 1", 10), ("set hold 1", 6), ("write 21", 6), ("write 18", 6)]
)
def test_homing_can_be_stopped(power_up, command, alarm):
    board = power_up()
    board.when("Y", -5, command)
    board.write(b"$H\n")
    board.run(0.3)
    assert board.status()["state"] == "Home"
    assert board.expect("ALARM") == f"ALARM:{alarm}"
    board.run(1)
    assert board.position()["Y"] == pytest.approx(-5, abs=0.03)


def test_a_sensor_that_is_low_at_home_can_be_inverted(power_up):
    board = power_up()
    assert "Pn" not in board.status()
    board.do("$43=8")
    assert board.status()["Pn"] == "V"


@pytest.mark.parametrize(
    ("fitted", "unwired", "homed"),
    [
        (13, "y_min y_max y_home", [0, -45 * 200, -20 * 200, 0]),
        (7, "a_min a_max a_home", [0, -49 * 200, -20 * 200, 1425]),
        (9, "y_min y_max y_home z_min z_max", [0, -45 * 200, -19 * 200, 0]),
    ],
)
def test_an_axis_that_is_not_fitted_is_neither_homed_nor_watched(power_up, fitted, unwired, homed):
    board = power_up(start=(0, -45, -19, 1), native=True)
    for pin in unwired.split():
        board.set(pin, True)
    board.do(f"$47={fitted}", "$H")
    assert board.state()["steps"] == homed and board.status()["Hm"] == "1" and "Pn" not in board.status()
    assert board.finish("G1 X1 F900")[0] == 1157


def test_a_finger_has_dropped_before_homing_swings_it(board_with):
    board = board_with({47: 9})
    board.finish("G4 P1", "M64 P1", "$H")
    _raised, (dropped_at, is_up) = board.switchings("aux1")
    assert not is_up and 1 <= step_cycles(board, "A")[0] / CPU_HZ - dropped_at < 1.05
