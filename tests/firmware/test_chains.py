"""Look-ahead: chains of moves that run on into one another."""

import numpy as np
import pytest

from firmware import trials
from firmware.pulses import edge_cycles, move_seconds, step_cycles
from firmware.terminal import FAST_X, steps_for
from firmware.trials import chain_lines, framed_seconds, host_seconds, ragged, wave
from rig import AXES, CPU_HZ, STEPS_PER_UNIT

# Three samples of a whole number of steps, weighted 1, 2 and 1, may be 2 off; 2 ms batches add under 2 more.
EXCESS_STEPS = 4


def assert_within_limits(seen):
    assert max(seen["excess_steps"]) < EXCESS_STEPS and seen["aside_steps"] <= 1
    # With half of A's 56 °/s² left to follow X at 14 °/s, X sheds at least 2 mm/s in each mm, from 35 ms after a hold.
    assert seen["longest_stop_steps"] / STEPS_PER_UNIT[0] < 27.6 / 2 + 27.6 * 0.035 and seen["longest_stop_ms"] < 1200
    assert seen.get("late_compares", 0) == 0 and seen.get("stack_bytes", 0) <= trials.MOST_STACK_BYTES


@pytest.mark.parametrize(("count", "native"), [(1000, True), (20, False)])
def test_seeded_chains_with_holds_and_overrides_end_on_the_right_step(count, native):
    seen = trials.random_chains(count, native=native)
    assert seen["holds"] > count
    assert_within_limits(seen)


@pytest.mark.parametrize(
    ("settings", "native"),
    [
        (FAST_X | {113: 3000, 123: 280}, True),
        ({40: 1000, 46: 1}, True),
        ({0: 2} | dict.fromkeys((110, 111, 113, 120, 121, 123), 100000), False),
    ],
    ids=["fast", "slow drivers and wide corners", "absurd"],
)
def test_chains_on_other_machines(settings, native):
    assert_within_limits(trials.random_chains(300 if native else 20, native=native, settings=settings))


def last_steps(rows):
    return [steps_for(axis, f"{place:.4f}") for axis, place in zip(AXES, rows[-1], strict=True)]


def test_it_keeps_up_with_1_mm_segments_at_top_feed_in_crc_mode(board):
    seconds = framed_seconds(board, chain_lines(wave(1)))
    assert seconds == pytest.approx(move_seconds(120, 27.6, 55.2), rel=0.003)
    gaps = np.diff(step_cycles(board, "X")[steps_for("X", 8) : steps_for("X", 112)])
    assert np.abs(gaps - CPU_HZ / (27.6 * STEPS_PER_UNIT[0])).max() < 25  # of 501
    assert board.state()["steps"] == last_steps(wave(1))


def test_x_alone_keeps_162_khz_from_line_to_line(board_with):
    board = board_with(FAST_X)
    framed_seconds(board, [f"G1 X{place} F8400" for place in range(5, 155, 5)])
    gaps = np.diff(step_cycles(board, "X")[steps_for("X", 40) : steps_for("X", 110)])
    assert CPU_HZ / gaps.mean() == pytest.approx(140 * STEPS_PER_UNIT[0], rel=1e-3) and gaps.max() < 125


@pytest.mark.parametrize(
    "rows",
    [wave(0.3, 60), ragged(1, 0.3, 3, 0.3), ragged(2, 1, 15, 0.4, 25), ragged(3, 0.3, 2, 6, 25)],
    ids=["as short as the queue", "dense", "open", "steep"],
)
def test_the_hosts_run_time_is_within_2_percent(board, rows):
    assert host_seconds(rows) == pytest.approx(framed_seconds(board, chain_lines(rows)), rel=0.02)
    assert board.state()["steps"] == last_steps(rows)


@pytest.mark.parametrize(("rounding", "off_by"), [(0.05, 0.05), (0.02, 0.02), (0, 0)])
def test_a_corner_is_rounded_on_its_inside_by_as_much_as_the_setting_says(board_with, rounding, off_by):
    board = board_with({46: rounding}, native=True)
    board.finish("G1 X10 A2 F1656", "X20 A0")
    assert 2 - board.steps()[1][:, 3].max() / STEPS_PER_UNIT[3] == pytest.approx(off_by, abs=0.001)
    corner = steps_for("X", 10)
    stopped = np.diff(step_cycles(board, "X")[corner - 100 : corner + 100]).max() / CPU_HZ > 0.005
    assert stopped == (rounding == 0)


def test_the_feed_does_not_falter_while_the_pins_turn_round(board_with):
    board = board_with({40: 900})
    board.stream([f"G1 X{2 * count} A{0.05 * (count % 2)} F1656" for count in range(1, 21)])
    rises, falls = edge_cycles(board, 3)
    turns = np.sort(np.concatenate(edge_cycles(board, 7)))
    assert len(turns) == 20
    assert (rises[np.searchsorted(rises, turns)] - turns).min() >= 900 * 16
    assert (turns[1:] - falls[np.searchsorted(falls, turns[1:]) - 1]).min() >= 900 * 16
    assert np.diff(step_cycles(board, "X")[steps_for("X", 8) : steps_for("X", 32)]).max() < 525


def test_a_stroke_starts_when_the_feed_has_ended_and_no_later(board):
    board.finish("M3 S8000", "G4 P2")
    board.finish("G1 X3 A0.3 F1656", "X6 Y0.3 A0.4", "Z2 F750", "X9 F1656")
    feed, stroke = step_cycles(board, "X") / CPU_HZ, step_cycles(board, "Z") / CPU_HZ
    fed = steps_for("X", 6)
    assert max(step_cycles(board, axis)[-1] for axis in "YA") / CPU_HZ <= feed[fed - 1]
    # From rest, a first step is due after √(2 / acceleration).
    assert stroke[0] - feed[fed - 1] == pytest.approx((2 / (100 * 200)) ** 0.5, abs=0.0002)
    assert feed[fed] - stroke[-1] == pytest.approx((2 / (55.2 * 1157.49)) ** 0.5, abs=0.0002)


def test_a_slower_feed_is_reached_by_the_start_of_its_line_and_overrides_span_the_corners(board_with):
    board = board_with(native=True)
    board.write(b"\x91" * 10)
    board.finish("G1 X20 F600", "X21 A0.02", "X40 F150")
    cycles = step_cycles(board, "X")

    def speed(start, end):
        return (end - start) * CPU_HZ / (cycles[steps_for("X", end)] - cycles[steps_for("X", start)])

    assert [speed(5, 17), speed(21.01, 21.5)] == pytest.approx([20, 5], rel=0.01)


def start_chain(board, trigger):
    """Leaves 16 moves of 3 mm queued, with something to happen at top feed, in the middle of a corner."""
    board.when("X", 21, trigger)
    board.do("M3 S8000", "G4 P0", *chain_lines(wave(3, 48)))


def assert_true_count(board):
    reported = [float(place) for place in board.status()["MPos"].split(",")]
    assert reported == pytest.approx(list(board.position().values()), abs=0.00051)


@pytest.mark.parametrize(("name", "alarm"), [("estop", 10), ("a_max", 1)])
def test_an_alarm_stops_a_chain_dead_and_the_next_move_is_exact(board, name, alarm):
    start_chain(board, f"set {name} 1")
    assert board.expect("ALARM") == f"ALARM:{alarm}" and board.position()["X"] < 21.06
    assert_true_count(board)
    board.set(name, None)
    board.run(0.01)
    assert board.finish("$X", "G1 X23 A1") == [steps_for("X", 23), 0, 0, 1425]


@pytest.mark.parametrize(
    ("trigger", "state"), [("set guard 1", "Door:1"), ("set strip2 1", "Hold:0"), ("write 21", "Hold:0")]
)
def test_a_hold_brakes_through_the_following_moves_and_resumes(board, trigger, state):
    start_chain(board, trigger)
    board.until(state)
    assert 0 < board.position()["X"] - 21 - 27.6**2 / (2 * 55.2) < 27.6 * 0.035
    assert board.state()["spindle"] == (state == "Hold:0")
    assert_true_count(board)
    board.set("guard", None)
    board.set("strip2", None)
    board.run(0.01)
    board.write(b"~")
    assert board.finish() == last_steps(wave(3, 48))


def test_a_chain_ends_at_rest_before_a_line_beyond_the_travel(board):
    board.do(*chain_lines(wave(1, 12)))
    assert board.ask("G1 X13 A46") == "error:15" and board.expect("ALARM", 0.1) == "ALARM:2"
    assert board.state()["steps"] == last_steps(wave(1, 12))
    assert np.diff(step_cycles(board, "X"))[-1] / CPU_HZ > 0.005


def test_a_silent_host_holds_a_chain(board_with):
    board = board_with({42: 0.5})
    board.do("M3 S8000", *chain_lines(wave(4, 60)))
    board.run(2)
    assert not board.state()["spindle"] and board.position()["X"] < 25 and board.status()["Hr"] == "32"


def test_short_jogs_run_on_and_are_cancelled_together(board):
    board.when("Z", 6, "write 85")
    board.do(*["$J=G91 Z1 F600"] * 12)
    stopped = board.finish()[2]
    assert np.ptp(np.diff(step_cycles(board, "Z")[200:1200])) < 40
    assert 0 < stopped / 200 - 6 - 10**2 / (2 * 100) < 10 * 0.035
    assert board.finish("G91 G0 Z1")[2] == stopped + 200
