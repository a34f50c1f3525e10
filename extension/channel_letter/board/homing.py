"""How each firmware is homed, and what that does to the strip."""

from collections.abc import Mapping

from ..base import lengths
from ..base.language import _
from ..machine.machine import Machine
from .identity import Family, Firmware
from .settings import TRAVEL, homes_feed

SEARCH = 1.5  # Grbl looks for a switch over this many times the axis's travel


def homing_commands(firmware: Firmware, machine: Machine) -> tuple[str, ...]:
    """The lines that home the board. Mega-5X's own cycle, as shipped, takes in X and strokes before Y is clear."""
    return tuple(f"$H{axis.letter}" for axis in machine.homed_axes) if firmware.homes_singly else ("$H",)


def homing_in_words(firmware: Firmware, settings: Mapping[int, float], machine: Machine) -> str:
    """A warning that homing may feed the strip. Empty if it is known not to."""
    family = firmware.family
    if family is Family.OURS or (family is Family.GRBLHAL and not homes_feed(settings, machine)):
        return ""
    if firmware.homes_singly:
        message = _(
            "This board's own homing ($H) would home {feed} too{feeding}. So the other axes are homed one at a time."
        )
    elif family is Family.GRBLHAL:
        message = _("This board homes {feed} too{feeding}. Take the strip out first, or take {feed} out of $44 to $49.")
    else:
        message = _(
            "This board may home {feed} too{feeding}. Take the strip out first, unless you know that {feed} is not in "
            "its homing cycle."
        )
    reach_mm = SEARCH * settings.get(TRAVEL + machine.feed.index, 0)
    feeding = _(", feeding up to {length} of strip").format(length=lengths.length(reach_mm, 0)) if reach_mm else ""
    return message.format(feed=machine.feed.letter, feeding=feeding)
