"""Copying the extension, with the libraries that this Python has for it, into Inkscape's folder."""

import importlib.metadata
import importlib.util
import os
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

from ..base.errors import Refusal
from ..base.files import in_use, patiently
from ..base.language import _
from . import layout
from .copies import is_installed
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
    folders = layout.usual_folders()
    if not layout.named_folder() and (inkscape := shutil.which("inkscape")):
        with suppress(OSError, subprocess.SubprocessError):
            answer = subprocess.run([inkscape, "--user-data-directory"], capture_output=True, timeout=60, check=True)
            if (named := Path(os.fsdecode(answer.stdout).strip(), "extensions")).is_absolute():
                folders = [named, *(folder for folder in folders if folder.parent.is_dir() and folder != named)]
    return folders


def install(extensions: Path) -> Path:
    """Replaces an older version only once the new one is whole."""
    target = extensions / layout.FOLDER
    # Not from tempfile, whose mode of 0o700 lets only administrators in when Windows runs us as one.
    scratch = extensions / f".installing-{os.urandom(4).hex()}"
    new, old = scratch / "new", scratch / "old"
    try:
        _check_replaceable(target)
        if target.resolve() == layout.menu_folder():  # unzipped into its place already
            refresh(target)
            return target
        for name, content in (layout.own_files() | _manual() | _libraries()).items():
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            (new / name).write_bytes(content)
        refresh(new)
        if target.exists():
            patiently(lambda: target.rename(old))
        try:
            patiently(lambda: new.rename(target))
        finally:
            if old.exists() and not target.exists():
                patiently(lambda: old.rename(target))
    except OSError as error:
        if in_use(error):
            message = _("{folder} is in use. Close Inkscape, the console and that folder's windows, and install again.")
        else:
            message = _("{folder} cannot be written: {reason}. Close Inkscape, or give another folder with --folder.")
        raise Refusal(message.format(folder=target, reason=error.strerror)) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    return target


def _manual() -> dict[str, bytes]:
    """Only a bundle has it."""
    menu = layout.menu_folder()
    pages = layout.files_under(menu / "docs", "docs") | {page.name: page for page in menu.glob("README.md")}
    return {name: page.read_bytes() for name, page in pages.items()}


def _check_replaceable(target: Path) -> None:
    ours = is_installed(target) or (is_installed(target / layout.FOLDER) and os.listdir(target) == [layout.FOLDER])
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
