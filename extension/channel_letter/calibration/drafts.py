"""Drafts of a profile with new values and the same comments. The shipped files are never written to."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomlkit

from ..base.errors import Refusal
from ..base.files import write_together
from ..base.folders import share_folder, user_folder
from ..base.language import _
from ..machine.machine import Machine
from ..machine.profile import build_machine
from ..shop.profiles import named_files
from ..shop.schema import check_profile
from ..shop.stock import Stock
from ..shop.stock_file import SIDES, STOCK, VERSION, build_stock, strip_of
from ..shop.toml import parse_toml, read_toml, read_toml_text

_DEVICES = r"con|prn|aux|nul|com\d|lpt\d"  # names that Windows keeps for itself


@dataclass(frozen=True)
class Draft:
    """A profile as it would be. It has been read back, so it will load."""

    profile: Machine | Stock
    file: Path
    text: str

    def save(self, others: Mapping[Path, str]) -> bool:
        """Writes the files, and says whether the profile changed. The old one stays beside it, as NAME.toml.bak."""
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
        return self.file in files


def file_of(profile: Machine | Stock) -> Path:
    assert profile.file is not None, "only a loaded profile can be changed"
    return profile.file


def is_shipped(profile: Machine | Stock) -> bool:
    return file_of(profile).resolve().is_relative_to(share_folder().resolve())


def stock_values(stock: Stock) -> dict[str, Any]:
    return check_profile(read_toml(file_of(stock)), STOCK, file_of(stock), VERSION)


def changed_machine(machine: Machine, changes: Mapping[str, object]) -> Draft:
    """A draft of the machine with new values. A shipped one becomes the user's own, under the same name."""
    file = user_folder() / "machines" / file_of(machine).name if is_shipped(machine) else file_of(machine)
    text = _edited(read_toml_text(file if file.is_file() else file_of(machine)), changes)
    return Draft(build_machine(parse_toml(text, file), machine.name, file), file, text)


def changed_stock(stock: Stock, changes: Mapping[str, object]) -> Draft:
    refuse_shipped(stock)
    file = file_of(stock)
    text = _edited(read_toml_text(file), {"version": VERSION, **changes})
    return Draft(build_stock(parse_toml(text, file), stock.name, file), file, text)


def refuse_shipped(stock: Stock) -> None:
    if is_shipped(stock):
        message = _(
            'The stock "{stock}" comes with Channel Letter, and stays as it is. Name your own coil first: the step'
            ' "New coil", or channel-letter calibrate coil. Then choose that coil.'
        )
        raise Refusal(message.format(stock=stock.name))


def new_coil(name: str, like: Stock, thickness_mm: float, height_mm: float) -> Draft:
    """A draft for a new coil of the same metal as `like`, whose arcs serve until the coil has its own."""
    if not re.fullmatch(r"[^\W_](?:[\w .-]{0,30}\w)?", name) or re.match(
        rf"(?i)(?:{_DEVICES})(?:\.|$)|.*\.toml$", name
    ):
        message = _('"{name}" cannot be a coil\'s name. Use up to 32 letters, digits, hyphens and spaces, as in alu-3.')
        raise Refusal(message.format(name="".join(filter(str.isprintable, name[:60]))))
    if name.casefold() in (taken.casefold() for taken in named_files("stock")):
        raise Refusal(_('There is already a stock "{name}". Choose it, or give another name.').format(name=name))
    values = stock_values(like)
    changes: dict[str, object] = {"version": VERSION, "thickness_mm": thickness_mm, "height_mm": height_mm}
    changes |= {key: values[key] for key in ("k_factor", "spindle_rpm", "lag_mm") if values[key] is not None}
    for key in ("fold_radius_mm", "notch_depth_mm", "score_depth_mm"):
        if values[key] is not None:
            changes[key] = round(values[key] * thickness_mm / values["thickness_mm"], 4)
    changes |= {f"metal.{key}": value for key, value in values["metal"].items()}
    for key in SIDES.values():
        if (side := values[key]) and not is_shipped(like):
            changes[f"{key}.first_touch_deg"] = side["first_touch_deg"]
            if side["arcs"]:
                changes |= arc_changes(key, side["arcs"], side["measured_on"] or strip_of(values), borrowed=True)
    file = user_folder() / "stock" / f"{name}.toml"
    text = _edited("# A stock profile for Channel Letter, made by calibration. You may edit it.\n", changes)
    return Draft(build_stock(parse_toml(text, file), name, file), file, text)


def arc_changes(
    side: str, arcs: Sequence[tuple[float, ...]], measured_on: Mapping[str, float], borrowed: bool = False
) -> dict[str, object]:
    strip = tomlkit.inline_table()
    strip.update(measured_on)
    rows = tomlkit.array()
    rows.extend([list(arc) for arc in sorted(arcs)])
    return {f"{side}.borrowed": borrowed, f"{side}.measured_on": strip, f"{side}.arcs": rows.multiline(True)}


def _edited(text: str, changes: Mapping[str, object]) -> str:
    """The TOML with new values. Keys are dotted, as in "feed.steps_per_mm"."""
    document = tomlkit.parse(text)
    for dotted, value in changes.items():
        *sections, key = dotted.split(".")
        table: Any = document
        for section in sections:
            if section not in table:
                table[section] = tomlkit.table()
            table = table[section]
        table[key] = value
        if trivia := getattr(table[key], "trivia", None):
            trivia.comment = trivia.comment.replace("MEASURE", "calibrated")
    return tomlkit.dumps(document)
