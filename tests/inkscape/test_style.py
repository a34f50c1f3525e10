"""The Style dialog, and the job that a drawing keeps."""

import json

import pytest
from lxml import etree

from channel_letter.base.errors import Refusal
from channel_letter.console import launch
from menu import find, run, words
from orders import ALUMINIUM, BAR, ELL, THREE, bend, path, svg


@pytest.fixture
def drawing(tmp_path):
    (tmp_path / "sign.svg").write_text(THREE)
    return tmp_path / "sign.svg"


def builds(drawing):
    return [letter["build"] for letter in bend(drawing, None, "-o", drawing.with_name("command.gcode"))["letters"]]


def test_a_style_is_stored_with_a_version_and_can_be_removed(drawing):
    run("style", drawing, "--id=T", build="halo", return_colour=":other", other_return_colour=-16776961)
    [stored] = map(json.loads, find(drawing, "//*[@id='T']/@ours:style"))
    assert stored.items() >= {"version": 1, "build": "halo", "return_colour": "#ff0000"}.items()
    assert not {"stock", "depth_mm"} & stored.keys()
    run("style", drawing, build="flat")
    assert builds(drawing) == ["flat", "halo", "flat"]
    run("style", drawing, "--id=T", build=":remove")
    assert builds(drawing) == ["flat"] * 3


def test_a_groups_style_replaces_its_members_and_outlives_it(drawing):
    drawing.write_text(svg(f'<g id="word">{path("L", ELL, 20)}{path("I", BAR, 200)}</g>'))
    run("style", drawing, "--id=L", build="flat")
    run("style", drawing, "--id=word", build="halo")
    root = etree.parse(drawing).getroot()
    root[:] = root[0][:]
    drawing.write_bytes(etree.tostring(root))
    assert builds(drawing) == ["halo", "halo"]


def test_a_texts_style_is_on_a_group_that_outlasts_its_conversion_to_paths(drawing):
    drawing.write_text(svg('<text id="name">LI</text>'))
    run("style", drawing, "--id=name", build="flat")
    run("style", drawing, "--id=name", build="halo")
    [stored] = find(drawing, "//svg:g/@ours:style")
    assert json.loads(stored)["build"] == "halo" and find(drawing, "/*/svg:g/svg:text/@ours:style") == [stored]
    run("style", drawing, "--id=name", build=":remove")
    assert not find(drawing, "//@ours:style")


def test_settings_left_from_another_drawing_are_pointed_out(drawing):
    run("bend", drawing, overlap_mm=20)
    run("bend", drawing)
    assert "last job: Overlap at the seam (mm)." in words(drawing, "remark")


def test_one_bend_writes_every_coils_program_and_opens_the_first(drawing, monkeypatch):
    opened = []
    monkeypatch.setattr(launch, "open_console", lambda *arguments: opened.append(arguments))
    run("style", drawing, "--id=L", stock=ALUMINIUM)
    run("bend", drawing, send="true")
    first = drawing.with_name(f"sign-{ALUMINIUM}.gcode")
    assert set(drawing.parent.glob("*.gcode")) == {first, drawing.with_name("sign-default.gcode")}
    assert opened == [(first, None, None, None)]
    with pytest.raises(Refusal, match="2 programs"):
        run("save_copy", drawing)


def test_the_drawing_keeps_every_setting_though_its_preview_is_deleted(drawing):
    run("bend", drawing, overlap_mm=20, faces="true", mirror="faces", cut_format="svg", trim_cap_mm=2)
    assert "Trim-cap allowance (mm) = 2" in words(drawing, "remark")
    written = {file: file.read_bytes() for file in drawing.parent.iterdir() if file != drawing}
    root = etree.parse(drawing).getroot()
    root.remove(root[-1])
    drawing.write_bytes(etree.tostring(root))
    for file in written:
        file.unlink()
    run("bend", drawing, as_previewed="true", mirror="backs", copies=3)
    assert {file: file.read_bytes() for file in drawing.parent.iterdir() if file != drawing} == written


@pytest.mark.parametrize("values", [{"sign_height_mm": 700}, {"as_previewed": "true"}])
def test_one_letter_made_again_has_its_size_in_the_sign(drawing, values):
    drawing.write_text(svg(path("L", ELL, 20), path("o", "M0 80V200H100V80Z", 200)))
    run("bend", drawing, sign_height_mm=700)
    kept = find(drawing, "//@ours:job")
    run("bend", drawing, "--id=o", output="repair.gcode", **values)
    assert words(drawing, "summary").startswith("350.0 × 420.0 mm")
    assert find(drawing, "//@ours:job") == kept != []


def test_a_revision_that_grows_a_tail_keeps_its_scale_and_its_other_letters(drawing):
    drawing.write_text(svg(path("L", ELL, 20), path("I", BAR, 200)))
    run("bend", drawing, sign_height_mm=400)
    drawing.write_text(drawing.read_text().replace(BAR, BAR.replace("V200", "V250")))
    run("bend", drawing, as_previewed="true")
    assert "New or changed: I. Unchanged: L." in words(drawing, "remark")
