"""The readings that describe a coil, other than its curves."""

import math

from ...base import lengths
from ...base.errors import Refusal
from ...base.language import _
from ...base.typed import Range
from ...machine.limits import thickness_range_mm
from ...shop.stock_file import K_FACTOR, LEAST_PUSH_DEG, SIDES
from ..drafts import figures_of, resized
from ..notebook import Effect
from ..pieces.programs import BOW_MM, CHANNEL_BASE_MM, CHANNELS
from ..sides import sign_of, travel_deg
from ..step_io import Background, Finding, StepInput
from .arc_results import side_sign

_CHANNEL_FOLD = math.radians(92)  # a little past square
_USUAL_K = Range(0.25, 0.6)
_MUCH_SET_PER_M = 0.5


def coil_size(given: StepInput) -> tuple[float, float]:
    thickness = given.number("thickness", Range(*thickness_range_mm(given.machine)))
    return round(thickness, 4), round(given.number("height", Range(10, given.machine.max_height_mm)), 2)


def corrected_coil(given: StepInput, _background: Background) -> Finding:
    if given.entries.get("name", given.stock.name) != given.stock.name:
        raise Refusal(_("A coil keeps its name. For another name, make a new coil from it."))
    size = coil_size(given)
    summary = _('The coil "{name}" is {size}.').format(name=given.stock.name, size=lengths.size(*size))
    return Finding(Effect(resized(figures_of(given.stock), *size)), summary)


def coil_set(given: StepInput, _background: Background) -> Finding:
    """From the gap under the middle of a piece whose tips touch a straight edge."""
    gap = given.number("gap", Range(0, BOW_MM / 8))
    per_m = round(1000 * 8 * gap / (BOW_MM**2 - 4 * gap**2 / 3), 3)
    if not per_m:
        return Finding(Effect({"coil_set_per_m": 0.0}), _("The strip is straight."))
    said = [
        _("The coil has left the strip bowed to a radius of {radius}.").format(radius=lengths.coil(1000 / per_m, 1))
    ]
    if per_m > _MUCH_SET_PER_M:
        said.append(_("Long straight sides will show it. A straightener before the rollers takes it out."))
    return Finding(Effect({"coil_set_per_m": side_sign(given) * per_m}), " ".join(said))


def first_touch(given: StepInput, _background: Background) -> Finding:
    """Each may be typed as the read-out shows it, or without its sign."""
    touches, stock = {}, given.as_worked
    for direction in ("left", "right"):
        sign = sign_of(given.machine, direction)
        side, most = stock.side(sign), min(travel_deg(given.machine, sign), 90)
        least = 0 if sign > 0 and side.first_touch_deg > 0 else -most
        size = abs(given.number(direction, Range(least, most, angle=True)))
        touch = touches[direction] = round(math.copysign(size, side.first_touch_deg), 3)
        if side.arcs and min(side.arcs)[0] < touch + LEAST_PUSH_DEG:
            message = _(
                "{what}: this coil has an arc rolled at {pin:g}°, so the pin must touch before that. Check the"
                " reading, or remove that arc."
            )
            raise Refusal(message.format(what=given.labels[direction], pin=min(side.arcs)[0]))
    sets = {f"{SIDES[sign_of(given.machine, way)]}.first_touch_deg": touch for way, touch in touches.items()}
    summary = _("The pin first touches at {left:g}° to the left and {right:g}° to the right.")
    warning = _("The two sides differ by more than 3°. Check the readings, and that the head stands square at 0°.")
    return Finding(Effect(sets), summary.format(**touches), (warning,) * (abs(touches["left"] - touches["right"]) > 3))


def k_factor(given: StepInput, _background: Background) -> Finding:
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
    return Finding(
        Effect({"k_factor": round(factor, 3)}),
        summary.format(before=given.stock.k_factor, after=round(factor, 3)),
        () if is_usual else (warning.format(slip=lengths.length(slip_mm), shift=shift),),
    )
