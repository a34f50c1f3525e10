"""`channel-letter send` as a process of its own, on the rig's serial port."""

import io
import json
import os
import pty
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from benches import pieces_made, work_of
from channel_letter.base.errors import Refusal
from channel_letter.board import ports
from channel_letter.cli import main
from channel_letter.terminal.screen import for_terminal
from rig import Rig
from step_oracle import same_metal

PATIENCE_S = 120


@pytest.fixture
def rig():
    with Rig(native=True, start=(0, -48, -19, -1)) as running:
        yield running


def command(program, rig, *options):
    return [sys.executable, "-m", "channel_letter", "send", str(program), "--port", rig.port, *options]


def send(program, rig, *options, typed="\n" * 5):
    return subprocess.run(
        command(program, rig, *options), input=typed, capture_output=True, text=True, timeout=PATIENCE_S
    )


@contextmanager
def sending(arguments, **streams):
    with subprocess.Popen(arguments, **streams) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def in_second_piece(program, rig):
    """The rig slows to real time there, so that a test can act at a known place."""
    rig.when("X", 590, "speed real")
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with sending(command(program, rig, "--yes"), text=True, **pipes) as process:
        process.stdin.write("\n")
        process.stdin.flush()
        end = time.monotonic() + PATIENCE_S
        while rig.position()["X"] < 590:
            assert process.poll() is None, process.stderr.read()
            assert time.monotonic() < end
            time.sleep(0.02)
        yield process


@pytest.mark.parametrize("failure", ["pulled cable", "killed", "Ctrl-C"])
def test_the_same_command_carries_on(failure, program, rig, clean_pieces):
    with in_second_piece(program, rig) as process:
        if failure == "pulled cable":
            rig.command("unplug")
        else:
            process.send_signal(signal.SIGKILL if failure == "killed" else signal.SIGINT)
        status, said = process.wait(PATIENCE_S), process.stderr.read()
    assert status == {"pulled cable": 1, "killed": -signal.SIGKILL, "Ctrl-C": 130}[failure]
    assert "Traceback" not in said
    assert failure == "killed" or "carries on with piece 2 (quarter)" in said
    assert ("Check the USB cable" in said) == (failure == "pulled cable")
    if failure != "Ctrl-C":
        rig.run(10)  # the board stops by itself
    assert not rig.state()["spindle"]
    stopped_at = rig.position()
    rig.run(10)
    assert rig.position() == stopped_at

    rig.command("plug")
    rig.command("speed fast")
    again_at = rig.seconds()
    done = send(program, rig, "--yes")
    assert done.returncode == 0, done.stderr
    assert "1 of 3 pieces are made" in done.stdout
    assert "100%" in done.stdout
    assert same_metal(pieces_made(rig, 0, again_at), clean_pieces)


def test_a_second_sender_leaves_the_first_undisturbed(program, rig, tmp_path, monkeypatch):
    with in_second_piece(program, rig) as process:
        resets = rig.state()["resets"]
        with pytest.raises(Refusal, match="in use by another sender"):
            ports.SerialPort(os.path.realpath(rig.port))
        assert main(["flash", "--port", rig.port]) == 1
        monkeypatch.setenv("CHANNEL_LETTER_HOME", str(tmp_path / "another user"))
        with pytest.raises(Refusal, match="in use by another sender"):
            ports.SerialPort(rig.port)
        rig.command("speed fast")
        process.communicate("\n", PATIENCE_S)
    assert process.returncode == 0
    assert rig.state()["resets"] == resets


def test_without_yes_nothing_moves_unless_asked_to(program, rig):
    for typed, status in (("", 1), ("no\nq\n", 130)):
        assert send(program, rig, typed=typed).returncode == status
    assert rig.state()["pulses"] == [0, 0, 0, 0]


def test_settings_that_differ_need_a_decision(program, rig):
    rig.command("speed paused")
    rig.run(1)
    rig.write(b"$100=1000\n")
    rig.run(1)
    rig.command("speed fast")
    refused = send(program, rig, "--yes")
    assert refused.returncode == 1
    assert "$100 (X: steps per mm): board 1000, profile 1157.49" in refused.stdout
    assert rig.state()["pulses"] == [0, 0, 0, 0]
    done = send(program, rig, "--yes", "--settings", "write", "--pieces", "3", typed="")
    assert done.returncode == 0, done.stderr
    [bar] = pieces_made(rig, 0)
    assert len(bar.grooves_mm) == 4
    assert bar.length_mm == pytest.approx(195.43 + 10, abs=0.01)


def test_a_piece_in_doubt_needs_a_decision(program, capsys):
    work = work_of(program)
    work.mark([1, 2], made=True)
    work.journal.set_unconfirmed(3)
    arguments = ["send", str(program), "--port", "unused", "--yes"]
    assert main(arguments) == 1
    assert "--in-doubt made" in capsys.readouterr().err
    assert main([*arguments, "--in-doubt", "made"]) == 0
    assert "Every piece was already made" in capsys.readouterr().out
    assert work_of(program).journal.record.closed  # so the next run is a new sign


def test_at_a_real_terminal(program, rig):
    ours, theirs = pty.openpty()
    screen = ""

    def expect(words, reply=None):
        nonlocal screen
        while words not in screen:
            assert select.select([ours], [], [], PATIENCE_S)[0], screen
            screen += os.read(ours, 4096).decode(errors="replace")
        screen = screen.partition(words)[2]
        if reply is not None:
            os.write(ours, reply.encode())

    arguments = command(program, rig, "--pieces", "3")
    with sending(arguments, stdin=theirs, stdout=theirs, stderr=theirs) as process:
        os.write(ours, b"\n")  # typed too soon to be an answer
        expect("home the machine")
        assert rig.state()["pulses"] == [0, 0, 0, 0]
        os.write(ours, b"\n")
        expect("a coil of that stock is loaded now", "1\n")
        expect("The length on it", "50\n")
        expect("50.0 m left")
        expect("zero here and start", "12,5\n")
        rig.when("X", 20, "speed real")
        expect("zero here and start", "\n")
        expect("Piece 3: bar", "\n")
        expect("Held.")
        rig.command("speed fast")
        expect("carries on", "\n")
        expect("Snap off piece 3 (bar)")
        rig.set("start", False)  # the machine's own button
        expect("Finished.")
        assert process.wait(PATIENCE_S) == 0
    os.close(ours)
    os.close(theirs)
    assert rig.position()["X"] == pytest.approx(12.5 + 205.43, abs=0.01)


@pytest.mark.parametrize(
    ("port", "words"),
    [("missing", "There is no port"), (".", "does not open as a serial port"), ("sign.svg", "does not open")],
)
def test_a_wrong_port_is_named(port, words, program, capsys):
    assert main(["send", str(program), "--port", str(program.parent / port), "--yes"]) == 1
    assert words in capsys.readouterr().err


def test_a_name_cannot_steer_or_break_the_terminal(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert for_terminal("Ñ\x1b[2J\r看") == "Ñ [2J ?"


def test_a_piece_that_is_not_there_is_named(program, capsys):
    assert main(["send", str(program), "--port", "unused", "--pieces", "2-4"]) == 1
    assert "sign.gcode has no piece 4" in capsys.readouterr().err


def test_ports_are_listed_without_being_opened(monkeypatch, capsys):
    def listed(device, description="n/a", vid=None, pid=None):
        return type("Listed", (), {"device": device, "description": description, "vid": vid, "pid": pid})

    found = [listed("COM1"), listed("COM9", "Mega 2560", 0x2341, 0x0042), listed("COM4", "Modem", 1, 2)]
    monkeypatch.setattr(ports.list_ports, "comports", lambda: found)
    monkeypatch.setattr(ports.serial, "Serial", None)
    assert main(["ports", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["ports"] == [
        {"port": "COM9", "description": "Mega 2560", "likely": True},
        {"port": "COM4", "description": "Modem", "likely": False},
        {"port": "COM1", "description": "", "likely": False},
    ]
    assert main(["flash"]) == 1
    assert "COM9  Mega 2560" in capsys.readouterr().err
    found.clear()
    assert main(["ports"]) == 0
    assert "No serial port was found" in capsys.readouterr().out
