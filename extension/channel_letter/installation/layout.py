"""What an installed extension is made of, and where those files are now: in a checkout, a wheel or a bundle."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

from ..base.catalogues import compiled

FOLDER = "channel-letter"  # inside Inkscape's extensions folder
LIBRARIES = "libraries"  # ahead of the system's, whose versions we have not tested
SPARE = "spare"  # inkex, for when Inkscape's own is not importable
INX = "{http://www.inkscape.org/namespace/inkscape/extension}"  # the dialogs' XML namespace

PACKAGE = Path(__file__).resolve().parent.parent
FLATPAK_PROFILE = ".var/app/org.inkscape.Inkscape/config/inkscape"
SNAP_COMMON = "snap/inkscape/common"  # its $SNAP_USER_COMMON


def menu_folder() -> Path:
    """Where the dialogs and the entry scripts are."""
    return PACKAGE / "menu" if (PACKAGE / "menu").is_dir() else PACKAGE.parent


def own_files() -> dict[str, bytes]:
    """Everything but the libraries, by its name in the extension's folder."""
    menu, checkout = menu_folder(), PACKAGE.parent.parent
    files = {source.name: source for pattern in ("*.inx", "*.py", "*.cmd", "LICENSE") for source in menu.glob(pattern)}
    files |= files_under(menu / "licences", "licences")
    for name, source in files_under(PACKAGE, PACKAGE.name).items():
        if name.split("/")[1] not in ("menu", "locale"):
            files[name] = source
    if not (PACKAGE / "share").is_dir():
        files |= files_under(checkout / "share", f"{PACKAGE.name}/share")
        files["LICENSE"] = checkout / "LICENSE"
        firmware = checkout / "firmware" / "build" / "channel-letter.hex"
        if firmware.is_file():
            files[f"{PACKAGE.name}/share/firmware/{firmware.name}"] = firmware
    locale = PACKAGE / "locale" if menu.parent == PACKAGE else menu / "locale"
    return {name: _content(source) for name, source in files.items()} | _catalogues(locale)


def unpacked(wheels: Iterable[Path]) -> dict[str, bytes]:
    """The libraries' files, by their names in the extension's folder."""
    import zipfile

    files: dict[str, bytes] = {}
    for wheel in wheels:
        folder = SPARE if wheel.name.startswith("inkex-") else LIBRARIES
        with zipfile.ZipFile(wheel) as archive:
            files |= {f"{folder}/{name}": archive.read(name) for name in archive.namelist() if not name.endswith("/")}
    return files


def _content(source: Path) -> bytes:
    """The file's bytes. A batch file gets Windows' line ends, without which Windows loses its place in it."""
    content = source.read_bytes()
    return b"\r\n".join([*content.splitlines(), b""]) if source.suffix == ".cmd" else content


def _catalogues(locale: Path) -> dict[str, bytes]:
    """The translations as .mo files, which Inkscape needs. A checkout's own may be older than its .po."""
    files = files_under(locale, "locale")
    catalogues = {name: source.read_bytes() for name, source in files.items() if source.suffix == ".mo"}
    for name, source in files.items():
        if source.suffix == ".po":
            catalogues[name.removesuffix(".po") + ".mo"] = compiled(source.read_text(encoding="utf-8-sig"))
    return catalogues


def files_under(folder: Path, prefix: str) -> dict[str, Path]:
    found = {source.relative_to(folder): source for source in folder.rglob("*") if source.is_file()}
    return {
        f"{prefix}/{name.as_posix()}": source
        for name, source in found.items()
        if "__pycache__" not in name.parts and not name.name.startswith(".")
    }


def named_folder() -> Path | None:
    """The extensions folder that Inkscape's own variables name. The Snap sets both."""
    if chosen := os.environ.get("INKSCAPE_EXTENSIONS_DIR"):
        return Path(chosen)
    return Path(profile, "extensions") if (profile := os.environ.get("INKSCAPE_PROFILE_DIR")) else None


def usual_folders() -> list[Path]:
    """The user's extensions folder of each Inkscape that has been run here, or else that of the first to be."""
    if named := named_folder():
        return [named]
    home = Path.home()
    if sys.platform == "win32":
        usual = [Path(os.environ.get("APPDATA") or home / "AppData" / "Roaming") / "inkscape"]
    elif sys.platform == "darwin":
        usual = [home / "Library/Application Support/org.inkscape.Inkscape/config/inkscape"]
    else:
        native = Path(os.environ.get("XDG_CONFIG_HOME") or home / ".config") / "inkscape"
        usual = [native, home / FLATPAK_PROFILE, home / SNAP_COMMON]
    return [folder / "extensions" for folder in [folder for folder in usual if folder.is_dir()] or usual[:1]]
