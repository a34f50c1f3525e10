"""Finding out what is on a port that has just been opened, without moving it."""

import re

from ..base.errors import Refusal
from ..base.language import _
from .codes import WATCHDOG
from .crc_wire import BEGIN, REPLY, CrcWire, frame, intact
from .plain_wire import PlainWire
from .ports import Port
from .wire import BOOT_LOADER_S, Wire

BOOT_S = 2.5  # bytes sent sooner would keep a Mega in its bootloader
ANSWER_S = 0.7
JOINING_S = 40.0  # FluidNC takes no line until it has joined its Wi-Fi, or given up
MESSAGE_GAP_S = 12.0  # and says so every few seconds meanwhile
MESSAGE = rb"(?:^|\n)\[MSG:.*\n"
TRIES = 10
MUTE_TRIES = 2
BANNER = rb"Grbl.*\n"
REFUSALS = 4  # our firmware too refuses a frame whose start was damaged, but not this many in a row


def greet(port: Port) -> Wire:
    """Waits out the reset, then offers the CRC mode. To plain Grbl the offer is just a line that it refuses."""
    latest = port.clock() + JOINING_S
    heard = _listen(port, BOOT_S, BANNER)
    alive = bool(heard)
    if old := re.search(rb"Grbl (0\.\d\w?) \['\$' for help\]", heard):
        message = _("The board on {port} runs Grbl {version}, which is too old. Use “channel-letter flash”.")
        raise Refusal(message.format(port=port.name, version=old[1].decode()))
    refusals = 0
    for tries in range(TRIES):
        if not refusals:
            _wait_while_starting(port, heard, latest)
        if not alive and tries == MUTE_TRIES:  # our own bytes may be keeping a boot loader waiting
            alive = bool(_listen(port, BOOT_LOADER_S, BANNER))
        elif not alive and tries > MUTE_TRIES:
            break
        # A board that opening did not reset may be stuck behind a pause, where only `?` is answered.
        port.write(b"?" + frame(0, BEGIN))
        heard = _listen(port, ANSWER_S, rb"\*[0-9A-F]{4}\r|error:\d+\r")
        alive |= bool(heard)
        if replies := [reply for reply in REPLY.finditer(heard) if intact(reply)]:
            return CrcWire(port, int(replies[-1][2]))
        # A lax board says ok to what it cannot read. So does a 3D printer, but that gives no Grbl status.
        refusals += b"error:" in heard or (b"ok" in heard and b"Pos:" in heard)
        if refusals == REFUSALS:
            return PlainWire(port)
        if re.search(rb"(?:^|\n)<(?:Run|Jog|Hold|Door)[^@*]*>\r\n", heard):
            _reset_at_rest(port)
    message = _(
        "No bender answers on {port}. Check that it is the right port, and that the board has its firmware "
        "(“channel-letter flash”)."
    )
    raise Refusal(message.format(port=port.name))


def cause_of_restart(port: Port) -> int | None:
    """Asks a board that has just shown its banner. Only our firmware knows."""
    port.write(b"?")
    heard = _listen(port, ANSWER_S, rb"<.*>")
    cause = re.search(rb"\|Rs:(\d)", heard)
    return int(cause[1]) if cause else WATCHDOG if re.search(rb"\|Al:13\b", heard) else None


def _wait_while_starting(port: Port, heard: bytes, latest: float) -> None:
    """Keeps silent for as long as the board has messages but no banner."""
    while re.search(MESSAGE, heard) and not re.search(BANNER, heard) and port.clock() < latest:
        unfinished = heard.rpartition(b"\n")[2]
        heard = _listen(port, min(MESSAGE_GAP_S, latest - port.clock()), MESSAGE + b"|" + BANNER, unfinished)


def _reset_at_rest(port: Port) -> None:
    """Ends what an earlier sender left running in plain mode."""
    for _try in range(TRIES):
        port.write(b"!?")
        if re.search(rb"<(?:Hold:0|Door:[01]|Idle|Alarm)", _listen(port, ANSWER_S / 2, None)):
            break
    port.write(b"\x18")
    _listen(port, BOOT_S, BANNER)


def _listen(port: Port, seconds: float, until: bytes | None, heard: bytes = b"") -> bytes:
    end = port.clock() + seconds
    while port.clock() < end and not (until and re.search(until, heard)):
        heard = (heard + port.read())[-4000:]
    return heard
