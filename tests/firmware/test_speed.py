"""Rates in simulated CPU cycles, which the load on this computer cannot change."""

import random

import numpy as np
import pytest

from firmware import trials
from firmware.pulses import cruise_gaps, edge_cycles, step_cycles
from firmware.terminal import FAST_X, steps_for
from rig import AXES, CPU_HZ


def test_x_alone_reaches_162_khz_while_lines_stream_in():
    run = trials.x_alone()
    assert run.steps == [steps_for("X", 500), 0, 0, 0]
    assert run.rate == pytest.approx(140 * 1157.49, rel=1e-4)
    # After a late step, the next may also be spared the 5 cycles of waking that most steps pay.
    assert run.gaps.max() - run.gaps.mean() < 20 and run.gaps.mean() - run.gaps.min() < 20 + 5
    assert run.ramp_error < 12  # 0.01 mm
    assert run.lines_per_second > 100 and run.reports_per_second > 9.5
    assert run.late_compares == 0 and run.stack_bytes <= trials.MOST_STACK_BYTES


def test_four_axes_reach_40_khz():
    run = trials.four_axes()
    assert run.steps == [steps_for(axis, place) for axis, place in zip(AXES, (130, 700, 600, 100), strict=True)]
    assert run.rate == pytest.approx(40000, rel=1e-4)
    assert np.abs(run.gaps - run.gaps.mean()).max() < 20
    assert run.lines_per_second > 100 and run.late_compares == 0


def test_it_fits_in_48_kb_of_flash_and_5_kb_of_ram():
    flash, ram = trials.memory_bytes()
    assert flash <= 48 * 1024 and ram + trials.MOST_STACK_BYTES <= 5 * 1024


@pytest.mark.parametrize("pulse_us", [2, 3, 4, 5, 10, 50])
@pytest.mark.parametrize("other_axes", ["", "Y-10 A3"])
def test_an_impossible_feed_is_capped_and_pulses_keep_their_width(board_with, pulse_us, other_axes):
    limits = dict.fromkeys(range(110, 114), 1000000) | dict.fromkeys(range(120, 124), 2000)
    board = board_with({0: pulse_us} | limits)
    board.stream([f"G1 X20 {other_axes} F999999999"] * 60)
    assert board.state()["pulses"][0] == steps_for("X", 20)
    rises, falls = edge_cycles(board, 0)
    assert 0 <= (falls - rises).min() - 16 * pulse_us <= 16
    assert (rises[1:] - falls[:-1]).min() >= 16 * pulse_us


def flood(board):
    costly = [b"?", b"\x9a", b"\x9b", b"\x91", b"$$\n", b"$#\n", b"\n", b"G92 X1 Y1 Z1 A1\n", b"G92.1\n"]
    for kind in (b"\x9a\x9b", b"?", b"$$\n"):
        board.write(kind * (4000 // len(kind)))
    board.write(b"".join(random.Random(1).choices(costly, k=7000)))
    assert not [line for line in board.wait(4) if line.startswith("ALARM")]


@pytest.mark.parametrize("pulse_us", [2, 10, 13])
def test_no_flood_of_bytes_starves_four_axes_at_their_top_rate(board_with, pulse_us):
    limits = dict.fromkeys(range(110, 114), 100000) | dict.fromkeys(range(120, 124), 3000)
    board = board_with({0: pulse_us, 20: 0, 21: 0} | limits, record=False)
    board.do("G0 X100 Y570 Z560 A80")
    flood(board)
    assert board.state()["steps"] == [115749, 114000, 112000, 114000]


def test_no_flood_of_overrides_and_polls_starves_a_chain(board):
    board.write(b"!")
    board.do(*trials.chain_lines(trials.wave(2, 32)))
    board.write(b"~")
    board.run(2)
    board.write(b"\x93?\x94\x9a\x9b" * 4000)
    assert not [line for line in board.wait(2) if line.startswith("ALARM")]
    assert board.state()["steps"][0] == steps_for("X", 32)


def test_no_flood_of_bytes_disturbs_the_top_rate(board_with):
    board = board_with(FAST_X | {110: 1000000})
    board.do("G1 X450 F1000000")
    flood(board)
    cycles = step_cycles(board, "X")
    assert len(cycles) == steps_for("X", 450)
    assert cruise_gaps(cycles, CPU_HZ / 98, 280 * 1157.49).max() < 98 * 1.25
    rises, falls = edge_cycles(board, 0)
    assert min((falls - rises).min(), (rises[1:] - falls[:-1]).min()) >= 2 * 16


def test_tiny_moves_at_absurd_acceleration_lose_nothing(board_with):
    board = board_with({0: 2} | dict.fromkeys((110, 111, 113, 120, 121, 123), 100000))
    chance = random.Random(2)
    places = [round(chance.uniform(0, 0.3), 3) for _ in range(300)]
    board.stream([f"G0 X{place}" + (f" Y{-place} A{place}" if place < 0.1 else "") for place in places] + ["X1 Y0 A0"])
    assert board.state()["steps"] == [steps_for("X", 1), 0, 0, 0]
