"""A wheel built with no compiler, in a Python that has only what the wheel asks for."""

import importlib.metadata
import subprocess
import sys
import sysconfig
import venv

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

from menu import SHAPES
from real_inkscape import ROOT, SYSTEM_PYTHON, plain_environment
from tools.libraries import pins


def check(*command, **variables):
    environment = plain_environment() | {"PATH": ""} | variables
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def lend_dependencies(library, site):
    """Links them from our own environment, as pip would have installed them. That needs no network."""
    for requirement in map(Requirement, library.requires or ()):
        if not requirement.marker or requirement.marker.evaluate({"extra": ""}):
            assert requirement.name.lower() not in ("inkex", "pygobject"), "that needs a compiler"
            dependency = importlib.metadata.distribution(requirement.name)
            for top in {file.parts[0] for file in dependency.files} - {"..", "__pycache__"}:
                if not (site / top).exists():
                    (site / top).symlink_to(dependency.locate_file(top))
            lend_dependencies(dependency, site)


@pytest.fixture(scope="module")
def commands(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    check(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    venv.create(folder / "venv", symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", folder / "venv" / "bin" / "python"]
    check(*pip, "install", "--no-deps", "--no-index", "--no-compile", *folder.glob("*.whl"))
    site = folder / sysconfig.get_path("purelib", vars={"base": "venv"})
    [wheel] = importlib.metadata.distributions(name="channel-letter", path=[str(site)])
    lend_dependencies(wheel, site)
    return folder / "venv" / "bin"


def test_the_command_bends_and_installs_a_working_extension(commands, tmp_path):
    drawing = tmp_path / "sign.svg"
    drawing.write_text(SHAPES)
    check(commands / "channel-letter", "bend", drawing, "-o", tmp_path / "command.gcode")
    check(commands / "channel-letter", "install", "--folder", tmp_path)
    extension = tmp_path / "channel-letter"
    check(SYSTEM_PYTHON, extension / "bend_entry.py", "--backs=true", drawing)
    assert (tmp_path / "sign.gcode").read_text() == (tmp_path / "command.gcode").read_text()
    assert (tmp_path / "sign-backs.dxf").is_file()
    assert (extension / "locale" / "es" / "LC_MESSAGES" / "channel-letter.mo").is_file()
    assert (extension / "channel_letter" / "console" / "static").is_dir()
    copied = list(importlib.metadata.distributions(path=[str(extension / "libraries"), str(extension / "spare")]))
    assert {each.name.lower(): each.version for each in copied} == {pin.name: pin.version for pin in pins().values()}
    assert all("3.10" in SpecifierSet(each.metadata.get("Requires-Python", "")) for each in copied)
    assert sorted(file.name for file in extension.rglob("*.inx")) == sorted(
        f.name for f in ROOT.glob("extension/*.inx")
    )


def test_any_other_inkex_goes_before_the_wheels(commands, tmp_path):
    where = [commands / "python", "-c", "import inkex; print(inkex.__file__)"]
    assert "channel_letter_spare" in check(*where)
    (tmp_path / "inkex.py").touch()
    assert check(*where, PYTHONPATH=str(tmp_path)).strip() == str(tmp_path / "inkex.py")


def test_flash_says_where_to_get_the_firmware(commands, tmp_path):
    flash = [commands / "channel-letter", "flash", "--port", tmp_path / "port"]
    done = subprocess.run(flash, env=plain_environment() | {"PATH": ""}, capture_output=True, text=True)
    assert done.returncode == 1
    assert "--hex" in done.stderr
