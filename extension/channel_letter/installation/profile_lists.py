"""Keeps the dialogs' lists of profiles, and their unit, up to date. Inkscape reads the .inx when it starts."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from lxml import etree

from ..base import lengths
from ..base.errors import Refusal
from ..base.files import write_atomically
from ..shop.profiles import DEFAULT, Kind, named_files
from ..shop.toml import read_toml
from .inch_fields import show_in
from .layout import FOLDER, INX, LIBRARIES, menu_folder, usual_folders

LISTS: dict[str, Kind] = {"stock": "stock", "machine": "machines", "led_module": "modules"}  # by parameter
_UNFIT = re.compile("[\\x00-\\x1f\\x7f-\\x9f\\ud800-\\udfff\\ufffe\\uffff]")  # for XML, or for a label


def refresh_installed() -> None:
    """Updates the dialogs of every installed copy, after a profile or the unit has changed. Never raises."""
    refresh_own()
    with suppress(OSError, RuntimeError):  # there may be no home folder
        for extensions in usual_folders():
            refresh(extensions / FOLDER)


def refresh_own() -> set[str]:
    """Updates this copy's dialogs. Every run does, since unzipping a new version brings back the shipped lists."""
    return refresh(menu_folder())


def refresh(folder: Path) -> set[str]:
    """Updates the dialogs in that folder. Returns the names that were not listed before."""
    added: set[str] = set()
    # A folder that cannot be written only keeps its old lists: a profile can still be given by name or as a file.
    with suppress(Refusal, OSError, etree.XMLSyntaxError):
        if not (folder / LIBRARIES).is_dir():
            return added  # a checkout or a wheel, which the user's own profiles must stay out of
        lists = {parameter: labelled(named_files(kind)) for parameter, kind in LISTS.items()}
        for dialog in folder.glob("*.inx"):
            tree = etree.parse(dialog)
            before = _options(tree)
            if list_profiles(tree, lists) | show_in(tree, lengths.unit()):
                write_atomically(dialog, text_of(tree))
                added |= _options(tree) - before
    return added


def _options(tree: etree._ElementTree) -> set[str]:
    return {option.get("value", "") for option in tree.iter(f"{INX}option")}


def labelled(files: Mapping[str, Path]) -> dict[str, str]:
    """What to show for each profile: its name, and for the default, whose name says nothing, its description too."""
    labels = {name: name for name in files if not _UNFIT.search(name)}
    with suppress(Refusal, KeyError):
        description = str(read_toml(files[DEFAULT])["description"])[:40]
        if description and description.isprintable():
            labels[DEFAULT] = f"{DEFAULT}: {description}"
    return labels


def list_profiles(tree: etree._ElementTree, lists: Mapping[str, Mapping[str, str]]) -> bool:
    """Fills each parameter's list, leaving the options that are not profiles. True if that is a change."""
    changed = False
    for param in tree.iter(f"{INX}param"):
        wanted = lists.get(param.get("name", ""))
        listed = [option for option in param if not option.get("value", ":").startswith(":")]
        if wanted and listed and list(wanted.items()) != [(option.get("value"), option.text) for option in listed]:
            for name, label in wanted.items():
                option = etree.Element(f"{INX}option", value=name, translatable="no")
                option.text = label
                listed[0].addprevious(option)
            for option in listed:
                param.remove(option)
            changed = True
    return changed


def text_of(tree: etree._ElementTree) -> bytes:
    etree.indent(tree)
    return etree.tostring(tree, encoding="UTF-8", xml_declaration=True, pretty_print=True)
