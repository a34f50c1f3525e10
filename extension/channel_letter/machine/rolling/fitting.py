"""Fitting the head's unknown figures to measured arcs.

The profile's figures are priors, which the arcs overrule. What mechanics cannot explain is taken up by a smooth
correction, a Gaussian process over the logarithm of the curvature. How much the readings scatter, how large the
correction is, and whether the stated span can be trusted are not known either: each choice is weighed by its evidence.
Misfits are all shares of the curvature.
"""

import math
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from ..machine import HeadSizes
from .contact import Head, steady_push_deg
from .law import Floats

# The unknowns are the logarithms of span, yield strength, hardening and give, each over its prior; the law's
# rounding; and each side's first touch less the stated one.
SPAN, YIELD, HARDENING, GIVE, ROUNDING, TOUCH = range(6)
_UNKNOWNS = TOUCH + 2
_NUDGE = 0.01
_LEAST = np.array([-1.4, -1.4, -3.0, -3.0, 0.0, -4.0, -4.0])
_MOST = np.array([1.4, 1.4, 3.0, 3.0, 1.0, 4.0, 4.0])
_USUAL_HARDENING, _USUAL_GIVE_MM = 0.012, 8.0
_SPREADS = np.array([math.nan, 0.4, 0.7, 0.7, math.nan, 0.2, 0.2])
_TOUCHES_AGREE = 0.7
_MEASURED_SPAN_MM, _GUESSED_SPAN = 0.6, 0.4
# Each with the odds given to it beforehand.
_SCATTERS = {0.001: 0.02, 0.003: 0.04, 0.007: 0.1, 0.013: 0.24, 0.021: 0.3, 0.032: 0.2, 0.05: 0.07, 0.12: 0.03}
_CORRECTIONS = {0.003: 0.25, 0.01: 0.25, 0.03: 0.35, 0.1: 0.15}
# So many arcs on a side carry the curve by themselves, and the mechanics only continue it.
_MANY_ARCS, _FREE_CORRECTION = 10, {0.5: 1.0}
_ROUNDINGS = {0.0: 0.5, 0.5: 0.5}  # a sharp knee, or a gradual one; it may be off by half itself
_SMOOTH_OVER = 1.5  # of the logarithm of the curvature
_SIDES_AGREE = 0.6
_PIN_SCATTER_DEG = 0.002
_MOST_ROUNDS = 25


class Arcs(NamedTuple):
    """Long arcs, with a value for each."""

    sides: Floats  # 0 or 1
    curvatures: Floats
    thickness_mm: Floats
    yield_strain: Floats


def head_of(nominal: HeadSizes, unknowns: Floats, thickness_mm: Floats | float, yield_strain: Floats | float) -> Head:
    span, strength, hardening, give = np.exp(unknowns[:ROUNDING])
    return Head(
        span_mm=np.minimum(nominal.span_mm * span, 1.6 * nominal.orbit_mm),
        orbit_mm=nominal.orbit_mm,
        reach_mm=np.minimum((nominal.pin_diameter_mm + thickness_mm) / 2, 0.9 * nominal.orbit_mm),
        give_mm=_USUAL_GIVE_MM * give,
        yield_curvature=2 * strength * yield_strain / thickness_mm,
        hardening=_USUAL_HARDENING * hardening,
        rounding=unknowns[ROUNDING],
    )


class Slopes(NamedTuple):
    pushes_deg: Floats  # beyond the stated first touch
    deg_per_share: Floats  # for a curvature that is larger by that share
    by_unknown: Floats  # by arc and unknown: the push that it adds, as a share of the curvature


def slopes(nominal: HeadSizes, unknowns: Floats, arcs: Arcs) -> Slopes:
    count = len(arcs.curvatures)
    nudges = np.vstack((np.zeros(_UNKNOWNS), _NUDGE * np.eye(_UNKNOWNS)[:TOUCH], np.zeros(_UNKNOWNS)))
    tried = np.repeat(unknowns + nudges, count, axis=0).T
    curvatures = np.concatenate((np.tile(arcs.curvatures, TOUCH + 1), arcs.curvatures * math.exp(_NUDGE)))
    head = head_of(nominal, tried, *(np.tile(row, len(nudges)) for row in (arcs.thickness_mm, arcs.yield_strain)))
    pushes, *others = steady_push_deg(head, curvatures).reshape(len(nudges), count)
    *rates, per_share = (np.array(others) - pushes) / _NUDGE
    per_share = np.maximum(per_share, 0.01)
    by_unknown = np.array([*rates, 1 - arcs.sides, arcs.sides]) / per_share
    return Slopes(pushes + np.where(arcs.sides, unknowns[TOUCH + 1], unknowns[TOUCH]), per_share, by_unknown.T)


def _alike(one: Arcs, other: Arcs) -> Floats:
    apart = np.log(one.curvatures[:, None] / other.curvatures) / _SMOOTH_OVER
    return np.asarray(np.exp(-(apart**2) / 2) * np.where(one.sides[:, None] == other.sides, 1, _SIDES_AGREE))


def _prior(span_spread: float, rounding: float) -> Floats:
    prior = np.diag(_SPREADS**2)
    prior[SPAN, SPAN], prior[ROUNDING, ROUNDING] = span_spread**2, (rounding / 2) ** 2
    prior[TOUCH, TOUCH + 1] = prior[TOUCH + 1, TOUCH] = _TOUCHES_AGREE * prior[TOUCH, TOUCH]
    return prior


@dataclass(frozen=True)
class Fit:
    nominal: HeadSizes
    arcs: Arcs
    unknowns: Floats
    scatter: float  # of a reading that does not state its own
    log_evidence: float
    # By choice of scatter, correction and trust in the span:
    _weights: Floats
    _expected: Floats
    _priors: Floats
    _corrections: Floats
    _inverses: Floats
    _pulls: Floats
    _by_unknown: Floats

    @property
    def left_out(self) -> Floats:
        """To first order, how far each arc lies from what the others predict, as a share of its curvature."""
        return np.asarray(self._weights @ (self._pulls / np.diagonal(self._inverses, axis1=1, axis2=2)))

    def predict(self, arcs: Arcs) -> tuple[Slopes, Floats, Floats]:
        """For these arcs: the mechanics, then the correction and its covariance, in shares of the curvature."""
        mechanics = slopes(self.nominal, self.unknowns, arcs)
        rates, sizes = mechanics.by_unknown, self._corrections[:, None, None] ** 2
        likely = self._weights > 0.002
        weights, priors, sizes = (
            self._weights[likely] / self._weights[likely].sum(),
            self._priors[likely],
            sizes[likely],
        )
        across = rates @ priors @ self._by_unknown.T + sizes * _alike(arcs, self.arcs)
        means = (across @ self._pulls[likely][..., None])[..., 0] + (self._expected[likely] - self.unknowns) @ rates.T
        mean = weights @ means
        within = rates @ priors @ rates.T + sizes * _alike(arcs, arcs)
        within -= across @ self._inverses[likely] @ across.transpose(0, 2, 1)
        covariance = np.tensordot(weights, within, 1) + (weights * (means - mean).T) @ (means - mean)
        return mechanics, mean, covariance


def fit(nominal: HeadSizes, arcs: Arcs, pushes_deg: Floats, scatters: Floats) -> Fit:
    """Fits the head to arcs; with none, gives the prior. `scatters` are the readings' own, or nan."""
    spans = {_MEASURED_SPAN_MM / nominal.span_mm: 0.8, _GUESSED_SPAN: 0.2}
    sizes = _FREE_CORRECTION if np.bincount(arcs.sides.astype(int), minlength=1).max() >= _MANY_ARCS else _CORRECTIONS
    choices = list(product(*(odds.items() for odds in (_SCATTERS, sizes, spans, _ROUNDINGS))))
    choices = [choice for choice in choices if nominal.is_span_stated or choice[2][0] == _GUESSED_SPAN]
    (scatter, corrections, span_spreads, roundings), odds = np.array(choices).transpose(2, 1, 0)
    priors = np.array([_prior(*choice) for choice in zip(span_spreads, roundings, strict=True)])
    expected = np.outer(roundings, np.arange(_UNKNOWNS) == ROUNDING)
    smooth = corrections[:, None, None] ** 2 * _alike(arcs, arcs)
    noise = np.where(np.isnan(scatters), scatter[:, None], scatters) ** 2

    unknowns = step = np.zeros(_UNKNOWNS)
    for rounds in range(_MOST_ROUNDS):
        unknowns = unknowns + step
        pushes, per_share, rates = slopes(nominal, unknowns, arcs)
        misfits = (pushes_deg - pushes) / per_share + (unknowns - expected) @ rates.T
        noises = (noise + (_PIN_SCATTER_DEG / per_share) ** 2)[..., None] * np.eye(len(pushes))
        covariances = rates @ priors @ rates.T + smooth + noises
        inverses = np.linalg.inv(covariances)
        pulls = (inverses @ misfits[..., None])[..., 0]
        logs = np.log(odds).sum(axis=0) - ((pulls * misfits).sum(axis=1) + np.linalg.slogdet(covariances)[1]) / 2
        weights = np.exp(logs - logs.max())
        evidence, weights = logs.max() + math.log(weights.sum()), weights / weights.sum()
        likeliest = weights @ (expected + (priors @ (pulls @ rates)[..., None])[..., 0])
        step = likeliest.clip(_LEAST, _MOST) - unknowns
        if np.abs(step).max() < 1e-3:
            break
        step *= min(0.3 / np.abs(step).max(), 1.0 if rounds < 8 else 0.5)
    typical = math.exp(weights @ np.log(scatter))
    return Fit(
        nominal, arcs, unknowns, typical, evidence, weights, expected, priors, corrections, inverses, pulls, rates
    )
