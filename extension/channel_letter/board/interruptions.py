"""Why the machine did not finish what it was asked to do, and the signals that stop it."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..base.errors import Refusal

STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


class Interruption(Refusal):
    """The machine has been brought to rest, and the link still works."""


class Stopped(Interruption):
    """The operator stopped the machine."""


class LinkLost(Refusal):
    """Nothing more is known of the machine. The port must be opened again."""


@contextmanager
def on_stop_signals(act: Callable[[], object]) -> Iterator[None]:
    """Calls `act` on Ctrl-C and the like. Unlike KeyboardInterrupt, that cannot break into a frame or the braking."""
    numbers = STOP_SIGNALS if threading.current_thread() is threading.main_thread() else []
    before = {number: signal.signal(number, lambda *_arguments: act()) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
