"""Finding and opening serial ports."""

import errno
import hashlib
import os
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import BinaryIO, Protocol

import serial
from serial.tools import list_ports

from ..base.errors import Refusal
from ..base.language import _
from ..base.locks import try_lock
from .interruptions import LinkLost

BAUD = 115200
READ_WAIT_S = 0.02  # also the longest that a Hold waits to be written
MEGA_USB_IDS = {(vendor, product) for vendor in (0x2341, 0x2A03) for product in (0x0010, 0x0042)}
CLONE_USB_IDS = {(0x1A86, 0x7523)}  # the CH340 on most copies of the Mega


class Port(Protocol):
    name: str

    def read(self) -> bytes:
        """What has arrived, after waiting a moment if nothing has."""

    def write(self, data: bytes) -> None: ...

    def clock(self) -> float:
        """Seconds, as time passes for the machine at the other end."""

    def close(self) -> None: ...


@dataclass(frozen=True)
class Found:
    port: str
    description: str
    likely: bool  # its USB ids are those of a Mega or a common copy


def find_ports() -> list[Found]:
    """The ports that the system lists, likely ones first. None is opened: that would reset whatever is on it."""
    found = [
        Found(
            each.device,
            "" if each.description == "n/a" else each.description,
            (each.vid, each.pid) in MEGA_USB_IDS | CLONE_USB_IDS,
        )
        for each in list_ports.comports()
    ]
    return sorted(found, key=lambda each: (not each.likely, not each.description, each.port))


def no_ports_advice() -> str:
    if "FLATPAK_ID" in os.environ:
        return _(
            "No serial port was found. Let Inkscape see USB devices with "
            "“flatpak override --user --device=all org.inkscape.Inkscape”, then start it again."
        )
    return _("No serial port was found. Plug in the board's USB cable. A board with a CH340 chip may need its driver.")


def claim(name: str) -> BinaryIO:
    """Reserves a port, under any of its names, before it is opened: opening alone can reset a running board."""
    if "\0" in name:
        raise _cannot_open(name, OSError(errno.ENOENT, ""))
    device = name.upper().removeprefix("\\\\.\\") if sys.platform == "win32" else os.path.realpath(name)
    device = device.replace("/dev/tty.", "/dev/cu.")  # macOS has both for each port
    lock = try_lock("port-" + hashlib.sha256(os.fsencode(device)).hexdigest()[:16])
    if lock is None:
        raise _in_use(name)
    return lock


class SerialPort:
    def __init__(self, name: str) -> None:
        self.name = name
        self._claim = claim(name)
        try:
            self._serial = serial.Serial(name, BAUD, timeout=READ_WAIT_S, write_timeout=5, exclusive=True)
        except (OSError, ValueError) as error:
            self._claim.close()
            raise _cannot_open(name, error) from error

    def read(self) -> bytes:
        try:
            return self._serial.read(self._serial.in_waiting or 1)
        except OSError as error:
            raise self._gone() from error

    def write(self, data: bytes) -> None:
        try:
            self._serial.write(data)
        except OSError as error:
            raise self._gone() from error

    def clock(self) -> float:
        return time.monotonic()

    def close(self) -> None:
        with suppress(OSError):
            self._serial.close()
        self._claim.close()

    def _gone(self) -> LinkLost:
        return LinkLost(_("The connection on {port} broke. Check the USB cable.").format(port=self.name))


def _in_use(name: str) -> Refusal:
    return Refusal(_("{port} is in use by another sender. Disconnect it there, or close it.").format(port=name))


def _cannot_open(name: str, error: Exception) -> Refusal:
    code = getattr(error, "errno", None)
    # On Windows pyserial passes on only the text, and a port that is taken is "denied".
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in str(error):
        return _in_use(name)
    if code == errno.ENOENT or "FileNotFoundError" in str(error):
        message = _("There is no port {port}. Check the USB cable; “channel-letter ports” lists the ports.")
    elif code == errno.EACCES:
        message = _("You may not use {port}. Join its group (usually “dialout” or “uucp”), then log in again.")
    else:
        message = _("{port} does not open as a serial port ({reason}). “channel-letter ports” lists the ports.")
    return Refusal(message.format(port=name, reason=os.strerror(code) if code else error))
