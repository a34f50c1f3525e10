import random

import pytest

from firmware.frames import REPLY, command, exchange, frame, status, stream_by_the_book
from firmware.terminal import FAST_X, steps_for


@pytest.fixture
def link(board):
    assert exchange(board, frame(0, "$CRC=1") + frame(1, "G91")) == [(0, "ok"), (1, "ok")]
    return board


def test_a_repeated_or_early_frame_moves_nothing(link):
    assert exchange(link, frame(2, "G0 X1") * 2 + frame(0, "$CRC=1") + frame(2, "G0 X1")) == [(2, "ok")] * 4
    assert exchange(link, frame(4, "G0 X4") + frame(5, "G0 X8") + b"G0 X16\n", 2) == [(2, "resend")]
    assert link.state()["steps"][0] == 1157
    assert exchange(link, frame(3, "G0 X2") + frame(4, "G0 X4"), 2) == [(3, "ok"), (4, "ok")]
    assert link.state()["steps"][0] == steps_for("X", 7)


def test_no_single_changed_dropped_or_added_byte_gets_a_frame_through(board_with):
    board = board_with(native=True)
    exchange(board, frame(11, "$CRC=1"))
    good = frame(12, "G1 X15.25 F900")
    for place in range(len(good) - 1):
        spoilt = [good[:place] + good[place + 1 :]]
        spoilt += [good[:place] + bytes([byte]) + good[place + 1 :] for byte in range(256) if byte != good[place]]
        if place:  # `?` is not part of a frame, and `@` before the number only starts it anew.
            added = (byte for byte in range(256) if byte != ord("?") and (place, byte) != (1, ord("@")))
            spoilt += [good[:place] + bytes([byte]) + good[place:] for byte in added]
        assert {ack for ack, _ in exchange(board, b"".join(spoilt), 1.5)} <= {11}
    assert status(board)["state"] == "Idle" and board.state()["pulses"] == [0] * 4
    assert exchange(board, good) == [(12, "ok")]


def test_an_error_stops_every_later_frame(link):
    assert exchange(link, frame(2, "G1 X1") + frame(3, "G0 X2"), 1) == [(1, "error:22")]
    assert exchange(link, frame(2, "G1 X1")) == [(1, "error:22")] and link.state()["pulses"] == [0] * 4
    assert exchange(link, frame(9, "$CRC=1") + frame(3, "G0 X2") + frame(10, "G0 X1"), 1)[-1] == (10, "ok")
    assert link.state()["steps"][0] == 1157


def test_no_bare_byte_resumes_holds_resets_or_overrides(link):
    every_byte = bytes(range(256)) + b"~!\x18\n"
    exchange(link, frame(2, "G0 X1") + every_byte + frame(3, "M0") + frame(4, "X1"), 1)
    exchange(link, every_byte[:100] + every_byte[:99:-1], 1)
    seen = status(link)
    assert (seen["state"], seen["Hr"], seen["Ln"], seen["Dn"], seen["Ov"]) == ("Hold:0", "4", "3", "2", "100,100,100")
    assert link.state()["steps"][0] == 1157


def test_a_repeated_resume_does_not_release_the_next_hold(link):
    exchange(link, frame(2, "M0") + frame(3, "M0") + frame(4, "G0 X1"))
    for _ in range(3):
        exchange(link, command(b"~", 7), 2.1)
    seen = status(link)
    assert (seen["state"], seen["Ln"], seen["Rt"]) == ("Hold:0", "3", "7,1")
    good = command(b"~", 8)
    for place in range(len(good)):
        exchange(link, b"".join(good[:place] + bytes([good[place] ^ 1 << bit]) + good[place + 1 :] for bit in range(8)))
    assert status(link)["Rt"] == "7,1"
    exchange(link, good, 3)
    assert link.state()["steps"][0] == 1157 and status(link)["Rt"] == "8,0"


def test_after_a_reset_no_frame_runs_until_the_host_starts_anew(link):
    exchange(link, command(b"!", 1) + frame(2, "G0 X1"))
    assert exchange(link, command(b"\x18", 2))[0] == (2, "Grbl 1.1h ['$' for help]")
    assert exchange(link, frame(3, "G0 X2"), 1) == [(2, "error:40")] and link.state()["pulses"] == [0] * 4
    assert exchange(link, frame(3, "$CRC=1") + frame(4, "$CRC=0")) == [(3, "ok"), (4, "ok")]
    assert link.finish("G0 X1")[0] == 1157


def test_replies_are_counted_so_that_a_lost_one_shows(link):
    link.write(frame(2, "$$") + frame(3, "$$"))
    link.run(0.5)
    counts = [int(match[3]) for match in REPLY.finditer(link.read())]
    assert len(counts) > 100 and counts == [count % 100 for count in range(2, 2 + len(counts))]


def test_a_silent_host_holds_a_feed_even_with_the_spindle_off(link):
    exchange(link, frame(2, "G1 X100 F600"), 7)
    assert 50 < link.position()["X"] < 52 and status(link)["Hr"] == "32"


@pytest.mark.parametrize(("noise", "seed"), [(0.001, 1), (0.001, 2), (0.003, 3), (0.01, 4)])
def test_a_noisy_line_changes_no_step(board_with, noise, seed):
    board = board_with({42: 0}, record=False)
    exchange(board, frame(0, "$CRC=1"))
    board.command(f"noise {noise} {seed}")
    chance = random.Random(seed)
    microns = [chance.randint(1, 60) for _ in range(200)]
    assert stream_by_the_book(board, [f"G91 G1 X0.{length:03} Z0.005 F900" for length in microns]) > 0
    assert board.state()["pulses"] == [steps_for("X", sum(microns) / 1000), 0, 200, 0]


def test_frames_stream_in_at_162_khz(board_with):
    board = board_with(FAST_X, record=False)
    exchange(board, frame(0, "$CRC=1"))
    assert stream_by_the_book(board, ["G1 X300.000 Y0.000 Z0.000 A0.000 F8400"] * 100) == 0
    assert board.state()["pulses"] == [steps_for("X", 300), 0, 0, 0]
