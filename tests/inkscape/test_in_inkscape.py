"""The bundle, unzipped into a clean profile, in real Inkscape."""

import json
import os
import shutil
import signal
import subprocess
import urllib.request

import numpy as np
import pytest
import shapely
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont

from channel_letter.geometry.edges import flatten
from channel_letter.machine.profile import load_machine
from channel_letter.program.bender.run import run_program
from channel_letter.shop.profiles import load_stock, share_folder
from menu import SHAPES, find, words
from real_inkscape import Inkscape

FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans-Bold.ttf"
LIVE_TEXT = """<svg xmlns="http://www.w3.org/2000/svg" width="900mm" height="500mm" viewBox="0 0 900 500">
<text id="letter" x="50" y="400" style="font-family:'DejaVu Sans';font-weight:bold;font-size:400px">E</text>
<text id="other" x="450" y="400" style="font-family:'DejaVu Sans';font-weight:bold;font-size:400px">T</text>
</svg>"""


@pytest.fixture
def inkscape(tmp_path):
    return Inkscape(tmp_path)


@pytest.fixture
def drawing(tmp_path):
    (tmp_path / "letrero ñ.svg").write_text(SHAPES)
    return tmp_path / "letrero ñ.svg"


def glyph(letter, size_mm):
    """A letter of straight lines, from the font's own file."""
    font, pen = TTFont(FONT), RecordingPen()
    font.getGlyphSet()[letter].draw(pen)
    return np.array([points[0] for _verb, points in pen.value if points]) * size_mm / font["head"].unitsPerEm


def from_corner(points):
    return shapely.LinearRing(points - points.min(axis=0))


def test_selected_live_text_becomes_a_program_that_makes_it(inkscape, drawing, tmp_path):
    drawing.write_text(LIVE_TEXT)
    program = tmp_path / "out.gcode"
    after = inkscape.run("bend", drawing, select=["letter"], parameters={"output": program})

    text = program.read_text(encoding="ascii")
    run = run_program(text, load_machine(), load_stock())
    [piece] = run.pieces
    assert not run.faults
    showing = flatten(piece.face(-0.4))
    formed, drawn = from_corner(np.column_stack([showing.real, showing.imag])), from_corner(glyph("E", 400))
    # A fold rounds a right angle by (√2 − 1) × 1.2 mm.
    assert shapely.hausdorff_distance(formed, drawn, densify=0.05) < 0.5 + 0.1
    assert piece.length_mm == pytest.approx(drawn.length - 0.4 * 8 - 12 * 0.8 * (2 - np.pi / 2) + 10, abs=0.1)
    if "CHANNEL_LETTER_PLATFORMS" not in os.environ:  # `make test` has LinuxCNC
        assert subprocess.run(["rs274", "-g", program], capture_output=True, cwd=tmp_path).returncode == 0

    assert find(after, "/*/svg:text/text()") == ["E", "T"], "the text is still text"
    assert len(find(after, "//*[@inkscape:groupmode='layer']//svg:path[@class='wall']")) == 1

    # Again, on what Inkscape kept: the preview's own paths and text are not bent.
    shutil.copy(after, drawing)
    after = inkscape.run("bend", drawing, parameters={"output": program})
    assert len(run_program(program.read_text(), load_machine(), load_stock()).pieces) == 2
    assert len(find(after, "//svg:path[@class='wall']")) == 2


def test_a_calibrated_coil_can_be_chosen_after_an_upgrade(inkscape, drawing, own_home):
    (own_home / "stock").mkdir()
    shutil.copy(share_folder() / "stock" / "galvanised-0.6x100.toml", own_home / "stock" / "coil 7.toml")
    shutil.copy(share_folder() / "stock" / "default.toml", own_home / "stock" / "coil 8.toml")
    listed = "//*[@name='stock']/*[@value='coil 7']"
    assert not find(inkscape.extension / "bend.inx", listed), "as after unzipping a new version"
    after = inkscape.run("bend", drawing, parameters={"stock": "coil 7"})
    assert "coil 7, 0.6 × 100 mm" in words(after, "status")
    assert "missing from the dialog's lists: coil 8." in words(after, "warning")
    assert "estimate" in words(after, "warning"), "and no dialog was opened for it"
    assert "G21" in drawing.with_suffix(".gcode").read_text()
    assert find(inkscape.extension / "bend.inx", listed)


def test_a_refusal_is_one_message_and_the_old_program_stays(inkscape, drawing):
    drawing.write_text(SHAPES.replace('H80V0Z"', 'H80V40" fill="none" stroke="black"'))
    drawing.with_suffix(".gcode").write_text("the last job")
    after = inkscape.run("bend", drawing, select=["L"], expect_message=True)
    assert "open" in inkscape.messages and "Traceback" not in inkscape.messages
    assert inkscape.messages.endswith("No G-code was written.\n")
    assert drawing.with_suffix(".gcode").read_text() == "the last job"
    assert not find(after, "//*[@ours:preview]")


def test_a_mark_is_kept_and_preview_writes_nothing(inkscape, drawing, tmp_path):
    shutil.copy(inkscape.run("mark", drawing, parameters={"kind": "notch"}), drawing)
    after = inkscape.run("preview", drawing, parameters={"wall": "outside"})
    assert find(after, "//@ours:mark") == ["notch"]
    assert len(find(after, "//svg:path[@class='wall']")) == 2
    assert "outside" in words(after, "status")
    assert not list(tmp_path.rglob("*.gcode"))


def test_a_shop_chooses_inches_and_types_them(inkscape, drawing):
    inkscape.run("units", drawing, parameters={"shop_units": "in"}, expect_message=True)
    assert "Restart Inkscape" in inkscape.messages
    typed = {"stock": "aluminium-0.040x3.5in", "sign_height_in": 24, "overlap_in": 0.5, "overlap_mm": 77}
    after = inkscape.run("bend", drawing, select=["box"], parameters=typed)
    assert "12.000 × 24.000 in" in words(after, "summary") and "0.040 × 3.5 in" in words(after, "status")
    assert json.loads(find(after, "//@ours:record")[0])["settings"]["overlap_mm"] == 12.7


def test_the_parts_and_papers_that_are_ticked_are_written(inkscape, drawing, tmp_path):
    ticked = dict.fromkeys(("faces", "mounting", "leds", "templates", "job_sheet", "csv", "keep_details"), True)
    chosen = {"paper": "24in", "scale": 2, "page": 1, "frame": "keep", "auto_smooth": False, "cut_format": "dxf"}
    after = inkscape.run("bend", drawing, select=["box"], parameters=ticked | chosen)
    assert "200.0 × 400.0 mm" in words(after, "summary")
    written = {file.name.removeprefix(f"{drawing.stem}-") for file in tmp_path.glob(f"{drawing.stem}-*")}
    cut_files = {"faces.dxf", "backs.dxf", "lighting.dxf"}
    assert written == cut_files | {"light.svg", "templates.pdf", "wall-pattern.pdf", "job.html", "job.csv", "marks.csv"}


def test_a_letter_of_a_styled_text_is_made_again_once_the_text_is_paths(inkscape, drawing):
    drawing.write_text(LIVE_TEXT.replace(">T<", ">Te<"))
    style = {"build": "halo", "stock": "aluminium-0.8x100"}
    shutil.copy(inkscape.run("style", drawing, select=["other"], parameters=style), drawing)
    shutil.copy(inkscape.run("bend", drawing, parameters={"cap_height_mm": 500, "backs": True}), drawing)
    assert len(list(drawing.parent.glob("*.gcode"))) == 2
    # Inkscape 1.4 makes one path of a whole text, and splits it in another order than 1.2 does.
    actions = "--actions=select-by-id:other;object-to-path;path-split;export-overwrite;export-do"
    subprocess.run(["inkscape", drawing, actions], check=True, capture_output=True)
    paths = find(drawing, "//*[@id='other']/..//svg:path")
    assert len(paths) == 2
    select = [max(paths, key=lambda path: float(path.get("d")[1:].split(",")[0])).get("id")]
    after = inkscape.run("bend", drawing, select=select, parameters={"as_previewed": True, "output": "e.gcode"})
    assert "These letters are repeated from job" in words(after, "remark")
    assert "Halo, aluminium-0.8x100" in words(after, "status")


def test_save_a_copy(inkscape, drawing, tmp_path):
    assert inkscape.save_copy(drawing, tmp_path / "copy.gcode", {"copies": 2}) == 0
    run = run_program((tmp_path / "copy.gcode").read_text(), load_machine(), load_stock())
    assert (len(run.pieces), run.faults) == (4, ())
    assert "is saved when you close this" in inkscape.messages and "not calibrated" in inkscape.messages


def test_a_refused_copy_leaves_the_old_file(inkscape, drawing, tmp_path):
    (tmp_path / "copy.gcode").write_text("the last job")
    inkscape.save_copy(drawing, tmp_path / "copy.gcode", {"thickness_mm": 3})
    assert "No G-code was written." in inkscape.messages
    assert (tmp_path / "copy.gcode").read_text() == "the last job"


def test_machine_opens_a_console_that_outlives_inkscape(inkscape, drawing, own_home, tmp_path):
    browser = tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" >{tmp_path}/opened\n')
    browser.chmod(0o755)
    inkscape.run("machine", drawing, parameters={"port": tmp_path / "port"}, environment={"BROWSER": browser})
    console = json.loads((own_home / "console.json").read_text())
    try:
        assert (tmp_path / "opened").read_text().strip() == console["address"]
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(console["address"] + "state") as answer:
            assert json.load(answer)["connected"] is False
    finally:
        os.kill(console["pid"], signal.SIGTERM)


def test_a_shop_with_no_bender_says_so_once_and_gets_tapes_and_flat_returns(inkscape, drawing, tmp_path):
    drawing.write_text(LIVE_TEXT)
    inkscape.run("units", drawing, parameters={"machine": "hand"}, expect_message=True)
    inkscape.run("shop", drawing, parameters={"sheet": "4x8ft"}, expect_message=True)
    shutil.copy(inkscape.run("style", drawing, parameters={"flange_mm": 12.7}), drawing)
    choices = {"stock": "aluminium-0.063x8in", "returns": True, "tapes": True}
    after = inkscape.run("bend", drawing, parameters={"output": tmp_path / "out.gcode", **choices})
    assert sorted(file.name for file in tmp_path.glob("out*")) == [
        "out-returns.dxf",
        "out-returns.svg",
        "out-tapes.pdf",
    ]
    assert "Machine: hand" in words(after, "status") and not words(after, "warning")
