"""Opening the console from another process. Inkscape waits for this, so it imports little and keeps no pipe open."""

import http.client
import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from ..base.errors import Refusal
from ..base.language import _
from ..base.locks import own_folder, try_lock

LOCK = "console"
START_S = 60  # a first start on a slow disk compiles every module
ADDRESS = re.compile(r"http://127\.0\.0\.1:(\d{1,5})(/[\w-]+/)", re.ASCII)


def open_console(gcode: Path | None, machine: str | None, stock: str | None, port: str | None) -> None:
    """Starts the console in a process of its own unless one is running, gives it the program, and shows it."""
    address = running_console() or wait_for_console(_start())
    hand_over(address, gcode, machine, stock, port)
    open_browser(address)


def address_file() -> Path:
    return own_folder("") / "console.json"


def running_console() -> str | None:
    """The address of the running console, if it answers."""
    if lock := try_lock(LOCK):  # so an address left by a killed console is never used
        lock.close()
        return None
    try:
        address = str(json.loads(address_file().read_bytes())["address"])
        _request(address, "state", None)
    except (OSError, ValueError, LookupError, TypeError, http.client.HTTPException):
        return None
    return address


def wait_for_console(process: "subprocess.Popen[bytes] | None" = None) -> str:
    end = time.monotonic() + START_S
    while time.monotonic() < end and not (process and process.poll()):
        if address := running_console():
            return address
        time.sleep(0.05)
    raise Refusal(_("The console did not start. {file} may say why.").format(file=_log()))


def hand_over(address: str, gcode: Path | None, machine: str | None, stock: str | None, port: str | None) -> None:
    wish = {
        "file": gcode and str(gcode.absolute()),
        "machine": _anchored(machine),
        "stock": _anchored(stock),
        "port": os.path.abspath(port) if port and sys.platform != "win32" and os.path.exists(port) else port,
    }
    try:
        answer = _request(address, "open", wish)
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise Refusal(_("The console did not start. {file} may say why.").format(file=_log())) from error
    if "error" in answer:
        raise Refusal(answer["error"])


def open_browser(address: str) -> None:
    """Opens the page from a process of its own, since a browser started here would keep our pipes."""
    _detach(["-m", "webbrowser", "-t", address], subprocess.DEVNULL)


def _anchored(name: str | None) -> str | None:
    """A file's name made absolute, since the console works in another folder."""
    return os.path.abspath(name) if name and os.path.isfile(name) else name or None


def _request(address: str, route: str, body: object) -> dict[str, Any]:
    if not (parts := ADDRESS.fullmatch(address)):
        raise ValueError(address)
    connection = http.client.HTTPConnection("127.0.0.1", int(parts[1]), timeout=START_S if body else 5)
    try:
        data = json.dumps(body) if body else None
        connection.request("POST" if body else "GET", parts[2] + route, data, {"Content-Type": "application/json"})
        response = connection.getresponse()
        if response.status == http.client.FORBIDDEN:
            raise ValueError(address)
        return dict(json.loads(response.read()))
    finally:
        connection.close()


def _log() -> Path:
    return own_folder("") / "console.log"


def _start() -> "subprocess.Popen[bytes]":
    with open(_log(), "wb") as log:
        return _detach(["-m", f"{__package__}.service"], log.fileno())


def _detach(arguments: list[str], errors: int) -> "subprocess.Popen[bytes]":
    # The bundle's libraries are on our path only because its entry script put them there.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(os.path.abspath(entry) for entry in sys.path)}
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.DETACHED_PROCESS | subprocess.CREATE_NEW_PROCESS_GROUP
    process = subprocess.Popen(
        [sys.executable, *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=errors,
        cwd=own_folder("locks"),  # Windows would not let an upgrade replace a folder that it works in
        env=environment,
        start_new_session=True,
        creationflags=flags,
    )
    _left_running.append(process)
    return process


_left_running: list["subprocess.Popen[bytes]"] = []  # dropping one warns on stderr, which Inkscape would show
