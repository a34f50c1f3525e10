"""A simulation of the light that a halo letter throws on the wall behind it."""

import math

import numpy as np

from ..back_shape import Raster
from .light import Light

_REACH = 5.0  # stand-offs beyond the letter; under 1 % of the light at its edge falls farther


def on_the_wall(leaving: Light, standoff_mm: float) -> Light:
    """Each cell of the clear back glows like a matt surface. The raster is a whole rectangle round the letter."""
    origin, cell_mm, inside = leaving.raster
    margin = math.ceil(_REACH * standoff_mm / cell_mm)
    back = np.zeros(inside.shape)
    back[inside] = leaving.lux
    steps = np.arange(-margin, margin + 1) * cell_mm
    shares = 1 / (standoff_mm**2 + steps**2 + steps[:, None] ** 2) ** 2
    shares *= _REACH**2 / (_REACH**2 + 1) / shares.sum()  # what falls within the reach
    size = (inside.shape[0] + 2 * margin, inside.shape[1] + 2 * margin)
    lux = np.fft.irfft2(np.fft.rfft2(back, size) * np.fft.rfft2(shares, size), size).clip(0)
    wall = Raster(origin - margin * cell_mm * (1 + 1j), cell_mm, np.ones(size, bool))
    return Light(wall, lux.ravel(), leaving.pulls)
