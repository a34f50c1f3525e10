"""The bundle under a Windows Python in wine, as a shop would meet it: Extract All, a double click, and work."""

import json
import os
import shutil
import threading
import time
import urllib.request
import zipfile
from contextlib import contextmanager

import pytest

from benches import SIGN, Bench, bent_sign, pieces_made, work_of
from channel_letter import __version__
from channel_letter.cli import main
from channel_letter.shop.profiles import share_folder
from menu import SHAPES, find, words
from real_inkscape import bundle
from rig import Rig
from step_oracle import same_metal
from wine import Windows

EXTRACTED = f"channel-letter-{__version__}"  # the folder that Explorer's Extract All adds
# Inkscape uses the Python that has no console, and waits until nobody has its pipes.
AS_INKSCAPE = """import subprocess, sys
done = subprocess.run(sys.argv[1:], stdin=subprocess.DEVNULL, capture_output=True, timeout=100)
sys.stdout.buffer.write(done.stdout)
sys.stderr.buffer.write(done.stderr)
sys.exit(done.returncode)
"""
# Wine reports a read that times out as error 1460, where Windows says "aborted".
SEND = """import runpy, sys
sys.path[:0] = [sys.argv[1], sys.argv[1] + r"\\libraries"]
import serial.win32
serial.win32.ERROR_OPERATION_ABORTED = 1460
runpy.run_path(sys.argv.pop(1) + r"\\command_line.py", run_name="__main__")
"""
# Four writers at once, each of which dies between two renames in its last round.
WRITERS = """import os, pathlib, subprocess, sys
if len(sys.argv) == 3:
    writers = [subprocess.Popen([*sys.orig_argv, name]) for name in "abcd"]
    sys.exit([writer.wait() for writer in writers] != [9] * 4)
sys.path.insert(0, sys.argv[1])
from channel_letter.base.files import writing
job = {pathlib.Path(sys.argv[2], name): sys.argv[3] for name in ("1.gcode", "1-job.csv", "1-job.html")}
for left in reversed(range(15)):
    with writing(next(iter(job))) as write:
        assert len({file.read_text() if file.exists() else "" for file in job}) == 1
        if not left:
            os.replace = lambda *names, replace=os.replace: replace(*names) or os._exit(9)
        write(job)
"""


@pytest.fixture(scope="module")
def windows(tmp_path_factory):
    windows = Windows(tmp_path_factory.mktemp("wine"))
    yield windows
    windows.close()


@pytest.fixture(scope="module")
def download(windows):
    return extract_all(windows.drive / "Descargas de Peña & hijos (2)")


@pytest.fixture
def extensions(windows):
    return windows.appdata / "inkscape" / "extensions"


@pytest.fixture
def own(windows):
    return windows.appdata / "channel-letter"


@pytest.fixture
def drawing(windows, own, extensions, tmp_path):
    for folder in (own, extensions.parent):
        shutil.rmtree(folder, ignore_errors=True)
    folder = windows.drive / "Rótulos" / tmp_path.name
    folder.mkdir(parents=True)
    (folder / "baño.svg").write_text(SHAPES)
    return folder / "baño.svg"


def extract_all(folder):
    with zipfile.ZipFile(bundle()) as archive:
        archive.extractall(folder / EXTRACTED)
    return folder / EXTRACTED / "channel-letter"


def batch(windows, file, *words, **options):
    """As typed into a Command Prompt, or double-clicked. Wine would quote the words in a way of its own."""
    line = " ".join(f'"{word if isinstance(word, str) else windows.path(word)}"' for word in (file, *words))
    start = "import subprocess, sys, os; sys.exit(subprocess.call(os.environ['TYPED'], shell=True))"
    return windows.run(windows.python, "-c", start, TYPED=line, typed="\n", **options)


def command(windows, folder, *words, **options):
    return windows.run(windows.python, folder / "command_line.py", *words, **options)


def entry(windows, folder, name, drawing, *words, **options):
    python = windows.python.replace("python.exe", "pythonw.exe")
    return windows.run(
        windows.python, "-c", AS_INKSCAPE, python, folder / f"{name}_entry.py", *words, drawing, **options
    )


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_this_is_a_windows_python_that_has_the_new_folder_modes(windows):
    said = windows.run(windows.python, "-c", "import sys; print(sys.platform, sys.version_info >= (3, 12, 4))")
    assert said.stdout.split() == ["win32", "True"]


def test_bend_and_check_agree_with_linux(windows, download, drawing, tmp_path, capsys):
    shutil.copy(share_folder() / "examples" / "surf.svg", drawing)
    flags = ["--json", "--faces", "--mounting", "--leds", "--job-sheet", "--csv", "--templates"]
    flags += ["--stock", "aluminium-0.040x5in"]
    there = json.loads(batch(windows, download / "channel-letter.cmd", "bend", drawing, *flags).stdout)
    assert main(["bend", str(drawing), "-o", str(tmp_path / "baño.gcode"), *flags]) == 0
    here = json.loads(capsys.readouterr().out)
    assert there["strip_mm"] == pytest.approx(here["strip_mm"], abs=0.05)
    assert set(contents(drawing.parent)) == {"baño.svg", *map(os.path.basename, here["files"])}

    program = drawing.with_suffix(".gcode")
    checked = json.loads(command(windows, download, "check", program, "--json").stdout)
    assert main(["check", str(program), "--json"]) == 0
    lengths = [piece["length_mm"] for piece in json.loads(capsys.readouterr().out)["pieces"]]
    assert lengths and [piece["length_mm"] for piece in checked["pieces"]] == pytest.approx(lengths, abs=0.001)


def test_a_refusal_comes_through_the_batch_file(windows, download, drawing):
    said = batch(windows, download / "channel-letter.cmd", "bend", drawing, "--stock", "gold", status=1)
    assert "gold" in said.stderr and "Traceback" not in said.stderr


def test_an_open_file_keeps_the_whole_old_job(windows, download, drawing):
    command(windows, download, "bend", drawing, "--faces", "--csv")
    before = contents(drawing.parent)
    for name in ("baño-faces.dxf", "baño-marks.csv", "baño.gcode"):
        with windows.holding(drawing.with_name(name)):
            said = entry(windows, download, "bend", drawing, "--id=L", "--faces=true", "--csv=true", status=1)
        assert f"{name} is open in another program. Close this file" in said.stderr
        assert "No G-code was written." in said.stderr and not said.stdout
        assert contents(drawing.parent) == before
    command(windows, download, "bend", drawing, "--id=L", "--faces", "--csv")
    after = contents(drawing.parent)
    assert [name for name in before if after[name] == before[name]] == ["baño.svg"]
    [kept] = set(after) - set(before)
    assert kept.startswith("baño-job-") and kept.endswith(".zip")


def test_a_file_that_is_held_for_a_moment_is_waited_for(windows, download, drawing):
    command(windows, download, "bend", drawing, "--csv")
    before = drawing.with_name("baño-job.csv").read_bytes()

    def as_a_virus_scanner(let_go):
        end = time.monotonic() + 120
        while len(list(drawing.parent.glob(".*.draft"))) < 4 and time.monotonic() < end:
            time.sleep(0.01)
        time.sleep(0.2)
        let_go()

    with windows.holding(drawing.with_name("baño-job.csv")) as let_go:
        threading.Thread(target=as_a_virus_scanner, args=[let_go], daemon=True).start()
        command(windows, download, "bend", drawing, "--id=L", "--csv")
    assert drawing.with_name("baño-job.csv").read_bytes() != before


def test_writers_take_turns_and_put_right_what_a_killed_one_left(windows, download, drawing):
    windows.run(windows.python, "-c", WRITERS, download, drawing.parent)
    assert "1.gcode" not in contents(drawing.parent)
    command(windows, download, "bend", drawing)
    after = contents(drawing.parent)
    assert sorted(after) == ["1-job.csv", "1-job.html", "1.gcode", "baño-preview.svg", "baño.gcode", "baño.svg"]
    assert after["1.gcode"] == after["1-job.csv"] == after["1-job.html"]


def test_a_double_click_upgrades_to_one_copy_with_the_shops_coils(windows, download, drawing, extensions, own):
    (own / "stock").mkdir(parents=True)
    shutil.copy(share_folder() / "stock" / "default.toml", own / "stock" / "bobina ñ.toml")
    installed = extensions / "channel-letter"
    assert "Installed in" in batch(windows, download / "install-on-windows.cmd").stdout
    (installed / "of_the_old_version.py").touch()

    second = extract_all(extensions)
    drawing.write_text(entry(windows, installed, "preview", drawing).stdout)
    assert "more than once" in words(drawing, "warning")

    said = batch(windows, second / "install-on-windows.cmd").stdout
    assert "A second copy" in said
    assert list(extensions.iterdir()) == [installed]
    assert not (installed / "of_the_old_version.py").exists()
    assert find(installed / "bend.inx", "//*[@name='stock']/*[@value='bobina ñ']")
    drawing.write_text(entry(windows, installed, "bend", drawing, "--stock=bobina ñ").stdout)
    assert "bobina ñ" in words(drawing, "status") and "more than once" not in words(drawing, "warning")


def test_an_inkscape_on_another_drive_is_found_in_the_registry(windows, download, drawing):
    key = r"HKLM\Software\Microsoft\Windows\CurrentVersion\App Paths\inkscape.exe"
    elsewhere = windows.drive / "Mis programas"
    windows.inkscape.rename(elsewhere)
    try:
        said = windows.run("cmd", "/c", "channel-letter.cmd", "units", status=1, WINEPATH=windows.path(download))
        assert "inkscape.org" in said.stdout
        windows.run("reg", "add", key, "/ve", "/d", windows.path(elsewhere / "bin" / "inkscape.exe"), "/f")
        said = windows.run("cmd", "/c", "channel-letter.cmd", "units", WINEPATH=windows.path(download))
        assert said.stdout.strip() == "mm"
    finally:
        elsewhere.rename(windows.inkscape)


def test_the_installer_opened_inside_the_zip_says_to_extract_it(windows, download, drawing):
    alone = shutil.copy(download / "install-on-windows.cmd", drawing.parent / "install.cmd")
    assert "Extract All" in batch(windows, alone, status=1).stdout


def test_send_to_the_rig_makes_the_same_metal_as_on_linux(windows, download, drawing, own, own_home):
    program = bent_sign(drawing.parent, SIGN)
    shutil.copytree(own_home / "stock", own / "stock")
    with Bench() as bench:
        controls = bench.ready()
        zeroed_at = bench.seconds()
        work_of(program).make(controls, "not-last")
        wanted = pieces_made(bench, zeroed_at)
    with Rig(native=True, start=(0, -48, -19, -1)) as rig, com5(windows, rig):
        send = ["send", program, "--port", "COM5", "--yes"]
        windows.run(windows.python, "-c", SEND, download, *send, typed="\n" * 5)
        made = pieces_made(rig, 0)
    assert len(wanted) == 3 and same_metal(made, wanted)


@contextmanager
def com5(windows, rig):
    link = windows.prefix / "dosdevices" / "com5"
    link.unlink(missing_ok=True)
    link.symlink_to(os.path.realpath(rig.port))
    yield
    link.unlink()


def test_the_console_outlives_the_entry_and_is_used_again(windows, download, drawing, own):
    browser = windows.drive / "browser.cmd"
    browser.write_text("@echo %1>>C:\\opened.txt\r\n")
    said = entry(windows, download, "bend", drawing, "--send=true", "--port=COM9", BROWSER=windows.path(browser))
    assert not said.stderr
    console = json.loads((own / "console.json").read_text())
    try:
        entry(windows, download, "machine", drawing, "--port=COM9", BROWSER=windows.path(browser))
        assert json.loads((own / "console.json").read_text()) == console
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(console["address"] + "state") as answer:
            state = json.load(answer)
        assert state["connected"] is False and state["seconds_left"] > 0, "the program is open"
        opened, end = windows.drive / "opened.txt", time.monotonic() + 60
        while not (opened.exists() and console["address"] in opened.read_text()):
            assert time.monotonic() < end, "no browser was opened"
            time.sleep(0.1)
    finally:
        windows.run("taskkill", "/f", "/pid", str(console["pid"]))
