"""The banner of a machine that is at work or not connected. At rest, operating/readiness.py gives the next step."""

from ..base.language import N_, _
from ..board.codes import hold_in_words
from ..operating.controls import Controls
from ..operating.readiness import Action, Step
from ..operating.words import hand_folds_in_words, snap_in_words
from .driver import Driver

_MOVES: dict[Action, str] = {
    "home": N_("Homing"),
    "load": N_("Loading the strip"),
    "trim": N_("Trimming the end"),
    "back": N_("Bringing the end back"),
}
_MOVE_NOTHING = ("zero", "by_hand", "new_coil", "same_coil", "coil_length", "position", "keep_settings")


def unconnected(driver: Driver) -> Step:
    if driver.reconnecting:
        detail = f"{driver.left_running} {_('Trying {port} again.').format(port=driver.port)}"
        return Step("reconnecting", _("Contact lost"), detail.strip())
    if driver.port:
        return Step("connecting", _("Connecting"), _("Waiting for the board on {port}.").format(port=driver.port))
    return Step("disconnected", _("Connect the machine"), _("Choose its port. Nothing will move."), ("try_out",))


def at_work(controls: Controls, action: Action, left_alone: bool) -> Step:
    """`left_alone` says that the machine was held because the last page closed."""
    status, progress = controls.board.status, controls.progress
    piece = progress.piece if progress else None
    if action in _MOVE_NOTHING:
        return Step("noting", _("One moment"))
    if action == "write_settings":
        return Step("noting", _("Writing the settings"))
    if controls.resumption.warning:
        return Step("warning", _("Stand clear"), _("The machine is about to move. Space holds."))
    if status.holding:
        reason = hold_in_words(status)
        if progress and progress.paused:
            folds = hand_folds_in_words(piece, controls.machine, progress.script.stock)
            detail = f"{reason or _('Stand clear, then press Resume.')} {folds}".strip()
            return Step("paused", snap_in_words(piece, controls.machine).rstrip("."), detail)
        if not reason and left_alone:
            reason = _("The console's page was closed.")
        return Step("held", _("Held"), reason or _("Resume carries on exactly where it stopped."))
    headline = _(_MOVES.get(action, N_("Moving")))
    if action == "start" and piece:
        headline = _("Making piece {number}: {name}").format(number=piece.number, name=piece.name)
    return Step("running" if progress else "moving", headline, _("Keep your hands clear. Space holds."))
