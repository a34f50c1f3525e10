"""Programs in format 1, judged as they were planned: a pin angle was a curvature, at once, at the pins."""

import math
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ...shop.stock import Side, Stock
from ..machine import Machine
from ..operations import Roll
from ..plan import Arc, Plan
from .law import Floats

# The usual law, curvature ∝ push ** 1.95, stands in wherever the readings say nothing.
USUAL_EXPONENT = 1.95
SCATTER = 0.025  # of a radius as read
# How far each coefficient of the cubic may stray from the usual law: few readings give a power law, more bend it.
_SPREADS = np.array([math.inf, 1.0, 0.2, 0.1])
# The strip springs back straight from the first part of the push. These are the shares of the least push tried for it.
_ELASTIC_SHARES = np.array([0, 0.3, 0.5, 0.65, 0.75, 0.85, 0.92])
_LEAST_EXPONENT = 0.2
_KNOTS = 48
_RADII_MM = [2 * 10 ** (step / 12) for step in range(57, -1, -1)]  # 112 m down to 2 mm
_RAMP_PARTS = 16


def curvature(stock: Stock, pin_deg: float) -> float:
    side = stock.side(pin_deg)
    push = abs(pin_deg) - side.first_touch_deg
    if push <= 0:
        return 0.0
    return math.copysign(_curve(side, stock.yield_strain / stock.thickness_mm).curvature(push), pin_deg)


@lru_cache(maxsize=8)
def _curve(side: Side, springy: float) -> "Curve":
    read = side.readings
    curve = fit_curve(
        [pin - read.first_touch_deg for pin, _radius in read.arcs], [radius for _pin, radius in read.arcs]
    )
    measured_on = read.yield_strain / read.thickness_mm
    return curve if math.isclose(measured_on, springy) else carried_over(curve, measured_on, springy)


def arcs_of(plan: Plan, machine: Machine, stock: Stock, merged: bool = False) -> tuple[Arc, ...]:
    """With `merged`, rolls within a step of each other are one arc, at their mean curvature."""
    arcs: list[Arc] = []
    last_deg = 0.0
    for (from_x, from_deg), (to_x, to_deg) in pairwise(roll for roll in plan.path if isinstance(roll, Roll)):
        parts = 1 if from_deg == to_deg else _RAMP_PARTS
        for part in range(parts if to_x > from_x else 0):
            low, high = (from_x + (to_x - from_x) * n / parts - machine.cutter_to_bender_mm for n in (part, part + 1))
            pin_deg = from_deg + (to_deg - from_deg) * (part + 0.5) / parts
            turn = curvature(stock, pin_deg) * (high - low)
            if not turn:
                continue
            is_alike = abs(pin_deg - last_deg) * machine.axis("bend").steps_per_unit < 1.5
            if merged and is_alike and arcs and math.isclose(arcs[-1].to_mm, low):
                last = arcs.pop()
                low, turn = last.from_mm, turn + (last.to_mm - last.from_mm) / last.radius_mm
            arcs.append(Arc(low, high, (high - low) / turn))
            last_deg = pin_deg
    return tuple(arcs)


@dataclass(frozen=True)
class Curve:
    """Straight lines between knots on logarithmic scales, continued past both ends. Both tuples rise strictly."""

    log_pushes: tuple[float, ...]
    log_curvatures: tuple[float, ...]

    def push_deg(self, curvature: float) -> float:
        return math.exp(_along(self.log_curvatures, self.log_pushes, math.log(curvature)))

    def curvature(self, push_deg: float) -> float:
        return math.exp(_along(self.log_pushes, self.log_curvatures, math.log(push_deg)))


def _along(xs: Sequence[float], ys: Sequence[float], x: float) -> float:
    end = bisect(xs, x, 1, len(xs) - 1)
    return ys[end - 1] + (x - xs[end - 1]) * (ys[end] - ys[end - 1]) / (xs[end] - xs[end - 1])


class _Fit:
    """For each elastic share, a cubic from log(push − elastic part) to log(curvature), and how well it explains the
    readings. This is Bayesian regression, with the models averaged by their evidence.
    """

    def __init__(self, pushes_deg: Sequence[float], radii_mm: Sequence[float]) -> None:
        pushes, read = np.array(pushes_deg, dtype=float), -np.log(radii_mm)
        shares = _ELASTIC_SHARES if len(set(pushes_deg)) >= 3 else _ELASTIC_SHARES[:1]
        self._elastic = pushes.min() * shares[:, None]
        self._middles = np.log(pushes - self._elastic).mean(axis=1, keepdims=True)
        powers = self._powers(pushes)  # by model, reading and power
        pull, usual = (SCATTER / _SPREADS) ** 2, np.array([0, USUAL_EXPONENT, 0, 0])
        normal = powers.transpose(0, 2, 1) @ powers + np.diag(pull)
        inverse = np.linalg.inv(normal)
        self._cubics = inverse @ (read @ powers + pull * usual)[..., None]
        residuals = read - (powers @ self._cubics)[..., 0]
        misfit = (residuals**2).sum(axis=1) + (self._cubics[..., 0] - usual) ** 2 @ pull
        cost = misfit / SCATTER**2 + np.linalg.slogdet(normal)[1]
        evidence = np.exp((cost.min() - cost) / 2)
        self._weights = evidence / evidence.sum()

    def _powers(self, pushes: Floats) -> Floats:
        powers: Floats = (np.log(pushes - self._elastic) - self._middles)[..., None] ** np.arange(4)
        return powers

    def log_curvatures(self, pushes: Floats) -> Floats:
        fitted: Floats = self._weights @ (self._powers(pushes) @ self._cubics)[..., 0]
        return fitted


def fit_curve(pushes_deg: Sequence[float], radii_mm: Sequence[float]) -> Curve:
    """The curve through one or more readings. It rises whatever they say."""
    xs = np.linspace(math.log(min(pushes_deg)) - 0.01, math.log(max(pushes_deg)) + 0.01, _KNOTS)
    fitted = _Fit(pushes_deg, radii_mm).log_curvatures(np.exp(xs))
    rises = np.maximum(np.diff(fitted), _LEAST_EXPONENT * np.diff(xs))
    ys = np.concatenate(([0], np.cumsum(rises)))
    ys += (fitted - ys).mean()
    return with_tails(xs.tolist(), ys.tolist())


def with_tails(xs: list[float], ys: list[float]) -> Curve:
    """Adds the knots that keep the curve sensible far beyond the given ones.

    Toward the straight it keeps its slope. Toward tight curves it keeps it down to half the radius, then follows the
    usual law: a slope taken from gentle arcs would soon drive the pin past its travel.
    """
    gentle = min(max((ys[1] - ys[0]) / (xs[1] - xs[0]), 1.0), 6.0)
    tight = min(max((ys[-1] - ys[-2]) / (xs[-1] - xs[-2]), 1.0), 4.0)
    halved = xs[-1] + math.log(2) / tight
    return Curve(
        (xs[0] - 1, *xs, halved, halved + 1),
        (ys[0] - gentle, *ys, ys[-1] + math.log(2), ys[-1] + math.log(2) + USUAL_EXPONENT),
    )


def free_curvature(loaded: float, springy: float) -> float:
    x = springy / loaded
    return loaded * (4 * x**3 - 3 * x + 1) if x < 0.5 else 0.0


def loaded_curvature(free: float, springy: float) -> float:
    # x is the root of 4x³ − (3 + free/springy)·x + 1 that lies below 0.5.
    scale = math.sqrt(1 + free / springy / 3)
    return springy / (scale * math.sin(math.asin(scale**-3) / 3))


def carried_over(curve: Curve, measured_on: float, wanted_for: float) -> Curve:
    """The estimated curve of a strip whose Sy / (E·T), in 1/mm, is `wanted_for`.

    A pin angle forces the same curvature on any strip; how much of it stays depends on the metal. From the loaded
    radius Ri to the free radius Rf, Ri/Rf = 4x³ − 3x + 1, with x = Ri·Sy / (E·T). At x ≥ 0.5 it springs back straight.
    """
    log_pushes, log_curvatures = [], []
    for radius in _RADII_MM:
        same_push = free_curvature(loaded_curvature(1 / radius, wanted_for), measured_on)
        # Where the measured strip hardly yields, it tells nothing about one that does.
        if same_push * radius > 0.4:
            log_pushes.append(math.log(curve.push_deg(same_push)))
            log_curvatures.append(-math.log(radius))
    return with_tails(log_pushes, log_curvatures) if len(log_pushes) > 1 else curve
