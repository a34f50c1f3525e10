"""LED modules: small files in share/modules, or in the modules folder of the user's own."""

import math
from dataclasses import dataclass
from pathlib import Path

from ..base.errors import Refusal
from ..base.folders import share_folder
from ..base.language import _
from .profiles import locate
from .schema import Number, Pairs, Table, Text, check_profile
from .toml import read_toml

Spacings = tuple[tuple[float, float], ...]  # (depth of the letter, distance between centres), shallowest first

_DEPTH, _SPACING = Number(5, 1000), Number(10, 1000)
_SCHEMA = Table(
    {
        "description": Text(default=""),
        "length_mm": Number(2, 300),
        "width_mm": Number(2, 300),
        "watts": Number(0.01, 100),
        "lumens": Number(0.1, 20_000),
        "beam_deg": Number(60, 179, 120.0),
        "per_string": Number(1, 1000, 20, whole=True),
        "reach_mm": Number(10, 2000, None),
        "along_mm": Pairs(_DEPTH, _SPACING),
        "across_mm": Pairs(_DEPTH, _SPACING, ()),
        "supply": Table({"watts": Number(1, 1000, 60.0), "load_percent": Number(10, 100, 80.0)}, None),
        "volts": Number(1, 400, None),
    }
)
GAP_MM = 2.0  # the least between two modules


@dataclass(frozen=True)
class Module:
    name: str
    length_mm: float  # along the wire
    width_mm: float
    watts: float
    lumens: float
    beam_deg: float  # between the two directions of half intensity
    per_string: int
    reach_mm: float  # from centre to centre, with the wire straight
    along_mm: Spacings
    across_mm: Spacings
    supply_watts: float = 60.0
    load_percent: float = 80.0
    volts: float | None = None  # if it is not known, the module shares a supply with no other kind

    @property
    def least_depth_mm(self) -> float:
        return self.along_mm[0][0]

    @property
    def most_watts(self) -> float:
        """On one supply."""
        return self.supply_watts * self.load_percent / 100

    @property
    def per_supply(self) -> int:
        return math.floor(self.most_watts / self.watts + 1e-9)

    def grid_mm(self, depth_mm: float) -> tuple[float, float]:
        """Along a row and between rows. A depth between two of the maker's takes the closer spacing."""
        along, across = (
            next((mm for least_mm, mm in reversed(table) if least_mm <= depth_mm + 0.01), table[0][1])
            for table in (self.along_mm, self.across_mm)
        )
        return min(along, self.reach_mm), across


def load_module(name_or_file: str | None, depth_mm: float) -> Module:
    """The named module; with no name, the shipped one for the deepest letters that suits this depth."""
    if name_or_file:
        return _load(*locate("modules", name_or_file))
    shipped = [_load(*locate("modules", file.stem)) for file in sorted((share_folder() / "modules").glob("*.toml"))]
    shipped.sort(key=lambda module: module.least_depth_mm)
    return next((module for module in reversed(shipped) if module.least_depth_mm <= depth_mm + 0.01), shipped[0])


def _load(name: str, file: Path) -> Module:
    values = check_profile(read_toml(file), _SCHEMA, file)
    along = tuple(sorted(values["along_mm"]))
    if not along:
        message = _("{file}: along_mm is empty. Give at least one depth and its spacing, such as [[60, 100]].")
        raise Refusal(message.format(file=file))
    supply = values["supply"] or {"watts": Module.supply_watts, "load_percent": Module.load_percent}
    module = Module(
        name=name,
        **{key: values[key] for key in ("length_mm", "width_mm", "watts", "lumens", "beam_deg", "per_string")},
        volts=values["volts"],
        reach_mm=values["reach_mm"] or max(mm for _depth, mm in along),
        along_mm=along,
        across_mm=tuple(sorted(values["across_mm"])) or along,
        supply_watts=supply["watts"],
        load_percent=supply["load_percent"],
    )
    for key, closest_mm, size_key in [
        ("reach_mm", values["reach_mm"] or math.inf, "length_mm"),
        ("along_mm", min(mm for _depth, mm in along), "length_mm"),
        ("across_mm", min(mm for _depth, mm in module.across_mm), "width_mm"),
    ]:
        if closest_mm < values[size_key] + GAP_MM:
            message = _("{file}: {key} leaves no room for a module of this {size}. Measure from centre to centre.")
            raise Refusal(message.format(file=file, key=key, size=size_key))
    if not module.per_supply:
        message = _("{file}: one module would overload the supply. Check watts, and the watts under [supply].")
        raise Refusal(message.format(file=file))
    return module
