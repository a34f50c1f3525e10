"""The proof, as Poppler prints it."""

import base64
import io
import os
import re
import struct
import subprocess
import tempfile
import zlib
from fractions import Fraction

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from channel_letter.base import language
from channel_letter.base.errors import Refusal
from channel_letter.outputs.canvas.pictures import read_picture
from channel_letter.outputs.job_mark import read_mark
from channel_letter.shop.details import change_details
from orders import ALUMINIUM, BAR, ELL, TEE, bend, path, said, svg

BLUE, RED, GREEN, ORANGE = (0, 84, 166), (220, 20, 20), (20, 170, 60), (250, 140, 0)
# 320 mm wide and 200 high, from (20, 20)
LETTERS = path("L", ELL, 20) + path("T", TEE, 200)
RATES = "version = 2\ncurrency = 'EUR'\nprice.tax_percent = 21\nprice.per_cm = { face-lit = 2, halo = 3, flat = 1 }\n"


class Proof:
    def __init__(self, folder, body, *flags):
        self.report = bend(folder / "sign.svg", svg(body), "--proof", "--stock", ALUMINIUM, *flags)
        self.file = folder / "sign-proof.pdf"
        self.pages = [" ".join(page.extract_text().split()) for page in PdfReader(self.file).pages]
        self.text = " ".join(self.pages)

    def printed(self, page, per_mm=2):
        command = ["pdftoppm", "-r", str(25.4 * per_mm), "-f", str(page), "-l", str(page), self.file]
        done = subprocess.run(command, capture_output=True, check=True)
        assert not done.stderr
        return np.array(Image.open(io.BytesIO(done.stdout)), np.int16)

    def views(self):
        """By day and by night, of a sign that is shown one above the other, on A4."""
        page = self.printed(1)
        return page[80:220, 28:408], page[244:384, 28:408]


def where(pixels, colour, within=12):
    return np.logical_and.reduce([np.abs(pixels[..., at] - colour[at]) < within for at in range(3)])


def box_of(flags):
    """Left, top, right and bottom."""
    rows, columns = np.nonzero(flags)
    return np.array([columns.min(), rows.min(), columns.max() + 1, rows.max() + 1])


def picture(kind, mode="RGB", **options):
    """Orange, with a red top left quarter and a green bottom right one."""
    image = Image.new("RGB", (120, 60), ORANGE)
    image.paste(RED, (0, 0, 60, 30))
    image.paste(GREEN, (60, 30, 120, 60))
    image = image.quantize() if mode == "P" else image.convert(mode)
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def embedded(content):
    return "data:image/jpeg;base64," + base64.encodebytes(content).decode()


def wall(link, name="Wall", more=""):
    """Its middle is the letters' too."""
    image = f'<image href="{link}" x="-820" y="-380" width="2000" height="1000" preserveAspectRatio="none"/>'
    return f'<g inkscape:groupmode="layer" inkscape:label="{name}" {more}>{image}</g>'


@pytest.mark.parametrize(("units", "times"), [("mm", 1), ("mm", 9), ("in", 6)])
def test_the_elevation_measures_what_its_scale_says(tmp_path, units, times):
    proof = Proof(tmp_path, LETTERS, "--build", "flat", "--scale", times, "--output-units", units)
    ratio = int(re.search(r"Scale .*?1:(\d+)", proof.pages[1])[1])
    shown = where(proof.printed(2, per_mm=6), BLUE, 60)
    rows = np.flatnonzero(shown.any(axis=1))
    left, top, right, bottom = box_of(shown[: rows[np.diff(rows).argmax()] + 1]) / 6  # without the section's swatch
    assert (right - left, bottom - top) == pytest.approx((320 * times / ratio, 200 * times / ratio), abs=0.45)
    if units == "mm":
        assert f"{320 * times} mm" in proof.pages[1]
        assert f"line by line: {200 * times} mm." in proof.pages[1]
    else:
        assert Fraction(re.search(r"Scale (\S+)\" = 1'-0\"", proof.pages[1])[1]) * ratio == 12
        assert all(figure in proof.pages[1] for figure in ('75 5/8"', '47 1/4"', "24.80 ft²"))


def test_it_names_the_shop_the_customer_and_the_price_and_nothing_of_the_workshop(tmp_path, own_home):
    (own_home / "rates.toml").write_text(RATES + "metal.per_metre = 7.77\n")
    change_details("Rótulos Sur", "555 0100", None)
    customer = r"<b>O'Neil</b> (\) Tj {mark} %s"
    parts = ["--part", "L:raceway=yes,drains=back", "--part", "T:build=halo", "--part", "I:build=flat"]
    proof = Proof(tmp_path, LETTERS + path("I", BAR, 400), "--customer", customer, "--extra", "Fitting=99.5", *parts)
    mark = read_mark(tmp_path / "sign.gcode")
    assert read_mark(proof.file) == mark
    assert all(words in page for page in proof.pages for words in (customer, "Rótulos Sur", "555 0100", mark))
    # 20 cm at each of 2, 3 and 1, and the fitting, come to 219.50; 21 % of that is 46.095.
    assert all(words in proof.pages[0] for words in ("219.50", "46.10", "265.60 EUR", "signature"))
    drawings = " ".join(proof.pages[1:])
    assert "EUR" not in drawings
    for words in ("Face-lit letters on a raceway", "Halo letters", "Flat letters", "Aluminium, 0.60 mm", "Drain holes"):
        assert words in drawings
    assert "118 mm" in drawings  # the halo letter's 80, on spacers of 38
    assert "131 mm" in drawings  # and the other's, on a raceway of 2 in
    assert not re.search(r"cost|margin|machine|bender|g-code|\bcode|comply|7\.77", proof.text, re.IGNORECASE)
    assert proof.file.stat().st_size < 2e6


def test_the_load_is_that_of_the_layout_and_a_proof_changes_no_mark(tmp_path):
    lighting = bend(tmp_path / "lit.svg", svg(LETTERS), "--stock", ALUMINIUM, "--leds")["lighting"]
    proof = Proof(tmp_path, LETTERS)
    assert f"Load of all the modules {lighting['watts']:.1f} W" in proof.text
    assert "Price" not in proof.text
    assert not list(tmp_path.glob("sign-light*"))
    bend(tmp_path / "sign.svg", None, "--stock", ALUMINIUM, "-o", tmp_path / "plain.gcode")
    assert read_mark(tmp_path / "plain.gcode") == read_mark(proof.file)


def test_a_price_from_costs_without_lighting_is_warned_of(tmp_path, own_home):
    (own_home / "rates.toml").write_text("version = 2\nprice.markup_percent = 50\nmetal.per_metre = 5\n")
    assert "costs that have no lighting" in said(Proof(tmp_path, LETTERS).report)


def test_by_day_returns_and_shadow_show_and_by_night_faces_glow_in_their_colour(tmp_path):
    layer = '<g inkscape:groupmode="layer" inkscape:label="Wall #FFFFCC"/>'
    day, night = Proof(
        tmp_path, layer + path("L", ELL, 20) + path("T", TEE, 500), "--part", "L:return-colour=#f00"
    ).views()
    assert where(day[0], (255, 255, 204)).all()
    face, side = box_of(where(day, BLUE)), box_of((day[..., 0] > 100) & (day[..., 1] < 70))
    assert side[0] < face[0] - 5
    assert side[3] > face[3] + 3
    assert day[side[3] + 4, side[0] + 30, 0] < 0.8 * day[side[3] + 4, 2, 0]
    glowing = night[night[..., 2] > 200]
    assert len(glowing) == pytest.approx(where(day, BLUE).sum(), rel=0.3)
    assert np.median(glowing[:, 0]) < 40
    assert night[0].max() < 50


def test_a_halo_lights_the_wall_and_leaves_the_face_dark(tmp_path):
    _day, night = Proof(tmp_path, path("I", BAR, 20) + path("J", BAR, 600), "--build", "halo").views()
    across = night[night.shape[0] // 2, :, 0]
    face = np.flatnonzero(across[:190] < 33)  # a dimmed blue has less red than the wall has near it
    face = face[(across[np.maximum(face - 25, 0)] > 60) & (across[face + 25] > 60)]
    assert len(face) > 10
    assert min(across[face.min() - 6], across[face.max() + 6]) > 3 * across[190]


TURNED = Image.Exif()
TURNED.update({0x112: 3, 0x13B: "A Photographer"})


@pytest.mark.parametrize(
    ("content", "top_left"),
    [
        (picture("JPEG", quality=95, subsampling=0, progressive=True), RED),
        (picture("JPEG", quality=95, subsampling=0, exif=TURNED), GREEN),
        (picture("PNG", "RGBA"), RED),
        (picture("PNG", "P"), RED),
    ],
    ids=["jpeg", "turned", "alpha", "palette"],
)
def test_the_photograph_keeps_its_place_behind_the_letters(tmp_path, content, top_left):
    (tmp_path / "my wall.jpg").write_bytes(content)
    link = "my%20wall.jpg" if top_left == GREEN else embedded(content)
    flags = ["--build", "flat", "--sign-height", 500, *["--id", "L", "--id", "T"] * (top_left == GREEN)]
    proof = Proof(tmp_path, wall(link) + LETTERS, *flags)
    assert not said(proof.report)
    page = proof.printed(1)[80:384, 28:408]
    letters, quarter = box_of(where(page, BLUE)), box_of(where(page, top_left, 25))
    assert quarter[2:] == pytest.approx((letters[:2] + letters[2:]) / 2, abs=4)
    assert b"Photographer" not in proof.file.read_bytes()


def test_a_link_that_inkscape_rewrote_for_its_temporary_copy_is_followed(tmp_path):
    (tmp_path / "wall.png").write_bytes(picture("PNG"))
    proof = Proof(
        tmp_path, wall(os.path.relpath(tmp_path / "wall.png", tempfile.gettempdir())) + LETTERS, "--build", "flat"
    )
    assert where(proof.printed(1), RED).sum() > 10_000
    assert "By night" not in proof.text  # nothing is lit


def claiming(width, height):
    content = bytearray(picture("PNG"))
    content[16:24] = struct.pack(">II", width, height)
    content[29:33] = struct.pack(">I", zlib.crc32(content[12:29]))
    return bytes(content)


@pytest.mark.parametrize(
    ("layer", "reason"),
    [
        (wall("gone.jpg"), "gone.jpg is missing"),
        (wall("."), "is missing"),
        (wall("http://localhost.invalid/wall.jpg"), "another computer"),
        (wall("file://localhost.invalid/share/wall.jpg"), "another computer"),
        (wall(embedded(picture("JPEG")[:-200])), "damaged"),
        (wall(embedded(claiming(120, 61))), "damaged"),
        (wall(embedded(claiming(30_000, 30_000))), "megapixels"),
        (wall(embedded(picture("GIF"))), "neither"),
        (wall(embedded(picture("PNG")), more='transform="translate(5000)"'), "behind the letters"),
        (wall(embedded(picture("PNG")), more='style="display:none"'), ""),
        (wall(embedded(picture("PNG")), name="Wallpaper"), ""),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_a_photograph_that_cannot_be_used_gets_a_plain_wall(tmp_path, layer, reason):
    proof = Proof(tmp_path, layer + LETTERS, "--build", "flat", "--proof-wall", "#c08060")
    assert ("plain wall" in said(proof.report)) == bool(reason)
    assert reason in said(proof.report)
    assert where(proof.printed(1)[72, 100:200], (192, 128, 96)).all()


def test_mutated_pictures_are_read_or_refused():
    random, refused = np.random.default_rng(1), 0
    for whole in (picture("JPEG", exif=TURNED), picture("PNG", "RGBA"), picture("PNG", "P", transparency=0)):
        for _try in range(300):
            content = bytearray(whole)
            content[random.integers(len(content))] = random.integers(256)
            try:
                assert read_picture(bytes(content[: random.integers(4 * len(content))])).size.real > 0
            except Refusal:
                refused += 1
    assert 450 < refused < 900


def test_a_logo_is_shown_through_its_clear_parts_and_a_damaged_one_is_warned_of(tmp_path, own_home):
    logo = Image.new("RGBA", (40, 40), (0, 0, 0, 0))
    logo.paste((*RED, 255), (20, 0, 40, 40))
    logo.save(tmp_path / "logo.png")
    change_details(None, None, str(tmp_path / "logo.png"))
    row = Proof(tmp_path, LETTERS, "--build", "flat").printed(1)[38]
    assert where(row[26:36], (255, 255, 255)).all()
    assert where(row[42:52], RED).all()
    (own_home / "logo.png").write_bytes(picture("PNG")[:60])
    assert "no logo" in said(Proof(tmp_path, LETTERS, "--build", "flat").report)


def test_it_is_in_the_shops_language(tmp_path, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "es")
    language.forget()
    text = Proof(tmp_path, LETTERS, "--decimal-comma").text
    assert all(words in text for words in ("De noche", "Alzado", "Fondo", "Aluminio, 0,60 mm", "Firma del cliente"))
    assert not re.search(r"\b(the|and|of|with)\b", text)
