import math
import random

import numpy as np
import pytest

from firmware import trials
from firmware.pulses import edge_cycles, move_seconds, ramp_error_steps, step_cycles
from firmware.terminal import steps_for
from rig import AXES, CPU_HZ, STEPS_PER_UNIT

SPEEDS = (27.6, 12.5, 12.5, 14)
ACCELERATIONS = (55.2, 100, 100, 56)


@pytest.mark.parametrize(
    ("mm", "pulses"), [(30, 34725), (40, 46300), (50, 57875), (100, 115749), (200, 231498), (1000, 1157490)]
)
def test_a_feed_gives_exactly_its_pulses(board_with, mm, pulses):
    board = board_with(record=False)
    board.finish(f"G1 X{mm} F1656")
    assert board.state()["pulses"] == [pulses, 0, 0, 0]


@pytest.mark.parametrize(
    ("native", "steps_per_mm", "pulses"), [(True, 1157.49, 57874500), (False, 11.573, 578650)], ids=["native", "ELF"]
)
def test_fifty_metres_of_absolute_moves(board_with, native, steps_per_mm, pulses):
    """The ELF gets coarser steps here, and the large counts in the next test. The benchmark gives it both at once."""
    haste = 1157.49 / steps_per_mm
    settings = {0: 2, 100: steps_per_mm, 110: round(8400 * haste), 120: round(280 * haste)}
    board = board_with(settings, record=False, native=native)
    trials.fifty_metres(board)
    assert board.state()["pulses"] == [pulses, 0, 0, 0]
    assert board.status()["MPos"] == "50000.000,0.000,0.000,0.000"


def test_counts_as_large_as_fifty_metres_give_lose_no_step(board_with):
    """Homing puts Y there at once. A float cannot hold every whole number beyond 2²⁴."""
    settings = {21: 0, 24: 10, 25: 50, 27: 0.1, 47: 3, 101: 49999, 131: 2, 141: 1157, 151: 1157.5}
    board = board_with(settings, start=(0, -49.9, 0, 0), record=False)
    homed = board.finish("$H")[1] - 57873843 - 5000  # 1157.5 × 49999, and the pull-off
    chance = random.Random(3)
    for hundred_thousandths in (chance.randrange(115_755_000, 115_765_000) for _ in range(12)):
        steps = (hundred_thousandths * 49999 + 50000) // 100_000
        assert board.finish(f"G1 Y{hundred_thousandths / 100_000:.5f} F700")[1] == homed + steps


def test_single_steps_still_count_far_along_a_coil(board):
    board.do("G92 X900000")
    places = ["900000.0009", "900000.0017", "900012.3456", "899999.9991"]
    for place in places:
        assert board.finish(f"G0 X{place}")[0] == steps_for("X", place) - steps_for("X", 900000)


@pytest.mark.parametrize(("count", "native"), [(1000, True), (100, False)], ids=["native", "ELF"])
def test_random_moves_with_holds_and_overrides_lose_no_step(board_with, count, native):
    board = board_with(trials.EVERY_PULSE, record=False, native=native)
    run = trials.random_moves(board, count)
    assert run.holds > count / 10 and {"Hold:0", "Hold:1", "Run"} <= run.states
    assert (board.state()["steps"], board.state()["pulses"]) == (run.steps, run.pulses)


@pytest.mark.parametrize(
    ("axis", "distance"), [("X", 40), ("X", 5), ("Y", -20), ("Z", 0.5), ("Z", 0.015), ("A", 12), ("A", -1)]
)
def test_each_axis_follows_its_ideal_ramp(board, axis, distance):
    board.finish(f"G0 {axis}{distance}")
    index = AXES.index(axis)
    rate, acceleration = (limit[index] * STEPS_PER_UNIT[index] for limit in (SPEEDS, ACCELERATIONS))
    assert ramp_error_steps(step_cycles(board, axis), rate, acceleration) < 1.5


def model_seconds(distances, feed):
    """Rest to rest along a line, within each axis's limits; the feed is along XYZ, or else A."""
    length = math.hypot(*distances[:3]) or abs(distances[3])
    shares = [(index, abs(distance) / length) for index, distance in enumerate(distances) if distance]
    speed = min(feed / 60, *(SPEEDS[index] / share for index, share in shares))
    return move_seconds(length, speed, min(ACCELERATIONS[index] / share for index, share in shares))


def test_moves_from_rest_follow_each_other_with_no_wait_and_take_the_modelled_time(board):
    moves = [((20, 0, 0, 0), 9999), ((-10, 0, 0, 9), 600), ((0, 0, 0, -9), 300), ((3, -4, 0, 0), 500)]
    moves += [((-0.5, 0, 0, 10), 1600), ((0, 2, 30, 0), 9999), ((5, -1, 2, -3), 900)]
    moves += [
        ((0.1, 0, 0, 0), 900),
        ((-0.1, 0, 0, 0), 900),
    ] * 30
    lines = ["G1 " + " ".join(map("{}{}".format, AXES, distances)) + f" F{feed}" for distances, feed in moves]
    board.stream(["G91", "G0 Y-0.005", *lines])
    seconds = board.steps()[0]
    assert seconds[-1] - seconds[1] == pytest.approx(sum(model_seconds(*move) for move in moves), rel=0.001)


def test_several_axes_stay_within_half_a_step_of_the_line(board):
    end = np.array(board.finish("G1 X7 Y-3.3 Z11 A-2 F700"))
    positions = board.steps()[1]
    assert np.abs(positions - positions[:, :1] / end[0] * end).max() <= 0.5


def test_inches_relative_moves_and_offsets(board):
    assert board.finish("G20 G1 X1 A2 F60") == [steps_for("X", 25.4), 0, 0, 2850]
    board.do("G21 G91", *["X0.0003"] * 100)  # Each is a third of a step.
    assert board.finish() == [steps_for("X", 25.43), 0, 0, 2850]
    origin = steps_for("X", 25.43)
    assert board.finish("G90 G92 X0", "G0 X50")[0] == origin + 57875
    assert board.status()["WCO"] == "25.430,0.000,0.000,0.000"
    assert board.finish("G53 X70")[0] == steps_for("X", 70)
    assert board.finish("G92.1", "X71")[0] == steps_for("X", 71)


def test_a_hold_brakes_on_the_ramp_and_resumes_to_the_same_step(board):
    board.when("X", 20, "write 21")
    board.do("G1 X60 F1656")
    board.until("Hold:0")
    assert 0 < board.position()["X"] - 20 - 27.6**2 / (2 * 55.2) < 27.6 * 0.035
    held = board.state()["steps"]
    board.run(1)
    assert board.state()["steps"] == held
    board.write(b"~")
    assert board.finish()[0] == board.state()["pulses"][0] == steps_for("X", 60)


def test_a_hold_does_not_wait_for_the_next_step_of_a_crawl(board):
    board.do("G1 Z1 F0.05")  # a step every 6 s
    board.run(7)
    board.write(b"!")
    board.until("Hold:0", seconds=0.2, every=0.02)
    assert board.state()["steps"][2] <= 2


@pytest.mark.parametrize(
    ("line", "overrides", "mm_per_second"),
    [
        ("G1 X40 F600", b"\x92" * 5 + b"\x93", 5.1),
        ("G1 X40 F600", b"\x91" * 30, 20),
        ("G1 X40 F1500", b"\x91" * 5, 27.6),
        ("G1 X40 F9000", b"\x92" * 5, 13.8),
        ("G0 X40", b"\x97\x92", 6.9),
    ],
)
def test_overrides_change_the_speed_within_the_axis_limit(board, line, overrides, mm_per_second):
    board.when("X", 1, f"write {overrides.hex()}")
    board.finish(line)
    cycles = step_cycles(board, "X")
    seconds = (cycles[steps_for("X", 30)] - cycles[steps_for("X", 20)]) / CPU_HZ
    assert 10 / seconds == pytest.approx(mm_per_second, rel=0.001)


def test_a_dwell_takes_its_time_and_is_answered_afterwards(board):
    board.do("G0 Z0.005", "G4 P0.75")
    answered = board.seconds()
    assert answered - step_cycles(board, "Z")[0] / CPU_HZ == pytest.approx(0.75, abs=0.005)


def test_direction_is_set_up_and_held_around_every_step(board_with):
    board = board_with({40: 900, 120: 100000})
    board.stream(["G0 X0.05", "X0"] * 10)
    rises, falls = edge_cycles(board, 0)
    turns = np.sort(np.concatenate(edge_cycles(board, 4)))
    assert len(turns) == 20
    assert (rises[np.searchsorted(rises, turns)] - turns).min() >= 900 * 16
    assert (turns[1:] - falls[np.searchsorted(falls, turns[1:]) - 1]).min() >= 900 * 16


def test_pin_polarities(board_with):
    board = board_with({2: 1, 3: 4, 4: 1})
    assert board.finish("G0 X1 Z1")[2] == -200
    rises, falls = edge_cycles(board, 0)
    assert len(falls) == steps_for("X", 1) and 160 <= (rises[1:] - falls).min() < 180
    assert board.state()["enable"]


def test_drivers_rest_after_the_idle_delay_and_wake_before_a_move(board_with):
    board = board_with({1: 100})
    board.run(0.3)
    board.finish("G0 Z1")
    board.run(0.3)
    *_, (enabled_at, _), (disabled_at, level) = board.switchings("enable")
    seconds = step_cycles(board, "Z") / CPU_HZ
    assert level and seconds[0] - enabled_at > 0.2
    assert disabled_at - seconds[-1] == pytest.approx(0.1, abs=0.005)


def test_a_jog_can_be_cancelled_and_leaves_the_modes_alone(board):
    modes = board.query("$G")
    board.do("$J=G91 G20 X2 F30", "$J=G91 X50 F600")
    board.run(0.5)
    assert board.status()["state"] == "Jog" and board.ask("G0 X0") == "error:9"
    board.write(b"\x85")
    stopped = board.finish()[0]
    assert 5 < board.position()["X"] < 10 and board.query("$G") == modes
    assert board.finish("G91 G0 X1")[0] == stopped + 1157
    assert board.ask("$J=Y5 F100") == "error:15" and board.status()["state"] == "Idle"
