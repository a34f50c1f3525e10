"""Connecting, settings, homing, jogging, loading and trimming."""

import re
from dataclasses import replace

import pytest

from benches import Bench, install_low_stock, pieces_made
from channel_letter.base.errors import Refusal
from channel_letter.board.board import Board
from channel_letter.board.interruptions import Interruption, Stopped
from channel_letter.board.status import Status, parse_status
from channel_letter.board.wire import HOLD
from channel_letter.machine.profile import load_machine
from channel_letter.shop.profiles import load_stock
from step_oracle import path_between

either_protocol = pytest.mark.parametrize("plain", [False, True], ids=["crc", "plain"])


class Stranger:
    """Some other device, which gives the same answer to everything."""

    name = "COM7"

    def __init__(self, greeting=b"", answer=b""):
        self.waiting, self.answer = greeting, answer
        self.now, self.first_write_at, self.closed = 0.0, None, False

    def read(self):
        self.now += 0.02
        data, self.waiting = self.waiting, b""
        return data

    def write(self, _data):
        self.first_write_at = self.first_write_at or self.now
        self.waiting += self.answer

    def clock(self):
        return self.now

    def close(self):
        self.closed = True


@pytest.mark.parametrize(
    ("greeting", "answer", "words"),
    [
        (b"", b"", "No bender answers on COM7"),
        (b"start\n", b"echo:Unknown command\nok\n", "No bender answers on COM7"),
        (b"\r\nGrbl 0.9j ['$' for help]\r\n", b"", "Grbl 0.9j, which is too old"),
    ],
)
def test_something_else_on_the_port_is_refused_and_let_go(greeting, answer, words):
    port = Stranger(greeting, answer)
    with pytest.raises(Refusal, match=words):
        Board(port)
    assert port.closed
    assert port.now < 15


def test_nothing_is_written_while_a_bootloader_could_be_listening():
    port = Stranger()
    with pytest.raises(Refusal):
        Board(port)
    assert port.first_write_at > 2


def test_our_firmware_is_not_taken_for_plain_grbl_when_the_offer_is_damaged():
    spoiled = iter([b"#"] * 3)

    def spoil(link):
        link.spoil_written = lambda data: re.sub(b"@", lambda _at: next(spoiled, b"@"), data)

    with Bench() as bench:
        assert bench.connect(spoil=spoil).is_ours


def test_grbls_other_ways_to_report_are_understood():
    first = parse_status(
        "<Idle|WPos:1.000,2.000,3.000,4.000,0.000|FS:0,0|WCO:10.000,0.000,-1.000,0.000,0.000>", Status()
    )
    assert first.machine == (11, 2, 2, 4)
    assert parse_status("<Run|MPos:12.000,2.000,2.000,4.000,0.000|F:500>", first).work == (2, 2, 3, 4)
    for damaged in ("<Rn|MPos:1,2,3,4>", "<Run|MPos:1,2,nan,4>", "<Run|MPos:1,,3,4>", "<Run>", "<>"):
        assert parse_status(damaged, first) is None


@either_protocol
def test_connecting_moves_nothing_and_nothing_moves_before_homing(plain):
    with Bench(plain) as bench:
        controls = bench.connect()
        assert controls.differences() == []
        for act in (lambda: controls.jog("X", 1), controls.load, lambda: controls.run("G0 X1", load_stock())):
            with pytest.raises(Refusal, match="Home the machine first"):
                act()
        assert bench.state()["pulses"] == [0, 0, 0, 0]


@either_protocol
def test_settings_that_differ_are_listed_written_and_kept(plain):
    default = load_machine()
    feed = replace(default.feed, steps_per_unit=1160.1234, top_speed=20)
    depth = replace(default.cutter.depth, low=-49.0, home=-49.5)
    machine = replace(default, feed_axis=feed, cutter=replace(default.cutter, depth=depth))
    with Bench(plain) as bench:
        controls = bench.connect(machine)
        wanted = {100: (1157.49, 1160.123), 110: (1656, 1200)}
        wanted |= {} if plain else {131: (53, 52), 141: (-50, -49), 151: (-50, -49.5)}
        assert {each.number: (each.board, each.profile) for each in controls.differences()} == wanted
        controls.match_profile()
        assert bench.connect(machine).differences() == []


def test_a_setting_that_the_board_refuses_is_put_in_words():
    with Bench() as bench, pytest.raises(Interruption, match=r"cannot take the value in “\$100=90000”"):
        bench.connect().write_settings({100: 90000})


def test_a_board_without_homing_is_only_unlocked():
    with Bench() as bench:
        controls = bench.connect()
        controls.write_settings({22: 0})
        controls.home()
        assert controls.homed
        assert bench.state()["pulses"] == [0, 0, 0, 0]


@either_protocol
def test_failed_homing_says_what_to_check(plain):
    with Bench(plain) as bench:
        controls = bench.connect()
        bench.set("y_home", True)
        with pytest.raises(Interruption, match=r"did not release.*Alarm 8"):
            controls.home()
        assert not controls.homed
        bench.set("y_home", None)
        controls.home()
        assert controls.homed


@either_protocol
def test_jogs_stop_at_the_travel_and_spare_the_cutter(plain):
    with Bench(plain) as bench:
        controls = bench.ready()
        began = bench.seconds()
        for axis, distance, reached in [
            ("A", 100, 45),
            ("A", -200, -45),
            ("Z", 30, 10),
            ("Y", 100, 0),
            ("Y", 0.1, 0.1),
        ]:
            controls.jog(axis, distance)
            assert bench.position()[axis] == pytest.approx(reached, abs=0.006)
        controls.jog("X", 5)
        [path] = path_between(bench, began)
        assert set(path[path[:, 0] > 0, 1]) == {-2}
        for bad in (("B", 1), ("X", float("nan")), ("X", 1e9)):
            with pytest.raises(Refusal, match="Jog one of X, Y, Z, A"):
                controls.jog(*bad)


@pytest.mark.parametrize("held_at_mm", [50, 1], ids=["midway", "when it is braking anyway"])
def test_a_hold_on_the_way_back_to_zero_does_not_let_the_job_start(held_at_mm):
    with Bench() as bench:
        controls = bench.ready()
        controls.jog("X", 100)

        def hold_once():
            if bench.position()["X"] < held_at_mm:
                bench.board.press(HOLD)
                bench.meanwhile = lambda: None

        bench.meanwhile = hold_once
        with pytest.raises(Stopped):
            controls.return_to_zero()
        controls.idle()
        controls.return_to_zero()
        assert bench.position()["X"] == pytest.approx(0, abs=0.001)


@pytest.mark.parametrize(
    ("name", "words"), [("guard", "guard is open"), ("strip1", "no strip"), ("estop", "emergency")]
)
def test_an_input_that_would_stop_the_run_refuses_its_start(name, words):
    with Bench() as bench:
        controls = bench.ready()
        bench.set(name, True)
        with pytest.raises(Refusal, match=words):
            controls.run("G0 X10", load_stock())
        assert bench.position()["X"] == 0


def test_load_feeds_until_the_sensors_see_the_strip():
    with Bench() as bench:
        controls = bench.ready()
        bench.set("strip2", True)
        bench.when("X", 80, "set strip2 auto")
        controls.load()
        assert 80 < bench.position()["X"] < 88
        assert not controls.zeroed


def test_trim_leaves_a_fresh_end_at_the_cutter():
    install_low_stock()
    with Bench() as bench:
        controls = bench.ready()
        began = bench.seconds()
        controls.trim(load_stock("low"))
        [offcut] = pieces_made(bench, began)
        assert bench.snapped == [0]
        assert bench.position()["X"] == pytest.approx(offcut.length_mm, abs=0.002)
        assert controls.zeroed
        assert controls.position()["X"] == 0


@either_protocol
def test_a_program_never_starts_with_the_cutter_where_a_stop_left_it(plain):
    with Bench(plain) as bench:
        controls = bench.ready()
        bench.meanwhile = lambda: bench.board.status.work[2] > 10 and bench.board.stop()
        with pytest.raises(Stopped):
            controls.run("G0 Z-3 A12\nG0 Y0.4\nM3 S8000\nG1 Z153 F750\n", load_stock())
        bench.meanwhile = lambda: None
        began = bench.seconds()
        controls.forget_strip()
        controls.zero()
        controls.run("G1 X30 F900\n", load_stock())
        [path] = path_between(bench, began)
        assert {(y, a) for x, y, _z, a in path if x > 0} == {(-2, 0)}


def test_trying_a_motor_spares_a_cutter_that_an_alarm_left_in_the_strip():
    with Bench() as bench:
        controls = bench.ready()
        bench.when("Z", 10, "set estop 1")
        with pytest.raises(Interruption, match="emergency"):
            controls.run("G0 Z-3\nG0 Y0.4\nM3 S8000\nG1 Z153 F750\n", load_stock())
        bench.set("estop", None)
        began = bench.seconds()
        controls.try_motor("X")
        [path] = path_between(bench, began)
        assert set(path[path[:, 0] > 0, 1]) == {-2}


def test_a_trim_that_is_stopped_before_it_moves_leaves_no_zero():
    with Bench() as bench:
        controls = bench.connect()
        controls.home()
        bench.meanwhile = lambda: b"G21G90G94" in bench.link.written and bench.board.stop()
        with pytest.raises(Stopped):
            controls.trim(load_stock())
        assert not controls.zeroed
