"""The machine profile's format. docs/profiles.md describes it. Each kind of head and cutter adds its own sections."""

from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

from ..base import preferences
from ..base.errors import Refusal
from ..base.language import _
from ..shop.profiles import DEFAULT, fingerprint_of, locate
from ..shop.schema import Number, Pairs, Table, Text, check_profile
from ..shop.toml import read_toml
from .axes import motor_keys, read_axis
from .cutters import CUTTERS
from .cutters.none import NoCutter
from .heads import HEADS
from .heads.none import NoHead
from .machine import Machine
from .part import P, Values, refuse_excess
from .punch import DrainPunch

VERSION = 3
_PLACE = Number(-10_000, 10_000)
_THICKNESS = Number(0.05, 10)
_STRIP = Table({"min_thickness_mm": _THICKNESS, "max_thickness_mm": _THICKNESS, "max_height_mm": Number(1, 2000)})
_COMMON = Table({"description": Text(default=""), "strip": _STRIP})
_WITH_A_FEED = Table(
    {
        "cutter_to_bender_mm": Number(10, 5000),
        "groove_side": Text(("left", "right")),
        "outline_mm": Pairs(_PLACE, _PLACE),
        "feed": Table(motor_keys("mm")),
        **DrainPunch.SECTIONS,
    }
)
_WITHOUT_A_FEED: dict[str, Any] = {
    "cutter_to_bender_mm": 0.0,
    "groove_side": "left",
    "outline_mm": (),
    "feed": None,
    "punch": None,
}


def load_machine(name_or_file: str | None = None) -> Machine:
    """One that runs programs. With no name it is the shop's, or the default in a shop that works by hand."""
    machine = load_any_machine(name_or_file)
    if machine.has("feed"):
        return machine
    if not name_or_file:
        return load_machine(DEFAULT)
    message = _('The machine "{machine}" is for work by hand, so it runs no program. Choose another machine.')
    raise Refusal(message.format(machine=machine.name))


def load_any_machine(name_or_file: str | None = None) -> Machine:
    """With no name it is the shop's."""
    name, file = locate("machines", name_or_file) if name_or_file else _shops()
    data = read_toml(file)
    if "thickness_mm" in data and "feed" not in data:
        raise Refusal(_("{file} describes a stock. Give a machine's profile here.").format(file=file))
    return build_machine(data, name, file, fingerprint_of(data))


def _shops() -> tuple[str, Path]:
    try:
        return locate("machines", preferences.chosen("machine"))
    except Refusal as refusal:  # the default would bend with the wrong figures
        advice = _('That is the shop\'s machine. Choose it anew with "channel-letter machine NAME".')
        raise Refusal(f"{refusal} {advice}") from refusal


def build_machine(data: Values, name: str, file: Path, fingerprint: str = "") -> Machine:
    head, cutter = _kind(HEADS, data), _kind(CUTTERS, data)
    has_feed = "feed" in data or (head, cutter) != (NoHead, NoCutter)
    if has_feed and cutter is NoCutter:
        message = _("{file}: [brake] is for work by hand. A machine that has no cutter takes [snips] in its place.")
        raise Refusal(message.format(file=file))
    schema = Table({**_COMMON.keys, **(_WITH_A_FEED.keys if has_feed else {}), **cutter.SECTIONS, **head.SECTIONS})
    values = _WITHOUT_A_FEED | check_profile(data, schema, file, VERSION)
    thinnest, thickest = values["strip"]["min_thickness_mm"], values["strip"]["max_thickness_mm"]
    refuse_excess(file, ("strip.min_thickness_mm", thinnest, "strip.max_thickness_mm", thickest))
    if has_feed and len(values["outline_mm"]) < 3:
        raise Refusal(_("{file}: outline_mm needs three points or more. Add the missing ones.").format(file=file))
    machine = Machine(
        name=name,
        feed_axis=read_axis("feed", values["feed"]) if has_feed else None,
        cutter=cutter.from_profile(values, file),
        head=head.from_profile(values, file),
        cutter_to_bender_mm=values["cutter_to_bender_mm"],
        groove_side=values["groove_side"],
        **values["strip"],
        outline=tuple(complex(*point) for point in values["outline_mm"]),
        punch=DrainPunch.from_profile(values, file) if values["punch"] else None,
        description=values["description"],
        file=file,
        fingerprint=fingerprint,
        version=values["version"],
    )
    _refuse_clashes(machine, file)
    return machine


def _kind(kinds: Sequence[type[P]], data: Values) -> type[P]:
    """A profile that fits none is checked against the last, so that the refusal names the keys that it lacks."""
    return next((kind for kind in kinds if next(iter(kind.SECTIONS)) in data), kinds[-1])


def _refuse_clashes(machine: Machine, file: Path) -> None:
    """What no machine can be, though each of its parts is sound by itself."""
    axes = [axis for axis in (machine.feed_axis, *machine.homed_axes) if axis]
    uses = [
        *((axis.section, "axis", axis.letter) for axis in axes),
        *((output.section, "output", output.number) for output in machine.outputs),
        *((output.section, "sensor", output.sensor) for output in machine.outputs if output.sensor is not None),
    ]
    for (section, key, value), (other, *same) in combinations(uses, 2):
        if [key, value] == same:
            message = _("{file}: {key} and {other} are the same, and each job needs its own. Change one of them.")
            raise Refusal(message.format(file=file, key=f"{section}.{key}", other=f"{other}.{key}"))
    # Beyond the head the strip is no longer straight. Earlier releases did not check that, and their files still open.
    if machine.punch and machine.has("bend") and machine.version >= 3:
        to_punch, to_head = machine.punch.cutter_to_punch_mm, machine.cutter_to_bender_mm
        refuse_excess(file, ("punch.cutter_to_punch_mm", to_punch, "cutter_to_bender_mm", to_head))
