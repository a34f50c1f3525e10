"""A coil's curve as the operator sees it: its arcs, their errors and a verdict."""

import math
from dataclasses import dataclass

from ...base import lengths
from ...base.language import N_, _
from ...machine.machine import Machine
from ...machine.rolling import fitted
from ...machine.rolling.review import left_out_errors, mistyped, predicted_radius_mm, rms
from ...shop.stock import Side, Stock
from ..sides import sign_of
from .arcs import AIMS_MM

DIRECTIONS = {"left": N_("Left"), "right": N_("Right")}
_ROUGH_ARCS_AGREE, _FEW_ARCS_AGREE = 0.02, 0.05  # U pieces are exact, but lie far apart
_SLIPS = {
    2.0: N_("Was a diameter typed as a radius?"),
    0.5: N_("Was a radius typed as a diameter?"),
    10.0: N_("Is the decimal point in the right place?"),
    0.1: N_("Is the decimal point in the right place, and is it in mm?"),
    1 / 25.4: N_("Is it in inches?"),
}


@dataclass(frozen=True)
class Row:
    pin_deg: float
    radius_mm: float
    fitted_mm: float
    left_out_percent: float | None
    warning: str | None


@dataclass(frozen=True)
class SideReport:
    direction: str
    title: str
    rows: tuple[Row, ...]
    line: tuple[tuple[float, float], ...]  # (pin angle, radius) along the fitted curve
    verdict: str


def report_on(machine: Machine, stock: Stock, direction: str) -> SideReport:
    sign = sign_of(machine, direction)
    side, model = machine.head.as_read(stock).side(sign), fitted(machine, stock)
    errors, suspects = left_out_errors(side, machine), mistyped(side, machine)
    rows = tuple(
        Row(
            pin,
            radius,
            1 / max(abs(model.curvature(sign * pin, sign)), 1e-5),
            100 * errors[index] if errors else None,
            suspect_warning(machine, side, index) if index in suspects else None,
        )
        for index, (pin, radius) in enumerate(side.arcs)
    )
    radii = [radius for _pin, radius in side.arcs] or AIMS_MM
    least, most = min(radii), max(radii)
    if errors:
        message = _(
            "Leave-one-out error: {rms:.1f} % RMS; {inner:.1f} % without the two end arcs, which are always hardest"
            " to predict. Measured radii: {least} to {most}."
        )
        inner = [error for _arc, error in sorted(zip(side.arcs, errors, strict=True))][1:-1]
        measured = {"least": lengths.number(least, 0), "most": lengths.length(most, 0)}
        verdict = f"{_in_words(rms(inner), bool(suspects), is_rough=None in side.readings.scatters)} "
        verdict += message.format(rms=100 * rms(errors), inner=100 * rms(inner), **measured)
    elif rows:
        verdict = _("The curve is an estimate until this side has three arcs.")
    elif stock.side(-sign).arcs:
        verdict = _("No arcs yet: this side uses the other side's curve.")
    else:
        verdict = _("No arcs yet: the curve is an estimate.")
    least, most = max(least / 1.25, machine.head.min_radius_mm / 2), max(most * 1.25, machine.head.min_radius_mm)
    radii = [most * (least / most) ** (step / 60) for step in range(61)]
    line = tuple((sign * model.pin_deg(sign / radius), radius) for radius in radii)
    return SideReport(direction, _(DIRECTIONS[direction]), rows, line, verdict)


def _in_words(error: float, has_slip: bool, is_rough: bool) -> str:
    if has_slip:
        return _("An arc needs correcting, or removing.")
    if error < (_ROUGH_ARCS_AGREE if is_rough else _FEW_ARCS_AGREE):
        return _("The arcs agree with each other.")
    if is_rough:
        return _("The arcs agree only roughly, so letters will need easing by hand. Pieces measured as a U do better.")
    return _("The arcs do not agree well. Measure the pieces again, and look for a loose pin or slot.")


def suspect_warning(machine: Machine, side: Side, index: int) -> str:
    if len(side.arcs) == 3:
        return _("These three arcs do not lie on one curve, so one of them looks mistyped. A fourth will tell which.")
    pin, radius = side.arcs[index]
    expected = predicted_radius_mm(side, machine, index, without=mistyped(side, machine))
    message = _("The radius of {radius} at {pin:g}° looks mistyped: the other arcs give about {expected}.")
    hints = [_(hint) for ratio, hint in _SLIPS.items() if abs(math.log(radius / expected / ratio)) < 0.15]
    sizes = {"radius": lengths.length(radius), "expected": lengths.length(expected, 0)}
    return " ".join([message.format(pin=pin, **sizes), *hints])
