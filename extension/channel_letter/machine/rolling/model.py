"""One coil in one machine: the fitted head, and how its pushes map to the A axis.

Curvatures are in 1/mm on the neutral axis. They and the pin angles are positive toward the grooved face.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...shop.stock import Readings, Stock
from ..machine import HeadSizes, Machine
from .contact import Head, steady_push_deg
from .fitting import TOUCH, Arcs, Fit, fit, head_of
from .law import Floats, Law

_CURVATURES = np.geomspace(1e-6, 0.5, 400)
ERROR_CURVATURES = np.geomspace(1 / 5000, 1 / 8, 24)
PROTOTYPE = HeadSizes(11.4, True, 20.5, 12.0)  # the span is what its published arcs behave like
_ALONG_COIL = 0.004  # assumed: how much a radius varies from one length of a coil to the next
_DRIFT = 0.02 / 1.5  # assumed: along a coil the yield strength strays by 2 %, which is taken as 1.5 standard errors
# Assumed, as a share of the curvature and in degrees of first touch: how far off arcs from elsewhere are.
_OTHER_COIL, _OTHER_SIDE = (0.15, 0.3), (0.02, 0.05)
_FRICTION = 0.04  # assumed: friction makes a curve this uncertain if it turns by a radian in one span
_TAPPED = 0.015  # assumed: test arcs are rolled, and tell less of a curve that is tapped
_MODES = 5
TRAVEL_SHARE = 0.97  # of the pins' travel, that a long arc may take
_MOST_TURN = 1.2  # radians in one span: beyond that the pin slides along the strip more than it pushes


@dataclass(frozen=True, eq=False)
class Direction:
    """One direction of rolling. Its angles count that way, and its tables all rise."""

    pushes_deg: Floats  # as the mechanics have them
    pins_deg: Floats  # on the A axis, corrected
    curvatures: Floats  # of a long arc; the first two rows are the free pin, far off and touching

    @property
    def touch_deg(self) -> float:
        return float(self.pins_deg[1])

    def curvature(self, pin_deg: float) -> float:
        return float(np.interp(pin_deg, self.pins_deg[2:], self.curvatures[2:], left=0.0))


@dataclass(frozen=True, eq=False)
class Model:
    head: Head
    law: Law
    toward_groove: Direction
    away_from_groove: Direction
    lag_mm: float  # how far before the pins a curve starts
    tightest: float  # the most curvature that the pins may roll, either way
    scatter: float  # of an arc reading, as a share of its radius
    standard_errors: Floats  # by independent cause, direction and ERROR_CURVATURES, as shares of the curvature
    is_calibrated: bool

    @property
    def span_mm(self) -> float:
        return float(self.head.span_mm)

    @property
    def cell_mm(self) -> float:
        return float(self.head.cell_mm)

    def direction(self, sign: float) -> Direction:
        return self.toward_groove if sign >= 0 else self.away_from_groove

    def pin_deg(self, curvature: float) -> float:
        """Where the pins stand for a long arc."""
        rolling = self.direction(curvature)
        size = np.interp(abs(curvature), rolling.curvatures[1:], rolling.pins_deg[1:])
        return float(np.sign(curvature) * size)

    def curvature(self, pin_deg: float, way: float = 0.0) -> float:
        """The inverse of `pin_deg`; 0 while the strip springs back straight. Only a finger needs to be told its way."""
        way = math.copysign(1, way or pin_deg)
        return way * self.direction(way).curvature(way * pin_deg)

    def pins_deg(self, sides: Floats, pushes_deg: Floats) -> Floats:
        toward, away = (
            np.interp(pushes_deg, h.pushes_deg, h.pins_deg) for h in (self.direction(1), self.direction(-1))
        )
        return np.where(sides > 0, toward, -away)

    def pushes_deg(self, sign: int, pins_deg: Floats) -> Floats:
        direction = self.direction(sign)
        return np.asarray(np.interp(sign * pins_deg, direction.pins_deg, direction.pushes_deg))


def fit_readings(nominal: HeadSizes, *sides: Readings) -> Fit:
    """One side's readings, or each side's."""
    rows = [
        (index, 1 / radius, side.thickness_mm, side.yield_strain, pin - side.first_touch_deg, scatter or math.nan)
        for index, side in enumerate(sides)
        for (pin, radius), scatter in zip(side.arcs, side.scatters, strict=True)
    ]
    *arcs, pushes, scatters = np.array(rows).reshape(-1, 6).T
    return fit(nominal, Arcs(*arcs), pushes, scatters)


@lru_cache(maxsize=32)
def fitted(machine: Machine, stock: Stock) -> Model:
    nominal, stock = machine.head.geometry, machine.head.as_read(stock)
    sides = stock.toward_groove, stock.away_from_groove
    readings = list(dict.fromkeys(side.readings for side in sides))  # the same arcs twice are no second opinion
    # The published arcs say nothing of another head.
    is_unknown = nominal.is_span_stated and nominal != PROTOTYPE and all(side.is_published for side in readings)
    found = fit_readings(nominal, *(() if is_unknown else readings))

    unknowns = found.unknowns
    head = head_of(nominal, unknowns, stock.thickness_mm, stock.yield_strain)
    pushes = steady_push_deg(head, _CURVATURES)

    count = len(ERROR_CURVATURES)
    which = np.repeat([0, len(readings) - 1], count)
    strips = np.array([(readings[index].thickness_mm, readings[index].yield_strain) for index in which]).T
    mechanics, correction, covariance = found.predict(Arcs(which, np.tile(ERROR_CURVATURES, 2), *strips))
    corrections = (correction * mechanics.deg_per_share).reshape(2, count)
    directions = [
        _direction(side.first_touch_deg + unknowns[TOUCH + index], pushes, corrected)
        for side, index, corrected in zip(sides, which[::count], corrections, strict=True)
    ]

    travels = machine.axis("bend").high, -machine.axis("bend").low
    limits = [direction.curvature(TRAVEL_SHARE * most) for most, direction in zip(travels, directions, strict=True)]
    limits += [1 / machine.head.min_radius_mm, 0.9 / float(head.reach_mm), _MOST_TURN / float(head.span_mm)]
    return Model(
        head=head,
        law=Law(float(head.hardening), float(head.rounding)),
        toward_groove=directions[0],
        away_from_groove=directions[1],
        lag_mm=float(head.span_mm) if stock.lag_mm is None else stock.lag_mm,
        tightest=max(min(limits), 1e-6),
        scatter=found.scatter,
        standard_errors=_standard_errors(covariance, head, stock, machine.head.most_rolled(stock)),
        is_calibrated=not stock.estimated,
    )


def _standard_errors(of_fit: Floats, head: Head, stock: Stock, most_rolled: float) -> Floats:
    """Adds to the fit's covariance what no arc can tell, and keeps the main causes."""
    count = len(ERROR_CURVATURES)
    friction = np.tile(_FRICTION * np.minimum(ERROR_CURVATURES * head.span_mm, _MOST_TURN) ** 4, 2)
    tapped = np.tile(_TAPPED * (most_rolled < ERROR_CURVATURES), 2)
    pushes = steady_push_deg(head, ERROR_CURVATURES)
    deg_per_share = (steady_push_deg(head, ERROR_CURVATURES * 1.01) - pushes) / 0.01
    stronger = replace(head, yield_curvature=head.yield_curvature * (1 + _DRIFT))
    drift = np.tile((steady_push_deg(stronger, ERROR_CURVATURES) - pushes) / np.maximum(deg_per_share, 0.01), 2)
    covariance = of_fit + _ALONG_COIL**2 + sum(np.outer(cause, cause) for cause in (friction, tapped, drift))
    for index, side in enumerate((stock.toward_groove, stock.away_from_groove)):
        if stock.estimated or not side.arcs:
            share, touch_deg = _OTHER_COIL if stock.estimated or side.readings.is_published else _OTHER_SIDE
            by_touch = touch_deg / np.maximum(deg_per_share, 0.01)
            rows = slice(index * count, (index + 1) * count)
            covariance[rows, rows] += share**2 + np.outer(by_touch, by_touch)
    # The causes are ranked by the turn that they spoil, or the gentlest arcs would crowd out the rest.
    turn = np.tile(np.minimum(ERROR_CURVATURES, 1 / 300), 2)
    sizes, causes = np.linalg.eigh(covariance * np.outer(turn, turn))
    return np.asarray((causes[:, -_MODES:] * np.sqrt(sizes[-_MODES:].clip(0))).T / turn).reshape(-1, 2, count)


def _direction(touch_deg: float, pushes_deg: Floats, corrections_deg: Floats) -> Direction:
    # Past some curvature the strip curls away faster than the pin can follow.
    rises = np.diff(pushes_deg) > 0
    count = max(int(np.append(rises | (_CURVATURES[1:] < 1e-3), False).argmin()), 2)
    pushes, curvatures = np.maximum.accumulate(pushes_deg[:count]).clip(1e-3), _CURVATURES[:count]
    pushes = pushes + 1e-7 * np.arange(count)
    corrected = pushes + np.interp(np.log(curvatures), np.log(ERROR_CURVATURES), corrections_deg)
    # Whatever the readings say, more push gives more curve.
    steps = np.maximum(np.diff(corrected, prepend=0.0), 0.2 * np.diff(pushes, prepend=0.0))
    pins = np.concatenate(([-360.0, 0.0], steps.cumsum(), [steps.sum() + 360]))
    pushes = np.concatenate(([-360.0, 0.0], pushes, [pushes[-1] + 360]))
    return Direction(pushes, pins + touch_deg, np.concatenate(([0.0, 0.0], curvatures, curvatures[-1:] * 1.001)))
