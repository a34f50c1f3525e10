"""The rig as a sender meets it: through its serial port, in wall time."""

import subprocess
import time

import pytest
import serial

from rig import BUILD, Rig


def connect(rig):
    port = serial.Serial(rig.port, 115200, timeout=20)
    assert port.read_until(b"unlock]\r\n").startswith(b"\r\nGrbl 1.1h")
    return port


def do(port, *lines):
    for line in lines:
        port.write(line.encode() + b"\n")
        assert port.read_until(b"ok\r\n").endswith(b"ok\r\n")


@pytest.mark.parametrize("native", [False, True])
def test_opening_the_port_resets_the_board_and_keeps_its_eeprom(native):
    with Rig(native=native, start=(0, 0, 0, 0)) as rig:
        with connect(rig) as port:
            do(port, "$100=1000", "$X", "G0 X2", "Z1", "G4 P0")
        with connect(rig) as port:
            rig.command("unplug")
            with pytest.raises(serial.SerialException):
                port.read()
        rig.command("plug")
        with connect(rig) as port:
            do(port, "$X", "G0 X1", "G4 P0")
        assert rig.state()["resets"] == 3
        assert (rig.path() * (1157.49, 1, 1, 1)).round().tolist() == [
            [0, 0, 0, 0],
            [2000, 0, 0, 0],
            [2000, 0, 1, 0],
            [3000, 0, 1, 0],
        ]


def test_a_fast_rig_waits_for_a_slow_host():
    with Rig(native=True) as rig, connect(rig) as port:
        do(port, "$X", "M3 S100")
        started, wall_started = rig.seconds(), time.monotonic()
        time.sleep(0.5)  # Flat out, this would be minutes.
        assert rig.seconds() - started < 3.2 + 0.2 * (time.monotonic() - wall_started)


def test_a_real_time_rig_does_not_run_ahead():
    wall_started = time.monotonic()
    with Rig("real") as rig:
        time.sleep(0.5)
        assert 0 < rig.seconds() < time.monotonic() - wall_started + 0.11


def test_the_native_rig_takes_the_same_steps_as_the_elf(board_with):
    boards = [board_with(native=native) for native in (False, True)]
    for board in boards:
        board.stream(["G1 X3 Y-2 Z1 A0.7 F800", "G0 X1", "G20 G91 Z0.1"])
    assert (boards[0].steps()[1] == boards[1].steps()[1]).all()


def test_the_strip_follows_the_rollers_and_shows_where_it_was_cut(board_with):
    board = board_with({42: 0}, native=True)
    board.finish("G0 Y-2 Z-3")
    board.load_strip(-80, length_mm=400, height_mm=20)
    board.run(0.01)
    assert board.status()["Pn"] == "N"
    board.finish("$J=X40 F1656")
    board.finish("M3 S8000", "G0 Y0.6", "G1 Z23 F750", "G0 X130", "G1 Z-3", "M5", "G0 X150 Y0.4", "G1 Z10", "X151")
    cuts = [(round(cut["at_mm"], 2), cut["depth_mm"], cut["metal"], cut["spindle"]) for cut in board.strip()["cuts"]]
    assert cuts == [(-40, 0.6, False, True), (50, 0.6, True, True), (70, 0.4, True, False)]
    assert board.snap_off() == pytest.approx(50, abs=0.001)
    strip = board.strip()
    assert [strip["end_mm"], strip["tail_mm"], strip["dragged_mm"]] == pytest.approx([21, -329, 1], abs=0.002)

    board.do("G0 Y-2", "X600")
    assert board.until("Hold:0")["Pn"] == "M" and -200 < board.strip()["tail_mm"] < -190
    board.write(b"\x18")
    board.finish("$J=X600 F1656")
    assert board.strip()["tail_mm"] == pytest.approx(-100, abs=0.002)  # The rollers have let go.
    board.remove_strip()
    board.run(0.01)
    assert board.status()["Pn"] == "MN" and board.strip()["end_mm"] is None


@pytest.mark.parametrize("native", [False, True])
def test_the_boot_loader_waits_for_as_long_as_the_host_talks(board_with, native):
    board = board_with(native=native, boot_loader=True)
    board.do("M3 S100", "G4 P0")
    board.command("reset")
    assert board.wait(0.8) == [] and not board.state()["spindle"] and "Grbl" in board.wait(0.2)[0]
    board.command("reset")
    for _ in range(40):
        board.write(b"?")
        assert board.wait(0.5) == []
    assert board.wait(6.4) == [] and board.state()["in_boot_loader"] and "Grbl" in board.wait(0.2)[0]
    board.command("reset")
    board.write(b"!!!")
    assert board.wait(30) == []
    board.command("reset")
    assert "Grbl" in board.wait(1)[0] and board.finish("$X", "G0 Z1")[2] == 200


def test_mistakes_are_named(board):
    with pytest.raises(ValueError, match="no such input"):
        board.set("door", True)
    done = subprocess.run([BUILD / "rig", "--elf", "missing.elf"], input="", capture_output=True, text=True)
    assert done.returncode == 2 and "missing.elf" in done.stderr
