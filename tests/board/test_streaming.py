"""Programs through the sender into the firmware's core, in simulated time."""

import re

import pytest

from benches import Bench, pieces_made, work_of
from channel_letter.base.errors import Refusal
from channel_letter.board.interruptions import Interruption, LinkLost, Stopped
from channel_letter.board.wire import BOOT_LOADER_S, FEED_SLOWER, HOLD, RESUME
from channel_letter.operating.work import Work
from channel_letter.shop.profiles import load_stock
from step_oracle import same_metal

either_protocol = pytest.mark.parametrize("plain", [False, True], ids=["crc", "plain"])
# Far more than fits in the queue and the buffer.
MANY_MOVES = "G21 G90\n" + "".join(f"G1 X{number * 0.5} F1500\n" for number in range(1, 121))


@either_protocol
def test_the_protocol_follows_the_board_and_both_make_the_same_pieces(plain, program, clean_pieces):
    with Bench(plain) as bench:
        controls = bench.ready()
        zeroed_at = bench.seconds()
        work_of(program).make(controls)
        assert controls.is_ours != plain
        assert bench.snapped == [1, 2, 3]
        assert same_metal(pieces_made(bench, zeroed_at), clean_pieces)
        # The new leading end is back at the cutter.
        assert bench.position()["X"] == pytest.approx(sum(piece.length_mm for piece in clean_pieces), abs=0.002)
        assert controls.zeroed


@either_protocol
def test_the_buffer_is_kept_full_and_never_overflows(plain):
    with Bench(plain) as bench:
        controls = bench.ready()
        # Counted from the bytes that pass, not from the sender's own books.
        lines, levels, heard = [], [], bytearray()

        def note_written(data):
            if data.endswith(b"\n"):
                lines.append(len(data))
                levels.append(sum(lines))
            return data

        def note_read(data):
            before = heard.count(b"ok")
            heard.extend(data)
            del lines[: heard.count(b"ok") - before]
            return data

        bench.link.spoil_written, bench.link.spoil_read = note_written, note_read
        controls.run(MANY_MOVES, load_stock())
        assert bench.position()["X"] == pytest.approx(60, abs=0.001)
    assert max(levels) <= (127 if plain else 128)
    assert min(levels[10:-2]) > 100


@either_protocol
def test_comments_never_reach_the_wire(plain):
    with Bench(plain) as bench:
        controls = bench.ready()
        bench.link.written.clear()
        controls.run("%\n(Hello! ~ \x18 ñ)\ng21 g90 ; why? @1 *\nG1 X5 (wow!) F600\nG1 X7\n%\n", load_stock())
        assert bench.position()["X"] == pytest.approx(7, abs=0.001)
        assert not re.search(rb"[!~(;%\x18a-z\x80-\xff]", bench.link.written)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("G21\nG0 A50\n", r"(?s)a.gcode is not safe.*Line 2: A50 is beyond the machine's travel"),
        ("G0 Z50\nG0 Y0.4\nG1 X10 F100\n", "feeds the strip with the cutter in it"),
        ("G1 X5 F100!\n", "a.gcode: Line 1"),
        ("G0 X5 (never closed!\n", "a.gcode: Line 1"),
        ("$100=1\n", "a.gcode: Line 1"),
        ("G0" + "".join(f" {axis}0.{'0' * 19}" for axis in "XZA") + " Y-2.000000000000000", "line 1.*too long"),
        ("(nothing)\n", "holds no G-code"),
    ],
)
def test_a_bad_program_is_refused_before_any_port_is_opened(text, words):
    with pytest.raises(Refusal, match=words):
        Work("a.gcode", text)


@either_protocol
def test_progress_follows_the_machine_not_the_lines_sent(plain):
    with Bench(plain) as bench:
        controls = bench.ready()
        seen = []

        def note():
            if controls.progress:
                seen.append((controls.progress.seconds, bench.position()["X"]))

        bench.meanwhile = note
        # 10 mm/s. Every line is sent and accepted at once.
        controls.run("G21 G90\nG0 X0\nG1 X50 F600\nG1 X100\nG1 X150\n", load_stock())
    assert len(seen) > 100
    assert all(abs(seconds - x / 10) < 0.7 for seconds, x in seen)


@either_protocol
def test_hold_resume_and_override_lose_no_step(plain):
    with Bench(plain) as bench:
        controls = bench.ready()
        notes = {}

        def operate():
            status, now = bench.board.status, bench.link.clock()
            if status.work[0] > 20 and not notes:
                notes["held"] = now
                for byte in (HOLD, *[FEED_SLOWER] * 5):
                    bench.board.press(byte)
            elif notes and "left" not in notes and now > notes["held"] + 8:
                notes.update(state=status.state, x=bench.position()["X"], left=controls.progress.seconds_left)
                bench.board.press(RESUME)

        bench.meanwhile = operate
        controls.run("G0 X0\nG1 X100 F600\n", load_stock())
        assert bench.state()["steps"][0] == 115749
    assert notes["state"] == "Hold:0"
    assert notes["left"] == pytest.approx((100 - notes["x"]) / 5, abs=0.6)


@either_protocol
def test_stop_brakes_keeps_the_position_and_stops_the_spindle(plain):
    with Bench(plain) as bench:
        controls = bench.ready()
        bench.meanwhile = lambda: bench.board.status.work[0] > 20 and bench.board.stop()
        with pytest.raises(Stopped):
            controls.run("M3 S8000\nG1 X100 F1600\nG1 X200\n", load_stock())
        bench.meanwhile = lambda: None
        bench.run(2)
        assert 20 < bench.position()["X"] < 40
        assert not bench.state()["spindle"]
        assert controls.homed
        assert bench.board.refresh().machine[0] == pytest.approx(bench.position()["X"], abs=0.001)


@either_protocol
def test_a_refused_line_stops_the_machine_and_is_put_in_words(plain):
    with Bench(plain) as bench:
        controls = bench.ready()
        with pytest.raises(Interruption, match=r"M64P9.*Error \d+"):
            controls.run("G1 X50 F600\nM64 P9\nG1 X100\n", load_stock())
        bench.run(20)
        assert bench.position()["X"] < 5
        controls.jog("X", 1)


@either_protocol
def test_nothing_is_sent_past_a_pause(plain):
    with Bench(plain) as bench:
        controls = bench.ready()
        at_pause = []
        bench.meanwhile = lambda: bench.board.status.holding and at_pause.append(bytes(bench.link.written))
        controls.run("G1 X5 F600 M0\nG1 X77\n", load_stock())
        assert bench.snapped == [None]
        assert bench.position()["X"] == pytest.approx(77, abs=0.001)
    assert b"X5" in at_pause[0]
    assert b"X77" not in at_pause[0]


def once(pattern, replacement, skip=20):
    """Spoils one match, some way into the run."""
    count = 0

    def swap(match):
        nonlocal count
        count += 1
        return replacement if count == skip else match[0]

    return lambda data: re.sub(pattern, swap, data)


def times_sent(bench):
    return [len(re.findall(rb"X%g(?:\.0)?F" % (number * 0.5), bench.link.written)) for number in range(1, 121)]


@pytest.mark.parametrize(
    ("plain", "pattern", "replacement"),
    [(False, rb"@\d+:\d+ ok\*....\r\n", b""), (False, rb"\r\n", b""), (True, rb"ok\r\n", b"ok")],
    ids=["crc-lost", "crc-run-together", "plain-run-together"],
)
def test_a_lost_or_run_together_reply_is_recovered(plain, pattern, replacement):
    with Bench(plain) as bench:
        controls = bench.ready()
        bench.link.spoil_read = once(pattern, replacement)
        controls.run(MANY_MOVES, load_stock())
        assert bench.position()["X"] == pytest.approx(60, abs=0.001)
        assert times_sent(bench) == [1] * 120


def test_the_last_reply_may_be_lost_too():
    with Bench() as bench:
        controls = bench.ready()
        bench.link.spoil_read = lambda data: re.sub(rb"@\d+:\d+ ok\*....\r\n", b"", data)
        controls.run(MANY_MOVES, load_stock())
        assert bench.position()["X"] == pytest.approx(60, abs=0.001)


def test_plain_grbl_stops_clearly_on_a_lost_reply_and_resends_nothing():
    with Bench(plain=True) as bench:
        controls = bench.ready()
        bench.link.spoil_read = once(rb"ok\r\n", b"")
        with pytest.raises(LinkLost, match="nothing was sent again"):
            controls.run(MANY_MOVES, load_stock())
        assert times_sent(bench) == [1] * 120
        assert bench.seconds() < 60


def test_a_long_dwell_is_not_taken_for_a_lost_reply():
    with Bench(plain=True) as bench:
        controls = bench.ready()
        bench.link.spoil_read = lambda data: data.replace(b"<Run", b"<Idle")  # as Grbl reports a dwell
        controls.run("G4 P12\n", load_stock())
        assert bench.seconds() > 12


def test_plain_grbl_ending_in_the_wrong_place_is_noticed():
    with Bench(plain=True) as bench:
        controls = bench.ready()
        bench.link.spoil_written = lambda data: data.replace(b"X12.35", b"X12.3")
        with pytest.raises(Interruption, match=r"line 1 the board has X at 12\.300, not 12\.350"):
            controls.run("G1 X12.35 F900\n", load_stock())


@either_protocol
@pytest.mark.parametrize("way", ["spoil_read", "spoil_written"])
def test_a_dead_wire_ends_the_wait(plain, way):
    with Bench(plain) as bench:
        controls = bench.ready()
        bench.meanwhile = lambda: bench.board.status.work[0] > 5 and setattr(bench.link, way, lambda data: b"")
        began = bench.seconds()
        with pytest.raises(LinkLost, match="stopped answering"):
            controls.run("G1 X500 F600\n", load_stock())
        assert bench.seconds() - began < 5 + BOOT_LOADER_S  # it listens for a restart first


@either_protocol
def test_a_board_that_cannot_be_heard_is_still_stopped(plain):
    with Bench(plain) as bench:
        controls = bench.ready()
        bench.meanwhile = lambda: bench.board.status.work[0] > 5 and setattr(bench.link, "spoil_read", lambda data: b"")
        with pytest.raises(LinkLost):
            controls.run("M3 S8000\nG1 X500 F600\n", load_stock())
        lost_at = bench.position()["X"]
        bench.board.close()
        bench.run(10)
        assert bench.position()["X"] < lost_at + 2
        assert not bench.state()["spindle"]


@either_protocol
def test_no_program_leaves_the_spindle_running(plain):
    with Bench(plain) as bench:
        bench.ready().run("M3 S8000\nG1 X5 F600\n", load_stock())
        bench.run(0.1)
        assert not bench.state()["spindle"]


def test_the_guard_may_be_opened_to_snap_a_piece_off():
    with Bench() as bench:
        controls = bench.ready()
        states = []

        def operate():
            status = bench.board.status
            if status.holding and status.state not in states:
                states.append(status.state)
                bench.set("guard", status.state == "Hold:0")
                if status.state != "Hold:0":
                    bench.board.press(RESUME)  # with the guard open this must do nothing

        bench.board.watch = operate
        controls.run("G1 X5 F600\nM0\nG1 X9\n", load_stock())
        assert states == ["Hold:0", "Door:1", "Door:0"]
        assert bench.position()["X"] == pytest.approx(9, abs=0.001)


def test_a_frame_that_never_arrives_whole_ends_the_wait():
    with Bench() as bench:
        controls = bench.ready()
        bench.link.spoil_written = lambda data: data.replace(b"X9", b"X8")
        with pytest.raises(LinkLost, match="Too much was damaged"):
            controls.run("G1 X9 F600\n", load_stock())
        assert bench.position()["X"] == 0
