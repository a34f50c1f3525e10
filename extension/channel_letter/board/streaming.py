"""Feeding a script to the board, a piece at a time."""

from collections.abc import Callable
from contextlib import suppress
from typing import Literal, Protocol

from ..base.language import _
from ..machine.axes import BOARD_LETTERS
from .awake import kept_awake
from .board import Board
from .codes import FINGER_DROPPED
from .interruptions import Interruption, LinkLost
from .progress import Progress
from .settings import BoardLimits
from .status import HoldReason

Pauses = Literal["all", "not-last", "none"]
SYNC = "G4P0"  # answered only when all before it has been carried out
LAST_MOMENT_S = 0.5


class PieceRecorder(Protocol):
    """Who is told how each piece ends. operating/recorder.py keeps that in the journal."""

    unconfirmed: int | None

    def may_be_made(self, piece: int) -> None: ...
    def not_made(self) -> None: ...
    def made(self, piece: int) -> None: ...
    def finish(self) -> None: ...


class Stream:
    """One run of a script. Nothing is sent past a pause until it ends, so a board left alone makes a piece at most."""

    def __init__(
        self, board: Board, progress: Progress, limits: BoardLimits, recorder: PieceRecorder | None, pauses: Pauses
    ) -> None:
        self._board, self._progress = board, progress
        self._recorder = recorder
        self._is_awake: Callable[[], bool] = lambda: True
        self._pauses, self._limits = pauses, limits
        self._blocks = progress.script.blocks
        self._pieces = {piece.pause_line: piece.number for piece in progress.script.run.pieces}
        self._sent = 0
        self._indexes: dict[int, int] = {}  # frame number: block
        self._reports, self._heard_at = board.wire.reports, board.port.clock()
        self._polled_at = self._heard_at
        # The stretch up to the next pause: where it ends, its last move, and the piece that it finishes.
        self._end = self._last_move = 0
        self._piece: int | None = None

    def run(self) -> None:
        try:
            with kept_awake() as self._is_awake:
                self._run()
        finally:
            self._board.remarks.pop("sleep", None)
            if self._recorder:
                self._recorder.finish()

    def _run(self) -> None:
        ends = [index for index, block in enumerate(self._blocks) if block.pauses]
        try:
            for end in ends:
                self._run_up_to(end)
                is_last = not any(block.moves for block in self._blocks[end:])
                if self._pauses == "all" or (self._pauses == "not-last" and not is_last):
                    self._pause()
                self._sent = end + 1
                self._progress.reach(self._sent)
            self._run_up_to(len(self._blocks))
        except Interruption:
            self._record_if_stopped_short()
            raise
        except LinkLost:
            raise
        except BaseException:  # a full disk, say: the machine must not run on without us
            with suppress(LinkLost):
                self._board.halt()
            raise

    def _run_up_to(self, end: int) -> None:
        self._end = end
        self._last_move = max((index for index in range(self._sent, end) if self._blocks[index].moves), default=end)
        self._piece = self._pieces.get(self._blocks[end].line) if end < len(self._blocks) else None
        while self._sent < end:
            self._record_if_nearly_made()
            self._send(self._blocks[self._sent].text)
            self._sent += 1
        self._send(SYNC)
        while self._board.wire.unanswered:
            self._pump()
        self._check_position()
        piece, self._piece = self._piece, None
        try:
            if self._recorder and piece is not None:
                self._recorder.made(piece)
        finally:
            self._progress.reach(end)

    def _pause(self) -> None:
        self._progress.paused = True
        try:
            self._send("M0")
            if not self._board.is_ours:  # Grbl's protocol does not say whether M0 is answered before the resume
                self._send(SYNC)
            while self._board.wire.unanswered:
                self._pump()
        finally:
            self._progress.paused = False

    def _send(self, line: str) -> None:
        while not self._board.wire.offer(line):
            self._pump()
        self._indexes[self._board.wire.last_number] = self._sent

    def _pump(self) -> None:
        board = self._board
        board.pump()
        # Our polls keep a board going, heard or not. They do not start one again that has missed them.
        if board.wire.spoke_at - max(self._polled_at, self._heard_at) < self._limits.runs_on_s:
            self._polled_at = board.wire.spoke_at
        if board.wire.reports == self._reports:
            self._record_if_nearly_made()
            return
        self._reports, self._heard_at = board.wire.reports, board.port.clock()
        self._follow(board.status.frame, board.status.work)
        self._progress.feed_percent = board.status.feed_percent
        self._record_if_nearly_made()
        if "sleep" not in board.remarks and not self._is_awake():
            board.remarks["sleep"] = _("This computer could not be kept awake. Switch off its sleep while a job runs.")
        # Not a hold to resume from: a piece cannot be made of two coils.
        if HoldReason.NO_STRIP in board.status.hold_reasons:
            board.halt()
            raise Interruption(_("The strip has run out. Load a new coil, or clean the strip sensors if it has not."))
        if self._has_dropped_finger():
            board.halt()
            raise Interruption(_(FINGER_DROPPED))

    def _has_dropped_finger(self) -> bool:
        """Whether a resume would raise it into the strip. Only our firmware knows better, and only if $48 is right."""
        board, index = self._board, self._progress.index
        if not (board.status.state.startswith("Door") or HoldReason.SILENT_HOST in board.status.hold_reasons):
            return False
        last = index if board.is_ours else max(self._sent - len(board.wire.unanswered), index)
        return any(block.has_finger_up for block in self._blocks[max(index - 1, 0) : last + 1])

    def _follow(self, frame: int | None, position: tuple[float, ...]) -> None:
        if not self._board.is_ours:
            self._progress.locate(position, self._sent)
        elif frame in self._indexes:
            self._progress.reach(self._indexes[frame])
            self._progress.locate(position, min(self._progress.index + 1, self._sent))

    def _seconds_to_pause(self) -> float:
        return self._blocks[min(self._last_move, self._end)].seconds - self._progress.seconds

    def _record_if_nearly_made(self) -> None:
        """Records the piece as unconfirmed, once the board could finish it without our hearing of it."""
        if self._recorder and self._piece not in (None, self._recorder.unconfirmed) and self._sent >= self._last_move:
            haste = max(self._progress.feed_percent / 100, 1)
            unheard_s = max(self._polled_at - self._heard_at, 0)
            if self._seconds_to_pause() <= (unheard_s + self._limits.runs_on_s) * haste:
                self._recorder.may_be_made(self._piece)

    def _record_if_stopped_short(self) -> None:
        """Records the piece as not made, if the board stopped well before its end."""
        if self._recorder and self._piece is not None and self._recorder.unconfirmed == self._piece:
            self._follow(self._board.stopped_at.frame, self._board.stopped_at.work)
            if self._seconds_to_pause() > LAST_MOMENT_S:
                self._recorder.not_made()

    def _check_position(self) -> None:
        """The last guard against a line that plain Grbl got wrong, or an `ok` that was not what it seemed."""
        position = self._board.refresh().work
        if not self._end:
            return
        block = self._blocks[self._end - 1]
        # Three decimals, out of Grbl's 32-bit floats.
        rounding = 0.002 + 1e-6 * max(map(abs, self._board.status.machine))
        for axis, wanted, found in zip(BOARD_LETTERS, block.target, position, strict=False):
            if wanted is not None and abs(found - wanted) > self._limits.step_sizes[axis] + rounding:
                self._board.halt()
                if self._recorder:
                    self._recorder.not_made()
                message = _(
                    "After line {line} the board has {axis} at {found:.3f}, not {wanted:.3f}. "
                    "A line was damaged on its way: check the USB cable."
                )
                raise Interruption(message.format(line=block.line, axis=axis, found=found, wanted=wanted))
