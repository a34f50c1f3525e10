"""Copying the extension, with the libraries that this Python has for it, into Inkscape's folder."""

import importlib.metadata
import importlib.util
import os
import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from ..errors import Refusal
from ..language import _
from . import layout
from .profile_lists import refresh

CARRIED = (
    *("cssselect", "packaging", "pyparsing", "tinycss2", "webencodings"),  # for inkex
    *("ezdxf", "fonttools", "pydyf", "pypdf", "typing_extensions"),
    *("pyserial", "tomlkit", "tqdm", "colorama"),
)
WINDOWS_ONLY = {"colorama"}
# Inkscape's Python is not this one. The libraries' compiled parts only speed them up.
COMPILED = {".pyc", ".so", ".pyd", ".c", ".pyx", ".pxd", ".h", ".hpp"}


def extensions_folders() -> list[Path]:
    """One for each Inkscape that the user has."""
    profiles = layout.inkscape_profiles()
    if "INKSCAPE_PROFILE_DIR" not in os.environ and (inkscape := shutil.which("inkscape")):
        with suppress(OSError, subprocess.SubprocessError):
            answer = subprocess.run([inkscape, "--user-data-directory"], capture_output=True, timeout=60, check=True)
            if (named := Path(os.fsdecode(answer.stdout).strip())).is_absolute():
                profiles = [named, *(profile for profile in profiles if profile.is_dir() and profile != named)]
    return [profile / "extensions" for profile in profiles]


def install(extensions: Path) -> Path:
    """Replaces an older version only once the new one is whole."""
    target = extensions / layout.FOLDER
    try:
        _check_replaceable(target)
        files = layout.own_files() | _libraries()
        extensions.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".installing-", dir=extensions) as scratch:
            new, old = Path(scratch, "new"), Path(scratch, "old")
            for name, content in files.items():
                (new / name).parent.mkdir(parents=True, exist_ok=True)
                (new / name).write_bytes(content)
            refresh(new)
            if target.exists():
                target.rename(old)
            try:
                new.rename(target)
            finally:
                if old.exists() and not target.exists():
                    old.rename(target)
    except OSError as error:
        message = _("{folder} cannot be written: {reason}. Close Inkscape, or give another folder with --folder.")
        raise Refusal(message.format(folder=target, reason=error.strerror)) from error
    return target


def _check_replaceable(target: Path) -> None:
    ours = (target / "bend.inx").is_file() and (target / layout.LIBRARIES).is_dir()
    if target.is_symlink() or (target.exists() and not ours and any(target.iterdir())):
        message = _("{folder} is in the way, and is not an installed Channel Letter. Move it, and install again.")
        raise Refusal(message.format(folder=target))


def _libraries() -> dict[str, bytes]:
    menu = layout.menu_folder()
    if (menu / layout.LIBRARIES).is_dir():  # this is the bundle
        files = layout.files_under(menu / layout.LIBRARIES, layout.LIBRARIES)
        files |= layout.files_under(menu / layout.SPARE, layout.SPARE)
    else:
        files = {name: source for library in CARRIED for name, source in _installed_files(library).items()}
        if (inkex := importlib.util.find_spec("inkex")) and inkex.origin:
            files |= layout.files_under(Path(inkex.origin).parent, f"{layout.SPARE}/inkex")
    return {name: source.read_bytes() for name, source in files.items() if source.suffix not in COMPILED}


def _installed_files(library: str) -> dict[str, Path]:
    listed = None
    with suppress(importlib.metadata.PackageNotFoundError):
        listed = importlib.metadata.files(library)
    if not listed and library not in WINDOWS_ONLY:
        message = _("The library {library} cannot be copied from this Python. Install it with pip, or use the bundle.")
        raise Refusal(message.format(library=library))
    inside = [file for file in listed or () if ".." not in file.parts]  # the rest are commands and manual pages
    return {f"{layout.LIBRARIES}/{file.as_posix()}": Path(file.locate()) for file in inside}
