"""Install Firmware: `channel-letter flash`, for someone who never opens a terminal. Its words appear in a dialog."""

from ..base.errors import Refusal
from ..base.language import _
from ..cli import main
from .dialog import Call


def run(call: Call) -> None:
    if not call.values["port"]:
        print(_('Nothing was changed. Type the board\'s port into "Serial port", and apply again.'))
        main(["ports"])
    elif call.values["confirmed"]:
        main(["flash", f"--port={call.values['port']}"])
    else:
        raise Refusal(_('Nothing was changed. Tick "Replace the program on the board" to install the firmware.'))
