"""Saving a step's result, and passing it on to the board and the Bend dialog."""

from collections.abc import Callable

from ..base.errors import Refusal
from ..base.language import _
from ..installation.profile_lists import refresh_installed
from ..machine.machine import Machine
from ..machine.profile import load_machine
from ..shop.profiles import load_stock
from ..shop.stock import Stock
from .entering import Result
from .lists import files_with
from .pieces.moves import ZeroNotKept
from .step_io import StepInput

ToBoard = Callable[[Machine, Machine], None]  # as it was, and as it is


def save_result(result: Result, given: StepInput, to_board: ToBoard | None) -> tuple[Machine, Stock, list[str]]:
    """Saves, and returns the profiles and what to tell the operator. `to_board` is None without a board."""
    draft = result.draft
    is_new = not draft.file.exists()
    draft.save(files_with(result.readings, {}))
    said = []
    if isinstance(draft.profile, Stock):
        if is_new:
            refresh_installed()
            said.append(_("The Bend dialog lists this coil once Inkscape has been restarted."))
        return given.machine, load_stock(str(draft.file)), said
    before, machine = given.machine, load_machine(str(draft.file))
    new_zero = machine.has("depth") and machine.axis("depth").home != before.axis("depth").home
    on_board = new_zero or machine.feed != before.feed
    written = False
    if to_board:
        try:
            to_board(before, machine)
            written = True
        except ZeroNotKept as refusal:
            return machine, given.stock, [*said, str(refusal)]
        except Refusal as refusal:
            said.append(str(refusal))
    if on_board and not written:
        said.append(_("The board does not have this yet. You will be offered to write it before the next move."))
    elif on_board:
        said.append(_("The board has it too. Home the machine again.") if new_zero else _("The board has it too."))
    if machine.cutter_to_bender_mm != before.cutter_to_bender_mm:
        said.append(_("Programs made before now must be bent again."))
        if given.stock.lag_mm is not None:
            said.append(_("Each coil's lag counts from the head, so measure it again."))
    return machine, given.stock, said
