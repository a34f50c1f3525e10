"""A Windows Python under wine, put where Inkscape puts its own. Wine is not Windows, but it has its file locks."""

import os
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryFile

TIMEOUT_S = 150
# No downloads of Mono and Gecko, no debugger's window, and Microsoft's C library instead of wine's.
OVERRIDES = "mscoree,mshtml=;winedbg.exe=d;winemenubuilder.exe=d;ucrtbase=n,b"
HOLD = "import sys; held = open(sys.argv[1], 'rb'); print('open', flush=True); sys.stdin.read()"
DESKTOP = "import ctypes; ctypes.windll.user32.GetDesktopWindow(); "


class Windows:
    python = r"C:\Program Files\Inkscape\bin\python.exe"

    def __init__(self, folder):
        self.prefix = Path(folder)
        self.drive = self.prefix / "drive_c"
        self.environment = {name: os.environ[name] for name in ("PATH", "HOME", "LANG")}
        self.environment |= {"WINEPREFIX": str(folder), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": OVERRIDES}
        self.environment |= {"LANGUAGE": "en", "USER": "shop", "PYTHONIOENCODING": "utf-8"}
        self._quietly("wine", "wineboot", "--init")
        self._quietly("wine", "reg", "add", r"HKCU\Software\Wine\Drivers", "/v", "Graphics", "/d", "null", "/f")
        self._quietly("wineserver", "--wait")
        self.inkscape = self.drive / "Program Files" / "Inkscape"
        self.inkscape.mkdir()
        (self.inkscape / "bin").symlink_to(Path(os.environ["CHANNEL_LETTER_PLATFORMS"], "windows-python"))
        [self.appdata] = [
            folder for folder in self.drive.glob("users/*/AppData/Roaming") if "Public" not in str(folder)
        ]
        # One program stays open. Wine would otherwise shut down after each, and can stall if the next comes meanwhile.
        self._session = ExitStack()
        self._session.enter_context(self.holding(self.drive / "windows" / "win.ini", DESKTOP))

    def close(self):
        """Ends this prefix's programs, and no others."""
        self._quietly("wineserver", "--kill")
        self._session.close()

    def path(self, file):
        return "C:\\" + str(file.relative_to(self.drive)).replace("/", "\\")

    def run(self, *words, status=0, typed="", **variables):
        """With files for its output, since wine's own background programs would keep a pipe open."""
        command = ["wine", *(self.path(word) if isinstance(word, Path) else word for word in words)]
        with TemporaryFile() as out, TemporaryFile() as errors:
            streams = {"input": typed.encode(), "stdout": out, "stderr": errors}
            done = subprocess.run(
                command, env=self.environment | variables, cwd=self.drive, timeout=TIMEOUT_S, **streams
            )
            done.stdout, done.stderr = _text(out), _text(errors)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    @contextmanager
    def holding(self, file, first=""):
        """As Excel or a router's program does: open, without leave to delete or rename it."""
        command = ["wine", self.python, "-c", first + HOLD, self.path(file)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, env=self.environment, **pipes) as holder:
            assert holder.stdout.readline().strip() == b"open"
            yield holder.stdin.close

    def _quietly(self, *command):
        silence = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        subprocess.run(command, env=self.environment, timeout=TIMEOUT_S, check=True, **silence)


def _text(file):
    file.seek(0)
    return file.read().decode(errors="replace")
