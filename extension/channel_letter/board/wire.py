"""What the two protocols share: lines on their way, status polling, and noticing silence."""

from abc import ABC, abstractmethod
from collections import deque
from typing import NamedTuple

from ..base.language import _
from .interruptions import LinkLost
from .ports import Port
from .status import Status, parse_status

# Real-time bytes
STATUS, HOLD, RESUME, RESET = 0x3F, 0x21, 0x7E, 0x18
TOOLS_OFF, CANCEL_JOG = 0x84, 0x85
SPINDLE_OFF = 0x9E  # in a hold. Unlike TOOLS_OFF it leaves a finger up, and so spares the piece.
FEED_NORMAL, FEED_FASTER, FEED_SLOWER = 0x90, 0x91, 0x92

POLL_S = 0.1
BOOT_LOADER_S = 10.0  # a Mega's boot loader, once it has had a byte, stays until the line has long been quiet
HOMING_S = 180.0  # Grbl gives no status while it homes
# Counted in polls, not timed: a computer that was asleep has not yet given the board a chance.
SILENT_POLLS = 50  # that brought something, but no status
MUTE_POLLS = 20  # that brought not one byte. The board may have restarted, so we fall silent and listen.
LAST_POLLS = 5  # after listening


class Sent(NamedTuple):
    number: int
    line: str
    data: bytes


class Wire(ABC):
    """One protocol on one port. Nothing blocks for longer than one read. Use it from one thread."""

    buffer_bytes: int

    def __init__(self, port: Port) -> None:
        self.port = port
        self.status = Status()
        self.reports = 0  # statuses so far
        self.offsets = 0  # those of them that gave the work offset
        self.spoke_at = port.clock()  # the last poll
        self.unanswered: deque[Sent] = deque()
        self.last_number = 0
        self.said: deque[str] = deque(maxlen=500)  # whatever is neither a status nor an answer
        self.gaps = 0  # times that part of what the board said went missing
        self.refused: tuple[str, int] | None = None  # the line and the error's code
        self.alarm: int | None = None
        self.restarted = False
        self._received = b""
        self._polled_at = float("-inf")
        self._silent_polls = 0
        self._mute_polls = 0
        self._quiet_from = MUTE_POLLS

    @property
    def unheard(self) -> bool:
        """Whether the board has said nothing for longer than it should."""
        return self._mute_polls >= MUTE_POLLS and not self.busy_homing

    @property
    def busy_homing(self) -> bool:
        """Whether it is homing in a way that heeds nothing but a reset."""
        return False

    def offer(self, line: str) -> bool:
        """Sends the line if the board's buffer has room for it."""
        data = self._encode(self.last_number + 1, line)
        if sum(len(sent.data) for sent in self.unanswered) + len(data) > self.buffer_bytes:
            return False
        self.last_number += 1
        self.unanswered.append(Sent(self.last_number, line, data))
        self._write_line(self.unanswered[-1])
        return True

    def exchange(self) -> None:
        """Polls if it is time, and takes in what the board has said."""
        if self.port.clock() - self._polled_at >= POLL_S:
            self._polled_at = self.port.clock()
            self._poll_or_listen()
        if data := self.port.read():
            self._mute_polls, self._quiet_from = 0, MUTE_POLLS
        self._received = self._take(self._received + data)[-1000:]

    def command(self, byte: int) -> None:
        """Sends a real-time byte, even while we listen for a restart: the board may hear us though we cannot."""
        self._quiet_from = max(self._quiet_from, self._mute_polls + LAST_POLLS)
        self._command(byte)
        self.poll_now()

    def poll_now(self) -> None:
        self._polled_at = float("-inf")

    def forget(self) -> None:
        """Gives up on the lines on their way."""
        self.unanswered.clear()
        self.refused = self.alarm = None

    @property
    def commands_done(self) -> bool:
        return True

    @abstractmethod
    def _command(self, byte: int) -> None: ...

    @abstractmethod
    def begin(self) -> None:
        """Makes the board take lines again after a reset. It has done so once nothing is unanswered."""

    @abstractmethod
    def parting_stop(self) -> None:
        """Stops the machine without waiting for any answer."""

    @abstractmethod
    def _encode(self, number: int, line: str) -> bytes: ...

    @abstractmethod
    def _poll(self) -> None: ...

    @abstractmethod
    def _take(self, data: bytes) -> bytes:
        """Handles the whole replies in the data, and returns the rest."""

    def _write_line(self, sent: Sent) -> None:
        self.port.write(sent.data)

    def _poll_or_listen(self) -> None:
        now, homing_s = self._polled_at, HOMING_S if self.busy_homing else 0
        if self._mute_polls == self._quiet_from and now - self.spoke_at < BOOT_LOADER_S + homing_s:
            return
        if self._silent_polls > SILENT_POLLS + homing_s / POLL_S or self._mute_polls > self._quiet_from + LAST_POLLS:
            message = _("The board on {port} stopped answering. Check its power and the USB cable.")
            raise LinkLost(message.format(port=self.port.name))
        self._silent_polls += not self.unheard
        self._mute_polls += 1
        self.spoke_at = now
        self._poll()

    def _note(self, text: str) -> Status | None:
        """Takes in anything but an answer to a line, and returns it if it is a status."""
        if text.startswith("<") and (status := parse_status(text, self.status)):
            self.status = status
            self.reports += 1
            self.offsets += status.gave_offset
            self._silent_polls = 0
            return status
        if text.startswith("ALARM:") and text[6:].isdecimal():
            self.alarm = int(text[6:])
        self.said.append(text)
        return None
