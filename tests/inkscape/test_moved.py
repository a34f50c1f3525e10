"""What Style and Shop have taken over from Bend, and what Inkscape still remembers for Bend."""

import json

import pytest
from pypdf import PdfReader

from channel_letter.base.errors import Refusal
from channel_letter.orders.kept import kept_settings
from channel_letter.shop.practice import usual_settings
from menu import find, run, words
from orders import THREE, bend


@pytest.fixture
def drawing(tmp_path):
    (tmp_path / "sign.svg").write_text(THREE)
    return tmp_path / "sign.svg"


def page_mm(drawing):
    box = PdfReader(drawing.with_name("sign-templates.pdf")).pages[0].mediabox
    return sorted(round(float(side) * 25.4 / 72) for side in (box.width, box.height))


def test_the_shops_practice_serves_the_dialog_and_the_command(drawing, capsys):
    run("shop", drawing, paper="A3", cut_format="dxf-r12", csv="yes", max_piece="20 in")
    assert "Cut files' format: DXF release 12" in capsys.readouterr().out
    run("bend", drawing, faces="true", templates="true", paper="Letter", cut_format="svg")
    assert page_mm(drawing) == [297, 420] and "remembers" not in words(drawing, "remark")
    assert "AC1009" in drawing.with_name("sign-faces.dxf").read_text()
    assert not {*drawing.parent.glob("*-faces*.svg"), *drawing.parent.glob("*.csv")}
    assert json.loads(find(drawing, "//@ours:job")[0])["settings"]["max_piece_mm"] == 508

    bend(drawing, THREE, "--templates", "--job-sheet")
    assert page_mm(drawing) == [297, 420] and drawing.with_name("sign-job.csv").exists()
    bend(drawing, THREE, "--templates", "--paper", "A4")
    assert page_mm(drawing) == [210, 297]
    run("shop", drawing, paper="-", max_piece="-")
    assert usual_settings(False) == {"cut_format": "dxf", "dxf_r12": True, "csv": False}


@pytest.mark.parametrize("typed", [{"sheet": "big"}, {"max_piece": "3"}])
def test_a_bad_size_changes_nothing(drawing, typed):
    with pytest.raises(Refusal):
        run("shop", drawing, paper="A3", **typed)
    assert usual_settings(True) == {}


def test_a_remembered_value_is_named_while_it_counts_and_can_be_ignored(drawing):
    remembered = {"thickness_mm": 0.6, "edge_up": "back"}
    run("bend", drawing, **remembered)
    assert "0.6 × 150 mm" in words(drawing, "status")
    assert "Upper edge of the strip = The back's edge; Thickness" in words(drawing, "warning")
    run("style", drawing, thickness_mm=0.7)
    run("bend", drawing, **remembered)
    assert "0.7 × 150 mm" in words(drawing, "status") and "back's edge." in words(drawing, "remark")
    run("style", drawing, build=":remove")
    run("shop", drawing, remembered="ignore")
    run("preview", drawing, **remembered)
    assert "0.8 × 150 mm" in words(drawing, "status")
    assert "remembers" not in words(drawing, "warning") + words(drawing, "remark")


def test_drains_go_by_the_letter(drawing):
    run("style", drawing, "--id=L", drains="back", drain_diameter_mm=9)
    run("style", drawing, "--id=T", drains="none")
    run("bend", drawing, backs="true", drains="back")
    letters = json.loads(find(drawing, "//@ours:job")[0])["letters"]
    assert [set(letter["holes"][2::3]) for letter in letters] == [{9}, set(), {6.35}]


def test_the_command_takes_what_the_drawing_keeps_unless_told_otherwise(drawing):
    run("bend", drawing, sign_height_mm=400, overlap_mm=20, stock="aluminium-0.8x100", faces="true", cut_format="svg")
    written = {file: file.read_bytes() for file in drawing.parent.iterdir()}
    again = bend(drawing, None)
    assert {file: file.read_bytes() for file in written} == written
    assert any("overlap_mm = 20" in said and "drains" not in said for said in again["warnings"])
    assert bend(drawing, None, "--id", "L", "-o", drawing.with_name("L.gcode"))["height_mm"] == pytest.approx(400)
    drawing.write_text(drawing.read_text().rpartition("?>")[2], encoding="utf-16")
    larger = bend(drawing, None, "--scale", "3")
    assert (larger["height_mm"], larger["programs"][0]["stock"]) == (pytest.approx(600), "aluminium-0.8x100")
    afresh = bend(drawing, None, "--afresh")
    assert (afresh["height_mm"], afresh["programs"][0]["stock"]) == (pytest.approx(200), "default")


@pytest.mark.parametrize("damage", [{"copies": 1.5}, {"wall": "up"}, {"stock": ["a"]}, {"layers": 3}, {"faces": 1}])
def test_damaged_settings_in_a_drawing_are_refused_with_a_way_out(tmp_path, damage):
    with pytest.raises(Refusal, match="--afresh"):
        kept_settings(damage, tmp_path / "sign.svg")
