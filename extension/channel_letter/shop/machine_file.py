"""The machine profile's format. docs/profiles.md describes it."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..base.errors import Refusal
from ..base.language import _
from .machine import USUAL_SPAN_MM, Axis, Machine, Punch
from .schema import Number, Pairs, Table, Text, check_profile

VERSION = 2
_STEPS, _SPEED, _ACCELERATION = Number(1, 50_000), Number(0.1, 16_000), Number(0.1, 100_000)
_LINEAR = {"steps_per_mm": _STEPS, "top_speed_mm_s": _SPEED, "acceleration_mm_s2": _ACCELERATION}
_PLACE = Number(-10_000, 10_000)

MACHINE = Table(
    {
        "description": Text(default=""),
        "cutter_to_bender_mm": Number(10, 5000),
        "groove_side": Text(("left", "right")),
        "outline_mm": Pairs(_PLACE, _PLACE),
        "feed": Table(_LINEAR),
        "depth": Table(
            {**_LINEAR, "low_mm": Number(-1000, -2), "high_mm": Number(0.1, 100), "home_mm": Number(-1000, -2)}
        ),
        "stroke": Table({**_LINEAR, "low_mm": Number(-1000, 0), "high_mm": Number(1, 2000)}),
        "pins": Table(
            {
                "steps_per_deg": _STEPS,
                "top_speed_deg_s": _SPEED,
                "acceleration_deg_s2": _ACCELERATION,
                "low_deg": Number(-180, -1),
                "high_deg": Number(1, 180),
                "span_mm": Number(1, 200),
                "orbit_mm": Number(2, 500, default=None),
                "diameter_mm": Number(1, 200, default=Machine.pin_diameter_mm),
                "min_radius_mm": Number(1, 1000),
                "max_force_n": Number(1, 1e6),
                "lever_mm": Number(0.1, 200),
            }
        ),
        "cutter": Table(
            {
                "angle_deg": Number(20, 170),
                "diameter_mm": Number(0.5, 50),
                "clearance_mm": Number(0.1, 100),
                "cut_speed_mm_s": _SPEED,
                "max_rpm": Number(1, 100_000),
                "spin_up_s": Number(0, 60),
            }
        ),
        "strip": Table(
            {
                "min_thickness_mm": Number(0.05, 10),
                "max_thickness_mm": Number(0.05, 10),
                "max_height_mm": Number(1, 2000),
            }
        ),
        "punch": Table(
            {
                "output": Number(0, 3, whole=True),
                "sensor": Number(0, 3, whole=True),
                "cutter_to_punch_mm": Number(0, 5000),
                "diameter_mm": Number(0.5, 50),
                "timeout_s": Number(0.1, 60),
                "stroke_s": Number(0, 60),
            },
            default=None,
        ),
    }
)


def build_machine(data: Mapping[str, Any], name: str, file: Path, fingerprint: str = "") -> Machine:
    values = check_profile(data, MACHINE, file, VERSION)
    _refuse_contradictions(values, file)
    pins, cutter = values["pins"], values["cutter"]
    # Version 1 had no orbit, and gave the orbit's figure as the span. No file without one has a measured span.
    is_span_stated = pins["orbit_mm"] is not None
    is_guess = not is_span_stated and pins["span_mm"] == Machine.pin_orbit_mm
    return Machine(
        name=name,
        feed=_axis(values["feed"], "mm"),
        depth=_axis(values["depth"], "mm"),
        stroke=_axis(values["stroke"], "mm"),
        pins=_axis(pins, "deg"),
        cutter_to_bender_mm=values["cutter_to_bender_mm"],
        pin_span_mm=USUAL_SPAN_MM if is_guess else pins["span_mm"],
        is_span_stated=is_span_stated,
        pin_orbit_mm=pins["orbit_mm"] or max(Machine.pin_orbit_mm, pins["span_mm"], pins["diameter_mm"]),
        pin_diameter_mm=pins["diameter_mm"],
        min_radius_mm=pins["min_radius_mm"],
        cutter_angle_deg=cutter["angle_deg"],
        cutter_diameter_mm=cutter["diameter_mm"],
        clearance_mm=cutter["clearance_mm"],
        cut_speed_mm_s=cutter["cut_speed_mm_s"],
        spindle_max_rpm=cutter["max_rpm"],
        spin_up_s=cutter["spin_up_s"],
        groove_side=values["groove_side"],
        **values["strip"],
        max_force_n=pins["max_force_n"],
        outline=tuple(complex(*point) for point in values["outline_mm"]),
        punch=Punch(**values["punch"]) if values["punch"] else None,
        depth_home_mm=values["depth"]["home_mm"],
        lever_mm=pins["lever_mm"],
        description=values["description"],
        file=file,
        fingerprint=fingerprint,
    )


def _axis(values: Mapping[str, float], unit: str) -> Axis:
    return Axis(
        values[f"steps_per_{unit}"],
        values[f"top_speed_{unit}_s"],
        values[f"acceleration_{unit}_s2"],
        values.get(f"low_{unit}", -math.inf),
        values.get(f"high_{unit}", math.inf),
    )


def _refuse_contradictions(values: Mapping[str, Any], file: Path) -> None:
    strip, cutter, stroke, pins = values["strip"], values["cutter"], values["stroke"], values["pins"]
    beside_orbit = 1.5 * (pins["orbit_mm"] or math.inf)
    for key, value, other, most in (
        ("strip.min_thickness_mm", strip["min_thickness_mm"], "strip.max_thickness_mm", strip["max_thickness_mm"]),
        ("cutter.cut_speed_mm_s", cutter["cut_speed_mm_s"], "stroke.top_speed_mm_s", stroke["top_speed_mm_s"]),
        ("cutter.clearance_mm", cutter["clearance_mm"], "stroke.low_mm", -stroke["low_mm"]),
        ("pins.span_mm", pins["span_mm"], "pins.orbit_mm", beside_orbit),
        ("pins.diameter_mm", pins["diameter_mm"], "pins.orbit_mm", beside_orbit),
    ):
        if value > most:
            message = _("{file}: {key} is {value:g}, but {other} allows only {most:g}. Correct one of them.")
            raise Refusal(message.format(file=file, key=key, value=value, other=other, most=most))
    if cutter["clearance_mm"] < strip["max_thickness_mm"] * math.tan(math.radians(cutter["angle_deg"] / 2)):
        message = _("{file}: with cutter.clearance_mm so small, the parked cutter would touch the strip. Raise it.")
        raise Refusal(message.format(file=file))
    if len(values["outline_mm"]) < 3:
        raise Refusal(_("{file}: outline_mm needs three points or more. Add the missing ones.").format(file=file))
