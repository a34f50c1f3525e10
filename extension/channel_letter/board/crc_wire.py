"""The CRC mode of our firmware: numbered, checked frames, sent again until they arrive. See firmware/PROTOCOL.md."""

import re
from binascii import crc_hqx
from collections import deque

from ..base.language import _
from .interruptions import LinkLost
from .ports import Port
from .status import Status
from .wire import HOLD, RESUME, STATUS, Wire

BEGIN = "$CRC=1"
REPLY = re.compile(rb"@((\d{1,9}):(\d{1,2}) ([^@*]*))\*([0-9A-F]{4})")
# A whole line with no trace of a frame, which takes more than one damaged byte to fake.
UNFRAMED = re.compile(rb"(?:\r\n<[A-Z][^@*\r\n]*>|\nGrbl \d[^@*\r\n]*\])\r\n")
MOST_RESENDS = 40  # of one frame


def _crc(data: bytes) -> bytes:
    return b"%04X" % crc_hqx(data, 0xFFFF)


def frame(number: int, line: str) -> bytes:
    body = f"{number} {line}".encode("ascii")
    return b"@%b*%b\n" % (body, _crc(body))


def intact(reply: re.Match[bytes]) -> bool:
    return _crc(reply[1]) == reply[5]


class CrcWire(Wire):
    buffer_bytes = 128

    def __init__(self, port: Port, accepted: int) -> None:
        super().__init__(port)
        self.last_number = accepted
        self._count: int | None = None
        self._commands: deque[int] = deque()  # only the first is on its way
        self._id = 0
        self._repeating = False  # whether _id is that of the first command
        self._suspects: dict[int, int] = {}  # id: the last frame written before it
        self._resends = 0

    @property
    def commands_done(self) -> bool:
        return not self._commands

    def _command(self, byte: int) -> None:
        if byte == HOLD and RESUME in self._commands:  # a Hold never waits behind a Resume
            self._repeating &= self._commands[0] != RESUME
            self._commands = deque(each for each in self._commands if each != RESUME)
        self._commands.append(byte)

    def begin(self) -> None:
        self.forget()
        self.last_number += 1  # never the next number, so it is taken however many frames before it were
        self.offer(BEGIN)

    def parting_stop(self) -> None:
        """Stops the motion. The board stops its tools by itself, once it no longer hears us."""
        self._commands, self._repeating = deque([HOLD]), False
        self._poll()

    def _encode(self, number: int, line: str) -> bytes:
        return frame(number, line)

    def _poll(self) -> None:
        if not self._repeating:
            self._id = self._id % 255 + 1
            if self._id == self.status.command_id:  # left by an earlier sender; the board would take it for a repeat
                self._id = self._id % 255 + 1
            self._suspects[self._id] = self.last_number
            self._repeating = bool(self._commands)
        body = b"%02X%02X" % (self._commands[0] if self._repeating else STATUS, self._id)
        self.port.write(b"^" + body + _crc(body))
        if self._silent_polls % 10 == 0:
            self.port.write(b"?")  # the only poll that a board answers after restarting unheard

    def _take(self, data: bytes) -> bytes:
        self.restarted |= bool(UNFRAMED.search(data))
        end = 0
        for reply in REPLY.finditer(data):
            end = reply.end()
            if intact(reply):
                self._hear(int(reply[2]), int(reply[3]), reply[4].decode("ascii", "replace"))
        return data[end:]

    def _hear(self, accepted: int, count: int, text: str) -> None:
        if self._count is not None and count != (self._count + 1) % 100:
            self.gaps += 1
        self._count = count
        while self.unanswered and self.unanswered[0].number <= accepted:
            self.unanswered.popleft()
            self._resends = 0
        about_next = bool(self.unanswered) and self.unanswered[0].number == accepted + 1
        if text == "resend":
            if about_next:
                self._resend()
        elif error := re.fullmatch(r"error:(\d+)", text):
            if about_next:
                self.refused = self.unanswered[0].line, int(error[1])
        elif text != "ok" and (status := self._note(text)):
            self._match(status)

    def _match(self, status: Status) -> None:
        if self._repeating and status.command_id == self._id:
            self._commands.popleft()
            self._repeating = False
            self.poll_now()
        written_before = self._suspects.get(status.command_id or 0, -1)
        if not status.answering and self.unanswered and self.unanswered[0].number <= written_before:
            self._resend()

    def _resend(self) -> None:
        if self.refused:  # it could be taken this time, with no one expecting the move
            return
        self._resends += 1
        if self._resends > MOST_RESENDS:
            message = _("Too much was damaged on its way through {port}. Try a shorter, shielded USB cable.")
            raise LinkLost(message.format(port=self.port.name))
        self._suspects.clear()
        for sent in self.unanswered:
            self._write_line(sent)
