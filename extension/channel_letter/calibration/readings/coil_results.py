"""The readings that describe a coil, other than its curves."""

import math

from ...base import lengths
from ...base.errors import Refusal
from ...base.language import _
from ...base.typed import Range
from ...machine.limits import thickness_range_mm
from ...shop.stock_file import K_FACTOR, LEAST_PUSH_DEG, SIDES, strip_of
from ..drafts import arc_changes, changed_stock, new_coil, stock_values
from ..pieces.programs import CHANNEL_BASE_MM, CHANNELS
from ..step_io import Result, StepInput
from .arcs import sign_of

_CHANNEL_FOLD = math.radians(92)  # a little past square
_USUAL_K = Range(0.25, 0.6)


def coil(given: StepInput) -> Result:
    thickness = given.number("thickness", Range(*thickness_range_mm(given.machine)))
    height = given.number("height", Range(10, given.machine.max_height_mm))
    name = given.entries.get("name", "").strip()
    draft = new_coil(name, given.stock, round(thickness, 4), round(height, 2))
    summary = _('The coil "{name}" is {size}, of the same metal as "{like}".')
    size = lengths.size(round(thickness, 4), round(height, 2))
    return Result(draft, summary.format(name=name, size=size, like=given.stock.name))


def first_touch(given: StepInput) -> Result:
    values = stock_values(given.stock)
    changes: dict[str, object] = {}
    touches = {}
    for direction in ("left", "right"):
        sign = sign_of(given.machine, direction)
        side, key = values[SIDES[sign]], SIDES[sign]
        # The side with a negative A may be typed as the read-out shows it, or without its sign.
        allowed = (
            Range(0, given.machine.axis("bend").high, True)
            if sign > 0
            else Range(given.machine.axis("bend").low, 90, True)
        )
        touch = touches[direction] = round(abs(given.number(direction, allowed)), 3)
        changes[f"{key}.first_touch_deg"] = touch
        if side and side["arcs"] and side["borrowed"]:
            moved = [(round(pin + touch - side["first_touch_deg"], 4), *rest) for pin, *rest in side["arcs"]]
            changes |= arc_changes(key, moved, side["measured_on"] or strip_of(values), borrowed=True)
        elif side and side["arcs"] and min(side["arcs"])[0] < touch + LEAST_PUSH_DEG:
            message = _(
                "{what}: this coil has an arc rolled at {pin:g}°, so the pin must touch before that. Check the"
                " reading, or remove that arc."
            )
            raise Refusal(message.format(what=given.labels[direction], pin=min(side["arcs"])[0]))
    summary = _("The pin first touches at {left:g}° to the left and {right:g}° to the right.")
    warning = _("The two sides differ by more than 3°. Check the readings, and that the pins stand square at A = 0.")
    lopsided = abs(touches["left"] - touches["right"]) > 3
    return Result(changed_stock(given.stock, changes), summary.format(**touches), (warning,) if lopsided else ())


def k_factor(given: StepInput) -> Result:
    """From the row of channels, or from the flat length and the three sizes of any one U."""
    thickness, radius = given.stock.thickness_mm, given.stock.fold_radius_mm
    # A fold of angle α takes α·(r + K·T) of strip, half from each side, and adds r + T to each side's outside size.
    if given.has("row") or not any(given.has(key) for key in ("flat", "first_leg", "base", "second_leg")):
        flat, corners, turn = CHANNELS * CHANNEL_BASE_MM, 2 * CHANNELS, CHANNELS * _CHANNEL_FOLD
        outside = given.number("row", Range(flat / 2, flat * 2))
        slip_mm = 0.5
    else:
        leg, base = Range(17.5, 70), Range(25, 100)
        outside = given.number("first_leg", leg) + given.number("base", base) + given.number("second_leg", leg)
        flat, corners, turn = given.number("flat", Range(85, 200)), 4, math.pi
        slip_mm = 0.1
    factor = ((flat + corners * (radius + thickness) - outside) / turn - radius) / thickness
    if not K_FACTOR.low <= factor <= K_FACTOR.high:
        message = _(
            "That gives a K factor of {factor:.2f}, and it can only be 0 to 1. The outside sizes should come to about"
            " {expected}, not {outside}. Measure again; if they are right, correct fold_radius_mm in the coil's"
            " profile."
        )
        expected = flat + corners * (radius + thickness) - turn * (radius + thickness / 2)
        sizes = {"expected": lengths.length(expected, 1), "outside": lengths.length(outside, 1)}
        raise Refusal(message.format(factor=factor, **sizes))
    summary = _("The K factor goes from {before:g} to {after:g}.")
    warning = _("A K factor of 0.33 to 0.5 is usual. An error of {slip} in a reading moves it by {shift:.2f}.")
    shift = slip_mm / turn / thickness
    is_usual = _USUAL_K.low <= factor <= max(_USUAL_K.high, 0.5 + shift)
    return Result(
        changed_stock(given.stock, {"k_factor": round(factor, 3)}),
        summary.format(before=given.stock.k_factor, after=round(factor, 3)),
        () if is_usual else (warning.format(slip=lengths.length(slip_mm), shift=shift),),
    )
