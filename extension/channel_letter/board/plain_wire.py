"""Plain Grbl 1.1, with character counting. A line has no number here, so none is ever sent twice."""

import re

from ..base.language import _
from .interruptions import LinkLost
from .ports import Port
from .status import Status
from .wire import HOLD, POLL_S, RESET, Wire

# A lost line end runs replies together, so a line may start with several. Whatever else starts one runs to its end:
# there is no answer in a start-up line's echo, `>G54:ok`, in `$74=Nokia-5G`, or in a message.
REPLY = re.compile(r"<[^<>]*>|(?:ALARM:\d+|error:\d+|ok)(?=$|[<\[]|ok|error:|ALARM:)|.+", re.MULTILINE)
ANSWER = re.compile(r"ok|error:\d+")
BANNER = re.compile(r"Grbl\w* \S")
WAIT = re.compile(r"G0*4(?![\d.]).*?P([\d.]+)|P([\d.]+).*G0*4(?![\d.])|Q([\d.]+)")
BLIND_BRAKING_S = 1.5
IDLE_S = 4.0  # long enough for a spindle's on-delay


class PlainWire(Wire):
    buffer_bytes = 127  # Grbl's ring of 128 keeps one place empty

    def __init__(self, port: Port) -> None:
        super().__init__(port)
        self._idle_reports = 0

    @property
    def busy_homing(self) -> bool:
        return any(sent.line.startswith("$H") for sent in self.unanswered)

    def begin(self) -> None:
        self.forget()
        self.restarted = False

    def parting_stop(self) -> None:
        self.command(HOLD)
        end = self.port.clock() + BLIND_BRAKING_S
        while self.port.clock() < end:
            self.port.read()
        self.command(RESET)  # Grbl would leave the spindle running for ever

    def forget(self) -> None:
        if self.busy_homing:  # the polls that it ignored meanwhile are no sign of a dead cable
            self._silent_polls = self._mute_polls = 0
        super().forget()

    def _encode(self, number: int, line: str) -> bytes:
        return line.encode("ascii") + b"\n"

    def _poll(self) -> None:
        self.port.write(b"?")

    def _command(self, byte: int) -> None:
        self.port.write(bytes([byte]))

    def _take(self, data: bytes) -> bytes:
        lines, _end, rest = data.rpartition(b"\n")
        for text in REPLY.findall(lines.decode("ascii", "replace").replace("\r", "\n")):
            if ANSWER.fullmatch(text):
                self._answer(text)
            elif BANNER.match(text):
                self.restarted = True
            elif status := self._note(text):
                self._watch_for_lost_answer(status)
        return rest

    def _answer(self, text: str) -> None:
        self._idle_reports = 0
        if self.unanswered:
            self._silent_polls = 0
            sent = self.unanswered.popleft()
            if text != "ok" and not self.refused:
                self.refused = sent.line, int(text[6:])

    def _watch_for_lost_answer(self, status: Status) -> None:
        if not self.unanswered or status.state not in ("Idle", "Alarm"):
            self._idle_reports = 0
            return
        self._idle_reports += 1
        # Grbl reports Idle during a dwell.
        waits = sum(float("".join(wait)) for sent in self.unanswered for wait in WAIT.findall(sent.line))
        if self._idle_reports * POLL_S > IDLE_S + waits:
            message = _(
                "A line or its answer was lost on {port}. Plain Grbl cannot tell which, "
                "so nothing was sent again. Check the USB cable."
            )
            raise LinkLost(message.format(port=self.port.name))
