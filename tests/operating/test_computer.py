"""The computer's own troubles: sleep, a stalled terminal, and a journal that another program has open."""

import ctypes
import errno
import io
import os
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

from benches import Bench, SimulatedPort, work_of
from channel_letter.base import files
from channel_letter.base.errors import Refusal
from channel_letter.board import awake
from channel_letter.board.interruptions import Interruption
from channel_letter.operating import journal
from channel_letter.shop.profiles import load_stock
from channel_letter.terminal.screen import unstalled_output
from sending import send_on

FIRST_PAUSE_MM = 583.5
PIECES = {1: "", 2: ""}


@pytest.fixture
def keepers(tmp_path, monkeypatch):
    """Stand-ins for each system's tools, and no others. Each logs its arguments, runs the last, and logs its end."""
    log = tmp_path / "log"
    for name in ("systemd-inhibit", "elogind-inhibit", "gnome-session-inhibit", "caffeinate"):
        script = f'#!/bin/sh\necho {name} "$@" >> {log}\nfor last; do :; done\n/bin/$last\necho ended >> {log}\n'
        (tmp_path / name).write_text(script)
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("XDG_CURRENT_DESKTOP", raising=False)
    monkeypatch.setattr(awake, "SYSTEMD_RUNS", tmp_path)
    return log


@pytest.mark.parametrize(
    ("platform", "desktop", "asked"),
    [
        ("linux", "KDE", "systemd-inhibit --what=sleep:idle"),
        ("linux", "ubuntu:GNOME", "gnome-session-inhibit --inhibit suspend:idle"),
        ("darwin", "", "caffeinate -d -i"),
    ],
)
def test_the_systems_own_tool_keeps_it_awake_and_is_let_go(platform, desktop, asked, keepers, monkeypatch):
    monkeypatch.setattr(awake, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setenv("XDG_CURRENT_DESKTOP", desktop)
    with awake.kept_awake() as is_awake:
        assert is_awake()
    assert not is_awake()
    assert asked in keepers.read_text()


def test_windows_is_asked_for_the_system_and_the_display_and_then_let_go(monkeypatch):
    asked = []
    kernel32 = SimpleNamespace(SetThreadExecutionState=lambda flags: asked.append(flags.value) or 0x80000000)
    monkeypatch.setattr(awake, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel32), raising=False)
    with awake.kept_awake() as is_awake:
        assert is_awake()
        assert asked == [0x80000003]
    assert asked == [0x80000003, 0x80000000]


@pytest.mark.parametrize("has_tool", [True, False])
def test_a_run_is_kept_awake_to_its_end_or_the_operator_is_told(has_tool, keepers):
    if not has_tool:
        keepers.with_name("systemd-inhibit").unlink()
    with Bench() as bench:
        controls = bench.ready()
        told = set()
        bench.meanwhile = lambda: told.update(controls.advice())
        controls.run("G1 X5 F600\nM0\nG1 X9\n", load_stock())
    assert any("could not be kept awake" in text for text in told) != has_tool
    assert not has_tool or keepers.read_text().endswith(" cat\nended\n")


class StalledScreen(io.StringIO):
    """As after Ctrl-S: a write returns only when the stall ends."""

    def __init__(self):
        super().__init__()
        self.flowing = threading.Event()

    def write(self, text):
        assert self.flowing.wait(60), "the run waited for the terminal"
        return super().write(text)


def test_a_stalled_terminal_does_not_stop_the_machine_and_loses_no_message(tmp_path):
    program, screen = tmp_path / "long.gcode", StalledScreen()
    program.write_text("G21 G90\n" + "".join(f"G1 X{number} F1500\n" for number in range(1, 101)))
    screen.flowing.set()
    with Bench() as bench:
        bench.command("reset")
        port = SimulatedPort(bench)
        port.spoil_written = lambda data: (screen.flowing.clear(), data)[1]
        port.close = screen.flowing.set
        status, said = send_on(port, program, "--yes", screen=screen)
        assert bench.position()["X"] == pytest.approx(100, abs=0.001)
    assert status == 0
    assert said.index("Channel Letter firmware") < said.index("100%") < said.index("Finished.")


def test_a_progress_bar_does_not_pile_up_behind_a_stall(monkeypatch):
    screen = StalledScreen()
    monkeypatch.setattr(sys, "stdout", screen)
    with unstalled_output():
        print("first")
        for number in range(1000):
            sys.stdout.write(f"\r{number}")
        print("\nlast")
        screen.flowing.set()
    assert screen.getvalue() == "first\n\r999\nlast\n"


@pytest.fixture
def lock_journal(monkeypatch):
    """While the returned event is set, a journal cannot be replaced, as on Windows when it is open elsewhere."""
    locked, replace = threading.Event(), os.replace

    def refuse(source, target):
        if locked.is_set() and Path(target).parent.name == "journals":
            raise OSError(errno.EBUSY, "in use", str(source), None, str(target))
        replace(source, target)

    monkeypatch.setattr(os, "replace", refuse)
    monkeypatch.setattr(files, "PAUSES_S", ())
    return locked


def test_a_journal_that_is_open_elsewhere_holds_the_machine_only_between_pieces(program, lock_journal):
    with Bench() as bench:
        controls = bench.ready()
        work, waits = work_of(program), []
        work.choose([1])

        def meddle():
            x = bench.board.status.work[0]
            if any("journal cannot be written" in text for text in controls.advice()) and x > FIRST_PAUSE_MM:
                waits.append(bench.link.now)
            (lock_journal.set if x > 50 and not (waits and waits[-1] > waits[0] + 10) else lock_journal.clear)()

        bench.meanwhile = meddle
        work.make(controls)
        assert bench.snapped == [1]
    assert waits[-1] > waits[0] + 10
    assert work.finished


def test_a_journal_that_stays_shut_ends_the_run_with_the_piece_whole_and_says_so(program, lock_journal):
    with Bench() as bench:
        controls = bench.ready()
        work = work_of(program)
        bench.meanwhile = lambda: bench.board.status.work[0] > 50 and lock_journal.set()
        with pytest.raises(Interruption, match=r"open in another program.*Piece 1 is made"):
            work.make(controls)
        bench.run(30)
        assert bench.position()["X"] == pytest.approx(FIRST_PAUSE_MM, abs=0.1)
        assert not bench.state()["spindle"]
    assert work.journal.left == [2, 3]


def test_a_disk_that_hangs_does_not_keep_the_lines_from_the_board(program, monkeypatch):
    arrived, write = threading.Event(), journal.write_atomically

    def hang(file, text):
        if '"in_doubt": 1' in text:
            waited.append(arrived.wait(60))
        write(file, text)

    waited = []
    monkeypatch.setattr(journal, "write_atomically", hang)
    with Bench() as bench:
        controls = bench.ready()
        work = work_of(program)
        work.choose([1])
        bench.meanwhile = lambda: bench.board.status.work[0] > FIRST_PAUSE_MM and arrived.set()
        work.make(controls)
    assert waited == [True]


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_journal_that_cannot_be_read_for_the_moment_is_not_called_damaged(refusals, monkeypatch):
    journal.Journal("sign", ["G0"], PIECES).mark([1], made=True)
    read, tries = Path.read_bytes, iter(range(refusals))

    def refuse(file):
        if next(tries, None) is not None:
            raise PermissionError(errno.EACCES, "Permission denied")
        return read(file)

    monkeypatch.setattr(journal, "PAUSES_S", (0, 0, 0))
    monkeypatch.setattr(Path, "read_bytes", refuse)
    if refusals == 2:
        assert journal.Journal("sign", ["G0"], PIECES).left == [2]
    else:
        with pytest.raises(Refusal, match="Close any program that has it open"):
            journal.Journal("sign", ["G0"], PIECES)
