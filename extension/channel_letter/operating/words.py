"""What the console and the terminal both say."""

import math
import sys
from collections.abc import Mapping

from ..base.language import _
from ..base.text import printable as any_printable
from ..board.zeros import position_in_words
from ..program.bender.formed import FormedPiece


def connected_in_words(port: str, ours: bool) -> str:
    if ours:
        return _("{port}: Channel Letter firmware. Every line is checked.").format(port=port)
    return _("{port}: plain Grbl, which cannot notice a damaged line.").format(port=port)


def no_homing_in_words(position: Mapping[str, float]) -> str:
    message = _("Homing is off on this board ($22), so the cutter and the pins must be where it believes: {position}.")
    return message.format(position=position_in_words(position))


def snap_in_words(piece: FormedPiece | None) -> str:
    if piece is None:
        return _("The program has paused.")
    if not piece.number:
        return _("Snap off the offcut at the pins.")
    return _("Snap off piece {number} ({name}) at the pins.").format(number=piece.number, name=piece.name)


def clock_time(seconds: float) -> str:
    minutes, seconds = divmod(math.ceil(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"


def printable(text: str) -> str:
    """Names come from drawings, and must neither steer the terminal nor fail in its code page."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    plain = any_printable(text, keep="\n")
    return plain.encode(encoding, "replace").decode(encoding)
