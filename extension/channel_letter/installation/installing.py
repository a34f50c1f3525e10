"""Copying the extension, with its libraries, into Inkscape's folder."""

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

WHEELS = "channel_letter_wheels"  # tools/build_hook.py puts this folder in site-packages


def extensions_folders() -> list[Path]:
    """The extensions folder of each Inkscape that the user has."""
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
    """The manual's pages, which only a bundle has."""
    menu = layout.menu_folder()
    pages = layout.files_under(menu / "docs", "docs") | {page.name: page for page in menu.glob("README.md")}
    return {name: page.read_bytes() for name, page in pages.items()}


def _check_replaceable(target: Path) -> None:
    ours = is_installed(target) or (is_installed(target / layout.FOLDER) and os.listdir(target) == [layout.FOLDER])
    if target.is_symlink() or (target.exists() and not ours and any(target.iterdir())):
        message = _("{folder} is in the way, and is not an installed Channel Letter. Move it, and install again.")
        raise Refusal(message.format(folder=target))


def _libraries() -> dict[str, bytes]:
    """The pinned libraries, as in the bundle. Those that pip chose for this Python may not run on Inkscape's."""
    menu = layout.menu_folder()
    if (menu / layout.LIBRARIES).is_dir():  # this is the bundle
        files = layout.files_under(menu / layout.LIBRARIES, layout.LIBRARIES)
        files |= layout.files_under(menu / layout.SPARE, layout.SPARE)
        return {name: source.read_bytes() for name, source in files.items()}
    found = importlib.util.find_spec(WHEELS)
    folders = found.submodule_search_locations if found else None
    wheels = [wheel for folder in folders or () for wheel in Path(folder).glob("*.zip")]
    if not wheels:
        raise Refusal(_("This copy lacks the libraries for Inkscape. Install it again with pip, or use the bundle."))
    return layout.unpacked(wheels)
