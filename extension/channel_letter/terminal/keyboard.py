"""Lines from standard input, without blocking the link."""

import sys
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue

DEAF_S = 0.4  # what is typed before a question appears is not its answer


class Keyboard:
    """Reads in a thread, since Windows cannot poll standard input, and only on demand, so no later answer is taken."""

    def __init__(self) -> None:
        self.is_live = sys.stdin is not None and sys.stdin.isatty()
        self.ended = sys.stdin is None
        self._lines: SimpleQueue[str] = SimpleQueue()
        self._reading = False
        self._next: str | None = None

    def has_line(self) -> bool:
        """Whether one has been typed. It stays for `poll`."""
        if self._next is None and not self.ended:
            if not self._reading:
                self._reading = True
                threading.Thread(target=self._read, daemon=True).start()
            with suppress(Empty):
                line = self._lines.get_nowait()
                self._reading = False
                self.ended = not line
                self._next = line or None
        return self._next is not None

    def poll(self) -> str | None:
        """The next line, stripped, if one has been typed."""
        self.has_line()
        line, self._next = self._next, None
        return line and line.strip()

    def _read(self) -> None:
        try:
            self._lines.put(sys.stdin.readline())
        except (OSError, ValueError):
            self._lines.put("")
