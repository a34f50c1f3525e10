"""What twin pins and a finger have in common: a pin on an orbit, which curls the strip that is fed past it."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

from ...base import lengths
from ...base.errors import Notice, Refusal
from ...base.language import _
from ...shop.schema import Number
from ...shop.stock import Readings, Side, Stock
from ..axes import Axis, Target, motor_keys, read_axis
from ..machine import Head, HeadSizes, Machine
from ..part import Values, Writer, refuse_excess
from ..rolling.model import PROTOTYPE, TRAVEL_SHARE, Model, fitted
from ..rolling.review import mistyped

PIN_KEYS = {
    **motor_keys("deg"),
    "low_deg": Number(-180, -1),
    "high_deg": Number(1, 180),
    "home_deg": Number(-190, 190, default=None),
    "span_mm": Number(1, 200),
    "orbit_mm": Number(2, 500, default=None),
    "diameter_mm": Number(1, 200, default=PROTOTYPE.pin_diameter_mm),
    "min_radius_mm": Number(1, 1000),
    "max_force_n": Number(1, 1e6),
    "lever_mm": Number(0.1, 200),
}
_SENSOR_DEG = -2.0  # where the home sensor stands, as our firmware's defaults have it
_GENTLEST = 1 / 2000  # 1/mm: pins that roll nothing tighter are of no use
_NOTABLE_SHARE = 0.6  # of the curvature that the profile states


@dataclass(frozen=True)
class Pins(Head):
    """Its span runs from the mouth to a pin's middle, at first touch."""

    PIN_COUNT: ClassVar[int] = 2

    bend: Axis
    is_span_stated: bool  # else the test arcs alone decide it
    orbit_mm: float  # the radius on which the pins' middles swing
    pin_diameter_mm: float
    max_force_n: float
    lever_mm: float  # of the bending force

    @property
    def axes(self) -> tuple[Axis, ...]:
        return (self.bend,)

    @property
    def rest(self) -> Target:
        return {"bend": 0.0}

    @property
    def geometry(self) -> HeadSizes:
        return HeadSizes(self.span_mm, self.is_span_stated, self.orbit_mm, self.pin_diameter_mm)

    def with_stock(self, machine: Machine, stock: Stock) -> "Pins":
        model = fitted(machine, stock)
        return replace(self, span_mm=model.span_mm, min_radius_mm=1 / model.tightest)

    def bending_force_n(self, stock: Stock) -> float:
        return 2 * stock.tensile_strength_mpa * stock.height_mm * stock.thickness_mm**2 / (6 * self.lever_mm)

    def check_stock(self, machine: Machine, stock: Stock) -> tuple[Notice, ...]:
        """It also says so if the coil's curve is an estimate, or one of its test arcs is suspect."""
        if (force := self.bending_force_n(stock)) > self.max_force_n:
            message = _(
                'The stock "{stock}" takes {force:.0f} N to bend, and the head of the machine "{machine}" is made for'
                " {most:.0f} N. Choose a thinner, narrower or softer strip."
            )
            raise Refusal(message.format(force=force, most=self.max_force_n, stock=stock.name, machine=machine.name))
        estimated = _(
            'The stock "{stock}", {thickness} thick, is not calibrated, so its curves are estimated and may miss'
            " widely. Calibrate the coil in the console, or with channel-letter calibrate."
        )
        suspect = _(
            'In the stock "{stock}", the test arc of radius {radius} at {pin:g}° does not agree with the others, and'
            " spoils the curve. Correct it or remove it."
        )
        stock = self.as_read(stock)
        texts = [estimated.format(stock=stock.name, thickness=lengths.length(stock.thickness_mm))] * stock.estimated
        for side in (stock.toward_groove, stock.away_from_groove):
            arcs = (side.arcs[index] for index in mistyped(side, machine))
            texts += [suspect.format(stock=stock.name, pin=pin, radius=lengths.length(radius)) for pin, radius in arcs]
        short = _(
            'Within pins.low_deg and pins.high_deg, the machine "{machine}" rolls the stock "{stock}" to no less than'
            " {radius}, so tighter curves become rows of notches. If the pins can swing further, correct the profile."
        )
        model = fitted(machine, stock)
        if _GENTLEST < model.tightest < _NOTABLE_SHARE / self.min_radius_mm and self._is_held_by_travel(model):
            texts.append(
                short.format(machine=machine.name, stock=stock.name, radius=lengths.length(1 / model.tightest, 0))
            )
        return tuple(Notice(text) for text in texts)

    def write_rest(self, out: Writer) -> None:
        """A finger is down already, as at the end of every path."""
        out.move(self.rest, self.bend.top_speed)

    def _is_held_by_travel(self, model: Model) -> bool:
        return any(
            way * model.pin_deg(way * model.tightest) > 0.99 * TRAVEL_SHARE * most
            for way, most in ((1, self.bend.high), (-1, -self.bend.low))
        )

    def check_rolls(self, machine: Machine, stock: Stock) -> None:
        model = fitted(machine, stock)
        if model.tightest <= _GENTLEST:
            message = _(
                'The pins of the machine "{machine}" swing from {low:g}° to {high:g}°, and must reach {least:.1f}° and'
                ' {most:.1f}° to curve the stock "{stock}" at all. Correct pins.low_deg and pins.high_deg in its'
                " profile, or calibrate the coil."
            )
            least, most = (model.pin_deg(way * _GENTLEST) / TRAVEL_SHARE for way in (-1, 1))
            travel = {"low": self.bend.low, "high": self.bend.high, "least": least, "most": most}
            raise Refusal(message.format(machine=machine.name, stock=stock.name, **travel))


def pin_fields(values: Values, file: Path) -> dict[str, Any]:
    """Those of `Pins`, from a profile."""
    pins = values["pins"]
    span, orbit, diameter = pins["span_mm"], pins["orbit_mm"], pins["diameter_mm"]
    most = 1.5 * (orbit or math.inf)
    refuse_excess(
        file, ("pins.span_mm", span, "pins.orbit_mm", most), ("pins.diameter_mm", diameter, "pins.orbit_mm", most)
    )
    return {
        **{key: pins[key] for key in ("min_radius_mm", "max_force_n", "lever_mm")},
        # Version 1 had no orbit, and gave the orbit's figure as the span. No file without one has a measured span.
        "span_mm": PROTOTYPE.span_mm if orbit is None and span == PROTOTYPE.orbit_mm else span,
        "bend": read_axis("bend", pins, _SENSOR_DEG),
        "is_span_stated": orbit is not None,
        "orbit_mm": orbit or max(PROTOTYPE.orbit_mm, span, diameter),
        "pin_diameter_mm": diameter,
    }


def uncalibrated(stock: Stock, first_touch_deg: float) -> Stock:
    """The stock with no readings, as for one that was measured on another kind of head."""
    side = Side(first_touch_deg, Readings(first_touch_deg, (), (), stock.thickness_mm, stock.yield_strain))
    return replace(stock, estimated=True, toward_groove=side, away_from_groove=side, lag_mm=None, fold_lag_mm=None)
