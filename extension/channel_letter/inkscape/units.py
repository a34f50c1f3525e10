"""Units: `channel-letter units`, for someone who never opens a terminal. Its words appear in a dialog."""

from ..commands.units import change
from .dialog import Call


def run(call: Call) -> None:
    change(call.values["shop_units"])
