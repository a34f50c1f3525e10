"""`channel-letter send` on a port in simulated time."""

import io
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from unittest.mock import patch

from channel_letter.cli import main
from channel_letter.link import terminal
from channel_letter.link.keyboard import Keyboard


class PromptKeyboard(Keyboard):
    """Simulated time would run away from a reading thread that a busy computer keeps waiting."""

    def has_line(self):
        while isinstance(sys.stdin, io.StringIO) and not (super().has_line() or self.ended):
            time.sleep(0.001)
        return super().has_line()


def send_on(port, program, *options, typed="", screen=None):
    """Returns the exit status, and all that was said."""
    screen = screen or io.StringIO()
    with (
        patch.object(terminal, "SerialPort", lambda _name: port),
        patch.object(terminal, "Keyboard", PromptKeyboard),
        patch.object(sys, "stdin", io.StringIO(typed) if isinstance(typed, str) else typed),
        redirect_stdout(screen),
        redirect_stderr(screen),
    ):
        return main(["send", str(program), "--port", "any", *options]), screen.getvalue()
