"""Printing safely, and without keeping the board waiting: Ctrl-S, a selection or a full pipe blocks a write."""

import io
import sys
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import TextIO

from ..base.text import printable


def for_terminal(text: str) -> str:
    """The text made safe to print. A name from a drawing must neither steer the terminal nor fail in its code page."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    plain = printable(text, keep="\n")
    return plain.encode(encoding, "replace").decode(encoding)


@contextmanager
def unstalled_output() -> Iterator[None]:
    """Within the block, printing returns at once. Leaving it waits until all has been shown."""
    backlog = _Backlog()
    try:
        with redirect_stdout(_Stream(sys.stdout, backlog)), redirect_stderr(_Stream(sys.stderr, backlog)):
            yield
    finally:
        backlog.finish()


class _Backlog:
    """What waits to be printed. Both streams share one, which keeps their order."""

    def __init__(self) -> None:
        self._waiting: deque[tuple[TextIO, str]] = deque()
        self._changed = threading.Condition()
        self._finished = False
        self._thread = threading.Thread(target=self._show, daemon=True)
        self._thread.start()

    def add(self, stream: TextIO, text: str) -> None:
        with self._changed:
            if self._waiting and _redraws(text) and _redraws(self._waiting[-1][1]):
                self._waiting.pop()  # a progress bar that no one saw
            self._waiting.append((stream, text))
            self._changed.notify()

    def finish(self) -> None:
        with self._changed:
            self._finished = True
            self._changed.notify()
        self._thread.join()

    def _show(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._finished)
                if not self._waiting:
                    return
                stream, text = self._waiting.popleft()
            with suppress(OSError, ValueError):  # a closed terminal is no reason to stop the machine either
                stream.write(text)
                stream.flush()


class _Stream(io.TextIOBase):
    def __init__(self, stream: TextIO | None, backlog: _Backlog) -> None:
        self._stream, self._backlog = stream, backlog
        self._is_terminal = stream is not None and stream.isatty()

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return getattr(self._stream, "encoding", None) or "utf-8"

    def isatty(self) -> bool:
        return self._is_terminal

    def write(self, text: str) -> int:
        if self._stream is not None and text:
            self._backlog.add(self._stream, text)
        return len(text)


def _redraws(text: str) -> bool:
    return text.startswith("\r") and len(text) > 1 and "\n" not in text
