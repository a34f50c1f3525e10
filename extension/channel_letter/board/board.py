"""A connected controller: lines in, answers out, and one way to stop."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NoReturn

from ..base.language import _
from . import wire as realtime
from .codes import LOCKED, alarm_in_words, error_in_words, restart_in_words
from .crc_wire import CrcWire
from .greeting import cause_of_restart, greet
from .interruptions import Interruption, LinkLost, Stopped
from .ports import Port
from .status import Status, offset_from

BRAKING_S = 8.0
RESET_S = 3.0
RESET_AGAIN_S = 0.7  # Grbl drops a reset that comes within half a second of an alarm
OFFSET_REPORTS = 32  # Grbl gives its work offset in one report of 10, or of 30 while it moves


class Board:
    """The controller. Methods block, and belong to one thread; `press` and `stop` suit any, and a signal handler."""

    def __init__(self, port: Port) -> None:
        """Takes the port over, and closes it if no bender answers."""
        self.port = port
        self.watch: Callable[[], None] = lambda: None  # called many times a second while anything waits
        self.remarks: dict[str, str] = {}  # what the operator should know of a run, though it goes on
        self._pressed: deque[int] = deque()
        self._stop_wanted = False
        self.holds = 0  # goes up with each one asked for, here or at the machine
        self._alarmed = False  # whether the alarm in the status is old news
        self._inquiring = False
        try:
            self.wire = greet(port)
            self.is_ours = isinstance(self.wire, CrcWire)
            self._fresh_status()
            self.found = self.status  # as it stood when we came
            self.stopped_at = self.status  # as it stood before the last reset, which clears the work offset
            if self.status.state in ("Idle", "Alarm") and not self.status.answering:
                self._begin()
            else:  # opening the port did not reset it, and it is still at an earlier sender's job
                self.halt()
        except BaseException:
            port.close()
            raise

    @property
    def status(self) -> Status:
        return self.wire.status

    def press(self, byte: int) -> None:
        self._pressed.append(byte)

    def stop(self) -> None:
        self._stop_wanted = True

    def pump(self) -> None:
        """Exchanges data with the board once. Whatever it raises, the machine has been stopped if it can be reached."""
        if self._stop_wanted or (self.wire.busy_homing and realtime.HOLD in self._pressed.copy()):
            self.halt()
            raise Stopped(_("Stopped."))
        while self._pressed:
            byte = self._pressed.popleft()
            self.holds += byte == realtime.HOLD
            if byte != realtime.RESUME or self.status.resumable:
                self.wire.command(byte)
        self.wire.exchange()
        self.holds += "H" in self.status.inputs
        alarmed = self.status.state == "Alarm"
        if self.wire.restarted and self.wire.alarm is None:
            raise LinkLost(restart_in_words(cause_of_restart(self.port)))
        if self._inquiring and not self.is_ours:
            self.wire.refused = None
        if self.wire.alarm is not None or self.wire.refused or (alarmed and not self._alarmed):
            self._fail()
        self._alarmed = alarmed
        self.watch()

    def wait(self, until: Callable[[], object]) -> None:
        while not until():
            self.pump()

    def ask(self, line: str) -> list[str]:
        """Sends one line, and returns what the board said before its `ok`."""
        self.wire.said.clear()
        self.wait(lambda: self.wire.offer(line))
        self.wait(lambda: not self.wire.unanswered)
        return list(self.wire.said)

    def inquire(self, line: str) -> list[str]:
        """As `ask`, for a question that other firmware may not know. Its refusal is then no reason for a reset."""
        self._inquiring = True
        try:
            return self.ask(line)
        finally:
            self._inquiring = False

    def set_offset(self, *lines: str) -> None:
        """Sends lines that change the work offset, and learns the new one."""
        for line in lines:
            self.ask(line)
        self.refresh()
        self._learn_offset(self.pump)

    def refresh(self) -> Status:
        """A status from after everything that was sent so far."""
        self._fresh_status(self.pump)
        return self.status

    def halt(self) -> None:
        """Brakes, then resets: the queue is emptied and the tools stop, with no step lost."""
        # Plain Grbl heeds nothing but a reset while it homes, and after some alarms.
        deaf = not self.is_ours and (self.wire.alarm or self.wire.busy_homing)
        self._pressed.clear()
        self.wire.forget()
        end = self.port.clock() + BRAKING_S
        while not deaf and self.port.clock() < end:
            self.wire.command(realtime.HOLD)
            if self._fresh_status().at_rest:
                break
        self.stopped_at = self.status
        self.wire.restarted &= self.is_ours  # from here on, plain Grbl's banner confirms the reset
        self._reset()
        self._fresh_status()
        self._begin()
        self._stop_wanted = False

    def close(self) -> None:
        """Lets go of the port. If the link is failing, the board may still hear us, though we cannot hear it."""
        with suppress(LinkLost):
            if self.status.moving or self.status.spindle_rpm or self.wire.unanswered:
                self.wire.forget()
                self.wire.parting_stop()
        self.port.close()

    def _reset(self) -> None:
        self.wire.command(realtime.RESET)
        began = sent_at = self.port.clock()
        while not self.is_ours and not self.wire.restarted and self.port.clock() - began < RESET_S:
            if self.port.clock() - sent_at > RESET_AGAIN_S:
                sent_at = self.port.clock()
                self.wire.command(realtime.RESET)
            self.wire.exchange()

    def _begin(self) -> None:
        self.wire.begin()
        while self.wire.unanswered:
            self.wire.exchange()
        self._alarmed = self._fresh_status().state == "Alarm"
        self.wire.alarm = None
        self._learn_offset(self.wire.exchange)

    def _learn_offset(self, turn: Callable[[], None]) -> None:
        """Gets the work offset from the board. Until then, no position can be believed."""
        offsets = self.wire.offsets - self.status.gave_offset
        for _report in range(OFFSET_REPORTS):
            if self.wire.offsets > offsets:
                return
            self._next_status(turn)
        self.wire.said.clear()
        for line in ("$G", "$#"):
            self.wire.offer(line)
            while self.wire.unanswered:
                self.wire.exchange()
        self.wire.refused = None
        if (offset := offset_from(self.wire.said, len(self.status.machine))) is None:
            message = _("The board on {port} does not give its work offset. Switch that on in its status report ($10).")
            raise LinkLost(message.format(port=self.port.name))
        self.wire.status = replace(self.status, offset=offset)
        self._next_status(turn)

    def _fresh_status(self, turn: Callable[[], None] | None = None) -> Status:
        turn = turn or self.wire.exchange
        while not self.wire.commands_done:
            turn()
        for _report in range(2):  # the first may already have been on its way
            self._next_status(turn)
        return self.status

    def _next_status(self, turn: Callable[[], None]) -> None:
        reports = self.wire.reports
        self.wire.poll_now()
        while self.wire.reports == reports:
            turn()

    def _fail(self) -> NoReturn:
        refused, alarm = self.wire.refused, self.wire.alarm
        self.halt()
        alarm = alarm or self.stopped_at.alarm
        # A line that an alarm cut short is refused too, but the alarm is the news.
        if refused and (alarm in (None, LOCKED) or refused[1] not in (9, 15)):
            raise Interruption(error_in_words(refused[1], refused[0], self.is_ours))
        raise Interruption(alarm_in_words(alarm, self.is_ours))
