"""Asking for a board's position, in a terminal."""

from collections.abc import Callable

from ..base.errors import Refusal
from ..base.language import _
from ..board.drive import Drive
from ..board.interruptions import Stopped
from ..board.zeros import LETTERS, position_in_words, read_position


def settle_offset(drive: Drive, say: Callable[[str], None], ask: Callable[[str], str], yes: bool) -> None:
    """Just after homing. Returns at once if the board's position can be believed."""
    if not (guide := drive.offset_guide()):
        return
    if yes:
        raise Refusal(f"{guide} {_('Run the command once without --yes to do so, or use the console.')}")
    say(guide)
    if usual := drive.usual_position():
        message = _("With the sensors where the wiring guide has them, that is {position}.")
        say(message.format(position=position_in_words(usual)))
    position: dict[str, float] = {}
    while missing := [letter for letter in LETTERS if letter not in position]:
        typed = ask(_("Where does {axis} stand now? q: quit.").format(axis=missing[0]))
        if typed.lower() == "q":
            raise Stopped(_("Stopped."))
        try:
            position |= read_position({missing[0]: typed}, drive.machine)
        except Refusal as refusal:
            say(str(refusal))
    drive.set_position(position)
