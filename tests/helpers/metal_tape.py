"""Test pieces of simulated metal, measured where the calibration guide's drawings show. No product code is used."""

import math

import numpy as np

from metal import CELL_MM, traced


def _faces(curvature, thickness_mm, score_mm):
    """Both faces, from end to end, less what the parting scores have cut from the grooved one."""
    middle = traced(curvature)
    normal = 1j * np.exp(1j * np.append(0, np.cumsum(curvature)) * CELL_MM)
    from_end = np.minimum(np.arange(len(middle)), np.arange(len(middle))[::-1]) * CELL_MM
    grooved = thickness_mm / 2 - np.maximum(score_mm - from_end, 0)
    return np.array([middle - normal * thickness_mm / 2, middle + normal * grooved])


def opening_and_depth_mm(curvature, thickness_mm, score_mm):
    faces = _faces(curvature, thickness_mm, score_mm)
    tips = faces[:, -1].mean() - faces[:, 0].mean()
    faces = faces * abs(tips) / tips
    return np.ptp(np.hstack([faces[:, :4], faces[:, -4:]]).real), np.ptp(faces.imag)


def legs_mm(curvature, thickness_mm, score_mm):
    """From the back of the bend to each tip, along that tip's leg: the leading one first."""
    faces = _faces(curvature, thickness_mm, score_mm)
    ends = ((faces[0, 0], faces[0, 40]), (faces[0, -1], faces[0, -41]))
    return [float(((faces - tip) * abs(along - tip) / (along - tip)).real.max()) for tip, along in ends]


def across_mm(curvature):
    return abs(traced(curvature)[-1])


def channel_width_mm(base_mm, folds_deg, thickness_mm, fold_radius_mm, k_factor):
    """Over the two corners. Each fold is an arc of that inner radius, centred on its groove."""
    flat = base_mm - math.radians(sum(folds_deg)) / 2 * (fold_radius_mm + k_factor * thickness_mm)
    return flat + 2 * (fold_radius_mm + thickness_mm)
