"""Writing the journal during a run. A slow disk, or a program that has the file open, never stops a piece midway."""

import threading
from contextlib import suppress
from dataclasses import replace

from ..base.errors import Refusal
from ..base.language import _
from ..board.board import Board
from ..board.interruptions import Interruption, LinkLost
from .journal import Journal

RETRY_S = 0.5
PATIENCE_S = 60.0


class Recorder:
    def __init__(self, journal: Journal, board: Board) -> None:
        self._journal, self._board = journal, board
        self.unconfirmed: int | None = None
        self._writer: threading.Thread | None = None
        self._give_up = threading.Event()

    def may_be_made(self, piece: int) -> None:
        """Records the piece as unconfirmed, in a thread: the machine is moving, and its queue must be fed."""
        self.finish()
        self.unconfirmed = piece
        self._writer = threading.Thread(target=self._write_unconfirmed, args=(piece,), daemon=True)
        self._writer.start()

    def not_made(self) -> None:
        """Clears the unconfirmed piece. If that cannot be written, the operator only gets one question too many."""
        self.finish()
        self.unconfirmed = None
        with suppress(Refusal):
            self._journal.set_unconfirmed(None)

    def made(self, piece: int) -> None:
        """Records the piece as made. The machine waits between two pieces until that is on the disk."""
        self.finish()
        self.unconfirmed = None
        clock = self._board.port.clock
        end = clock() + PATIENCE_S
        try:
            while trouble := self._mark(piece):
                self._remark(trouble)
                again_at = clock() + RETRY_S
                if again_at > end:
                    raise Interruption(trouble)
                while clock() < again_at:
                    self._board.pump()
        except (Interruption, LinkLost) as error:
            self._journal.remember(lambda record: record.marked([piece], made=True))
            message = _("Piece {number} is made, but the journal may not say so. Do not make it again.")
            raise type(error)(f"{error} {message.format(number=piece)}") from error
        finally:
            self.finish()

    def finish(self) -> None:
        if self._writer:
            self._give_up.set()
            self._writer.join()
            self._writer = None
            self._give_up.clear()
        self._board.remarks.pop("journal", None)

    def _mark(self, piece: int) -> str:
        try:
            self._journal.mark([piece], made=True)
        except Refusal as refusal:
            return str(refusal)
        return ""

    def _write_unconfirmed(self, piece: int) -> None:
        while True:
            try:
                self._journal.set_unconfirmed(piece)
                self._board.remarks.pop("journal", None)
                return
            except Refusal as refusal:
                self._remark(str(refusal))
            if self._give_up.wait(RETRY_S):
                self._journal.remember(lambda record: replace(record, unconfirmed=piece))
                return

    def _remark(self, trouble: str) -> None:
        message = _("The journal cannot be written, so the machine will wait at the end of this piece. {reason}")
        self._board.remarks["journal"] = message.format(reason=trouble)
