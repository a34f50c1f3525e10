"""The zip, as someone who has nothing else meets it."""

import ast
import base64
import csv
import gettext
import hashlib
import importlib.metadata
import json
import os
import subprocess

import ezdxf
import pytest
import tomlkit
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

from real_inkscape import ROOT, SYSTEM_PYTHON, Inkscape, plain_environment
from tools.libraries import pins


@pytest.fixture(scope="module")
def unzipped(tmp_path_factory):
    return Inkscape(tmp_path_factory.mktemp("bundle")).extension


def command(folder, *words, path="/usr/bin:/bin", python=(SYSTEM_PYTHON,)):
    environment = plain_environment() | {"PATH": path}
    return subprocess.run(
        [*python, folder / "command_line.py", *words], env=environment, capture_output=True, text=True
    )


def test_every_dependency_is_carried_but_those_that_inkscape_has(unzipped):
    carried = [*importlib.metadata.distributions(path=[str(unzipped / "libraries")])]
    needed = set()
    for library in (importlib.metadata.distribution("channel-letter"), *carried):
        assert "3.10" in SpecifierSet(library.metadata.get("Requires-Python", ""))
        for requirement in map(Requirement, library.requires or ()):
            if not requirement.marker or requirement.marker.evaluate({"extra": "", "python_version": "3.10"}):
                needed.add(requirement.name.lower().replace("-", "_"))
    assert needed - set(pins()) == {"numpy", "lxml"}
    assert {library.name.lower() for library in carried} == set(pins()) - {"inkex"}


def test_libraries_are_unmodified_pure_python_with_their_licences(unzipped):
    records = list(unzipped.glob("*/*.dist-info/RECORD"))
    assert len(records) == len(pins())
    for record in records:
        for name, digest, _size in filter(lambda row: row[1], csv.reader(record.read_text().splitlines())):
            found = hashlib.sha256((record.parent.parent / name).read_bytes()).digest()
            assert f"sha256={base64.urlsafe_b64encode(found).decode().rstrip('=')}" == digest, name
        beside = unzipped / "licences" / f"{record.parent.name.split('-')[0]}.txt"
        assert any(record.parent.rglob("LICEN[CS]E*")) or beside.is_file(), record
    assert not [file for file in unzipped.rglob("*") if file.suffix in (".so", ".pyd", ".dll")]
    assert (unzipped / "LICENSE").is_file()


def test_the_source_is_python_3_10(unzipped):
    for source in (*unzipped.glob("*.py"), *unzipped.glob("channel_letter/**/*.py")):
        ast.parse(source.read_bytes(), source, feature_version=(3, 10))


def test_translations_are_compiled_where_inkscape_looks(unzipped):
    languages = [folder.name for folder in (ROOT / "extension" / "locale").iterdir() if folder.is_dir()]
    assert "es" in languages
    for language in languages:
        assert gettext.translation("channel-letter", unzipped / "locale", [language]).info()["language"] == language


def test_a_dxf_is_bent_with_the_systems_python(unzipped, tmp_path):
    document = ezdxf.new(units=ezdxf.units.MM)
    document.modelspace().add_lwpolyline([(0, 0), (100, 0), (100, 200), (0, 200)], close=True)
    document.saveas(tmp_path / "box.dxf")
    done = command(unzipped, "bend", tmp_path / "box.dxf", "-o", tmp_path / "box.gcode", "--json", "--backs")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["strips"][0]["perimeter_mm"] == pytest.approx(600)
    assert (tmp_path / "box-backs.dxf").is_file()


def test_the_menu_flashes_the_bundles_own_firmware(unzipped, tmp_path):
    """avrdude is a stand-in that keeps its arguments."""
    (tmp_path / "avrdude").write_text(f'#!/bin/sh\necho "$PWD" "$@" >{tmp_path}/asked\n')
    (tmp_path / "avrdude").chmod(0o755)
    board, port = os.openpty()
    entry = [SYSTEM_PYTHON, unzipped / "flash_entry.py", "--confirmed=true", f"--port={os.ttyname(port)}", "sign.svg"]
    done = subprocess.run(entry, env=plain_environment() | {"PATH": str(tmp_path)}, capture_output=True, text=True)
    os.close(board)
    os.close(port)
    firmware = unzipped / "channel_letter" / "share" / "firmware" / "channel-letter.hex"
    assert firmware.read_bytes() == (ROOT / "firmware" / "build" / "channel-letter.hex").read_bytes()
    assert str(firmware.parent) in (tmp_path / "asked").read_text(), done.stderr
    assert done.stderr and not done.stdout, "Inkscape shows stderr, and takes stdout for the document"


def test_a_python_without_numpy_is_told_what_to_install(unzipped):
    sample = unzipped / "channel_letter" / "share" / "examples" / "surf.svg"
    done = command(unzipped, "bend", sample, python=(SYSTEM_PYTHON, "-S"))
    assert done.returncode == 1
    assert "python3-numpy" in done.stderr and "Traceback" not in done.stderr


def test_an_old_python_is_told_what_is_needed_before_any_newer_code_is_read(unzipped):
    """The version is pretended, so the files that run before the check are also parsed as Python 3.4."""
    early = [unzipped / "channel_letter" / name for name in ("__init__.py", "old_python.py")]
    for source in (*unzipped.glob("*.py"), *early):
        ast.parse(source.read_bytes().decode("ascii"), source, feature_version=(3, 4))
    pretend = "import sys, runpy; sys.version_info = (3, 8, 10); sys.path.insert(0, sys.argv[1][:-15]); "
    pretend += "import atexit; atexit.register(lambda: print(*[m for m in sys.modules if 'channel_letter.' in m])); "
    done = command(unzipped, python=(SYSTEM_PYTHON, "-c", pretend + "runpy.run_path(sys.argv[1])"))
    assert done.returncode == 1
    assert "needs Python 3.10 or later" in done.stderr and "AppImage" in done.stderr
    assert done.stdout.split() == ["channel_letter.old_python"]


def test_the_batch_files_have_windows_line_ends_and_no_letter_that_a_code_page_would_change(unzipped):
    for name in ("install-on-windows.cmd", "channel-letter.cmd"):
        text = (unzipped / name).read_bytes().decode("ascii")
        assert text.count("\n") == text.count("\r\n") > 5


def test_every_dependency_has_a_lower_bound_that_the_bundle_meets():
    """`make test-oldest` runs the product on those bounds."""
    for requirement in map(
        Requirement, tomlkit.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    ):
        assert [bound.operator for bound in requirement.specifier] == [">="], requirement
        assert requirement.name in ("numpy", "lxml") or pins()[requirement.name].version in requirement.specifier
