"""Simulated coils, each with a hidden curve. They share no code with the product."""

import math
from dataclasses import dataclass

import numpy as np

KINDS = ("power law", "steel", "aluminium")


@dataclass(frozen=True)
class Coil:
    like: str  # the shipped stock that an operator would start from
    touch_deg: float
    radius_mm: object  # of the pin angle; infinite where the strip springs back straight


def hidden_coil(kind, random):
    touch = round(random.uniform(3, 9), 2)
    if kind == "power law":
        exponent, push_for_100_mm = random.uniform(1.2, 2.8), random.uniform(2, 6)
        return Coil("default", touch, lambda pin: 100 * ((pin - touch) / push_for_100_mm) ** -exponent)
    # The pin forces a curvature in proportion to its push, and the springback equation says what stays.
    like, springy = {"steel": ("galvanised-0.75x140", 230 / 200e3 / 0.75), "aluminium": ("aluminium-0.8x100", 0.004)}[
        kind
    ]
    springy *= random.uniform(0.7, 1.4)
    degrees_per_curvature = random.uniform(120, 300)

    def radius_mm(pin):
        loaded_radius = degrees_per_curvature / (pin - touch)
        x = loaded_radius * springy
        return loaded_radius / (4 * x**3 - 3 * x + 1) if x < 0.5 else math.inf

    return Coil(like, touch, radius_mm)


def read_arc(coil, pin, random):
    """(pin angle, radius as read, with 2 % noise). A strip that stays straight is rolled again, as the guide says."""
    while coil.radius_mm(pin) > 1500:
        pin += 0.5
    return pin, coil.radius_mm(pin) * (1 + 0.02 * random.normal())


def radius_error(coil, stock, sign):
    """The RMS error of the radii that the coil really takes, across the stock's measured range."""
    wanted = np.geomspace(*stock.measured_radii_mm(sign), 40)
    rolled = np.array([coil.radius_mm(abs(stock.pin_deg(sign / radius))) for radius in wanted])
    return float(np.sqrt(np.mean((rolled / wanted - 1) ** 2)))
