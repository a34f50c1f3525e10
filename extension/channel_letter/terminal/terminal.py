"""The operator's side of a run, in a terminal."""

import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import Literal, NoReturn

from tqdm import tqdm

from ..base.errors import Refusal
from ..base.language import _
from ..board.board import Board
from ..board.interruptions import LinkLost, Stopped, on_stop_signals
from ..board.ports import SerialPort
from ..board.progress import Progress
from ..board.wire import FEED_FASTER, FEED_SLOWER, HOLD
from ..board.zeros import position_in_words, read_position
from ..machine.machine import Machine
from ..operating.coil import read_coil_length
from ..operating.controls import Controls
from ..operating.readiness import Action, Purpose, Readiness, readiness
from ..operating.words import (
    clock_time,
    coil_in_words,
    connected_in_words,
    no_homing_in_words,
    stock_in_words,
    wrong_coil_in_words,
)
from ..operating.work import Work
from ..shop.stock import Stock
from .holds import Holds
from .keyboard import DEAF_S, Keyboard
from .screen import for_terminal, unstalled_output

MOST_TRIES = 50


@contextmanager
def connected(port: str, machine: Machine) -> Iterator["Terminal"]:
    """Within the block, Ctrl-C brakes the machine and stops its tools before the command ends."""
    with unstalled_output(), closing(Board(SerialPort(port))) as board, on_stop_signals(board.stop):
        terminal = Terminal(Controls(board, machine))
        try:
            yield terminal
        except LinkLost as error:
            raise LinkLost(f"{error} {terminal.controls.left_running_in_words()}".strip()) from error
        finally:
            terminal.close_bar()


class Terminal:
    def __init__(self, controls: Controls) -> None:
        self.controls = controls
        self.purpose: Purpose = "calibration"  # or "job", once there is one
        self.work: Work | None = None
        self.keyboard = Keyboard()
        self.keys_while_running = False  # they keep a read waiting, which would take a later input()'s line
        self._bar: tqdm[NoReturn] | None = None
        self._asking = self._said_coil = self._was_warning = False
        self._advice: list[str] = []
        self._holds = Holds(controls, self.keyboard, self.say)
        controls.board.watch = self._watch
        self.say(connected_in_words(controls.board.port.name, controls.is_ours))
        if restart := controls.restart_in_words():
            self.say(restart)
        self._advise()

    def say(self, text: str) -> None:
        with suppress(OSError):  # a closed terminal must not get in the way of stopping the machine
            tqdm.write(for_terminal(text), sys.stdout)
            sys.stdout.flush()

    def ask(self, prompt: str) -> str:
        self.close_bar()
        self._asking = True
        try:
            deaf_until = time.monotonic() + DEAF_S * self.keyboard.is_live
            while time.monotonic() < deaf_until:
                self.keyboard.poll()
                self.controls.idle()
            print(for_terminal(prompt).rstrip(), end=" ", flush=True)
            while (line := self.keyboard.poll()) is None:
                if self.keyboard.ended:
                    raise Refusal(_("The input ended before there was an answer."))
                self.controls.idle()
            return line
        finally:
            self._asking = False
            if not self.keyboard.is_live:
                self.say("")

    def choose(self, prompt: str, *answers: str) -> str:
        for _try in range(MOST_TRIES):  # a script that pipes in the same line for ever would never end
            if (answer := self.ask(prompt).lower()) in answers:
                return answer
            if answer == "q":
                break
        raise Stopped(_("Stopped."))

    def readiness(self, stock: Stock | None = None) -> Readiness:
        self.controls.refresh()
        return readiness(self.controls, self.purpose, stock, self.work)

    def require(self, action: Action, stock: Stock | None = None) -> None:
        """Refuses an action that is not allowed now, and asks first about one that the record doubts."""
        now = self.readiness(stock)
        if now.may(action) and (question := now.questions.get(action)):
            self.say(question)
            if self.choose(_("1: yes. 2: no. q: quit."), "1", "2") == "2":
                raise Refusal(_("Nothing has moved."))
            now = self.readiness(stock)
        now.require(action, sure=True)

    def settle_coil(self, stock: Stock, yes: bool = False) -> None:
        """Waits until the operator says that this stock is loaded. `yes` takes a script's word for it."""
        controls = self.controls
        controls.idle()
        coil, colour = controls.coil, self.work.colour if self.work else ""
        if not coil.suits(stock, colour):
            self.say(wrong_coil_in_words(coil, stock, colour))
            # Lines that are piped in were written for the questions that a first run has always had.
            if yes or not (coil.name or self.keyboard.is_live):
                controls.put_coil(stock, None, colour)
            elif self._is_same_strip(stock):
                controls.keep_coil(stock, colour)
            else:
                controls.put_coil(stock, self._coil_length(), colour)
        elif self._said_coil:
            return
        self._said_coil = True
        message = _("Taking the script's word that the coil is {stock} ({count}).")
        message = message if yes else _("Coil: {stock} ({count}).")
        self.say(message.format(stock=stock_in_words(stock, colour), count=coil_in_words(controls.coil)))

    def _is_same_strip(self, stock: Stock) -> bool:
        if self.readiness(stock).may("same_coil"):
            prompt = _("1: a coil of that stock is loaded now. 2: it is the same strip. q: quit.")
            return self.choose(prompt, "1", "2") == "2"
        self.choose(_("1: a coil of that stock is loaded now. q: quit."), "1")
        return False

    def _coil_length(self) -> float | None:
        while True:
            answer = self.ask(_("The length on it, such as 50 m or 270 ft, or Enter if it is not known:"))
            try:
                return read_coil_length(answer)
            except Refusal as refusal:
                self.say(str(refusal))

    def prepare(self, yes: bool = False, settings: Literal["write", "keep"] | None = None) -> None:
        """Settles the board's settings, and homes."""
        controls = self.controls
        if differences := controls.differences():
            self.say(_("The board's settings differ from the machine “{name}”:").format(name=controls.machine.name))
            for each in differences:
                line = _("${number} ({meaning}): board {board:.10g}, profile {profile:.10g}")
                self.say("  " + line.format(**each._asdict()))
            if yes and settings is None:
                raise Refusal(_("Nothing has moved. Add --settings write, or --settings keep."))
            self._settle_settings(settings)
        if not controls.can_home:
            self.say(no_homing_in_words(controls.position(), controls.machine))
        if caution := controls.homing_in_words():
            self.say(caution)
        if not yes:
            self.choose(_("Stand clear. Enter: home the machine. q: quit."), "")
        self.require("home")
        controls.home()
        self._ask_position(yes)

    def _settle_settings(self, answer: Literal["write", "keep"] | None) -> None:
        if answer is None:
            if self.readiness().may("keep_settings"):
                prompt = _("1: write the profile's values to the board. 2: keep the board's. q: quit.")
                answer = "write" if self.choose(prompt, "1", "2") == "1" else "keep"
            else:
                self.choose(_("1: write the profile's values to the board. q: quit."), "1")
        if answer == "keep":
            self.controls.keep_settings()
        else:
            self.controls.match_profile()

    def _ask_position(self, yes: bool) -> None:
        """Just after homing, asks where the axes stand, if the board cannot know."""
        if not (guide := self.controls.offset_guide()):
            return
        if yes:
            raise Refusal(f"{guide} {_('Run the command once without --yes to do so, or use the console.')}")
        self.say(guide)
        machine = self.controls.machine
        if usual := self.controls.usual_position():
            message = _("With the sensors where the wiring guide has them, that is {position}.")
            self.say(message.format(position=position_in_words(usual, machine)))
        position: dict[str, float] = {}
        while missing := [axis.letter for axis in machine.homed_axes if axis.letter not in position]:
            typed = self.ask(_("Where does {axis} stand now? q: quit.").format(axis=missing[0]))
            if typed.lower() == "q":
                raise Stopped(_("Stopped."))
            try:
                position |= read_position({missing[0]: typed}, machine)
            except Refusal as refusal:
                self.say(str(refusal))
        self.controls.set_position(position)

    def close_bar(self) -> None:
        if self._bar is not None:
            with suppress(OSError):
                self._bar.close()
            self._bar = None

    def _advise(self) -> None:
        said, self._advice = self._advice, self.controls.advice()
        for text in self._advice:
            if text not in said:
                self.say(text)

    def _watch(self) -> None:
        if self._asking:
            return
        self._advise()
        board = self.controls.board
        if progress := self.controls.progress:
            with suppress(OSError):
                self._draw(progress)
        self._ring()
        if self._holds.attend():
            return
        if progress and self.keys_while_running and self.keyboard.is_live and (key := self.keyboard.poll()) is not None:
            board.press({"+": FEED_FASTER, "-": FEED_SLOWER}.get(key, HOLD))

    def _ring(self) -> None:
        """The bell, for a board with no buzzer."""
        was_warning, self._was_warning = self._was_warning, self.controls.resumption.warning
        if self._was_warning and not was_warning and sys.stdout.isatty():
            with suppress(OSError):
                print("\a", end="", flush=True)

    def _draw(self, progress: Progress) -> None:
        if self._bar is None:
            columns, rows = shutil.get_terminal_size()  # tqdm draws nothing on a terminal that reports no size
            self._bar = tqdm(
                total=max(progress.script.run.seconds, 1e-3),
                bar_format="{desc} {percentage:3.0f}% |{bar}| {unit}",
                unit="",
                file=sys.stdout,
                ncols=(columns or 80) - 1,
                nrows=rows or 24,
                mininterval=0.2 if sys.stdout.isatty() else 10,
                miniters=0,
            )
        if piece := progress.piece:
            label = _("Piece {number}: {name}").format(number=piece.number, name=piece.name[:30])
            self._bar.set_description_str(for_terminal(label), refresh=False)
        self._bar.unit = _("{time} left").format(time=clock_time(progress.seconds_left))
        self._bar.update(progress.seconds - self._bar.n)
