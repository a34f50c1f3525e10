"""A held machine, in a terminal: what may resume it, and how long to wait when nothing can."""

from collections.abc import Callable

from ..base.language import _
from ..board.codes import hold_in_words
from ..board.interruptions import Interruption
from ..board.progress import Progress
from ..board.status import HoldReason
from ..operating.controls import Controls
from ..operating.words import clock_time, hand_folds_in_words, snap_in_words
from .keyboard import DEAF_S, Keyboard

# With no answer to come from standard input, the wait for the machine's Start button is limited.
PAUSE_PATIENCE_S = 60.0
HOLD_PATIENCE_S = 900.0  # someone has opened the guard or pressed Hold, and is at work there


class Holds:
    def __init__(self, controls: Controls, keyboard: Keyboard, say: Callable[[str], None]) -> None:
        self._controls, self._keyboard, self._say = controls, keyboard, say
        self._seen_at: float | None = None
        self._said, self._said_at = "", 0.0
        self._piped_ahead = False

    def attend(self) -> bool:
        """Prompts and resumes as needed, whenever the board has been heard. True while the machine stands held."""
        board, keyboard = self._controls.board, self._keyboard
        status, now = board.status, board.port.clock()
        if not keyboard.is_live and not status.resumable:
            self._piped_ahead = keyboard.has_line()
        resumption = self._controls.resumption
        resumption.attend()
        if resumption.under_way or not (status.holding and status.at_rest):
            self._seen_at, self._said = None, ""
            return False
        if self._seen_at is None:
            self._seen_at = now
        if keyboard.is_live and now - self._seen_at < DEAF_S:
            keyboard.poll()
        else:
            self._wait(now)
        return True

    def _wait(self, now: float) -> None:
        board, keyboard, progress = self._controls.board, self._keyboard, self._controls.progress
        status = board.status
        pausing = progress is not None and progress.paused
        words = self._pause_in_words(progress) if progress and pausing else _("Held.")
        words = f"{words} {hold_in_words(status)}".strip()
        # A line that was piped in ahead may end a pause. It must never undo the guard or the Hold button.
        only_pausing = pausing and status.state == "Hold:0" and not status.hold_reasons & ~HoldReason.PAUSE
        if keyboard.ended or (self._piped_ahead and not only_pausing):
            self._wait_for_button(words, now, only_pausing)
            return
        self._tell(words, _("Enter, or the machine's Start button, carries on. Ctrl-C stops."), now)
        if (status.resumable or keyboard.is_live) and keyboard.poll() is not None:
            self._controls.resumption.ask()
            self._say(_("Stand clear: the machine is about to move."))

    def _pause_in_words(self, progress: Progress) -> str:
        machine, piece = self._controls.machine, progress.piece
        spoils = _("The next piece is begun, so stopping now spoils it.") if self._controls.has_begun_next else ""
        sentences = snap_in_words(piece, machine), hand_folds_in_words(piece, machine, progress.script.stock), spoils
        return " ".join(filter(None, sentences))

    def _wait_for_button(self, words: str, now: float, only_pausing: bool) -> None:
        patience_s = PAUSE_PATIENCE_S if only_pausing else HOLD_PATIENCE_S
        advice = _("Standard input cannot answer. Press the machine's Start button within {time}, or the run ends.")
        self._tell(words, advice.format(time=clock_time(patience_s)), now)
        if now - self._said_at > patience_s:
            self._controls.board.halt()
            message = _(
                "No one pressed the machine's Start button, so the run was stopped. Use a terminal, or give standard "
                "input a line for each pause. For a dry run, add --no-pauses."
            )
            raise Interruption(message)

    def _tell(self, words: str, advice: str, now: float) -> None:
        if (text := f"{words}\n{advice}") != self._said:
            self._said, self._said_at = text, now
            self._say(text)
