"""The board's errors, alarms and holds, in words."""

from ..base.language import N_, _
from .status import HoldReason, Status

LOCKED = 11  # the alarm of a board that has just been switched on
HUNG = 13
DEFAULTS_IN_USE = 15
POWER_ON, RESET_PIN, WATCHDOG = 1, 2, 3  # why a board restarted
GUARD_OPEN = N_("The guard is open. Close it.")
EMERGENCY_STOP = N_("The emergency stop is pressed. Make the machine safe, release the button, then home.")
NO_STRIP = N_("The sensors see no strip. Load it through both sensors and the rollers.")
FINGER_DROPPED = N_(
    "The finger dropped in mid-piece, because the guard was opened or this computer fell silent. The strip has sprung "
    "back over it, so this piece cannot go on. Make the machine ready, and start the piece again."
)
_BEYOND_TRAVEL = N_("A move goes beyond the board's travel. Check that the board's settings match the machine profile.")
_BAD_VALUE = N_("The board cannot take the value in “{line}”. Correct it in the machine profile.")
_HOMING_BROKEN_OFF = N_("Homing was broken off. Close the guard and home again.")
_HUNG = N_("The board hung and restarted itself. Look for electrical noise near it, then home.")

_GRBL_ERRORS = {
    3: N_("The board does not know the command or setting “{line}”. Check its firmware."),
    4: _BAD_VALUE,
    5: N_("Homing is switched off on the board. Set $22=1 once the home sensors are wired."),
    6: _BAD_VALUE,
    8: N_("The board takes “{line}” only at rest. Press Stop, then try again."),
    9: N_("The board is locked by an alarm. Home the machine."),
    11: N_("The line “{line}” is too long for the board. Shorten it."),
    12: _BAD_VALUE,
    13: GUARD_OPEN,
    15: _BEYOND_TRAVEL,
    20: N_("The board does not know a word in “{line}”. It needs the machine's axes, and M64 to M66 for its outputs."),
    22: N_("The move “{line}” has no feed rate. Add an F word."),
    162: N_("FluidNC does not take “{line}”: its settings are read-only. Change the value in its config.yaml."),
}
_OUR_ERRORS = {
    **_GRBL_ERRORS,
    41: _BAD_VALUE,
    42: EMERGENCY_STOP,
    43: N_("The board's memory did not keep “{line}”. Try again; if that fails, replace the board."),
}
_OTHER_ERROR = N_("The board cannot read the line “{line}”. Correct it, or bend the drawing again.")

_GRBL_ALARMS = {
    1: N_("A limit switch tripped. Clear whatever is in the way, check the switch's wire, then home."),
    2: _BEYOND_TRAVEL,
    3: N_("The board was reset while moving, and has lost its position. Home the machine."),
    6: _HOMING_BROKEN_OFF,
    7: _HOMING_BROKEN_OFF,
    8: N_("A home sensor did not release. Check its wire, since a cut one looks the same, then home again."),
    9: N_("A home sensor was not found. Check the sensor and the motor's direction, then home again."),
}
_OUR_ALARMS = {
    **_GRBL_ALARMS,
    10: EMERGENCY_STOP,
    LOCKED: _GRBL_ERRORS[9],
    12: N_("A tool's stroke was not confirmed in time. Check its air supply and its sensor, then home."),
    HUNG: _HUNG,
    14: N_("The board could not keep up with the steps. Lower the top speeds in the machine profile, then home."),
    DEFAULTS_IN_USE: N_(
        "The board's stored settings were unreadable, so it uses the defaults. Check them all, then home."
    ),
    16: FINGER_DROPPED,
}
_OTHER_ALARM = N_("The board raised an alarm. Look it up in the board's manual, then home.")

_RESTARTS: dict[int | None, str] = {
    POWER_ON: N_("The board restarted, because its power was cut. Check its supply and the USB cable."),
    RESET_PIN: N_(
        "The board restarted: its reset button was pressed, another program opened the port, or there was noise or a "
        "dip in its supply. If no one reset it, keep its cables away from the motors' and the spindle's."
    ),
    WATCHDOG: _HUNG,
}
_OTHER_RESTART = N_("The board restarted. If no one reset it, check its power supply and its wiring.")

_HOLDS = {
    HoldReason.NO_STRIP: NO_STRIP,
    HoldReason.SILENT_HOST: N_("The board did not hear from this computer for a while, and held."),
    HoldReason.BUTTON: N_("The Hold button on the machine was pressed."),
}


def error_in_words(code: int, line: str, ours: bool) -> str:
    """What an error code means. Other firmware gives its own meanings to the codes that Grbl leaves free."""
    advice = _((_OUR_ERRORS if ours else _GRBL_ERRORS).get(code, _OTHER_ERROR)).format(line=line)
    return _("{advice} (Error {code})").format(advice=advice, code=code)


def alarm_in_words(code: int | None, ours: bool) -> str:
    if code is None:
        return _(_OTHER_ALARM)
    advice = _((_OUR_ALARMS if ours else _GRBL_ALARMS).get(code, _OTHER_ALARM))
    return _("{advice} (Alarm {code})").format(advice=advice, code=code)


def restart_in_words(cause: int | None) -> str:
    return _(_RESTARTS.get(cause, _OTHER_RESTART))


def hold_in_words(status: Status) -> str:
    """Why the machine is held. Empty when there is nothing to add to “held”."""
    if "D" in status.inputs or status.state == "Door:1":
        return _(GUARD_OPEN)
    return next((_(text) for reason, text in _HOLDS.items() if reason & status.hold_reasons), "")
