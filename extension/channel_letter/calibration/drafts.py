"""Drafts of a profile with new values and the same comments. The shipped files are never written to."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomlkit

from ..base.errors import Refusal
from ..base.files import write_together
from ..base.folders import share_folder, user_folder
from ..base.language import _
from ..machine.machine import Machine
from ..machine.profile import build_machine, load_machine
from ..shop.profiles import load_stock, named_files
from ..shop.schema import check_profile
from ..shop.stock import Stock
from ..shop.stock_file import SIDES, STOCK, VERSION, build_stock, strip_of
from ..shop.toml import parse_toml, read_toml, read_toml_text
from .notebook import Figures
from .reading_list import STRIP

_DEVICES = r"con|prn|aux|nul|com\d|lpt\d"  # names that Windows keeps for itself
SCALED = ("fold_radius_mm", "notch_depth_mm", "score_depth_mm")  # with the thickness
_COPIED = ("k_factor", "spindle_rpm", "lag_mm")
_OF_A_COIL = (*STRIP.values(), *SCALED, "height_mm", "k_factor", "lag_mm", "fold_lag_mm", "coil_set_per_m")


@dataclass(frozen=True)
class Draft:
    """A profile as it would be. It has been read back, so it will load."""

    profile: Machine | Stock
    file: Path
    text: str

    def save(self, others: Mapping[Path, str | bytes]) -> None:
        """Writes it with the other files. The old one stays beside it, as NAME.toml.bak."""
        files: dict[Path, str | bytes] = {self.file: self.text, **others}
        try:
            for file in files:
                file.parent.mkdir(parents=True, exist_ok=True)
            if self.file.is_file() and read_toml_text(self.file) == self.text:
                del files[self.file]
            elif self.file.is_file():
                files[self.file.with_name(f"{self.file.name}.bak")] = self.file.read_bytes()
        except OSError as error:
            message = _(
                "{file} cannot be written: {reason}. Set CHANNEL_LETTER_HOME to a folder that you may write to."
            )
            raise Refusal(message.format(file=self.file, reason=error.strerror)) from error
        write_together(files)


def file_of(profile: Machine | Stock) -> Path:
    assert profile.file is not None, "only a loaded profile can be changed"
    return profile.file


def is_shipped(profile: Machine | Stock) -> bool:
    return file_of(profile).resolve().is_relative_to(share_folder().resolve())


def stock_values(stock: Stock, text: str = "") -> dict[str, Any]:
    file = file_of(stock)
    return check_profile(parse_toml(text, file) if text else read_toml(file), STOCK, file, VERSION)


def reloaded(machine: Machine, stock: Stock) -> tuple[Machine, Stock]:
    """As their files have them now. A shipped stock keeps the thickness that a job gave it."""
    file = _own_file(machine)
    machine = load_machine(str(file)) if file.is_file() else machine
    return machine, stock if is_shipped(stock) else load_stock(str(file_of(stock)))


def figures_of(profile: Machine | Stock, text: str = "") -> Figures:
    """Those that readings set, or rely on. `text` is that of a draft."""
    if isinstance(profile, Machine):
        sizes = profile.head.geometry if profile.has("bend") else None
        return {
            "feed.steps_per_mm": profile.feed.steps_per_unit,
            "cutter_to_bender_mm": profile.cutter_to_bender_mm,
            "depth.home_mm": profile.axis("depth").home if profile.has("depth") else None,
            "pins.span_mm": sizes.span_mm if sizes and sizes.is_span_stated else None,
        }
    values = stock_values(profile, text)
    figures = {key: values[key] if key in values else values["metal"][key.partition(".")[2]] for key in _OF_A_COIL}
    for key in SIDES.values():
        side = values[key] or {"first_touch_deg": None, "arcs": (), "folds": ()}
        figures |= {f"{key}.{rows}": sorted(map(list, side[rows])) for rows in ("arcs", "folds")}
        figures[f"{key}.first_touch_deg"] = side["first_touch_deg"]
        figures[f"{key}.borrowed"] = bool(side["arcs"] and side["borrowed"])
        figures[f"{key}.measured_on"] = dict(side["measured_on"] or strip_of(values)) if side["arcs"] else None
    return figures


def with_figures(profile: Machine | Stock, figures: Figures) -> Draft:
    """A shipped machine becomes the user's own, under the same name."""
    present = figures_of(profile)
    changes = {key: figures.get(key) for key, value in present.items() if figures.get(key) != value}
    if isinstance(profile, Machine):
        file = _own_file(profile)
        text = _edited(read_toml_text(file if file.is_file() else file_of(profile)), _for_machine(profile, changes))
        return Draft(build_machine(parse_toml(text, file), profile.name, file), file, text)
    refuse_shipped(profile)
    for side in SIDES.values():
        if changes.keys() & {f"{side}.arcs", "thickness_mm"} and figures.get(f"{side}.arcs"):
            changes = {key: figures.get(key) for key in (f"{side}.borrowed", f"{side}.measured_on")} | changes
        if changes.get(f"{side}.first_touch_deg", 0) is None:
            changes = {key: value for key, value in changes.items() if not key.startswith(side)} | {side: None}
    file = file_of(profile)
    text = _edited(read_toml_text(file), {"version": VERSION, **changes} if changes else {})
    return Draft(build_stock(parse_toml(text, file), profile.name, file), file, text)


def refuse_shipped(stock: Stock) -> None:
    if is_shipped(stock):
        message = _(
            'The stock "{stock}" comes with Channel Letter, and stays as it is. Name your own coil first: the step'
            ' "New coil", or channel-letter calibrate coil. Then choose that coil.'
        )
        raise Refusal(message.format(stock=stock.name))


def suits_head(machine: Machine, stock: Stock) -> bool:
    """Whether the angles in its profile, if it has any, were read on this kind of head."""
    read, values = machine.head.as_read(stock), stock_values(stock)
    sides = (sign for sign, key in SIDES.items() if values[key])
    return all((stock.side(sign).first_touch_deg < 0) == (read.side(sign).first_touch_deg < 0) for sign in sides)


def new_coil(name: str, like: Stock, machine: Machine, thickness_mm: float, height_mm: float) -> Draft:
    """A draft for a new coil of the same metal as `like`, whose arcs serve until the coil has its own."""
    if not re.fullmatch(r"[^\W_](?:[\w .-]{0,30}\w)?", name) or re.match(
        rf"(?i)(?:{_DEVICES})(?:\.|$)|.*\.toml$", name
    ):
        message = _('"{name}" cannot be a coil\'s name. Use up to 32 letters, digits, hyphens and spaces, as in alu-3.')
        raise Refusal(message.format(name="".join(filter(str.isprintable, name[:60]))))
    if name.casefold() in (taken.casefold() for taken in named_files("stock")):
        raise Refusal(_('There is already a stock "{name}". Choose it, or give another name.').format(name=name))
    values, figures = stock_values(like), figures_of(like)
    changes = {"version": VERSION, **resized(figures, thickness_mm, height_mm), **{key: values[key] for key in _COPIED}}
    changes |= {f"metal.{key}": value for key, value in values["metal"].items()}
    if not suits_head(machine, like):
        del changes["lag_mm"]
    elif not is_shipped(like):
        for side in SIDES.values():
            has_arcs = bool(figures[f"{side}.arcs"])
            figures[f"{side}.borrowed"] = True
            for key in ("first_touch_deg", "borrowed", "measured_on", "arcs")[: 4 if has_arcs else 1]:
                changes[f"{side}.{key}"] = figures[f"{side}.{key}"]
    file = user_folder() / "stock" / f"{name}.toml"
    text = _edited("# A stock profile for Channel Letter, made by calibration. You may edit it.\n", changes)
    return Draft(build_stock(parse_toml(text, file), name, file), file, text)


def resized(figures: Figures, thickness_mm: float, height_mm: float) -> Figures:
    share = thickness_mm / figures["thickness_mm"]
    scaled = {key: round(figures[key] * share, 4) for key in SCALED if figures[key] is not None}
    return {"thickness_mm": thickness_mm, "height_mm": height_mm, **scaled}


def _own_file(machine: Machine) -> Path:
    return user_folder() / "machines" / file_of(machine).name if is_shipped(machine) else file_of(machine)


def _for_machine(machine: Machine, changes: Figures) -> Figures:
    """The cutter's travel moves with its zero, and a span counts as measured only beside an orbit."""
    changes = dict(changes)
    if home := changes.get("depth.home_mm"):
        changes["depth.low_mm"] = round(machine.axis("depth").low + home - machine.axis("depth").home, 3)
    if changes.get("pins.span_mm", 0) is None:
        del changes["pins.span_mm"]
        changes["pins.orbit_mm"] = None
    elif "pins.span_mm" in changes and not machine.head.geometry.is_span_stated:
        changes |= {"version": max(machine.version, 2), "pins.orbit_mm": machine.head.geometry.orbit_mm}
    return changes


def _edited(text: str, changes: Figures) -> str:
    """The TOML with new values. None takes a key out."""
    document = tomlkit.parse(text)
    for dotted, value in changes.items():
        *sections, key = dotted.split(".")
        table: Any = document
        for section in sections:
            if section not in table and value is not None:
                table[section] = tomlkit.table()
            table = table.get(section, {})
        if value is None:
            table.pop(key, None)
            continue
        table[key] = _laid_out(value)
        if trivia := getattr(table[key], "trivia", None):
            trivia.comment = trivia.comment.replace("MEASURE", "calibrated")
    return tomlkit.dumps(document)


def _laid_out(value: object) -> object:
    if isinstance(value, dict):
        (table := tomlkit.inline_table()).update(value)
        return table
    if isinstance(value, list):
        (rows := tomlkit.array()).extend(value)
        return rows.multiline(bool(value))
    return value
