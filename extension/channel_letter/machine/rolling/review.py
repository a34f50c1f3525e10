"""Judging a side's test arcs: how well they predict each other, and which look mistyped."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...shop.stock import Readings, Side
from ..machine import HeadSizes, Machine
from .fitting import Arcs, Fit
from .model import fit_readings

ENOUGH_TO_JUDGE = 3
_MOST_SLIPS = 3
_SLIP_SHARE, _SLIP_SIGMAS = 0.1, 4.0  # an arc is suspect only if it is out by more than both
_ROUGH_SCATTER = 0.04  # of a chord; not the fitted figure, which a second slip would inflate
_CURVATURES = np.geomspace(1 / 20_000, 1 / 5, 80)


class _Prediction(NamedTuple):
    radius_mm: float
    spread: float  # the standard error of a reading of it, as a share
    log_evidence: float  # of the other arcs


def predicted_radius_mm(side: Side, machine: Machine, index: int, without: Sequence[int] = ()) -> float:
    """What the other arcs say that this one's radius should be."""
    return _predicted(machine.head.geometry, side.readings, index, frozenset(without) | {index}).radius_mm


def left_out_errors(side: Side, machine: Machine) -> list[float]:
    """For each arc, the error in its radius when it is predicted from the others: 0.03 is 3 % too large."""
    if len(side.arcs) < ENOUGH_TO_JUDGE:
        return []
    return [predicted_radius_mm(side, machine, index) / radius - 1 for index, (_pin, radius) in enumerate(side.arcs)]


def rms(errors: Sequence[float]) -> float:
    return math.sqrt(sum(error * error for error in errors) / len(errors))


def mistyped(side: Side, machine: Machine) -> list[int]:
    """The indices of up to three arcs that disagree with the rest, the worst first."""
    nominal, suspects = machine.head.geometry, list[int]()
    while len(side.arcs) - len(suspects) >= ENOUGH_TO_JUDGE and len(suspects) < _MOST_SLIPS:
        trusted = [index for index in range(len(side.arcs)) if index not in suspects]
        # Every job asks this, so an arc is fitted without only where a first look gives cause.
        roughly = _fit(nominal, side.readings, frozenset(suspects)).left_out
        odd = []
        for index, error in zip(trusted, roughly, strict=True):
            if abs(error) < 0.7 * _SLIP_SHARE and side.arcs[index][1] > machine.head.min_radius_mm:
                continue
            expected = _predicted(nominal, side.readings, index, frozenset([*suspects, index]))
            if abs(math.log(side.arcs[index][1] / expected.radius_mm)) > max(
                _SLIP_SHARE, _SLIP_SIGMAS * expected.spread
            ):
                odd.append((expected.log_evidence, index))
        if not odd:
            break
        suspects.append(max(odd)[1])  # the one without which the others agree best
    return suspects


@lru_cache(maxsize=64)
def _fit(nominal: HeadSizes, readings: Readings, left_out: frozenset[int]) -> Fit:
    kept = [other for other in range(len(readings.arcs)) if other not in left_out]
    arcs, scatters = tuple(readings.arcs[other] for other in kept), tuple(readings.scatters[other] for other in kept)
    return fit_readings(nominal, replace(readings, arcs=arcs, scatters=scatters))


@lru_cache(maxsize=512)
def _predicted(nominal: HeadSizes, readings: Readings, index: int, left_out: frozenset[int]) -> _Prediction:
    found = _fit(nominal, readings, left_out)
    curvature, spread = _rolled(found, readings, readings.arcs[index][0])
    scatter = readings.scatters[index] or _ROUGH_SCATTER
    return _Prediction(1 / curvature, math.hypot(spread, scatter), found.log_evidence)


def _rolled(found: Fit, readings: Readings, pin_deg: float) -> tuple[float, float]:
    ones = np.ones(len(_CURVATURES))
    tried = Arcs(0 * ones, _CURVATURES, readings.thickness_mm * ones, readings.yield_strain * ones)
    mechanics, correction, covariance = found.predict(tried)
    pins = np.maximum.accumulate(readings.first_touch_deg + mechanics.pushes_deg + correction * mechanics.deg_per_share)
    spreads = np.sqrt(np.diag(covariance).clip(0))
    return math.exp(np.interp(pin_deg, pins, np.log(_CURVATURES))), float(np.interp(pin_deg, pins, spreads))
