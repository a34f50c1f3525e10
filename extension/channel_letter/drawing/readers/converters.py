"""Runs another program, without a window, on a copy of a drawing in a folder of its own."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from .. import limits

MOST_LOG_BYTES = 200_000
POLL_S = 0.25


def run_converter(
    command: list[str], content: bytes, suffix: str, made_suffix: str | None, timeout_s: float, may_fail: bool = False
) -> tuple[bytes, str]:
    """The file that the command makes in {out} from {in}, and its messages. Raises OSError or SubprocessError."""
    with tempfile.TemporaryDirectory(prefix="channel-letter-", ignore_cleanup_errors=True) as folder:
        given, made = Path(folder, f"given.{suffix}"), Path(folder, f"made.{made_suffix}")
        given.write_bytes(content)
        # SELF_CALL keeps Inkscape from handing the work to the one that is running.
        environment = os.environ | {"SELF_CALL": "true", "TMPDIR": folder, "TEMP": folder}
        with (
            open(Path(folder, "log.txt"), "w+b") as log,
            subprocess.Popen(
                [word.replace("{in}", str(given)).replace("{out}", str(made)) for word in command],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                cwd=folder,
                env=environment,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            ) as process,
        ):
            try:
                _wait(process, Path(folder), timeout_s)
            finally:
                process.kill()
            log.seek(0)
            messages = log.read(MOST_LOG_BYTES).decode(errors="replace")
        if process.returncode and not may_fail:
            raise subprocess.CalledProcessError(process.returncode, command)
        if not made_suffix:
            return b"", messages
        limits.check_bytes(made.stat().st_size)
        return made.read_bytes(), messages


def _wait(process: "subprocess.Popen[bytes]", folder: Path, timeout_s: float) -> None:
    """Waits for the process to end. A file that draws or prints without end must not fill the disk meanwhile."""
    end = time.monotonic() + timeout_s
    while True:
        try:
            process.wait(POLL_S)
            return
        except subprocess.TimeoutExpired:
            if time.monotonic() > end:
                raise
        limits.check_bytes(max((entry.stat().st_size for entry in os.scandir(folder)), default=0) // 4)
