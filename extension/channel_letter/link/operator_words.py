"""What a machine does when it loses this computer."""

from ..language import _
from .drive import Drive
from .settings import HOST_SILENCE_S


def left_running_in_words(drive: Drive) -> str:
    """Empty if it was at rest with the spindle off, or has restarted."""
    status = drive.board.status
    if drive.board.wire.restarted or not (status.moving or status.spindle_rpm):
        return ""
    if silence_s := drive.settings.get(HOST_SILENCE_S, 0) if drive.is_ours else 0:
        message = _("Keep clear: the machine works on for {seconds:g} s by itself, then holds and stops the spindle.")
        return message.format(seconds=silence_s)
    return _("Keep clear: the machine finishes the moves that it has, and its spindle may keep turning.")
