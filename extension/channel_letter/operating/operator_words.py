"""What a machine does when it loses this computer."""

from ..base.language import _
from ..board.settings import HOST_SILENCE_S
from .controls import Controls


def left_running_in_words(controls: Controls) -> str:
    """Empty if it was at rest with the spindle off, or has restarted.

    In a program it never counts as at rest: the last report may be from just before a Start or a Resume.
    """
    status = controls.board.status
    if controls.board.wire.restarted or not (controls.is_run_open or status.moving or status.spindle_rpm):
        return ""
    if silence_s := controls.settings.get(HOST_SILENCE_S, 0) if controls.is_ours else 0:
        message = _("Keep clear: the machine works on for {seconds:g} s by itself, then holds and stops the spindle.")
        return message.format(seconds=silence_s)
    return _("Keep clear: the machine finishes the moves that it has, and its spindle may keep turning.")
