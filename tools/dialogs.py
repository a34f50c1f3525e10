"""Copies the tabs of the Bend dialog to Preview and Save a Copy. An .inx file cannot include another."""

import copy

from lxml import etree

from channel_letter.installation.layout import INX, menu_folder
from channel_letter.installation.profile_lists import LISTS, labelled, list_profiles, text_of
from channel_letter.shop.profiles import DEFAULT, share_folder

# What each has no use for: it writes no file of its own choosing, and never sends.
_WRITING = {"output", "send"}
LEFT_OUT = {"preview.inx": _WRITING | {"as_previewed"}, "save_copy.inx": _WRITING}


def dialogs() -> dict[str, bytes]:
    """What the dialogs should hold, given bend.inx and the profiles in share/."""
    trees = {
        name: etree.parse(menu_folder() / name)
        for name in ("bend.inx", "machine.inx", "units.inx", "style.inx", "shop.inx", *LEFT_OUT)
    }
    shipped = {parameter: _shipped(kind) for parameter, kind in LISTS.items()}
    for name, left_out in LEFT_OUT.items():
        tabs = copy.deepcopy(_tabs(trees["bend.inx"]))
        for widget in list(tabs.iter()):
            # All else on the first tab is about Bend: the ticks for its files, and its closing words.
            unwanted = widget.get("name") in left_out or (widget in tabs[0] and widget.tag != f"{INX}param")
            if unwanted and (parent := widget.getparent()) is not None:
                parent.remove(widget)
        trees[name].getroot().replace(_tabs(trees[name]), tabs)
    for tree in trees.values():
        list_profiles(tree, shipped)
    return {name: text_of(tree) for name, tree in trees.items()}


def _shipped(kind: str) -> dict[str, str]:
    files = sorted((share_folder() / kind).glob("*.toml"), key=lambda file: (file.stem != DEFAULT, file))
    return labelled({file.stem: file for file in files})


def _tabs(tree: etree._ElementTree) -> etree._Element:
    [tabs] = tree.findall(f"{INX}param[@type='notebook']")
    return tabs


if __name__ == "__main__":
    for dialog, text in dialogs().items():
        (menu_folder() / dialog).write_bytes(text)
