"""Which style each letter takes, and the programs that follow."""

import re
from pathlib import Path

import ezdxf
import pytest

from channel_letter.cli import main
from channel_letter.program.gcode.sign_notes import read_sign_notes
from channel_letter.shop.style_text import read_part
from orders import ALUMINIUM, BAR, ELL, TEE, THREE, bend, path, said, svg


@pytest.fixture
def drawing(tmp_path):
    return tmp_path / "sign.svg"


def builds(report):
    return {letter["name"]: letter["build"] for letter in report["letters"]}


def test_with_one_coil_the_program_keeps_its_name(drawing):
    report = bend(drawing, THREE, "--part", "I:build=halo,stock=DEFAULT")
    assert report["programs"] == [{"stock": "default", "colour": None, "file": str(drawing.with_suffix(".gcode"))}]
    assert [(strip["colour"], strip["stock"]) for strip in report["strips"]] == [
        ("#0054a6", "default"),
        ("#0054a6", "default"),
        ("#00a651", "default"),
    ]
    assert not read_sign_notes(drawing.with_suffix(".gcode").read_text()).programs


@pytest.mark.parametrize("which", ["#00A651", "I"])
def test_each_coil_has_a_program_that_names_the_others(drawing, which):
    report = bend(drawing, THREE, "--copies=2", "--part", f"{which}:stock={ALUMINIUM}")
    files = [Path(program["file"]) for program in report["programs"]]
    assert [file.name for file in files] == ["sign-default.gcode", f"sign-{ALUMINIUM}.gcode"]
    assert not drawing.with_suffix(".gcode").exists()
    for index, file in enumerate(files):
        notes = read_sign_notes(file.read_text())
        assert (notes.mark, notes.own) == (report["job"], index)
        assert notes.programs == ((files[0].name, "default", None, 1, 4), (files[1].name, ALUMINIUM, None, 5, 6))
        assert max(map(len, file.read_text().splitlines())) <= 70
        assert main(["check", str(file)]) == 0
    assert re.findall(r"\(piece (\d+) done", files[1].read_text()) == ["5", "6"]

    alone = bend(drawing, None, "--id=I", "--stock", ALUMINIUM, "-o", drawing.with_name("alone.gcode"))
    assert report["strips"][2] == alone["strips"][0]
    assert report["strip_mm"] == pytest.approx(2 * sum(strip["developed_mm"] + 10 for strip in report["strips"]), abs=1)


def test_returns_of_two_colours_are_two_coils(drawing):
    report = bend(drawing, THREE, "--part", "name:return-colour=face", "--part", "I:return-color=#fff")
    assert [Path(one["file"]).name for one in report["programs"]] == [
        "sign-default-0054a6.gcode",
        "sign-default-ffffff.gcode",
    ]


def test_a_part_overrules_the_stored_style_and_that_the_flags(drawing):
    halo = """c:style='{"version": 1, "build": "halo"}'"""
    text = svg(path("L", ELL, 20, more=halo), path("T", TEE, 200, more=halo), path("I", BAR, 400))
    report = bend(drawing, text, "--build=flat", "--part", "T:build=face-lit", "--part", "T:build=none")
    assert builds(report) == {"L": "halo", "T": "none", "I": "flat"}
    assert [strip["name"] for strip in report["strips"]] == ["L"]


def test_a_flat_sign_has_cut_files_and_no_program(drawing):
    report = bend(drawing, THREE, "--build=flat")
    assert (report["programs"], report["strips"], report["seconds"]) == ([], [], 0)
    assert {Path(file).name for file in report["files"]} >= {"sign-preview.svg"}
    cuts = [ezdxf.readfile(file).modelspace() for file in report["files"] if file.endswith(".dxf")]
    assert sum(len(space.query("LWPOLYLINE[layer=='OUTLINES']")) for space in cuts) == 3


def test_a_dxf_is_styled_by_layer_and_colour(tmp_path):
    document = ezdxf.new(units=4)
    for layer, colour, x in [("NAME", 1, 0), ("NAME", 3, 100), ("LOGO", 1, 200)]:
        corners = [(x, 0), (x + 60, 0), (x + 60, 200), (x, 200)]
        document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer, "color": colour})
    document.saveas(tmp_path / "sign.dxf")
    report = bend(tmp_path / "sign.dxf", None, "--part", "logo:build=halo", "--part", "#0f0:build=flat")
    assert [letter["build"] for letter in report["letters"]] == ["face-lit", "flat", "halo"]


@pytest.mark.parametrize("flags", [["--backer"], ["--part", "#000000:build=flat"]])
def test_a_keyline_becomes_a_backer_when_asked(drawing, flags):
    text = svg(path("L", ELL, 40, "#fff", 'stroke="#000" stroke-width="30" paint-order="stroke"'))
    assert [letter["build"] for letter in bend(drawing, text)["letters"]] == ["face-lit"]
    report = bend(drawing, text, *flags)
    assert [(letter["build"], letter["colour"]) for letter in report["letters"]] == [
        ("face-lit", "#ffffff"),
        ("flat", "#000000"),
    ]
    assert (report["width_mm"], report["height_mm"]) == pytest.approx((120 + 30, 200 + 30), abs=0.01)
    assert "left out" not in said(report) + drawing.with_name("sign-preview.svg").read_text()


def test_a_coil_whose_letters_are_too_small_does_not_lose_the_sign(drawing):
    text = svg(path("L", ELL, 20), path("I", "M0 0V60H1.2V0Z", 400))
    report = bend(drawing, text, "--part", "I:stock=galvanised-1.0x70")
    assert [one["stock"] for one in report["programs"]] == ["default"]
    assert "too small or thin" in said(report)


@pytest.mark.parametrize(
    ("part", "named"),
    [
        ("#123456:build=halo", ["#123456", "#0054a6, #00a651", "Name", "L, T, I"]),
        ("I:bild=halo", ['"bild"', "build", "stock", "return-colour"]),
        ("I:build=neon", ['"neon"', "face-lit, halo, flat, none"]),
        ("I", ["KEY=VALUE", "stock"]),
        ("I:stock=tin", ['"tin"', ALUMINIUM]),
        ("I:trim-cap=99", ["from -25 to 25"]),
        ("I:raceway=perhaps", ["yes, no"]),
        ("I:trim-colour=mauve", ["#rrggbb"]),
    ],
)
def test_a_bad_part_is_refused_with_what_there_is(drawing, capsys, part, named):
    drawing.write_text(THREE)
    assert main(["bend", str(drawing), "--part", part]) == 1
    message = capsys.readouterr().err
    assert [words for words in named if words not in message] == []
    assert list(drawing.parent.iterdir()) == [drawing]


@pytest.mark.parametrize(
    "stored",
    [
        "halo",
        "[1]",
        '{"version": 2}',
        '{"version": 1, "build": "neon"}',
        '{"version": 1, "stock": "/etc/stock.toml"}',
        '{"version": 1, "trim_cap_mm": NaN}',
        '{"version": 1, "trim_cap_mm": true}',
        '{"version": 1, "standoff_mm": 0}',
        '{"version": 1, "return_colour": "../a"}',
    ],
)
def test_a_stored_style_that_cannot_be_used_is_named(drawing, capsys, stored):
    drawing.write_text(svg(path("L", ELL, 20, more=f"c:style='{stored}'")))
    assert main(["bend", str(drawing)]) == 1
    assert 'the style of "L"' in capsys.readouterr().err


def test_a_part_may_hold_colons_commas_and_units():
    part = read_part(r"Shop: front, left:stock=C:\coils\a,b.toml,trim-cap=1,5,standoff=1 1/2in")
    assert part.which == "Shop: front, left"
    assert part.changes == {"stock": r"C:\coils\a,b.toml", "trim_cap_mm": 1.5, "standoff_mm": pytest.approx(38.1)}


def test_a_panel_that_is_made_is_no_longer_said_to_be_left_out(drawing):
    text = svg('<rect width="400" height="260" fill="#123"/>' + path("L", ELL, 20) + path("I", BAR, 200))
    assert "left out" in said(bend(drawing, text))
    assert "left out" not in said(bend(drawing, text, "--backer"))


def test_a_coil_of_another_gauge_has_its_own_program_and_drains_need_a_punch(drawing, capsys):
    report = bend(drawing, THREE, "--part", "L:thickness=0.6")
    thin, usual = (Path(program["file"]).read_text() for program in report["programs"])
    assert "(stock thickness 0.6)" in thin and "(stock thickness 0.8)" in usual
    assert main(["bend", str(drawing), "--part", "L:drains=return"]) == 1
    assert "has no punch" in capsys.readouterr().err


def test_the_letters_screws_and_wires_pass_through_their_backer(drawing):
    def circles(ending):
        found = ezdxf.readfile(drawing.with_name(f"sign-{ending}.dxf")).modelspace().query("CIRCLE")
        cut = [circle.dxf for circle in found if circle.dxf.layer not in ("STUDS", "DRAINS")]
        first = min(circle.center for circle in cut)  # each file has its own corner
        return sorted((*(circle.center - first).round(2), circle.radius) for circle in cut)

    text = svg(path("L", ELL, 40, "#fff", 'stroke="#000" stroke-width="30" paint-order="stroke"'))
    bend(drawing, text, "--backer", "--mounting", "--drains", "back")
    assert circles("faces-sheet-000000") == circles("backs") and len(circles("backs")) >= 3
