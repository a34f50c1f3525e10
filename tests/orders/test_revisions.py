"""Bending again: the mark, what is unchanged, repairs, and the files that were there."""

import json
import re
import zipfile
from html import escape, unescape

import ezdxf
import numpy as np
import pytest

from channel_letter.cli import main
from channel_letter.program.gcode.sign_notes import read_sign_notes
from orders import ALUMINIUM, BAR, ELL, TEE, THREE, bend, path, said, svg


@pytest.fixture
def drawing(tmp_path):
    return tmp_path / "sign.svg"


def identities(drawing):
    text = drawing.with_suffix(".gcode").read_text()
    return [read_sign_notes(text).identity(int(number)) for number in re.findall(r"\(piece (\d+) done", text)]


def test_the_mark_changes_with_every_cut_file_and_not_with_the_papers(drawing):
    def mark(*flags):
        return bend(drawing, svg(path("I", BAR, 20)), *flags)["job"]

    changes = ["--trim-cap=1", "--back-clearance=1", "--mounting", "--mirror=faces", "--output-units=in"]
    changes += ["--drains=back", "--wire-diameter=8", "--build=halo", "--build=flat", "--raceway"]
    marks = [mark(), *map(mark, changes)]
    assert len(set(marks)) == len(marks)
    assert (
        mark("--leds", "--faces", "--backs", "--csv", "--cut-format=svg", "--trim-cap=0.5", "--stock=default")
        == marks[0]
    )


def test_the_mark_of_a_flat_sign_follows_its_wall_pattern(drawing):
    first, moved = (bend(drawing, svg(path("L", ELL, 20), path("I", BAR, x)), "--build=flat") for x in (200, 201))
    assert first["job"] != moved["job"]


def test_unchanged_letters_are_named_and_their_pieces_keep_their_identities(drawing):
    first = bend(drawing, svg(path("L", ELL, 20), path("I", BAR, 200), path("J", BAR, 300), path("T", TEE, 400)))["job"]
    wider = TEE.replace("H140", "H140.2")
    letters = [
        path("T", wider, 20),
        path("I", BAR, 217.31),
        path("J", BAR, 300),
        path("L", ELL, 400),
        path("K", BAR, 600),
    ]
    second = bend(drawing, svg(*letters))
    assert f"This revises job {first}. New or changed: T, K. Unchanged: I, J, L." in second["warnings"]
    wanted = [(second["job"], 1), (first, 2), (first, 3), (first, 1), (second["job"], 5)]
    assert identities(drawing) == wanted

    program = drawing.with_suffix(".gcode").read_text()
    assert "revises" not in said(bend(drawing, None))
    assert drawing.with_suffix(".gcode").read_text() == program

    third = bend(drawing, svg(*letters[:4]), "--part", "L:trim-cap=2", "--part", "I:build=none")
    assert "The same returns, with other parts: L." in said(third)
    assert identities(drawing) == [wanted[0], wanted[1], wanted[3]]


def test_of_two_identical_letters_it_is_the_new_one_that_is_new(drawing):
    bend(drawing, svg(path("L", ELL, 20), path("T", TEE, 200), path("I", BAR, 400)))
    report = bend(drawing, svg(path("J", BAR, 20), path("T", TEE, 200), path("I", BAR, 400)))
    assert "New or changed: J. No longer in the sign: L. Unchanged: T, I." in said(report)


@pytest.mark.parametrize("change", [["--overlap=12"], ["--stock", ALUMINIUM], ["--edge-up=back"], ["--wall=outside"]])
def test_other_metal_is_not_carried_over(drawing, change):
    bend(drawing, THREE)
    report = bend(drawing, None, *change)
    assert "New or changed: L, T, I." in said(report)
    assert {mark for mark, _number in identities(drawing)} == {report["job"]}


def test_a_letter_made_again_keeps_the_signs_scale(drawing):
    text = svg(path("L", ELL, 20), path("o", "M0 80V200H100V80Z", 200), path("T", TEE, 400))
    whole = bend(drawing, text, "--sign-height=700")
    for name, height_mm, index in [("o", 420, 1), ("T", 700, 2), ("o", 420, 1)]:
        repair = bend(drawing, None, "--sign-height=700", "--id", name)
        assert repair["height_mm"] == pytest.approx(height_mm)
        assert repair["strips"] == [whole["strips"][index]]
        assert identities(drawing) == [(repair["job"], 1)], "it is wanted although it was made once"
    elsewhere = bend(drawing, None, "--scale", whole["scale"], "--id=o", "-o", drawing.with_name("o.gcode"))
    assert elsewhere["height_mm"] == pytest.approx(420)
    assert bend(drawing, None, "--sign-height=500", "--id=o")["height_mm"] == pytest.approx(500)


def test_a_letter_made_again_fits_the_raceway_that_hangs(drawing):
    def holes(name):
        circles = ezdxf.readfile(drawing.with_name(f"{name}-lighting.dxf")).modelspace().query("CIRCLE")
        return sorted(tuple(circle.dxf.center.vec2) for circle in circles if circle.dxf.center.x < 300)

    flags = ["--sign-height=500", "--raceway", "--leds"]
    small = [path(f"o{x}", "M0 100V200H80V100Z", x) for x in (160, 260)]
    bend(drawing, svg(path("I", BAR, 20), *small), *flags)
    wanted = holes("sign")
    assert "are repeated from job" in said(bend(drawing, None, *flags, "--id=I"))
    assert np.array(holes("sign")) == pytest.approx(np.array(wanted), abs=0.01)
    bend(drawing, None, *flags, "--id=I", "-o", drawing.with_name("alone.gcode"))
    assert np.array(holes("alone")) != pytest.approx(np.array(wanted), abs=10), "by itself it would get another"
    assert "Not made as in job" in said(bend(drawing, None, *flags, "--id=I", "--stock", ALUMINIUM))


def test_letters_are_sized_by_their_capitals(drawing, capsys):
    tailed = path("p", "M0 80V260H40V200H100V80Z", 600)
    report = bend(
        drawing, svg(path("L", ELL, 20), path("T", TEE, 200), path("I", BAR, 450), tailed), "--cap-height=300"
    )
    assert report["height_mm"] == pytest.approx(260 * 1.5)
    assert main(["bend", str(drawing), "--cap-height=300", "--sign-height=300"]) == 1
    assert "not both" in capsys.readouterr().err


def test_another_jobs_files_are_kept_and_named(drawing):
    first = bend(drawing, THREE, "--layer=Name", "--faces", "--cut-format=dxf")
    before = {file.name: file.read_bytes() for file in drawing.parent.iterdir() if file != drawing}
    second = bend(drawing, None, "--id=I", "--faces", "--cut-format=dxf")
    assert f"belonged to another job, {first['job']}" in said(second)
    with zipfile.ZipFile(drawing.with_name(f"sign-job-{first['job']}.zip")) as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == before


def test_a_program_that_is_no_longer_the_signs_is_named(drawing):
    bend(drawing, THREE, "-o", drawing.with_name("sign-two.gcode"))
    bend(drawing, THREE)
    assert "sign.gcode is left from another job" in said(bend(drawing, None, "--part", f"I:stock={ALUMINIUM}"))
    assert f"sign-{ALUMINIUM}.gcode, sign-default.gcode are left from another job" in said(bend(drawing, None))


@pytest.mark.parametrize(
    "damage",
    [{"version": 2}, {"mark": "A)\nM3"}, {"scale": 0}, {"sizing": 3}, {"letters": [{}]}, {"settings": 1}],
    ids=lambda damage: next(iter(damage)),
)
def test_a_damaged_record_counts_as_none(drawing, damage):
    bend(drawing, svg(path("I", BAR, 20)))
    preview = drawing.with_name("sign-preview.svg")
    [stored] = re.findall(r':job="([^"]*)"', preview.read_text())
    preview.write_text(preview.read_text().replace(stored, escape(json.dumps(json.loads(unescape(stored)) | damage))))
    assert "belonged to another job" in said(bend(drawing, None, "--trim-cap=1"))
