"""The stock profile's format. docs/profiles.md describes it."""

import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from ..base import lengths
from ..base.errors import Refusal
from ..base.folders import share_folder
from ..base.language import _
from .schema import Flag, Number, Pairs, Table, Text, check_profile
from .stock import Readings, Side, Stock
from .toml import read_toml

VERSION = 3
SIDES = {1: "toward_groove", -1: "away_from_groove"}
ENOUGH_ARCS = 3
LEAST_PUSH_DEG = 0.01
THICKNESS, RADIUS, K_FACTOR = Number(0.05, 10), Number(1, 100_000), Number(0, 1)

_ELASTICITY = {"yield_strength_mpa": Number(10, 3000), "elastic_modulus_gpa": Number(10, 500)}
_SIDE = Table(
    {
        "first_touch_deg": Number(-90, 90),
        "arcs": Pairs(Number(-90, 180), RADIUS, default=(), third=Number(0.0001, 0.5)),
        "folds": Pairs(Number(-90, 180), Number(0, 180), default=()),
        "measured_on": Table({"thickness_mm": THICKNESS, **_ELASTICITY}, default=None),
        "borrowed": Flag(),
    },
    default=None,
)
STOCK = Table(
    {
        "description": Text(default=""),
        "thickness_mm": THICKNESS,
        "height_mm": Number(1, 2000),
        "k_factor": Number(K_FACTOR.low, K_FACTOR.high, default=0.5),
        "fold_radius_mm": Number(0, 20, default=None),
        "notch_depth_mm": Number(0.01, 10, default=None),
        "score_depth_mm": Number(0.01, 10, default=None),
        "lag_mm": Number(-50, 200, default=None),
        "fold_lag_mm": Number(-50, 200, default=None),
        "coil_set_per_m": Number(-5, 5, default=None),
        "spindle_rpm": Number(100, 100_000),
        "metal": Table({"density_kg_m3": Number(500, 25_000), "tensile_strength_mpa": Number(10, 3000), **_ELASTICITY}),
        **dict.fromkeys(SIDES.values(), _SIDE),
    }
)


def build_stock(
    data: Mapping[str, Any], name: str, file: Path, fingerprint: str = "", thickness_mm: float | None = None
) -> Stock:
    """With `thickness_mm`, the same metal in another gauge: depths and fold radius scale; the curve is estimated."""
    values = check_profile(data, STOCK, file, VERSION)
    written = values["thickness_mm"]
    thickness = written if thickness_mm is None else thickness_mm
    if not THICKNESS.low <= thickness <= THICKNESS.high:
        message = _("A strip cannot be {thickness} thick. Check the number and its unit.")
        raise Refusal(message.format(thickness=lengths.length(thickness)))
    shares = {"fold_radius_mm": 0.5, "notch_depth_mm": 0.5, "score_depth_mm": 0.75}
    sizes = {key: share * written if values[key] is None else values[key] for key, share in shares.items()}
    if not sizes["notch_depth_mm"] < sizes["score_depth_mm"] < written:
        message = _(
            "{file}: score_depth_mm ({score:g}) must be more than notch_depth_mm ({notch:g}) and less than"
            " thickness_mm ({thickness:g}), so that the cutter never goes through. Correct them."
        )
        depths = {"score": sizes["score_depth_mm"], "notch": sizes["notch_depth_mm"]}
        raise Refusal(message.format(file=file, thickness=written, **depths))
    _refuse_arcs_before_touch(values, file)
    metal = values["metal"]
    toward, away = (_side(values, sign, thickness) for sign in SIDES)
    counts = [len(side.arcs) for side in (toward, away) if side.arcs]
    return Stock(
        name=name,
        thickness_mm=thickness,
        height_mm=values["height_mm"],
        k_factor=values["k_factor"],
        **{key: round(size * thickness / written, 9) for key, size in sizes.items()},
        spindle_rpm=values["spindle_rpm"],
        density_kg_m3=metal["density_kg_m3"],
        tensile_strength_mpa=metal["tensile_strength_mpa"],
        yield_strength_mpa=metal["yield_strength_mpa"],
        elastic_modulus_gpa=metal["elastic_modulus_gpa"],
        estimated=min(counts, default=0) < ENOUGH_ARCS,
        toward_groove=toward,
        away_from_groove=away,
        lag_mm=values["lag_mm"],
        fold_lag_mm=values["fold_lag_mm"],
        coil_set_per_m=values["coil_set_per_m"] or 0.0,
        description=values["description"],
        file=file,
        fingerprint=fingerprint,
    )


def strip_of(values: Mapping[str, Any]) -> dict[str, float]:
    """What `measured_on` would say of this profile's own strip."""
    return {"thickness_mm": values["thickness_mm"], **{key: values["metal"][key] for key in _ELASTICITY}}


def _side(values: Mapping[str, Any], sign: int, thickness_mm: float) -> Side:
    """The side's own arcs if it has any, else the other side's, else those of the measured steel.

    Arcs read on this coil go before borrowed ones.
    """
    own, other = values[SIDES[sign]], values[SIDES[-sign]]
    with_arcs = [side for side in (own, other) if side and side["arcs"]]
    source = min(with_arcs, key=lambda side: side["borrowed"]) if with_arcs else _measured_steel()
    arcs = tuple(arc[:2] for arc in source["arcs"])
    scatters = tuple(arc[2] if len(arc) > 2 else None for arc in source["arcs"])
    strip = source["measured_on"] or strip_of(values)
    is_published = arcs == _measured_steel()["arcs"]
    readings = Readings(source["first_touch_deg"], arcs, scatters, strip["thickness_mm"], _strain(strip), is_published)
    same_strip = math.isclose(_strain(strip) / strip["thickness_mm"], _strain(values["metal"]) / thickness_mm)
    is_own = source is own and same_strip and not own["borrowed"] and not is_published
    folds = own["folds"] if own and thickness_mm == values["thickness_mm"] and not own["borrowed"] else ()
    return Side((own or other or source)["first_touch_deg"], readings, arcs if is_own else (), folds)


def published_touch_deg() -> float:
    """Of the prototype's twin pins."""
    return float(_measured_steel()["first_touch_deg"])


def _strain(metal: Mapping[str, float]) -> float:
    return metal["yield_strength_mpa"] / (1000 * metal["elastic_modulus_gpa"])


@cache
def _measured_steel() -> Mapping[str, Any]:
    file = share_folder() / "stock" / "default.toml"
    side: Mapping[str, Any] = check_profile(read_toml(file), STOCK, file, VERSION)["toward_groove"]
    return side


def _refuse_arcs_before_touch(values: Mapping[str, Any], file: Path) -> None:
    for key in SIDES.values():
        for pin, radius, *_scatter in values[key]["arcs"] if values[key] else ():
            touch = values[key]["first_touch_deg"]
            if pin < touch + LEAST_PUSH_DEG:
                message = _(
                    "{file}: in [{side}], the arc [{pin:g}, {radius:g}] is not beyond the first touch at {touch:g}°."
                    " Count its angle from A = 0, or correct first_touch_deg."
                )
                raise Refusal(message.format(file=file, side=key, pin=pin, radius=radius, touch=touch))
