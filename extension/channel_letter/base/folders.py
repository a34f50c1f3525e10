"""Where the shipped profiles and the user's own are kept."""

import os
import sys
from pathlib import Path


def share_folder() -> Path:
    package = Path(__file__).resolve().parent.parent
    packed = package / "share"
    return packed if packed.is_dir() else package.parent.parent / "share"


def user_folder() -> Path:
    """The user's own folder, which may not exist yet. It is outside the extension, so upgrades leave it alone."""
    if chosen := os.environ.get("CHANNEL_LETTER_HOME"):
        return Path(chosen).expanduser().absolute()
    if os.name == "nt":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming") / "channel-letter"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "channel-letter"
    # Flatpak gives Inkscape a configuration folder of its own, which the command line would not see.
    settings = os.environ.get("HOST_XDG_CONFIG_HOME" if "FLATPAK_ID" in os.environ else "XDG_CONFIG_HOME")
    return Path(settings or Path.home() / ".config") / "channel-letter"
