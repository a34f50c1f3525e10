"""Converts measured colours to sRGB: Lab, calibrated RGB, and RGB with an ICC profile. Any white becomes sRGB's."""

import struct
from collections.abc import Sequence

import numpy as np

from ....geometry.edges import Floats
from .document import DAMAGE

Rgb = tuple[float, float, float]  # in sRGB, each from 0 to 1

# The columns are sRGB's primaries in XYZ, under D50, as in its ICC profile.
SRGB_TO_XYZ = np.array([[0.43607, 0.38506, 0.14308], [0.22250, 0.71688, 0.06062], [0.01393, 0.09710, 0.71417]])
BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])
D50 = SRGB_TO_XYZ.sum(axis=1)


def from_lab(light: float, redness: float, yellowness: float) -> Rgb:
    roots = (light + 16) / 116 + np.array([redness / 500, 0, -yellowness / 200])
    return _from_xyz(D50 * np.where(roots > 6 / 29, roots**3, 108 / 841 * (roots - 4 / 29)), D50)


def from_calibrated(values: Sequence[float], gammas: Sequence[float], matrix: Sequence[float]) -> Rgb:
    primaries = np.reshape(matrix, (3, 3)).T
    return _from_xyz(primaries @ np.clip(values, 0, 1) ** np.array(gammas), primaries.sum(axis=1))


def from_profile(profile: bytes, values: Sequence[float]) -> Rgb | None:
    """None if the values are to be taken as they are: the profile is sRGB's own, or is no matrix with curves."""
    if profile[16:20] == b"Lab ":
        return from_lab(*values)
    try:
        count = min(int.from_bytes(profile[128:132], "big"), 100)
        starts = {tag: start for tag, start, _size in struct.iter_unpack(">4sII", profile[132 : 132 + 12 * count])}
        primaries = (
            np.array([struct.unpack_from(">3i", profile, starts[b"%cXYZ" % ink] + 8) for ink in b"rgb"]).T / 65536
        )
        if np.abs(primaries - SRGB_TO_XYZ).max() < 0.003:
            return None
        inks = zip(b"rgb", np.clip(values, 0, 1).tolist(), strict=True)
        linear = [_linear(profile, starts[b"%cTRC" % ink], value) for ink, value in inks]
        return _from_xyz(primaries @ np.array(linear, float), primaries.sum(axis=1))
    except DAMAGE:
        return None


def _linear(profile: bytes, start: int, value: float) -> float:
    """Applies the tone curve that starts there."""
    if profile[start : start + 4] == b"curv":
        table = np.frombuffer(profile, ">u2", min(struct.unpack_from(">I", profile, start + 8)[0], 65536), start + 12)
        if len(table) < 2:
            return float(value ** (table[0] / 256)) if len(table) else value
        return float(np.interp(value * (len(table) - 1), np.arange(len(table)), table)) / 65535
    kind = profile[start + 9]
    numbers = np.frombuffer(profile, ">i4", (1, 3, 4, 5, 7)[kind], start + 12) / 65536
    gamma, a, b, c, d, e, f = numbers.tolist() + [1, 1, 0, 0, 0, 0, 0][len(numbers) :]
    power = max(a * value + b, 0) ** gamma
    return float(power + c if kind < 3 else power + e if value >= d else c * value + f)


def _from_xyz(xyz: Floats, white: Floats) -> Rgb:
    adapted = np.linalg.solve(BRADFORD, (BRADFORD @ xyz) * (BRADFORD @ D50) / (BRADFORD @ white))
    linear = np.clip(np.nan_to_num(np.linalg.solve(SRGB_TO_XYZ, adapted)), 0, 1)
    red, green, blue = np.where(linear > 0.0031308, 1.055 * linear ** (1 / 2.4) - 0.055, 12.92 * linear).tolist()
    return red, green, blue
