"""Finding profiles, and loading a stock's.

A profile's name is its file's name without `.toml`, in any letter case. The user's own goes before a shipped one of the
same name. A profile from any other folder keeps `.toml` in its name, so that it is never taken for one of those.
"""

import os
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from ..base.errors import Refusal
from ..base.folders import share_folder, user_folder
from ..base.language import _
from .stock import Stock
from .stock_file import build_stock
from .toml import read_toml

__all__ = ["list_machines", "list_stocks", "load_stock", "share_folder", "user_folder"]

DEFAULT = "default"
# Left out of the fingerprint: the board applies the feed scale and the cutter's zero, so a program outlives them.
# Travel is checked afresh for every run.
_NOT_IN_PROGRAMS = {"description", "steps_per_mm", "home_mm", "low_mm"}
Kind = Literal["machines", "stock", "modules"]


def load_stock(name_or_file: str | None = None, thickness_mm: float | None = None) -> Stock:
    name, file = locate("stock", name_or_file)
    data = read_toml(file)
    if "feed" in data and "thickness_mm" not in data:
        raise Refusal(_("{file} describes a machine. Give a stock's profile here.").format(file=file))
    return build_stock(data, name, file, fingerprint_of(data), thickness_mm)


def list_machines() -> list[str]:
    return list(named_files("machines"))


def list_stocks() -> list[str]:
    return list(named_files("stock"))


def named_files(kind: Kind) -> dict[str, Path]:
    """The default first, then the user's own, then the shipped ones. No file is opened."""
    found: dict[str, tuple[str, Path]] = {}
    for folder in (user_folder() / kind, share_folder() / kind):
        for file in _files_in(folder):
            name = file.name.removesuffix(".txt")  # Notepad adds it unasked
            if name.lower().endswith(".toml") and not name.startswith("."):
                found.setdefault(name[:-5].casefold(), (name[:-5], file))
    return dict(sorted(found.values(), key=lambda entry: entry[0].casefold() != DEFAULT))


def locate(kind: Kind, name_or_file: str | None) -> tuple[str, Path]:
    wanted = name_or_file or DEFAULT
    known = named_files(kind)
    for name, file in known.items():
        if name.casefold() == wanted.casefold():
            return name, file
    path = Path(os.path.expanduser(wanted))
    if os.path.isfile(path):
        for name, file in known.items():
            if os.path.samefile(file, path):
                return name, file
        return path.name if path.suffix.lower() == ".toml" else f"{path.name}.toml", path.absolute()
    from difflib import get_close_matches

    if kind == "machines":
        message = _('There is no machine profile or file "{name}". Choose one of these: {names}.')
    elif kind == "modules":
        message = _('There is no LED module or file "{name}". Choose one of these: {names}.')
    else:
        message = _('There is no stock profile or file "{name}". Choose one of these: {names}.')
    nearest_first = get_close_matches(wanted[:80], known, n=40, cutoff=0)
    raise Refusal(message.format(name=wanted, names=", ".join(nearest_first)))


def _files_in(folder: Path) -> list[Path]:
    try:
        return sorted(file for file in folder.iterdir() if file.is_file())
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:  # falling back on the shipped profiles would bend with the wrong figures
        message = _("{file} cannot be read: {reason}. Check its name, and that you may read it.")
        raise Refusal(message.format(file=folder, reason=error.strerror)) from error


def fingerprint_of(data: Mapping[str, Any]) -> str:
    def plain(value: Any, depth: int = 0) -> object:
        if isinstance(value, dict) and depth < 4:
            return [(key, plain(value[key], depth + 1)) for key in sorted(value.keys() - _NOT_IN_PROGRAMS)]
        if isinstance(value, list) and depth < 4:
            return [plain(item, depth + 1) for item in value]
        if isinstance(value, int | float) and abs(value) < 1e9:
            return float(value)
        return value.strip().lower() if isinstance(value, str) else None

    return f"{zlib.crc32(ascii(plain(data)).encode()):08x}"
