"""The thread that owns the port. It does one task at a time, and reconnects when the link is lost."""

import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..base.errors import Refusal
from ..base.language import N_, _
from ..board.board import Board
from ..board.interruptions import Interruption, LinkLost, Stopped
from ..board.ports import SerialPort
from ..board.wire import HOLD
from ..operating.controls import Controls
from ..operating.readiness import Action

RETRY_S = 1.0
EMERGENCY_ALARM = 10
BUSY = N_("The machine is busy. Let it finish, or press Stop in the console.")
NOT_CONNECTED = N_("Connect to the machine first.")


@dataclass
class Task:
    action: Action
    act: Callable[[Controls], Any]
    outcome: "Future[Any]" = field(default_factory=Future)


class Trouble(NamedTuple):
    """The last error, which the page shows for as long as its cause lasts."""

    text: str = ""
    causes: frozenset[str] = frozenset()  # the inputs behind it, by their letters in the status
    alarm: bool = False  # whether the board stood in alarm
    afterword: str = ""  # what is left to say once it is over

    def is_over(self, controls: Controls) -> bool:
        if self.causes:
            return not self.causes & _tripped(controls)
        return self.alarm and controls.board.status.state != "Alarm"


class Driver:
    def __init__(self, connect: Callable[[Board], Controls], watch: Callable[[Controls], None]) -> None:
        self.port: str | None = None  # the one that the operator chose
        self.controls: Controls | None = None
        self.task: Task | None = None
        self.trouble = Trouble()  # until the next task at the latest
        self.note = ""  # what is over, but explains the present
        self.left_running = ""  # what the machine does by itself, while contact is lost
        self.reconnecting = False
        self.lock = threading.RLock()
        # Hold and Stop take only this one, and nothing that can wait is ever done under it.
        self._handover = threading.RLock()
        self._connect, self._watch = connect, watch
        self._closing = self._had_restarted = False
        self._changed = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def choose(self, port: str | None) -> None:
        with self.lock:
            if port != self.port:
                self.require_free()
                self.port, self.controls, self.reconnecting = port, None, False
                self.calm()
                self._changed.set()

    def calm(self) -> None:
        self.trouble, self.note = Trouble(), ""

    def require_free(self) -> None:
        if self.task:
            raise Refusal(_(BUSY))

    def submit(self, action: Action, act: Callable[[Controls], Any]) -> "Future[Any]":
        with self.lock:
            self.require_free()
            if not self.controls:
                raise Refusal(_(NOT_CONNECTED))
            self.calm()
            task = self.task = Task(action, act)
            return task.outcome

    def hold(self) -> None:
        if not self._withdraw() and (controls := self.controls):
            controls.board.press(HOLD)

    def stop(self) -> None:
        if not self._withdraw() and (controls := self.controls):
            controls.board.stop()

    def close(self) -> None:
        self._closing = True
        self.stop()
        self._changed.set()
        self._thread.join(30)

    def _withdraw(self) -> bool:
        """A Hold or Stop must not be spent on the idle board just before a task begins."""
        with self._handover:
            task = self.task
            if not task or task.outcome.running() or task.outcome.done():
                return False
            self.task = None
            task.outcome.set_exception(Stopped(_("Stopped.")))
            return True

    def _serve(self) -> None:
        while not self._closing:
            self._changed.clear()
            if port := self.port:
                self._attend(port)
            if not self._closing:
                self._changed.wait(RETRY_S)

    def _attend(self, port: str) -> None:
        board = None
        try:
            board = Board(SerialPort(port))
            controls = self._connect(board)
            board.watch = lambda: self._watch(controls)
            with self.lock:
                if self.port == port:
                    if self.reconnecting:
                        # Why a board restarted is worth knowing afterwards. Advice about the cable is not.
                        self.note = self.trouble.text if self._had_restarted else _("Contact was lost, and is back.")
                        self.trouble = Trouble()
                    self.controls, self.reconnecting = controls, False
            while self.controls is controls and not self._closing:
                self._turn(controls)
        except Exception as error:
            self._lose(port, error)
        finally:
            with self.lock:
                self.controls = None
                self._withdraw()
            if board:
                board.close()

    def _lose(self, port: str, error: Exception) -> None:
        with self.lock:
            if self.port != port or (self.reconnecting and not self.controls):
                return
            self.trouble = Trouble(_in_words(error))
            self.left_running = self.controls.left_running_in_words() if self.controls else ""
            self._had_restarted = self.controls is not None and self.controls.board.wire.restarted
            # Only a port that has been our machine is tried again unasked.
            self.reconnecting = self.controls is not None
            self.port = port if self.reconnecting else None

    def _turn(self, controls: Controls) -> None:
        with self._handover:
            task = self.task
            if task:
                task.outcome.set_running_or_notify_cancel()
        if task:
            self._carry_out(task, controls)
            return
        try:
            controls.idle()
        except Interruption as interruption:
            if not isinstance(interruption, Stopped):
                self.trouble = _trouble_at(controls, interruption)
        with self.lock:
            if self.trouble.is_over(controls):
                self.trouble, self.note = Trouble(), self.trouble.afterword

    def _carry_out(self, task: Task, controls: Controls) -> None:
        try:
            result = task.act(controls)
        except Exception as error:
            with self.lock:
                if not isinstance(error, Stopped):
                    self.trouble = _trouble_at(controls, error)
                self.task = None
                task.outcome.set_exception(error)
                if isinstance(error, LinkLost):
                    self._lose(controls.board.port.name, error)
                    self.controls = None
            if not isinstance(error, Refusal):
                with suppress(LinkLost):
                    controls.board.halt()
        else:
            self.task = None
            task.outcome.set_result(result)


def _trouble_at(controls: Controls, error: Exception) -> Trouble:
    status, causes = controls.board.status, _tripped(controls)
    if controls.is_ours and status.alarm == EMERGENCY_ALARM and f"{EMERGENCY_ALARM})" in str(error):
        return Trouble(str(error), frozenset("E"), afterword=_("The emergency stop was pressed, and is released."))
    return Trouble(_in_words(error), causes if isinstance(error, Refusal) else frozenset(), status.state == "Alarm")


def _in_words(error: Exception) -> str:
    if isinstance(error, Refusal):
        return str(error)
    traceback.print_exception(error)
    return _("Channel Letter has a fault, and stopped the machine: {error}").format(error=repr(error))


def _tripped(controls: Controls) -> frozenset[str]:
    letters = frozenset(controls.board.status.inputs) & frozenset("EDXYZA" if controls.is_ours else "DXYZA")
    return letters if controls.sees_strip else letters | {"M"}
