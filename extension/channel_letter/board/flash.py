"""Putting the firmware on a Mega 2560, through avrdude and the board's bootloader."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from ..base.errors import Refusal
from ..base.language import _
from ..shop.profiles import share_folder
from .ports import SerialPort, claim

HEX = "channel-letter.hex"
TIMEOUT_S = 120


def shipped_firmware() -> Path:
    for file in (share_folder() / "firmware" / HEX, share_folder().parent / "firmware" / "build" / HEX):
        if file.is_file():
            return file
    raise Refusal(_("This copy has no built firmware. Run “make -C firmware”, or give the bundle's .hex with --hex."))


def flash(port: str, firmware: Path, avrdude: str | None = None) -> None:
    """Writes the firmware, and has avrdude verify it. The settings in the EEPROM are left alone."""
    _check_hex(firmware)
    command = _avrdude(avrdude)
    SerialPort(port).close()  # avrdude's own words for a missing or forbidden port say less
    device = port if sys.platform == "win32" else os.path.abspath(port)
    with claim(port):
        command += ["-p", "atmega2560", "-c", "wiring", "-b", "115200", "-D", "-P", device]
        # The file is named from its own folder, since avrdude splits this argument at the colon of a Windows drive.
        command += ["-U", f"flash:w:{firmware.name}:i"]
        try:
            done = subprocess.run(
                command,
                cwd=firmware.parent,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=TIMEOUT_S,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),  # or Windows opens a blank console for it
            )
            if done.returncode == 0:
                return
            said = done.stderr
        except subprocess.TimeoutExpired as timeout:
            said = timeout.stderr or b""
        except OSError as error:
            said = str(error).encode()
    message = _("avrdude could not flash {port}. Check that an Arduino Mega 2560 is on it, and try again. It said:")
    lines = dict.fromkeys(filter(str.strip, said.decode(errors="replace").splitlines()))
    raise Refusal("\n".join([message.format(port=port), *list(lines)[-6:]]))


def _check_hex(file: Path) -> None:
    """Refuses a damaged file: a download that was cut short would leave half a program on a machine."""
    try:
        lines = file.read_text("ascii").split()
        records = [bytes.fromhex(line.removeprefix(":")) for line in lines]
    except OSError as error:
        message = _("{file} cannot be read: {reason}. Check its name, and that you may read it.")
        raise Refusal(message.format(file=file, reason=error.strerror)) from error
    except ValueError:
        records = []
    sound = all(len(record) > 4 and len(record) == record[0] + 5 and sum(record) % 256 == 0 for record in records)
    if not sound or len(records) < 2 or records[-1][3] != 1:
        raise Refusal(_("{file} is not a whole Intel HEX file. Build or download it again.").format(file=file))


def _avrdude(chosen: str | None) -> list[str]:
    """The one asked for, the one on the path, or the Arduino IDE's."""
    found = shutil.which(chosen or "avrdude")
    if found is None and chosen:
        raise Refusal(_("There is no program {file}. Give the whole path of avrdude.").format(file=chosen))
    found = found or _arduino_avrdude()
    if found is None:
        raise Refusal(_("avrdude was not found. Install it, or install the Arduino IDE and start that once."))
    program = Path(found).absolute()
    settings = program.parent.parent / "etc" / "avrdude.conf"  # the IDE's copy does not find its own
    return [str(program), *(["-C", str(settings)] if settings.is_file() else [])]


def _arduino_avrdude() -> str | None:
    """Version 2 of the IDE fetches it into the user's folder. Version 1 has it among its own files."""
    copies = list(_arduino_folder().glob("packages/arduino/tools/avrdude/*/bin/avrdude*"))
    if not copies and (programs := os.environ.get("PROGRAMFILES(X86)")):
        copies = list(Path(programs).glob("Arduino/hardware/tools/avr/bin/avrdude*"))
    return max(map(str, copies), default=None)


def _arduino_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA", "")) / "Arduino15"
    return Path.home() / ("Library/Arduino15" if sys.platform == "darwin" else ".arduino15")
