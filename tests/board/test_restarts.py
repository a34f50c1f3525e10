"""Our firmware on a Mega with its boot loader: restarts, alarm 15, and an older release."""

import re
from binascii import crc_hqx

import pytest

from benches import Bench, SimulatedPort
from channel_letter.board.interruptions import LinkLost
from channel_letter.board.wire import HOLD
from channel_letter.shop.profiles import load_stock
from sending import send_on


def idle_for(bench, seconds):
    end = bench.link.now + seconds
    while bench.link.now < end:
        bench.controls.idle()


@pytest.fixture
def short_program(tmp_path):
    file = tmp_path / "short.gcode"
    file.write_text("G21 G90\nG1 X1 F600\n")
    return file


@pytest.mark.parametrize("plain", [False, True], ids=["crc", "plain"])
@pytest.mark.parametrize(("event", "words"), [("reset", "reset button"), ("power-cycle", "its power was cut")])
def test_a_restart_behind_the_boot_loader_is_not_taken_for_a_dead_cable(plain, event, words):
    with Bench(plain, boot_loader=True) as bench:
        controls = bench.ready()
        bench.when("X", 20, event)
        with pytest.raises(LinkLost, match=f"The board restarted.*{words}"):
            controls.run("G1 X100 F600\n", load_stock())
        assert bench.position()["X"] == pytest.approx(20, abs=0.02)


def test_the_operator_is_told_of_the_silence_and_hold_is_still_sent():
    with Bench() as bench:
        controls = bench.ready()

        def operate():
            if bench.position()["X"] > 5:
                bench.link.spoil_read = lambda data: b""
            if any("gone silent" in text for text in controls.advice()) and not held_at:
                held_at.append(bench.position()["X"])
                bench.board.press(HOLD)

        held_at, bench.meanwhile = [], operate
        with pytest.raises(LinkLost, match="stopped answering"):
            controls.run("G1 X500 F600\n", load_stock())
        assert bench.position()["X"] < held_at[0] + 3


def test_a_board_that_comes_back_from_a_silence_is_kept():
    with Bench() as bench:
        controls = bench.ready()
        bench.link.spoil_written = lambda data: b""
        idle_for(bench, 4)
        bench.link.spoil_written = lambda data: data
        controls.jog("X", 1)
        assert bench.position()["X"] == pytest.approx(1, abs=0.001)


def test_a_boot_loader_that_is_already_waiting_is_left_in_peace():
    with Bench(boot_loader=True) as bench:
        bench.command("reset")
        bench.run(0.1)
        bench.write(b"?")
        assert bench.connect(reset=False).is_ours


def test_a_hang_is_named_at_once_and_at_the_next_connection():
    with Bench(native=False, boot_loader=True, record=False) as bench:
        bench.connect()
        bench.command("hang 5")
        with pytest.raises(LinkLost, match="hung and restarted itself"):
            idle_for(bench, 6)
        assert "hung and restarted itself" in bench.connect(reset=False).restart_in_words()


def test_alarm_15_is_shown_until_homing_and_then_never_again(tmp_path, short_program):
    eeprom = tmp_path / "eeprom"
    eeprom.write_bytes(b"\1" + b"\x55" * 4095)  # a record of ours that fails its check
    with Bench(eeprom=eeprom) as bench:
        assert not bench.connect().differences()
        for shown in (True, False):
            bench.command("reset")
            status, said = send_on(SimulatedPort(bench), short_program, "--yes")
            assert status == 0
            assert ("Alarm 15" in said) == shown


def test_a_board_without_look_ahead_is_told_that_flashing_makes_it_faster(short_program):
    unfinished = bytearray()

    def as_older(data):
        """Its answer to $I has another line in that one's place."""
        lines, end, unfinished[:] = bytes(unfinished + data).rpartition(b"\n")

        def reframe(match):
            body = match[1] + b"[PROTOCOL:1]"
            return b"@%b*%04X" % (body, crc_hqx(body, 0xFFFF))

        return re.sub(rb"@(\d+:\d+ )\[LOOKAHEAD:\d+\]\*....", reframe, lines + end)

    with Bench() as bench:
        for older in (True, False):
            bench.command("reset")
            port = SimulatedPort(bench)
            port.spoil_read = as_older if older else port.spoil_read
            status, said = send_on(port, short_program, "--yes")
            assert status == 0
            assert ("flashing makes it faster" in said) == older
