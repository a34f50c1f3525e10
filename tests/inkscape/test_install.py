import shutil
import sys
from pathlib import Path

import pytest

from channel_letter import cli
from channel_letter.inkscape import installing, layout
from channel_letter.inkscape.profile_lists import refresh_installed
from channel_letter.shop.profiles import share_folder
from menu import find


@pytest.fixture
def target(tmp_path, monkeypatch):
    """With one small library for all: tests/tools/test_wheel.py runs a whole installation."""
    monkeypatch.setattr(installing, "CARRIED", ["typing_extensions"])
    monkeypatch.setenv("INKSCAPE_PROFILE_DIR", str(tmp_path))
    return tmp_path / "extensions" / "channel-letter"


def stocks(dialog):
    return find(dialog, "//*[@name='stock']/*/@value")


def test_own_profiles_are_listed_when_saved_and_after_an_upgrade(target, own_home):
    checkout = (layout.menu_folder() / "bend.inx").read_bytes()
    assert cli.main(["install"]) == 0
    name = 'bobina <ñ> & "7"'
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
