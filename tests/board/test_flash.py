"""The real avrdude, against a stand-in for the Mega's bootloader (STK500 version 2, Atmel's note AVR068)."""

import os
import pty
import select
import subprocess
import threading
import tty
from functools import reduce
from operator import xor

import pytest

from channel_letter.board.flash import flash, shipped_firmware
from channel_letter.cli import main
from rig import Rig

MEGA_2560 = b"\x1e\x98\x01"


class Bootloader(threading.Thread):
    def __init__(self, signature=MEGA_2560, stuck_byte=None):
        super().__init__()
        self.signature, self.stuck_byte = signature, stuck_byte
        self.flash = bytearray(b"\xff" * 0x40000)
        self.address = 0
        self.ours, self.theirs = pty.openpty()
        tty.setraw(self.theirs)
        self.port = os.ttyname(self.theirs)
        self.ending = False

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *exception):
        self.ending = True
        self.join()
        os.close(self.ours)
        os.close(self.theirs)

    def run(self):
        heard = b""
        while not self.ending:
            if select.select([self.ours], [], [], 0.05)[0]:
                heard += os.read(self.ours, 1024)
            size = int.from_bytes(heard[2:4], "big")
            if len(heard) >= size + 6:
                body = heard[5:6] + self.answer(heard[5 : 5 + size])
                reply = heard[:2] + len(body).to_bytes(2, "big") + b"\x0e" + body
                os.write(self.ours, reply + bytes([reduce(xor, reply)]))
                heard = heard[size + 6 :]

    def answer(self, body):
        command, size = body[0], int.from_bytes(body[1:3], "big")
        if command == 0x01:
            return b"\0\x08AVRISP_2"
        if command == 0x06:
            self.address = (int.from_bytes(body[1:5], "big") & 0x7FFFFFFF) * 2
        elif command in (0x13, 0x14):
            start, self.address = self.address, self.address + size
            if command == 0x14:
                return b"\0" + self.flash[start : self.address] + b"\0"
            self.flash[start : self.address] = body[10 : 10 + size]
            if self.stuck_byte is not None:
                self.flash[self.stuck_byte] = 0
        elif command == 0x1B:
            return bytes([0, self.signature[body[4]], 0])
        return {0x03: b"\0\x02", 0x12: b"\xc0"}.get(command, b"\0")  # the real one cannot erase the chip either


def test_the_flash_ends_up_holding_the_elfs_bytes(tmp_path, capsys):
    awkward = tmp_path / "a folder: mine" / "-firm ware.hex"
    awkward.parent.mkdir()
    awkward.write_bytes(shipped_firmware().read_bytes())
    image = tmp_path / "image"
    elf = shipped_firmware().with_suffix(".elf")
    subprocess.run(["avr-objcopy", "-O", "binary", "-j", ".text", "-j", ".data", elf, image], check=True)
    with Bootloader() as board:
        assert main(["flash", "--port", board.port, "--hex", str(awkward)]) == 0, capsys.readouterr().err
    assert board.flash.rstrip(b"\xff") == image.read_bytes().rstrip(b"\xff")


@pytest.mark.parametrize(
    ("fault", "words"), [({"signature": b"\x1e\x95\x0f"}, "signature"), ({"stuck_byte": 0}, "mismatch")]
)
def test_another_chip_or_a_bad_write_is_reported(fault, words, capsys):
    with Bootloader(**fault) as board:
        assert main(["flash", "--port", board.port]) == 1
    said = capsys.readouterr().err
    assert "avrdude could not flash" in said
    assert words in said


@pytest.mark.parametrize(
    "spoil", [lambda text: text[:5000], lambda text: text.replace("0C94", "0C95", 1), lambda _text: "ñ"]
)
def test_a_damaged_hex_file_never_reaches_the_board(spoil, tmp_path, capsys):
    file = tmp_path / "damaged.hex"
    file.write_text(spoil(shipped_firmware().read_text()), encoding="utf-8")
    assert main(["flash", "--port", "unused", "--hex", str(file)]) == 1
    assert "damaged.hex is not a whole Intel HEX file" in capsys.readouterr().err


def test_the_arduino_ides_avrdude_is_found_and_its_absence_explained(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("HOME", str(tmp_path))
    with Bootloader() as board:
        assert main(["flash", "--port", board.port]) == 1
        said = capsys.readouterr().err
        assert "avrdude was not found" in said
        assert "--avrdude" not in said  # the dialog shows these words too, and has no such field
        copy = tmp_path / ".arduino15/packages/arduino/tools/avrdude/6.3.0-arduino17"
        for name, text in (("bin/avrdude", '#!/bin/sh\necho "$@" >&2; exit 1'), ("etc/avrdude.conf", "")):
            (copy / name).parent.mkdir(parents=True)
            (copy / name).write_text(text)
            (copy / name).chmod(0o755)
        assert main(["flash", "--port", board.port]) == 1
    assert f"-C {copy}/etc/avrdude.conf -p atmega2560" in capsys.readouterr().err


def test_on_windows_avrdude_gets_no_console_window(monkeypatch):
    flags = []

    def run(command, creationflags=0, **_options):
        flags.append(creationflags)
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(subprocess, "CREATE_NO_WINDOW", 0x08000000, raising=False)
    monkeypatch.setattr(subprocess, "run", run)
    with Bootloader() as board:
        flash(board.port, shipped_firmware())
    assert flags == [0x08000000]


def test_the_board_is_greeted_afterwards(capsys):
    with Rig(record=False) as rig:
        assert main(["flash", "--port", rig.port, "--avrdude", "true"]) == 0
        assert rig.state()["pulses"] == [0, 0, 0, 0]
    assert "Channel Letter firmware" in capsys.readouterr().out
