"""Profiles for a head and a coil of simulated metal, with six test arcs read off it."""

from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np
from scipy.optimize import brentq

from channel_letter.machine.profile import load_machine
from channel_letter.machine.rolling import model
from channel_letter.shop.stock_file import build_stock
from channel_letter.shop.toml import parse_toml
from metal import steady_radius_mm

RADII_MM = (400, 230, 130, 75, 43, 25)


@cache
def arcs_of(head, metal):
    touch, arcs = head.touch_deg[0], []
    for radius in RADII_MM:
        pin = round(brentq(lambda a, r=radius: 1 / steady_radius_mm(a, head, metal) - 1 / r, touch, 40, xtol=0.02), 2)
        arcs.append((pin, steady_radius_mm(pin, head, metal)))
    return tuple(arcs)


def stock_text(head, metal, height_mm=80, noise=0.0, touch_off_deg=0.0, yield_share=1.0, seed=7):
    """`noise` and the two after it spoil what the profile says."""
    spoilt = 1 + noise * np.random.default_rng(seed).normal(size=len(RADII_MM))
    arcs = [[pin, round(float(radius * by), 2)] for (pin, radius), by in zip(arcs_of(head, metal), spoilt, strict=True)]
    side = f"first_touch_deg = {head.touch_deg[0] + touch_off_deg}\narcs = {arcs}"
    return coil_text(metal, side, height_mm, yield_share)


def coil_text(metal, side, height_mm=80, yield_share=1.0, version=2):
    return f"""version = {version}
thickness_mm = {metal.thickness_mm}
height_mm = {height_mm}
spindle_rpm = 8000
[metal]
density_kg_m3 = 7850
tensile_strength_mpa = 345
yield_strength_mpa = {metal.yield_mpa * yield_share}
elastic_modulus_gpa = {metal.modulus_mpa / 1000}
[toward_groove]
{side}
[away_from_groove]
{side}
"""


@contextmanager
def no_drift_allowed_for():
    """That allowance is large, and would hide the other causes of a miss."""
    model.fitted.cache_clear()
    try:
        with mock.patch.object(model, "_DRIFT", 0.0):
            yield
    finally:
        model.fitted.cache_clear()


def profiles(head, metal, span_off_mm=0.0, **spoilt):
    file = Path("simulated.toml")
    stock = build_stock(parse_toml(stock_text(head, metal, **spoilt), file), "simulated", file, "0")
    machine = load_machine()
    return replace(machine, head=replace(machine.head, span_mm=head.span_mm + span_off_mm)), stock
