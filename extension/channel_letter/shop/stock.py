"""A coil of strip, and what was measured on it. Pin angles are positive toward the grooved face."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Readings:
    """Test arcs, and the strip that they were rolled in. The angles count in the direction of rolling."""

    first_touch_deg: float
    arcs: tuple[tuple[float, float], ...]  # pin angle and radius
    scatters: tuple[float | None, ...]  # for each arc, as a share of its radius, where the reading says
    thickness_mm: float
    yield_strain: float
    is_published: bool = False  # the prototype's table, and so from another machine


@dataclass(frozen=True)
class Side:
    """Bending in one direction, in which its angles count. A finger starts from the far side, below 0."""

    first_touch_deg: float
    readings: Readings  # the best there are: perhaps the other side's, or another coil's
    arcs: tuple[tuple[float, float], ...] = ()  # (pin angle, radius) as read on this very coil and side
    folds: tuple[tuple[float, float], ...] = ()  # (finger's angle, fold after springback), likewise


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
    estimated: bool  # too few arcs were measured on this coil
    toward_groove: Side
    away_from_groove: Side
    lag_mm: float | None = None  # measured: how far before the head a curve starts
    fold_lag_mm: float | None = None  # how far before a finger the notches of the test folds stood
    coil_set_per_m: float = 0.0  # the curvature that the coil has left in it, positive toward the grooved face
    description: str = ""
    file: Path | None = None
    fingerprint: str = ""  # of the file's values; comments and layout do not count

    def side(self, sign: float) -> Side:
        return self.toward_groove if sign >= 0 else self.away_from_groove

    def first_touch_deg(self, sign: float) -> float:
        return self.toward_groove.first_touch_deg if sign >= 0 else -self.away_from_groove.first_touch_deg

    @property
    def yield_strain(self) -> float:
        return self.yield_strength_mpa / (1000 * self.elastic_modulus_gpa)
