"""Carrying a curve from the strip it was measured on to another one.

A pin angle forces the same curvature on any strip; how much of it stays depends on the metal. From the loaded radius Ri
to the free radius Rf, Ri/Rf = 4x³ − 3x + 1, with x = Ri·Sy / (E·T). At x ≥ 0.5 the strip springs back straight.
"""

import math

from .curve import Curve, with_tails

_RADII_MM = [2 * 10 ** (step / 12) for step in range(57, -1, -1)]  # 112 m down to 2 mm


def free_curvature(loaded: float, springy: float) -> float:
    x = springy / loaded
    return loaded * (4 * x**3 - 3 * x + 1) if x < 0.5 else 0.0


def loaded_curvature(free: float, springy: float) -> float:
    # x is the root of 4x³ − (3 + free/springy)·x + 1 that lies below 0.5.
    scale = math.sqrt(1 + free / springy / 3)
    return springy / (scale * math.sin(math.asin(scale**-3) / 3))


def carried_over(curve: Curve, measured_on: float, wanted_for: float) -> Curve:
    """The estimated curve of a strip whose Sy / (E·T), in 1/mm, is `wanted_for`."""
    log_pushes, log_curvatures = [], []
    for radius in _RADII_MM:
        same_push = free_curvature(loaded_curvature(1 / radius, wanted_for), measured_on)
        # Where the measured strip hardly yields, it tells nothing about one that does.
        if same_push * radius > 0.4:
            log_pushes.append(math.log(curve.push_deg(same_push)))
            log_curvatures.append(-math.log(radius))
    if len(log_pushes) < 2:
        return curve
    gentlest = 0.5 / curve.radii_mm[1]
    least, most = (
        1 / max(free_curvature(loaded_curvature(1 / radius, measured_on), wanted_for), gentlest)
        for radius in curve.radii_mm
    )
    return with_tails(log_pushes, log_curvatures, (least, most))
