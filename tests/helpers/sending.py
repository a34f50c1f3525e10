"""`channel-letter send` on a port in simulated time, and that port with a USB adapter's delay."""

import io
import math
import sys
import time
from collections import deque
from contextlib import redirect_stderr, redirect_stdout
from unittest.mock import patch

from channel_letter.board.ports import READ_WAIT_S
from channel_letter.cli import main
from channel_letter.terminal import terminal
from channel_letter.terminal.keyboard import Keyboard

USB_DELAY_S = 0.016  # each way: an FTDI chip's default


def add_delay(link):
    """Whatever passes either way arrives a little later."""
    outward, inward = deque(), deque()
    write, read = link.write, link.read

    def late_read():
        while outward and outward[0][0] <= link.now:
            write(outward.popleft()[1])
        due = [queue[0][0] - link.now for queue in (outward, inward) if queue]
        link.read_wait_s = max(min([READ_WAIT_S, *due]), 1e-4)
        if data := read():
            inward.append((link.now + USB_DELAY_S, data))
        return inward.popleft()[1] if inward and inward[0][0] <= link.now else b""

    link.write = lambda data: outward.append((link.now + USB_DELAY_S, data))
    link.read = late_read


def chain(length_mm):
    """Moves of 1 mm at the default top feed, with the pins swinging gently, in lines as long as a real program's."""
    places = range(1, length_mm + 1)
    return "G21 G90\n" + "".join(f"G1 X{x + 0.0123:.4f} A{1 - math.cos(x / 9):.4f} F1656\n" for x in places)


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
