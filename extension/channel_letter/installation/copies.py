"""Second copies of the extension. Inkscape searches every folder below its own, and silently runs any one of them."""

import os
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path

from ..base.errors import Refusal
from ..base.files import patiently
from ..base.language import _
from .layout import FOLDER, LIBRARIES, menu_folder, named_folder

DEEPEST = 3  # Extract All adds one level, and a folder for old versions another
SET_ASIDE = "channel-letter-old-copies"  # beside the extensions folder, where Inkscape does not look


def copies_in(folder: Path, levels: int = DEEPEST) -> list[Path]:
    found = [folder] if _is_copy(folder) else []
    with suppress(OSError):
        # Within a copy, only another that was unzipped there is of interest.
        inner = [entry for entry in os.scandir(folder) if not found or entry.name.startswith(FOLDER)] if levels else []
        for entry in sorted(inner, key=lambda entry: entry.name):
            found += copies_in(Path(entry), levels - 1) if os.path.isdir(entry) else []
    return found


def second_copies() -> tuple[str, ...]:
    """A warning, if the Inkscape that runs us could as well have run another."""
    ours = menu_folder()
    # Inkscape puts the folder of its own extensions on the path.
    searched = {folder for folder in (*ours.parents, *map(Path, sys.path)) if folder.name.lower() == "extensions"}
    searched |= {named} if (named := named_folder()) else set()
    others = {copy.resolve() for folder in searched for copy in copies_in(folder)} - {ours}
    if not others:
        return ()
    message = _(
        "Channel Letter is installed more than once, and Inkscape may run any copy. This is {ours}. Delete {others},"
        " or run the installer of the newest version. Then restart Inkscape."
    )
    return (message.format(ours=ours, others=", ".join(sorted(map(str, others)))),)


def is_installed(folder: Path) -> bool:
    """Whether it is an installed copy, and not a checkout, which is somebody's work."""
    return _is_copy(folder) and (folder / LIBRARIES).is_dir()


def set_aside(copy: Path, extensions: Path) -> str:
    """Moves it out of Inkscape's sight, and says where."""
    message = _("{copy} is a second copy, which Inkscape might run instead. Delete it, or move it out of {folder}.")
    refusal = Refusal(message.format(copy=copy, folder=extensions))
    linked = copy.resolve() != extensions.resolve() / copy.relative_to(extensions)
    if copy == extensions or linked or not is_installed(copy):
        raise refusal
    places = (extensions.parent / SET_ASIDE / str(number) for number in count(1))
    place = next(place for place in places if not place.exists())
    said = _("A second copy, {copy}, was moved to {place}. You may delete it.").format(copy=copy, place=place)
    try:
        place.parent.mkdir(exist_ok=True)
        patiently(lambda: copy.rename(place))
    except OSError as error:
        raise refusal from error
    with suppress(OSError):  # the folder that Extract All made, if nothing else is in it
        if copy.parent != extensions:
            copy.parent.rmdir()
    return said


def _is_copy(folder: Path) -> bool:
    return os.path.isfile(folder / "bend.inx") and os.path.isdir(folder / "channel_letter")
