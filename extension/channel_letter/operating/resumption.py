"""Resume moves the head with the operator's hands just there, so a warning comes first."""

from ..board.drive import Drive
from ..board.streaming import SYNC
from ..board.wire import HOLD, RESUME

WARNING_S = 2.0
BUZZER_S = 45  # the setting of a board that sounds its buzzer and waits by itself
STALE_S = 1.0  # reports can be older than a Resume by this much


class Resumption:
    """A Resume with its warning. Any thread may `ask`; the board's calls `attend` whenever the board is heard."""

    def __init__(self, drive: Drive) -> None:
        self._drive = drive
        self._asked: tuple[float, int] | None = None  # when, and the count of holds by then
        self._sent_at: float | None = None
        self._until = float("-inf")
        self._pausing = False

    @property
    def board_warns(self) -> bool:
        return self._drive.is_ours and self._drive.settings.get(BUZZER_S, 0) > 0

    @property
    def under_way(self) -> bool:
        """Whether Resume has been asked for, and the board has not yet left its hold."""
        return self._pausing or self._asked is not None

    @property
    def warning(self) -> bool:
        return self.under_way or (self._now() < self._until and not self._drive.board.status.holding)

    def ask(self) -> None:
        if self._drive.board.status.resumable and self._asked is None:
            self._asked = self._now(), self._drive.board.holds

    def warn(self) -> None:
        """Gives the same warning before some other move, by pausing the board and resuming it."""
        board = self._drive.board
        holds, self._pausing = board.holds, True
        try:
            board.wait(lambda: board.wire.offer("M0"))
            board.wait(lambda: board.wire.offer(SYNC))
            board.wait(lambda: (board.status.holding and board.status.at_rest) or not board.wire.unanswered)
            if board.holds == holds:
                self.ask()
        finally:
            self._pausing = False
        while board.wire.unanswered:
            self.attend()
            board.pump()

    def attend(self) -> None:
        """Sends Resume once the warning is over. A Hold, a Stop or an open guard meanwhile calls it off."""
        if self._asked is None:
            return
        board, now, (asked_at, holds) = self._drive.board, self._now(), self._asked
        is_stale = self._sent_at is not None and now - self._sent_at > STALE_S
        if self._sent_at is not None and board.holds != holds:  # the two crossed, and the Hold must come last
            board.press(HOLD)
        if is_stale or board.holds != holds or not board.status.resumable:
            self._asked = self._sent_at = None
        elif self._sent_at is None and (self.board_warns or now - asked_at >= WARNING_S):
            board.press(RESUME)
            self._sent_at = now
            self._until = now + self._drive.settings[BUZZER_S] if self.board_warns else now

    def _now(self) -> float:
        return self._drive.board.port.clock()
