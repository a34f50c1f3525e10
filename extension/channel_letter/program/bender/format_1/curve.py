"""How far the pin must turn beyond its first touch to leave a given curvature in the strip."""

import math
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# The usual law, curvature ∝ push ** 1.95, stands in wherever the readings say nothing.
USUAL_EXPONENT = 1.95
SCATTER = 0.025  # of a radius as read
# How far each coefficient of the cubic may stray from the usual law: few readings give a power law, more bend it.
_SPREADS = np.array([math.inf, 1.0, 0.2, 0.1])
# The strip springs back straight from the first part of the push. These are the shares of the least push tried for it.
_ELASTIC_SHARES = np.array([0, 0.3, 0.5, 0.65, 0.75, 0.85, 0.92])
_LEAST_EXPONENT = 0.2
_KNOTS = 48


@dataclass(frozen=True)
class Curve:
    """Straight lines between knots on logarithmic scales, continued past both ends. Both tuples rise strictly."""

    log_pushes: tuple[float, ...]
    log_curvatures: tuple[float, ...]
    radii_mm: tuple[float, float]  # the least and the most that readings back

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
    return with_tails(xs.tolist(), ys.tolist(), (min(radii_mm), max(radii_mm)))


def with_tails(xs: list[float], ys: list[float], radii_mm: tuple[float, float]) -> Curve:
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
        radii_mm,
    )
