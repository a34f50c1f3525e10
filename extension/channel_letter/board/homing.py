"""How each firmware is homed, and what that does to the strip."""

from collections.abc import Mapping

from ..base import lengths
from ..base.language import _
from .identity import Family, Firmware
from .settings import FEED_TRAVEL, homes_feed

SEARCH = 1.5  # Grbl looks for a switch over this many times the axis's travel


def homing_commands(firmware: Firmware) -> tuple[str, ...]:
    """The lines that home the board. Mega-5X's own cycle, as shipped, takes in X and strokes before Y is clear."""
    return ("$HY", "$HZ", "$HA") if firmware.family is Family.MEGA_5X and firmware.homes_singly else ("$H",)


def homing_in_words(firmware: Firmware, settings: Mapping[int, float]) -> str:
    """A warning that homing may feed the strip. Empty if it is known not to."""
    family = firmware.family
    if family is Family.OURS or (family is Family.GRBLHAL and not homes_feed(settings)):
        return ""
    if len(homing_commands(firmware)) > 1:
        message = _("This board's own homing ($H) would home X too{feeding}. So Y, Z and A are homed one at a time.")
    elif family is Family.GRBLHAL:
        message = _("This board homes X too{feeding}. Take the strip out first, or take X out of $44 to $49.")
    else:
        message = _(
            "This board may home X too{feeding}. Take the strip out first, unless you know that X is not in its "
            "homing cycle."
        )
    reach_mm = SEARCH * settings.get(FEED_TRAVEL, 0)
    feeding = _(", feeding up to {length} of strip").format(length=lengths.length(reach_mm, 0)) if reach_mm else ""
    return message.format(feeding=feeding)
