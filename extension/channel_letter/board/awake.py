"""Keeping the computer from sleeping, and its screen from hiding Hold, while the machine works."""

import ctypes
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

ES_CONTINUOUS, ES_SYSTEM_REQUIRED, ES_DISPLAY_REQUIRED = 0x80000000, 1, 2
WHO, WHY = "Channel Letter", "The bender is at work"
SYSTEMD_RUNS = Path("/run/systemd/system")


@contextmanager
def kept_awake() -> Iterator[Callable[[], bool]]:
    """Keeps the computer awake, and gives a way to ask whether that works. Windows wants it left in the same thread."""
    if sys.platform == "win32":
        request = ctypes.windll.kernel32.SetThreadExecutionState
        granted = bool(request(ctypes.c_uint(ES_CONTINUOUS | ES_SYSTEM_REQUIRED | ES_DISPLAY_REQUIRED)))
        try:
            yield lambda: granted
        finally:
            request(ctypes.c_uint(ES_CONTINUOUS))
        return
    keepers = list(_start(_keepers()))
    try:
        yield lambda: any(keeper.poll() is None for keeper in keepers)
    finally:
        for keeper in keepers:
            try:
                keeper.communicate(timeout=1)
            except subprocess.TimeoutExpired:
                keeper.kill()
                keeper.wait()


def _keepers() -> Iterator[list[str]]:
    """Commands that inhibit sleep while `cat` runs. `cat` ends with its input: so also when we are killed."""
    if sys.platform == "darwin":
        yield ["caffeinate", "-d", "-i", "cat"]
    inhibit = "systemd-inhibit" if SYSTEMD_RUNS.is_dir() else "elogind-inhibit"
    yield [inhibit, "--what=sleep:idle", f"--who={WHO}", f"--why={WHY}", "cat"]
    if "GNOME" in os.environ.get("XDG_CURRENT_DESKTOP", ""):  # which blanks the screen by its own rules
        yield ["gnome-session-inhibit", "--inhibit", "suspend:idle", "--app-id", WHO, "--reason", WHY, "cat"]


def _start(commands: Iterator[list[str]]) -> Iterator["subprocess.Popen[bytes]"]:
    """Starts all that exist, since any may be refused. In a session of their own, they never ask for a password."""
    for name, *arguments in commands:
        if program := shutil.which(name):
            with suppress(OSError):
                yield subprocess.Popen(
                    [program, *arguments],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    start_new_session=True,
                )
