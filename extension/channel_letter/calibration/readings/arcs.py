"""Test arcs: which to roll next, and the radius that a measurement stands for."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ...base import lengths
from ...base.errors import Refusal
from ...base.language import N_, _
from ...base.typed import Range, read_number
from ...machine.machine import Machine
from ...machine.rolling import fitted
from ...shop.stock import Stock
from ..sides import travel_deg

RADIUS = Range(5.5, 5000)
SIZES = {
    "radius": (N_("Radius"), RADIUS),
    "diameter": (N_("Diameter"), Range(12, 10_000)),
    "chord": (N_("Chord"), Range(5, 3000)),
    "height": (N_("Height"), Range(0.5, 450)),
}
# A middling arc first, which an unknown coil neither shrugs off nor curls into the machine.
AIMS_MM = (55.0, 25.0, 140.0, 420.0)
_BETWEEN_MM = (37.0, 88.0, 240.0)
_ENOUGH_ROUGH_ARCS = 6


@dataclass(frozen=True)
class Arc:
    sign: int  # +1: toward the grooved face
    pin_deg: float  # from the bend axis's 0, counted in its own way
    radius_mm: float  # on the neutral axis


def radius_from(
    sizes: Mapping[str, str], stock: Stock, units: Mapping[str, str], decimal_marks: Collection[str] = ()
) -> float:
    """The neutral radius, from a radius, an outside diameter, or a chord and height across the inside."""
    given = {
        key: read_number(sizes[key], _(label), allowed, units[key], decimal_marks)
        for key, (label, allowed) in SIZES.items()
        if sizes.get(key, "").strip()
    }
    inside_to_neutral = stock.k_factor * stock.thickness_mm
    radii = [given["radius"]] if "radius" in given else []
    if "diameter" in given:
        radii.append(given["diameter"] / 2 - stock.thickness_mm + inside_to_neutral)
    if "chord" in given and "height" in given:
        if given["height"] > given["chord"]:
            raise Refusal(_("The height is more than the chord. The chord is the longer one: swap them."))
        radii.append(given["chord"] ** 2 / (8 * given["height"]) + given["height"] / 2 + inside_to_neutral)
    if not radii:
        raise Refusal(_("The arc's size is missing. Give its radius, its diameter, or both its chord and its height."))
    if max(radii) - min(radii) > 0.03 * max(radii) + stock.thickness_mm:
        message = _("The arc's sizes give different radii, {least} and {most}. Keep only the right one.")
        raise Refusal(message.format(least=lengths.length(min(radii), 1), most=lengths.length(max(radii), 1)))
    if not RADIUS.low <= radii[0] <= RADIUS.high:
        message = _("That makes a radius of {radius}, and a test arc has {low} to {high}. Check the numbers.")
        low, high = lengths.number(RADIUS.low), lengths.number(RADIUS.high)
        raise Refusal(message.format(radius=lengths.length(radii[0], 0), low=low, high=high))
    return round(radii[0], 2)


def next_pin_deg(machine: Machine, stock: Stock, sign: int) -> float | None:
    """The angle, in its own way, that fills the next gap in a side's arcs. None once it has enough."""
    side = machine.head.as_read(stock).side(sign)
    least = machine.head.least_test_radius_mm(machine, stock)

    def aimed(radius_mm: float) -> float:
        if machine.head.taps_tests(stock):
            radius_mm = abs(machine.head.pushed_radius_mm(sign * radius_mm, machine, stock))
        return max(radius_mm, least)

    aims, between = (list(map(aimed, radii)) for radii in (AIMS_MM, _BETWEEN_MM))
    exact = sum(scatter is not None for scatter in side.readings.scatters[: len(side.arcs)])
    if exact >= len(aims) or len(side.arcs) >= _ENOUGH_ROUGH_ARCS:
        return None

    def gap(aim: float) -> float:
        return min((abs(math.log(radius / aim)) for _pin, radius in side.arcs), default=math.inf)

    aim = next((aim for aim in aims if gap(aim) > 0.4), max((*aims, *between), key=gap))
    pin = sign * fitted(machine, stock).pin_deg(sign / aim)
    return min(max(round(pin, 2), round(side.first_touch_deg + 0.05, 2)), travel_deg(machine, sign))
