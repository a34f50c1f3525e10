import os
import shutil
import sys
from pathlib import Path

import pytest

from channel_letter import cli
from channel_letter.installation import installing, layout
from channel_letter.installation.profile_lists import refresh_installed
from channel_letter.shop.profiles import share_folder
from menu import find


@pytest.fixture
def target(tmp_path, monkeypatch):
    """With one small library for all: tests/tools/test_wheel.py runs a whole installation."""
    monkeypatch.setattr(installing, "_libraries", lambda: {"libraries/small.py": b""})
    monkeypatch.setenv("INKSCAPE_PROFILE_DIR", str(tmp_path))
    return tmp_path / "extensions" / "channel-letter"


def stocks(dialog):
    return find(dialog, "//*[@name='stock']/*/@value")


def test_own_profiles_are_listed_when_saved_and_after_an_upgrade(target, own_home):
    checkout = (layout.menu_folder() / "bend.inx").read_bytes()
    assert cli.main(["install"]) == 0
    name = 'bobina\u00a0<ñ> & "7"'
    (own_home / "stock").mkdir()
    shutil.copy(share_folder() / "stock" / "default.toml", own_home / "stock" / f"{name}.toml")
    refresh_installed()
    assert stocks(target / "bend.inx")[:2] == ["default", name]
    assert stocks(target / "machine.inx")[:3] == [":none", "default", name]

    (target / "of_the_old_version.py").touch()
    assert cli.main(["install"]) == 0
    assert stocks(target / "bend.inx")[:2] == ["default", name]
    assert stocks(target / "bend.inx")[-1] == ":file"
    assert not (target / "of_the_old_version.py").exists()
    assert list(target.parent.iterdir()) == [target]
    assert (layout.menu_folder() / "bend.inx").read_bytes() == checkout


def test_a_folder_that_is_not_ours_is_left_alone(target, capsys):
    target.mkdir(parents=True)
    (target / "notes.txt").write_text("mine")
    assert cli.main(["install"]) == 1
    assert "in the way" in capsys.readouterr().err
    assert [file.name for file in target.iterdir()] == ["notes.txt"]


def test_a_failed_upgrade_leaves_the_old_version(target, monkeypatch, capsys):
    assert cli.main(["install"]) == 0
    (target / "of_the_old_version.py").touch()
    rename = Path.rename

    def fail_to_put_in_place(source, destination):
        if source.name == "new":
            raise PermissionError(13, "Permission denied")
        return rename(source, destination)

    monkeypatch.setattr(Path, "rename", fail_to_put_in_place)
    assert cli.main(["install"]) == 1
    assert "Permission denied" in capsys.readouterr().err
    assert (target / "of_the_old_version.py").exists()


def test_a_file_for_a_folder_is_refused(target, tmp_path, capsys):
    (tmp_path / "file").touch()
    assert cli.main(["install", "--folder", str(tmp_path / "file")]) == 1
    assert "cannot be written" in capsys.readouterr().err


def test_inkscape_is_asked_for_its_folder_and_a_flatpak_and_a_snap_are_found_too(tmp_path, monkeypatch):
    monkeypatch.delenv("INKSCAPE_PROFILE_DIR")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "settings"))
    (tmp_path / layout.FLATPAK_PROFILE).mkdir(parents=True)
    (tmp_path / "snap/inkscape/common").mkdir(parents=True)
    profiles = [folder.parent for folder in installing.extensions_folders()]
    assert profiles == [
        tmp_path / "settings" / "inkscape",
        tmp_path / layout.FLATPAK_PROFILE,
        tmp_path / "snap/inkscape/common",
    ]


@pytest.mark.parametrize(
    ("platform", "folder"),
    [("win32", "Roaming/inkscape"), ("darwin", "Library/Application Support/org.inkscape.Inkscape/config/inkscape")],
)
def test_the_usual_folder_on_other_systems(tmp_path, monkeypatch, platform, folder):
    monkeypatch.delenv("INKSCAPE_PROFILE_DIR")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
    monkeypatch.setattr(sys, "platform", platform)
    assert layout.usual_folders() == [tmp_path / folder / "extensions"]


def copy_at(folder, installed=True):
    for name in ("channel_letter", *["libraries"] * installed):
        (folder / name).mkdir(parents=True)
    (folder / "bend.inx").write_text("old")
    return folder


def test_second_copies_are_moved_out_of_inkscapes_sight_and_not_deleted(target, tmp_path, capsys):
    copy_at(target.parent / "channel-letter-0.1.0" / "channel-letter")
    copy_at(target.parent / "old" / "mine")
    (target.parent / "old" / "notes.txt").touch()
    copy_at(target / "channel-letter")  # Extract All, with the version taken off the folder's name
    assert cli.main(["install"]) == 0
    assert capsys.readouterr().out.count("A second copy") == 2
    assert list(target.parent.rglob("bend.inx")) == [target / "bend.inx"]
    assert sorted(folder.name for folder in target.parent.iterdir()) == ["channel-letter", "old"]
    assert [file.read_text() for file in tmp_path.glob("channel-letter-old-copies/*/bend.inx")] == ["old", "old"]


@pytest.mark.parametrize("linked", [False, True])
def test_a_checkout_or_a_link_is_named_and_left_where_it_is(target, tmp_path, capsys, linked):
    target.parent.mkdir()
    if linked:
        (target.parent / "work").symlink_to(copy_at(tmp_path / "elsewhere"))
    else:
        copy_at(target.parent / "work", installed=False)
    assert cli.main(["install"]) == 1
    assert "work is a second copy" in capsys.readouterr().err
    assert (target.parent / "work" / "bend.inx").is_file() and (target / "bend.inx").is_file()


def test_no_folder_is_made_private(target, monkeypatch):
    """On Windows, what an administrator makes in one stays closed to the ordinary user, wherever it is moved."""
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: modes.append((str(path), mode)) or mkdir(path, mode))
    assert cli.main(["install"]) == 0
    assert {mode for path, mode in modes if path.startswith(str(target.parent))} == {0o777}


def test_an_upgrade_keeps_the_dialogs_in_inches(target):
    assert cli.main(["units", "in"]) == cli.main(["install"]) == 0
    assert find(target / "bend.inx", "//*[@name='overlap_in']/text()") == ["0.394"]
    assert cli.main(["units", "mm"]) == 0
    assert not find(target / "bend.inx", "//*[@name='overlap_in']")
