"""The papers of signs with several coils, builds and colours, with no bender, and with a finger."""

import base64
import io
import re
import subprocess
from pathlib import Path

import ezdxf
import lxml.html
import numpy as np
import pytest
from lxml import etree
from PIL import Image

from channel_letter.machine.profile import load_machine
from channel_letter.program.bender.run import run_program
from channel_letter.shop.profiles import load_stock
from orders import ALUMINIUM, BAR, ELL, TEE, THREE, bend, path, said, svg

PAPERS = ["--faces", "--backs", "--mounting", "--leds", "--job-sheet", "--csv", "--templates", "--paper", "914"]
FOUR = svg(path("L", ELL, 20), path("twin", ELL, 200), path("T", TEE, 400, "#00a651"), path("I", BAR, 700, "#cc0000"))
STYLES = [
    *("--part", "#0054a6:raceway=true,raceway-height=120,return-colour=#ffffff,trim-colour=#111111"),
    *("--part", f"T:build=halo,stock={ALUMINIUM},standoff=25", "--part", "I:build=flat"),
]


@pytest.fixture
def made(tmp_path):
    def run(drawing, *flags):
        return bend(tmp_path / "sign.svg", drawing, *PAPERS, *flags)

    return run


def sheet(folder):
    return lxml.html.fromstring((folder / "sign-job.html").read_text(encoding="utf-8").replace("\xa0", " "))


def rows(page, style):
    return [[cell.text_content().strip() for cell in row] for row in page.xpath(f".//table[@class='{style}']/tbody/tr")]


def pages(file):
    text = subprocess.run(["pdftotext", "-raw", file, "-"], capture_output=True, check=True).stdout.decode()
    return text.replace("\xa0", " ").split("\f")[:-1]


def outlines(folder):
    files = [*folder.glob("sign-faces*.dxf"), *folder.glob("sign-backs*.dxf")]
    return {file.stem[5:]: len(ezdxf.readfile(file).modelspace().query("*[layer=='OUTLINES']")) for file in files}


def test_one_set_of_papers_covers_two_coils_and_three_builds(made, tmp_path):
    report = made(FOUR, *STYLES, "--copies", 2)
    faces = {"faces-acrylic-0054a6": 2, "faces-metal-00a651": 1, "faces-sheet-cc0000": 1}
    assert outlines(tmp_path) == faces | {"backs-metal": 2, "backs-clear": 1}

    page = sheet(tmp_path)
    assert rows(page, "styles") == [
        ["L, twin", "Face-lit", "#0054a6", "default, 150 mm deep #ffffff", "#111111", "on a raceway"],
        ["T", "Halo", "#00a651", f"{ALUMINIUM}, 80 mm deep", "", "studs, with spacers of 25 mm"],
        ["I", "Flat", "#cc0000", "", "", "studs"],
    ]
    amounts = {(name, details): amount for name, details, amount in rows(page, "materials")}
    assert amounts["Flat letters", "#cc0000"] == "0.020 m²" and amounts["Raceway", "120 mm high"] == "0.60 m"
    assert float(amounts["Trim cap", "#111111"][:-2]) == pytest.approx(4 * 0.644, abs=0.015)  # none on the halo
    assert [heading.text for heading in page.xpath("//article[@class='letter']//h1")] == ["L, twin", "T"]
    programs = [
        run_program(Path(one["file"]).read_text(), load_machine(), load_stock(one["stock"])).pieces
        for one in report["programs"]
    ]
    labels = [(label[0].text, label[1][0].text) for label in page.xpath("//div[@class='label']")]
    assert labels == [(str(piece.number), piece.name) for pieces in programs for piece in pieces] and len(labels) == 6

    (pattern,), book = pages(tmp_path / "sign-wall-pattern.pdf"), pages(tmp_path / "sign-templates.pdf")
    assert len(book) == 3 and "L, twin · make 4" in book[0] and book[-1] == pattern
    assert all(words in pattern for words in ("RACEWAY, 300 × 120 mm", "into the raceway", "a spacer of 25 mm"))
    assert "screw" not in pattern  # those of the Ls go into the raceway

    picture = etree.parse(tmp_path / "sign-light.svg")
    encoded = (link.partition(",")[2] for link in picture.xpath("//*[local-name()='image']/@*[local-name()='href']"))
    images = [np.array(Image.open(io.BytesIO(base64.b64decode(one)))) for one in encoded]
    (halo,), (face, *_rest) = ([image for image in images if image.shape[2] == depth] for depth in (4, 3))
    red, green, blue = face.reshape(-1, 3).max(axis=0)
    assert red < green < blue and halo[..., 3].max() > 200 and halo[0, :, 3].max() < 10


def test_one_coil_keeps_its_files_and_an_earlier_colour_is_named_as_stale(made, tmp_path):
    made(THREE)
    assert outlines(tmp_path) == {"faces": 3, "faces-acrylic-0054a6": 2, "faces-acrylic-00a651": 1, "backs": 3}
    assert "sign-faces-acrylic-00a651.dxf" in said(made(THREE.replace("#00a651", "#cc0000")))


def test_an_all_flat_sign_has_every_paper(made, tmp_path):
    made(THREE, "--build", "flat", "--tapes", "--returns")
    assert set(outlines(tmp_path)) == {"faces-sheet-0054a6", "faces-sheet-00a651"}
    assert [file.name for file in tmp_path.glob("*.csv")] == ["sign-job.csv"]
    assert not re.search("(?i)machine|strip|fold", sheet(tmp_path).body.text_content())
    assert "Ø 3.81 mm, stud" in pages(tmp_path / "sign-wall-pattern.pdf")[0]


def test_with_no_bender_no_paper_speaks_of_one(made, tmp_path, own_home):
    (own_home / "rates.toml").write_text("version = 2\nlabour.per_hour = 9\npower = { per_kwh = 1, machine_kw = 1 }")
    made(svg('<circle id="O" cx="150" cy="150" r="120"/>', path("L", ELL, 400)), "--machine", "hand", "--flange", 12)
    page = sheet(tmp_path)
    preview = " ".join(etree.parse(tmp_path / "sign-preview.svg").xpath("//text()")).replace("Machine: hand", "")
    for words in (page.body.text_content(), preview, *pages(tmp_path / "sign-templates.pdf")):
        assert not re.search(r"(?i)machine|(?<!not to )\bfit\b|calibrat|groove|program|kWh|roll", words)
    assert rows(page, "pieces")[0][-2] == "1" and "Rivets" in page.text_content()


def test_the_papers_say_what_the_finger_leaves_of_each_fold(made, tmp_path):
    report = made(svg(path("L", ELL, 20), path("T", TEE, 300)), "--machine", "finger", "--stock", ALUMINIUM)
    page, begun, states = sheet(tmp_path), [], set()
    for number, strip in enumerate(report["strips"], 1):
        left = [abs(notch["fold_deg"] - notch["machine_deg"]) for notch in strip["notches"]]
        listed = [row[3] for row in rows(page.get_element_by_id(f"piece-{number}"), "folds") if row[-1] != "joint"]
        assert sorted(listed) == sorted(f"{degrees:.0f}°" if degrees > 0.01 else "✓" for degrees in left)
        begun += [f"+{degrees:.0f}°" for degrees in left if 0.01 < degrees < 89.99]
        states |= set(listed)
    shown = etree.parse(tmp_path / "sign-preview.svg").xpath("//*[@class='to-go']//text()")
    assert sorted(shown) == sorted(begun) and begun and "✓" in states
