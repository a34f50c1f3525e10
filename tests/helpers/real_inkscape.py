"""Real Inkscape under Xvfb, with the bundle unzipped into a clean profile.

inkscape = Inkscape(tmp_path)
after = inkscape.run("bend", drawing, select=["text1"], parameters={"output": tmp_path / "a.gcode", "send": True},
                     environment={"BROWSER": "true"})
"""

import fcntl
import os
import signal
import subprocess
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

from lxml import etree

ROOT = Path(__file__).resolve().parents[2]
SYSTEM_PYTHON = "/usr/bin/python3"  # Inkscape's: it has none of the packages in our virtual environment
TIMEOUT_S = 180

# Inkscape runs this as its Python. Whatever a script says on stderr opens a dialog, which would wait for ever.
INTERPRETER = """#!/bin/sh
exec {python} "$@" 2>>"$INKSCAPE_PROFILE_DIR/stderr.txt"
"""


def bundle():
    """The zip, built once in a test run, whichever worker asks first."""
    if platforms := os.environ.get("CHANNEL_LETTER_PLATFORMS"):  # `make test-platforms` has built it
        return next(Path(platforms).glob("bundle/*.zip"))
    folder = Path(os.environ["CHANNEL_LETTER_TEST_RUN"])
    with open(folder / "bundle.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not any(folder.glob("dist/*.zip")):
            subprocess.run([sys.executable, "-m", "tools.bundle", folder / "dist"], cwd=ROOT, check=True)
    [built] = folder.glob("dist/*.zip")
    return built


def plain_environment():
    """As a desktop would start a program: no virtual environment, and no display of the tester's."""
    dropped = ("PYTHONPATH", "PYTHONHOME", "VIRTUAL_ENV", "DISPLAY", "WAYLAND_DISPLAY")
    environment = {name: value for name, value in os.environ.items() if name not in dropped}
    return environment | {"PATH": "/usr/bin:/bin", "PYTHONNOUSERSITE": "1"}


class Inkscape:
    def __init__(self, folder, unzip=True):
        self.profile = Path(folder) / "inkscape-profile"
        self.extension = self.profile / "extensions" / "channel-letter"
        self.messages = ""  # what the last run would have shown in a dialog
        (self.profile / "extensions").mkdir(parents=True)
        self.interpreter = self.profile / "python"
        self.interpreter.write_text(INTERPRETER.format(python=SYSTEM_PYTHON))
        self.interpreter.chmod(0o755)
        if unzip:
            self.unzip()

    def unzip(self):
        with zipfile.ZipFile(bundle()) as archive:
            archive.extractall(self.profile / "extensions")

    def run(self, entry, drawing, select=(), parameters=None, environment=None, expect_message=False):
        """Runs org.channelletter.ENTRY with these values in its dialog. Returns the file of the document afterwards."""
        after = self.profile / "after.svg"
        after.unlink(missing_ok=True)
        actions = [f"select-by-id:{name}" for name in select]
        actions += [f"org.channelletter.{entry}.noprefs", f"export-filename:{after}", "export-overwrite", "export-do"]
        arguments = ["--batch-process", drawing, f"--actions={';'.join(actions)}"]
        status = self._inkscape(entry, parameters, environment, arguments)
        assert status == 0, (self.profile / "inkscape.log").read_text()
        assert bool(self.messages) == expect_message, self.messages
        return after

    def save_copy(self, drawing, program, parameters=None):
        """Returns the exit status. On its command line, though not in its window, Inkscape aborts on a refusal."""
        arguments = ["--export-extension=org.channelletter.gcode", f"--export-filename={program}", drawing]
        return self._inkscape("gcode", parameters, None, arguments)

    def _inkscape(self, entry, parameters, environment, arguments):
        self._remember(entry, parameters or {})
        (self.profile / "stderr.txt").write_text("")
        variables = plain_environment() | {"INKSCAPE_PROFILE_DIR": self.profile} | (environment or {})
        with open(self.profile / "inkscape.log", "w+") as log:
            # A bus of the tester's own would hand the drawing to an Inkscape that is already open.
            command = ["xvfb-run", "--auto-servernum", "env", "DBUS_SESSION_BUS_ADDRESS=disabled:", "inkscape"]
            process = subprocess.Popen(
                [*command, *arguments], env=variables, stdout=log, stderr=log, start_new_session=True
            )
            try:
                status = process.wait(TIMEOUT_S)
            except BaseException:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                raise
            log.seek(0)
            said = log.read()
        assert "could not find action" not in said, said
        self.messages = (self.profile / "stderr.txt").read_text()
        return status

    def _remember(self, entry, parameters):
        """Where Inkscape keeps what was last typed into a dialog."""
        values = {"python-interpreter": str(self.interpreter)}
        for name, value in parameters.items():
            values[f"org.channelletter.{entry}.{name}"] = str(int(value) if isinstance(value, bool) else value)
        preferences = etree.Element("inkscape", version="1")
        etree.SubElement(preferences, "group", values, id="extensions")
        (self.profile / "preferences.xml").write_bytes(etree.tostring(preferences))
