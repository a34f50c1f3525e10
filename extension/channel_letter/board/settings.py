"""The board's settings, against the machine profile."""

import math
import re
from collections.abc import Iterable, Mapping
from itertools import zip_longest
from typing import NamedTuple

from ..base.errors import Refusal
from ..base.language import N_, _
from ..machine.machine import Machine
from .board import Board
from .identity import Family, Firmware

IDLE_DELAY, INCHES, SOFT_LIMITS, HOMING, PULL_OFF = 1, 13, 20, 22, 27
SCALE, TRAVEL = 100, 130  # of X; the other axes follow
HOST_SILENCE_S, STRIP_SENSORS, FITTED_AXES, FINGER_OUTPUTS = 42, 44, 47, 48  # on our firmware
HOMING_PHASES = range(44, 50)  # on grblHAL: a mask of axes each
NEVER = 255  # as an idle delay
SETTING = re.compile(r"\$(\d+)=(-?\d+(?:\.\d*)?)(?: |$)")
USED = {0, IDLE_DELAY, 2, 3, 4, 13, 23, 43, 152, 153, HOMING, 30, 32, 41, HOST_SILENCE_S, STRIP_SENSORS, 151}
USED |= {first + axis for first in range(100, 150, 10) for axis in range(4)}
LATER = {FITTED_AXES, FINGER_OUTPUTS}  # which our earlier firmware lacks
READINGS = 12
BRAKING_MARGIN_S = 3.0


class Difference(NamedTuple):
    number: int
    meaning: str
    board: float
    profile: float


class BoardLimits(NamedTuple):
    """How finely the board moves, and how long it works on unattended."""

    step_sizes: dict[str, float]  # mm or degrees, by letter
    runs_on_s: float  # how long the board can keep working after it last heard from us


def limits_of(settings: Mapping[int, float], machine: Machine, ours: bool) -> BoardLimits:
    steps = {letter: settings.get(SCALE + axis.index) or axis.steps_per_unit for letter, axis in machine.axes.items()}
    # Only at the profile's speeds do we know how far the board gets before it misses us.
    as_profile = ours and not differences(settings, machine, Firmware(Family.OURS))
    silence_s = settings.get(HOST_SILENCE_S, 0) if as_profile else 0
    return BoardLimits(
        {letter: 1 / each for letter, each in steps.items()}, silence_s + BRAKING_MARGIN_S if silence_s else math.inf
    )


def undo_homing(machine: Machine) -> set[int]:
    """The settings that move the axes' zeros."""
    return {3, HOMING, 23, *(SCALE + axis.index for axis in machine.homed_axes)}


def homes_feed(settings: Mapping[int, float], machine: Machine) -> bool:
    """Whether grblHAL's homing cycle moves the feed."""
    return any(int(settings.get(number, 0)) >> machine.feed.index & 1 for number in HOMING_PHASES)


def wanted_settings(machine: Machine, firmware: Firmware) -> dict[int, tuple[str, float]]:
    """The meaning and the value of each setting that the profile decides."""
    ours = firmware.family is Family.OURS
    wanted = {
        IDLE_DELAY: (_("idle delay: unless it is 255, the motors let go at each pause"), float(NEVER)),
        INCHES: (_("reports in inches"), 0.0),
        32: (_("laser mode"), 0.0),
    }
    if machine.cutter.max_rpm:
        wanted[30] = _("top spindle speed, rpm"), machine.cutter.max_rpm
    if ours:
        wanted[41] = _("spindle on-delay, s"), machine.cutter.spin_up_s
        fitted = sum(1 << axis.index for axis in machine.axes.values())
        wanted[FITTED_AXES] = _("the axes that the machine has: the sum of X (1), Y (2), Z (4) and A (8)"), fitted
        fingers = sum(1 << output.number for output in machine.outputs if not output.may_restart)
        wanted[FINGER_OUTPUTS] = _("the output that raises the finger: 1, 2, 4 or 8 for output 0 to 3"), fingers
    if ours and machine.has("depth"):
        wanted[150 + machine.axis("depth").index] = _("Y at the home sensor, mm"), machine.axis("depth").home
    for letter, axis in machine.axes.items():
        values = {
            100: (N_("{axis}: steps per {unit}"), axis.steps_per_unit),
            110: (N_("{axis}: top speed, {unit}/min"), axis.top_speed * 60),
            120: (N_("{axis}: acceleration, {unit}/s²"), axis.acceleration),
        }
        if firmware.top_step_hz and axis.top_speed * axis.steps_per_unit > firmware.top_step_hz:
            values[110] = (
                N_("{axis}: top speed, {unit}/min, lowered to the {rate:g} kHz at which this board can step"),
                math.floor(firmware.top_step_hz * 60 / axis.steps_per_unit),
            )
        if ours:  # Grbl counts its travel from the home switches, so the profile says nothing about it
            endless = math.isinf(axis.high - axis.low)
            values[130] = N_("{axis}: length of travel, {unit}"), 0 if endless else axis.high - axis.low
            values[140] = N_("{axis}: low end of travel, {unit}"), 0 if endless else axis.low
        for first, (meaning, value) in values.items():
            unit, rate = "°" if axis.is_angle else "mm", (firmware.top_step_hz or 0) / 1000
            wanted[first + axis.index] = _(meaning).format(axis=letter, unit=unit, rate=rate), value
    return wanted


def _endless_feed(settings: Mapping[int, float], machine: Machine, family: Family) -> dict[int, tuple[str, float]]:
    """What other firmware needs in order to leave the feed alone. Ours is covered by its travel."""
    wanted: dict[int, tuple[str, float]] = {}
    feed, feed_travel = machine.feed.letter, TRAVEL + machine.feed.index
    if family in (Family.MEGA_5X, Family.GRBLHAL):  # these can keep the soft limits of the other axes
        if settings.get(SOFT_LIMITS):
            meaning = _("{axis}: length of travel: unless it is 0, the soft limit stops the feed in mid-piece")
            wanted[feed_travel] = meaning.format(axis=feed), 0
    elif family is not Family.OURS and settings.get(feed_travel) != 0:
        wanted[SOFT_LIMITS] = _("soft limits: they would stop the endless feed in mid-piece"), 0
    if family is Family.GRBLHAL and int(settings.get(HOMING, 0)) & 1 and homes_feed(settings, machine):
        masks = {axis.letter: 1 << axis.index for axis in machine.homed_axes}
        meaning = _("axes homed in this phase: {order} in turn, and never {feed}, which would feed the strip")
        meaning = meaning.format(order=", ".join(f"{letter} ({mask})" for letter, mask in masks.items()), feed=feed)
        wanted |= {number: (meaning, mask) for number, mask in zip_longest(HOMING_PHASES, masks.values(), fillvalue=0)}
    return wanted


def differences(settings: Mapping[int, float], machine: Machine, firmware: Firmware) -> list[Difference]:
    wanted = wanted_settings(machine, firmware) | _endless_feed(settings, machine, firmware.family)
    return [
        Difference(number, meaning, settings[number], round(value, 3))
        for number, (meaning, value) in sorted(wanted.items())
        if number in settings and not _same(settings[number], value)
    ]


def read_settings(board: Board, firmware: Firmware, machine: Machine) -> dict[int, float]:
    """The board's settings. On a noisy line no one listing may be whole, so several are added up."""
    settings: dict[int, float] = {}
    for left in reversed(range(READINGS)):
        gaps = board.wire.gaps
        settings.update(_listed(board.ask("$$")))
        if firmware.family is Family.FLUIDNC:
            settings.update(_by_name(board, machine))
        missing = [SCALE + axis.index for axis in machine.axes.values() if SCALE + axis.index not in settings]
        if not missing and (board.wire.gaps == gaps or settings.keys() >= (USED | LATER if left else USED)):
            return settings
    if missing and not board.is_ours:
        message = _(
            "The board on {port} does not list {settings}, its steps per unit, so its moves cannot be trusted. "
            "Check the USB cable, and that its firmware has the axes {axes}."
        )
        listed = ", ".join(f"${number}" for number in missing)
        raise Refusal(message.format(port=board.port.name, settings=listed, axes=", ".join(sorted(machine.axes))))
    raise Refusal(
        _("The board's settings cannot be read through {port}. Check the USB cable.").format(port=board.port.name)
    )


def write_settings(board: Board, firmware: Firmware, machine: Machine, values: Mapping[int, float]) -> dict[int, float]:
    """Writes them one at a time, since Grbl is deaf while it writes its EEPROM. Returns all settings, as read back."""
    if firmware.family is Family.FLUIDNC:
        raise Refusal(_read_only_in_words(values, machine))
    for number, value in values.items():
        board.ask(f"${number}={value:.3f}".rstrip("0").rstrip("."))
    settings = read_settings(board, firmware, machine)
    for number, value in values.items():
        if not _same(settings.get(number, math.nan), value):
            message = _("The board did not keep ${number}={value:g}. Check that its firmware allows that value.")
            raise Refusal(message.format(number=number, value=value))
    return settings


def _fluidnc_keys(machine: Machine) -> dict[int, str]:
    """Where FluidNC's config.yaml has them. Its listing by number leaves some out."""
    return {IDLE_DELAY: "stepping/idle_ms", SOFT_LIMITS: f"axes/{machine.feed.letter.lower()}/soft_limits"} | {
        first + axis.index: f"axes/{letter.lower()}/{key}"
        for first, key in ((100, "steps_per_mm"), (110, "max_rate_mm_per_min"), (120, "acceleration_mm_per_sec2"))
        for letter, axis in machine.axes.items()
    }


def _read_only_in_words(values: Mapping[int, float], machine: Machine) -> str:
    keys = _fluidnc_keys(machine)
    lines = [
        f"  {keys.get(number, f'${number}')}: {'false' if number == SOFT_LIMITS else f'{value:.10g}'}"
        for number, value in values.items()
    ]
    return "\n".join([_("FluidNC's settings are read-only. Put these in its config.yaml, and restart it:"), *lines])


def _by_name(board: Board, machine: Machine) -> dict[int, float]:
    settings = {}
    for number, key in _fluidnc_keys(machine).items():
        if match := re.search(rf"{key}=(true|false|\d+\.?\d*)$", "\n".join(board.inquire(f"$/{key}")), re.MULTILINE):
            settings[number] = float({"true": "1", "false": "0"}.get(match[1], match[1]))
    return settings


def _listed(said: Iterable[str]) -> dict[int, float]:
    return {int(match[1]): float(match[2]) for text in said if (match := SETTING.match(text))}


def _same(kept: float, wanted: float) -> bool:
    """Whether two values agree as far as a board keeps them: three decimals, in a 32-bit float."""
    return math.isclose(kept, wanted, rel_tol=2e-7, abs_tol=0.00051)
