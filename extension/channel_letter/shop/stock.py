"""A coil of strip, and how it answers the pins.

Curvatures (1/mm, on the neutral axis) and pin angles are positive toward the grooved face.
"""

from dataclasses import dataclass
from pathlib import Path

from .curve import Curve


@dataclass(frozen=True)
class Side:
    """Rolling in one direction. Its angles have no sign."""

    first_touch_deg: float
    curve: Curve
    arcs: tuple[tuple[float, float], ...] = ()  # (pin angle, radius) as read on this very coil and side


@dataclass(frozen=True)
class Stock:
    name: str
    thickness_mm: float
    height_mm: float
    k_factor: float
    fold_radius_mm: float
    notch_depth_mm: float
    score_depth_mm: float  # deeper than a notch, and never through
    spindle_rpm: float
    density_kg_m3: float
    tensile_strength_mpa: float
    yield_strength_mpa: float
    elastic_modulus_gpa: float
    estimated: bool  # its curve was not measured on this strip
    toward_groove: Side
    away_from_groove: Side
    description: str = ""
    file: Path | None = None
    fingerprint: str = ""  # of the file's values; comments and layout do not count

    def side(self, sign: float) -> Side:
        return self.toward_groove if sign >= 0 else self.away_from_groove

    def pin_deg(self, curvature: float) -> float:
        if curvature == 0:
            return 0.0
        side = self.side(curvature)
        angle = side.first_touch_deg + side.curve.push_deg(abs(curvature))
        return angle if curvature > 0 else -angle

    def curvature(self, pin_deg: float) -> float:
        """The inverse of `pin_deg`; 0 until the pin touches the strip."""
        side = self.side(pin_deg)
        push = abs(pin_deg) - side.first_touch_deg
        if push <= 0:
            return 0.0
        curvature = side.curve.curvature(push)
        return curvature if pin_deg > 0 else -curvature

    def first_touch_deg(self, sign: float) -> float:
        return self.toward_groove.first_touch_deg if sign >= 0 else -self.away_from_groove.first_touch_deg

    def measured_radii_mm(self, sign: float) -> tuple[float, float]:
        """The least and the most. Outside them the pin angle is extrapolated."""
        return self.side(sign).curve.radii_mm
